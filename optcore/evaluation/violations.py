"""How far a point is from feasible, and that as a fitness whatever the constraints' unit."""

import math
from collections.abc import Sequence

import numpy as np

from optcore.jit import Array, kernel, summing_kernel

_LEAST, _MOST, _FACTOR = 2.0**-150, 2.0**150, 2.0**166


@summing_kernel
def total_violation(g: Array) -> Array:
    """Sum each row's positive values; a constraint that is NaN is violated without limit."""
    violation = np.empty(len(g))
    for i in range(len(g)):
        total = 0.0
        for j in range(g.shape[1]):
            total += 0.0 if g[i, j] <= 0 else g[i, j]
        violation[i] = np.inf if math.isnan(total) else total
    return violation


def violation_at_point(g: Sequence[float]) -> float:
    """Return `total_violation` for one row, without an array if it has at most two terms.

    With more, the order of summing could change a digit.
    """
    total, terms = 0.0, 0
    for value in g:
        if not value <= 0:
            total += float(value)
            terms += 1
    if terms > 2 or total != total:  # the second finds NaN without a call
        return total_violation(np.array([g], float)).item()
    return total


@kernel
def graded(violation: float) -> float:
    """Map a positive violation into [1, 1e100), keeping its order.

    From 1e-45 to 1e45 this is a product, so that a change of unit changes no ratio. Beyond, it
    follows the logarithm. This is for a user's problems. Built-in ones use 1 + v, as their stored
    runs did, which loses a violation v below 1e-16.
    """
    if 0 < violation < _LEAST:
        return _FACTOR * _LEAST / (1 + math.log(_LEAST / violation))
    if violation > _MOST:
        return _FACTOR * _MOST * (1 + math.log(violation / _MOST))
    return _FACTOR * violation


@kernel
def all_graded(violations: Array) -> Array:
    """Return `graded` of each violation."""
    grades = np.empty(len(violations))
    for i in range(len(violations)):
        grades[i] = graded(violations[i])
    return grades
