"""RC45 to RC50: the switching angles of multilevel inverters that distort the current least."""

from functools import partial

import numpy as np

from optcore.jit import Array, in_place_kernel
from optcore.problems.cec2020rw.definition import Definition, Values

_ORDERS = np.arange(1, 98, 2)
# The harmonics that count are not multiples of 3. The organisers' list also lacks the 89th.
_WEIGHTS = np.where((_ORDERS > 1) & (_ORDERS % 3 > 0) & (_ORDERS != 89), _ORDERS**-4.0, 0)
_WEIGHTS /= _WEIGHTS.sum()


def inverter(points: Array, signs: Array, steps: int, modulation: float) -> Values:
    cosines, squares = np.cos(np.radians(points)), np.empty(len(points))
    _weighted_squares(cosines, signs, _WEIGHTS, np.empty((3, len(signs))), squares)
    g = points.T[:-1] - points.T[1:] + 1e-6
    return np.sqrt(squares) / steps, g, [(signs * cosines).sum(axis=1) - steps * modulation]


@in_place_kernel
def _weighted_squares(cosines: Array, signs: Array, weights: Array, c: Array, out: Array) -> None:
    """Add up the odd harmonics, by cos (k + 2)t = 2 cos 2t cos kt - cos (k - 2)t."""
    for i in range(len(cosines)):
        for j in range(len(signs)):
            c[0, j] = c[1, j] = signs[j] * cosines[i, j]
            c[2, j] = 4 * cosines[i, j] ** 2 - 2
        out[i] = 0.0
        for k in range(1, len(weights)):
            amplitude = 0.0
            for j in range(len(signs)):
                following = c[2, j] * c[1, j] - c[0, j]
                c[0, j], c[1, j] = c[1, j], following
                amplitude += following
            out[i] += weights[k] * amplitude * amplitude


def _inverter(levels: int, modulation: float, pattern: str, best_known: float) -> Definition:
    """Define an inverter. `pattern` says whether the voltage steps up or down at each angle."""
    signs = np.array([1.0 if step == "+" else -1.0 for step in pattern])
    formulas = partial(inverter, signs=signs, steps=levels // 2, modulation=modulation)
    return Definition(formulas, len(signs) - 1, 1, 0, 90, best_known)


DEFINITIONS = {
    45: _inverter(3, 0.32, "+-+-+-+-+-+-+-+-+-+-+-+-+", 0.03073936),
    46: _inverter(5, 0.32, "+-++-+-+--+-++-+-+--+-++-", 0.020240335),
    47: _inverter(7, 0.36, "+-+++---++--+++---++--+++", 0.012783068),
    48: _inverter(9, 0.32, "++++-+---+--++++-+---+--++++-+", 0.016787535766),
    49: _inverter(11, 0.3333, "+-+++---++++--+---++++-++--+--", 0.00931187418),
    50: _inverter(13, 0.32, "+++-+-+-++++----+-+-++++---+-+", 0.01505147),
}
