"""Accounting for the rows, and for the columns that are neither keys nor results."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from stats.errors import Question
from stats.inputs.table.apply import Indices, groups_of, label_columns, result_name, row_groups
from stats.inputs.table.cells import is_figure, split_figure
from stats.inputs.table.doubts import is_total, odd_labels, unlike
from stats.inputs.table.infer_keys import lists_measures
from stats.inputs.table.infer_values import choose_measure, follows, is_aside
from stats.inputs.table.layout import DETAILS, KEYS, Layout, labelled, spelt
from stats.inputs.table.table import Column, Table
from stats.inputs.vocabulary import (
    RUN,
    algorithm_in,
    is_measure,
    is_no_result,
    is_size,
    is_summary,
    measure_of,
    problem_in,
    role_of,
)
from stats.words import listed

_CELL = ("algorithm", "problem", "dim")
_FEWEST_RUNS = 3
#: A list, a mark of significance, or a time.
_NO_LABEL = re.compile(r"[\[({].*|[-+=≈~]|[0-9.:]+ ?(m?s|sec|min)|[0-9]+[-:][-0-9:.TZ ]{4,}", re.S)


def summary_rows(table: Table, layout: Layout) -> Layout:
    """Skip the rows that are labelled as summaries. Ask about one that may be a problem."""
    stated = "skip" in layout
    for column in dict.fromkeys(label_columns(table, layout)):
        if lists_measures(column):
            continue
        words = [label for label in column.distinct if not is_figure(label)]
        found = [label for label in words if is_summary(label) and label not in layout["skip"]]
        if not found:
            continue
        inside = np.flatnonzero([cell not in found and cell != "" for cell in column.cells])
        among = set(column.cells[inside[0] : inside[-1]]) if len(inside) else set()
        numbered = column.ref in layout["run"] or all(
            label in found or problem_in(label) or RUN.fullmatch(label) for label in words
        )
        is_algorithm = column.ref in layout["algorithm"] and not layout.roles_in("header")
        doubtful = [
            label
            for label in found
            if not (is_summary(label, surely=True) or numbered)
            and (label in among or (is_algorithm and table.among(layout["problem"])))
        ]
        layout = layout.giving("skip", [label for label in found if label not in doubtful])
        # What follows a summary is likely to be one too.
        first = min(column.cells.index(label) for label in found)
        if not doubtful and len(inside) and first > inside[0]:
            seen = {*column.cells[:first], *found, ""}
            later = [cell for cell in dict.fromkeys(column.cells[first:]) if cell not in seen]
            doubtful = [c for c in later if not (problem_in(c) or algorithm_in(c) or is_figure(c))]
        if doubtful and not stated:
            raise _ask_to_skip(table, column, doubtful, "a summary")
    return layout


def _ask_to_skip(table: Table, column: Column, labels: Sequence[str], what: str) -> Question:
    row = column.cells.index(labels[0])
    refs = [
        f"row {table.rows[column.cells.index(label)]}" if re.search("[+=]", label) else label
        for label in labels
    ]
    choices = ["+".join(refs), "none", *refs[:2]]
    cause = f"{listed(map(repr, labels), 3)} may be {what}"
    return Question(f"{table.at(row)}: {cause}", [{"skip": choice} for choice in choices])


def measure_rows(table: Table, layout: Layout) -> Layout:
    """Keep the rows of the result, where a column says what the numbers in each row are."""
    chosen = labelled(table, layout["keep"])
    for column in (*chosen, *layout.unused(table)):
        if not lists_measures(column):
            continue
        labels = column.distinct
        if column not in chosen:
            known = [label for label in labels if is_measure(label)]
            found = choose_measure(known, bool(layout["run"]))[:1]
            mean = found and measure_of(found[0]).statistic == "mean"
            others = [n for n in labels if n not in known and not is_summary(n)]
            if len(labels) == 1 and measure_of(labels[0]).subject != "aside":
                found = labels
            elif not found or (others and not mean):
                order = sorted(
                    labels, key=lambda n: (measure_of(n).subject == "aside", n in others)
                )
                raise Question(
                    f"{table.where}: {column} has {listed(labels, 5)}, and one is to be compared",
                    [{"keep": "+".join([*layout["keep"], label])} for label in order],
                )
            layout = layout.giving("keep", found)
        kept = measure_of(next(label for label in layout["keep"] if label in labels))
        for label in labels:
            measure = measure_of(label)
            paired = measure.statistic == "std" and measure.about in (kept.about, frozenset())
            if paired and kept.statistic == "mean" and "std" not in layout:
                layout = layout.giving("std", [label])
    return layout


def repeated_rows(table: Table, layout: Layout, stated: Layout) -> Layout:
    """Say what the rows are that have the same labels: the steps of a run, or runs."""
    groups = row_groups(table, layout, KEYS[:4])
    sizes = np.bincount(groups)
    if layout.roles_in("rows") or sizes.max() == 1:
        return layout
    if steps := table.among(layout["progress"]):
        repeats = groups_of([groups, steps[0].cells], len(groups)).max() + 1 < len(groups)
        if not repeats:
            return layout
        if "run" not in layout and not _splitting(table, layout, groups, labels_only=True):
            return layout.giving("run", ["rows"])
    varying = [column for column in layout.unused(table) if not follows(column, groups)]
    counters = [c for c in varying if role_of(c.name) in ("progress", "evaluations") and c.is_whole]
    for column in counters if "progress" not in layout else ():
        if _are_steps(table, layout, groups, column):
            return repeated_rows(table, layout.giving("progress", [column]), stated)
    if {
        "classifier_name",
        "dataset_name",
        "iteration",
    } <= table.by_ref.keys() and "run" not in layout:
        return layout.giving("run", ["iteration"])  # as Fawaz et al. (2019) number their runs
    splitting = _splitting(table, layout, groups)
    ordered = _move_one_way(table, layout, groups)
    curves = bool(layout["progress"])
    counted = [
        c for c in counters if (pd.Series(c.numbers).groupby(groups).diff() > 0).mean() > 0.6
    ]
    if "run" not in layout and layout["problem"] and not (splitting or counted):
        many = np.median(sizes) >= _FEWEST_RUNS and not (ordered or table.filled)
        if (many or curves or table.names.get("file", "").endswith("_best_fit")) and not _are_means(
            table, layout
        ):
            return layout.giving("run", ["rows"])
    first = int(pd.Series(groups).duplicated().argmax())
    cause = "nothing says what the rows are"
    if table.among(place for role in KEYS for place in layout[role]):
        same = table.rows[int(np.argmax(groups == groups[first]))]
        cause = f"its labels are a duplicate of those in row {same}"
    if splitting:
        cause += f", and {listed(map(str, splitting), 2)} has no known role"
    choices = _row_choices(table, layout, groups, splitting, counted, ordered)
    raise Question(f"{table.at(first)}: {cause}", choices)


def _splitting(
    table: Table, layout: Layout, groups: Indices, labels_only: bool = False
) -> list[Column]:
    """Return the columns that differ within groups of rows, and may be labels or settings."""
    found = []
    for column in layout.unused(table):
        name = column.name
        if follows(column, groups) or role_of(name) in DETAILS and role_of(name) != "budget":
            continue
        if column.is_numeric:
            measure = measure_of(name)
            known = (
                is_measure(name) or measure.subject == "aside" or is_aside(table, layout, column)
            )
            if column.position > table.among(layout["value"])[0].position:
                known = known or bool(measure.statistic or measure.subject)
            setting = is_size(name) or role_of(name) == "budget" or len(name) == 1
            if (known and not setting) or (labels_only and not column.is_whole):
                continue
            many = 2 * len(column.distinct) > len(groups) and bool(layout["problem"])
            if not column.is_whole and (many or max(map(len, column.distinct[:50])) > 8):
                continue  # a measurement, which `other_columns` accounts for
        elif is_no_result(name) or is_measure(name) or _NO_LABEL.fullmatch(column.distinct[0]):
            continue
        found.append(column)
    return found


def _are_means(table: Table, layout: Layout) -> bool:
    cells = table.among(layout["value"])[0].cells
    statistic = measure_of(result_name(table, layout)).statistic
    return statistic in ("mean", "median") or any(split_figure(cells[0])[1:]) or table.grid.typeset


def _move_one_way(table: Table, layout: Layout, groups: Any) -> bool:
    """Whether the results only fall, or only rise, down each group of rows."""
    values = pd.DataFrame({i: c.numbers for i, c in enumerate(table.among(layout["value"]))})
    changes = values.groupby(groups).diff().to_numpy()
    return bool((changes > 0).any() != (changes < 0).any())


def _are_steps(table: Table, layout: Layout, groups: Indices, column: Column) -> bool:
    """Whether every series starts at the same step, and its results move one way from there."""
    steps = pd.Series(column.numbers)
    starts = ~(steps.groupby(groups).diff() > 0)
    series = groups_of([groups, starts.groupby(groups).cumsum()], len(groups))
    alike = steps[starts].nunique() == 1 or (
        (bool(layout["run"]) or len(groups) >= 5 * starts.sum())
        and starts.sum() == groups.max() + 1
    )
    return alike and 2 * starts.sum() <= len(groups) and _move_one_way(table, layout, series)


def _row_choices(
    table: Table,
    layout: Layout,
    groups: Indices,
    splitting: Sequence[Column],
    counters: Sequence[Column],
    ordered: bool,
) -> list[dict[str, str]]:
    def adding(role: str, *places: str | Column) -> dict[str, str]:
        own = [p for p in layout[role] if p in table.by_ref or p.startswith("header")]
        return {role: spelt(table, [*own, *places])}

    def parts(*columns: Column) -> int:
        return int(groups_of([groups, *(c.cells for c in columns)], len(groups)).max()) + 1

    lacking = [role for role in ("problem", "algorithm") if not layout[role]]
    roles = list(dict.fromkeys([*lacking, "problem", "algorithm"]))
    start = table.among(layout["value"])[0].position
    spare = [c for c in layout.unused(table) if c.position < start and not follows(c, groups)]
    counting = [c for c in (*splitting, *counters, *spare) if _counts_runs(c, groups)]
    labels = [c for c in splitting if c not in counting]
    labels.sort(
        key=lambda c: (c.position > start, parts(c) < len(groups), c.is_numeric, len(c.distinct))
    )
    leading = [c for c in splitting if c in labels and c.position < start]
    choices = []
    for column in labels[:2] if lacking else ():
        choices += [adding(role, column) for role in lacking if not column.is_numeric]
    if len(leading) > 1:
        choices.append(adding(roles[0], *leading))
        if len(lacking) > 1:
            choices.append(adding(roles[1], *leading))
    choices += [adding(role, column) for column in labels[:1] for role in roles]
    steps = [{"progress": column.ref} for column in (*counters, *counting)[:1]]
    if not (ordered or counters) or "progress" in layout:
        steps = []
    elif not steps:
        steps = [{"progress": "rows"}]
    runs = [adding("run", column) for column in counting[:1]]
    runs += [{"run": "rows"}] if "run" not in layout and not runs else []
    numbered = [adding(role, *counting[:1] or ["rows"]) for role in lacking]
    values = np.array([column.numbers for column in table.among(layout["value"])])
    if len(table.rows) > 10 and (np.diff(values[:, :-1]) <= 0).all() and not ordered:
        choices.append({"progress": "rows", "skip": "last"})
    if (lacking == ["algorithm"] and counting) or _are_means(table, layout) or "run" in layout:
        choices += [*steps[:1] * ordered, *numbered, *runs]
    else:
        choices += [*steps[:1] * ordered, *runs, *numbered]
    choices += [{"dim": c.ref} for c in labels[:1] if c.is_whole and "dim" not in layout]
    choices += [adding(role, column) for column in labels[1:3] for role in roles]
    best = [c for c in layout.unused(table) if measure_of(c.name).statistic == "best"]
    choices += [{"value": column.ref} for column in best[:1] if column.is_numeric]
    repeats = np.flatnonzero(pd.Series(groups).duplicated())
    if 4 * len(repeats) <= len(groups) and len(repeats) < 4:
        choices.append({"skip": "+".join(f"row {table.rows[row]}" for row in repeats)})
    if "run" in layout and table.among(layout["run"]):
        choices.append({"run": "rows"})
    return choices + steps


def _counts_runs(column: Column, groups: Indices) -> bool:
    """Whether a column holds consecutive whole numbers, as the numbers of runs are."""
    numbers = np.unique(column.numbers[~np.isnan(column.numbers)]) if column.is_whole else []
    return len(numbers) > 2 and bool((np.diff(numbers) == 1).all())


def other_columns(table: Table, layout: Layout, stated: Layout) -> Layout:
    """Give the remaining columns their roles, or leave them out for being something known."""
    for column in layout.unused(table):
        role = "runs" if column.name == "n" and layout["std"] else role_of(column.name)
        fits = column.is_numeric and all(map(is_figure, filter(None, column.distinct[:50])))
        if role == "runs":
            fits = column.is_whole and not layout["run"]
        elif layout.roles_in("header") and role not in ("status", "feasible"):
            fits = False
        if role in DETAILS[2:] and role not in layout and (fits or role in ("status", "feasible")):
            layout = layout.giving(role, [column])
    cells = row_groups(table, layout, _CELL)
    runs = np.median(np.bincount(cells))
    if layout["run"] and runs > 1 and not table.among(layout["progress"]):
        for column in _splitting(table, layout, cells):
            if 2 * groups_of([cells, column.cells], len(cells)).max() + 2 <= len(cells):
                choices = [
                    {r: spelt(table, [*layout[r], column])} for r in ("algorithm", "problem")
                ]
                ignore = {"ignore": spelt(table, [*layout["ignore"], column])}
                choices.insert(
                    2 if column.position < table.among(layout["value"])[0].position else 0, ignore
                )
                raise Question(
                    f"{table.where}: the runs of one algorithm and problem differ in {column} "
                    f"({listed(column.distinct, 3)})",
                    choices,
                )
    describing = [row_groups(table, layout, roles) for roles in (_CELL, ("algorithm",), _CELL[1:])]
    unknown = [
        column
        for column in layout.unused(table)
        if column.is_numeric
        and not (is_aside(table, layout, column) or is_measure(column.name))
        and measure_of(column.name).subject != "aside"
        and not any(follows(column, groups) for groups in describing)
        and not (layout.roles_in("header") and measure_of(column.name).statistic)
    ]
    if unknown and not stated["value"]:
        value = spelt(table, layout["value"])
        choices = [{"value": value}, *({"value": column.ref} for column in unknown)]
        if not table.among(layout["algorithm"]) and not layout.roles_in("header"):
            every = sorted([*table.among(layout["value"]), *unknown], key=lambda c: c.position)
            choices.insert(1, {"algorithm": "header", "value": spelt(table, every)})
        names = listed(map(str, unknown), 3)
        raise Question(f"{table.where}: no well-known name says what is in {names}", choices)
    return layout.giving("ignore", layout.unused(table))


def check_odd_rows(table: Table, layout: Layout, stated: Layout) -> None:
    """Ask about a row whose label is not well known, and which may sum up the others."""
    if "skip" in stated:
        return
    values = np.array([column.numbers for column in table.among(layout["value"])]).T
    for column in table.among(layout["run"])[:1]:
        words = [label for label in column.distinct if not re.search("[0-9]", label)]
        if words and len(words) < len(column.distinct):
            raise _ask_to_skip(table, column, words, "a run or a summary")
    for role in ("problem", "algorithm"):
        for column in table.among(layout[role])[:1]:
            numbered = bool(table.among(layout["run"]))
            odd = odd_labels(column.distinct) if role == "problem" and not numbered else []
            if len(column.distinct) == len(table.rows):
                rows = unlike(values) if role == "algorithm" else []
                rows += [len(values) - 1] if is_total(values) else []
                labels = (column.cells[row] for row in rows)
                odd += [n for n in labels if not (problem_in(n) or algorithm_in(n) or is_figure(n))]
            if odd:
                raise _ask_to_skip(table, column, list(dict.fromkeys(odd)), f"no {role}")
    if layout["run"] == ("rows",) and is_total(values):
        cause = "the last row is the sum or the mean of the others"
        raise Question(f"{table.where}: {cause}", [{"skip": "last"}, {"skip": "none"}])
