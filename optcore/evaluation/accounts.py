"""The accounts of a run: what it has spent, and the best that it has found."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from optcore.constraints import WORST, Handler
from optcore.evaluation.guard import Guard
from optcore.evaluation.violations import all_graded
from optcore.jit import Array
from optcore.problem import Problem
from optcore.trace import Recorder

Observer: TypeAlias = Callable[[Array, Array, Array], None]
"""Is given evaluated points, their objective as a finite value to minimise, and their violation,
which is empty without constraints. It must copy what it keeps."""

_NO_VIOLATION = np.empty(0)

# A point that fails its precheck scores worse than any that was analysed. By its violation alone,
# a near miss would beat them, and the search could settle where nothing is ever analysed.
_REJECTED = 1e200


class Accounts:
    """Counts, records and scores what the model gave, and ends the run.

    Attributes:
        budget, used: Evaluations allowed, and made so far.
        finished: The run is over, and nothing more is evaluated.
        failed: How many evaluations failed and were skipped.
        best_g: The constraints at the best point, if they are a user's functions.
        first_batch: How many points the search first asked for together, if that was too many.
        observer: Is shown each point that is entered and counts.
    """

    def __init__(self, problem: Problem, budget: int, handler: Handler, guard: Guard) -> None:
        self.budget = budget
        self.used = 0
        self.finished = False
        self.failed = 0
        self.best_g: Array | None = None
        self.first_batch = 0
        self.observer: Observer | None = None
        self.recorder = Recorder(problem, budget)
        self._violation = problem.model.violation
        self.handler = handler
        handler.begin(budget)
        self._guard = guard
        self._keeps_g = problem.functions is not None
        self._least_violating: tuple[Array, float, float, int] | None = None

    def enter(
        self, x: Array, f: Array, g: Array | None, failed: Array | None, rejected: Array | None
    ) -> tuple[Array, Array, Array | None]:
        """Account for a batch, given as in a `BatchResponse`. Return fitness, f to minimise and g.

        It does not return if the batch spends the budget or solves the problem.
        """
        violation = _NO_VIOLATION if g is None else self._violation(g)
        missed_by = None if rejected is None else self._note_rejected(x, violation, rejected)
        solved = self.recorder.record(x, f, violation, self.used)
        if self._keeps_g and g is not None:
            _, best, _, found = self.recorder.best()
            if found > self.used and not math.isnan(best):
                self.best_g = g[found - self.used - 1].copy()
        counted = solved or len(x)
        if self.observer is not None:
            self.observer(x[:counted], f[:counted], violation[:counted])
        self.used += counted
        if failed is not None:
            self.failed += int(failed[:counted].sum())
        if solved or self.used == self.budget:
            self.finished = True
            self._guard.stop()
        if g is None:
            return f, f, g
        fitness = self.handler.score(f, g, violation)
        if missed_by is not None:
            fitness[rejected] = _REJECTED * np.minimum(all_graded(missed_by), WORST / _REJECTED)
        return fitness, f, g

    def count(self, evaluations: int) -> None:
        """Account for points that were no better than the best, and left some of the budget."""
        self.used += evaluations

    def best(self) -> tuple[Array, float, float, int]:
        """Return the best point, its objective and violation, and the evaluation that found it.

        If no point has an objective, it is the one that came nearest to passing the prechecks.
        """
        best = self.recorder.best()
        return (self._least_violating or best) if math.isnan(best[1]) else best

    def _note_rejected(self, x: Array, violation: Array, rejected: Array) -> Array:
        """Remember the rejected point of least violation, and return the violations of all."""
        missed_by = violation[rejected]
        row = int(np.flatnonzero(rejected)[missed_by.argmin()])
        if self._least_violating is None or violation[row] < self._least_violating[2]:
            found = self.used + row + 1
            self._least_violating = x[row].copy(), math.nan, float(violation[row]), found
        return missed_by
