"""The test that decides: whose run is usually better, across problems, whatever their units.

On each problem, `a` leads `b` by its A12 less one half. Only the order of the runs enters that, so
no change of a problem's units or scale moves it. The leads go through Wilcoxon's signed-rank test.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import combinations

import numpy as np
from scipy import special, stats

from stats.analysis.across_problems.friedman import ranked_on
from stats.analysis.json_data import NOT_IN_JSON
from stats.analysis.numerics import Floats
from stats.analysis.p_values import holm
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.per_problem.rank_tests import winner
from stats.analysis.per_problem.run_ranks import (
    in_first_place,
    mean_run_ranks,
    placed,
    sharing_first,
)
from stats.analysis.per_problem.signs import Family
from stats.analysis.samples import in_order

MOST_EXACT = 200
"""Up to this many problems p is always exact; beyond, where tied ranks make that as cheap."""


@dataclass(frozen=True)
class Verdict:
    """Two algorithms over the problems that both ran; `leads` has one number for each.

    `mean_a12` is the chance that a run of `a` beats a run of `b` on a problem drawn at random.
    `r_plus` sums the ranks of a's leads, and zeros are split between the sides. `p` does not depend
    on any other algorithm; `p_adjusted` is Holm's over all pairs and decides `winner`.
    """

    a: str
    b: str
    mean_a12: float | None
    r_plus: float
    r_minus: float
    p: float | None
    p_adjusted: float | None
    winner: str | None
    leads: tuple[float, ...] = field(metadata=NOT_IN_JSON)

    @property
    def sign_test_p(self) -> float | None:
        """The two-sided binomial test of the leads' signs, without zeros."""
        ahead, behind = sum(d > 0 for d in self.leads), sum(d < 0 for d in self.leads)
        tail = special.bdtr(min(ahead, behind), ahead + behind, 0.5)
        return min(1.0, 2 * float(tail)) if self.leads else None


@dataclass(frozen=True)
class Decision:
    """What some problems say of some algorithms. The conclusion, marks and diagram follow it.

    `ranks` holds, lowest first, the rank that an algorithm's run can expect among one run of each,
    averaged over the `common` problems; it is empty if there are none. `winners` has both orders of
    every tested pair. On a single problem, the rank-sum tests of the `family` decide.
    `too_few` says that there are several problems, but that even a lead on each would not be
    significant. A pair is not tested on a problem where one of the two never got past its first
    population.
    """

    problems: Sequence[ProblemResult]
    algorithms: Sequence[str]
    common: Sequence[ProblemResult]
    verdicts: list[Verdict]
    ranks: Mapping[str, float]
    winners: Mapping[tuple[str, str], str | None]
    too_few: bool
    family: Family

    @cached_property
    def feasible(self) -> set[str]:
        """The algorithms that have a feasible run on some of these problems."""
        found = {name for result in self.problems for name in result.feasible}
        return found.intersection(self.algorithms)

    @cached_property
    def places(self) -> dict[str, int]:
        ties = self.common[0].printed_ties if len(self.common) == 1 else ()
        return sharing_first(placed(self.ranks, self.feasible), ties)

    @property
    def first(self) -> list[str]:
        return in_first_place(self.places)

    @property
    def order(self) -> list[str]:
        return list(self.places or self.algorithms)

    @property
    def only_against(self) -> str | None:
        """The control, if the pairs without it go untested."""
        return self.family.control if len(self.problems) == 1 and len(self.algorithms) > 2 else None

    @property
    def not_started(self) -> list[str]:
        """The algorithms that got past their first population on none of these problems."""
        never = {name for result in self.problems for name in result.not_started}
        for result in self.problems:
            never -= result.ranks.keys() - result.not_started
        return [name for name in self.algorithms if name in never]

    @property
    def champion(self) -> str | None:
        """The algorithm that is significantly better than every other, if there is one."""
        rivals = len(self.algorithms) - 1
        eligible = (name for name in self.order if name in self.feasible or not self.feasible)
        return next((name for name in eligible if 0 < len(self.beaten_by(name)) == rivals), None)

    def beaten_by(self, name: str) -> list[str]:
        return [rival for rival in self.order if self.winners.get((name, rival)) == name]

    def better_than(self, name: str) -> list[str]:
        return [rival for rival in self.order if self.winners.get((name, rival)) == rival]

    def level_with(self, name: str) -> list[str]:
        return [rival for rival in self.order if self.winners.get((name, rival), rival) is None]


def decide(
    problems: Sequence[ProblemResult], algorithms: Sequence[str], family: Family
) -> Decision:
    """Test every pair of these algorithms on these problems, and rank them."""
    algorithms = in_order(algorithms)  # as the problems key their pairs
    family, alpha = family.among(algorithms), family.alpha
    leads = defaultdict(list)
    for result in problems:
        for pair, lead in result.leads.items():
            leads[pair].append(lead)
    verdicts = [_verdict(a, b, leads[a, b]) for a, b in combinations(algorithms, 2)]
    tested = {index: pair.p for index, pair in enumerate(verdicts) if pair.p is not None}
    for index, adjusted in zip(tested, holm(list(tested.values())), strict=True):
        found = verdicts[index]
        best = winner(found.a, found.b, found.r_plus > found.r_minus, adjusted < alpha)
        verdicts[index] = replace(found, p_adjusted=adjusted, winner=best)

    if len(problems) == 1:
        members = set(algorithms)
        (result,) = problems
        family = family.among(result.tested)
        tests = (t for t in family.signs(result.rank_sum) if (t.a, t.b) in result.leads)
        winners = {(t.a, t.b): t.winner for t in tests if {t.a, t.b} <= members}
    else:
        winners = {(v.a, v.b): v.winner for v in verdicts if v.leads}
    most = max((len(found.leads) for found in verdicts), default=0)
    common = ranked_on(problems, algorithms)
    return Decision(
        problems=problems,
        algorithms=algorithms,
        common=common,
        verdicts=verdicts,
        ranks=ranks_of_runs(common, algorithms),
        winners=winners | {(b, a): best for (a, b), best in winners.items()},
        too_few=len(problems) > 1 and 0 < most < problems_needed(len(tested), alpha),
        family=family,
    )


def best_with_runs(
    problems: Sequence[ProblemResult], algorithms: Sequence[str], preferred: Sequence[str | None]
) -> str | None:
    """Return the algorithm for signs to compare with: a preferred one, or else the best placed.

    It is one of these algorithms, and has runs that were tested on these problems.
    """
    tested = {name for result in problems for name in result.tested}.intersection(algorithms)
    feasible = {name for result in problems for name in result.feasible}
    places = placed(ranks_of_runs(ranked_on(problems, algorithms), algorithms), feasible)
    return next((name for name in (*preferred, *places, *algorithms) if name in tested), None)


def problems_needed(pairs: int, alpha: float) -> int:
    """Return the fewest problems on which a clean sweep is significant after Holm's adjustment."""
    return math.floor(math.log2(pairs / alpha)) + 2


def ranks_of_runs(problems: Sequence[ProblemResult], names: Sequence[str]) -> dict[str, float]:
    """Return a Decision's `ranks`, from problems on which all these algorithms have a rank."""
    return mean_run_ranks([r.leads | r.untested_leads for r in problems], names)


def _verdict(a: str, b: str, leads: list[float]) -> Verdict:
    if not leads:
        return Verdict(a, b, None, 0.0, 0.0, None, None, None, ())
    r_plus, r_minus, ranks = signed_ranks(np.array(leads))
    a12 = 0.5 + math.fsum(leads) / len(leads)
    return Verdict(
        a, b, a12, r_plus, r_minus, pratt_p(ranks, r_plus - r_minus), None, None, (*leads,)
    )


def signed_ranks(differences: Floats) -> tuple[float, float, Floats]:
    """Return R+ and R-, each with half of the zeros' ranks, and the ranks of all but the zeros."""
    ranks = stats.rankdata(np.abs(differences))
    split = ranks[differences == 0].sum() / 2
    r_plus, r_minus = (
        float(ranks[side].sum() + split) for side in (differences > 0, differences < 0)
    )
    return r_plus, r_minus, ranks[differences != 0]


def pratt_p(ranks: Floats, observed: float) -> float:
    """Return the chance that these ranks, with random signs, sum as far from 0 (Pratt 1959).

    SciPy's exact method assumes no ties, and its permutation method is a thousand times slower.
    """
    if not observed:
        return 1.0
    doubled = np.sort(2 * ranks).astype(np.int64)
    unit = int(np.gcd.reduce(doubled))
    steps, gap = doubled // unit, round(2 * abs(observed)) // unit
    if len(steps) * steps.sum() > MOST_EXACT**2 * (MOST_EXACT + 1):
        return min(1.0, 2 * float(special.ndtr((1 - gap) / math.hypot(*steps))))
    return min(1.0, 2 * float(_lower_tail(tuple(steps.tolist()))[(steps.sum() - gap) // 2]))


@lru_cache(maxsize=256)
def _lower_tail(steps: tuple[int, ...]) -> Floats:
    """Return P(a random subset of the steps sums to at most s), for s up to half their total."""
    chances = np.zeros(sum(steps) // 2 + 1)
    chances[0] = 1.0
    for step in steps:
        chances[step:] += chances[:-step]
        chances /= 2
    return chances.cumsum()
