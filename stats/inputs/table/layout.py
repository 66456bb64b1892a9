"""A layout says what each cell of a table is. `--columns` states one, and a reading prints one."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from stats.inputs.table.cells import is_figure
from stats.inputs.table.table import PLACE, Column, Indices, Table, groups_of

KEYS = ("algorithm", "problem", "dim", "run", "progress")
"""The roles that tell results apart. Each is given by columns, the header, the rows or names."""

CELL = KEYS[:3]
"""The roles that the runs of one algorithm on one problem have in common."""

COUNTS = ("runs", "violation", "evaluations", "budget", "last_improvement", "seconds")
DETAILS = ("suite", "group", "status", "feasible", *COUNTS)
"""The roles of a column that says more about its row."""

SWITCHES = {
    "better": ("higher", "lower"),
    "percent": ("hundredths", "points"),
    "point": ("decimal", "thousands"),
    "failed": ("void", "counted"),
}
ROLES = (*KEYS, "value", "std", *DETAILS, "keep", "skip", "ignore", *SWITCHES)


@dataclass(frozen=True)
class Layout:
    """The places of each role.

    `value` and `std` are columns, pair by pair. `keep` and `skip` choose rows by their labels,
    and `std` may be the label of rows too. `ignore` lists the columns that are not used.
    """

    places: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def __getitem__(self, role: str) -> tuple[str, ...]:
        return tuple(place for place in self.places.get(role, ()) if place != "none")

    def __contains__(self, role: str) -> bool:
        """Whether a role is settled, if only as `none`."""
        return role in self.places

    def giving(self, role: str, places: Iterable[str | Column]) -> "Layout":
        """Return the layout with more places for a role."""
        added = (place if isinstance(place, str) else place.ref for place in places)
        own = tuple(dict.fromkeys((*self.places.get(role, ()), *added)))
        return Layout({**self.places, role: own}) if own else self

    def roles_in(self, place: str) -> list[str]:
        """Return the keys that the header, the rows or a name give."""
        in_place = re.compile(rf"{place}( part)?( [0-9]+)?")
        return [role for role in KEYS if any(map(in_place.fullmatch, self[role]))]

    @property
    def lacking(self) -> list[str]:
        """Those of the two roles that every result needs which have no place yet."""
        return [role for role in ("problem", "algorithm") if not self[role]]

    def label_columns(self, table: Table) -> list[Column]:
        """Return the columns in which `skip` looks for labels: the first, and those of the keys."""
        return table.among({table.columns[0].ref: 0} | {p: 0 for key in KEYS for p in self[key]})

    def rows(self, table: Table, keep: Sequence[str] | None = None) -> Table:
        """Return the rows that have the labels of `keep` and that `skip` does not name."""
        skip, kept = set(self["skip"]), np.ones(len(table.rows), dtype=bool)
        for column in self.label_columns(table) if skip else ():
            pairs = zip(column.cells, table.rows, strict=True)
            kept &= [cell not in skip and f"row {row}" not in skip for cell, row in pairs]
            kept[-1] &= "last" not in skip
        for column, labels in labelled(table, self["keep"] if keep is None else keep).items():
            kept &= [cell in labels for cell in column.cells]
        return table.select(np.flatnonzero(kept).tolist())

    def groups(self, table: Table, roles: Sequence[str] = KEYS) -> Indices:
        """Number the rows so that those with the same labels in these roles have one number."""
        columns = table.among(place for role in (*roles, "suite") for place in self[role])
        return groups_of([np.zeros(len(table.rows)), *(column.codes for column in columns)])

    def result_name(self, table: Table) -> str:
        """Return the words that say what the results are, such as `Mean HV`."""
        column = table.among(self["value"])[0]
        own = column.measure if self.roles_in("header") else column.name
        return " ".join([own, *self["keep"]]).strip()

    def unused(self, table: Table) -> list[Column]:
        """Return the columns that have no role."""
        used = {ref for role in self.places if role not in ("keep", "skip") for ref in self[role]}
        used |= {column.ref for column in labelled(table, self["keep"])}
        return [column for column in table.columns if column.ref not in used]

    def stated(self, table: Table) -> dict[str, str]:
        """Return each role's places as `--columns` takes them."""
        return {role: spelt(table, self.places[role]) for role in ROLES if role in self.places}


def labelled(table: Table, labels: Sequence[str]) -> dict[Column, set[str]]:
    """Return the columns in which these labels of rows stand, each with its own labels."""
    found: dict[Column, set[str]] = {}
    for label in labels:
        column = next((c for c in table.columns if not c.is_numeric and label in c.distinct), None)
        if column:
            found.setdefault(column, set()).add(label)
    return found


def spelt(table: Table, places: Sequence[str | Column]) -> str:
    """Join places with +. Many neighbouring columns are written A..Z, or A.. if Z is the last."""
    refs = [place if isinstance(place, str) else place.ref for place in places]
    every = list(table.by_ref)
    if len(refs) > 5 and refs[0] in table.by_ref:
        start = every.index(refs[0])
        if every[start : start + len(refs)] == refs:
            return f"{refs[0]}..{'' if refs[-1] == every[-1] else refs[-1]}"
    return "+".join(refs)


def stated_layout(table: Table, stated: Mapping[str, str], matched: set[tuple[str, str]]) -> Layout:
    """Return the part of a statement that fits a table, and add its names to `matched`."""
    layout = Layout()
    for role in (role for role in ROLES if role in stated):
        for name, places in names_in(stated[role], _finder(table, role)):
            matched |= {(role, piece) for piece in name.split("+")}
            is_row = role == "value" and places[0] not in table.by_ref
            layout = layout.giving("keep" if is_row else role, places)
    return layout


def names_in(text: str, find: Callable[[str], list[str]]) -> list[tuple[str, list[str]]]:
    """Split A+B into the longest names that are found, since a name may hold a plus itself."""
    pieces, found, start = text.split("+"), [], 0
    while start < len(pieces):
        for end in range(min(len(pieces), start + 5), start, -1):
            name = "+".join(pieces[start:end])
            if name.strip() and (places := find(name.strip())):
                found.append((name, places))
                start = end - 1
                break
        start += 1
    return found


def _finder(table: Table, role: str) -> Callable[[str], list[str]]:
    by_name: dict[str, list[str]] = {}
    for column in table.columns:
        for name in {part.casefold() for part in (*column.lines, column.measure)}:
            by_name.setdefault(name, []).append(column.ref)
    for column in table.columns:
        names = (column.name, column.ref, f"column {column.position}")
        by_name |= {name.casefold(): [column.ref] for name in names}
    every = list(table.by_ref)

    def find(text: str) -> list[str]:
        name = text.casefold()
        if role in SWITCHES:
            return [name] if name in SWITCHES[role] else []
        if role == "dim" and name.isdigit():
            return [name]
        if role not in ("keep", "skip") and name in by_name:
            return by_name[name]
        first, dots, last = name.partition("..")
        if dots and first in by_name and (not last or last in by_name):
            end = every.index(by_name[last][-1]) + 1 if last else None
            return every[every.index(by_name[first][0]) : end]
        if name == "none" or (role in KEYS and PLACE.fullmatch(name)):
            return [name]
        if role == "skip" and re.fullmatch("last|row [0-9]+", name):
            return [name]
        if role in ("value", "std", "keep", "skip"):
            columns = (c for c in table.columns if role == "skip" or not c.is_numeric)
            labels = (cell for c in columns for cell in c.distinct if cell.casefold() == name)
            return list(dict.fromkeys(label for label in labels if not is_figure(label)))
        return []

    return find
