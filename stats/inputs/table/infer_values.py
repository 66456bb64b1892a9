"""Finding the columns of results, and what the header says of them."""

import re
from collections.abc import Sequence

import numpy as np

from stats.errors import Question
from stats.inputs.table.apply import groups_of, row_groups
from stats.inputs.table.cells import split_figure
from stats.inputs.table.doubts import in_order, is_total, odd_labels, unlike
from stats.inputs.table.infer_keys import Siblings
from stats.inputs.table.layout import DETAILS, Layout, spelt
from stats.inputs.table.names import column_measure, line_labels
from stats.inputs.table.table import Column, Table
from stats.inputs.vocabulary import (
    DIM,
    RUN,
    STEP,
    algorithm_in,
    is_measure,
    is_no_result,
    is_size,
    is_summary,
    measure_of,
    problem_in,
    role_by_labels,
    role_of,
    split_measure,
)
from stats.words import listed

_FEWEST_STEPS = 10


def value_columns(table: Table, layout: Layout, siblings: Siblings) -> Layout:
    """Return the layout with its columns of results, their deviations and the header's roles."""
    if stated := table.among(layout["value"]):
        if len(stated) > 1 and not _is_pair([column.name for column in stated]):
            layout = _header_roles(table, layout, stated, siblings, stated=True)
        return _with_deviations(table, layout)
    numeric = [c for c in layout.unused(table) if c.is_numeric]
    misspelt = [
        c for c in layout.unused(table) if choose_measure([c.name], True) and is_measure(c.name)
    ]
    numeric = numeric or misspelt
    if not numeric:
        raise table.error("no column of numbers is left for the results; check --columns")
    columns = [column for column in numeric if not is_aside(table, layout, column)]
    results = [column for column in columns if is_measure(column.name)]
    named = [column for column in columns if column not in results]
    for form in (RUN, STEP, DIM):
        numbered = [c for c in named if any(form.fullmatch(split_measure(n)[0]) for n in c.lines)]
        named = numbered if len(numbered) > 1 else named
    if not any(column.name for column in table.columns) and not layout.roles_in("header"):
        return _without_header(table, layout, columns, siblings)
    if named and (layout.roles_in("header") or not results or _known_roles(named, layout)):
        return _with_deviations(table, _wide(table, layout, named, results, siblings))
    if len(results) > 1:  # a `best` that all runs of a problem share is the best known value
        problems = row_groups(table, layout, ("problem", "dim"))
        results = [c for c in results if c.name.casefold() != "best" or not follows(c, problems)]
    with_runs = any(len(column.distinct) > 1 for column in table.among(layout["run"]))
    if row_groups(table, layout).max() + 1 < len(table.rows):
        steps = (c.numbers for c in numeric if role_of(c.name) == "progress")
        with_runs |= bool(layout["progress"]) or any(
            (np.diff(own) > 0).mean() > 0.75 for own in steps
        )
    chosen = choose_measure([column.name for column in results], with_runs)
    if not chosen or len({column.name for column in results}) < len(results):
        names = listed((column.name for column in results), 4)
        cause = f"{names} may each be the result" if results[1:] else "no known name is a result's"
        raise _ask(table, layout, siblings, cause)
    layout = layout.giving("value", [column for column in results if column.name in chosen])
    return _with_deviations(table, layout)


def is_aside(table: Table, layout: Layout, column: Column) -> bool:
    """Whether a column of numbers is known to be something other than results."""
    name = column.name
    if not name:
        first = column is table.columns[0] and len(table.columns) > 1
        headed = any(other.name for other in table.columns)
        return (
            first and column.is_whole and (headed or (column.counts_rows and len(table.rows) > 2))
        )
    if name in ("n", "N", "m", "M") and column.is_whole:  # a size, if it precedes the results
        later = [c for c in table.columns if c.position > column.position and not c.is_whole]
        return bool(layout["algorithm"]) or any(len(other.name) > 1 for other in later)
    if name.casefold() == "step" and any(problem_in(other.name) for other in table.columns):
        return False
    if role_of(name) in (*DETAILS, "progress", "run", "seed"):
        return role_of(name) in DETAILS or column.is_whole
    is_time = is_measure(name) and measure_of(name).subject == "aside"
    return is_time or is_size(name) or is_no_result(name)


def follows(column: Column, groups: np.ndarray) -> bool:
    """Whether rows of one group always agree in a column, although groups have several rows."""
    count = groups.max() + 1
    return count < len(groups) and groups_of([groups, column.cells], len(groups)).max() < count


def choose_measure(names: Sequence[str], with_runs: bool) -> list[str]:
    """Return the result among the names of measures, or nothing if that is in doubt.

    A run's result is its best value, and that of several runs is their mean. Two names are
    returned only for an error beside its objective.
    """
    results = {name: measure_of(name) for name in names if measure_of(name).subject != "aside"}
    results = {name: m for name, m in results.items() if m.statistic not in ("std", "spread")}
    subjects = {m.about: m.subject for m in results.values() if m.subject not in ("", "value")}
    if len(subjects) > 1 and sorted(subjects.values()) != ["error", "objective"]:
        return []
    by_statistic: dict[str, list[str]] = {}
    for name, measure in results.items():
        by_statistic.setdefault(measure.statistic, []).append(name)
    single = by_statistic.get("", []) + by_statistic.get("best", [])
    means = by_statistic.get("mean") or by_statistic.get("median", [])
    if with_runs:
        found = single or means
    elif means:
        found = [] if "" in by_statistic else means
    else:
        found = [] if "worst" in by_statistic else single
    if "merit" in subjects.values() and any("min" in name.casefold() for name in found):
        return []
    return found if len(found) == 1 or _is_pair(found) else []


def _is_pair(names: Sequence[str]) -> bool:
    """Whether two names are those of an error and of the objective itself."""
    kinds = sorted(
        (measure_of(name)[:3] for name in names if is_measure(name)), key=lambda m: m[1] != "error"
    )
    if len(names) != 2 or len(kinds) != 2 or kinds[0][1] != "error":
        return False
    statistic, subject, about = kinds[1]
    return (statistic == "best" and subject in ("", "objective")) or about == {"objective"}


def _known_roles(columns: Sequence[Column], layout: Layout) -> dict[int, str]:
    """Return the lines of the header whose labels are well known, each with its role."""
    found = {}
    for line in range(len(columns[0].lines)):
        labels = [split_measure(column.lines[line])[0] for column in columns]
        role = role_by_labels(labels)
        counts = [[str(first + i) for i in range(len(labels))] for first in (0, 1)]
        if len(labels) > 2 and labels in counts and layout["problem"]:
            role = "" if in_order(np.array([column.numbers for column in columns])) else "run"
        if (
            role
            and role not in layout
            and f"header {line + 1}" not in sum(layout.places.values(), ())
        ):
            found[line] = role
    return found


def _wide(
    table: Table, layout: Layout, named: list[Column], results: list[Column], siblings: Siblings
) -> Layout:
    """Choose the columns of a table that has one for each algorithm, problem, run or the like."""
    plain = [column for column in named if not column_measure(column)]
    names = {column.name for column in plain}
    measured = [column for column in named if column not in plain]
    if not plain:
        measures = list(dict.fromkeys(column_measure(column).casefold() for column in named))
        chosen = choose_measure(measures, bool(layout["run"]))[:1]
        columns = [column for column in named if column_measure(column).casefold() in chosen]
        labels = {_label(column) for column in named if _is_result(column_measure(column))}
        if not columns or labels != set(map(_label, columns)):
            raise _ask(table, layout, siblings, f"{listed(measures, 4)} may each be the result")
    else:
        columns = plain
        for column in measured:
            if _label(column) not in names or _is_result(column_measure(column)):
                raise _ask(table, layout, siblings, f"{column} may be a result or a statistic")
    stated = bool(layout.roles_in("header"))
    layout = _header_roles(table, layout, columns, siblings, stated)
    if set(layout.roles_in("header")) & {"algorithm", "problem"} and not stated:
        for column in results:
            if (
                measure_of(column.name).subject not in ("", "value")
                or not measure_of(column.name).statistic
            ):
                raise _ask(table, layout, siblings, f"{column} may be the result", columns)
    _check_alike(table, layout, columns)
    return layout.giving("value", columns)


def _label(column: Column) -> str:
    return " ".join(filter(None, (split_measure(line)[0] for line in column.lines)))


def _is_result(measure: str) -> bool:
    return measure_of(measure).subject != "aside" and measure_of(measure).statistic not in (
        "std",
        "spread",
    )


def _header_roles(
    table: Table, layout: Layout, columns: Sequence[Column], siblings: Siblings, stated: bool
) -> Layout:
    """Give a role to each line of the header that tells these columns apart."""
    if any("header" in layout[role] for role in layout.roles_in("header")):
        return layout
    before, lines = layout, range(len(columns[0].lines))
    for line, role in _known_roles(columns, layout).items():
        place = f"header {line + 1}" if len(lines) > 1 else "header"
        layout = layout.giving(role, [place])
        labels = line_labels(columns, line)
        if role != "dim" and "dim" not in layout and all(map(DIM.search, labels)):
            layout = layout.giving("dim", [place])
    taken = {place for role in layout.roles_in("header") for place in layout[role]}
    told = [line_labels(columns, n) for n in lines if taken & {"header", f"header {n + 1}"}]
    if told and groups_of(told, len(columns)).max() + 1 == len(columns):
        return layout
    varying = [n for n in lines if len(set(line_labels(columns, n))) > 1]
    unknown = [n for n in varying if not taken & {"header", f"header {n + 1}"}]
    if "algorithm" not in layout and layout["problem"] and len(unknown) < 2:
        if _are_algorithms(table, layout, columns, siblings, stated):
            return layout.giving("algorithm", ["header"])
    if len(unknown) == 1 and len(lines) > 1 and (told or len(varying) > 1):
        place = f"header {unknown[0] + 1}"
        roles = sorted(("algorithm", "problem", "dim", "run"), key=lambda role: role in layout)
        choices = [
            {role: "+".join([*layout[role], place]), "value": spelt(table, columns)}
            for role in roles
        ]
        groups = groups_of([line_labels(columns, unknown[0])], len(columns))
        each = [[c for c, g in zip(columns, groups, strict=True) if g == n] for n in range(2)]
        own = [{"value": spelt(table, group)} for group in each]
        lacking = roles[0] in ("algorithm", "problem") and roles[0] not in layout
        cause = f"line {unknown[0] + 1} of the header has no well-known name"
        raise Question(f"{table.where}: {cause}", choices + own if lacking else own + choices)
    names = listed((column.name or column.ref for column in columns), 3)
    raise _ask(table, before, siblings, f"no well-known name says what is in {names}")


def _are_algorithms(
    table: Table, layout: Layout, columns: Sequence[Column], siblings: Siblings, stated: bool
) -> bool:
    """Whether this is the plain wide table: like columns, and no sign of one algorithm's data."""
    if stated:
        return True
    if not all(column.name for column in columns) or any(c.name.isdigit() for c in columns):
        return False
    if len(columns) == 1:
        return any(split_figure(cell)[1] for cell in columns[0].cells)
    if siblings.places.get("algorithm") in ("sheet", "file") or not table.among(layout["problem"]):
        return False
    measures = [measure_of(column_measure(column)) for column in columns]
    if all(measure.statistic == "mean" for measure in measures):
        return True
    for column in layout.unused(table):
        measure = measure_of(column.name)
        is_rank = "rank" in column.name.casefold() or is_no_result(column.name)
        if column.is_numeric and not is_rank and len(column.lines) == 1:
            if measure.statistic or measure.subject or is_size(column.name):
                return False
    return True


def _check_alike(table: Table, layout: Layout, columns: Sequence[Column]) -> None:
    """Ask about a column that has no well-known name and differs from those beside it."""
    roles, values = layout.roles_in("header"), np.array([column.numbers for column in columns])
    names = [column.name for column in columns]
    odd = {i for i, name in enumerate(names) if not name and any(names)}
    if "algorithm" in roles:
        odd |= set(unlike(values))
        odd |= {i for i, name in enumerate(names) if is_summary(name) or _names_measure(columns[i])}
        if not table.among(layout["problem"]):  # columns before the first known one may be labels
            known = next((i for i, name in enumerate(names) if algorithm_in(name)), 0)
            odd |= {i for i in range(known) if _may_label(columns[i], columns[-1])}
        odd = {i for i in odd if not algorithm_in(names[i])}
    if "problem" in roles:
        odd |= {i for i, name in enumerate(names) if name in odd_labels(names)}
        if names in (["f1", "f2"], ["f1", "f2", "f3"]) and not layout["run"]:
            odd |= {len(names) - 1}  # the objectives of a Pareto front are named so
    if {"algorithm", "problem"} & set(roles) and is_total(values):
        odd |= {len(names) - 1} if not (algorithm_in(names[-1]) or problem_in(names[-1])) else set()
    if odd:
        doubtful = [columns[i] for i in sorted(odd)]
        rest = [column for column in columns if column not in doubtful]
        header = {role: "+".join(layout[role]) for role in roles}
        options = [rest, columns, *([c for c in columns if c is not one] for one in doubtful[:3])]
        raise Question(
            f"{table.where}: {listed(map(str, doubtful), 3)} may be no {roles[0]}",
            [header | {"value": spelt(table, own)} for own in options if own],
        )


def _names_measure(column: Column) -> bool:
    measure = measure_of(_label(column))
    return bool(measure.statistic or measure.subject)


def _with_deviations(table: Table, layout: Layout) -> Layout:
    """Pair each column of means with the column of its standard deviations, if all have one."""
    if "std" in layout or layout["run"]:
        return layout
    values = table.among(layout["value"])
    free = [column for column in layout.unused(table) if column.is_numeric]
    spreads = [c for c in free if measure_of(column_measure(c) or c.name).statistic == "std"]
    paired = []
    for column in values:
        about = measure_of(column_measure(column)).about
        own = [c for c in spreads if measure_of(column_measure(c)).about in (about, frozenset())]
        same = [c for c in own if _label(c) == _label(column)]
        paired += same[:1] or [
            c for c in own if c.position == column.position + 1 and not _label(c)
        ]
    return layout.giving("std", paired) if len(paired) == len(values) else layout


def _without_header(
    table: Table, layout: Layout, columns: Sequence[Column], siblings: Siblings
) -> Layout:
    """Read a list of results, or curves that never rise. Any other matrix is asked about."""
    if len(columns) == 1:
        return layout.giving("value", columns)
    named = all(role in layout or role in siblings.places for role in ("algorithm", "problem"))
    values = np.array([column.numbers for column in columns])
    named |= len(table.rows) in (14, 16) and len(columns) in (25, 30, 51)  # as CEC prescribes
    if named and "run" not in layout and "progress" not in layout and len(columns) > 2:
        layout = layout.giving("value", columns)
        down, along = in_order(values.T), in_order(values)
        if len(table.rows) == 1 and not along:
            return layout.giving("run", ["header"])
        if down < 0 and not along and len(table.rows) >= _FEWEST_STEPS:
            return layout.giving("run", ["header"]).giving("progress", ["rows"])
        if along < 0 and not down and len(columns) >= _FEWEST_STEPS and len(table.rows) > 2:
            return layout.giving("run", ["rows"]).giving("progress", ["header"])
        layout = Layout({role: own for role, own in layout.places.items() if role != "value"})
    raise _ask(table, layout, siblings, "no header says what its numbers are")


def _ask(
    table: Table, layout: Layout, siblings: Siblings, cause: str, wide: Sequence[Column] = ()
) -> Question:
    """Return the question of which columns hold the results, and what the header is."""
    stated = table.among(layout["value"])
    numeric = stated or [column for column in layout.unused(table) if column.is_numeric]
    columns = stated or [c for c in numeric if not is_aside(table, layout, c)] or numeric
    start = 0
    while not stated and start < len(columns) - 1 and _may_label(columns[start], columns[-1]):
        start += 1
    data = columns[start:]
    if any(is_measure(column.name) for column in data) and not stated:
        data = [c for c in data if is_measure(c.name) or not _may_label(c, data[-1])] or data
    unnamed = [column for column in data if not is_measure(column.name)]
    if wide:
        header = {role: "+".join(layout[role]) for role in layout.roles_in("header")}
        singles = [{"value": column.ref} for column in data if is_measure(column.name)]
        return Question(
            f"{table.where}: {cause}", [header | {"value": spelt(table, wide)}, *singles]
        )
    by_measure: dict[str, list[Column]] = {}
    for column in sorted(data, key=_unlikeliness):
        key = column_measure(column).casefold() if _label(column) else ""
        by_measure.setdefault(key or column.ref, []).append(column)
    singles = [
        {"value": spelt(table, sorted(own, key=lambda column: column.position))}
        for own in by_measure.values()
        if not stated
    ]
    singles += [{"value": c.ref} for c in sorted(data, key=_unlikeliness) if not stated]
    singles += [
        {"value": column.ref} for column in numeric if column not in columns and not column.is_whole
    ]
    roles = [role for role in ("algorithm", "problem", "run") if role not in layout]
    roles.sort(key=lambda role: role in siblings.places)
    if len(unnamed) >= 20 and "run" in roles and (layout["problem"] or len(table.rows) <= 30):
        roles.sort(key=lambda role: role != "run")
    if not layout["problem"] and all(re.search("[0-9]$", column.name) for column in data):
        roles.sort(key=lambda role: role != "problem")
    values = np.array([column.numbers for column in unnamed or data])
    if len(values) > 2 and in_order(values):
        roles.insert(0 if len(values) > 4 else len(roles), "progress")
    wides = []
    for own in dict.fromkeys(map(tuple, (unnamed, columns, data))):
        whole = not stated and list(own) == [c for c in columns if not c.name]
        value = {} if whole else {"value": spelt(table, own)}
        wides += [
            {role: "header", **value} for role in roles if len(own) > 1 or role == "algorithm"
        ]
    both = layout["algorithm"] and layout["problem"]
    measured = 3 * sum(map(_unlikeliness_is_low, data)) >= len(data)
    long = (
        measured
        or (both and len(data) < 8)
        or (
            len(data) == 1
            and not (data[0].name and layout["problem"] and "algorithm" not in layout)
        )
    )
    first, second = (singles, wides) if long else (wides, singles)
    return Question(f"{table.where}: {cause}", [*first[:3], *second[:1], *first[3:], *second[1:]])


def _may_label(column: Column, last: Column) -> bool:
    """Whether a leading column of numbers looks like labels: it repeats, or it counts."""
    if re.sub("[0-9]", "", column.name) == re.sub("[0-9]", "", last.name) != "":
        return False
    repeats = 2 * len(column.distinct) <= min(len(column.cells), len(last.distinct) + 1)
    rises = column.is_whole and (not last.is_whole or bool((np.diff(column.numbers) >= 0).all()))
    return not is_measure(column.name) and (repeats or (rises and not algorithm_in(column.name)))


def _unlikeliness_is_low(column: Column) -> bool:
    measure = measure_of(column.name)
    return bool(measure.statistic or measure.subject)


def _unlikeliness(column: Column) -> tuple[bool, int, bool, int, bool]:
    measure = measure_of(column.name)
    order = {"mean": 0, "": 1, "best": 1, "median": 2}.get(measure.statistic, 4)
    if not (measure.statistic or measure.subject):
        order = 3
    sparse = 2 * column.cells.count("") > len(column.cells)
    return (
        measure.subject == "aside" or sparse,
        order,
        not measure.subject,
        len(measure.unknown) > 0,
        column.is_whole,
    )
