"""pygmo's algorithms, and classes with an `evolve(population)` of their own."""

import ast
import inspect
import re
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
import pygmo

from optcore.algorithms.adapters.inspection.bytecode import inherited_parameters
from optcore.algorithms.adapters.libraries.base import Library
from optcore.algorithms.adapters.spec import NoDefault, Parameter
from optcore.algorithms.adapters.steering import SteeredObjective

_POPULATION = 64  # gaco needs 63 with its defaults.
_SEVERAL_OBJECTIVES = ("moead", "moead_gen", "nsga2", "nsga3", "maco", "nspso")
_NEED_MORE = ("ipopt",)  # gradients
# The tolerances would stop a run far short of an error of 1e-8, and without force_bounds nearly
# all the points of cmaes and xnes are outside the box.
_DEFAULTS = {"ftol": 0.0, "xtol": 0.0, "force_bounds": True}


class Pygmo(Library):
    library: ClassVar[str] = "pygmo"
    passes_constraints: ClassVar[bool] = True

    @classmethod
    def catalogue(cls) -> dict[str, Any]:
        return {
            name: kind
            for name, kind in vars(pygmo).items()
            if hasattr(kind, "get_log") and name not in (*_SEVERAL_OBJECTIVES, *_NEED_MORE)
        }

    @classmethod
    def accepts(cls, code: Any) -> bool:
        return False  # Its algorithms have no common base.

    @classmethod
    def read_parameters(cls, kind: Any) -> Sequence[Parameter]:
        """A compiled class gives its signature only in its documentation."""
        if kind.__module__ != "pygmo.core":
            return inherited_parameters(kind)
        signature = re.match(r"__init__\((.*)\)", inspect.getdoc(kind) or "")
        named = re.findall(r"(\w+) ?= ?(\[.*?\]|[^,]+)", signature[1] if signature else "")
        return [Parameter(name, _DEFAULTS.get(name, _literal(text))) for name, text in named]

    def complete(self) -> None:
        super().complete()
        self.population = self.population or _POPULATION

    def takes(self, role: str) -> bool:
        return role == "population" or super().takes(role)

    def build(self, values: dict[str, Any]) -> Any:
        defaults = {p.name: p.default for p in self.parameters if p.name in _DEFAULTS}
        return self.target(**defaults | self.keywords(values))

    def launch(
        self, objective: SteeredObjective, rng: np.random.Generator, values: dict[str, Any]
    ) -> None:
        algorithm = pygmo.algorithm(self.build(values))
        if algorithm.has_set_seed():
            algorithm.set_seed(values["seed"])
        counts = objective.constraint_counts(rng, signed=True) if values["constraints"] else (0, 0)
        own = _Problem(objective, *counts)
        problem = pygmo.problem(own)
        tolerance = objective.evaluator.problem.equality_tolerance
        problem.c_tol = [tolerance] * own.get_nec() + [0] * own.get_nic()
        population = pygmo.population(problem, seed=int(rng.integers(2**31)))
        first = objective.sample(values["population"], rng)
        for x, fitness in zip(first, own.fitnesses(first), strict=True):
            population.push_back(x, fitness)
        algorithm.evolve(population)


class _Problem:
    def __init__(self, objective: SteeredObjective, inequalities: int, equalities: int) -> None:
        self._objective, self._counts = objective, (inequalities, equalities)

    def fitness(self, x: Any) -> Any:
        return self.fitnesses(x[None])[0] if any(self._counts) else [self._objective.at(x)]

    def fitnesses(self, points: Any) -> Any:
        """For each point: the objective, the equalities and the inequalities."""
        if not any(self._counts):
            return self._objective(points)[:, None]
        f, g, h = self._objective.constrained(points, signed=True)
        return np.column_stack([f, h, g])

    def get_nic(self) -> int:
        return self._counts[0]

    def get_nec(self) -> int:
        return self._counts[1]

    def get_bounds(self) -> tuple[Any, Any]:
        return self._objective.lower, self._objective.upper


def _literal(text: str) -> Any:
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return NoDefault.OPTIONAL
