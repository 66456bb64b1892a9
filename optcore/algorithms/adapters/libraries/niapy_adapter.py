"""NiaPy's algorithms."""

from collections.abc import Collection
from functools import cache
from typing import Any, ClassVar

import numpy as np
from niapy.algorithms import Algorithm, basic, modified, other
from niapy.algorithms.algorithm import default_numpy_init
from niapy.problems import Problem
from niapy.task import Task

from optcore.algorithms.adapters.inspection.bytecode import mentions
from optcore.algorithms.adapters.libraries.base import Library
from optcore.algorithms.adapters.steering import SteeredObjective


class NiaPy(Library):
    library: ClassVar[str] = "niapy"
    base: ClassVar[type] = Algorithm
    possible_roles: ClassVar[Collection[str]] = ("population",)
    withheld: ClassVar[Collection[str]] = ("seed", "callbacks")

    @classmethod
    def catalogue(cls) -> dict[str, Any]:
        members = (item for group in (basic, modified, other) for item in vars(group).items())
        return {name: kind for name, kind in members if cls.accepts(kind)}

    def takes(self, role: str) -> bool:
        """Some schedules follow the task's limit on iterations, and stand still without one."""
        if role != "iterations":
            return super().takes(role)
        return _reads_limit(self.target)

    def build(self, values: dict[str, Any]) -> Any:
        algorithm = self.target(**self.keywords(values))
        algorithm.rng = np.random.default_rng(values["seed"])  # A subclass may not take a seed.
        return algorithm

    def launch(
        self, objective: SteeredObjective, rng: np.random.Generator, values: dict[str, Any]
    ) -> None:
        algorithm = self.build(values)
        task = Task(
            _Problem(objective),
            max_evals=values["budget"],
            max_iters=values["iterations"] or np.inf,
        )
        if objective.has_own_start and algorithm.initialization_function is default_numpy_init:
            first = objective.sample(algorithm.population_size, rng)
            algorithm.initialization_function = lambda **_: (
                first,
                np.array([task.eval(x) for x in first]),
            )
        algorithm.run(task)
        if algorithm.bad_run():  # Outside the main thread and process, it only notes an exception.
            raise algorithm.exception


@cache
def _reads_limit(kind: type) -> bool:
    return "max_iters" in mentions(kind)


class _Problem(Problem):
    def __init__(self, objective: SteeredObjective) -> None:
        super().__init__(objective.dim, objective.lower, objective.upper)
        self._objective = objective

    def _evaluate(self, x: Any) -> float:
        return self._objective.at(x)
