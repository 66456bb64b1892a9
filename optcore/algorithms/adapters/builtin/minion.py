"""The C++ optimisers of minionpy, with its defaults. Each is told the budget that is left."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

import numpy as np

from optcore.algorithms.adapters.base import Adapter
from optcore.algorithms.adapters.builtin.differencing import Differencing
from optcore.algorithms.adapters.objective import Objective
from optcore.evaluation.precision import SINGLE_NOISE
from optcore.jit import Array
from optcore.settings import setting

_WITH_POPULATION = (
    "ABC", "ACMAES", "AGSK", "ARRDE", "BIPOP_aCMAES", "CMAES", "DE", "DMSPSO", "IMODE", "j2020",
    "JADE", "jSO", "LSHADE", "LSHADE_cnEpSin", "LSRTDE", "NLSHADE_LBC", "NLSHADE_RSP", "PSO",
    "RCMAES", "RDEX", "SPSO2011",
)  # fmt: skip
_WITH_GRADIENTS = ("DA", "GradientDescent", "L_BFGS", "L_BFGS_B")
# The default populations that grow quickly with the dimension, and depend on nothing else.
_POPULATIONS: dict[str, Callable[[int], int]] = {
    "ABC": lambda dim: max(5, 3 * dim),
    "AGSK": lambda dim: 40 * dim if dim > 5 else 100,
    "DE": lambda dim: 5 * dim,
    "IMODE": lambda dim: 6 * dim**2,
    "j2020": lambda dim: max(32, 8 * dim),
    "jSO": lambda dim: max(4, int(25 * math.log(dim) * math.sqrt(dim))),
    "LSHADE": lambda dim: 18 * dim,
    "LSHADE_cnEpSin": lambda dim: 18 * dim,
    "LSRTDE": lambda dim: 20 * dim,
    "NLSHADE_LBC": lambda dim: 23 * dim,
    "NLSHADE_RSP": lambda dim: 30 * dim,
    "RDEX": lambda dim: 18 * dim,
}
_RESTART_THEMSELVES = ("ARRDE", "BIPOP_aCMAES", "RCMAES")
# With a budget of under two populations, these shrink theirs below zero and kill the process.
_CRASH_ON_SMALL_BUDGETS = ("LSRTDE", "NLSHADE_LBC", "NLSHADE_RSP", "RDEX")


class _Minion(Adapter):
    library: ClassVar[str] = "minionpy"

    def attempt(self, objective: Objective, rng: np.random.Generator, restart: int) -> None:
        self.descend(objective, rng, objective.sample(1, rng)[0])

    def descend(self, objective: Objective, rng: np.random.Generator, start: Array) -> None:
        import minionpy

        name, population = self.id.removeprefix("minion:"), self.settings().get("population")
        options: dict[str, Any] = {"population_size": population} if population else {}
        if name not in _RESTART_THEMSELVES:
            options["x_tol"] = 1e-12  # The default, 1e-8, can stop short of an error of 1e-8.
        if self.takes_differences and objective.evaluator.single_precision:
            options["func_noise_ratio"] = SINGLE_NOISE
        budget = objective.remaining
        if name in _CRASH_ON_SMALL_BUDGETS:  # Their largest default population is 30 x dim.
            budget = max(budget, 3 * (population or 30 * objective.dim))
        minionpy.Minimizer(
            partial(_without_raising, objective),
            objective.bounds,
            x0=[start.tolist()],
            algo=name,
            maxevals=budget,
            callback=lambda _: objective.raised is not None,
            seed=int(rng.integers(2**31)),
            options=options,
        ).optimize()


def _without_raising(objective: Objective, points: list[list[float]]) -> list[float]:
    """Evaluate, and keep any exception for the callback: some optimisers would only print it."""
    if not objective.raised:
        try:
            return objective(points).tolist()
        except BaseException as error:
            objective.raised = error
    return [0.0] * len(points)


class _WithPopulation(_Minion):
    population: int | None = setting(None, low=4)

    def size_of_first_population(self, dim: int) -> int | None:
        default = _POPULATIONS.get(self.id.removeprefix("minion:"))
        return self.population or (default(dim) if default else None)


class _WithGradients(_Minion, Differencing):
    attempt = Differencing.attempt


def _adapter(name: str, base: type[Adapter]) -> type[Adapter]:
    doc = f"minionpy's {name}."
    return type(name, (base,), {"id": f"minion:{name}", "__doc__": doc, "__module__": __name__})


ADAPTERS = (
    *(_adapter(name, _WithPopulation) for name in _WITH_POPULATION),
    *(_adapter(name, _WithGradients) for name in _WITH_GRADIENTS),
    _adapter("NelderMead", _Minion),
)
