"""A table as data. The page, `latex`, `spreadsheets` and the paper only format it."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.wording.caveats import problem_notes
from stats.analysis.wording.p_text import p_text

_UNDEFINED = "–"
_MOST_CELLS = 100_000
_SUBJECTS = ("Algorithm", "Variant", "A", "B")  # headers of key columns that hold algorithms


class Mark(NamedTuple):
    """A sign after a value. Spreadsheets spell out its `meaning` in a column of its own.

    `legend` stands for the meaning on the page, if that names an algorithm.
    """

    symbol: str
    meaning: str
    legend: str = ""


class TableCell(NamedTuple):
    """One cell of a table.

    `value` goes to CSV and XLSX in full, and `text` to the page and LaTeX. `shade` colours the cell
    on the page, from 1 (good) through 0 to -1 (bad).
    """

    value: str | float | None
    text: str
    marks: tuple[Mark, ...] = ()
    bold: bool = False
    shade: float = 0.0

    @property
    def numeric(self) -> bool:
        return not isinstance(self.value, str)

    @property
    def marks_width(self) -> int:
        return sum(len(mark.symbol) for mark in self.marks) if self.marks else 0


def number(value: float | None, spec: str = ".4g") -> TableCell:
    if value is None or math.isnan(value):
        return TableCell(None, _UNDEFINED)
    if math.isinf(value):
        text = "∞" if value > 0 else "−∞"
        return TableCell(text, text)
    return TableCell(value, format(value + 0, spec))


def count(value: float | None) -> TableCell:
    return number(value, ",.0f")


def percent(share: float) -> TableCell:
    """Return a share, shaded as good by its size."""
    return TableCell(share, f"{100 * share:.3g}%", shade=0.8 * share)


def rank_cell(rank: float, algorithms: int, spec: str) -> TableCell:
    """Return a rank shaded by its place between first and last."""
    return number(rank, spec)._replace(shade=(algorithms + 1 - 2 * rank) / max(algorithms - 1, 1))


def titled(title: str, subset: str) -> str:
    """Return a title, followed by the subset of problems that it is about, if there is one."""
    return f"{title}: {subset}" if subset else title


def p_value(p: float | None, alpha: float = 0.0) -> TableCell:
    """Return a p value, in bold if below `alpha`."""
    return number(None) if p is None else TableCell(p, p_text(p), bold=p < alpha)


@dataclass(frozen=True)
class ReportTable:
    """A table of the report.

    A table with a `name` is exported under it; one that is not `shown` is only exported. Plain
    strings in `rows` are text cells. The first `keys` columns identify a row and are repeated when
    a wide table is split. The notes of `problems` go into the exported files. In a `grouped` table,
    rows that differ in the last key only print the others once. The last `totals` rows are set off
    by a rule.

    Algorithms are given by label, as the headers after the keys or in a key column "Algorithm".
    """

    name: str | None
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[TableCell | str]]
    notes: Sequence[str] = ()
    problems: Sequence[ProblemResult] = ()
    keys: int = 1
    shown: bool = True
    grouped: bool = False
    totals: int = 0

    @property
    def oversized(self) -> bool:
        """Whether the table is beyond any paper or workbook, and so is written as CSV only."""
        return len(self.rows) * len(self.header) > _MOST_CELLS

    def cells(self) -> list[list[TableCell]]:
        return self._cells

    @cached_property
    def _cells(self) -> list[list[TableCell]]:
        return [[TableCell(c, c) if isinstance(c, str) else c for c in row] for row in self.rows]

    def algorithm_columns(self, labels: Collection[str]) -> range:
        """Return the columns that each belong to one algorithm."""
        own = all(name in labels for name in self.header[self.keys :])
        return range(self.keys, len(self.header)) if own else range(0)

    def subjects(self, row: int) -> list[str]:
        """Return the algorithms that a row is about."""
        keys = zip(self.header[: self.keys], self.rows[row], strict=False)
        return [cell for name, cell in keys if name in _SUBJECTS and isinstance(cell, str)]

    def named(self, names: Mapping[str, str]) -> "ReportTable":
        """Return the table for reading, with the names that papers print in place of labels."""
        own = self.algorithm_columns(names)
        holds = [
            name in _SUBJECTS if i < self.keys else name == "Winner"
            for i, name in enumerate(self.header)
        ]
        rows = [
            [
                names.get(c, c) if held and isinstance(c, str) else c
                for c, held in zip(row, holds, strict=True)
            ]
            for row in self.rows
        ]
        header = [names[name] if i in own else name for i, name in enumerate(self.header)]
        return replace(self, header=header, rows=rows)

    def continues(self, index: int) -> bool:
        """Say whether this row belongs to the same group as the one above."""
        shared = slice(self.keys - 1)
        return (
            self.grouped and index > 0 and self.rows[index][shared] == self.rows[index - 1][shared]
        )

    def numeric_columns(self) -> list[bool]:
        """Say for each column whether it is aligned as numbers: all but names and words are."""
        return [
            any(
                isinstance(c, TableCell) and c.value is not None and c.value != c.text
                for c in column
            )
            for column in zip(*self.rows, strict=True)
        ] or [False] * len(self.header)

    def widths(self) -> list[int]:
        """Return each column's width in characters, with two for the space around it."""
        return [
            2 + max([len(name), *(len(cell.text) + cell.marks_width for cell in column)])
            for name, *column in zip(self.header, *self.cells(), strict=True)
        ]

    def column_groups(self, characters: int) -> list[list[int]]:
        """Split the columns evenly into the fewest pieces of this width, each with the keys."""
        return split_columns(np.array(self.widths()), self.keys, characters)

    def constant_keys(self) -> list[int]:
        """Return the keys' columns, but the first, that do not vary above the totals."""
        body = self.rows[: len(self.rows) - self.totals]
        return [i for i in range(1, self.keys) if len(body) > 1 and len({r[i] for r in body}) == 1]

    def marks(self) -> list[Mark]:
        cells = (cell for row in self.rows for cell in row if isinstance(cell, TableCell))
        return sorted({mark for cell in cells for mark in cell.marks})

    def marks_width(self) -> int:
        """Return the most characters that the marks of one cell take."""
        return max(c.marks_width for row in self.rows for c in row if isinstance(c, TableCell))

    def footnotes(self) -> list[str]:
        """Return the notes, and the meaning of the marks in use."""
        legend = "; ".join(f"{mark.symbol} {mark.legend or mark.meaning}" for mark in self.marks())
        return [*self.notes, *([f"Marks: {legend}."] if legend else [])]

    def caveats(self) -> list[str]:
        return problem_notes(self.problems)


def split_columns(widths: np.ndarray, keys: int, room: float) -> list[list[int]]:
    """Split the columns evenly into the fewest groups that fit, each with the keys."""
    first, others = list(range(keys)), np.arange(keys, len(widths))
    room -= widths[:keys].sum()
    for count in range(1, len(others)):
        groups = np.array_split(others, count)
        if all(widths[own].sum() <= room for own in groups):
            return [[*first, *own.tolist()] for own in groups]
    return [[*first, column] for column in others.tolist()] or [first]
