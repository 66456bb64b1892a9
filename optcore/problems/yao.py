"""The 23 functions of Yao, Liu and Lin (1999). Fifteen are those of `classic` under new names."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from optcore.details import Details
from optcore.jit import Array
from optcore.model import Model
from optcore.problem import Problem
from optcore.problems import classic
from optcore.suites.yao import CLASSIC_NAMES

_HOLES = np.array([(x, y) for y in range(-32, 33, 16) for x in range(-32, 33, 16)])
_KOWALIK_RATES = np.array(
    [0.1957, 0.1947, 0.1735, 0.16, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246]
)
_KOWALIK_B = 1 / np.array([0.25, 0.5, 1, 2, 4, 6, 8, 10, 12, 14, 16])
_SHEKEL_CENTRES = np.array([
    (4, 4, 4, 4), (1, 1, 1, 1), (8, 8, 8, 8), (6, 6, 6, 6), (3, 7, 3, 7), (2, 9, 2, 9),
    (5, 5, 3, 3), (8, 1, 8, 1), (6, 2, 6, 2), (7, 3.6, 7, 3.6),
])  # fmt: skip
_SHEKEL_WIDTHS = np.array([0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5])


def _schwefel_2_26(x: Array) -> Array:
    return -(x * np.sin(np.sqrt(np.abs(x)))).sum(axis=1)


def _foxholes(x: Array) -> Array:
    across, up = (x[:, :1] - _HOLES[:, 0]) ** 2, (x[:, 1:] - _HOLES[:, 1]) ** 2
    depths = 1 / (np.arange(1, 26) + across * across * across + up * up * up)
    return 1 / (1 / 500 + depths.sum(axis=1))


def _kowalik(x: Array) -> Array:
    (x1, x2, x3, x4), b = x.T[:, :, None], _KOWALIK_B
    return ((_KOWALIK_RATES - x1 * b * (b + x2) / (b * (b + x3) + x4)) ** 2).sum(axis=1)


def _six_hump_camel(x: Array) -> Array:
    u, v = x.T**2
    return u * (4 - 2.1 * u + u**2 / 3) + x[:, 0] * x[:, 1] + 4 * v * (v - 1)


def _branin(x: Array) -> Array:
    x1, x2 = x.T
    valley = x2 - 5.1 * (x1 / (2 * np.pi)) ** 2 + 5 * x1 / np.pi - 6
    return valley**2 + 10 * (1 - 1 / (8 * np.pi)) * np.cos(x1) + 10


def _shekel(wells: int, x: Array) -> Array:
    squares = ((x[:, None] - _SHEKEL_CENTRES[:wells]) ** 2).sum(axis=2)
    return -(1 / (squares + _SHEKEL_WIDTHS[:wells])).sum(axis=1)


@dataclass(frozen=True)
class _Function(Model):
    """A formula of (n, dim) points, its box and its minimiser. One number stands for all."""

    formula: Callable[[Array], Array]
    lower: ArrayLike
    upper: ArrayLike
    best: ArrayLike

    def analyse(self, points: Array, rng: np.random.Generator | None) -> tuple[Array, None]:
        with np.errstate(all="ignore"):
            return self.formula(points), None


_FUNCTIONS = {
    "f8": _Function(_schwefel_2_26, -500, 500, 420.96874636),
    "f14": _Function(_foxholes, -65.536, 65.536, (-31.978334836, -31.978334837)),
    "f15": _Function(_kowalik, -5, 5, (0.19283345298, 0.19083623878, 0.12311729628, 0.13576598998)),
    "f16": _Function(_six_hump_camel, -5, 5, (0.0898420131, -0.712656403)),
    "f17": _Function(_branin, (-5, 0), (10, 15), (np.pi, 2.275)),
    "f21": _Function(partial(_shekel, 5), 0, 10, (4.0000371528, 4.0001332766) * 2),
    "f22": _Function(
        partial(_shekel, 7), 0, 10, (4.0005729162, 4.0006893662, 3.9994897089, 3.9996061589)
    ),
    "f23": _Function(
        partial(_shekel, 10), 0, 10, (4.0007465316, 4.0005929341, 3.999663398, 3.9995098006)
    ),
}


class _BoundedMinimum(Problem):
    """A function that goes lower outside its box."""

    def with_bounds(self, lower: ArrayLike, upper: ArrayLike) -> Problem:
        moved = super().with_bounds(lower, upper)
        if (moved.lower < self.lower).any() or (moved.upper > self.upper).any():
            moved.optimum, moved.details = None, replace(moved.details, optimum_x=None)
        return moved


def build(name: str, dim: int) -> Problem:
    if name in CLASSIC_NAMES:
        problem = classic.build(CLASSIC_NAMES[name], dim)
        problem.name = f"yao/{name}"
        return problem
    function = _FUNCTIONS[name]
    best = np.full(dim, function.best)
    kind = _BoundedMinimum if name == "f8" else Problem
    return kind(
        function,
        np.full(dim, function.lower),
        np.full(dim, function.upper),
        optimum=function.formula(best[None]).item(),
        name=f"yao/{name}",
        details=Details(optimum_x=best),
    )
