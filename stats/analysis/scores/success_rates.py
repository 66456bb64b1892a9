"""The measures of CEC 2006 (Liang et al. 2006): feasible rate, success rate and performance."""

from dataclasses import dataclass

import numpy as np

from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.scores.competition import Field


@dataclass(frozen=True)
class Rates:
    """A run succeeds at its first feasible point with an error of at most 1e-4.

    `success_performance` is the mean of the evaluations that this took, over the successful runs,
    divided by the success rate. It is None with no success, or no traces.
    """

    problem: str
    algorithm: str
    feasible_rate: float
    success_rate: float
    success_performance: float | None


def success_rates(field: Field | None) -> list[Rates] | None:
    if field is None:
        return None
    return [_rates(field, result, name) for result in field.problems for name in field.algorithms]


def _rates(field: Field, result: ProblemResult, algorithm: str) -> Rates:
    made, errors = field.made(result, algorithm), field.errors(result, algorithm)
    feasible = result.summary[algorithm].feasible if len(errors) else 0
    success_rate = float((errors <= field.suite.target).sum() / made)
    performance = None
    attained = result.attainment.get(algorithm)
    if success_rate and attained and (hits := attained.hits) is not None:
        performance = float(hits[np.isfinite(hits[:, -1]), -1].mean() / success_rate)
    return Rates(result.problem, algorithm, feasible / made, success_rate, performance)
