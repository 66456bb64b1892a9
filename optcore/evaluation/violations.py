"""The fitness of an infeasible point of a user's problem, whose constraints may have any unit.

Built-in problems use 1 + v, as their stored runs did. That loses a violation v below 1e-16.
"""

import math

import numpy as np

from optcore.jit import Array, kernel

_LEAST, _MOST, _FACTOR = 2.0**-150, 2.0**150, 2.0**166


@kernel
def graded(violation: float) -> float:
    """Map a positive violation into [1, 1e100), keeping its order.

    From 1e-45 to 1e45 this is a product, so that a change of unit changes no ratio. Beyond, it
    follows the logarithm.
    """
    if 0 < violation < _LEAST:
        return _FACTOR * _LEAST / (1 + math.log(_LEAST / violation))
    if violation > _MOST:
        return _FACTOR * _MOST * (1 + math.log(violation / _MOST))
    return _FACTOR * violation


@kernel
def all_graded(violations: Array) -> Array:
    """As `graded`, for each."""
    grades = np.empty(len(violations))
    for i in range(len(violations)):
        grades[i] = graded(violations[i])
    return grades
