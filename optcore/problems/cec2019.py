"""The CEC 2019 suite, the 100-digit challenge (Price, Awad, Ali and Suganthan 2018)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from optcore.details import Details
from optcore.jit import Array, helper, kernel, summing_kernel
from optcore.problem import Problem
from optcore.problems.functions.cec import CecFunctions, Simple
from optcore.problems.functions.formula_model import FormulaModel
from optcore.suites.cec2019 import SUITE

_OPTIMUM = 1.0


@helper
def _unless_undefined(value: float, X: Array, i: int) -> float:
    """Return the value plus the optimum, or NaN or inf if the square of row i is not finite."""
    square = 0.0
    for j in range(X.shape[1]):
        square += X[i, j] * X[i, j]
    return value + _OPTIMUM if square < np.inf else square


@helper
def _polynomial(X: Array, i: int, t: float) -> float:
    p = X[i, 0]
    for j in range(1, 9):
        p = p * t + X[i, j]
    return p


@summing_kernel
def _chebyshev(X: Array, f: Array) -> None:
    """Storn's problem: a polynomial that stays within ±1 on [-1, 1], yet is high at 1.2."""
    for i in range(len(X)):
        total = 0.0
        for step in range(289):
            excess = abs(_polynomial(X, i, step * (1 / 144) - 1)) - 1
            total += excess * excess if excess > 0 else 0.0
        peak = _polynomial(X, i, 1.2)
        if peak < 72.66066688:  # the report squares the shortfall, but the code p itself, twice
            total += 2 * peak * peak
        f[i] = _unless_undefined(total, X, i)


@kernel
def _inverse_hilbert(X: Array, f: Array) -> None:
    for i in range(len(X)):
        total = 0.0
        for row in range(4):
            for column in range(4):
                entry = 0.0
                for k in range(4):
                    entry += 1 / (row + k + 1) * X[i, 4 * k + column]
                total += abs(entry - (row == column))
        f[i] = _unless_undefined(total, X, i)


@kernel
def _lennard_jones(X: Array, f: Array) -> None:
    """The energy of six atoms, above its least value."""
    for i in range(len(X)):
        total = 0.0
        for a in range(0, 18, 3):
            for b in range(a + 3, 18, 3):
                square = 0.0
                for axis in range(3):
                    square += (X[i, a + axis] - X[i, b + axis]) ** 2
                u = square * square * square
                total += (1 / u - 2) / u if u > 1e-10 else 1e20
        f[i] = _unless_undefined(total + 12.7120622568, X, i)


class _Unshifted(NamedTuple):
    formulas: Callable[..., None]
    bound: float
    best: ArrayLike


_HILBERT_INVERSE = (
    (16, -120, 240, -140),
    (-120, 1200, -2700, 1680),
    (240, -2700, 6480, -4200),
    (-140, 1680, -4200, 2800),
)
# An octahedron has 12 edges and 3 diagonals, and the least energy where edge^6 = 257 / 264.
_OCTAHEDRON = (257 / 264) ** (1 / 6) / np.sqrt(2) * np.vstack([np.eye(3), -np.eye(3)])
_UNSHIFTED = {
    1: _Unshifted(_chebyshev, 8192, np.zeros(9)),
    2: _Unshifted(_inverse_hilbert, 16384, np.ravel(_HILBERT_INVERSE)),
    3: _Unshifted(_lennard_jones, 4, _OCTAHEDRON.ravel()),
}
_SIMPLE = ("rastrigin", "griewank", "weierstrass", "schwefel", "scaffer6", "happycat", "ackley")

FUNCTIONS = CecFunctions(
    SUITE,
    {number: Simple(name) for number, name in enumerate(_SIMPLE, 4)},
)


def build(name: str, dim: int) -> Problem:
    number = int(name[1:])
    if number not in _UNSHIFTED:
        return FUNCTIONS.problem(number, dim)
    formulas, bound, best = _UNSHIFTED[number]
    return Problem(
        FormulaModel(formulas),
        np.full(dim, -bound),
        np.full(dim, bound),
        optimum=_OPTIMUM,
        name=f"cec2019/{name}",
        details=Details(optimum_x=np.array(best, dtype=float)),
    )
