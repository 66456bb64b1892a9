"""A grid of text cells, which every file format is turned into, and the text of a file."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from stats.errors import InputError
from stats.limits import check_limit

_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\u00ad\x1a]")
_SPACES = re.compile("[\u00a0\u2007\u2009\u202f]")
#: What a guess chooses from. Among more code pages, a few names are too little to tell by.
_ENCODINGS = "utf_16 utf_16_le utf_16_be utf_32 cp1252 cp1251 gb18030"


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


def grid_of(rows: Iterable[Sequence[Any]], where: object, first: int = 1, **facts: Any) -> Grid:
    """Make a grid of values of any type. The first row has the number `first`."""
    grid, width = Grid([], [], **facts), 0
    for number, row in enumerate(rows, start=first):
        cells = list(map(cell_text, row))
        check_limit("rows", number, where)
        if any(cells):
            grid.rows.append(cells)
            grid.numbers.append(number)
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


def tidy(text: str) -> str:
    """Remove the differences between two texts that cannot be seen."""
    if text.isascii():
        return text.replace("\x1a", "")
    return unicodedata.normalize("NFC", _SPACES.sub(" ", _INVISIBLE.sub("", text)))


def read_text(path: Path, encoding: str | None) -> tuple[str, str]:
    """Return a file's text with plain line ends, and a note if its code page is a guess.

    `encoding` is for a file that is not Unicode.
    """
    from charset_normalizer import from_bytes

    check_limit("MB", path.stat().st_size / 1e6, path)
    data, note = path.read_bytes(), ""
    check_limit("rows", max(data.count(b"\n"), data.count(b"\r")), path)
    if b"\0" not in data and data.decode(errors="ignore").encode() == data:
        encoding = "utf_8"
    elif b"\0" in data or not encoding:
        match = from_bytes(data, cp_isolation=_ENCODINGS.split(), threshold=1.0).best()
        if match is None or "\0" in str(match):
            raise InputError(f"{path} is not a text file, or needs its code page in --encoding")
        encoding = match.encoding
        if not encoding.startswith("utf"):
            note = f"it was read as {encoding}; if names look wrong, state another with --encoding"
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"{path}, row {row}: the text is not {encoding}") from error
    return tidy(text).replace("\r\n", "\n").replace("\r", "\n"), note
