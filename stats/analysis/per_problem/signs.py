"""The one family of tests behind every sign, count and sentence about single problems."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from stats.analysis.p_values import holm
from stats.analysis.per_problem.rank_tests import RankSum, winner

ADJUSTMENTS = {
    "none": "not adjusted for their number",
    "control": "Holm-adjusted over the comparisons with the control on the problem",
    "all_pairs": "Holm-adjusted over all pairs on the problem",
}


@dataclass(frozen=True)
class Sign:
    """A rank-sum test of two algorithms on one problem, with `p` adjusted for its family."""

    a: str
    b: str
    p: float
    winner: str | None


@dataclass(frozen=True)
class Family:
    """Which pairs are tested on a problem, and what their p values are adjusted for.

    `kind` is a key of ADJUSTMENTS. Only the kind "control" has a `control`, and tests no pair
    without it.
    """

    kind: str
    alpha: float
    control: str | None = None

    @property
    def words(self) -> str:
        return ADJUSTMENTS[self.kind]

    def among(self, algorithms: Collection[str]) -> "Family":
        """Return the family for some algorithms: all their pairs, if they lack the control."""
        if self.kind == "control" and self.control not in algorithms:
            return replace(self, kind="all_pairs", control=None)
        return self

    def signs(self, tests: Sequence[RankSum]) -> list[Sign]:
        """Return the family's signs, given a problem's tests of all pairs."""
        if self.kind == "control":
            tests = [test for test in tests if self.control in (test.a, test.b)]
            adjusted = holm([test.p for test in tests])
        else:
            adjusted = [test.p if self.kind == "none" else test.p_adjusted for test in tests]
        return [
            Sign(test.a, test.b, p, winner(test.a, test.b, test.lead > 0, p < self.alpha))
            for test, p in zip(tests, adjusted, strict=True)
        ]

    def size(self, signs: Sequence[Sign]) -> int:
        """Return the number of tests that a problem's p values are adjusted for."""
        return 1 if self.kind == "none" else len(signs)
