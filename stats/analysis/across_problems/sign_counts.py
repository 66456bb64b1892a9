"""The signs of single problems, counted: how often each algorithm wins, ties and loses."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.per_problem.signs import Family
from stats.dataset import natural


@dataclass(frozen=True)
class SignCount:
    """The problems on which `a` is significantly better than `b`, level with it, and worse."""

    a: str
    b: str
    wins: int
    ties: int
    losses: int


def sign_counts(
    problems: Sequence[ProblemResult], algorithms: Collection[str], family: Family
) -> list[SignCount]:
    """Count for each pair of these algorithms that the family tests."""
    family, members = family.among(algorithms), set(algorithms)
    won: dict[tuple[str, str], Counter[str | None]] = defaultdict(Counter)
    for result in problems:
        for sign in family.signs(result.rank_sum):
            if sign.a in members and sign.b in members:
                won[sign.a, sign.b][sign.winner] += 1
    return [
        SignCount(a, b, won[a, b][a], won[a, b][None], won[a, b][b])
        for a, b in sorted(won, key=lambda pair: list(map(natural, pair)))
    ]
