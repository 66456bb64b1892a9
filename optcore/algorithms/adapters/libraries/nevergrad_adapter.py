"""Nevergrad's optimisers, from a random start in place of the centre of the box."""

import threading
from collections.abc import Collection, Sequence
from typing import Any, ClassVar

import nevergrad
import numpy as np
from nevergrad.optimization.base import ConfiguredOptimizer, Optimizer
from nevergrad.optimization.recaster import _MessagingThread

from optcore.algorithms.adapters.inspection.bytecode import inherited_parameters
from optcore.algorithms.adapters.libraries.base import Library
from optcore.algorithms.adapters.spec import Parameter
from optcore.algorithms.adapters.steering import SteeredObjective


class Nevergrad(Library):
    library: ClassVar[str] = "nevergrad"
    base: ClassVar[type] = Optimizer
    possible_roles: ClassVar[Collection[str]] = ("population",)
    withheld: ClassVar[Collection[str]] = ("parametrization", "budget", "num_workers")

    @classmethod
    def catalogue(cls) -> dict[str, Any]:
        return dict(nevergrad.optimizers.registry)

    @classmethod
    def accepts(cls, code: Any) -> bool:
        return super().accepts(code) or isinstance(code, ConfiguredOptimizer)

    @classmethod
    def read_parameters(cls, kind: Any) -> Sequence[Parameter]:
        if not isinstance(kind, ConfiguredOptimizer):
            return inherited_parameters(kind)
        # A size such as "standard" names a rule, and a number may take its place.
        config = kind.config().items()
        return [
            Parameter(k, None if k == "popsize" and isinstance(v, str) else v) for k, v in config
        ]

    def check_settings(self) -> None:
        """What it builds depends on the problem and the budget, so only a run can tell."""

    def launch(
        self, objective: SteeredObjective, rng: np.random.Generator, values: dict[str, Any]
    ) -> None:
        start = objective.sample(1, rng)[0]
        variables = nevergrad.p.Array(init=start, lower=objective.lower, upper=objective.upper)
        variables.random_state = np.random.RandomState(values["seed"])
        make, keywords = self.target, self.keywords(values)
        if isinstance(make, ConfiguredOptimizer) and keywords:
            make, keywords = type(make)(**make.config() | keywords), {}
        earlier = set(threading.enumerate())
        try:
            optimiser = make(variables, budget=values["budget"], **keywords)
            for _ in range(values["budget"]):
                candidate = optimiser.ask()
                optimiser.tell(candidate, objective.at(candidate.value))
        finally:  # SciPy's methods wait in threads, which would keep the process from ending.
            for thread in set(threading.enumerate()) - earlier:
                if isinstance(thread, _MessagingThread):
                    thread.stop()
