"""Finding whether higher or lower results are better."""

import re

import numpy as np
import pandas as pd

from stats.inputs.infer.doubts import direction
from stats.inputs.table.layout import Layout, labelled
from stats.inputs.table.table import Table, numbers_of
from stats.inputs.vocabulary import (
    is_measure,
    is_minimised,
    is_optimum,
    is_result,
    measure_of,
    words,
)

_BETTER = "( \\w+){0,2} (is|are|the) better"
_STATED = re.compile(f"(?i)↑|(higher|larger|greater){_BETTER}")
_HIGHER = re.compile(f"{_STATED.pattern}|maximi[sz]|^success|^sr$")
_LOOSE = re.compile("(?i)accura|precision|maximi[sz]")
_LOWER = re.compile(f"(?i)↓|(lower|smaller|less){_BETTER}|minimi[sz]")
_OFTEN_MAXIMISED = re.compile(
    r"(?i)knap|mochila|one_?max|leading_?ones|max[ _-]?(cut|sat)|clique|rolling.?bearing"
)
_CHOICES = [{"maximize": True}, {"minimize": True}]


def with_sense(whole: Table, layout: Layout) -> Layout:
    """Return the layout with the sense that names or the numbers show.

    Where neither does, lower is better, unless there is a sign that it may not be.
    """
    is_pair = len(layout["value"]) == 2 and not layout.roles_in("header")
    if "better" in layout or is_pair:  # an objective beside its error shows the sense itself
        return layout
    table = layout.rows(whole)
    if sense := _by_names(table, layout) or _by_numbers(whole, table, layout):
        if sense == "higher" and _rests_on_a_loose_word(table, layout):
            raise table.question(
                "its words suggest that higher is better, but its problems are usually minimised",
                _CHOICES,
            )
        return layout.giving("better", [sense])
    if doubt := _doubt(whole, table, layout):
        raise table.question(f"{doubt}, and nothing says whether higher is better", _CHOICES)
    return layout


def _rests_on_a_loose_word(table: Table, layout: Layout) -> bool:
    """Whether only a word nearby, as in `convergence accuracy`, maximises test functions."""
    around = " ".join([*table.names.values(), table.remarks])
    is_stated = measure_of(layout.result_name(table)).subject == "merit" or _STATED.search(around)
    return (
        bool(_LOOSE.search(around)) and not is_stated and _are_minimised(_problems(table, layout))
    )


def _problems(table: Table, layout: Layout) -> list[str]:
    """Return some labels of problems, from their columns."""
    return [label for column in table.among(layout["problem"]) for label in column.distinct[:50]]


def _are_minimised(labels: list[str]) -> bool:
    return 4 * sum(map(is_minimised, labels)) > len(labels)


def _doubt(whole: Table, table: Table, layout: Layout) -> str:
    """Return a reason to think that the results may be maximised, if there is one."""
    columns = table.among(layout["value"])
    values = numbers_of(columns)
    for row, label in enumerate(whole.columns[0].cells[-10:], max(0, len(whole.rows) - 10)):
        if "algorithm" in layout.roles_in("header") and "rank" in words(label):
            places = pd.DataFrame(values).rank(axis=1).mean()
            ranks = numbers_of(whole.among(layout["value"]))[row]
            if np.nansum((places - places.mean()) * ranks) < 0:
                return f"the row {label!r} puts higher results first"
    names = [*table.names.values(), *(column.name for column in columns)]
    if len(columns) == 1 and "f1" in words(columns[0].name):  # a function, or the F1 score
        names.pop()
    names += [column.name for column in table.among(layout["problem"])]
    labels = _problems(table, layout)
    if _OFTEN_MAXIMISED.search(" ".join(names + labels)):
        return "its problems are of a kind that is usually maximised"
    if any(map(is_minimised, names)) or _are_minimised(labels):
        return ""
    if either := {"fitness", "fit", "score"} & measure_of(layout.result_name(table)).about:
        return f"a {min(either)} may be maximised or minimised"
    for optima in (c.numbers[:, None] for c in table.columns if is_optimum(c.name)):
        if (values < optima).any() and not (values > optima).any():
            return "its results lie below their optima"
    return "its results look like accuracies" if _are_shares(values[np.isfinite(values)]) else ""


def _by_names(table: Table, layout: Layout) -> str:
    """Return the sense that the result's name states, or else the names around the table."""
    around = [table.names[place] for place in ("title", "caption", "sheet", "file")]
    around += filter(is_measure, (table.columns[0].name, table.names["folder"]))
    subjects: set[str] = set()
    for text, remarks in ((layout.result_name(table), ""), (" ".join(around), table.remarks)):
        higher, lower = (bool(form.search(text + remarks)) for form in (_HIGHER, _LOWER))
        if higher != lower:
            return "higher" if higher else "lower"
        own = [text, *words(re.sub("(?i)standard error", "", text))]
        subjects |= {measure_of(name).subject for name in own}
        if higher or ("merit" in subjects and subjects & {"error", "fault", "cost", "objective"}):
            raise table.question("its names leave open whether higher or lower is better", _CHOICES)
        if subjects & {"merit", "error", "fault", "cost"}:
            return "higher" if "merit" in subjects else "lower"
    return ""


def _by_numbers(whole: Table, table: Table, layout: Layout) -> str:
    """Return the way that the steps of runs move, or the side of the means where `Best` lies."""
    values = numbers_of(table.among(layout["value"]))
    if "progress" in layout.roles_in("header"):
        way = direction(values.T)
    elif layout["progress"]:
        way = direction(values, layout.groups(table, ("algorithm", "problem", "dim", "run")))
    else:
        best = numbers_of([c for c in table.columns if _is_best(c.measure)])
        for column in labelled(whole, layout["keep"][-1:]):
            if labels := list(filter(_is_best, column.distinct)):
                rows = layout.rows(whole, [*layout["keep"][:-1], labels[0]])
                best = numbers_of(rows.among(layout["value"]))
        if best.shape != values.shape or measure_of(layout.result_name(table)).statistic != "mean":
            return ""
        gaps = (best - values)[~np.isclose(best, values)]
        if min((gaps > 0).sum(), (gaps < 0).sum()) > 1:
            raise table.question("Best lies above some means and below others", _CHOICES)
        way = direction(np.stack([values.ravel(), best.ravel()]))
    return {1: "higher", -1: "lower", 0: ""}[way]


def _is_best(name: str) -> bool:
    """Whether a name is that of the best run. `Min` is not, since it may be the worst."""
    known = measure_of(name).statistic == "best" and is_measure(name) and is_result(name)
    return known and "best" in name.casefold()


def _are_shares(values: np.ndarray) -> bool:
    """Whether these are fractions or percentages, most of them above one half."""
    if len(values) < 4 or values.min() < 0 or (values == np.floor(values)).all():
        return False
    return any(values.max() <= top < 2 * np.median(values) for top in (1, 100))
