"""The CEC 2005 suite (Suganthan et al. 2005). Its data comes with the `cec2005` extra."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optcore.details import Details
from optcore.jit import Array
from optcore.model import Model
from optcore.problem import Problem
from optcore.problems.functions.data import data_package, read_table
from optcore.problems.functions.kernel import evaluate
from optcore.problems.functions.packing import pack
from optcore.problems.functions.recipe import Blend, Component, Recipe, Term, named_term
from optcore.problems.functions.recipe_model import RecipeModel
from optcore.suites.cec2005 import CENTRED


class _Part(NamedTuple):
    """A component of a composition, with its σ and its λ, which stretches the argument."""

    name: str
    sigma: float
    stretch: float
    rounded: bool = False


class _Function(NamedTuple):
    basic: str | list[_Part]
    shift_file: str
    matrix_file: str | None
    bounds: tuple[float, float]
    optimum: float


def _pairs(*rows: tuple[str, tuple[float, float], tuple[float, float]]) -> list[_Part]:
    """Components that come in twos, from rows of a name, two σ and two λ."""
    return [_Part(name, sigma[i], stretch[i]) for name, sigma, stretch in rows for i in (0, 1)]


_FIRST = _pairs(
    ("rastrigin", (1, 1), (1, 1)),
    ("weierstrass", (1, 1), (10, 10)),
    ("griewank", (1, 1), (1 / 12, 1 / 12)),
    ("ackley", (1, 1), (5 / 32, 5 / 32)),
    ("sphere", (1, 1), (1 / 20, 1 / 20)),
)
_SECOND = _pairs(
    ("ackley", (1, 2), (5 / 16, 5 / 32)),
    ("rastrigin", (1.5, 1.5), (2, 1)),
    ("sphere", (1, 1), (1 / 10, 1 / 20)),
    ("weierstrass", (1.5, 1.5), (20, 10)),
    ("griewank", (2, 2), (1 / 6, 1 / 12)),
)
_NARROW_SECOND = [_Part("ackley", 0.1, 1 / 64), *_SECOND[1:]]
_THIRD = _pairs(
    ("scaffer6", (1, 1), (1 / 4, 1 / 20)),
    ("rastrigin", (1, 1), (5, 1)),
    ("griewank_rosenbrock", (1, 2), (5, 1)),
    ("weierstrass", (2, 2), (50, 10)),
    ("griewank", (2, 2), (1 / 8, 1 / 40)),
)
_FOURTH = [
    _Part("weierstrass", 2, 10),
    _Part("scaffer6", 2, 1 / 4),
    _Part("griewank_rosenbrock", 2, 1),
    _Part("ackley", 2, 5 / 32),
    _Part("rastrigin", 2, 1),
    _Part("griewank", 2, 1 / 20),
    _Part("scaffer6", 2, 1 / 10, rounded=True),
    _Part("rastrigin", 2, 1, rounded=True),
    _Part("elliptic", 2, 1 / 20),
    _Part("sphere", 2, 1 / 20),
]

_FUNCTIONS = {
    1: _Function("sphere", "sphere", None, (-100, 100), -450),
    2: _Function("schwefel_1_2", "schwefel_102", None, (-100, 100), -450),
    3: _Function("elliptic", "high_cond_elliptic_rot", "elliptic_M", (-100, 100), -450),
    4: _Function("schwefel_1_2", "schwefel_102", None, (-100, 100), -450),
    5: _Function("schwefel_2_21", "schwefel_206", None, (-100, 100), -310),
    6: _Function("rosenbrock", "rosenbrock", None, (-100, 100), 390),
    7: _Function("griewank", "griewank", "griewank_M", (-600, 600), -180),
    8: _Function("ackley", "ackley", "ackley_M", (-32, 32), -140),
    9: _Function("rastrigin", "rastrigin", None, (-5, 5), -330),
    10: _Function("rastrigin", "rastrigin", "rastrigin_M", (-5, 5), -330),
    11: _Function("weierstrass", "weierstrass", "weierstrass_M", (-0.5, 0.5), 90),
    12: _Function("schwefel_2_13", "schwefel_213", None, (-math.pi, math.pi), -460),
    13: _Function("griewank_rosenbrock", "EF8F2", None, (-3, 1), -130),
    14: _Function("scaffer6", "E_ScafferF6", "E_ScafferF6_M", (-100, 100), -300),
    15: _Function(_FIRST, "hybrid_func1", None, (-5, 5), 120),
    16: _Function(_FIRST, "hybrid_func1", "hybrid_func1_M", (-5, 5), 120),
    17: _Function(_FIRST, "hybrid_func1", "hybrid_func1_M", (-5, 5), 120),
    18: _Function(_SECOND, "hybrid_func2", "hybrid_func2_M", (-5, 5), 10),
    19: _Function(_NARROW_SECOND, "hybrid_func2", "hybrid_func2_M", (-5, 5), 10),
    20: _Function(_SECOND, "hybrid_func2", "hybrid_func2_M", (-5, 5), 10),
    21: _Function(_THIRD, "hybrid_func3", "hybrid_func3_M", (-5, 5), 360),
    22: _Function(_THIRD, "hybrid_func3", "hybrid_func3_HM", (-5, 5), 360),
    23: _Function(_THIRD, "hybrid_func3", "hybrid_func3_M", (-5, 5), 360),
    24: _Function(_FOURTH, "hybrid_func4", "hybrid_func4_M", (-5, 5), 260),
    25: _Function(_FOURTH, "hybrid_func4", "hybrid_func4_M", (-5, 5), 260),
}
_NOISE = {4: 0.4, 17: 0.2, 24: 0.1, 25: 0.1}
_STARTS = {7: (0.0, 600.0), 25: (2.0, 5.0)}  # officially unbounded, with the optimum outside these


def build(name: str, dim: int) -> Problem:
    number = int(name[1:])
    function = _FUNCTIONS[number]
    low, high = function.bounds
    unbounded = f"Officially unbounded; searched here within [{low}, {high}]."
    return Problem(
        _Noisy(number, dim) if number in _NOISE else RecipeModel(_recipe, number, dim),
        np.full(dim, low),
        np.full(dim, high),
        optimum=function.optimum,
        name=f"cec2005/{name}",
        details=Details(
            note=unbounded if number in _STARTS else None,
            start=_STARTS.get(number),
            optimum_x=_shifts(number, dim)[0],
            packages=(data_package(2005),),
        ),
    )


class _Noisy(Model):
    """A function with noise, which multiplies its error by 1 + level |N|.

    In F24 and F25 only the sphere's share of the error is multiplied.
    """

    def __init__(self, number: int, dim: int) -> None:
        self._exact = RecipeModel(_recipe, number, dim)
        self._share = RecipeModel(_sphere_share, number, dim) if number >= 24 else None
        self._level, self._optimum = _NOISE[number], _FUNCTIONS[number].optimum

    def analyse(self, points: Array, rng: np.random.Generator | None) -> tuple[Array, None]:
        f, _ = self._exact.analyse(points, None)
        if rng is not None:
            noisy = (
                f - self._optimum if self._share is None else self._share.analyse(points, None)[0]
            )
            f += self._level * np.abs(rng.standard_normal(len(f))) * noisy
        return f, None


def _sphere_share(number: int, dim: int) -> Recipe:
    """What the last component's basic function adds to the value."""
    *others, last = _recipe(number, dim).components
    silent = (replace(component, terms=(), bias=0.0) for component in others)
    return Recipe((*silent, replace(last, bias=0.0)), blend=Blend.CEC2005)


def _recipe(number: int, dim: int) -> Recipe:
    function = _FUNCTIONS[number]
    shifts = _shifts(number, dim)
    matrices: list[Array | None] = [None] * len(shifts)
    if function.matrix_file:
        stacked = read_table(2005, f"{function.matrix_file}_D{dim}", len(shifts) * dim, dim)
        matrices = [matrix.T for matrix in np.split(stacked, len(shifts))]  # points are rows here
    if isinstance(function.basic, list):
        parts = enumerate(function.basic)
        components = (_component(part, shifts[c], matrices[c], 100.0 * c) for c, part in parts)
        return Recipe(tuple(components), function.optimum, Blend.CEC2005, rounded=number == 23)
    if number == 5:
        matrices = [read_table(2005, "data_schwefel_206", dim + 1, dim)[1:]]
    component = Component(shifts[0], (named_term(function.basic, dim, matrices[0]),))
    return Recipe((_schwefel_2_13(shifts[0]) if number == 12 else component,), function.optimum)


def _component(part: _Part, shift: Array, matrix: Array | None, bias: float) -> Component:
    """A component, scaled to be 2000 where every coordinate is 5 more than its shift."""
    dim = len(shift)
    term = named_term(part.name, dim, (np.eye(dim) if matrix is None else matrix) / part.stretch)
    term = replace(term, rounded=part.rounded)
    if part.name == "griewank_rosenbrock":  # unlike F13, the compositions do not recentre it
        term = replace(term, constants=[0.0])
    unshifted = Recipe((Component(np.zeros(dim), (term,)),))
    height = np.empty(1)
    evaluate(np.full((1, dim), 5.0), *pack(unshifted), height)
    return Component(shift, (term,), 2000 / height[0], bias, part.sigma)


def _schwefel_2_13(best: Array) -> Component:
    dim = len(best)
    table = read_table(2005, "data_schwefel_213", 100 + dim, dim)
    weights = np.hstack([table[:dim], table[100:]])
    targets = weights @ np.concatenate([np.sin(best), np.cos(best)])
    twice = np.tile(np.eye(dim), (2, 1))
    term = Term("schwefel_2_13", twice, np.column_stack([targets, weights]))
    return Component(np.zeros(dim), (term,))


def _shifts(number: int, dim: int) -> Array:
    """The minimum of each component, with the changes that the organisers' code makes."""
    function = _FUNCTIONS[number]
    name = f"data_{function.shift_file}"
    if number == 12:
        return read_table(2005, name, 201, dim)[-1:]
    shifts = read_table(2005, name, 10 if isinstance(function.basic, list) else 1, dim)
    if number == 5:
        shifts[0, : math.ceil(dim / 4)] = -100
        shifts[0, 3 * dim // 4 - 1 :] = 100
    if number == 8:
        shifts[0, ::2] = -32
    if number == 20:
        shifts[0, 1::2] = 5
    if number in CENTRED:
        shifts[-1] = 0
    return shifts
