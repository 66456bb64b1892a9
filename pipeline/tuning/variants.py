"""An algorithm under other settings, as cells of a plan."""

from dataclasses import replace

from optcore.errors import ConfigError
from pipeline.plan.algorithms import planned_algorithm
from pipeline.plan.build import cell_key
from pipeline.plan.cells import Cell, PlannedAlgorithm, PlannedProblem
from pipeline.plan.problems import as_searched
from pipeline.tuning.space import Settings
from pipeline.user_code.loader import Loader


class Variants:
    """The variants of one untuned algorithm."""

    def __init__(self, untuned: PlannedAlgorithm, loader: Loader) -> None:
        self.untuned, self._loader = untuned, loader
        self._planned = {repr({}): untuned}
        self._searched: dict[Cell, PlannedProblem] = {}

    def accepts(self, settings: Settings) -> bool:
        """Whether the algorithm can be built with these settings."""
        try:
            self.algorithm(settings, self.untuned.label)
        except ConfigError:
            return False
        return True

    def algorithm(self, settings: Settings, label: str) -> PlannedAlgorithm:
        if (text := repr(settings)) not in self._planned:
            spec = self.untuned.spec
            spec = replace(spec, settings=spec.settings | settings, trials={})
            self._planned[text] = planned_algorithm(spec, self.untuned.family, {}, self._loader)
        return replace(self._planned[text], label=label)

    def cell(self, untuned: Cell, algorithm: PlannedAlgorithm, seeds: tuple[int, ...]) -> Cell:
        """Return the counterpart of one of the untuned algorithm's cells."""
        if untuned not in self._searched:
            self._searched[untuned] = as_searched(
                untuned.problem,
                self._loader.problem(untuned.problem.spec),
                self._loader.algorithm(untuned.algorithm.spec),
                untuned.spec.handler,
            )
        spec = replace(untuned.spec, algorithm=algorithm.spec)
        key = cell_key(algorithm, self._searched[untuned], spec)
        return Cell(key, algorithm, untuned.problem, spec, seeds, untuned.part)
