"""Finding the algorithm, problem, dimension and run in columns and in names."""

import numpy as np

from optcore.wording import listed
from stats.inputs import vocabulary as known
from stats.inputs.infer.propose import name_choices
from stats.inputs.infer.siblings import Siblings
from stats.inputs.table.cells import is_figure
from stats.inputs.table.layout import Layout
from stats.inputs.table.names import part_of, pieces_of, without_parts
from stats.inputs.table.table import NAMES, Column, Table, grouped

_BY_LABELS = 9  # the rank of a role that a column's labels show, below that of any name


def lists_measures(column: Column) -> bool:
    """Whether a column's labels say what the numbers in their rows are, as Mean and Std do."""
    labels, role = column.distinct[:50], known.role_of(column.name)
    if role == "status" or any(is_figure(label) or known.problem_in(label) for label in labels):
        return False
    measures = [label for label in labels if known.is_measure(label)]
    means = [label for label in measures if known.measure_of(label).statistic == "mean"]
    if role:
        return role == "measure" or (bool(means) and measures == labels)
    return 2 * len(measures) > len(labels) or any(column.cells.count(n) > 1 for n in means)


def keys_in_columns(table: Table, layout: Layout) -> Layout:
    """Give their roles to the columns whose names, or whose labels, are well known."""
    free = [column for column in layout.unused(table) if not lists_measures(column)]
    results = [column for column in free if column.is_numeric and not known.role_of(column.name)]
    across = set(map(known.role_by_labels, zip(*(c.labels for c in results), strict=True)))
    ranks = {column: _role(table, column, layout, across) for column in free}
    found = grouped(sorted(free, key=lambda c: ranks[c][1]), lambda c: ranks[c][0])
    runs = found.get("run", []) + found.get("seed", [])[:1]
    for role in ("algorithm", "problem", "dim", "suite", "group"):
        if role in layout or role not in found or (role == "group" and not layout["problem"]):
            continue
        first, *others = found[role]
        layout = layout.giving(role, [first])
        if role not in ("algorithm", "problem"):
            continue
        for other in others:
            if ranks[other][1] == _BY_LABELS or other.follows(first.codes, trivially=True):
                continue
            if not other.is_numeric:  # a second name, such as a variant
                layout = layout.giving(role, [other])
            elif (first.name[:1] + other.name[:1]).lower() == "fi":
                runs.insert(0, other)  # the instances of a function are its runs, as in BBOB
    return layout if "run" in layout else layout.giving("run", runs)


def _role(table: Table, column: Column, layout: Layout, across: set[str]) -> tuple[str, int]:
    role, rank = known.ranked_role(column.name)
    if column.name.lower() == "fn" and {"tp", "TP", "fp", "FP"} & table.by_ref.keys():
        return "", 0  # false negatives
    if column.is_numeric:
        if column.name.lower() == "d" and "dim" not in layout:
            return ("dim" if _is_dimension(table, column) else ""), rank
        if known.is_measure(column.name) and np.nanmax(np.abs(column.numbers)) > 100:
            return "", 0  # the values of an `objective function`, and not its number
        return (role, rank) if column.is_whole or role == "dim" else ("", 0)
    shown = known.role_by_labels(n for n in column.distinct[:200] if not known.is_summary(n))
    if role in across and shown not in ("", role):  # the corner names the header
        return shown, _BY_LABELS
    if (role, shown) == ("algorithm", "problem") and role not in layout and shown not in layout:
        choices = [{shown: column.ref}, {role: column.ref}]
        raise table.question(f"{column} holds the names of problems", choices)
    if role or shown in across or known.is_measure(column.name):
        return role, rank
    return shown, _BY_LABELS


def _is_dimension(table: Table, column: Column) -> bool:
    """Whether a column `D` is the dimension and not the fourth algorithm."""
    others = [c for c in table.columns if c.is_numeric and not known.role_of(c.name)]
    others = [c for c in others if not (c.is_whole and c.name in ("", "n", "N", "m", "M", "No."))]
    if not column.is_whole or {"A", "B", "C"} <= {other.name for other in others}:
        return False
    long = any(known.role_of(other.name) == "algorithm" for other in table.columns)
    if not long and any(len(c.name) == 1 or c.position < column.position for c in others):
        choices = [{"dim": column.ref}, {"dim": "none"}]
        raise table.question(f"{column} may be a dimension or an algorithm", choices)
    return True


def keys_in_names(table: Table, layout: Layout, siblings: Siblings) -> Layout:
    """Take what the cells leave open from the names of the title, sheet, file and folders."""
    places = dict(siblings.places)
    for place in reversed(NAMES):
        if siblings.dims and part_of(table.names[place], "dim"):
            places["dim"] = place
        if place not in ("caption", "parent") and part_of(table.names[place], "run"):
            places["run"] = place
    for role, place in places.items():
        if role not in layout:
            layout = layout.giving(role, [place])
    return layout


def single_names(table: Table, layout: Layout, siblings: Siblings) -> Layout:
    """Name the only algorithm or problem after the file or folder. Where names differ, ask."""
    same = [place for place in ("file", "folder") if place not in siblings.varying]
    explained = all(_is_explained(place, layout, siblings) for place in siblings.varying)
    if layout.lacking and not (same and explained and (siblings.alone or siblings.varying)):
        cause = f"no well-known name gives the {listed(layout.lacking)}"
        raise table.question(cause, name_choices(table, layout, siblings))
    for role in layout.lacking:
        layout = layout.giving(role, same[:1])
    return layout


def _is_explained(place: str, layout: Layout, siblings: Siblings) -> bool:
    """Whether the names in a place differ in nothing but the parts that have a role."""
    roles = layout.roles_in(place)
    texts = {without_parts(text, place, layout) for text in siblings.texts[place]}
    rests = {part_of(text, "algorithm") or ("" if roles else text) for text in texts}
    if place in layout["algorithm"]:  # which is then the first word or the last
        cuts = (slice(1, None), slice(-1))
        return any(len({tuple(pieces_of(rest)[cut]) for rest in rests}) == 1 for cut in cuts)
    return len(rests) == 1
