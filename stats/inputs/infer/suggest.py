"""The statements that a question offers, the likeliest first.

This is the only place that guesses, and no guess is used until the user chooses it.
"""

import re
from collections.abc import Sequence
from itertools import dropwhile

import numpy as np

from stats.inputs.infer.doubts import direction, has_series, is_aside, splitting
from stats.inputs.infer.siblings import Siblings
from stats.inputs.table.layout import KEYS, Layout, spelt
from stats.inputs.table.names import pieces_of
from stats.inputs.table.table import Column, Indices, Table, numbers_of
from stats.inputs.vocabulary import (
    algorithm_in,
    is_count,
    is_measure,
    is_setting,
    is_size,
    measure_of,
    role_of,
)

Choices = list[dict[str, str]]


def adding(table: Table, layout: Layout, role: str, *places: str | Column) -> dict[str, str]:
    """Return the statement that gives more places to a role."""
    return {role: spelt(table, [*layout[role], *places])}


def value_choices(table: Table, layout: Layout, siblings: Siblings) -> Choices:
    """Offer one column as the result, or several with a role for their header."""
    numeric = [column for column in layout.unused(table) if column.is_numeric]
    columns = [column for column in numeric if not is_aside(table, column)] or numeric
    data = [*dropwhile(lambda column: may_label(column, columns[-1]), columns[:-1]), columns[-1]]
    data = data if table.has_header or len(columns) - len(data) < 4 else columns
    groups = [[column] for column in (*sorted(data, key=unlikeliness), *numeric)]
    if not table.among(layout["algorithm"]) or len(data[0].lines) > 1:  # as in A_mean and B_mean
        ends = dict.fromkeys(own[0].measure.lower() for own in groups if own[0].label)
        alike = ([c for c in data if c.label and c.measure.lower() == end] for end in ends if end)
        groups[:0] = [own for own in alike if len(own) > 1][:2]
    singles = [{"value": spelt(table, own)} for own in groups]
    named = [column for column in data if not is_measure(column.name)]
    wides = []
    for own in filter(None, (named, columns)):
        # Files without a header may differ in width, so they are left to find their own columns.
        value = {"value": spelt(table, own)} if table.has_header or own != columns else {}
        wides += [{role: "header"} | value for role in header_roles(table, layout, own, siblings)]
    measures = [measure_of(column.name) for column in data]
    measured = any(m.subject for m in measures) or 3 * sum(m.is_known for m in measures) >= len(
        data
    )
    rivals = table.has_header and layout["problem"] and "algorithm" not in layout
    width = len(data) if table.has_header else max(len(t.columns) for t in siblings.tables) - 1
    is_log = not table.has_header and len(data) < len(table.columns)  # as of step, best and mean
    fewest = (3 if is_log else 2) if layout.lacking else 8
    if measured or (not rivals and max(width, len(data)) < fewest):
        return [*singles[:3], *wides[:1], *singles[3:], *wides[1:]]
    return [*wides[:3], *singles[:1], *wides[3:], *singles[1:]]


def header_roles(
    table: Table, layout: Layout, columns: Sequence[Column], siblings: Siblings
) -> list[str]:
    """Return the roles that the header over these columns may have."""
    roles = [role for role in ("algorithm", "problem", "run") if role not in layout]
    if len(columns) == 1:
        return [role for role in roles if role == "algorithm" and table.has_header]
    roles.sort(key=lambda role: role in siblings.places)
    if all(re.search("[0-9]$", column.name) for column in columns):
        roles.sort(key=lambda role: role != "problem")
    many = len(columns) >= 20 and (layout["problem"] or len(table.rows) <= 30)
    if many or (not table.has_header and has_series(numbers_of(columns))):
        roles.sort(key=lambda role: role != "run")
    if len(columns) > 2 and has_series(numbers_of(columns).T):
        roles.insert(0 if len(columns) > 4 else len(roles), "progress")
    return roles


def label_roles(layout: Layout, column: Column) -> list[str]:
    """Return the roles that a column of labels may have. A setting belongs to an algorithm."""
    likeliest = layout.lacking
    if is_setting(column.name):
        likeliest = ["algorithm"]
    elif is_size(column.name) or is_count(column.name):
        likeliest = ["problem"]
    return list(dict.fromkeys([*likeliest, "problem", "algorithm"]))


def may_label(column: Column, last: Column) -> bool:
    """Whether a leading column of numbers looks like labels, beside the last column of results."""
    stems = {re.sub("[0-9]", "", each.name) for each in (column, last)}
    if column.measure or algorithm_in(column.name) or (len(stems) == 1 and column.name):
        return False
    if column.is_whole and (not last.is_whole or direction(column.numbers) > 0):
        return True
    repeats = 2 * len(column.distinct) <= min(len(column.cells), len(last.distinct) + 1)
    return repeats and bool(column.name or column.is_whole)


def unlikeliness(column: Column) -> tuple[int, ...]:
    """Return a sort key that puts the likeliest column of results first."""
    measure = measure_of(column.name)
    order = {"mean": 0, "": 1, "best": 1, "median": 2}.get(measure.statistic, 4)
    sparse = 2 * column.cells.count("") > len(column.cells)
    unfit = sparse or measure.subject == "aside" or is_setting(column.name)
    vague = measure.subject in ("", "value")
    return unfit, order == 4, not measure.is_known, vague, order, len(measure.unknown)


def row_choices(table: Table, layout: Layout, groups: Indices, means: bool) -> Choices:
    """Offer roles for what tells apart the rows of each group: columns, or their order."""
    values = table.among(layout["value"])
    labels = splitting(table, layout, groups)
    spare = [c for c in layout.unused(table) if c in labels or c.position < values[0].position]
    counters = [c for c in spare if not c.follows(groups) and _counts(c)]
    labels = [column for column in labels if column not in counters]
    leading = [column for column in labels if column.position < values[0].position]
    labels.sort(key=lambda c: (c not in leading, c.is_numeric, len(c.distinct)))

    is_grid = table.has_header and len(leading) > 2  # of settings
    choices = [adding(table, layout, "algorithm", *leading)] if is_grid else []
    for column in labels[:1]:
        choices += [adding(table, layout, role, column) for role in label_roles(layout, column)]
    numbers = numbers_of(values)
    if len(groups) > 10 and not direction(numbers) and direction(numbers[:-1]):
        choices.append({"progress": "rows", "skip": "last"})
    order = [*layout.lacking, "run"] if means or layout["run"] else ["run", *layout.lacking]
    steps = any(role_of(column.name) in ("progress", "evaluations") for column in counters)
    is_long, numbered = len(groups) >= 8 * (groups.max() + 1), table.among(layout["run"])
    if sum(map(bool, (is_long, steps or numbered, has_series(numbers, groups)))) > 1:
        order.insert(0, "progress")
    elif steps or direction(numbers, groups):
        order.append("progress")
    series: str | Column = counters[0] if counters else "rows"
    choices += [adding(table, layout, role, series) for role in order]
    for column in (*labels[1:3], *counters[:1]):
        choices += [adding(table, layout, role, column) for role in label_roles(layout, column)]
    repeats = np.setdiff1d(np.arange(len(groups)), np.unique(groups, return_index=True)[1])
    if len(repeats) < min(10, len(groups) / 4):
        choices.append({"skip": "+".join(f"row {table.rows[row]}" for row in repeats.tolist())})
    return choices


def _counts(column: Column) -> bool:
    """Whether a column numbers steps, or holds consecutive whole numbers as that of runs does."""
    if is_size(column.name) or is_count(column.name):
        return False
    numbers = np.unique(column.numbers[~np.isnan(column.numbers)])
    consecutive = len(numbers) > 2 and bool((np.diff(numbers) == 1).all())
    return column.is_whole and (consecutive or role_of(column.name) in ("progress", "evaluations"))


def name_choices(table: Table, layout: Layout, siblings: Siblings) -> Choices:
    """Offer roles for the names, and the parts of names, in which tables differ."""
    choices = []
    for place in siblings.varying:
        columns = zip(*map(pieces_of, sorted(siblings.texts[place])), strict=False)
        parts = {f"{place} part {i + 1}": c for i, c in enumerate(columns) if len(set(c)) > 1}
        divided = layout.roles_in(place) or len(layout.lacking) > 1
        used = {spot for role in KEYS for spot in layout[role]}
        whole = [] if used & parts.keys() else [place]
        for spot in [*parts, *whole] if divided else [*whole, *parts]:
            labels = parts.get(spot) or next(iter(parts.values()), ())
            roles = [*(layout.lacking or ["algorithm", "problem"]), "run"]
            if "".join(labels).isdigit():  # runs, unless the table has them
                roles = ["problem" if layout["run"] else "run", "dim", *roles]
            elif any(map(algorithm_in, labels)):
                roles.sort(key=lambda role: role != "algorithm")
            choices += [adding(table, layout, role, spot) for role in roles if spot not in used]
    constant = [place for place in ("file", "folder") if place not in siblings.varying]
    return choices + [{role: place} for role in layout.lacking[:1] for place in constant]
