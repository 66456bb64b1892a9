"""RC44: the places of 15 wind turbines that give the most power, with Jensen's model of wakes."""

from math import exp, sqrt

import numpy as np

from optcore.jit import Array, helper, in_place_kernel
from optcore.problems.cec2020rw.definition import Definition, Values

_TURBINES, _RADIUS, _SPREAD = 15, 40.0, 0.01
_DEFICIT = 1 - sqrt(1 - 0.8)
_CUT_IN, _STEP, _STEPS, _CUT_OUT = 3.5, 0.3, 35, 25.0

# For each of 24 directions, the scale of the wind's Weibull distribution and its frequency.
_SCALES = (
    7, 5, 5, 5, 5, 4, 5, 6, 7, 7, 8, 9.5, 10, 8.5, 8.5, 6.5, 4.6, 2.6, 8, 5, 6.4, 5.2, 4.5, 3.9,
)  # fmt: skip
_FREQUENCIES = (
    0.0003, 0.0072, 0.0237, 0.0242, 0.0222, 0.0301, 0.0397, 0.0268, 0.0626, 0.0801, 0.1025, 0.1445,
    0.1909, 0.1162, 0.0793, 0.0082, 0.0041, 0.0008, 0.001, 0.0005, 0.0013, 0.0031, 0.0085, 0.0222,
)  # fmt: skip
_ANGLES = np.radians(np.arange(7.5, 360, 15))
_ROSE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES), _SCALES, _FREQUENCIES])

# The power curve is constant within each step of speed. These are its rises, the last to 1500 kW.
_MIDDLES = _CUT_IN + _STEP * (np.arange(_STEPS) + 0.5)
_RISES = np.diff(1500 / (1 + 5 * np.exp(7.5 - _MIDDLES)), prepend=0, append=1500)

_PAIRS = np.triu_indices(_TURBINES - 1, 1)  # The organisers' code leaves out the last turbine.


def wind_farm(points: Array) -> Values:
    f = np.empty(len(points))
    _negative_power(points, _ROSE, _RISES, np.empty(_TURBINES), f)
    x, y, (i, j) = points.T[::2], points.T[1::2], _PAIRS
    return f, 5 * _RADIUS - np.sqrt((x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2), ()


@helper
def _mean_power(scale: float, rises: Array) -> float:
    """Add up each rise times the chance exp(-(v / scale)²) of a wind above its speed v."""
    rate = -1 / (scale * scale)
    chance, ratio = exp(rate * _CUT_IN**2), exp(rate * _STEP * (2 * _CUT_IN + _STEP))
    growth, power = exp(2 * rate * _STEP**2), -1500 * exp(rate * _CUT_OUT**2)
    for rise in rises:
        power += rise * chance
        chance = chance * ratio if chance > 1e-100 else 0.0
        ratio *= growth
    return power


@in_place_kernel
def _negative_power(points: Array, rose: Array, rises: Array, wakes: Array, f: Array) -> None:
    for n in range(len(points)):
        total = 0.0
        for k in range(len(rose)):
            cosine, sine, scale, frequency = rose[k, 0], rose[k, 1], rose[k, 2], rose[k, 3]
            for i in range(_TURBINES):
                wakes[i] = 0.0
                for j in range(i):
                    dx = points[n, 2 * i] - points[n, 2 * j]
                    dy = points[n, 2 * i + 1] - points[n, 2 * j + 1]
                    along = cosine * dx + sine * dy
                    widening = _SPREAD * abs(along)
                    if abs(sine * dx - cosine * dy) < 2 * _RADIUS + widening and along != 0:
                        deficit = _DEFICIT / (1 + widening / _RADIUS) ** 2
                        wakes[i if along > 0 else j] += deficit * deficit
            free = _mean_power(scale, rises)
            for wake in wakes:
                power = _mean_power(scale * (1 - sqrt(wake)), rises) if wake else free
                total += frequency * power
        f[n] = -total


DEFINITIONS = {44: Definition(wind_farm, 91, 0, 40, 1960, -6273.1715)}
