"""The construction that the suites from CEC 2014 on share: simple, hybrid and composition.

It follows the organisers' C code, from which the published results come, wherever that differs
from their reports.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import Any, NamedTuple

import numpy as np

from optcore.details import Details
from optcore.jit import Array
from optcore.problem import Problem
from optcore.problems.functions.data import data_package, read_table
from optcore.problems.functions.recipe import Blend, Component, Recipe, Term, named_term
from optcore.problems.functions.recipe_model import RecipeModel
from optcore.suites.suite import Suite

# These map [-100, 100] to each basic function's usual range.
_SCALES = {
    "griewank": 6.0,
    "griewank_rosenbrock": 0.05,
    "happycat": 0.05,
    "hgbat": 0.05,
    "katsuura": 0.05,
    "lunacek": 0.1,
    "rastrigin": 0.0512,
    "rosenbrock": 0.02048,
    "schwefel": 10.0,
    "weierstrass": 0.005,
}


class Simple(NamedTuple):
    """One basic function of all the coordinates.

    Levy's function alone has its minimum at z = 1, and not at the shift, unless it is `recentred`.
    """

    name: str
    rotated: bool = True
    shifted: bool = True
    recentred: bool = False


class Hybrid:
    """Basic functions, in order, with the share of the permuted coordinates that each takes.

    `cuts` has the lengths of the blocks at each dimension where the shares give no whole numbers.
    """

    def __init__(
        self, cuts: Mapping[int, tuple[int, ...]] | None = None, /, **shares: float
    ) -> None:
        self.shares = shares
        self._cuts = cuts or {}

    def lengths(self, dim: int) -> tuple[int, ...]:
        return self._cuts.get(dim) or tuple(round(share * dim) for share in self.shares.values())


class Part(NamedTuple):
    """A component of a composition, with its σ and λ. A name stands for its `Simple`.

    Unless they are given, the biases of a composition's components are 0, 100, 200 and so on.
    """

    function: str | Simple | Hybrid
    sigma: float
    factor: float = 1.0
    bias: float | None = None


@dataclass(frozen=True, eq=False)
class CecFunctions:
    """A suite's functions by number. It is `FUNCTIONS` in the module of the suite's name.

    Function k has the data files numbered k, unless `files` says otherwise.
    """

    suite: Suite
    functions: Mapping[int, Simple | Hybrid | list[Part]]
    files: Mapping[int, int] = field(default_factory=dict)

    def __reduce__(self) -> tuple[Any, ...]:
        """Unpickle to the one instance, under which the packed recipes are cached."""
        return resolve_name, (f"optcore.problems.{self.suite.name}:FUNCTIONS",)

    @property
    def year(self) -> int:
        return int(self.suite.name[3:7])

    def problem(self, number: int, dim: int) -> Problem:
        function = self.functions[number]
        (best,) = self._shifts(number, dim, 1)
        if function == Simple("levy"):
            best = best + _levy_offset(self._matrices(number, dim, 1)[0])
        return Problem(
            RecipeModel(self.recipe, number, dim),
            np.full(dim, -100.0),
            np.full(dim, 100.0),
            optimum=self.suite.optimum(number),
            name=self.suite.label(number),
            details=Details(optimum_x=best, packages=(data_package(self.year),)),
        )

    def recipe(self, number: int, dim: int) -> Recipe:
        function = self.functions[number]
        parts = function if isinstance(function, list) else [Part(function, 1.0)]
        shifts = self._shifts(number, dim, len(parts))
        matrices = self._matrices(number, dim, len(parts))
        components = []
        for c, (inner, sigma, factor, bias) in enumerate(parts):
            shift = shifts[c]
            if isinstance(inner, Hybrid):
                orders = self._read("shuffle_data_{}_D{}", number, dim, 1, (c + 1) * dim)
                permuted = matrices[c][orders[0, -dim:].astype(int) - 1]
                terms = tuple(_hybrid_terms(inner, permuted, shift))
            else:
                simple = Simple(inner) if isinstance(inner, str) else inner
                terms = (_simple_term(simple, matrices[c], shift),)
                if simple.recentred:  # rounded, since the last digits depend on the machine's BLAS
                    shift = shift - _levy_offset(matrices[c]).round(12)
            bias = 100.0 * c if bias is None else bias
            components.append(Component(shift, terms, factor, bias, sigma))
        blend = Blend.CEC2014 if len(parts) > 1 else Blend.SINGLE
        return Recipe(tuple(components), self.suite.optimum(number) or 0.0, blend)

    def _shifts(self, number: int, dim: int, count: int) -> Array:
        function = self.functions[number]
        if isinstance(function, Simple) and not function.shifted:
            return np.zeros((count, dim))
        return self._read("shift_data_{}", number, dim, count, dim)

    def _matrices(self, number: int, dim: int, count: int) -> Array:
        return self._read("M_{}_D{}", number, dim, count * dim, dim).reshape(-1, dim, dim)

    def _read(self, pattern: str, number: int, dim: int, rows: int, columns: int) -> Array:
        name = pattern.format(self.files.get(number, number), dim)
        return read_table(self.year, name, rows, columns)


def _levy_offset(matrix: Array) -> Array:
    """The step from the shift to where z = 1."""
    return np.linalg.solve(matrix, np.ones(len(matrix)))


def _simple_term(function: Simple, matrix: Array, shift: Array) -> Term:
    dim = len(shift)
    rows = matrix if function.rotated else np.eye(dim)
    if function.name == "lunacek":  # only its cosines see the rotation
        mirror = np.diag(_lunacek_factors(shift))
        rows = np.vstack([mirror, rows @ mirror])
    return named_term(function.name, dim, _SCALES.get(function.name, 1.0) * rows)


def _hybrid_terms(function: Hybrid, matrix: Array, shift: Array) -> Iterator[Term]:
    start = 0
    for name, n in zip(function.shares, function.lengths(len(shift)), strict=True):
        rows = matrix[start : start + n]
        if name == "schaffer7":  # the organisers' code hands it the first block, not its own
            rows = matrix[:n]
        elif name == "lunacek":  # its signs come from the start of the shift, unpermuted
            rows = np.tile(_lunacek_factors(shift[:n])[:, None] * rows, (2, 1))
        yield named_term(name, n, _SCALES.get(name, 1.0) * rows)
        start += n


def _lunacek_factors(shift: Array) -> Array:
    return np.where(shift < 0, -2.0, 2.0)
