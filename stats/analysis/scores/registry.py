"""The registry of scores. A suite's record names its score, and this module computes it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from optcore.suites import SUITES
from optcore.suites.score import Score, StandardScore
from optcore.suites.suite import Suite
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.scores.cec_score import cec2017_score, cec2020_score
from stats.analysis.scores.checkpoint_errors import CheckpointErrors, checkpoint_errors
from stats.analysis.scores.competition import Entrants, entrants_of
from stats.analysis.scores.digits_score import digits_score
from stats.analysis.scores.own_score import own_score
from stats.analysis.scores.runtime_distribution import runtime_distributions
from stats.analysis.scores.success_rates import success_rates
from stats.analysis.scores.u_score import DIGITS, UScore, u_score
from stats.dataset import Traces


class ScoreMethod(NamedTuple):
    """A standard score. Its key in stats.json is the suite's name and `suffix`.

    `compute` is given the suite, all problems and the traces, and returns None if it has no data.
    """

    suffix: str
    compute: Callable[[Suite, Sequence[ProblemResult], Traces | None], Any]


# The U-score is not here, since it is computed once, over the problems of every suite and of none.
METHODS: dict[StandardScore, ScoreMethod] = {
    "mean_errors_and_ranks": ScoreMethod("score", cec2017_score),
    "best_errors_and_ranks": ScoreMethod("score", cec2020_score),
    "digits": ScoreMethod("score", digits_score),
    "rates": ScoreMethod("rates", success_rates),
    "runtimes": ScoreMethod("runtimes", runtime_distributions),
}


class SuiteScore(NamedTuple):
    """A suite's score, or None if there is nothing to score, with its key in stats.json."""

    suite: Suite
    key: str
    value: Any


@dataclass(frozen=True, kw_only=True, repr=False)
class Scores:
    """The U-score, the score of each suite that has one, and what limits them.

    `entrants` has what each suite's competition would score, by the suite's name.
    """

    u: UScore | None
    of_suites: list[SuiteScore]
    entrants: dict[str, Entrants]
    checkpoint_errors: list[CheckpointErrors]
    caveats: list[str]

    def by_key(self) -> dict[str, Any]:
        """Return the scores by their keys in stats.json."""
        u = self.u.scores if self.u and self.u.scores else None
        return {"u_score": u, **{score.key: score.value for score in self.of_suites}}


def scores(problems: Sequence[ProblemResult], traces: Traces | None) -> Scores:
    """Compute every score that the results allow."""
    entrants = {
        suite.name: found
        for suite in SUITES.values()
        if (suite.has_competition or suite.score) and (found := entrants_of(problems, suite))
    }
    of_suites = []
    for suite in SUITES.values():
        if isinstance(suite.score, Score):
            value = own_score(entrants[suite.name], suite.score) if suite.name in entrants else None
            of_suites.append(SuiteScore(suite, f"{suite.name}_score", value))
        elif suite.score is not None and suite.score != "u_score":
            suffix, compute = METHODS[suite.score]
            key = f"{suite.name}_{suffix}"
            of_suites.append(SuiteScore(suite, key, compute(suite, problems, traces)))
    u = u_score(problems, traces)
    return Scores(
        u=u,
        of_suites=of_suites,
        entrants=entrants,
        checkpoint_errors=list(checkpoint_errors(problems, traces)),
        caveats=list(dict.fromkeys(_caveats(problems, u))),
    )


def _caveats(problems: Sequence[ProblemResult], u: UScore | None) -> Iterator[str]:
    """Yield what a reader must know before setting these results beside a competition's."""
    present: dict[str, list[tuple[str, int | None]]] = {}
    for result in problems:
        prefix, slash, name = (result.info.id or result.problem).partition("/")
        if slash:
            present.setdefault(prefix, []).append((name, result.dim))
    for suite in SUITES.values():
        for caveat in suite.caveats:
            if any(caveat.applies(name, dim) for name, dim in present.get(suite.name, ())):
                yield caveat.text
        if suite.score == "u_score" and u and u.rounded and _order(u.scores) != _order(u.rounded):
            yield (
                f"The order by U-score changes when all errors are rounded to {DIGITS} digits, so "
                "it depends on how many digits each input has. Compare new runs with published "
                "ones by the rounded score."
            )


def _order(scores: dict[str, float]) -> list[str]:
    return sorted(scores, key=scores.__getitem__)
