"""A table: columns under one header, and the names of the places where it stands."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cached_property

import numpy as np

from stats.errors import InputError
from stats.inputs.formats.grid import Grid
from stats.inputs.table.cells import Floats, is_blank, is_figure, roughly
from stats.inputs.vocabulary import is_measure, role_of

NAMES = ("title", "caption", "sheet", "file", "folder", "parent")
"""The places whose names bear on a table, the nearest first."""

PLACE = re.compile(rf"none|rows|header(?: [1-3])?|({'|'.join(NAMES)})(?: part ([1-9][0-9]?))?")
"""The places other than columns that a layout can name."""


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
    def distinct(self) -> list[str]:
        return [cell for cell in dict.fromkeys(self.cells) if cell]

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

    def __str__(self) -> str:
        return f"column {self.ref!r}" if self.ref == self.name else self.ref


@dataclass(frozen=True, eq=False)
class Table:
    """A table, and where it stands.

    Attributes:
        where: What messages call it.
        names: The text of each place in NAMES.
        aliases: What `table=` and `in=` may call it, besides those names. The last two are its
            file's path, and a name that no other table has.
        rows: The number of each row in the file.
        widths: How many cells each row has in delimited text, where it differs from the header.
        remarks: The text below it.
        filled: Whether labels that are written once for several rows were filled in.
    """

    where: str
    grid: Grid
    names: dict[str, str]
    aliases: tuple[str, ...]
    columns: tuple[Column, ...]
    rows: Sequence[int]
    widths: dict[int, int]
    remarks: str = ""
    filled: bool = False

    @cached_property
    def by_ref(self) -> dict[str, Column]:
        return {column.ref: column for column in self.columns}

    def among(self, refs: Iterable[str]) -> list[Column]:
        """Return the columns among the places of a role."""
        return [self.by_ref[ref] for ref in refs if ref in self.by_ref]

    def select(self, rows: Sequence[int]) -> "Table":
        """Return the table with only the rows at these positions."""
        if len(rows) == len(self.rows):
            return self
        columns = (replace(c, cells=[c.cells[row] for row in rows]) for c in self.columns)
        return replace(self, columns=tuple(columns), rows=[self.rows[row] for row in rows])

    def is_called(self, names: set[str], patterns: Sequence[str]) -> bool:
        """Whether one of its names, in small letters, is among `names` or fits a pattern."""
        own = [name.casefold() for name in (*self.names.values(), *self.aliases) if name]
        return not names.isdisjoint(own) or any(fnmatchcase(n, p) for n in own for p in patterns)

    def at(self, row: int | None = None) -> str:
        return self.where if row is None else f"{self.where}, row {self.rows[row]}"

    def error(self, cause: str, row: int | None = None) -> InputError:
        return InputError(f"{self.at(row)}: {cause}")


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


def spread_labels(labels: Sequence[str], inner: Sequence[str]) -> list[str]:
    """Give each label to all the cells that it is merged over.

    Where the `inner` labels repeat, as Mean and Std do, a label may stand anywhere in its group.
    """
    counts = Counter(filter(None, inner))
    first = next((cell for cell in inner if counts[cell] > 1), None)
    starts = [place for place, cell in enumerate(inner) if cell == first]
    groups = list(zip(starts, [*starts[1:], len(labels)], strict=False))
    spread = list(labels)
    if groups and all(sum(map(bool, labels[start:end])) == 1 for start, end in groups):
        for start, end in groups:
            spread[start:end] = [max(labels[start:end])] * (end - start)
        return spread
    for place in range(1, len(spread)):
        spread[place] = spread[place] or spread[place - 1]
    return spread


def fill_labels(table: Table) -> Table:
    """Fill in the leading labels that are written once for several rows."""
    columns, filled = list(table.columns), False
    inner = next((c.cells for c in columns if "" not in c.cells and is_measure(c.cells[0])), ())
    for place, column in enumerate(columns):
        role = role_of(column.name)
        if column.is_numeric and not column.is_whole:
            break
        labels = role in ("algorithm", "problem", "dim") or (not role and not column.is_numeric)
        empty = column.cells.count("")
        regular = 3 * empty >= len(table.rows) and (empty > 1 or inner)
        if regular and (labels or (inner and not place)):
            columns[place] = replace(column, cells=spread_labels(column.cells, inner))
            filled = True
    return replace(table, columns=tuple(columns), filled=filled)
