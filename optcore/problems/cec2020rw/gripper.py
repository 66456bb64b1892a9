"""RC24: a robot gripper whose force should vary least over the actuator's stroke."""

from math import acos, atan, copysign, cos, sin, sqrt

import numpy as np

from optcore.jit import Array, helper, in_place_kernel
from optcore.problems.cec2020rw.definition import Values

_STROKE = 99.9999
_UNDEFINED = 1e4  # what the organisers' code puts for a value that is not real
_GOLDEN = (3 - sqrt(5)) / 2
_RELATIVE, _ABSOLUTE = sqrt(2.0**-52), 1e-4 / 3  # the tolerances of MATLAB's fminbnd


def robot_gripper(points: Array) -> Values:
    a, b, c, e, offset, length, delta = points.T

    def opening(reach: Array) -> Array:
        square = reach**2 + e**2
        beta = np.arccos((b**2 + square - a**2) / (2 * b * np.sqrt(square))) - np.arctan(e / reach)
        return 2 * (e + offset + c * np.sin(beta + delta))

    closed, opened = opening(length - _STROKE), opening(length)
    ranges = np.array([closed - 50, -closed, 100 - opened, opened - 150])
    f = np.full(len(points), _UNDEFINED)
    _force_range(points, np.flatnonzero(np.isfinite(closed + opened)), f)
    g = [
        *np.where(np.isnan(ranges), _UNDEFINED, ranges),
        length**2 + e**2 - (a + b) ** 2,
        b**2 - (a - e) ** 2 - (length - _STROKE) ** 2,
        _STROKE - length,
    ]
    return f, g, ()


@helper
def _force(points: Array, i: int, z: float) -> float:
    a, b, c, e, reach = points[i, 0], points[i, 1], points[i, 2], points[i, 3], points[i, 5] - z
    square = reach * reach + e * e
    alpha = acos((a * a + square - b * b) / (2 * a * sqrt(square)))
    beta = acos((b * b + square - a * a) / (2 * b * sqrt(square)))
    return 100 * b * sin(alpha + beta) / (2 * c * cos(alpha + atan(e / reach)))


@helper
def _least(points: Array, i: int, sign: float) -> float:
    """Return a local minimum of sign * force over the stroke, by Brent's (1973) method.

    The organisers' objective is whatever this search finds, so a better one would change it.
    """
    low, high = 0.0, _STROKE
    x = second = third = _GOLDEN * _STROKE
    fx = f_second = f_third = sign * _force(points, i, x)
    step = earlier = 0.0
    for _ in range(500):
        middle, tolerance = (low + high) / 2, _RELATIVE * abs(x) + _ABSOLUTE
        if abs(x - middle) <= 2 * tolerance - (high - low) / 2:
            break
        r, q = (x - second) * (fx - f_third), (x - third) * (fx - f_second)
        p, q = (x - third) * q - (x - second) * r, 2 * (q - r)
        p, q = -p if q > 0 else p, abs(q)
        inside = q * (low - x) < p < q * (high - x)
        if abs(earlier) > tolerance and abs(p) < abs(q * earlier / 2) and inside:
            earlier, step = step, p / q
            if min(x + step - low, high - x - step) < 2 * tolerance:
                step = copysign(tolerance, middle - x)
        else:
            earlier = (low if x >= middle else high) - x
            step = _GOLDEN * earlier
        u = x + copysign(max(abs(step), tolerance), step)
        fu = sign * _force(points, i, u)
        if fu <= fx:
            low, high = (x, high) if u >= x else (low, x)
            third, f_third, second, f_second, x, fx = second, f_second, x, fx, u, fu
            continue
        low, high = (u, high) if u < x else (low, u)
        if fu <= f_second or second == x:
            third, f_third, second, f_second = second, f_second, u, fu
        elif fu <= f_third or third in (x, second):
            third, f_third = u, fu
    return fx


@in_place_kernel
def _force_range(points: Array, rows: Array, f: Array) -> None:
    for i in rows:
        f[i] = 0.0
        for sign in (-1.0, 1.0):
            f[i] -= _least(points, i, sign)
