"""Optuna's samplers."""

import inspect
from collections.abc import Collection
from typing import Any, ClassVar

import numpy as np
import optuna
from optuna import samplers

from optcore.algorithms.adapters.libraries.base import Library
from optcore.algorithms.adapters.steering import SteeredObjective

_NOT_FOR_A_BOX = ("BruteForceSampler", "GridSampler", "PartialFixedSampler")


class Optuna(Library):
    library: ClassVar[str] = "optuna"
    base: ClassVar[type] = samplers.BaseSampler
    possible_roles: ClassVar[Collection[str]] = ("population", "seed")

    @classmethod
    def catalogue(cls) -> dict[str, Any]:
        return {
            name: kind
            for name, kind in vars(samplers).items()
            if cls.accepts(kind) and not inspect.isabstract(kind) and name not in _NOT_FOR_A_BOX
        }

    def launch(
        self, objective: SteeredObjective, rng: np.random.Generator, values: dict[str, Any]
    ) -> None:
        space = {f"x{index}": pair for index, pair in enumerate(objective.bounds)}

        def value(trial: optuna.Trial) -> float:
            return objective.at([trial.suggest_float(name, *space[name]) for name in space])

        verbosity = optuna.logging.get_verbosity()
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        try:
            sampler = self.build(values)
            if isinstance(sampler, samplers.CmaEsSampler) and "x0" not in self.given:
                start = objective.sample(1, rng)[0].tolist()  # in place of the centre
                sampler._x0 = dict(zip(space, start, strict=True))
            study = optuna.create_study(sampler=sampler)
            if objective.has_own_start:
                for point in objective.sample(max(1, len(objective.evaluator.starts)), rng):
                    study.enqueue_trial(dict(zip(space, point.tolist(), strict=True)))
            study.optimize(value, values["budget"])  # `tell` would copy every trial
        finally:
            optuna.logging.set_verbosity(verbosity)
