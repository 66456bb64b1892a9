"""Finding the algorithm, problem, dimension and run in columns and in names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from stats.errors import Question
from stats.inputs.table.apply import groups_of
from stats.inputs.table.cells import is_figure
from stats.inputs.table.layout import Layout
from stats.inputs.table.names import part_of, pieces_of
from stats.inputs.table.table import NAMES, Column, Table
from stats.inputs.vocabulary import (
    algorithm_in,
    is_measure,
    is_summary,
    measure_of,
    problem_in,
    ranked_role,
    role_by_labels,
    split_measure,
)
from stats.words import listed

_BY_LABELS = 9  # the rank of a role that a column's labels show, below that of any name


@dataclass(frozen=True)
class Siblings:
    """The tables that are laid out alike, whose names explain each other.

    `alone` says that each is the only table of its input, and `dims` that a dimension in a name
    tells results apart or matches them with others.
    """

    tables: Sequence[Table]
    alone: bool
    dims: bool

    @cached_property
    def texts(self) -> dict[str, set[str]]:
        return {place: {table.names.get(place, "") for table in self.tables} for place in NAMES}

    @cached_property
    def varying(self) -> list[str]:
        return [place for place in NAMES if len(self.texts[place]) > 1]

    @cached_property
    def places(self) -> dict[str, str]:
        """The place whose names establish each role: one is well known, and the rest are like it."""
        found: dict[str, str] = {}
        for place in (*self.varying, *NAMES[:-1]):
            texts = self.texts[place]
            parts = {text: part_of(text, "problem") for text in texts}
            if all(parts.values()) and 2 * sum(map(bool, map(problem_in, texts))) >= len(texts):
                found.setdefault("problem", place)
            labels = {part_of(text, "algorithm") for text in texts}
            stems = {algorithm_in(label) or re.sub("[0-9]", "", label) for label in labels}
            brief = all(label and len(pieces_of(label)) < 6 for label in labels)
            if brief and len(stems) == len(labels) and any(map(algorithm_in, labels)):
                found.setdefault("algorithm", place)
        files = self.texts["file"]
        if all(name.endswith("_best_fit") for name in files):  # mealpy
            found["algorithm"] = "file"
        if all(re.fullmatch(r"HV|NHV|EP|I?GD\+?|SPREAD", name) for name in files):  # jMetal
            if all(table.aliases[-2].count("/") >= 2 for table in self.tables):
                found |= {"algorithm": "parent", "problem": "folder"}
        return found


def lists_measures(column: Column) -> bool:
    """Whether a column's labels say what the numbers in their rows are, as Mean and Std do."""
    labels = column.distinct[:50]
    if column.is_numeric or any(is_figure(label) or problem_in(label) for label in labels):
        return False
    if ranked_role(column.name)[0] in ("measure", "status"):
        return ranked_role(column.name)[0] == "measure"
    known = [label for label in labels if is_measure(label)]
    if ranked_role(column.name)[0] and not any(measure_of(n).statistic == "mean" for n in known):
        return False
    return 2 * len(known) > len(labels) or {"mean", "std"} <= {
        measure_of(label).statistic for label in known if column.cells.count(label) > 1
    }


def keys_in_columns(table: Table, layout: Layout) -> Layout:
    """Give their roles to the columns whose names, or whose labels, are well known."""
    free = layout.unused(table)
    numeric = [column for column in free if column.is_numeric and not ranked_role(column.name)[0]]
    across = {
        role_by_labels(split_measure(column.lines[line])[0] for column in numeric)
        for line in range(len(table.columns[0].lines))
    }
    found: dict[str, list[tuple[int, Column]]] = {}
    for column in free:
        role, rank = _role(table, column, layout, across)
        found.setdefault(role, []).append((rank, column))
    for role in ("algorithm", "problem", "dim", "run", "suite", "group"):
        ranked = sorted(found.get(role, ()), key=lambda pair: pair[0])
        if role == "run":
            ranked = [*found.get("instance", ()), *ranked[:1], *found.get("seed", ())[:1]]
        if role in layout or not ranked:
            continue
        first = ranked[0][1]
        layout = layout.giving(role, [first])
        for rank, column in ranked[1:]:
            pairs = groups_of([first.cells, column.cells], len(table.rows)).max() + 1
            if role == "run":
                layout = layout.giving(role, [column])
            elif role not in ("algorithm", "problem") or rank == _BY_LABELS:
                continue
            elif pairs > len(first.distinct) and not column.is_numeric:
                layout = layout.giving(role, [column])  # a second name, such as a variant
            elif (
                pairs > len(first.distinct) and role == "problem" and _are_instances(first, column)
            ):
                found["instance"] = [(0, column)]
    return layout


def _are_instances(function: Column, other: Column) -> bool:
    """Whether a column numbers the instances of a function, which are its runs as in BBOB."""
    return function.name[:1] in "fF" and other.name[:1] in "iI"


def _role(table: Table, column: Column, layout: Layout, across: set[str]) -> tuple[str, int]:
    role, rank = ranked_role(column.name)
    if lists_measures(column):
        return "", 0
    if column.is_numeric:
        if column.name.casefold() == "d" and "dim" not in layout:
            return ("dim" if _is_dimension(table, column) else ""), rank
        return (role, rank) if column.is_whole or role == "dim" else ("", 0)
    shown = role_by_labels(label for label in column.distinct[:200] if not is_summary(label))
    if role in across and shown not in ("", role):  # the corner names the header
        return shown, _BY_LABELS
    if (role, shown) == ("algorithm", "problem") and not {role, shown} & layout.places.keys():
        cause = f"{column} holds the names of problems"
        raise Question(f"{table.where}: {cause}", [{shown: column.ref}, {role: column.ref}])
    if role or shown in across or is_measure(column.name):
        return role, rank
    return shown, _BY_LABELS


def _is_dimension(table: Table, column: Column) -> bool:
    """Whether a column `D` is the dimension and not the fourth algorithm."""
    others = [c for c in table.columns if c.is_numeric and not ranked_role(c.name)[0]]
    if not column.is_whole or {"A", "B", "C"} <= {other.name for other in others}:
        return False
    if any(ranked_role(other.name)[0] == "algorithm" for other in table.columns):
        return True
    others = [c for c in others if not (c.is_whole and c.name in ("", "n", "N", "m", "M", "No."))]
    if others and (others[0].position < column.position or any(len(c.name) == 1 for c in others)):
        raise Question(
            f"{table.where}: {column} may be a dimension or an algorithm",
            [{"dim": column.ref}, {"dim": "none"}],
        )
    return True


def keys_in_names(table: Table, layout: Layout, siblings: Siblings) -> Layout:
    """Take what the cells leave open from the names of the title, sheet, file and folders."""
    for role, place in siblings.places.items():
        if role not in layout:
            layout = layout.giving(role, [place])
    for role in ("dim", "run") if siblings.dims else ("run",):
        near = NAMES if role == "dim" else ("title", "sheet", "file", "folder")
        places = [place for place in near if part_of(table.names.get(place, ""), role)]
        if role not in layout:
            layout = layout.giving(role, places[:1])
    return layout


def lone_names(table: Table, layout: Layout, siblings: Siblings) -> Layout:
    """Name the one algorithm or problem of a single table after its file. Of several, ask."""
    lacking = [role for role in ("algorithm", "problem") if not layout[role]]
    if not lacking:
        return layout
    own = [p for p in ("title", "sheet", "file") if 0 < len(table.names.get(p, "").split()) < 5]
    own = own[-1:] or ["file"]
    role = lacking[0]
    open_places = [
        place
        for place in siblings.varying
        if len({part_of(text, "algorithm") or text for text in siblings.texts[place]}) > 1
        and not layout.roles_in(place)
    ]
    labels = [c for c in layout.unused(table) if not c.is_numeric and len(c.distinct) == 1]
    if not open_places and (siblings.alone or siblings.varying) and own[0] not in siblings.varying:
        return lone_names(table, layout.giving(role, own), siblings)
    choices = [{role: column.ref} for column in labels if len(siblings.tables) > 1]
    for place in open_places or siblings.varying:
        parts = varying_parts(siblings, place)
        if len(parts) > 1 and (len(lacking) > 1 or layout.roles_in(place)):
            choices += [{role: part} for part in parts]
        if not layout.roles_in(place):
            choices += [{each: place} for each in lacking]
        if len(parts) > 1 and len(lacking) == 1:
            choices += [{role: part} for part in parts]
        if not layout["run"] and not layout.roles_in(place):
            choices.append({"run": place})
    choices += [{role: place} for place in (*own, "folder") if place not in siblings.varying]
    raise Question(f"{table.where}: no well-known name gives the {listed(lacking)}", choices)


def varying_parts(siblings: Siblings, place: str) -> list[str]:
    """Return the parts of a name in which the tables differ, as in `file part 2`."""
    columns = zip(*map(pieces_of, sorted(siblings.texts[place])), strict=False)
    return [f"{place} part {i}" for i, own in enumerate(columns, start=1) if len(set(own)) > 1]
