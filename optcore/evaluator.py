"""The only way from an algorithm to a problem: it counts, scores, records and ends the run."""

import math
import threading
from collections.abc import Callable, Sequence
from typing import Any, NoReturn, Self

import numpy as np
from numpy import ascontiguousarray
from numpy.typing import ArrayLike

from optcore.compilation.numba_internals import unchecked
from optcore.constraints import WORST, Handler
from optcore.evaluation.guard import Guard
from optcore.evaluation.precision import are_single
from optcore.evaluation.violations import all_graded
from optcore.jit import Array, in_place_kernel, summing_kernel
from optcore.problem import Problem
from optcore.simd.blocks import any_lane, blocks
from optcore.trace import Recorder
from optcore.user_model.responses import Answerer, Response, Table, tabulate

_NO_VIOLATION = np.empty(0)
_FLOAT = np.dtype(float)

# A point that fails its precheck scores worse than any that was analysed. By its violation alone,
# a near miss would beat them, and the search could settle where nothing is ever analysed.
_SPARED = 1e200

# A start point is still itself after a library has scaled it to its own box and back.
_SAME_POINT = 1e-12

_VALUES_THAT_TELL = 8  # the objective's precision


class Evaluator:
    """Gives a search the fitness of its points: finite numbers, of which lower is better.

    A call that reaches the budget evaluates what still fits and does not return, so a search needs
    no stopping test. Points outside the box are clipped, and discrete variables snapped, on a copy.
    A copy of the evaluator is the evaluator, and threads take turns at it.

    Attributes:
        lower, upper, dim: The box, in which a logarithmic variable is its logarithm to base 10.
        starts: The problem's `x0` in that box, of shape (k, dim). Those that the search does not
            ask for first are evaluated ahead of its own points.
        budget, used: Evaluations allowed, and made so far.
        clipped: How many of the points asked for were outside the box.
        failed: How many evaluations failed and were skipped.
        best_g: The constraints at the best point, if they are a user's functions.
        first_batch: How many points the search first asked for together, if that was too many.
        iterations: For an algorithm to set, if it fits a count of iterations to the budget.
    """

    def __init__(
        self,
        problem: Problem,
        budget: int,
        handler: Handler,
        noise: np.random.Generator,
        answerer: Answerer | None = None,
    ) -> None:
        """`answerer`, if given, stands in for the model."""
        space = problem.space
        self._box = space.search_box
        (self.lower, self.upper), self.dim = self._box.copy(), problem.dim
        self.starts = space.to_search(problem.x0)
        self.budget = budget
        self.used = 0
        self.clipped = 0
        self.failed = 0
        self.first_batch = 0
        self.iterations: int | None = None
        self.best_g: Array | None = None
        self.finished = False
        self.problem = problem
        self.recorder = Recorder(problem, budget)
        self.guard = Guard()
        self._turn = threading.Lock()
        self._analyse = problem.model.analyse
        self._noise = noise
        self._answerer = answerer
        self._to_design = None if space.is_plain else space.to_design
        self._handler = handler
        self._starts_placed = 0
        self._starts_due = list(range(len(self.starts)))
        self._population: tuple[Array, Array] | None = None
        self._width_of_g = 1
        self._nearest_miss: tuple[Array, float, float, int] | None = None
        self._sign = problem.sign
        self._single: bool | None = None if problem.functions else False
        self._hold: Callable[[Array, Array], bool] | None = None  # see `_prepare_for_points`

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, _memo: object) -> Self:
        return self

    def __reduce__(self) -> NoReturn:
        self.guard.refuse_other_process()

    @property
    def progress(self) -> float:
        """The share of the budget used, from 0 to 1."""
        return self.used / self.budget

    @property
    def continuous(self) -> Array:
        """The indices of the variables that can move by small steps."""
        return np.setdiff1d(np.flatnonzero(self.upper > self.lower), self.problem.space.discrete)

    @property
    def start_box(self) -> tuple[Array, Array]:
        """Where initial points belong: the whole box, unless the problem's protocol narrows it."""
        low, high = self.problem.details.start or (-math.inf, math.inf)
        return np.maximum(self.lower, low), np.minimum(self.upper, high)

    @property
    def single_precision(self) -> bool:
        """Whether a user's objective is computed in single precision, by its first best values."""
        if self._single is not None:
            return self._single
        values = self.recorder.improvements(_VALUES_THAT_TELL)
        single = are_single(values)
        if len(values) == _VALUES_THAT_TELL or (values and not single):
            self._single = single
        return single

    def batches_left(self, size: int) -> int:
        """How many more batches of this size the budget allows, counting a last partial one."""
        return -((self.used - self.budget) // size)

    def sample(self, size: int, rng: np.random.Generator) -> Array:
        """Draw an initial population uniformly, with the start points. Nothing is evaluated."""
        low, high = self.start_box
        return self.with_starts(np.minimum(low + (high - low) * rng.random((size, self.dim)), high))

    def with_starts(self, points: Array) -> Array:
        """Write the start points that no population has yet been given over the first rows."""
        starts = self.starts[self._starts_placed :][: len(points)]
        points[: len(starts)] = starts
        self._starts_placed += len(starts)
        return points

    def __call__(self, points: ArrayLike) -> Any:
        """Return the fitness of (n, dim) points as an array, or of a single point as a float."""
        x = ascontiguousarray(points, _FLOAT)
        guard = self.guard
        if guard.forked:
            guard.refuse_other_process()
        with self._turn:
            if self.finished or guard.fault:
                guard.stop()
            if x.ndim > 1:
                return self._evaluate_any(x)[0]
            hold = self._hold  # An attribute is quicker to call from a local.
            if not (hold and hold(x, self._held)):
                fitness = self._evaluate_any(x)[0].item()
                if not (hold or self._starts_due):
                    self._prepare_for_points()
                return fitness
            if self._answerer:
                return self._ask_functions(self._answerer, x)
            value_of_held = self._value
            try:
                f = value_of_held()
            except BaseException as error:
                guard.fault = error
                raise
            value, used = self._sign * f, self.used + 1
            if self._best_value <= value and value <= WORST and used < self.budget:
                self.used = used
                return value
            return self._account_point(x, Table(np.array([f]), None))

    def measure(self, points: Array) -> tuple[Array, Array, Array]:
        """Evaluate a batch for a gradient method: fitness, true objective (to minimise) and g."""
        if self.guard.forked:
            self.guard.refuse_other_process()
        with self._turn:
            if self.finished or self.guard.fault:
                self.guard.stop()
            fitness, f, g = self._evaluate_any(ascontiguousarray(points, _FLOAT))
        if g is None:
            return fitness, f, np.empty((len(f), 0))
        if self.problem.functions is not None:  # Points that were not analysed have no whole g.
            unknown = f == WORST
            if unknown.all():
                g = np.empty((len(f), self._width_of_g))
            g[unknown], self._width_of_g = np.nan, g.shape[1]
        return fitness, f, g

    def next_generation(self, points: Array, fitness: Array) -> bool:
        """Announce the population and the fitness values remembered; use it as a loop's condition.

        Diversity and mean fitness enter the trace, and under a penalty that changes with time
        `fitness` is rescored in place.
        """
        self._population = points, fitness
        if self.problem.constrained:
            self._handler.next_generation(fitness)
        if self.used >= self.recorder.next_checkpoint:
            self.recorder.snapshot(points, fitness, self.used)
        return not self.finished

    def close(self) -> None:
        """End the run, letting the last population announced stand for the last checkpoints."""
        with self._turn:
            self.finished = True
        if self._population is not None:
            self.recorder.snapshot(*self._population, self.used)

    def best(self) -> tuple[Array, float, float, int]:
        """Return the best point, its objective and violation, and the evaluation that found it."""
        best = self.recorder.best()
        return (self._nearest_miss or best) if math.isnan(best[1]) else best

    def _prepare_for_points(self) -> None:
        """Let single points do without arrays, which cost more to make than a cheap function does.

        A point in the box that is not the best so far, nor the last, need only be counted. Any
        other is accounted for as a batch of one. A best that batches have since beaten is harmless.
        """
        problem, functions = self.problem, self.problem.functions
        if functions.batch if functions else problem.constrained or self._to_design:
            return
        self._held = np.vstack([self._box, self.lower])
        self._value = problem.model.value_at(self._held[2:], self._noise)
        self._best_violation, self._best_value = self.recorder.to_beat()
        self._hold = unchecked(_hold, self._held[2], self._held)

    def _ask_functions(self, answerer: Answerer, x: Array) -> float:
        if self._to_design:
            x = self._to_design(x[None])[0]
        try:
            f, g, failed, spared = answerer.one(x, self.used)
        except BaseException as error:
            self.guard.fault = error
            raise
        value, used = self._sign * f, self.used + 1  # NaN if the point failed or was spared
        if g is None:
            if self._best_value <= value and value <= WORST and used < self.budget:
                self.used = used
                return value
        else:
            violation = _violation(g)
            is_no_better = (violation, value) >= (self._best_violation, self._best_value)
            if is_no_better and -WORST <= value <= WORST and used < self.budget:
                self.used = used
                return self._handler.score_one(value, g, violation)
        response = Response(f, g, failed, spared)
        return self._account_point(x, tabulate([response], self.problem.constrained))

    def _account_point(self, x: Array, table: Table) -> float:
        fitness = self._account(x[None], *table)[0].item()
        self._best_violation, self._best_value = self.recorder.to_beat()
        return fitness

    def _evaluate_any(self, x: Array) -> tuple[Array, Array, Array | None]:
        if x.ndim != 2 or x.shape[1] != self.dim:
            if x.shape != (self.dim,):
                self.guard.refuse(f"the evaluator takes shape (n, {self.dim}), not {x.shape}")
            x = x[None]
        elif not len(x):
            return np.empty(0), np.empty(0), None
        return self._evaluate_with_starts(x) if self._starts_due else self._evaluate(x)

    def _evaluate_with_starts(self, x: Array) -> tuple[Array, Array, Array | None]:
        """Evaluate the start points exactly as given, and no later than the first other point."""
        tolerance = _SAME_POINT * np.abs(self._box).max(axis=0)
        rows: dict[int, int] = {}
        for k in self._starts_due:
            same = (np.abs(x[: self.budget - self.used] - self.starts[k]) <= tolerance).all(axis=1)
            if same.any():
                rows[int(same.argmax())] = k
        self._starts_due = [k for k in self._starts_due if k not in rows.values()]
        if self._starts_due and len(rows) < len(x):
            ahead, self._starts_due = self._starts_due, []
            self._evaluate(self.starts[ahead], dict(enumerate(ahead)))
        return self._evaluate(x, rows)

    def _evaluate(
        self, x: Array, starts: dict[int, int] | None = None
    ) -> tuple[Array, Array, Array | None]:
        size = len(x)
        if size > self.budget - self.used:
            if self.used <= len(self.starts):
                self.first_batch = size
            size = self.budget - self.used
            x = x[:size]
        if _any_outside(x, self._box):
            x = self._clip(x)
        if self._to_design:
            x = self._to_design(x)
        if starts:
            x = np.array([self.problem.x0[starts[i]] if i in starts else x[i] for i in range(size)])
        try:
            if self._answerer:
                f, g, failed, spared = self._answerer.table(x, self.used)
            else:
                f, g = self._analyse(x, self._noise)
                failed = spared = None
        except BaseException as error:
            self.guard.fault = error
            raise
        return self._account(x, f, g, failed, spared)

    def _account(
        self, x: Array, f: Array, g: Array | None, failed: Array | None, spared: Array | None
    ) -> tuple[Array, Array, Array | None]:
        """Record and count what the model gave, and end the run or return fitness, f and g."""
        violation = _NO_VIOLATION if g is None else total_violation(g)
        missed_by = None if spared is None else self._note_misses(x, violation, spared)
        solved = self.recorder.record(x, f, violation, self.used)
        if self._answerer and g is not None:
            _, best, _, found = self.recorder.best()
            if found > self.used and not math.isnan(best):
                self.best_g = g[found - self.used - 1].copy()
        self.used += solved or len(x)
        if failed is not None:
            self.failed += int(failed[: solved or len(x)].sum())
        if solved or self.used == self.budget:
            self.finished = True
            self.guard.stop()
        if g is None:
            return f, f, g
        fitness = self._handler.score(f, g, violation)
        if missed_by is not None:
            fitness[spared] = _SPARED * np.minimum(all_graded(missed_by), WORST / _SPARED)
        return fitness, f, g

    def _clip(self, points: Array) -> Array:
        if np.isnan(points).any():
            self.guard.refuse("the algorithm asked for a point with a NaN coordinate")
        inside = np.clip(points, *self._box)
        self.clipped += int((inside != points).any(axis=1).sum())
        return inside

    def _note_misses(self, x: Array, violation: Array, spared: Array) -> Array:
        """Remember the spared point that came nearest, in case no point is ever analysed."""
        missed_by = violation[spared]
        row = int(np.flatnonzero(spared)[missed_by.argmin()])
        if self._nearest_miss is None or violation[row] < self._nearest_miss[2]:
            self._nearest_miss = x[row].copy(), math.nan, float(violation[row]), self.used + row + 1
        return missed_by


@in_place_kernel
def _any_outside(points: Array, box: Array) -> bool:
    """Also true if a coordinate is NaN."""
    for j in blocks(points.shape[1]):
        low, high = box[0, j], box[1, j]
        inside = low <= high
        for i in range(len(points)):
            inside = inside & (low <= points[i, j]) & (points[i, j] <= high)
        if any_lane(~inside):
            return True
    return False


@in_place_kernel
def _hold(x: Array, held: Array) -> bool:
    """Copy a point to the row after the two bounds, if it is one of that box."""
    if len(x) != held.shape[1]:
        return False
    for j in blocks(len(x)):
        if any_lane(~((held[0, j] <= x[j]) & (x[j] <= held[1, j]))):
            return False
        held[2, j] = x[j]
    return True


def _violation(g: Sequence[float]) -> float:
    """As `total_violation`, which is asked where the order of summing could change a digit."""
    total, terms = 0.0, 0
    for value in g:
        if not value <= 0:
            total += float(value)
            terms += 1
    if terms > 2 or total != total:
        return total_violation(np.array([g], float)).item()
    return total


@summing_kernel
def total_violation(g: Array) -> Array:
    """Sum each row's positive values; a constraint that is NaN is violated without limit."""
    violation = np.empty(len(g))
    for i in range(len(g)):
        total = 0.0
        for j in range(g.shape[1]):
            total += 0.0 if g[i, j] <= 0 else g[i, j]
        violation[i] = np.inf if math.isnan(total) else total
    return violation
