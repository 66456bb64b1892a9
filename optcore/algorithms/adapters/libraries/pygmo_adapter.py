"""pygmo's algorithms, and classes with an `evolve(population)` of their own."""

import ast
import inspect
import re
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
import pygmo

from optcore.algorithms.adapters.libraries.base import Library
from optcore.algorithms.adapters.objective import Objective
from optcore.algorithms.adapters.inspection.bytecode import inherited_parameters
from optcore.algorithms.adapters.inspection.roles import NoDefault, Parameter

_POPULATION = 64  # gaco needs 63 with its defaults.
_SEVERAL_OBJECTIVES = ("moead", "moead_gen", "nsga2", "nsga3", "maco", "nspso")
_NEED_MORE = ("cstrs_self_adaptive", "ipopt")  # constraints and gradients
# The tolerances would stop a run far short of an error of 1e-8, and without force_bounds nearly
# all the points of cmaes and xnes are outside the box.
_DEFAULTS = {"ftol": 0.0, "xtol": 0.0, "force_bounds": True}


class Pygmo(Library):
    library: ClassVar[str] = "pygmo"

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
        self, objective: Objective, rng: np.random.Generator, values: dict[str, Any]
    ) -> None:
        algorithm = pygmo.algorithm(self.build(values))
        if algorithm.has_set_seed():
            algorithm.set_seed(values["seed"])
        population = pygmo.population(_Problem(objective), seed=int(rng.integers(2**31)))
        first = objective.sample(values["population"], rng)
        for x, fitness in zip(first, objective(first), strict=True):
            population.push_back(x, [fitness])
        algorithm.evolve(population)


class _Problem:
    def __init__(self, objective: Objective) -> None:
        self._objective = objective

    def fitness(self, x: Any) -> list[float]:
        return [self._objective.at(x)]

    def get_bounds(self) -> tuple[Any, Any]:
        return self._objective.lower, self._objective.upper


def _literal(text: str) -> Any:
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return NoDefault.OPTIONAL
