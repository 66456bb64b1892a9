"""The objective and the constraints as the functions that someone's code is handed."""

import dataclasses
import math
import sys
import time
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, Self

import numpy as np

from optcore.algorithms.adapters.spec import Convention
from optcore.algorithms.adapters.steering import Constrained, SteeredObjective
from optcore.jit import Array

_POINTS_REMEMBERED = 20_000
_LEAST_MARGIN = 1e-6  # above a floor of 0, clear of the usual tolerance of 1e-8
_LARGEST_SINGLE = 1e25


@dataclasses.dataclass
class Observations:
    """What a run shows of the code besides its points, for the trial.

    Attributes:
        columns: Whether its batches had a point in each column, if their shapes have shown that.
        square: It asked for a batch with as many points as variables.
        constraints: It asked the objective for constraints.
        seeds: What it passed to the calls that seed a generator, if it is Python.
        abort: Ends the code, from another thread.
        clock: The time by which the code's silence is measured.
    """

    columns: bool | None = None
    square: bool = False
    constraints: bool = False
    seeds: list[Any] = dataclasses.field(default_factory=list)
    abort: Callable[[], None] | None = None
    clock: Callable[[], float] = time.monotonic


class HandedObjective:
    """The objective that the code is handed. It answers to the names of an IOH problem too.

    Attributes:
        is_plain: Each value is the evaluator's fitness as it is.
    """

    __name__ = "objective"

    def __init__(
        self, objective: SteeredObjective, convention: Convention, observed: Observations
    ) -> None:
        problem = objective.evaluator.problem
        self.objective, self.convention, self.observed = objective, convention, observed
        self.lower = self.lb = objective.lower.copy()
        self.upper = self.ub = objective.upper.copy()
        self.dim = self.dimension = objective.dim
        self.bounds = SimpleNamespace(lb=self.lb, ub=self.ub)
        self.meta_data = SimpleNamespace(n_variables=self.dim, name=self.__name__)
        self._start, self._best = objective.evaluator.used, (math.inf, objective.lower)
        self._least = None if problem.optimum is None else problem.sign * problem.optimum
        floor = convention.floor
        self._lifts = floor is not None and (self._least is None or self._least < floor)
        self._own = problem.constrained and convention.constraints != "none"
        self.is_plain = convention.values == "plain" and not (self._lifts or self._own)
        # One evaluation serves a call of the objective and any calls of the constraints.
        self._known: dict[bytes, Constrained] = {}
        self._unclaimed: set[bytes] = set()

    def __deepcopy__(self, _memo: object) -> Self:
        return self

    @property
    def state(self) -> SimpleNamespace:
        evaluator, (y, x) = self.objective.evaluator, self._best
        # A loop that waits for its own count must also end when the run does so early.
        used = evaluator.budget if self.objective.raised else evaluator.used
        best = SimpleNamespace(x=x, y=y)
        return SimpleNamespace(
            evaluations=used - self._start, current_best=best, optimum_found=False
        )

    def __call__(self, points: Any, *more: Any, **_named: Any) -> Any:
        """Return a number for one point, and an array for a batch in rows or in columns."""
        if type(points) is not np.ndarray and _is_tensor(points):
            return self._as_tensor(self(_as_array(points)), points)
        x = np.asarray(points, float)
        if more and not x.ndim and len(more) == self.dim - 1:  # as in f(*x)
            x = np.array([points, *more], float)
        if self._is_one_point(x) and not self._own:
            value = self.objective.at(x)
            if value < self._best[0]:
                self._best = value, x.flatten()
            # As from most objectives, a NumPy number: dividing by a Python zero would raise.
            return np.float64(value if self.is_plain else self._turned(value))
        rows = self.rows(x)
        fitness = self.evaluate(rows, "objective").f
        return fitness[0] if self._is_one_point(x) else fitness

    def inequalities(self, points: Any, *_more: Any, **_named: Any) -> Array:
        """Return g at a point or a batch; without any, one constraint that always holds."""
        g = self._constraints(points)[0]
        return (
            g if g.shape[-1] else np.full((*g.shape[:-1], 1), -self.convention.feasible_sign, float)
        )

    def equalities(self, points: Any, *_more: Any, **_named: Any) -> Array:
        """Return h likewise."""
        h = self._constraints(points)[1]
        return h if h.shape[-1] else np.zeros((*h.shape[:-1], 1))

    def both(self, points: Any, *_more: Any, **_named: Any) -> tuple[Array, Array]:
        return self.inequalities(points), self.equalities(points)

    def counts(self, rng: np.random.Generator) -> tuple[int, int]:
        """Return how many inequalities and equalities the code is given."""
        if not self._own:
            return 0, 0
        return self.objective.constraint_counts(rng, self.convention.constraints == "signed")

    def evaluate(self, rows: Array, wanted: str) -> Constrained:
        """Return f, g and h at some points, where "objective" or "constraints" is `wanted`."""
        if not self._own:
            nothing = np.empty((len(rows), 0))
            if wanted == "constraints":
                return Constrained(np.zeros(len(rows)), nothing, nothing)
            found = Constrained(self.objective(rows), nothing, nothing)
        else:
            found = self._shared(rows, wanted)
        if len(rows) and found.f.min() < self._best[0]:
            self._best = float(found.f.min()), rows[found.f.argmin()].copy()
        return Constrained(self._turned(found.f), self.convention.feasible_sign * found.g, found.h)

    def rows(self, x: Array) -> Array:
        """Return a point or a batch as rows."""
        if x.size == self.dim or (self.dim == 1 and x.ndim == 1):
            return x.reshape(-1, self.dim)
        if x.ndim == 2 and self.dim in x.shape:
            if x.shape == (self.dim, self.dim):
                self.observed.square = True
                return x.T if self.convention.columns else x
            self.observed.columns = x.shape[1] != self.dim
            return x.T if self.observed.columns else x
        self.objective.evaluator.guard.refuse(
            f"the algorithm asked for shape {x.shape}, and the problem has {self.dim} variables"
        )

    def _is_one_point(self, x: Array) -> bool:
        return x.size == self.dim and not (x.ndim == 2 and len(x) == 1)

    def _constraints(self, points: Any) -> tuple[Array, Array]:
        x = _as_array(points)
        _, g, h = self.evaluate(self.rows(x), "constraints")
        return (g[0], h[0]) if self._is_one_point(x) else (g, h)

    def _shared(self, rows: Array, wanted: str) -> Constrained:
        """Evaluate the points, but for those at which the other function has just been called."""
        if len(self._known) > _POINTS_REMEMBERED:
            self._known = dict(list(self._known.items())[_POINTS_REMEMBERED // 2 :])
            self._unclaimed &= self._known.keys()
        keys = [row.tobytes() for row in rows]
        paid = self._known if wanted == "constraints" else self._unclaimed
        due = [i for i, key in enumerate(keys) if key not in paid]
        fresh = (
            self.objective.constrained(rows[due], self.convention.constraints == "signed")
            if due or not keys
            else None
        )
        for place, i in enumerate(due):
            assert fresh
            self._known[keys[i]] = Constrained(fresh.f[place], fresh.g[place], fresh.h[place])
        if wanted == "constraints":
            self._unclaimed.update(keys[i] for i in due)
        else:
            self._unclaimed.difference_update(keys)
        if fresh and len(due) == len(keys):
            return fresh
        f, g, h = zip(*(self._known[key] for key in keys), strict=True)
        return Constrained(np.array(f), np.array(g), np.array(h))

    def _turned(self, f: Any) -> Any:
        if self.convention.values == "negated":
            return np.negative(f)
        if self.convention.values == "inverted":
            return np.where(f >= 0, 1 / (1 + np.abs(f)), 1 - f)
        return self._lifted(f, self.convention.floor or 0.0) if self._lifts else f

    def _lifted(self, f: Any, floor: float) -> Any:
        """Keep the values above the code's floor, and in their order."""
        margin = max(floor, _LEAST_MARGIN)
        if self._least is not None:  # Only a best known value can be beaten, and then by little.
            f = f + (floor + margin - self._least)
        shortfall = np.maximum(floor + margin - f, 0) / margin
        return np.where(shortfall > 0, floor + margin * (0.5 + 0.5 / (1 + np.log1p(shortfall))), f)

    def _as_tensor(self, values: Any, like: Any) -> Any:
        torch = sys.modules["torch"]
        if not self.convention.single_tensors:
            return torch.as_tensor(values, dtype=torch.float64, device=like.device)
        ratio = np.maximum(np.abs(values), _LARGEST_SINGLE) / _LARGEST_SINGLE
        values = np.clip(values, -_LARGEST_SINGLE, _LARGEST_SINGLE) * (1 + np.log(ratio))
        return torch.as_tensor(values, dtype=torch.get_default_dtype(), device=like.device)


def _is_tensor(points: Any) -> bool:
    return "torch" in sys.modules and isinstance(points, sys.modules["torch"].Tensor)


def _as_array(points: Any) -> Array:
    return np.asarray(points.detach().cpu().numpy() if _is_tensor(points) else points, float)
