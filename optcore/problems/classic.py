"""Eighteen classical test functions, mostly from Yao, Liu and Lin (1999), plain and shifted.

Most have their optimum at the centre of the box, which flatters an algorithm that drifts there.
`<name>_shifted` is the same function moved within the same box, so comparing the two shows it.
"""

import math
from typing import NamedTuple

import numpy as np

from optcore.details import Details
from optcore.jit import Array
from optcore.problem import Problem
from optcore.problems.functions.recipe import Component, Recipe, Term, named_term
from optcore.problems.functions.recipe_model import RecipeModel
from optcore.suites.classic import SHIFTED


class _Classic(NamedTuple):
    low: float
    high: float
    best: float | tuple[float, ...] = 0.0  # a tuple where the dimension is fixed
    optimum: float = 0.0


_FUNCTIONS = {
    "sphere": _Classic(-100, 100),
    "schwefel_2_22": _Classic(-10, 10),
    "schwefel_1_2": _Classic(-100, 100),
    "schwefel_2_21": _Classic(-100, 100),
    "rosenbrock": _Classic(-30, 30, 1.0),
    "step": _Classic(-100, 100),
    "step_smooth": _Classic(-100, 100, -0.5),
    "quartic_noise": _Classic(-1.28, 1.28),
    "rastrigin": _Classic(-5.12, 5.12),
    "ackley": _Classic(-32, 32),
    "griewank": _Classic(-600, 600),
    "penalized_1": _Classic(-50, 50, -1.0),
    "penalized_2": _Classic(-50, 50, 1.0),
    "goldstein_price": _Classic(-2, 2, (0.0, -1.0), 3.0),
    "hartmann_3": _Classic(0, 1, (0.114614339, 0.55564885, 0.852546954), -3.862782147820755),
    "hartmann_6": _Classic(
        0,
        1,
        (0.201689511, 0.150010692, 0.476873974, 0.27533243, 0.311651617, 0.657300534),
        -3.3223680114155147,
    ),
    "sum_of_powers": _Classic(-1, 1),
    "zakharov": _Classic(-5, 10),
}

# Each of Hartmann's wells: its depth, its steepness along each axis and its centre.
_WELLS: dict[str, list[tuple[float, tuple[float, ...], tuple[float, ...]]]] = {
    "hartmann_3": [
        (1.0, (3, 10, 30), (0.3689, 0.1170, 0.2673)),
        (1.2, (0.1, 10, 35), (0.4699, 0.4387, 0.7470)),
        (3.0, (3, 10, 30), (0.1091, 0.8732, 0.5547)),
        (3.2, (0.1, 10, 35), (0.03815, 0.5743, 0.8828)),
    ],
    "hartmann_6": [
        (1.0, (10, 3, 17, 3.5, 1.7, 8), (0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886)),
        (1.2, (0.05, 10, 17, 0.1, 8, 14), (0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991)),
        (3.0, (3, 3.5, 1.7, 10, 17, 8), (0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.6650)),
        (3.2, (17, 8, 0.05, 10, 0.1, 14), (0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381)),
    ],
}


def build(name: str, dim: int) -> Problem:
    plain = name.removesuffix(SHIFTED)
    function = _FUNCTIONS[plain]
    model = _WithUniformNoise if plain == "quartic_noise" else RecipeModel
    return Problem(
        model(_recipe, name, dim),
        np.full(dim, function.low),
        np.full(dim, function.high),
        optimum=function.optimum,
        name=f"classic/{name}",
        details=Details(optimum_x=_minimiser(name, dim)),
    )


class _WithUniformNoise(RecipeModel):
    """A recipe plus noise that is uniform in [0, 1)."""

    def analyse(self, points: Array, rng: np.random.Generator | None) -> tuple[Array, None]:
        f, _ = super().analyse(points, None)
        return (f if rng is None else f + rng.random(len(f))), None


def _minimiser(name: str, dim: int) -> Array:
    """Where the minimum is. A shift puts each coordinate 20% to 80% of the way to a bound.

    The draws are those of Park and Miller's generator, in integers, so that they are the same on
    every platform and with every version of NumPy.
    """
    function = _FUNCTIONS[name.removesuffix(SHIFTED)]
    if name in _FUNCTIONS:
        return np.full(dim, function.best)
    modulus = 2**31 - 1
    draws = 2 * np.array([pow(48271, 10 + i, modulus) for i in range(dim)]) / modulus - 1
    centre, half = (function.low + function.high) / 2, (function.high - function.low) / 2
    return centre + half * (0.2 * np.sign(draws) + 0.6 * draws)


def _recipe(name: str, dim: int) -> Recipe:
    """Return the function's term, whose minimum is at z = 0, shifted to the minimiser."""
    term = _term(name.removesuffix(SHIFTED), dim)
    return Recipe((Component(_minimiser(name, dim), (term,)),))


def _term(name: str, dim: int) -> Term:
    match name:
        case "step_smooth":
            return named_term("sphere", dim)
        case "quartic_noise":
            return Term("quartic")
        case "sum_of_powers":
            return Term("powers", constants=np.arange(2, dim + 2))
        case "penalized_1":
            return Term("penalized", constants=[math.pi / dim, 0.25, 10, 1, 0, -9, 11])
        case "penalized_2":
            return Term("penalized", constants=[0.1, 1, 1, 3, 1, -6, 4])
        case "hartmann_3" | "hartmann_6":
            best = np.array(_FUNCTIONS[name].best)
            wells = [
                [depth, *steepness, *(centre - best)] for depth, steepness, centre in _WELLS[name]
            ]
            return Term("hartmann", constants=wells)
    return named_term(name, dim)
