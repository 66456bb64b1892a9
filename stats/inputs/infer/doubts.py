"""Signs that a reading may be wrong. They raise questions, and establish nothing."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from stats.inputs import vocabulary as known
from stats.inputs.table.cells import Floats, split_figure
from stats.inputs.table.layout import CELL, DETAILS, Layout
from stats.inputs.table.table import Column, Indices, Table, groups_of, numbers_of

FEWEST_STEPS = 10
"""Fewer results than this may be in order by chance."""

#: A list, a route, a mark of significance, or a time.
_NO_LABEL = re.compile(
    r"(?s)[\[({].*|.*->.*|[-+=≈~]|[0-9.:]+ ?(m?s|sec|min)|[0-9]+[-:][-0-9:.TZ ]{4,}"
)


class UnclearError(Exception):
    """It is not established which columns hold the results, or what tells those apart.

    Its arguments are the cause and, if there is one, the row.
    """


def is_aside(table: Table, column: Column) -> bool:
    """Whether a column of numbers is known to be something other than results."""
    name, role = column.name, known.role_of(column.name)
    if not name:  # the index of pandas or R
        counts = table.has_header or (column.counts_rows and len(table.rows) > 2)
        return column is table.columns[0] is not table.columns[-1] and column.is_whole and counts
    if name in ("n", "N", "m", "M") and column.is_whole:  # a size, if it precedes the results
        return any(len(c.name) > 1 for c in table.columns if c.position > column.position)
    axis = re.fullmatch("(best_?)?[xyz]", name.lower())  # coordinates, if one of them is x
    if axis and any(other.name.lower() == axis[0][:-1] + "x" for other in table.columns):
        return True
    if name.casefold() == "step" and any(known.problem_in(c.name) for c in table.columns):
        return False
    if role in (*DETAILS, "progress", "run", "seed"):
        return role in DETAILS or column.is_whole
    is_time = known.is_measure(name) and known.measure_of(name).subject == "aside"
    return is_time or known.is_size(name) or known.is_count(name) or known.is_no_result(name)


def splitting(table: Table, layout: Layout, groups: Indices) -> list[Column]:
    """Return the unused columns that differ within groups of rows and may be labels or settings."""
    first = table.among(layout["value"])[0]
    differing = [column for column in layout.unused(table) if not column.follows(groups)]
    return [c for c in differing if _may_split(table, c, c.position < first.position)]


def pooled(table: Table, layout: Layout) -> list[Column]:
    """Return the columns that divide the runs of one algorithm and problem into a few groups."""
    if not layout["run"] or table.among(layout["progress"]):
        return []
    cells = layout.groups(table, CELL)
    columns = splitting(table, layout, cells)
    return [c for c in columns if 2 * (groups_of([cells, c.codes]).max() + 1) <= len(cells)]


def may_label(column: Column, columns: Sequence[Column]) -> bool:
    """Whether a leading column of numbers looks like labels, beside the last of these columns."""
    last = columns[-1]
    stems = {re.sub("[0-9]", "", each.name) for each in (column, last)}
    if column.measure or known.algorithm_in(column.name) or (len(stems) == 1 and column.name):
        return False
    if column.is_whole and (not last.is_whole or direction(column.numbers) > 0):
        return True
    repeats = 2 * len(column.distinct) <= min(len(column.cells), len(last.distinct) + 1)
    return repeats and bool(column.name or column.is_whole)


def are_means(table: Table, layout: Layout) -> bool:
    """Whether the results look like summaries of runs, and so not like runs."""
    named = known.measure_of(layout.result_name(table)).statistic in ("mean", "median")
    first = table.among(layout["value"])[0].cells[0]
    return named or any(split_figure(first)[1:]) or table.grid.typeset


def _may_split(table: Table, column: Column, leading: bool) -> bool:
    """Whether a column may have been set and not measured. A `leading` one precedes the results."""
    name, counts = column.name, set(Counter(column.cells).values())
    if known.is_setting(name) or known.role_of(name) == "budget":
        return True
    if leading and (known.is_size(name) or (len(counts) == 1 and min(counts) > 2)):
        return True
    if known.is_measure(name) or known.role_of(name) in DETAILS or known.is_no_result(name):
        return False
    if not column.is_numeric:
        return any(not _NO_LABEL.fullmatch(cell) for cell in column.distinct[:1])
    if len(counts) == 1 and min(counts) > 2:
        return True
    measure = known.measure_of(name)
    if measure.statistic or measure.subject == "aside":
        return False
    if not leading and (measure.is_known or is_aside(table, column)):
        return False
    if column.is_whole:
        return len(name) == 1 or known.is_count(name) or not is_aside(table, column)
    few = leading or 2 * len(column.distinct) <= len(table.rows)
    return bool(name) and few and max(map(len, column.distinct)) < 9


def _moves(values: Floats, groups: Indices | None) -> tuple[np.ndarray, np.ndarray]:
    """Return how often each column rises, and how often it falls, within each group of rows."""
    groups = np.zeros(len(values), dtype=np.intp) if groups is None else groups
    changes = pd.DataFrame(values).groupby(groups).diff()
    return (changes > 0).groupby(groups).sum().values, (changes < 0).groupby(groups).sum().values


def direction(values: Floats, groups: Indices | None = None) -> int:
    """Return -1 if the columns only fall within each group of rows, 1 if they only rise, or 0."""
    rises, falls = _moves(values, groups)
    return int(rises.any()) - int(falls.any())


def has_series(values: Floats, groups: Indices | None = None) -> bool:
    """Whether all groups of rows move one way, or any moves mostly so, as the steps of runs do."""
    rises, falls = _moves(values, groups)
    one_way = np.maximum(rises, falls) >= 8 + 4 * np.minimum(rises, falls)
    return bool(one_way.any() or rises.any() != falls.any())


def agree(pairs: Floats, groups: Indices) -> bool:
    """Whether two columns put the rows of each group in the same order, or in the reverse."""
    order = np.lexsort((pairs[:, 1], pairs[:, 0]))
    rises, falls = _moves(pairs[order, 1:], groups[order])
    return bool((10 * np.minimum(rises, falls) <= np.maximum(rises, falls)).all())


def odd_labels(labels: Sequence[str]) -> list[str]:
    """Return the few labels that are no well-known problem, among many that are or are numbered."""
    names = list(dict.fromkeys(labels))
    unknown = [n for n in names if not (known.problem_in(n) or "/" in n or n.lower() == "step")]
    worded = [name for name in unknown if not re.search("[0-9]", name)]
    stem, count = Counter(re.sub("[0-9]+", "0", name) for name in names).most_common(1)[0]
    if "0" in stem and count > 1 and 2 * count > len(names):
        return worded
    if len(unknown) > min(2, len(names) // 4):
        return []
    return [name for name in worded if name in (names[0], *names[-2:]) and len(name) < 20]


def odd_rows(rows: Floats, labels: Sequence[str], role: str) -> list[int]:
    """Return the rows of a matrix that have no well-known label and may not be of this role."""
    names = set(odd_labels(labels)) if role == "problem" else set()
    odd = np.array([label in names or not label for label in labels])
    if role == "algorithm":
        odd |= _unlike(rows[:, np.isfinite(rows).all(axis=0)])
    odd[-1] |= is_total(rows) and not labels[-1].isdigit()
    named = known.algorithm_in if role == "algorithm" else known.problem_in
    return [row for row in np.flatnonzero(odd).tolist() if not named(labels[row])]


def odd_columns(table: Table, layout: Layout, columns: Sequence[Column], role: str) -> list[Column]:
    """Return the columns that have no well-known name and differ from those beside them."""
    names = [column.name for column in columns]
    if names in (["f1", "f2"], ["f1", "f2", "f3"]) and not layout["run"]:
        return [columns[-1]]  # the objectives of a Pareto front are named so
    odd = set(odd_rows(numbers_of(columns).T, names, role) if table.has_header else ())
    for place, name in enumerate(names if role == "algorithm" else ()):
        label = not layout["problem"] and not place and may_label(columns[0], columns)
        measure = known.is_summary(name) or known.measure_of(columns[place].label).is_known
        setting = len(name) > 1 and known.is_setting(name)
        if (label or measure or setting) and not known.algorithm_in(name):
            odd.add(place)
    return [columns[place] for place in sorted(odd)]


def is_total(rows: Floats) -> bool:
    """Whether the last row is the sum or the mean of those above it."""
    above, last = rows[:-1], rows[-1]
    if len(above) < 3 or len(last) < 2 or not np.isfinite(rows).all() or (above == last).all():
        return False
    return any(np.allclose(last, total, 2e-3, 0) for total in (above.sum(0), above.mean(0)))


def _unlike(rows: Floats) -> np.ndarray:
    """Mark the rows that do not look like results of the same kind as the others.

    Such a row is whole where they are not, repeats where they vary, keeps to few orders of
    magnitude where they span many, or does not rise and fall with them although they clearly do.
    """
    count, size = rows.shape
    if count < 2 or size < 3:
        return np.zeros(count, dtype=bool)
    whole = (rows == np.floor(rows)).all(axis=1)
    changes = (np.diff(rows) != 0).sum(axis=1) + 1
    odd = (3 * changes <= np.median(changes)) | (whole & (2 * whole.sum() <= count))
    if (rows > 0).all():
        decades = np.ptp(np.log10(rows), axis=1)
        odd |= (decades < 3) & (np.median(decades) > 2 * np.maximum(decades, 1.5))
    if 2 < count <= 200 and size > 4:
        agreement = pd.DataFrame(rows.T).rank().corr().to_numpy(copy=True)
        np.fill_diagonal(agreement, np.nan)
        closest = np.fmax.reduce(agreement)
        if 2 * (closest >= max(0.8, 1.99 / np.sqrt(size - 1))).sum() > count:
            odd |= closest < 0.7
    return odd & rows.any(axis=1)
