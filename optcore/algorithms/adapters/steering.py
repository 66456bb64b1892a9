"""The objective for outside code, which leads a search that has left the box back into it."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from optcore.algorithms.adapters.objective import Objective
from optcore.constraints import INFEASIBLE, WORST
from optcore.evaluator import Evaluator
from optcore.jit import Array
from optcore.model import CFunction

_VALUES_FOR_SCALE = 64
_LEAST_SCALE = 1e-6  # of the values' size, so that rounding does not swallow it
_FURTHEST = 1e30  # widths of the box
_UNKNOWN = 1e50  # for f and g where a point could not be analysed: bad, yet safe to square


class Constrained(NamedTuple):
    """The objective f (n,), the inequalities g (n, m) and the signed equalities h (n, k)."""

    f: Array
    g: Array
    h: Array


class SteeredObjective(Objective):
    """An objective on which a point outside the box is worse than the nearest point inside.

    That nearest point is the one evaluated and recorded. The search is given its value plus the
    distance, in widths of the box, times the range of the first values that it saw. That range is
    fixed once it has been used, or else an early point outside could stay the search's best.

    Attributes:
        needs_scale: That range is still being measured.
    """

    def __init__(self, evaluator: Evaluator, cube: tuple[float, float] | None = None) -> None:
        super().__init__(evaluator, cube, nan_is_worst=True)
        self.needs_scale = True
        self._least, self._most, self._counted = math.inf, -math.inf, 0
        self._scale: float | None = None
        self._counts: tuple[int, int] | None = None

    def __call__(self, points: ArrayLike) -> Array:
        clipped = self.evaluator.clipped
        fitness = super().__call__(points)
        if self.needs_scale:
            self._measure_scale(fitness)
        if self.evaluator.clipped == clipped:
            return fitness
        return self._worsened(fitness, self.distances(points))

    def at(self, point: ArrayLike) -> float:
        evaluator = self.evaluator
        clipped = evaluator.clipped
        value = Objective.at(self, point)
        if self.needs_scale:
            self._measure_scale(np.array([value]))
        if evaluator.clipped == clipped:
            return value
        return self._worsened(np.array([value]), self.distances(point)).item()

    def constrained(self, points: ArrayLike, signed: bool) -> Constrained:
        """Evaluate (n, dim) points for code that handles constraints itself.

        Unless `signed`, each equality is a column of g, as abs(h) less the tolerance.
        """
        try:
            whole, undefined = self.placed(points)
            if signed and len(whole):
                f, g, h = self.evaluator.measure_signed(whole)
            else:
                (_, f, g), h = self.evaluator.measure(whole), np.empty((len(whole), 0))
        except BaseException as error:
            self.raised = self.raised or error
            raise
        f, g = np.clip(f, -_UNKNOWN, _UNKNOWN), np.nan_to_num(g, nan=_UNKNOWN, posinf=_UNKNOWN)
        h = np.nan_to_num(h, nan=_UNKNOWN, posinf=_UNKNOWN, neginf=-_UNKNOWN)
        distances = self.distances(points)
        if undefined:
            lost = np.isnan(np.asarray(points, float).reshape(len(f), -1)).any(axis=1)
            f[lost], g[lost] = _UNKNOWN, _UNKNOWN
        if self.needs_scale:
            self._measure_scale(f)
        if distances.any():
            f = self._worsened(f, distances)
            g = np.where(g > 0, g * (1 + distances[:, None]), g)
            h = h * (1 + distances[:, None])
        return Constrained(f, g, h)

    def constraint_counts(self, rng: np.random.Generator, signed: bool) -> tuple[int, int]:
        """Return the numbers of inequalities and equalities.

        A user's functions show them only when they are called, which costs an evaluation.
        """
        problem = self.evaluator.problem
        if not problem.constrained:
            return 0, 0
        if problem.functions is None:
            h = problem.model.signed_equalities(problem.lower[None]) if signed else None
            equalities = 0 if h is None else h.shape[1]
            return len(problem.constraint_names) - equalities, equalities
        while self._counts is None:
            f, g, h = self.constrained(self.sample(1, rng), signed)
            if f[0] < _UNKNOWN:
                self._counts = g.shape[1], h.shape[1]
        return self._counts

    def c_function(self) -> CFunction | None:
        """Return the problem's compiled function, if that gives the fitness of a point as it is."""
        problem = self.evaluator.problem
        is_plain = self.is_unmapped and problem.space.is_plain and not len(self.evaluator.starts)
        if not is_plain or problem.maximize or problem.constrained or problem.noisy:
            return None
        return None if self.evaluator.accounts.observer else problem.model.c_function()

    def distances(self, points: ArrayLike) -> Array:
        """Return how far each point is from the box, in its widths; 0 for a NaN coordinate."""
        seen = np.asarray(points, float).reshape(-1, self.dim)
        excess = np.fmax(np.maximum(self.lower - seen, seen - self.upper), 0)
        with np.errstate(over="ignore"):
            shares = np.minimum(excess / (self.upper - self.lower), _FURTHEST)
        return np.sqrt((shares * shares).sum(axis=1))

    def _measure_scale(self, values: Array) -> None:
        for value in values[np.abs(values) < _UNKNOWN].tolist():
            self._least, self._most = min(self._least, value), max(self._most, value)
            self._counted += 1
            if self._counted >= _VALUES_FOR_SCALE:
                self.needs_scale = False
                return

    def _worsened(self, values: Array, distances: Array) -> Any:
        """Add the distances. The codes for infeasible points have no unit, and grow by a share."""
        if self._scale is None and (known := values[np.abs(values) < _UNKNOWN]).size:
            size, spread = float(np.abs(known).max()), self._most - self._least
            self._scale = max(spread, _LEAST_SCALE * size) if spread > 0 else size or 1.0
            self.needs_scale = False
        scale = self._scale or 1.0
        with np.errstate(over="ignore"):
            feasible = np.minimum(values + scale * distances, INFEASIBLE / 2)
            infeasible = np.minimum(values * (1 + distances), WORST)
        steered = np.where(values < INFEASIBLE, feasible, infeasible)
        return np.where(distances > 0, steered, values)
