"""Fitting a table to a page: the size of its type, its line breaks, and where it is cut."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from typing import NamedTuple

import numpy as np

from stats.report.latex_text import split_at, text_width
from stats.report.table import ReportTable, TableCell, split_columns

MILLIMETRE = 72.27 / 25.4
"""In TeX's points, the unit of every length here."""

LEADING = 1.17
"""The distance between lines, for type of size 1."""

_LEAST_GAP, _MOST_GAP = 5.0, 14.0  # between columns
_NARROWEST = 0.9  # the least share of its estimate that a table takes, against its notes' estimate
_RULES, _MIDRULE = 24.0, 6.0  # the height of booktabs' three rules with skips around, and of one
_CAPTION_SIZE, _CAPTION_SKIPS = 12.0, 24.0
_LONGEST_GROUP = 6  # rows about one problem that stay on one page
_ZEROS = str.maketrans("123456789", "0" * 9)
_MOST_ROWS_TO_COMPARE = 200  # a longer table takes the first layout in which its columns fit
_WRAPS = (math.inf, 0.7, 0.5, 0.33, 0.22, 0.15, 0.1, 0.0)  # shares of the width, for a cell's text


@dataclass(frozen=True)
class PrintArea:
    """The room for an exhibit, and the size of its type.

    In a document of two columns, `column` is the width of one. `formulas` are the pieces of text
    that the user has declared to be LaTeX mathematics.
    """

    width: float = 170 * MILLIMETRE
    height: float = 235 * MILLIMETRE
    column: float | None = None
    font_size: float = 8.0
    formulas: Collection[str] = ()

    def caption_height(self, caption: str) -> float:
        """Return the most that a caption takes, since its type is the document's choice."""
        lines = math.ceil(text_width(f"Table 10: {caption}", _CAPTION_SIZE) / self.width)
        return _CAPTION_SKIPS + 1.2 * _CAPTION_SIZE * lines


class TablePart(NamedTuple):
    """Some columns and rows of a table, under its header."""

    columns: Sequence[int]
    rows: range


class TablePage(NamedTuple):
    """What one float holds."""

    parts: list[TablePart]
    notes: list[str]


@dataclass(frozen=True)
class FittedTable:
    """A table in pages. `widths` are the columns', without the room for their `marks`."""

    table: ReportTable
    cells: list[list[TableCell]]
    area: PrintArea
    size: float
    widths: list[float]
    marks: list[float]
    groups: list[list[int]]
    pages: list[TablePage]

    def gap(self, columns: Sequence[int]) -> float:
        """Return the space between these columns."""
        spare = self.area.width - sum(self.widths[i] + self.marks[i] for i in columns)
        return min(max(spare / max(len(columns) - 1, 1), _LEAST_GAP), _MOST_GAP)

    def lines(self, text: str, column: int) -> list[str]:
        """Return the lines of a header or of a cell's words."""
        return _broken(text, self.widths[column], self.size, self.area.formulas)


def fit_table(forms: Sequence[ReportTable], area: PrintArea) -> FittedTable:
    """Return the form, type and line breaks that need the fewest pages, and then column groups.

    Of equal ones it takes the larger type, the earlier form and the fewer line breaks.
    """
    best, least = None, (math.inf, math.inf)
    for size in (area.font_size, area.font_size - 1):
        for table in forms:
            for fitted in _attempts(table, area, size):
                whole = all(_span(fitted, group) <= area.width for group in fitted.groups)
                cost = len(fitted.pages) if whole else 1e9, len(fitted.groups)
                long = len(fitted.cells) > _MOST_ROWS_TO_COMPARE
                if cost == (1, 1) or (long and whole and len(fitted.groups) == 1):
                    return fitted
                if cost < least:
                    best, least = fitted, cost
    assert best
    return best


def _span(fitted: FittedTable, columns: Sequence[int]) -> float:
    own = sum(fitted.widths[i] + fitted.marks[i] for i in columns)
    return own + _LEAST_GAP * (len(columns) - 1)


def _attempts(table: ReportTable, area: PrintArea, size: float) -> Iterator[FittedTable]:
    """Yield the table with its words in ever narrower columns, until they all fit side by side."""
    cells = table.cells()
    columns = list(zip(*cells, strict=True)) or [() for _ in table.header]
    rigid = [_widest([cell for cell in own if not wraps(cell)], size) for own in columns]
    words = [
        {name, *(cell.text for cell in own if wraps(cell))}
        for name, own in zip(table.header, columns, strict=True)
    ]
    marks = [
        max((text_width(marks_text(c), 0.8 * size) for c in own if c.marks), default=0.0)
        for own in columns
    ]
    previous = None
    for share in _WRAPS:
        widths = [
            _narrowed(own, least, share * area.width, size, area)
            for own, least in zip(words, rigid, strict=True)
        ]
        if widths == previous:
            continue
        previous = widths
        groups = split_columns(
            np.add(widths, marks) + _LEAST_GAP, table.keys, area.width + _LEAST_GAP
        )
        fitted = FittedTable(table, cells, area, size, widths, marks, groups, [])
        fitted.pages.extend(_pages(fitted))
        yield fitted
        if len(groups) == 1 and _span(fitted, groups[0]) <= area.width:
            return


def notes_share(notes: Sequence[str], size: float, area: PrintArea) -> float:
    """Return the least share of the width that notes take. They are as wide as a wider table."""
    longest = max((text_width(note, size) for note in notes), default=0.0)
    return min(0.01 + longest / area.width, 0.6 if area.width > 120 * MILLIMETRE else 1.0)


def wraps(cell: TableCell) -> bool:
    """Say whether a cell holds words, which may take several lines."""
    return isinstance(cell.value, str) and not cell.bold


def cell_text(cell: TableCell) -> str:
    """Return a cell's text, a number's with true minus signs."""
    return cell.text.replace("-", "−") if cell.numeric else cell.text


def marks_text(cell: TableCell) -> str:
    return "".join(mark.symbol for mark in cell.marks)


def _widest(cells: Sequence[TableCell], size: float) -> float:
    """Return the width of the widest cell. Digits are equally wide, so few need measuring."""
    kinds = {(cell_text(cell).translate(_ZEROS), cell.bold) for cell in cells}
    return max((text_width(text, size, bold) for text, bold in kinds), default=0.0)


def _narrowed(
    texts: Collection[str], least: float, wanted: float, size: float, area: PrintArea
) -> float:
    """Return a column's width. Only a word of over a third of the page is ever cut."""
    pieces = (piece for text in texts for piece in _pieces(text, area.formulas))
    longest = max((text_width(piece.rstrip(), size) for piece in pieces), default=0.0)
    limit = max(least, wanted, min(longest, area.width / 3))
    lines = (line for text in texts for line in _broken(text, limit, size, area.formulas))
    return max([least, *(text_width(line, size) for line in lines)])


def _pieces(text: str, formulas: Collection[str]) -> list[str]:
    """Split after spaces, and after the hyphens of a long word, but never inside a formula."""
    pieces = [""]
    for part in split_at(formulas, text):
        breaks = r"(?<= )(?! )|(?<=\w\w-)(?=[^\W\d]{2})"
        first, *others = [part] if part in formulas else re.split(breaks, part)
        pieces[-1] += first
        pieces += others
    return pieces


def _broken(text: str, width: float, size: float, formulas: Collection[str]) -> list[str]:
    def fits(line: str) -> bool:
        return text_width(line.rstrip(), size) <= width + 1e-6

    if fits(text):
        return [text]
    lines = [""]
    for piece in _pieces(text, formulas):
        whole = fits(piece) or any(formula in piece for formula in formulas)
        for part in [piece] if whole else piece:
            if lines[-1] and not fits(lines[-1] + part):
                lines.append("")
            lines[-1] += part
    return [line.rstrip() for line in lines]


def _pages(fitted: FittedTable) -> Iterator[TablePage]:
    """Cut the rows evenly, and fill the pages with the parts and then the notes."""
    table, area, line = fitted.table, fitted.area, LEADING * fitted.size
    room = area.height - area.caption_height(f"{table.title} (continued)")
    notes = [*table.footnotes(), *table.caveats()]
    drawn = _NARROWEST * _span(fitted, fitted.groups[-1])
    width = max(notes_share(notes, fitted.size, area) * area.width, min(drawn, area.width))
    needs = [line * len(_broken(note, width, fitted.size, area.formulas)) for note in notes]
    below = sum(needs) if sum(needs) < room / 2 else 0.0
    starts = _blocks(fitted)
    items: list[tuple[TablePart | str, float]] = []
    for group in fitted.groups:
        head, heights = _heights(fitted, group)
        cuts = _even_cuts(starts, heights, below if group is fitted.groups[-1] else 0, room - head)
        items += [(TablePart(group, r), head + sum(heights[r.start : r.stop])) for r in cuts]
    items[-1] = items[-1][0], items[-1][1] + below
    items += zip(notes, [0.0] * len(notes) if below else needs, strict=True)
    page, used = TablePage([], []), 0.0
    for item, height in items:
        if used and height and used + height > room:
            yield page
            page, used = TablePage([], []), 0.0
        used += height
        if isinstance(item, str):
            page.notes.append(item)
        else:
            page.parts.append(item)
    yield page


def _heights(fitted: FittedTable, columns: Sequence[int]) -> tuple[float, list[float]]:
    """Return the height of these columns' header with the rules, and that of each row."""
    table, line = fitted.table, LEADING * fitted.size
    head = _RULES + line * max(len(fitted.lines(table.header[i], i)) for i in columns)
    line_count = cache(lambda text, column: len(fitted.lines(text, column)))
    heights = [
        line * max([1, *(line_count(row[i].text, i) for i in columns if wraps(row[i]))])
        for row in fitted.cells
    ]
    if table.totals:
        heights[-table.totals] += _MIDRULE
    return head, heights


def _blocks(fitted: FittedTable) -> list[int]:
    """Return the rows at which a page may start: none among the totals, or within a problem's."""
    table, starts = fitted.table, []
    body = range(len(fitted.cells) - table.totals)
    named = (i for i in body if any(cell.text for cell in fitted.cells[i][: table.keys]))
    shared = table.keys - 1 if table.grouped else table.keys
    for _, group in groupby(named, lambda i: table.rows[i][:shared]):
        rows = list(group)
        starts += rows if len(rows) > _LONGEST_GROUP else rows[:1]
    return sorted({0, *starts})


def _even_cuts(starts: list[int], heights: list[float], below: float, room: float) -> list[range]:
    """Return the fewest stretches of rows that fit the room, the last with something below it."""
    ends = [*starts[1:], len(heights)]
    needs = [sum(heights[start:end]) for start, end in zip(starts, ends, strict=True)]
    needs[-1] += below

    def firsts(limit: float) -> list[int]:
        found, used = [0], 0.0
        for start, need in zip(starts, needs, strict=True):
            if used and used + need > limit:
                found.append(start)
                used = 0.0
            used += need
        return found

    fewest = len(firsts(room))
    limits = np.linspace(min(sum(needs) / fewest, room), room, 12)
    found = next(own for own in map(firsts, limits) if len(own) == fewest)
    return list(map(range, found, [*found[1:], len(heights)]))
