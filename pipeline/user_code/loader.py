"""Turning specs into live algorithms and problems, the same way on the driver and on workers."""

from functools import lru_cache
from pathlib import Path

import optcore
from optcore.algorithms.adapters.foreign import Foreign
from pipeline.plan.cells import AlgorithmSpec, ProblemSpec
from pipeline.secret_values import usable
from pipeline.user_code.algorithms import user_algorithm
from pipeline.user_code.bundle import Bundle
from pipeline.user_code.problems import IsSuite, UserSuites, user_problem
from pipeline.user_code.workspaces import Workspaces

_PROBLEMS_KEPT = 64


class Loader(Workspaces):
    """The built-in algorithms and problems, and those in some bundles of users' files."""

    def __init__(
        self,
        bundles: dict[str, Bundle],
        unpack_under: Path | None = None,
        working_folder: Path | None = None,
    ) -> None:
        super().__init__(bundles, unpack_under, working_folder)
        self.problem = lru_cache(_PROBLEMS_KEPT)(self._build_problem)
        self._suites: UserSuites = {}

    def algorithm(self, spec: AlgorithmSpec) -> optcore.Algorithm:
        settings = usable(spec.settings)
        if spec.source is None:
            algorithm = optcore.get_algorithm(spec.id, **settings)
        else:
            algorithm = user_algorithm(self, spec, spec.source, settings)
        if isinstance(algorithm, Foreign):
            algorithm.trials.update(spec.trials)
        return algorithm

    def members(self, spec: ProblemSpec) -> list[str | None]:
        """The keys of the suite that a spec without a member stands for, or just None."""
        try:
            self.problem(spec)
        except IsSuite as suite:
            return list(suite.keys)
        return [None]

    def _build_problem(self, spec: ProblemSpec) -> optcore.Problem:
        if spec.source is None:
            return optcore.get_problem(spec.id, spec.dim, bounds=spec.bounds)
        return user_problem(self, spec.source, spec, self._suites)
