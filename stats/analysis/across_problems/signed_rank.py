"""Two algorithms across problems: the signed-rank test on means, and wins, ties and losses."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations

import numpy as np
from scipy import stats

from stats.analysis.across_problems.verdict import pratt_p, signed_ranks
from stats.analysis.numerics import Floats
from stats.analysis.p_values import holm
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.per_problem.rank_tests import RankSum, winner
from stats.analysis.samples import Standing

MOST_EXACT = 12
"""Up to this many problems the p value is exact; the normal approximation is too bold there."""


@dataclass(frozen=True)
class Tally:
    """Problems that `a` won, tied and lost against `b`."""

    wins: int
    ties: int
    losses: int


@dataclass(frozen=True)
class Comparison:
    """Wilcoxon's signed-rank test over the `problems` that both algorithms ran, on their means.

    `r_plus` sums the ranks of the problems where `a` is better, and zero differences are split
    between the sides. `p` does not depend on any other algorithm; `p_adjusted` is Holm's over all
    pairs and decides `winner`. The tallies count problems by the adjusted rank-sum test, by the
    unadjusted one, and by mean result with no test; a printed mean enters only the last.
    """

    a: str
    b: str
    problems: int
    r_plus: float
    r_minus: float
    p: float | None
    p_adjusted: float | None
    winner: str | None
    rank_sum: Tally
    rank_sum_unadjusted: Tally
    by_mean: Tally


def compare_pairs(
    problems: Sequence[ProblemResult], algorithms: Sequence[str], alpha: float
) -> list[Comparison]:
    """Test every pair of these algorithms on the problems that it shares."""
    shared = defaultdict(list)
    for result in problems:
        tests = {(test.a, test.b): test for test in result.rank_sum}
        for key in result.leads:
            shared[key].append((result, tests.get(key)))
    pairs = [_compare(a, b, shared[a, b], alpha) for a, b in combinations(algorithms, 2)]
    tested = {index: pair.p for index, pair in enumerate(pairs) if pair.p is not None}
    for index, adjusted in zip(tested, holm(list(tested.values())), strict=True):
        pair = pairs[index]
        best = winner(pair.a, pair.b, pair.r_plus > pair.r_minus, adjusted < alpha)
        pairs[index] = replace(pair, p_adjusted=adjusted, winner=best)
    return pairs


def _compare(
    a: str, b: str, shared: list[tuple[ProblemResult, RankSum | None]], alpha: float
) -> Comparison:
    margins = [_margin(result.standings[a], result.standings[b]) for result, _ in shared]
    sizes = sorted({size for size, _ in margins})
    place = {size: index for index, size in enumerate(sizes, start=1)}
    signed = np.array([sign * place[size] for size, sign in margins], dtype=float)
    tests = [test for _, test in shared if test]
    return Comparison(
        a,
        b,
        len(shared),
        *_signed_rank(signed),
        p_adjusted=None,
        winner=None,
        rank_sum=_tally([test.lead if test.p_adjusted < alpha else 0 for test in tests]),
        rank_sum_unadjusted=_tally([test.lead if test.p < alpha else 0 for test in tests]),
        by_mean=_tally(signed.tolist()),
    )


def _margin(a: Standing, b: Standing) -> tuple[tuple[int, Fraction | float], int]:
    """Return the size and sign of a's lead. One in an earlier field outweighs any in a later."""
    for index, (first, second) in enumerate(zip(a, b, strict=True)):
        if first != second:
            lead = second - first  # type: ignore[operator]
            if isinstance(first, float):  # shares of runs: equal leads must tie
                lead = round(lead, 12)
            return (len(a) - index, abs(lead)), 1 if lead > 0 else -1
    return (0, 0), 0


def _signed_rank(signed: Floats) -> tuple[float, float, float | None]:
    r_plus, r_minus, ranks = signed_ranks(signed)
    if len(signed) < 2:
        return r_plus, r_minus, None
    if len(signed) > MOST_EXACT:
        test = stats.wilcoxon(signed, zero_method="zsplit", correction=False, method="asymptotic")
        return r_plus, r_minus, float(test.pvalue)
    return r_plus, r_minus, pratt_p(ranks, r_plus - r_minus)


def _tally(leads: list[float]) -> Tally:
    wins, losses = sum(lead > 0 for lead in leads), sum(lead < 0 for lead in leads)
    return Tally(wins, len(leads) - wins - losses, losses)
