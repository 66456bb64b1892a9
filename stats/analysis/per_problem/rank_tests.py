"""Rank tests on one problem. They take each run's place (lower is better), not its value."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
from scipy import special, stats

from stats.analysis.json_data import NOT_IN_JSON
from stats.analysis.numerics import Floats
from stats.analysis.p_values import holm


@dataclass(frozen=True)
class RankSum:
    """Two-sided Mann-Whitney test with tie and continuity corrections.

    `p_adjusted` is Holm's over the problem's pairs and decides `winner`. `a12` (Vargha and
    Delaney 2000) is the chance that a run of `a` beats a run of `b`, ties counting half. `lead` is
    that less one half, from a single division, so that equal fractions are equal numbers.
    """

    a: str
    b: str
    p: float
    p_adjusted: float
    winner: str | None
    a12: float
    lead: float = field(metadata=NOT_IN_JSON)


@dataclass(frozen=True)
class Kruskal:
    """Kruskal-Wallis test with tie correction; None where it is undefined."""

    H: float | None = None
    p: float | None = None


@dataclass(frozen=True)
class Dunn:
    """Dunn's test on the pooled ranks, with tie correction and Holm's adjustment."""

    a: str
    b: str
    p: float
    p_adjusted: float
    winner: str | None


def rank_sum(places: Mapping[str, Floats], alpha: float) -> list[RankSum]:
    """Test every pair of algorithms."""
    pairs = list(combinations(places, 2))
    by_size = defaultdict(list)
    for index, (a, b) in enumerate(pairs):
        by_size[len(places[a]), len(places[b])].append(index)
    p, a12, leads = np.ones((3, len(pairs)))
    for (size_a, size_b), batch in by_size.items():
        first, second = (np.array([places[pairs[i][side]] for i in batch]) for side in (0, 1))
        with np.errstate(divide="ignore", invalid="ignore"):
            test = stats.mannwhitneyu(first, second, method="asymptotic", axis=1)
        p[batch] = np.nan_to_num(test.pvalue, nan=1.0)  # NaN: every run ties
        a12[batch] = 1 - test.statistic / (size_a * size_b)
        leads[batch] = (size_a * size_b / 2 - test.statistic) / (size_a * size_b)
    return [
        RankSum(a, b, raw, adjusted, winner(a, b, lead > 0, adjusted < alpha), effect, lead)
        for (a, b), raw, adjusted, effect, lead in zip(
            pairs, p.tolist(), holm(p), a12.tolist(), leads.tolist(), strict=True
        )
    ]


def smallest_rank_sum_p(size_a: int, size_b: int) -> float:
    """Return the p value of two samples that do not overlap and have no ties."""
    separated = np.arange(size_a), size_a + np.arange(size_b)
    return float(stats.mannwhitneyu(*separated, method="asymptotic").pvalue)


def kruskal_dunn(places: Mapping[str, Floats], alpha: float) -> tuple[Kruskal, list[Dunn]]:
    """Test all algorithms at once, then every pair. Needs repeated runs that are not all tied."""
    names, groups = list(places), list(places.values())
    pooled = np.concatenate([[], *groups])
    if len(groups) < 2 or len(pooled) == len(groups) or np.ptp(pooled) == 0:
        return Kruskal(), []
    ranks, sizes = stats.rankdata(pooled), np.array([len(group) for group in groups])
    means = np.add.reduceat(ranks, np.cumsum(sizes) - sizes) / sizes
    variance = ranks.var(ddof=1)  # N (N + 1) / 12, less the correction for ties
    h = float(sizes @ (means - ranks.mean()) ** 2 / variance)
    first, second = np.triu_indices(len(groups), 1)
    errors = np.sqrt(variance * (1 / sizes[first] + 1 / sizes[second]))
    p = 2 * special.ndtr(-np.abs(means[first] - means[second]) / errors)
    pairs = []
    for i, j, raw, adjusted in zip(first, second, p.tolist(), holm(p), strict=True):
        a, b = names[i], names[j]
        pairs.append(Dunn(a, b, raw, adjusted, winner(a, b, means[i] < means[j], adjusted < alpha)))
    return Kruskal(h, float(special.chdtrc(len(groups) - 1, h))), pairs


def winner(a: str, b: str, a_ahead: bool, significant: bool) -> str | None:
    """Name the one ahead if the difference is significant."""
    return (a if a_ahead else b) if significant else None
