"""Accounting for the rows: summaries, statistics, steps and runs."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from optcore.wording import listed
from stats.errors import Question
from stats.inputs import vocabulary as known
from stats.inputs.infer import doubts
from stats.inputs.infer.keys import lists_measures
from stats.inputs.table.cells import is_figure
from stats.inputs.table.layout import KEYS, Layout, labelled
from stats.inputs.table.table import Column, Indices, Table, groups_of, numbers_of
from stats.inputs.vocabulary import is_measure, is_summary, measure_of, role_of

_FEWEST_RUNS = 3
_CURVE = re.compile("(?i)convergence|curve|history")


def summary_rows(table: Table, layout: Layout) -> Layout:
    """Skip the rows that are labelled as summaries. Ask about one that may be a problem."""
    stated = "skip" in layout
    for column in layout.label_columns(table):
        found = [label for label in column.distinct if not is_figure(label) and is_summary(label)]
        if not found or lists_measures(column):
            continue
        labels = column.distinct
        others = [label for label in labels if label not in found]
        among = labels[labels.index(others[0]) : labels.index(others[-1])] if others else []
        if column.ref in layout["algorithm"] and table.among(layout["problem"]):
            among = labels  # a heuristic may be called Best or Max
        sure = column.ref in layout["run"] or all(map(known.problem_in, others))
        doubtful = [n for n in found if n in among and not (sure or is_summary(n, surely=True))]
        layout = layout.giving("skip", [label for label in found if label not in doubtful])
        if not doubtful and labels[0] not in found:  # what follows a summary may be one too
            later = [label for label in labels[labels.index(found[0]) :] if label not in found]
            doubtful = [n for n in later if not (re.search("[0-9]", n) or known.is_known(n))]
        if doubtful and not stated:
            raise _ask_to_skip(table, column, doubtful, "a summary")
    return layout


def _ask_to_skip(table: Table, column: Column, labels: Sequence[str], what: str) -> Question:
    rows = {label: column.cells.index(label) for label in labels}
    refs = [f"row {table.rows[r]}" if re.search("[+=]|^$", n) else n for n, r in rows.items()]
    choices = [{"skip": skip} for skip in ("+".join(refs), "none", *refs[:2])]
    return table.question(f"{listed(map(repr, rows), 3)} may be {what}", choices, rows[labels[0]])


def measure_rows(table: Table, layout: Layout) -> Layout:
    """Keep the rows of the result, where a column says what the numbers in each row are."""
    chosen = labelled(table, layout["keep"])
    for column in filter(lists_measures, (*chosen, *layout.unused(table))):
        labels = column.distinct
        if column not in chosen:
            found = known.choose_measure(list(filter(is_measure, labels)), bool(layout["run"]))
            unknown = [label for label in labels if not (is_measure(label) or is_summary(label))]
            if len(labels) == 1 and known.is_result(labels[0] if found else "value"):
                found = labels
            elif not found or (unknown and measure_of(found[0]).statistic != "mean"):
                order = sorted(labels, key=lambda label: not known.is_result(label))
                choices = [{"keep": "+".join([*layout["keep"], label])} for label in order]
                raise table.question(f"{column} has {listed(labels, 5)} to choose from", choices)
            groups = layout.groups(table)
            have_it = groups[np.isin(column.cells, found[:1])]
            lost = np.isin(column.cells, unknown) & ~np.isin(groups, have_it)
            if lost.any() and found != labels:
                label = column.cells[row := int(lost.argmax())]
                choices = [
                    {"keep": "+".join([*layout["keep"], found[0], *own])} for own in ([label], [])
                ]
                raise table.question(f"{label!r} stands where others have {found[0]}", choices, row)
            layout = layout.giving("keep", found[:1])
        kept = measure_of(next(label for label in layout["keep"] if label in labels))
        if kept.statistic == "mean" and "std" not in layout:
            spreads = [label for label in labels if measure_of(label).statistic == "std"]
            own = [label for label in spreads if measure_of(label).about <= kept.about]
            layout = layout.giving("std", own[:1])
    return layout


def repeated_rows(table: Table, layout: Layout) -> Layout:
    """Say what the rows are that have the same labels: the steps of a run, or runs."""
    groups = layout.groups(table)
    if layout.roles_in("rows") or groups.max() + 1 == len(groups):
        return layout
    values, splitting = table.among(layout["value"]), doubts.splitting(table, layout, groups)
    counters = [
        column
        for column in layout.unused(table)
        if role_of(column.name) in ("progress", "evaluations")
        and (pd.Series(column.numbers).groupby(groups).diff() > 0).mean() >= 0.5
    ]
    for column in counters:
        if "progress" not in layout and _are_steps(numbers_of(values), groups, column):
            return repeated_rows(table, layout.giving("progress", [column]))
    is_curve = _CURVE.search(" ".join(map(table.names.__getitem__, ("title", "sheet", "file"))))
    is_long_run = layout["run"] and np.bincount(groups).min() >= doubts.FEWEST_STEPS
    is_open = not (counters or splitting or "progress" in layout)
    if (is_curve or is_long_run) and is_open and doubts.direction(numbers_of(values), groups):
        return layout.giving("progress", ["rows"])
    if {"classifier_name", "dataset_name", "iteration"} <= table.by_ref.keys():
        return layout.giving("run", ["iteration"])  # as Ismail Fawaz et al. (2019) number runs
    if not ("run" in layout or splitting or counters or doubts.are_means(table, layout)):
        many = np.median(np.bincount(groups)) >= _FEWEST_RUNS and not table.filled
        named = layout["problem"] or table.among(layout["algorithm"])
        are_runs = named and many and not doubts.has_series(numbers_of(values), groups)
        if are_runs or layout["progress"] or table.names["file"].endswith("_best_fit"):  # mealpy
            return layout.giving("run", ["rows"])
    row = int(pd.Series(groups).duplicated().argmax())
    cause = "nothing says what the rows are"
    if table.among(place for role in KEYS for place in layout[role]):
        cause = f"its labels are a duplicate of row {table.rows[list(groups).index(groups[row])]}"
    if splitting:
        cause += f", and no role is known for {listed(map(str, splitting), 2)}"
    raise doubts.UnclearError(cause, row)


def _are_steps(values: np.ndarray, groups: Indices, column: Column) -> bool:
    """Whether a column counts the steps of series, along which the results move one way."""
    steps = pd.Series(column.numbers)
    starts = ~(steps.groupby(groups).diff() > 0)
    series = groups_of([groups, starts.groupby(groups).cumsum()])
    alike = steps[starts].nunique() == 1 or len(groups) >= 5 * starts.sum()
    return alike and bool(doubts.direction(values, series))


def check_odd_rows(table: Table, layout: Layout) -> None:
    """Ask about a row whose label is not well known, and which may sum up the others."""
    values = numbers_of(table.among(layout["value"]))
    for column in table.among(layout["run"])[:1]:
        words = [label for label in column.distinct if not re.search("[0-9]", label)]
        if 0 < len(words) < len(column.distinct):
            raise _ask_to_skip(table, column, words, "a run or a summary")
    for role in ("problem", "algorithm"):
        for column in table.among(layout[role])[:1]:
            odd = []
            if len(column.distinct) == len(table.rows):
                odd = [column.cells[row] for row in doubts.odd_rows(values, column.cells, role)]
            elif role == "problem" and not table.among(layout["run"]):
                odd = doubts.odd_labels(column.distinct)
            if odd:
                raise _ask_to_skip(table, column, odd, f"no {role}")
    if layout["run"] == ("rows",) and doubts.is_total(values):
        choices = [{"skip": "last"}, {"skip": "none"}]
        raise table.question("the last row is the sum or the mean of the others", choices)
