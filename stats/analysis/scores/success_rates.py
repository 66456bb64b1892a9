"""The measures of CEC 2006 (Liang et al. 2006): feasible rate, success rate and performance."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optcore.suites.suite import Suite
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.scores.competition import Entrants, entrants_of
from stats.dataset import Traces


@dataclass(frozen=True)
class Rates:
    """One algorithm's feasible rate, success rate and success performance on a problem.

    A run succeeds at its first feasible point with an error of at most 1e-4. `success_performance`
    is the mean of the evaluations that this took, over the successful runs, divided by the success
    rate. It is None with no success, or no traces.
    """

    problem: str
    algorithm: str
    feasible_rate: float
    success_rate: float
    success_performance: float | None


def success_rates(
    suite: Suite, problems: Sequence[ProblemResult], traces: Traces | None
) -> list[Rates] | None:
    """Return the rates of each algorithm on each problem."""
    entrants = entrants_of(problems, suite)
    if entrants is None:
        return None
    return [
        _rates(entrants, result, name)
        for result in entrants.problems
        for name in entrants.algorithms
    ]


def _rates(entrants: Entrants, result: ProblemResult, algorithm: str) -> Rates:
    made, errors = entrants.made(result, algorithm), entrants.errors(result, algorithm)
    feasible = result.summary[algorithm].feasible if len(errors) else 0
    success_rate = float((errors <= entrants.suite.target).sum() / made)
    performance = None
    attained = result.attainment.get(algorithm)
    if success_rate and attained and (hits := attained.hits) is not None:
        performance = float(hits[np.isfinite(hits[:, -1]), -1].mean() / success_rate)
    return Rates(result.problem, algorithm, feasible / made, success_rate, performance)
