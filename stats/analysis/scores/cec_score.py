"""The scores of CEC 2017 (Awad et al. 2016) and CEC 2020: half for errors, half for ranks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from optcore.suites.suite import Suite
from stats.analysis.across_problems.breakdowns import algorithms_on
from stats.analysis.across_problems.friedman import rank_matrix
from stats.analysis.numerics import Floats
from stats.analysis.per_problem.comparison import ProblemResult
from stats.dataset import Traces
from stats.suites import competes

_WEIGHTS = (0.1, 0.2, 0.3, 0.4)  # of the suite's four dimensions


@dataclass(frozen=True)
class CecPoints:
    """The weighted sums of errors (SE) and of ranks (SR), and up to 50 points for each."""

    se: float
    sr: float
    error_score: float
    rank_score: float
    score: float


@dataclass(frozen=True)
class CecScore:
    """Each algorithm's points in a CEC competition.

    `complete` says that all the competition's functions count, at all four dimensions.
    """

    problems: int
    dims: list[int]
    complete: bool
    scores: dict[str, CecPoints]


def cec2017_score(
    suite: Suite, problems: Sequence[ProblemResult], traces: Traces | None
) -> CecScore | None:
    """Return the score in which SE sums the mean errors."""

    def means(result: ProblemResult, algorithms: Sequence[str]) -> Floats:
        return np.maximum(np.array([result.summary[name].mean for name in algorithms]), 0)

    return _score(problems, suite, means)


def cec2020_score(
    suite: Suite, problems: Sequence[ProblemResult], traces: Traces | None
) -> CecScore | None:
    """Return the score in which SE sums the best errors, as shares of each problem's largest."""

    def bests(result: ProblemResult, algorithms: Sequence[str]) -> Floats:
        errors = np.maximum(np.array([result.summary[name].best for name in algorithms]), 0)
        return errors / (errors.max() or 1.0)

    with_bests = [p for p in problems if all(s.best is not None for s in p.summary.values())]
    return _score(with_bests, suite, bests)


def _score(
    problems: Sequence[ProblemResult],
    suite: Suite,
    errors: Callable[[ProblemResult, Sequence[str]], Floats],
) -> CecScore | None:
    """Score the suite's problems that all algorithms ran; None without two algorithms on one."""
    scored = [result for result in problems if competes(result.info, suite) and _has_errors(result)]
    algorithms = algorithms_on(scored)
    scored = [result for result in scored if len(result.summary) == len(algorithms)]
    if len(algorithms) < 2 or not scored:
        return None
    weights = np.array([[_WEIGHTS[suite.dims.index(result.dim or 0)]] for result in scored])
    se = (weights * np.array([errors(result, algorithms) for result in scored])).sum(axis=0)
    sr = (weights * rank_matrix(scored, algorithms)).sum(axis=0)
    columns = np.array([se, sr, _points(se), _points(sr), _points(se) + _points(sr)])
    return CecScore(
        problems=len(scored),
        dims=sorted({result.dim or 0 for result in scored}),
        complete=len(scored) == suite.size,
        scores={
            name: CecPoints(*row) for name, row in zip(algorithms, columns.T.tolist(), strict=True)
        },
    )


def _has_errors(result: ProblemResult) -> bool:
    whole = all(summary.counted == summary.runs for summary in result.summary.values())
    return result.measure == "error" and whole


def _points(sums: Floats) -> Floats:
    return 50 * np.divide(sums.min(), sums, out=np.ones_like(sums), where=sums > 0)
