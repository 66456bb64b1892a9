"""The record of a run: its best point, every improvement, and the population at checkpoints."""

import dataclasses
import math
from bisect import bisect_right
from functools import lru_cache

import numpy as np

from optcore.checkpoints import counts_at
from optcore.constraints import INFEASIBLE, WORST
from optcore.jit import Array, in_place_kernel, summing_kernel
from optcore.problem import Problem

_TWENTY_DECADES = 10.0 ** (np.arange(0, -101, -1) / 5)


@dataclasses.dataclass(frozen=True)
class Trace:
    """The best point so far as a step function of the evaluations used.

    It has a row at each checkpoint that the run reached, at the first hit of each error level
    (five to a decade), and at the last evaluation. The levels run from 1e6 to 1e-8 or the suite's
    lower floor, and on a user's problem for 20 decades from the run's second feasible best.
    `best` is in the problem's own sense. The population's `mean_fitness` and `diversity`
    (root-mean-square distance from its centre, as a share of the box's diagonal) are taken at
    checkpoints, and are NaN where no population was announced.
    """

    evaluations: Array
    best: Array
    violation: Array
    mean_fitness: Array
    diversity: Array

    def __len__(self) -> int:
        return len(self.evaluations)


@lru_cache(maxsize=64)
def checkpoints(budget: int, *shares: float) -> tuple[int, ...]:
    """Merge the suite's checkpoints with the usual ones and a grid of five counts to a decade."""
    grid = (round(10 ** (k / 5)) for k in range(int(5 * math.log10(budget)) + 1))
    official = counts_at(budget) + counts_at(budget, shares)
    return tuple(sorted({*official, *(at for at in grid if at <= budget)}))


@lru_cache(maxsize=8)
def _error_levels(floor: float | None) -> Array:
    last = round(5 * math.log10(min(floor or 1e-8, 1e-8)))
    return 10.0 ** (np.arange(30, last - 1, -1) / 5)


class Recorder:
    """Follows the best point by the feasibility rules, whatever fitness steers the search."""

    def __init__(self, problem: Problem, budget: int) -> None:
        self._problem = problem
        self._checkpoints = checkpoints(budget, *problem.details.protocol.get("checkpoints", ()))
        self._snapshots: list[tuple[float, float]] = []
        self.next_checkpoint: float = self._checkpoints[0]
        self._diagonal = math.hypot(*np.ptp(problem.space.search_box, axis=0)) or 1.0
        stop_error, optimum = problem.details.stop_error, problem.optimum
        stops = stop_error is not None and optimum is not None
        # Laid out for _record: sign, optimum, stop error, rows used, then the best point.
        self._state = np.zeros(4 + problem.dim)
        self._state[:3] = problem.sign, optimum or 0.0, stop_error if stops else -math.inf
        self._history = np.empty((1024, 3))

    def record(self, points: Array, f: Array, violation: Array, used: int) -> int:
        """Note a batch, and turn f into a finite value to minimise, in place.

        `violation` is empty for an unconstrained problem. Returns 0, or the number of points up
        to and including the one that solved the problem.
        """
        while (solved := _record(points, f, violation, used, self._state, self._history)) < 0:
            self._history = np.concatenate([self._history, np.empty_like(self._history)])
        return solved

    def snapshot(self, points: Array, fitness: Array, used: int) -> None:
        """Let this population stand for the checkpoints passed since the last snapshot."""
        mean, spread = _summarise(
            np.ascontiguousarray(points, dtype=float), np.ascontiguousarray(fitness, dtype=float)
        )
        passed = bisect_right(self._checkpoints, used)
        row = (self._problem.sign * mean, spread / self._diagonal)
        self._snapshots += [row] * (passed - len(self._snapshots))
        self.next_checkpoint = (*self._checkpoints, math.inf)[passed]

    def best(self) -> tuple[Array, float, float, int]:
        """Return the best point, its objective and violation, and the evaluation that found it."""
        found, f, violation = self._history[int(self._state[3]) - 1].tolist()
        return self._state[4:].copy(), f, violation, int(found)

    def improvements(self, most: int) -> list[float]:
        """Return the first finite objective values that were the best so far."""
        values = self._history[: int(self._state[3]), 1]
        return values[np.isfinite(values)][:most].tolist()

    def to_beat(self) -> tuple[float, float]:
        """Return the best point's violation and value to minimise; no greater pair is better."""
        _, f, violation = self._history[int(self._state[3]) - 1].tolist()
        return violation, math.inf if math.isnan(f) else max(self._problem.sign * f, -WORST)

    def trace(self, used: int) -> Trace:
        """Thin the improvements to the rows that a trace keeps."""
        found, f, violation = self._history[: int(self._state[3])].T
        reached = self._checkpoints[: bisect_right(self._checkpoints, used)]
        at = {*reached, used}
        if self._problem.optimum is not None:
            errors = np.where(violation == 0, self._problem.sign * (f - self._state[1]), np.inf)
            hits = np.searchsorted(-errors, -self._levels(errors))
            at.update(found[hits[hits < len(found)]].tolist())
        evaluations = np.array(sorted(at), dtype=np.int64)
        rows = np.searchsorted(found, evaluations, side="right") - 1
        population = np.array(self._snapshots or [(math.nan, math.nan)])
        latest = np.searchsorted(reached, evaluations, side="right") - 1
        mean_fitness, diversity = population.take(latest, axis=0, mode="clip").T
        return Trace(evaluations, f[rows], violation[rows], mean_fitness, diversity)

    def _levels(self, errors: Array) -> Array:
        if self._problem.functions is None:
            return _error_levels(self._problem.details.stop_error)
        first = errors[np.isfinite(errors)][:2]  # The very first may be a penalty.
        return np.outer(first[-1:], _TWENTY_DECADES).ravel()


@in_place_kernel
def _record(
    points: Array, f: Array, violation: Array, used: int, state: Array, history: Array
) -> int:
    """Add a batch's improvements to the history, or return -1 at once if that might overflow."""
    sign, optimum, stop_error, rows = state[0], state[1], state[2], int(state[3])
    if rows + len(f) > len(history):
        return -1
    best_f = best_v = np.inf
    if rows and not math.isnan(history[rows - 1, 1]):
        best_f, best_v = sign * history[rows - 1, 1], history[rows - 1, 2]
    winner, solved = -1, 0
    for i in range(len(f)):
        value = sign * f[i]
        v = violation[i] if len(violation) else 0.0
        if math.isnan(value):
            value = v = np.inf
            if len(violation):
                violation[i] = v
        if not solved and (not rows or v < best_v or (v == best_v and value < best_f)):
            history[rows, 0], history[rows, 1], history[rows, 2] = used + i + 1, f[i], v
            best_f, best_v, winner = value, v, i
            rows += 1
            if v == 0 and value - sign * optimum < stop_error:
                solved = i + 1
        f[i] = min(max(value, -WORST), WORST)
    if winner >= 0:
        state[3] = rows
        for j in range(points.shape[1]):
            state[4 + j] = points[winner, j]
    return solved


@summing_kernel
def _summarise(points: Array, fitness: Array) -> tuple[float, float]:
    """Mean fitness, leaving out the codes for infeasible and undefined, and the dispersion."""
    total, count = 0.0, 0
    for value in fitness:
        if value < INFEASIBLE:
            total += value
            count += 1
    size, dim = points.shape
    centre = np.zeros(dim)
    for i in range(size):
        for j in range(dim):
            centre[j] += points[i, j] / size
    square = 0.0
    for i in range(size):
        for j in range(dim):
            square += (points[i, j] - centre[j]) * (points[i, j] - centre[j])
    return total / count if count else np.nan, math.sqrt(square / size)
