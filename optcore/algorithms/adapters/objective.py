"""The evaluator as other people's code sees it."""

import math
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from optcore.constraints import INFEASIBLE, WORST
from optcore.errors import ConfigError
from optcore.evaluator import Evaluator
from optcore.jit import Array, in_place_kernel

# A point that misses the box by this share of the bounds' size has only been rounded out of it.
_ROUNDING = 1e-14

_TWELVE_DIGITS = ~0xFFF  # a mask for the bits of a float


class Objective:
    """A function of the variables that are free to move. A copy of it is the original.

    Args:
        cube: The range that every variable is to appear to have, in place of its own.
        nan_is_worst: A point with a NaN coordinate costs an evaluation at the lower bound in any
            case. With this, it loses every comparison, as it would on a plain function.

    Attributes:
        lower, upper, dim: The box that the algorithm sees.
        is_unmapped: That is the problem's own box.
        raised: What the evaluator first raised, be it the end of the run or the problem's error.
    """

    def __init__(
        self,
        evaluator: Evaluator,
        cube: tuple[float, float] | None = None,
        *,
        nan_is_worst: bool = False,
    ) -> None:
        self.evaluator = evaluator
        self.free = np.flatnonzero(evaluator.upper > evaluator.lower)
        self.dim = len(self.free)
        self.raised: BaseException | None = None
        self._nan_is_worst = nan_is_worst
        self._has_own_units = bool(evaluator.problem.functions and evaluator.problem.constrained)
        self.lower, self.upper = low, high = evaluator.lower[self.free], evaluator.upper[self.free]
        # A point is at `centre + scale * (seen - seen centre)`. Unscaled, that changes no digit.
        self._map = np.zeros((6, self.dim))
        self._map[2:] = np.ones(self.dim), low, high, _ROUNDING * np.maximum(abs(low), abs(high))
        if cube and ((low != cube[0]) | (high != cube[1])).any():
            self.lower, self.upper = (np.full(self.dim, float(side)) for side in cube)
            scale = (high - low) / (cube[1] - cube[0])
            self._map[:3] = (self.lower + self.upper) / 2, low + (high - low) / 2, scale
        # The shape of the points that can go to the evaluator as they are, which is what most do.
        self.is_unmapped = self.dim == evaluator.dim and self.lower is low
        self._direct = (self.dim,) if nan_is_worst and self.is_unmapped else None

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, _memo: object) -> Self:
        return self

    @property
    def bounds(self) -> list[tuple[float, float]]:
        """The box as pairs."""
        return list(zip(self.lower.tolist(), self.upper.tolist(), strict=True))

    @property
    def remaining(self) -> int:
        """The evaluations left."""
        return self.evaluator.budget - self.evaluator.used

    @property
    def has_own_start(self) -> bool:
        """Whether the problem says where to start, so that a uniform population will not do."""
        evaluator, (low, high) = self.evaluator, self.evaluator.start_box
        narrowed = ((low > evaluator.lower) | (high < evaluator.upper)).any()
        return bool(narrowed or (len(evaluator.starts) and not evaluator.used))

    def sample(self, size: int, rng: np.random.Generator) -> Array:
        """Draw starting points."""
        seen_centre, centre, scale = self._map[:3]
        seen = seen_centre + (self.evaluator.sample(size, rng)[:, self.free] - centre) / scale
        return np.clip(seen, self.lower, self.upper)

    def with_starts(self, points: Array) -> Array:
        """Return a first population, in the problem's own scale, with its start points put in."""
        whole = np.tile(self.evaluator.lower, (len(points), 1))
        whole[:, self.free] = points
        return self.evaluator.with_starts(whole)[:, self.free]

    def __call__(self, points: ArrayLike) -> Array:
        """Return the fitness of (n, dim) points. Those outside the box are counted and clipped."""
        fitness: Array = self._evaluate(points, single=False)
        if len(fitness) and np.abs(fitness).max() > INFEASIBLE:
            return self._compressed(fitness)
        return fitness

    def at(self, point: ArrayLike) -> float:
        """Return the fitness of one point."""
        if self._direct and getattr(point, "shape", None) == self._direct:
            try:
                value: float = self.evaluator(point)
            except BaseException as error:
                if not (isinstance(error, ConfigError) and np.isnan(point).any()):
                    self.raised = self.raised or error
                    raise
                self._direct = None
                return self.at(point)
        else:
            value = self._evaluate(point, single=True)
        if abs(value) <= INFEASIBLE:
            return value
        ratio = np.float64(abs(value) / INFEASIBLE)  # As `_compressed`, without its arrays.
        return math.copysign(INFEASIBLE, value) * (1 + float(self._log(ratio)))

    def placed(self, points: ArrayLike, size: int = -1) -> tuple[Array, bool]:
        """Return points in the problem's coordinates, and whether any held a NaN."""
        seen = np.ascontiguousarray(points, float).reshape(size, self.dim)
        whole = np.empty((len(seen), self.evaluator.dim))
        return whole, _place(seen, self._map, self.free, self.evaluator.lower, whole)

    def _evaluate(self, points: ArrayLike, single: bool) -> Any:
        try:
            whole, undefined = self.placed(points, 1 if single else -1)
            fitness = self.evaluator(whole[0] if single else whole)
        except BaseException as error:
            self.raised = self.raised or error
            raise
        if undefined and self._nan_is_worst:
            lost = np.isnan(np.asarray(points, float).reshape(-1, self.dim)).any(axis=1)
            return WORST if single else np.where(lost, WORST, fitness)
        return fitness

    def _compressed(self, fitness: Array) -> Array:
        """Other code squares and sums fitness values, so those beyond 1e100 shrink, in order."""
        ratio = np.maximum(np.abs(fitness), INFEASIBLE) / INFEASIBLE
        return np.clip(fitness, -INFEASIBLE, INFEASIBLE) * (1 + self._log(ratio))

    def _log(self, ratio: Any) -> Any:
        if self._has_own_units:  # The logarithm would make ties that depend on the unit.
            ratio = (ratio.view(np.int64) & _TWELVE_DIGITS).view(float)
        return np.log(ratio)


@in_place_kernel
def _place(seen: Array, map: Array, free: Array, fixed: Array, whole: Array) -> bool:
    """Write the points in the problem's coordinates, and return whether any held a NaN."""
    undefined = False
    for i in range(len(seen)):
        for j in range(len(fixed)):
            whole[i, j] = fixed[j]
        for j in range(len(free)):
            x = map[1, j] + map[2, j] * (seen[i, j] - map[0, j])
            low, high, slack = map[3, j], map[4, j], map[5, j]
            if math.isnan(x):
                x, undefined = -math.inf, True
            elif low - slack <= x <= high + slack:
                x = min(max(x, low), high)
            whole[i, free[j]] = x
    return undefined
