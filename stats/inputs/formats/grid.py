"""A grid of text cells, which every file format is turned into, and the text of a file."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from optcore.decoding import NotTextError, decode, tidy
from optcore.wording import one_line
from stats.errors import InputError
from stats.limits import check_limit

#: What a parser raises on text that lacks the structure it expects.
MALFORMED = (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError)


class StoredNumber(str):
    """A cell that a file holds as a number, so that its decimal mark is not in doubt."""

    __slots__ = ()


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty, each with the number that an editor shows for it.

    `sheet` names a part of a file, such as a sheet or a variable. `delimiter` is that of
    delimited text. A `typeset` grid is a paper's table. `note` is a remark on the whole file.
    """

    rows: list[list[str]]
    numbers: list[int]
    sheet: str = ""
    caption: str = ""
    delimiter: str | None = None
    typeset: bool = False
    hidden: bool = False
    note: str = ""

    def add(self, cells: list[str], number: int) -> None:
        """Add a row, unless it is empty."""
        if any(cells):
            self.rows.append(cells)
            self.numbers.append(number)


@contextmanager
def refusing(kinds: Any, cause: str) -> Iterator[None]:
    """Turn errors of these kinds into an InputError. In `cause`, <error> is their message."""
    try:
        yield
    except InputError:
        raise
    except kinds as error:
        raise InputError(cause.replace("<error>", one_line(error))) from error


def grid_of(rows: Iterable[Sequence[Any]], where: object, first: int = 1, **facts: Any) -> Grid:
    """Make a grid of values of any type. The first row has the number `first`."""
    grid, width = Grid([], [], **facts), 0
    for number, row in enumerate(rows, start=first):
        cells = list(map(cell_text, row))
        check_limit("rows", number, where)
        grid.add(cells, number)
        if any(cells):
            width = max(width, len(cells))
        check_limit("cells", width * len(grid.rows), where)
    return grid


def cell_text(value: Any) -> str:
    """Return a value of any type as a cell."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return StoredNumber(repr(value).removesuffix(".0"))
    return "" if value is None else tidy(str(value)).strip()


def read_text(path: Path, encoding: str | None) -> tuple[str, str]:
    """Return a file's text with plain line ends, and a note if its code page is a guess.

    `encoding` is for a file that is not Unicode.
    """
    check_limit("MB", path.stat().st_size / 1e6, path)
    data = path.read_bytes()
    check_limit("rows", max(data.count(b"\n"), data.count(b"\r")), path)
    with refusing(NotTextError, f"{path} <error>; --encoding states a code page"):
        text, guess = decode(data, encoding)
    if guess:
        return text, f"it was read as {guess}; if names look wrong, state another with --encoding"
    return text, ""
