"""Means compared without assuming equal variances: Welch's ANOVA and Games-Howell intervals."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from stats.analysis.json_data import NOT_IN_JSON
from stats.analysis.p_values import studentized_range_criticals, studentized_range_tail
from stats.analysis.per_problem.anova import Tukey
from stats.analysis.per_problem.rank_tests import winner
from stats.analysis.per_problem.summary import Summary


@dataclass(frozen=True)
class Welch:
    """The F test; None unless the runs of every algorithm have some spread."""

    F: float | None = None
    p: float | None = None
    df: tuple[int, float] | None = field(default=None, metadata=NOT_IN_JSON)


@dataclass(frozen=True)
class GamesHowell(Tukey):
    """As Tukey's comparison, but each interval rests on the spreads of its own two algorithms."""

    winner: str | None = field(metadata=NOT_IN_JSON)
    all_runs: bool = field(metadata=NOT_IN_JSON)


def welch_games_howell(
    summaries: Mapping[str, Summary], pooled: Sequence[Tukey], maximize: bool, alpha: float
) -> tuple[Welch, list[GamesHowell]]:
    """Redo the `pooled` comparisons, whose differences of means are exact, with own variances."""
    errors = {
        name: summary.std / math.sqrt(summary.counted)
        for name, summary in summaries.items()
        if summary.std is not None and math.isfinite(summary.std)
    }
    testable = [
        pair
        for pair in pooled
        if {pair.a, pair.b} <= errors.keys() and (errors[pair.a] or errors[pair.b])
    ]
    tests = {}
    if testable:
        own = np.array([(errors[pair.a], errors[pair.b]) for pair in testable])
        sizes = np.array([(summaries[t.a].counted, summaries[t.b].counted) for t in testable])
        shares = (own / own.max(axis=1, keepdims=True)) ** 2
        df = shares.sum(axis=1) ** 2 / (shares**2 / (sizes - 1)).sum(axis=1)
        scales = own.max(axis=1) * np.sqrt(shares.mean(axis=1))
        with np.errstate(over="ignore"):
            gaps = np.abs(np.array([pair.difference for pair in testable])) / scales
            reaches = studentized_range_criticals(alpha, len(errors), df) * scales
        tails = studentized_range_tail(gaps, len(errors), df)
        tests = dict(zip(testable, zip(reaches.tolist(), tails.tolist(), strict=True), strict=True))

    def compared(pair: Tukey) -> GamesHowell:
        a, b, gap = pair.a, pair.b, pair.difference
        if gap is None or pair not in tests:
            return GamesHowell(a, b, gap, None, None, None, None, pair.all_runs)
        reach, p = tests[pair]
        best = winner(a, b, (gap > 0) == maximize, pair.all_runs and p < alpha)
        return GamesHowell(a, b, gap, gap - reach, gap + reach, p, best, pair.all_runs)

    sizes_of = {name: summary.counted for name, summary in summaries.items() if summary.counted}
    defined = len(sizes_of) > 1 and all(map(errors.get, sizes_of))
    return _welch(errors, sizes_of, pooled) if defined else Welch(), list(map(compared, pooled))


def _welch(errors: Mapping[str, float], sizes: Mapping[str, int], pairs: Sequence[Tukey]) -> Welch:
    """Measure from the most precise mean, in units of its error, so that no digits cancel."""
    origin = min(errors, key=errors.__getitem__)
    offsets = {origin: 0.0}
    for pair in pairs:
        if origin in (pair.a, pair.b) and pair.difference is not None:
            other, sign = (pair.a, 1) if pair.b == origin else (pair.b, -1)
            offsets[other] = sign * pair.difference
    means, spreads, counts = np.array([(offsets[n], errors[n], sizes[n]) for n in sizes]).T
    with np.errstate(all="ignore"):
        k, unit = len(sizes), errors[origin]
        means, weights = means / unit, 1 / (spreads / unit) ** 2
        shares = weights / weights.sum()
        between = weights @ (means - shares @ means) ** 2 / (k - 1)
        imbalance = ((1 - shares) ** 2 / (counts - 1)).sum() / (k**2 - 1)
        f, df = between / (1 + 2 * (k - 2) * imbalance), 1 / (3 * imbalance)
        p = special.fdtrc(k - 1, df, f)
    if not np.isfinite([f, p]).all():
        return Welch()
    return Welch(float(f), float(p), (k - 1, float(df)))
