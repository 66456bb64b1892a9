"""The score of CEC 2019's 100-digit challenge (Price, Awad, Ali and Suganthan 2018)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optcore.suites.suite import Suite
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.scores.competition import Entrants, entrants_of
from stats.dataset import Traces

_BOUNDS = np.array([float(f"1e{1 - digits}") for digits in range(1, 11)])


@dataclass(frozen=True)
class DigitsScore:
    """Each algorithm's score in the 100-digit challenge.

    `digits` has, by problem, the mean correct digits of each algorithm's better half of runs.
    """

    digits: dict[str, dict[str, float]]
    scores: dict[str, float]


def digits_score(
    suite: Suite, problems: Sequence[ProblemResult], traces: Traces | None
) -> DigitsScore | None:
    """Return the correct digits on each problem, and their sum."""
    entrants = entrants_of(problems, suite)
    if entrants is None:
        return None
    digits = {
        result.problem: {name: _digits(entrants, result, name) for name in entrants.algorithms}
        for result in entrants.problems
    }
    totals = {name: math.fsum(row[name] for row in digits.values()) for name in entrants.algorithms}
    return DigitsScore(digits, totals)


def _digits(entrants: Entrants, result: ProblemResult, algorithm: str) -> float:
    """Return the mean number of correct digits in the better half of the runs.

    A run has n correct digits if its error is below 10^(1 - n). One that failed has none.
    """
    half = math.ceil(entrants.made(result, algorithm) / 2)
    return float((entrants.errors(result, algorithm)[:half, None] < _BOUNDS).sum() / half)
