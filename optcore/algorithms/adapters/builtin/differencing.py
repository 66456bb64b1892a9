"""Libraries' optimisers that take finite differences, whose step must suit the objective."""

from contextlib import suppress
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from optcore.algorithms.adapters.base import Adapter
from optcore.algorithms.adapters.objective import Objective
from optcore.evaluator import Evaluator
from optcore.jit import Array


class _PrecisionChanged(BaseException):
    """Unwinds an optimiser whose step no longer suits what is known of the objective."""


class _WatchedObjective(Objective):
    """Stops the optimiser when the evaluator changes its mind about the precision."""

    single = False

    def __call__(self, points: ArrayLike) -> Array:
        fitness = super().__call__(points)
        self._check()
        return fitness

    def at(self, point: ArrayLike) -> float:
        fitness = super().at(point)
        self._check()
        return fitness

    def _check(self) -> None:
        if self.evaluator.single_precision != self.single:
            self.single = not self.single
            self.raised = _PrecisionChanged()
            raise self.raised


class Differencing(Adapter):
    """An optimiser that begins again if the first values show another precision than it assumed."""

    takes_differences: ClassVar[bool] = True
    takes_start: ClassVar[bool] = True

    def descend(self, objective: Objective, rng: np.random.Generator, start: Array) -> None:
        """Run the optimiser once, with steps that suit `evaluator.single_precision`."""
        raise NotImplementedError

    def objective(self, evaluator: Evaluator) -> Objective:
        return _WatchedObjective(evaluator) if evaluator.problem.functions else Objective(evaluator)

    def attempt(self, objective: Objective, rng: np.random.Generator, restart: int) -> None:
        start = objective.sample(1, rng)[0] if self.takes_start else objective.lower
        while True:
            with suppress(_PrecisionChanged):
                self.descend(objective, rng, start.copy())
            if not isinstance(objective.raised, _PrecisionChanged):
                return
            objective.raised = None
