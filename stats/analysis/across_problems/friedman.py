"""Mean ranks across problems, and the tests built on them (Demšar 2006)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
import scikit_posthocs
from scipy import stats

from stats.analysis.numerics import Floats
from stats.analysis.p_values import holm
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.samples import rank

RESAMPLES = 2000


@dataclass(frozen=True)
class ImanDavenport:
    """Iman and Davenport's F test of the mean ranks.

    F is None when every problem gives the same order; p is then the exact chance of that.
    """

    F: float | None = None
    p: float | None = None
    df: tuple[int, int] | None = None


@dataclass(frozen=True)
class RankGap:
    """A z test of two mean ranks; z is positive when `a` ranks better than `b`."""

    a: str
    b: str
    z: float
    p: float
    p_holm: float
    p_nemenyi: float


@dataclass(frozen=True)
class Friedman:
    """Mean ranks over the `problems` that every algorithm ran.

    The tests need two algorithms and two such problems, and are otherwise None or empty.
    `intervals` are percentile bootstrap intervals over problems. `pairs` is adjusted over all
    pairs, and `against_control` over the comparisons with `control` only.
    """

    mean_ranks: dict[str, float | None]
    problems: int
    statistic: float | None = None
    p: float | None = None
    statistic_tie_corrected: float | None = None
    p_tie_corrected: float | None = None
    iman_davenport: ImanDavenport = ImanDavenport()
    critical_difference: float | None = None
    intervals: dict[str, tuple[float, float]] = field(default_factory=dict)
    pairs: list[RankGap] = field(default_factory=list)
    control: str | None = None
    against_control: list[RankGap] = field(default_factory=list)

    def ranking(self) -> list[tuple[str, float]]:
        """Return (algorithm, mean rank), best first; empty if no problem is common to all."""
        ranked = [(name, mean) for name, mean in self.mean_ranks.items() if mean is not None]
        return sorted(ranked, key=lambda entry: entry[1])


def ranked_on(problems: Sequence[ProblemResult], algorithms: Sequence[str]) -> list[ProblemResult]:
    """Return the problems on which all these algorithms have a rank, if only for failed runs."""
    return [result for result in problems if set(algorithms) <= result.ranks.keys()]


def rank_matrix(problems: Sequence[ProblemResult], algorithms: Sequence[str]) -> Floats:
    """Rank these algorithms (columns) among themselves on each problem (row)."""
    rows = [rank({name: result.standings[name] for name in algorithms}) for result in problems]
    return np.array([list(row.values()) for row in rows])


def friedman(
    problems: Sequence[ProblemResult], algorithms: Sequence[str], control: str | None, alpha: float
) -> Friedman:
    """Rank these algorithms by mean result, and test the ranks. The best is the default control."""
    problems = ranked_on(problems, algorithms)
    n, k = len(problems), len(algorithms)
    if n == 0:
        return Friedman(dict.fromkeys(algorithms), 0)
    ranks = rank_matrix(problems, algorithms)
    means = dict(zip(algorithms, ranks.mean(axis=0).tolist(), strict=True))
    if n == 1 or k == 1:
        return Friedman({**means}, n)

    # SciPy has only the tie-corrected form, and only for three or more algorithms.
    statistic = float(12 * ((ranks - (k + 1) / 2).sum(axis=0) ** 2).sum() / (n * k * (k + 1)))
    untied_share = float(np.mean([stats.tiecorrect(row) for row in ranks]))
    corrected = statistic / untied_share if untied_share > 0 else None
    error = math.sqrt(k * (k + 1) / (6 * n))
    q = float(stats.studentized_range.isf(alpha, k, np.inf))
    if control not in means:
        control = min(means, key=means.__getitem__)
    gaps = _rank_gaps(ranks, algorithms, error)
    return Friedman(
        mean_ranks={**means},
        problems=n,
        statistic=statistic,
        p=float(stats.chi2.sf(statistic, k - 1)),
        statistic_tie_corrected=corrected,
        p_tie_corrected=None if corrected is None else float(stats.chi2.sf(corrected, k - 1)),
        iman_davenport=_iman_davenport(statistic, n, k),
        critical_difference=q / math.sqrt(2) * error,
        intervals=dict(zip(algorithms, _bootstrap(ranks, alpha), strict=True)),
        pairs=gaps(list(combinations(means, 2))),
        control=control,
        against_control=gaps([(control, b) for b in means if b != control]),
    )


def _iman_davenport(statistic: float, n: int, k: int) -> ImanDavenport:
    df = k - 1, (k - 1) * (n - 1)
    if math.isclose(statistic, n * (k - 1), rel_tol=1e-12):
        return ImanDavenport(None, math.exp(-(n - 1) * math.lgamma(k + 1)), df)
    f = (n - 1) * statistic / (n * (k - 1) - statistic)
    return ImanDavenport(f, float(stats.f.sf(f, *df)), df)


def _rank_gaps(
    ranks: Floats, algorithms: Sequence[str], error: float
) -> Callable[[list[tuple[str, str]]], list[RankGap]]:
    """Return a function that tests some pairs, with Holm's adjustment over those."""
    column = {name: index for index, name in enumerate(algorithms)}
    means = ranks.mean(axis=0)
    unadjusted = scikit_posthocs.posthoc_siegel_friedman(ranks).to_numpy()
    nemenyi = scikit_posthocs.posthoc_nemenyi_friedman(ranks).to_numpy()

    def tested(pairs: list[tuple[str, str]]) -> list[RankGap]:
        a, b = np.array([(column[a], column[b]) for a, b in pairs]).T
        z, p = (means[b] - means[a]) / error, unadjusted[a, b]
        columns = zip(pairs, z.tolist(), p.tolist(), holm(p), nemenyi[a, b].tolist(), strict=True)
        return [RankGap(*pair, *numbers) for pair, *numbers in columns]

    return tested


def _bootstrap(ranks: Floats, alpha: float) -> list[tuple[float, float]]:
    n = len(ranks)
    draws = np.random.default_rng(0).multinomial(n, np.full(n, 1 / n), size=RESAMPLES)
    low, high = np.quantile(draws @ ranks / n, [alpha / 2, 1 - alpha / 2], axis=0)
    return list(zip(low.tolist(), high.tolist(), strict=True))
