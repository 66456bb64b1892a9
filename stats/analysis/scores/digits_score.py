"""The score of CEC 2019's 100-digit challenge (Price, Awad, Ali and Suganthan 2018)."""

import math
from dataclasses import dataclass

import numpy as np

from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.scores.competition import Field

_BOUNDS = np.array([float(f"1e{1 - digits}") for digits in range(1, 11)])


@dataclass(frozen=True)
class DigitsScore:
    """`digits` has, by problem, the mean correct digits of each algorithm's better half of runs."""

    digits: dict[str, dict[str, float]]
    scores: dict[str, float]


def digits_score(field: Field | None) -> DigitsScore | None:
    if field is None:
        return None
    digits = {
        result.problem: {name: _digits(field, result, name) for name in field.algorithms}
        for result in field.problems
    }
    totals = {name: math.fsum(row[name] for row in digits.values()) for name in field.algorithms}
    return DigitsScore(digits, totals)


def _digits(field: Field, result: ProblemResult, algorithm: str) -> float:
    """A run has n correct digits if its error is below 10^(1 - n). One that failed has none."""
    half = math.ceil(field.made(result, algorithm) / 2)
    return float((field.errors(result, algorithm)[:half, None] < _BOUNDS).sum() / half)
