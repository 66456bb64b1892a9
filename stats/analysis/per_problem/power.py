"""What the runs made could have detected: Noether's (1987) formula for the rank-sum test."""

import math
from collections.abc import Sequence
from statistics import median_low

from scipy import special

from stats.analysis.per_problem.comparison import ProblemResult

POWER = 0.8
EFFECTS = {"large": 0.71, "medium": 0.64, "small": 0.56}
"""Vargha and Delaney's (2000) marks for A12."""


def typical_runs(problems: Sequence[ProblemResult]) -> int:
    """Return the median number of an algorithm's runs on a problem."""
    runs = [s.made for result in problems for s in result.runs.samples.values() if not s.printed]
    return median_low(runs or [1])


def detectable_a12(runs: float, comparisons: int, alpha: float) -> float:
    """Return the least A12 that this many runs of each algorithm find with a chance of POWER."""
    return min(1.0, 0.5 + _z(comparisons, alpha) / math.sqrt(6 * runs))


def runs_needed(a12: float, comparisons: int, alpha: float) -> int:
    return math.ceil(_z(comparisons, alpha) ** 2 / (6 * (a12 - 0.5) ** 2))


def _z(comparisons: int, alpha: float) -> float:
    return float(special.ndtri(POWER) - special.ndtri(alpha / (2 * comparisons)))
