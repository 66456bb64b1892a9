"""Telling a single-precision objective by its values, and the finite differences that suit it."""

import math
from collections.abc import Iterable

import numpy as np

from optcore.jit import Array

SINGLE_NOISE = 1e-6
"""The relative error of a value computed in single precision: some eight roundings."""

_SINGLE_BITS = 24


def are_single(values: Iterable[float]) -> bool:
    """Whether there are finite values, and each has no more digits than single precision holds.

    A value computed in double precision has so few by a chance of 1 in 500 million. Counts and
    other round values have too, and differences of them are no worse for a wider step.
    """
    mantissas = [math.frexp(value)[0] for value in values if math.isfinite(value)]
    return bool(mantissas) and all((m * 2**_SINGLE_BITS).is_integer() for m in mantissas)


def single_steps(lower: Array, upper: Array) -> Array:
    """Return each variable's step for a forward difference, as a share of its range.

    It is the root of the precision, and more in a box so far from 0 that the point is itself
    rounded coarsely.
    """
    size = np.maximum(np.abs(lower), np.abs(upper)) / (upper - lower)
    return np.sqrt(np.finfo(np.float32).eps * np.maximum(size, 1.0))
