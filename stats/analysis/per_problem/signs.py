"""The signs of a results table: each algorithm against the control, by the rank-sum test."""

from collections.abc import Collection
from typing import NamedTuple

from stats.analysis.p_values import holm
from stats.analysis.per_problem.comparison import ProblemResult

ADJUSTMENTS = {
    "none": "not adjusted for their number",
    "control": "Holm-adjusted over the comparisons with the control on the problem",
    "all_pairs": "Holm-adjusted over all pairs on the problem",
}


class Sign(NamedTuple):
    """One algorithm's rank-sum test against the control.

    `direction` is 1 if the algorithm is significantly better than the control, -1 if worse.
    """

    p: float
    direction: int


def signs(
    result: ProblemResult, control: str, shown: Collection[str], adjustment: str, alpha: float
) -> dict[str, Sign]:
    """Return the sign of each of the `shown` algorithms that has runs to test."""
    tests = {
        name: test
        for test in result.rank_sum
        if control in (test.a, test.b)
        and (name := test.b if test.a == control else test.a) in shown
    }
    p = [test.p_adjusted if adjustment == "all_pairs" else test.p for test in tests.values()]
    p = holm(p) if adjustment == "control" else p
    found = {}
    for (name, test), value in zip(tests.items(), p, strict=True):
        direction = 1 if (test.lead > 0) == (test.a == name) else -1
        found[name] = Sign(value, direction if value < alpha else 0)
    return found
