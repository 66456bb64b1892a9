"""mealpy's optimisers."""

from collections.abc import Collection
from typing import Any, ClassVar

import mealpy
import numpy as np

from optcore.algorithms.adapters.libraries.base import Library
from optcore.algorithms.adapters.steering import SteeredObjective


class Mealpy(Library):
    library: ClassVar[str] = "mealpy"
    base: ClassVar[type] = mealpy.Optimizer
    possible_roles: ClassVar[Collection[str]] = ("population", "iterations")

    @classmethod
    def catalogue(cls) -> dict[str, Any]:
        return mealpy.get_all_optimizers(verbose=False)

    def launch(
        self, objective: SteeredObjective, rng: np.random.Generator, values: dict[str, Any]
    ) -> None:
        optimiser = self.build(values)
        first = objective.sample(optimiser.pop_size, rng) if objective.has_own_start else None
        optimiser.solve(_Problem(objective), starting_solutions=first, seed=values["seed"])


class _Problem(mealpy.Problem):
    def __init__(self, objective: SteeredObjective) -> None:
        bounds = mealpy.FloatVar(objective.lower, objective.upper)
        super().__init__(bounds, "min", log_to=None, obj_func=objective.at)

    def correct_solution(self, x: Any) -> Any:
        """The same as mealpy's own for one FloatVar, in a fraction of the time."""
        return np.minimum(np.maximum(x[: self.n_dims], self.lb), self.ub)
