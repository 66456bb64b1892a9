"""Who leads on a problem where one side is a summary of runs, and so has no A12."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special, stats

from stats.analysis import numerics
from stats.analysis.numerics import Floats
from stats.analysis.samples import Sample

_FLOAT_ERROR = 1e-9  # Means that were printed one unit apart do differ.
_VIOLATION_DIGITS = 5e-7  # The entries reported seven or more.


class Moments(NamedTuple):
    """A mean, with the deviation and number of its runs, which are NaN where unknown.

    `rounding` is how far a printed mean may be from the true one.
    """

    mean: float
    std: float
    runs: float
    rounding: float = 0.0

    @property
    def testable(self) -> bool:
        return self.runs > 1 and math.isfinite(self.std)

    def within_digits_of(self, other: "Moments") -> bool:
        gap = abs(self.mean - other.mean)
        return gap <= (self.rounding + other.rounding) * (1 - _FLOAT_ERROR)


def welch_t(first: Moments, second: Moments) -> tuple[float, float, float]:
    """Return t, the degrees of freedom and the two-sided p of Welch's test."""
    difference = first.mean - second.mean
    errors = [side.std / math.sqrt(side.runs) for side in (first, second)]
    if error := math.hypot(*errors):
        shares = [(own / error) ** 2 for own in errors]
        df = 1 / (shares[0] ** 2 / (first.runs - 1) + shares[1] ** 2 / (second.runs - 1))
        t = difference / error
    else:
        df = first.runs + second.runs - 2
        t = math.copysign(math.inf, difference) if difference else 0
    return t, df, float(2 * special.stdtr(df, -abs(t)))


def printed_lead(a: Sample, b: Sample, alpha: float) -> float | None:
    """Return 1/2 if `a` is found better, -1/2 if `b` is, and 0 for a tie.

    The shares of feasible runs decide if Fisher's exact test finds them different. Otherwise the
    means of the feasible runs do, or if neither has any, those of the violations. No test is
    adjusted, so that a lead does not depend on who else takes part. Returns None where these
    figures do not describe the runs, as with an infinite one.
    """
    if any(np.isinf(own.loss[own.feasible]).any() for own in (a, b)):
        return None
    (good_a, bad_a), (good_b, bad_b) = counts = _counts(a), _counts(b)
    if bad_a or bad_b:
        if any(own.printed and math.isnan(own.printed.feasible) for own in (a, b)):
            return None
        gap = good_a * bad_b - good_b * bad_a
        if gap and stats.fisher_exact(counts).pvalue < alpha:
            return math.copysign(0.5, gap)
        if bool(good_a) != bool(good_b):
            return 0.0
    first, second = (_losses(own) if good_a else _violations(own) for own in (a, b))
    if not math.isfinite(first.mean + second.mean):
        return None
    if all(own.printed and math.isnan(own.printed.feasible) for own in (a, b)):
        finer = min(first.rounding, second.rounding)  # Tables drop zeros: 1 beside 0.96 is 1.00.
        first, second = first._replace(rounding=finer), second._replace(rounding=finer)
    if first.within_digits_of(second):
        return 0.0
    if first.testable and second.testable and welch_t(first, second)[2] >= alpha:
        return 0.0
    return math.copysign(0.5, second.mean - first.mean)


def _counts(sample: Sample) -> tuple[int, int]:
    """Return how many runs are feasible, and how many are infeasible or failed."""
    if sample.printed and not math.isnan(sample.printed.feasible):
        return int(sample.printed.feasible), int(sample.printed.runs - sample.printed.feasible)
    feasible = int(sample.feasible.sum())
    return feasible, sample.made - feasible


def _losses(sample: Sample) -> Moments:
    if not (row := sample.printed):
        return _of_runs(sample.loss[sample.feasible])
    runs = row.runs if math.isnan(row.feasible) else row.feasible
    return Moments(float(sample.loss[0]), row.std, runs, row.rounding)


def _violations(sample: Sample) -> Moments:
    if not (row := sample.printed):
        return _of_runs(sample.violation)
    return Moments(row.violation, row.violation_std, row.runs, _VIOLATION_DIGITS * row.violation)


def _of_runs(values: Floats) -> Moments:
    if not np.isfinite(values).all():
        return Moments(math.nan, math.nan, len(values))
    std = numerics.std(values)
    return Moments(float(numerics.mean(values)), math.nan if std is None else std, len(values))
