"""The layouts that a question offers, the likeliest first.

A layout is free in two things: which columns hold the results, and what role each axis has that
tells them apart, be it a line of the header, a column of labels or the order of the rows. Every
choice has a cost, and the cheapest combinations are proposed. This is the only place that guesses,
and no guess is used until the user chooses it.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import dropwhile
from operator import itemgetter

import numpy as np

from stats.inputs import vocabulary as known
from stats.inputs.infer import doubts
from stats.inputs.infer.siblings import Siblings
from stats.inputs.table.layout import CELL, KEYS, Layout, spelt
from stats.inputs.table.names import line_labels, pieces_of
from stats.inputs.table.table import Column, Indices, Table, numbers_of

Choices = list[dict[str, str]]
_Costs = dict[str, float]
_Proposals = list[tuple[float, Layout]]

_MOST = 30
_cost = itemgetter(0)
_STATISTICS = {"mean": 0, "": 0.2, "best": 0.4, "median": 0.6, "worst": 1.2, "std": 5, "spread": 5}
_SUBJECTS = {"": 0.4, "value": 0.3, "aside": 4, "cost": 0.1, "fault": 0.1}


def propose(table: Table, layout: Layout, siblings: Siblings) -> Choices:
    """Return statements that each complete what is established of a layout."""
    table, found = table.sample(), []
    sets = [(0.0, [])] if layout["value"] else sorted(_value_sets(table, layout), key=_cost)
    for cost, columns in sets[:8]:
        found += _with_roles(table, cost, layout.giving("value", columns), siblings)
    choices: Choices = []
    found.sort(key=_cost)
    for _, own in found[:_MOST]:
        own = own.giving("ignore", doubts.pooled(table, own))
        choice = {role: spelt(table, own[role]) for role in own.places if own[role] != layout[role]}
        if own.roles_in("header") and not (table.has_header or own.unused(table)):
            choice.pop("value", None)  # files without a header may differ in width
        if choice and choice not in choices:
            choices.append(choice)
    return choices


def each_value(table: Table, layout: Layout) -> Iterator[dict[str, str]]:
    """Yield a statement for each set of columns that may hold the results."""
    sets = sorted(_value_sets(table.sample(), layout), key=_cost)
    texts = dict.fromkeys(spelt(table, columns) for _, columns in sets)
    yield from ({"value": text} for text in texts if len(texts) > 1)


def _value_sets(table: Table, layout: Layout) -> Iterator[tuple[float, list[Column]]]:
    """Yield each column alone, those whose names share a part, and those of unknown names."""
    numeric = [column for column in layout.unused(table) if column.is_numeric]
    columns = [column for column in numeric if not doubts.is_aside(table, column)] or numeric
    data = list(dropwhile(lambda c: c is not columns[-1] and doubts.may_label(c, columns), columns))
    data = data if table.has_header or len(columns) - len(data) < 4 else columns
    costs = {c: _value_cost(table, layout, c) + 4 * (c not in columns) for c in numeric}
    most = max(len(column.distinct) for column in columns)
    for column, cost in costs.items():
        cost += 0.7 * (column not in data) + 1.2 * (3 * len(column.distinct) < most)
        inner = not column.name and len(data) > 6 and column is not data[-1]
        yield cost + 2 * inner, [column]

    families: dict[str, list[Column]] = {}
    for column in data:
        words = [] if column.measure else known.words(column.name)
        ends = *words[:1], *words[-1:]
        for part in {column.measure.lower(), *ends, *column.lines} - {""}:
            families.setdefault(part, []).extend([column] if column.label else [])
    by_label = {c.label: c for c in sorted(data, key=lambda c: -costs[c]) if c.label and c.measure}
    mixed = [column for column in data if column in by_label.values()]
    for extra, own in (*((-0.6, own) for own in families.values()), (-0.3, mixed)):
        labels = {column.label for column in own}
        if 1 < len(own) == len(labels) and not all(known.measure_of(n).is_known for n in labels):
            yield extra + np.mean([costs[column] for column in own]), own

    named = [column for column in data if not column.measure]
    base = 2.0 * any(known.is_result(column.name) for column in data if column.measure)
    if len(named) > 1:
        shown = known.role_by_labels(column.name for column in named)
        odd = doubts.odd_columns(table, layout, named, shown or "algorithm")
        for extra, gone in ((0, odd), (0.5, []), *((1, [column]) for column in odd[:2])):
            if len(kept := [column for column in named if column not in gone]) > 1:
                yield base + extra, kept
    if len(columns) > max(1, len(named)):
        yield 2, columns


def _value_cost(table: Table, layout: Layout, column: Column) -> float:
    measure = known.measure_of(column.name)
    cost = _STATISTICS[measure.statistic] + _SUBJECTS.get(measure.subject, 0)
    cost += 0.1 * len(measure.unknown) if measure.is_known else 0.6
    cost -= 0.3 * (column is table.columns[-1] and table.has_header and not measure.is_known)
    cost -= bool(layout["keep"]) and measure.subject == "value"
    cost += 3 * (2 * column.cells.count("") > len(column.cells) or known.is_setting(column.name))
    cost -= 0.6 * (len(column.distinct) > 9 and doubts.direction(column.numbers[:, None]) < 0)
    describes = any(column.follows(layout.groups(table, [role])) for role in CELL[1:])
    return cost + 2 * describes


def _with_roles(table: Table, cost: float, layout: Layout, siblings: Siblings) -> _Proposals:
    """Give a role to each axis in turn, and keep the cheapest layouts after each."""
    values = table.among(layout["value"])
    lines = {f"header {n + 1}": line_labels(values, n) for n in range(len(values[0].lines))}
    lines = {place: labels for place, labels in lines.items() if len(set(labels)) > 1}
    if len(lines) < 2:
        lines = {"header": next(iter(lines.values()), [""] * len(values))}
    lines = {at: own for at, own in lines.items() if not all(map(known.is_measure, own))} or lines
    if any("header" in layout[role] for role in KEYS) or known.is_pair([c.name for c in values]):
        lines = {}
    cells = layout.groups(table, CELL)
    first = values[0].position
    counters = [c for c in layout.unused(table) if c.position < first and _counts(c)]
    labels = [column for column in doubts.splitting(table, layout, cells) if column not in counters]
    labels.sort(key=lambda column: not _is_set(column, first))

    proposals = [(cost, layout)]
    axes: list[str | Column] = [*lines, *labels[:8], *counters[:2], "rows"]
    for axis in axes:
        following = []
        for cost, own in proposals:
            had = {role for role in KEYS if own[role] or role in siblings.places}
            if isinstance(axis, str) and axis in lines:
                costs = {} if own.roles_in(axis) else _header_costs(table, own, lines[axis], had)
            elif isinstance(axis, Column) and axis in labels:
                costs = _label_costs(table, own, axis, had, labels)
            else:
                costs = _series_costs(table, own, axis, had)
            for role, extra in (costs or {"": 0}).items():
                following.append((cost + extra, own.giving(role, [axis] if role else [])))
            if costs and axis == "rows":
                following += ((cost + extra, less) for extra, less in _without_rows(table, own))
        proposals = sorted(following, key=_cost)[:12]
    return proposals


def _header_costs(table: Table, layout: Layout, labels: Sequence[str], had: set[str]) -> _Costs:
    """Return the cost of each role for a line of the header. The role "" is to have none."""
    values, count = table.among(layout["value"]), len(set(labels)) if any(labels) else len(labels)
    if len(values) == 1:  # its name may be that of the only algorithm
        unknown = values[0].name and not known.measure_of(values[0].name).is_known
        alone = sum(column.is_numeric for column in layout.unused(table)) == 0
        return {"algorithm": 0} if unknown and alone and "algorithm" not in had else {}
    numbered = all(re.search("[0-9]$|^$", label) for label in labels)
    costs = {
        "algorithm": 2.2 * ("algorithm" in had) + 0.6 * numbered + 2 * (count > 24),
        "problem": 2.5 * ("problem" in had) + 0.4 + 2 * (count > 60),
        "run": 4 * ("run" in had) + (2.5 if not numbered else 0 if count >= 20 else 0.7),
    }
    if len(values) > 2 and numbered and doubts.has_series(numbers_of(values).T):
        costs["progress"] = 0.2 if doubts.direction(numbers_of(values).T) and count > 4 else 1.2
    if shown := known.role_by_labels(labels):
        costs[shown] = 1 if layout[shown] else -0.7
    return costs


def _label_costs(
    table: Table, layout: Layout, column: Column, had: set[str], labels: Sequence[Column]
) -> _Costs:
    """Return the cost of each role for a column of labels, if it tells any rows apart."""
    if column.follows(layout.groups(table, CELL), trivially=True):
        return {}
    first, count = table.among(layout["value"])[0].position, len(column.distinct)
    is_set, leading = _is_set(column, first), column.position < first
    base = 2.5 if not is_set else 0 if leading else 1
    joined = {role for role in had if any(other.ref in layout[role] for other in labels)}
    costs = {r: base + (0.5 if r in joined else 1 if r in had else 0) for r in CELL[:2]}
    costs["algorithm"] += 0.2 + 2 * (count > 24) + 9 * (count > 200)
    costs["problem"] += count / 60 * column.is_numeric
    named = any("=" in label or known.algorithm_in(label) for label in column.distinct[:20])
    if named or known.is_setting(column.name):
        costs = {"algorithm": base + 0.3 * ("algorithm" in had), "problem": costs["problem"] + 1.5}
    elif known.is_size(column.name) or known.is_count(column.name):
        costs["algorithm"] += 1.5
    for role in {*CELL, "run"}.intersection(map(known.role_of, known.words(column.name))):
        costs[role] = base + 0.1 * (role in had) - 0.3  # as `init_method` names an algorithm
    return costs | {"": 0 if not is_set else 1.6 if leading else 0.4}


def _series_costs(table: Table, layout: Layout, axis: str | Column, had: set[str]) -> _Costs:
    """Return the cost of each role for a column that counts, or for the order of the rows."""
    groups, values = layout.groups(table), numbers_of(table.among(layout["value"]))
    size, counter = int(np.bincount(groups).max()), axis if isinstance(axis, Column) else None
    if size == 1 or layout.roles_in("rows") or (counter and counter.follows(groups)):
        return {}
    steps = bool(counter and (_names_steps(counter) or (counter.counts_rows and size > 100)))
    series, means = doubts.has_series(values, groups), doubts.are_means(table, layout)
    means |= any(known.measure_of(c.name).statistic == "std" for c in table.columns)
    signs = sum((series, steps or "run" in had, size >= 8))
    costs = {
        "run": 0.3 + 1.5 * means + 2.5 * ("run" in had) + 2 * (size > 500) + (signs > 1),
        "problem": 0.8 + size // 60 + steps + ("problem" in had) * (1 if counter else 9),
        "algorithm": 1.3 + size // 15 + ("algorithm" in had) * (1 if counter else 9),
    }
    if signs and not layout["progress"]:
        costs["progress"] = 4 if not (series or steps) else 0.2 if signs > 1 else 1.2
    return {role: cost for role, cost in costs.items() if cost < 9}


def _without_rows(table: Table, layout: Layout) -> Iterator[tuple[float, Layout]]:
    """Yield the layouts that leave out a last row below curves, or a few rows that come again."""
    groups: Indices = layout.groups(table)
    values = numbers_of(table.among(layout["value"]))
    if len(groups) > 10 and not doubts.direction(values) and doubts.direction(values[:-1]):
        yield 0, layout.giving("progress", ["rows"]).giving("skip", ["last"])
    repeats = np.setdiff1d(np.arange(len(groups)), np.unique(groups, return_index=True)[1])
    if len(repeats) < min(10, len(groups) / 4):
        yield 1, layout.giving("skip", [f"row {table.rows[row]}" for row in repeats.tolist()])


def _is_set(column: Column, first: int) -> bool:
    """Whether a column looks set and not measured. The results start at position `first`."""
    counts, leading = np.bincount(column.codes), column.position < first
    even, few = counts.mean() >= 0.6 * counts.max(), counts.mean() >= 2
    named = known.is_setting(column.name) or known.is_size(column.name)
    return (even and few) or (
        leading and (not column.is_numeric or named or (even and column.is_whole))
    )


def _counts(column: Column) -> bool:
    """Whether a column numbers steps, or holds consecutive whole numbers as that of runs does."""
    if not column.is_whole or known.is_size(column.name) or known.is_count(column.name):
        return False
    numbers, counts = np.unique(column.numbers[~np.isnan(column.numbers)], return_counts=True)
    consecutive = len(numbers) > 2 and numbers[0] < 2 and np.median(np.diff(numbers)) == 1
    return bool(consecutive and counts.mean() >= 0.6 * counts.max()) or _names_steps(column)


def _names_steps(column: Column) -> bool:
    return known.role_of(column.name) in ("progress", "evaluations")


def name_choices(table: Table, layout: Layout, siblings: Siblings) -> Choices:
    """Offer roles for the names, and the parts of names, in which tables differ."""
    choices, used = [], {spot for role in KEYS for spot in layout[role]}
    for place in siblings.varying:
        columns = zip(*map(pieces_of, sorted(siblings.texts[place])), strict=False)
        parts = {f"{place} part {i + 1}": c for i, c in enumerate(columns) if len(set(c)) > 1}
        divided = layout.roles_in(place) or len(layout.lacking) > 1
        whole = [] if used & parts.keys() else [place]
        for spot in [*parts, *whole] if divided else [*whole, *parts]:
            labels = parts.get(spot) or next(iter(parts.values()), ())
            roles = [*(layout.lacking or ["algorithm", "problem"]), "run"]
            if "".join(labels).isdigit():  # runs, unless the table has them
                roles = ["problem" if layout["run"] else "run", "dim", *roles]
            choices += [{r: spelt(table, [*layout[r], spot])} for r in roles if spot not in used]
    constant = [place for place in ("file", "folder") if place not in siblings.varying]
    return choices + [{role: place} for role in layout.lacking[:1] for place in constant]
