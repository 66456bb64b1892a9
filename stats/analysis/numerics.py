"""Means and spreads that survive what optimisation results look like.

Results span 1e-300 to 1e300, share a dozen leading digits, or are typed with three decimals and
must tie exactly. Plain floating-point formulas overflow, cancel or break those ties.
"""

import math
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_ALL_DIGITS = 700  # from the largest float down to the smallest


def _as_written(values: Floats) -> list[Decimal] | None:
    """Return the decimals that were typed, or None if any value needs over 15 digits."""
    written = []
    for value in values.tolist():
        text = f"{value:.15g}"
        if float(text) != value:
            return None
        written.append(Decimal(text))
    return written


def exact_mean(values: Floats) -> Fraction:
    """Return the mean of finite values as a fraction, so that equal differences of means tie."""
    written = _as_written(values)
    if written is not None:
        with localcontext(prec=_ALL_DIGITS):
            return Fraction(sum(written, Decimal(0))) / len(written)
    scale = 2**64 if np.abs(values).max() > 1e290 else 1
    terms = (values / float(scale)).tolist()
    total = math.fsum(terms)
    (a, b), (c, d) = total.as_integer_ratio(), math.fsum([*terms, -total]).as_integer_ratio()
    return Fraction((a * d + c * b) * scale, b * d * len(terms))


def mean(values: Floats) -> Decimal:
    """Return the mean of finite values, whatever their order; equal values give that value."""
    exact = exact_mean(values)
    return Decimal(exact.numerator) / exact.denominator


def standardise(values: Floats) -> tuple[Floats, float]:
    """Return finite values centred and scaled to about unit size, and the scale divided by."""
    middle = int(np.argsort(values)[len(values) // 2])
    written = _as_written(values)
    if written is None:
        halves = values / 2 - values[middle] / 2
    else:
        halves = np.array([float((value - written[middle]) / 2) for value in written])
    scale = float(np.abs(halves).max()) or 1.0
    return 2 * (halves / scale), scale


def std(values: Floats) -> float | None:
    """Return the sample standard deviation (n - 1), or None for fewer than two values."""
    if len(values) < 2:
        return None
    unit, scale = standardise(np.sort(values))
    return float(unit.std(ddof=1)) * scale
