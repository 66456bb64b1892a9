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

from optcore.algorithms.adapters.inspection.bytecode import (
    inherited_parameters,
    mentions,
    named_parameters,
)
from optcore.algorithms.adapters.libraries.base import Library
from optcore.algorithms.adapters.spec import NoDefault, Parameter
from optcore.algorithms.adapters.steering import SteeredObjective
from optcore.problem import EQUALITY_TOLERANCE


class Pymoo(Library):
    library: ClassVar[str] = "pymoo"
    base: ClassVar[type] = Algorithm
    possible_roles: ClassVar[Collection[str]] = ("population", "iterations")
    passes_constraints: ClassVar[bool] = True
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
        self, objective: SteeredObjective, rng: np.random.Generator, values: dict[str, Any]
    ) -> None:
        algorithm = self.build(values)
        if objective.has_own_start and hasattr(algorithm, "initialization"):
            size = getattr(algorithm, "n_sample_points", None) or algorithm.pop_size
            algorithm.initialization.sampling = objective.sample(size, rng)
        count = values["iterations"]
        termination = ("n_gen", count) if count else ("n_eval", values["budget"])
        counts = objective.constraint_counts(rng, signed=True) if values["constraints"] else (0, 0)
        minimize(_Problem(objective, *counts), algorithm, termination, seed=values["seed"])


class _Problem(Problem):
    def __init__(self, objective: SteeredObjective, inequalities: int, equalities: int) -> None:
        box = {"n_var": objective.dim, "xl": objective.lower, "xu": objective.upper}
        super().__init__(n_ieq_constr=inequalities, n_eq_constr=equalities, **box)
        self._objective = objective

    def _evaluate(self, x: Any, out: dict[str, Any], *_args: Any, **_kwargs: Any) -> None:
        if not self.has_constraints():
            out["F"] = self._objective(x)
            return
        out["F"], out["G"], h = self._objective.constrained(x, signed=True)
        # pymoo's tolerance is fixed, so h is scaled to make that the problem's.
        tolerance = self._objective.evaluator.problem.equality_tolerance
        out["H"] = h * (EQUALITY_TOLERANCE / tolerance) if tolerance else h
