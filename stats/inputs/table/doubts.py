"""Signs in the numbers that a reading may be wrong. They raise questions, and prove no reading."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from stats.inputs.table.cells import Floats
from stats.inputs.vocabulary import problem_in


def in_order(series: Floats) -> int:
    """Return -1 if every column falls from row to row and never rises, 1 for the reverse, or 0."""
    rises, falls = (series[1:] > series[:-1]).any(), (series[1:] < series[:-1]).any()
    return int(rises) - int(falls)


def is_total(rows: Floats) -> bool:
    """Whether the last row is the sum or the mean of those above it."""
    above, last = rows[:-1], rows[-1]
    if len(above) < 3 or len(last) < 2 or not np.isfinite(rows).all() or (above == last).all():
        return False
    totals = above.sum(axis=0), above.mean(axis=0)
    return any(np.allclose(last, total, rtol=2e-3, atol=0) for total in totals)


def odd_labels(labels: Sequence[str]) -> list[str]:
    """Return the few labels that are no well-known problem, among many that are or are numbered."""
    names = list(dict.fromkeys(labels))
    unknown = [n for n in names if not problem_in(n) and "/" not in n and n.casefold() != "step"]
    stem, count = Counter(re.sub("[0-9]+", "0", name) for name in names).most_common(1)[0]
    if "0" in stem and 2 * count > len(names):
        wordy = [name for name in unknown if not re.search("[0-9]", name)]
        if len(wordy) <= min(3, count // 2):
            return wordy
    if len(unknown) > min(2, len(names) // 4):
        return []
    return [name for name in unknown if " " not in name or name in (names[0], names[-1])]


def unlike(rows: Floats) -> list[int]:
    """Return the rows of a matrix that do not look like results of the same kind as the others.

    Such a row is whole where the others are not, repeats where they vary, or does not rise and
    fall with them although they clearly do with each other.
    """
    rows = rows[:, np.isfinite(rows).all(axis=0)]
    count, size = rows.shape
    if count < 2 or size < 3:
        return []
    whole = (rows == np.floor(rows)).all(axis=1) & rows.any(axis=1)
    distinct = np.array([len(np.unique(row)) for row in rows])
    odd = (3 * distinct <= np.median(distinct)) & rows.any(axis=1)
    if 2 * whole.sum() <= count:
        odd |= whole
    if 2 < count <= 200 and size > 4:
        agreement = pd.DataFrame(rows.T).rank().corr().to_numpy(copy=True)
        np.fill_diagonal(agreement, np.nan)
        closest = np.fmax.reduce(agreement)
        agreeing = closest >= max(0.8, 1.99 / np.sqrt(size - 1))
        if 2 * agreeing.sum() > count:
            odd |= closest < 0.7
    return np.flatnonzero(odd).tolist()
