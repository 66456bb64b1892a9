"""Holm's adjustment and the studentized range, in forms quick enough for thousands of pairs.

statsmodels collects garbage on every Holm call (0.1 s) and SciPy integrates the studentized range
anew for each value (20 ms), which together would take most of a report's time. The tests hold
both functions to those libraries.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy import interpolate, optimize, special

from stats.analysis.numerics import Floats

_WIDEST_RANGE = 52.0  # beyond it the tail probability is below 1e-290


def holm(p_values: Sequence[float] | Floats) -> list[float]:
    """Return step-down adjusted p values (Holm 1979), in the order given."""
    p = np.asarray(p_values, dtype=float)
    order = np.argsort(p, kind="stable")
    adjusted = np.empty_like(p)
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(adjusted, 1.0).tolist()


@cache
def _log_range_tail(groups: int) -> interpolate.CubicSpline:
    """Tabulate log P(range of `groups` standard normal values > w)."""
    step = 0.1
    w = np.concatenate([np.arange(0, 8, 0.02), np.arange(8, _WIDEST_RANGE + 0.1, 0.1)])[:, None]
    largest = w / 2 + np.arange(-9, 9, step)
    below = special.ndtr(largest)
    far_below = np.minimum(special.ndtr(largest - w) / below, 1.0)
    with np.errstate(divide="ignore"):
        any_far_below = -np.expm1((groups - 1) * np.log1p(-far_below))
    density = groups * np.exp(-(largest**2) / 2) / np.sqrt(2 * np.pi) * below ** (groups - 1)
    return interpolate.CubicSpline(w[:, 0], np.log((density * any_far_below).sum(axis=1) * step))


def studentized_range_tail(q: Floats, groups: int, df: float | Floats) -> Floats:
    """Return P(Q > q): the range's tail averaged over the distribution of the estimated scale."""
    q, df = np.minimum(q, 1e150)[:, None], np.reshape(df, (-1, 1))
    spread = 9 / np.sqrt(2 * df)
    step = (2 * spread + 36 / df) / 499
    offsets = spread - step * np.arange(500)
    log_scale = offsets - np.log1p(q**2 / (2 * df)) / 2  # centred on the integrand's peak
    log_density = (np.log(2) + df / 2 * np.log(df / 2) - special.gammaln(df / 2)) + df * (
        log_scale - np.exp(2 * log_scale) / 2
    )
    w = q * np.exp(log_scale)
    log_tail = np.where(
        w < _WIDEST_RANGE, _log_range_tail(groups)(np.minimum(w, _WIDEST_RANGE)), -np.inf
    )
    tail = np.exp(log_density + log_tail).sum(axis=1) * step[:, 0]
    return np.where(q[:, 0] == 0, 1.0, np.minimum(tail, 1.0))


@cache
def studentized_range_critical(alpha: float, groups: int, df: float) -> float:
    """Return the q for which P(Q > q) = alpha."""

    def excess(log_q: float) -> float:
        return float(studentized_range_tail(np.exp([log_q]), groups, df)[0]) - alpha

    return float(np.exp(optimize.brentq(excess, -30, 300, xtol=1e-13)))


def studentized_range_criticals(alpha: float, groups: int, df: Floats) -> Floats:
    """Return that q for any degrees of freedom from 1 up, to about six digits."""
    return np.exp(_log_critical(alpha, groups)(df**-0.5))


@cache
def _log_critical(alpha: float, groups: int) -> np.polynomial.Chebyshev:
    """Fit log q, which is smooth in 1 / sqrt(df), at a few points."""

    def at(points: Floats) -> Floats:
        return np.log([studentized_range_critical(alpha, groups, point**-2) for point in points])

    return np.polynomial.Chebyshev.interpolate(at, 21, domain=[0.002, 1])
