"""Numbers as people, papers and spreadsheets write them. What could be read two ways is refused."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from optcore.number_text import (
    NUMBER,
    OTHER_MARK,
    for_python,
    plain_powers,
    plain_signs,
    read_number,
)
from stats.inputs.formats.grid import StoredNumber

Floats = NDArray[np.float64]
T = TypeVar("T")

_WRAPPED = re.compile(r"\[ *([^\[\],]*?) *\]|(?:np\.float[0-9]+|tensor)\((.*)\)")
MARK = r"[-+=≈~∼*†‡§↑↓•◦●○<>]"
_ONE = r"[-+]?(?:[0-9.,][0-9.,']*(?:[eEdD][-+]?[0-9]+)?|(?i:inf|nan))%?"
_FIGURE = re.compile(
    rf"\*?(?P<mean>{_ONE}) ?(?:(?:±|\+/?-) ?(?P<spread>{_ONE})|\( ?± ?(?P<enclosed>{_ONE}) ?\))?"
    rf" ?(?:[(\[] ?(?P<bracket>{_ONE}) ?[)\]])?(?: ?(?:{MARK}|\( ?{MARK}+ ?\))){{0,4}}"
)
_BLANK = frozenset(("", "na", "nan", "-nan", "n/a", "#n/a", "none", "null", "-", "--", "---"))


class CellError(ValueError):
    """A cell that cannot be read, and why."""

    def __init__(self, cell: str, cause: str) -> None:
        super().__init__(f"{cell[:40]!r} {cause}")
        self.cell = cell


def number(cell: str, mark: str) -> float | None:
    """Return the number that a cell spells with this decimal mark, or None."""
    if isinstance(cell, StoredNumber):
        return float(cell)
    return read_number(cell, mark)


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    text = plain_signs(cell)
    return bool(NUMBER["."].fullmatch(text) or NUMBER[","].fullmatch(text))


def is_blank(cell: str) -> bool:
    """Whether a cell says that there is no number, as programs and papers write it."""
    text = plain_signs(cell).lower()
    return text in _BLANK or text.startswith("n/a ")


def is_figure(cell: str) -> bool:
    """Whether a cell is a result as a paper may print it, such as 1.2 ± 0.1."""
    return is_number(cell) or is_number(split_figure(cell)[0].removesuffix("%"))


@lru_cache(maxsize=4096, typed=True)
def split_figure(cell: str) -> tuple[str, str, str]:
    """Return a cell's number, what follows its ±, and what stands in brackets after these.

    Marks of significance are dropped. A cell of any other form is returned as it is.
    """
    if len(cell) > 100 or is_number(cell):
        return cell, "", ""
    text = plain_powers(" ".join(cell.split()))
    if wrapped := _WRAPPED.fullmatch(text):
        text = wrapped[1] or wrapped[2] or ""
    match = _FIGURE.fullmatch(re.sub(r"^- | (?=%)", lambda m: m[0].strip(), text))
    if not match:
        return cell, "", ""
    return match["mean"], match["spread"] or match["enclosed"] or "", match["bracket"] or ""


def split_figures(cells: Sequence[str]) -> tuple[Sequence[str], Sequence[str], Sequence[str]]:
    """Split a column with `split_figure`. The last two parts are empty for plain numbers."""
    if _is_plain(cells):
        return cells, (), ()
    means, spreads, brackets = zip(*map(split_figure, cells), strict=True)
    return means, spreads if any(spreads) else (), brackets if any(brackets) else ()


def _is_plain(cells: Iterable[str]) -> bool:
    return not re.search(r"[^0-9.eE\n+-]|[0-9][-+]", "\n".join(cells))


def check_minus_signs(columns: Sequence[Sequence[str]]) -> None:
    """Refuse `1.5-`, which may be negative, unless other cells show that it marks significance."""
    text = "\n".join(map("\n".join, columns))
    if (match := re.search(r"(?m)^[0-9.,]+-$", text)) and not re.search(r"(?m)[+=≈~]$", text):
        raise CellError(match[0], "may be negative; write its minus first, or remove it")


def decimal_mark(columns: Sequence[Sequence[str]], usual: str) -> str:
    """Return the one decimal mark that the cells show, or the usual one if they show none."""
    if usual == "." and all(map(_is_plain, columns)):
        return usual
    sure: dict[str, str] = {}  # by decimal mark, the first cell that shows it
    unsure: dict[str, str] = {}  # by the mark in it, the first cell such as 1.234
    grouped = whole = False
    for cell in (c for cells in columns for c in cells if not isinstance(c, StoredNumber)):
        text = cell.removesuffix("%")
        fitting = [mark for mark in OTHER_MARK if NUMBER[mark].fullmatch(plain_signs(text))]
        if "." not in text and "," not in text:
            whole |= text.strip("+-0").isdigit()
        elif len(fitting) == 2:
            unsure.setdefault("." if "." in text else ",", cell)
        elif fitting:
            sure.setdefault(fitting[0], cell)
            grouped |= OTHER_MARK[fitting[0]] in text
    if len(sure) == 2:
        first, second = sure.values()
        raise CellError(second, f"has another decimal mark than {first!r}; use one throughout")
    # Between semicolons, 1.234 is taken as a decimal unless it stands among whole numbers.
    mark = next(iter(sure), "." if list(unsure) == ["."] and not whole else usual)
    if OTHER_MARK[mark] in unsure and not grouped:
        cell = unsure[OTHER_MARK[mark]]
        raise CellError(
            cell,
            f"is ambiguous; write it without a thousands separator, or with one more decimal "
            f"({cell}0)",
        )
    return mark


def read_numbers(cells: Sequence[str], mark: str, name: str, percent: float = 1.0) -> Floats:
    """Return a column, with NaN for empty cells. `percent` is what 1% is worth."""
    if mark == "." and _is_plain(cells):
        with suppress(ValueError):
            return np.array(list(map(float, cells)))
    values = np.full(len(cells), np.nan)
    for row, cell in enumerate(cells):
        if cell.endswith("%") and (value := number(cell[:-1], mark)) is not None:
            values[row] = value * percent
        elif (value := number(cell, mark)) is not None:
            values[row] = value
        elif not is_blank(cell):
            raise CellError(
                cell, f"under {name} is not a number; correct it, or leave the cell empty"
            )
    return values


def last_digit(cell: str, mark: str, percent: float) -> float:
    """Return what one unit in a number's last digit is worth, which is 0 for a zero."""
    unit = percent if cell.endswith("%") else 1.0
    text = cell if isinstance(cell, StoredNumber) else for_python(cell.removesuffix("%"), mark)
    with suppress(ArithmeticError, ValueError):
        if written := Decimal(text):
            return unit * float(f"1e{written.as_tuple().exponent}")
    return 0.0


def converted(convert: Callable[[str], T], cells: Sequence[str]) -> list[T]:
    """Convert a column, each distinct cell once."""
    done = {cell: convert(cell) for cell in set(cells)}
    return [done[cell] for cell in cells]


def roughly(cells: Sequence[str]) -> Floats:
    """Return a column's numbers, with NaN for all else, to judge its shape and for nothing more."""

    def value(cell: str) -> float:
        text = split_figure(cell)[0].removesuffix("%")
        return next((v for mark in ".," if (v := number(text, mark)) is not None), np.nan)

    with suppress(ValueError):
        return np.array(list(map(float, cells)))
    return np.array(converted(value, cells), dtype=float)
