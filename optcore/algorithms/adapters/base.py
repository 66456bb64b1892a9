"""What every adapter shares: restarts, and the version of its library in its identity."""

import warnings
from functools import cache
from importlib import metadata
from typing import Any, ClassVar

import numpy as np

from optcore.algorithm import Algorithm
from optcore.algorithms.adapters.objective import Objective
from optcore.evaluator import Evaluator

installed_version = cache(metadata.version)


class Adapter(Algorithm):
    """Calls another's optimiser afresh for as long as budget is left."""

    library: ClassVar[str] = ""
    """The installed distribution that the optimiser comes from, if any."""
    is_deterministic: ClassVar[bool] = False
    """True for a method that draws no random number, and would only repeat itself."""

    def attempt(self, objective: Objective, rng: np.random.Generator, restart: int) -> None:
        """Run the optimiser once; `restart` counts from 0."""
        raise NotImplementedError

    def objective(self, evaluator: Evaluator) -> Objective:
        """Return the problem as the optimiser is to see it."""
        return Objective(evaluator)

    def restarts(self) -> bool:
        """Whether the optimiser starts again when it returns with budget left."""
        return not self.is_deterministic

    def facts(self) -> dict[str, Any]:
        facts = super().facts() | ({"deterministic": True} if self.is_deterministic else {})
        if self.library:
            facts["packages"] = {self.library: installed_version(self.library)}
        return facts

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        objective = self.objective(evaluator)
        if not objective.dim:
            evaluator(evaluator.lower)
            return
        with warnings.catch_warnings():
            quiet = "|".join(filter(None, [self.library, "numpy", __package__]))
            warnings.filterwarnings("ignore", module=rf"({quiet})\b")
            restart = 0
            while self._evaluated_any(objective, rng, restart) and self.restarts():
                restart += 1

    def _evaluated_any(self, objective: Objective, rng: np.random.Generator, restart: int) -> bool:
        before = objective.remaining
        self.attempt(objective, rng, restart)
        if objective.raised:  # The library has lost it.
            raise objective.raised
        return objective.remaining < before
