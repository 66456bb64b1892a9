"""A table: columns under one header, and the names of the places where it stands."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from stats.errors import InputError, Question
from stats.inputs.formats.grid import Grid
from stats.inputs.table.cells import CellError, Floats, T, is_blank, is_figure, roughly
from stats.inputs.vocabulary import split_measure

Indices = NDArray[np.intp]
K = TypeVar("K")

NAMES = ("title", "caption", "sheet", "file", "folder", "parent")
"""The places whose names bear on a table, the nearest first."""

PLACE = re.compile(rf"none|rows|header(?: [1-3])?|({'|'.join(NAMES)})(?: part ([1-9][0-9]?))?")
"""The places other than columns that a layout can name."""

_LONG, _STRETCH = 20_000, 150  # rows


@dataclass(frozen=True, eq=False)
class Column:
    """The cells of a column, below its `lines` of the header. `ref` names it in a layout."""

    ref: str
    position: int
    lines: tuple[str, ...]
    cells: Sequence[str]

    @cached_property
    def name(self) -> str:
        return " ".join(dict.fromkeys(filter(None, self.lines)))

    @cached_property
    def labels(self) -> list[str]:
        """The lines of its header without any measure, as `PSO` is of `PSO_mean`."""
        return [split_measure(line)[0] for line in self.lines]

    @cached_property
    def label(self) -> str:
        return " ".join(filter(None, self.labels))

    @cached_property
    def measure(self) -> str:
        return " ".join(filter(None, (split_measure(line)[1] for line in self.lines)))

    @cached_property
    def distinct(self) -> list[str]:
        return [cell for cell in dict.fromkeys(self.cells) if cell]

    @cached_property
    def codes(self) -> Indices:
        """A number for each cell, which is the same for equal cells."""
        return groups_of([self.cells])

    @cached_property
    def is_numeric(self) -> bool:
        """Whether at least half of the first cells that hold anything hold a number."""
        sample = [cell for cell in self.distinct[:50] if not is_blank(cell)]
        return 2 * sum(map(is_figure, sample)) >= max(1, len(sample))

    @cached_property
    def numbers(self) -> Floats:
        return roughly(self.cells)

    @cached_property
    def is_whole(self) -> bool:
        known = self.numbers[~np.isnan(self.numbers)]
        return self.is_numeric and bool((known == np.floor(known)).all())

    @cached_property
    def counts_rows(self) -> bool:
        """Whether it holds 0, 1, 2 or 1, 2, 3 and so on."""
        return self.numbers[0] in (0, 1) and bool((np.diff(self.numbers) == 1).all())

    def follows(self, groups: Indices, trivially: bool = False) -> bool:
        """Whether the rows of each group agree in it. Groups of one row each do so trivially."""
        count = groups.max() + 1
        return (trivially or count < len(groups)) and groups_of([groups, self.codes]).max() < count

    def __str__(self) -> str:
        return f"column {self.ref!r}" if self.ref == self.name else self.ref


@dataclass(frozen=True, eq=False)
class Table:
    """A table, and where it stands.

    Attributes:
        where: What messages call it.
        names: The text of each place in NAMES.
        path: Its file, from the folder that was given.
        number: Its number in the file, such as 2, or 2.1 for the first block of the second sheet.
        rows: The number of each row in the file.
        widths: How many cells each row has in delimited text, where it differs from the header.
        remarks: The text below it.
        filled: Whether labels that are written once for several rows were filled in.
    """

    where: str
    grid: Grid
    names: dict[str, str]
    path: str
    number: str
    columns: tuple[Column, ...]
    rows: Sequence[int]
    widths: dict[int, int]
    remarks: str = ""
    filled: bool = False

    @cached_property
    def by_ref(self) -> dict[str, Column]:
        return {column.ref: column for column in self.columns}

    @cached_property
    def has_header(self) -> bool:
        return any(column.name for column in self.columns)

    @cached_property
    def aliases(self) -> set[str]:
        """What `table=` and `in=` may call it, in small letters."""
        names = (self.grid.sheet, self.path, self.number, f"{self.path}#{self.number}")
        return {
            n.casefold() for n in (*self.names.values(), *names, self.number.split(".")[0]) if n
        }

    def among(self, refs: Iterable[str]) -> list[Column]:
        """Return the columns among the places of a role."""
        return [self.by_ref[ref] for ref in refs if ref in self.by_ref]

    def select(self, rows: Sequence[int]) -> "Table":
        """Return the table with only the rows at these positions."""
        if len(rows) == len(self.rows):
            return self
        columns = (replace(c, cells=[c.cells[row] for row in rows]) for c in self.columns)
        return replace(self, columns=tuple(columns), rows=[self.rows[row] for row in rows])

    def sample(self) -> "Table":
        """Return a long table with only stretches of its rows, and a row for each of few labels."""
        if len(self.rows) <= _LONG:
            return self
        starts = np.linspace(0, len(self.rows) - _STRETCH, 20, dtype=int)
        rows = set((starts[:, None] + np.arange(_STRETCH)).ravel().tolist())
        for column in (c for c in self.columns if not c.is_numeric and len(c.distinct) <= 200):
            rows.update(np.unique(column.codes, return_index=True)[1].tolist())
        return self.select(sorted(rows))

    def at(self, row: int | None = None) -> str:
        return self.where if row is None else f"{self.where}, row {self.rows[row]}"

    def error(self, cause: str, row: int | None = None) -> InputError:
        return InputError(f"{self.at(row)}: {cause}")

    def faulty(self, error: CellError) -> InputError:
        """Return the error of a cell, with the first row that has such a cell."""
        rows = (c.cells.index(error.cell) for c in self.columns if error.cell in c.cells)
        return self.error(str(error), min(rows, default=None))

    def question(
        self, cause: str, choices: Sequence[Mapping[str, Any]], row: int | None = None
    ) -> Question:
        return Question(f"{self.at(row)}: {cause}", choices)


def numbers_of(columns: Sequence[Column]) -> Floats:
    """Return the rough numbers of these columns as a matrix."""
    return np.array([column.numbers for column in columns]).T


def groups_of(columns: Sequence[Any]) -> Indices:
    """Number the rows so that those which agree in all these columns have the same number."""
    groups = np.zeros(len(columns[0]), dtype=np.intp)
    for column in columns:
        codes = pd.factorize(column if isinstance(column, np.ndarray) else np.array(column, object))
        groups = pd.factorize(groups * (len(groups) + 1) + codes[0])[0]
    return groups


def grouped(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    """Return the items that have each key, in their order."""
    groups: dict[K, list[T]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def make_columns(
    header: Sequence[tuple[str, ...]], cells: Sequence[Sequence[str]]
) -> tuple[Column, ...]:
    """Return the columns that hold anything, each named by its header if that is unmistakable."""
    columns = [Column("", i + 1, lines, cells[i]) for i, lines in enumerate(header)]
    counts = Counter(column.name.casefold() for column in columns)
    named = []
    for column in columns:
        name = column.name.casefold()
        unusable = PLACE.fullmatch(name) or re.search(r"[+=]|\.\.|^column [0-9]+$|^[0-9]*$", name)
        ref = f"column {column.position}" if unusable or counts[name] > 1 else column.name
        if any(column.cells):
            named.append(replace(column, ref=ref))
    return tuple(named)
