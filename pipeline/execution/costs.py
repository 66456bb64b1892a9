"""Estimating how long a run takes, from the runs seen so far."""

from collections import defaultdict
from collections.abc import Hashable

from pipeline.plan.cells import Cell

_ALL = ()


class Costs:
    """The estimated time of each cell's runs.

    It is the cell's own mean if it has one. Otherwise it is the mean time per budgeted evaluation
    on its problem, scaled by how its algorithm compares with the rest.
    """

    def __init__(self) -> None:
        self._totals: dict[Hashable, list[float]] = defaultdict(lambda: [0.0, 0])
        self._seconds, self._runs = 0.0, 0

    def observe(self, cell: Cell, seconds: float, runs: int = 1) -> None:
        """Note that `runs` runs of a cell took `seconds` in all."""
        self._seconds += seconds
        self._runs += runs
        per_evaluation = max(seconds, 1e-9) / cell.spec.budget
        for group in (cell.key, ("algorithm", cell.algorithm.label), cell.spec.problem, _ALL):
            total = self._totals[group]
            total[0] += per_evaluation
            total[1] += runs

    @property
    def mean_seconds(self) -> float:
        """The mean time of all runs so far, or 0."""
        return self._seconds / max(self._runs, 1)

    def knows(self, cell: Cell) -> bool:
        return cell.key in self._totals

    def knows_problem(self, cell: Cell) -> bool:
        return cell.spec.problem in self._totals

    def estimate(self, cell: Cell) -> float | None:
        """Seconds for one run, or None before anything has been observed."""
        overall = self._rate(_ALL)
        if overall is None:
            return None
        rate = self._rate(cell.key)
        if rate is None:
            on_problem = self._rate(cell.spec.problem) or overall
            of_algorithm = self._rate(("algorithm", cell.algorithm.label)) or overall
            rate = on_problem * of_algorithm / overall
        return rate * cell.spec.budget

    def _rate(self, group: Hashable) -> float | None:
        total = self._totals.get(group)
        return total[0] / total[1] if total else None
