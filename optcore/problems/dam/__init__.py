"""Shape optimisation of an arch dam, with a three-dimensional stress analysis."""

from optcore.problem import Problem
from optcore.problems.dam import morrow_point


def build(name: str, dim: int) -> Problem:
    return morrow_point.problem()
