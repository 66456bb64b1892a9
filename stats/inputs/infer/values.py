"""Finding the columns of results and what the header says of them, and accounting for the rest."""

from collections.abc import Sequence

import numpy as np

from optcore.wording import listed
from stats.inputs import vocabulary as known
from stats.inputs.infer import doubts
from stats.inputs.infer.doubts import FEWEST_STEPS, UnclearError, agree, direction, is_aside
from stats.inputs.infer.siblings import Siblings
from stats.inputs.table.cells import is_figure, split_figure
from stats.inputs.table.layout import CELL, DETAILS, Layout
from stats.inputs.table.names import line_labels
from stats.inputs.table.table import Column, Table, groups_of, numbers_of
from stats.inputs.vocabulary import choose_measure, is_measure, measure_of


def value_columns(table: Table, layout: Layout, siblings: Siblings) -> Layout:
    """Return the layout with its columns of results, their deviations and the header's roles."""
    stated = table.among(layout["value"])
    if not stated:
        layout = _find(table, layout, siblings)
    elif len(stated) > 1 and not known.is_pair([column.name for column in stated]):
        layout = _with_header(table, layout, stated, siblings)
    if "std" in layout or layout["run"]:
        return layout
    spreads = [c for c in layout.unused(table) if measure_of(c.measure).statistic == "std"]
    own = (_deviation(column, spreads) for column in table.among(layout["value"]))
    paired = layout.giving("std", filter(None, own))
    return paired if len(paired["std"]) == len(layout["value"]) else layout


def _deviation(mean: Column, spreads: Sequence[Column]) -> Column | None:
    about = measure_of(mean.measure).about
    own = [c for c in spreads if c.is_numeric and measure_of(c.measure).about <= about]
    beside = (c for c in own if c.position == mean.position + 1 and not c.label)
    return next((c for c in own if c.label == mean.label), None) or next(beside, None)


def _find(table: Table, layout: Layout, siblings: Siblings) -> Layout:
    numeric = [column for column in layout.unused(table) if column.is_numeric]
    if not numeric:
        if misspelt := [c for c in layout.unused(table) if is_measure(c.name)]:
            return layout.giving("value", misspelt[:1])  # so that the faulty cell is named
        raise table.error("no column of numbers is left for the results; check --columns")
    columns = [column for column in numeric if not is_aside(table, column)]
    results = [column for column in columns if is_measure(column.name)]
    named = [column for column in columns if column not in results]
    for form in (known.RUN, known.STEP, known.DIM):
        numbered = [column for column in named if any(map(form.fullmatch, column.labels))]
        named = numbered if len(numbered) > 1 else named
    if not table.has_header and not layout.roles_in("header"):
        return _without_header(table, layout, columns, siblings)
    if named and (layout.roles_in("header") or not results or _known_roles(named, layout)):
        return _wide(table, layout, named, results, siblings)
    if len(results) > 1:  # a `best` that all runs of a problem share is the best known value
        problems = layout.groups(table, ("problem", "dim"))
        results = [c for c in results if c.name.lower() != "best" or not c.follows(problems)]
    with_runs = any(len(column.distinct) > 1 for column in table.among(layout["run"]))
    if layout.groups(table, CELL).max() + 1 < len(table.rows):
        steps = [c.numbers for c in table.columns if known.role_of(c.name) == "progress"]
        with_runs |= any((np.diff(own) > 0).mean() > 0.75 for own in steps)
    names = [column.name for column in results]
    chosen = choose_measure(names, with_runs)
    if len(names) > 1 and (not chosen or len(set(names)) < len(names)):
        raise UnclearError(f"{listed(names, 4)} may each be the result")
    if not chosen:
        raise UnclearError("no column has the name of a result")
    values = [column for column in results if column.name in chosen]
    is_sure = len(values) == 1 or any(map(known.is_objective, chosen))
    if not (is_sure or agree(numbers_of(values), layout.groups(table, CELL[1:]))):
        raise UnclearError(f"{listed(chosen)} may each be the result")
    return layout.giving("value", values)


def _without_header(
    table: Table, layout: Layout, columns: Sequence[Column], siblings: Siblings
) -> Layout:
    """Read a list of results, or the curves of one algorithm on one problem, which never rise."""
    height, width = len(table.rows), len(columns)
    found = layout.giving("value", columns)
    if width == 1:
        return found
    official = height in (14, 16) and width in (25, 30, 51)  # the shape that CEC prescribes
    named = official or set(layout.lacking) <= siblings.places.keys()
    if named and width > 2 and "run" not in layout and "progress" not in layout:
        down, along = direction(numbers_of(columns)), direction(numbers_of(columns).T)
        if height == 1 and not along:
            return found.giving("run", ["header"])
        if (down, along) == (-1, 0) and height >= FEWEST_STEPS:
            return found.giving("run", ["header"]).giving("progress", ["rows"])
        if (down, along) == (0, -1) and width >= FEWEST_STEPS and height > 2:
            return found.giving("run", ["rows"]).giving("progress", ["header"])
    raise UnclearError("no header says what its numbers are")


def _wide(
    table: Table, layout: Layout, named: list[Column], results: list[Column], siblings: Siblings
) -> Layout:
    """Choose the columns of a table that has one for each algorithm, problem, run or the like."""
    measured = [column for column in named if column.measure]
    labels = {column.label for column in named if known.is_result(column.measure)}
    if len(measured) == len(named):
        measures = list(dict.fromkeys(column.measure.lower() for column in named))
        chosen = choose_measure(measures, bool(layout["run"]))[:1]
        columns = [column for column in named if column.measure.lower() in chosen]
        if not columns or labels != {column.label for column in columns}:
            raise UnclearError(f"{listed(measures, 4)} may each be the result")
    else:
        columns = [column for column in named if not column.measure]
        for column in measured:
            if known.is_result(column.measure) or column.label not in (c.name for c in columns):
                raise UnclearError(f"{column} may be a result or a statistic")
    found = _with_header(table, layout, columns, siblings)
    for role in {"algorithm", "problem"}.intersection(found.roles_in("header")):
        for column in results:
            if role not in layout and measure_of(column.name).subject not in ("", "value"):
                raise UnclearError(f"{column} may be the result")
        if odd := doubts.odd_columns(table, found, columns, role):
            raise UnclearError(f"{listed(map(str, odd), 3)} may be no {role}")
    return found.giving("value", columns)


def _known_roles(columns: Sequence[Column], layout: Layout) -> dict[str, str]:
    """Return the roles that lines of the header have by their well-known labels."""
    found = {}
    for line, labels in enumerate(zip(*(column.labels for column in columns), strict=True)):
        place = f"header {line + 1}" if len(columns[0].lines) > 1 else "header"
        role = known.role_by_labels(labels)
        counts = [tuple(str(first + i) for i in range(len(labels))) for first in (0, 1)]
        if len(labels) > 2 and labels in counts and layout["problem"]:
            role = "" if direction(numbers_of(columns).T) else "run"
        if role and role not in layout and not layout.roles_in(place):
            found[role] = place
            if "dim" not in layout and all(map(known.DIM.search, labels)):
                found["dim"] = place
    return found


def _with_header(
    table: Table, layout: Layout, columns: Sequence[Column], siblings: Siblings
) -> Layout:
    """Give a role to each line of the header that tells these columns apart."""
    if any("header" in layout[role] for role in layout.roles_in("header")):
        return layout
    for role, place in _known_roles(columns, layout).items():
        layout = layout.giving(role, [place])
    lines = {f"header {n + 1}": line_labels(columns, n) for n in range(len(columns[0].lines))}
    told = [place for place in lines if layout.roles_in(place if len(lines) > 1 else "header")]
    if told and groups_of([lines[place] for place in told]).max() + 1 == len(columns):
        return layout
    unknown = [place for place in lines if place not in told and len(set(lines[place])) > 1]
    rivals = layout.lacking == ["algorithm"] and len(unknown) < 2
    if rivals and (layout["value"] or _are_algorithms(table, layout, columns, siblings)):
        return layout.giving("algorithm", ["header"])
    if unknown and len(told) + len(unknown) > 1:
        raise UnclearError(f"the names in {unknown[0]} are not well known")
    names = listed((column.name or column.ref for column in columns), 3)
    raise UnclearError(f"no well-known name says what is in {names}")


def _are_algorithms(
    table: Table, layout: Layout, columns: Sequence[Column], siblings: Siblings
) -> bool:
    """Whether this is the plain wide table, with no sign that it holds one algorithm's data."""
    if any(not column.name or column.name.isdigit() for column in columns):
        return False
    if len(columns) == 1:
        return any(split_figure(cell)[1] for cell in columns[0].cells)
    if siblings.places.get("algorithm") in ("sheet", "file"):
        return False
    if all(measure_of(column.measure).statistic == "mean" for column in columns):
        # What follows "mean" names a quantity, as in "mean delay".
        return not any(len(c.lines) == 1 and c.name.startswith(c.measure) for c in columns)
    names = [c.name for c in layout.unused(table) if c.is_numeric and "rank" not in c.name.lower()]
    signs = (measure_of(name).is_known or known.is_size(name) for name in names)
    return not any(sign and not known.is_no_result(n) for sign, n in zip(signs, names, strict=True))


def other_columns(table: Table, layout: Layout) -> Layout:
    """Give their roles to the columns that say more about a run. None may divide the runs."""
    wide = bool(layout.roles_in("header"))
    for column in layout.unused(table):
        role = known.role_of(column.name)
        if column.name == "n" and layout["std"] and not wide:
            role = "runs"
        fits = role in ("status", "feasible") or all(map(is_figure, column.distinct[:50]))
        used = not layout["run"] if role == "runs" else not wide
        if role in DETAILS[2:] and role not in layout and fits and used:
            layout = layout.giving(role, [column])
    if dividing := doubts.pooled(table, layout):
        cause = f"the runs of one algorithm and problem differ in {dividing[0]}"
        raise UnclearError(f"{cause} ({listed(dividing[0].distinct, 3)})")
    return layout


def check_numbers(table: Table, layout: Layout) -> None:
    """Ask about the unused columns of numbers, unless they are known not to be the results."""
    if unknown := [c for c in layout.unused(table) if not _is_accounted_for(table, layout, c)]:
        raise UnclearError(f"no well-known name says what is in {listed(map(str, unknown), 3)}")


def _is_accounted_for(table: Table, layout: Layout, column: Column) -> bool:
    """Whether an unused column holds words, or numbers that are known not to be the results."""
    name = column.name
    if not column.is_numeric or is_aside(table, column) or known.is_setting(name):
        return True
    if is_measure(name) or (measure_of(name).is_known and not known.is_result(name)):
        return True
    if layout.roles_in("header") and column.measure:
        return True
    # A column that the algorithm or the problem decides only describes it.
    return any(column.follows(layout.groups(table, roles)) for roles in (CELL, CELL[:1], CELL[1:]))
