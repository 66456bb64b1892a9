"""pymoo's algorithms for one objective. A generation is evaluated as one batch."""

import pkgutil
from collections.abc import Collection, Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any, ClassVar

import numpy as np
import pymoo.algorithms.soo.nonconvex as nonconvex
from pymoo.algorithms.soo.nonconvex.de import DE, Variant
from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from optcore.algorithms.adapters.libraries.base import Library
from optcore.algorithms.adapters.objective import Objective
from optcore.algorithms.adapters.inspection.bytecode import (
    inherited_parameters,
    mentions,
    named_parameters,
)
from optcore.algorithms.adapters.inspection.roles import NoDefault, Parameter


class Pymoo(Library):
    library: ClassVar[str] = "pymoo"
    base: ClassVar[type] = Algorithm
    possible_roles: ClassVar[Collection[str]] = ("population", "iterations")
    withheld: ClassVar[Collection[str]] = (
        "termination", "output", "display", "callback", "archive", "return_least_infeasible",
        "save_history", "verbose", "seed", "evaluator", "maxfevals",
    )  # fmt: skip

    @classmethod
    def catalogue(cls) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for listed in pkgutil.iter_modules(nonconvex.__path__, f"{nonconvex.__name__}."):
            if not listed.name.endswith(".optuna"):  # It only wraps the library that has own ids.
                with suppress(ImportError):
                    members = vars(import_module(listed.name)).items()
                    found |= {
                        k: v for k, v in members if cls.accepts(v) and v.__module__ == listed.name
                    }
        return found

    @classmethod
    def read_parameters(cls, kind: Any) -> Sequence[Parameter]:
        parameters = inherited_parameters(kind)
        if issubclass(kind, DE):  # It hands these on to its variant.
            variant = [p.name for p in named_parameters(Variant)]
            known = {p.name for p in parameters}
            parameters += [Parameter(n, NoDefault.OPTIONAL) for n in variant if n not in known]
        return parameters

    def takes(self, role: str) -> bool:
        own = role == "iterations" and not self.target.__module__.startswith("pymoo.")
        return super().takes(role) or (own and "n_max_gen" in mentions(self.target))

    def launch(
        self, objective: Objective, rng: np.random.Generator, values: dict[str, Any]
    ) -> None:
        algorithm = self.build(values)
        if objective.has_own_start and hasattr(algorithm, "initialization"):
            size = getattr(algorithm, "n_sample_points", None) or algorithm.pop_size
            algorithm.initialization.sampling = objective.sample(size, rng)
        count = values["iterations"]
        termination = ("n_gen", count) if count else ("n_eval", values["budget"])
        minimize(_Problem(objective), algorithm, termination, seed=values["seed"])


class _Problem(Problem):
    def __init__(self, objective: Objective) -> None:
        super().__init__(n_var=objective.dim, xl=objective.lower, xu=objective.upper)
        self._objective = objective

    def _evaluate(self, x: Any, out: dict[str, Any], *_args: Any, **_kwargs: Any) -> None:
        out["F"] = self._objective(x)
