"""The only way from an algorithm to a problem: it counts, scores, records and ends the run."""

import math
import threading
from functools import cached_property
from typing import Any, NoReturn, Self

import numpy as np
from numpy import ascontiguousarray
from numpy.typing import ArrayLike

from optcore.constraints import WORST, Handler
from optcore.evaluation.accounts import Accounts, Observer
from optcore.evaluation.guard import Guard
from optcore.evaluation.precision import are_single
from optcore.evaluation.single_points import FastRoute, has_fast_route
from optcore.evaluation.start_points import StartPoints
from optcore.jit import Array, in_place_kernel
from optcore.problem import Problem
from optcore.simd.blocks import any_lane, blocks
from optcore.user_model.caller import FunctionCaller

_FLOAT = np.dtype(float)

_PRECISION_SAMPLE = 8  # So many best values decide whether an objective has single precision.


class Evaluator:
    """Gives a search the fitness of its points: finite numbers, of which lower is better.

    An algorithm is handed one and never makes its own. A call that reaches the budget evaluates
    what still fits and does not return, so a search needs no stopping test. Points outside the box
    are clipped, and discrete variables snapped, on a copy. A copy of the evaluator is the
    evaluator, and threads take turns at it.

    Attributes:
        lower: The box's lower bounds. A logarithmic variable is its logarithm to base 10.
        upper: The box's upper bounds, likewise.
        dim: The number of variables.
        starts: The problem's `x0` in that box, of shape (k, dim). Those that the search does not
            ask for first are evaluated ahead of its own points.
        budget: How many evaluations are allowed.
        clipped: How many of the points asked for were outside the box.
        iterations: For an algorithm to set, if it fits a count of iterations to the budget.
        problem: The problem that is being solved.
    """

    def __init__(
        self,
        problem: Problem,
        budget: int,
        handler: Handler,
        noise: np.random.Generator,
        caller: FunctionCaller | None = None,
    ) -> None:
        self._box = problem.space.search_box
        self._start_points = StartPoints(problem)
        self.problem = problem
        self.lower, self.upper = self._box.copy()
        self.dim = problem.dim
        self.starts = self._start_points.points
        self.budget = budget
        self.clipped = 0
        self.iterations: int | None = None
        self.guard = Guard()
        self.accounts = Accounts(problem, budget, handler, self.guard)
        self._lock = threading.Lock()
        self._noise = noise
        self._caller = caller  # It stands in for the model of a user's functions.
        self._to_design = None if problem.space.is_plain else problem.space.to_design
        self._has_fast_route = has_fast_route(problem, caller)
        self._fast_route: FastRoute | None = None
        self._population: tuple[Array, Array] | None = None
        self._width_of_g = 1
        self._latest_designs = self.starts
        self._single_precision: bool | None = None if problem.functions else False

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, _memo: object) -> Self:
        return self

    def __reduce__(self) -> NoReturn:
        self.guard.refuse_other_process()

    @property
    def used(self) -> int:
        """How many evaluations have been made."""
        return self.accounts.used

    @property
    def finished(self) -> bool:
        """Whether the run is over, so that any further call ends the search."""
        return self.accounts.finished

    @property
    def progress(self) -> float:
        """The share of the budget used, from 0 to 1."""
        return self.accounts.used / self.budget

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
        if self._single_precision is not None:
            return self._single_precision
        values = self.accounts.recorder.improvements(_PRECISION_SAMPLE)
        single = are_single(values)
        if len(values) == _PRECISION_SAMPLE or (values and not single):
            self._single_precision = single
        return single

    def batches_left(self, size: int) -> int:
        """Return how many more batches of this size the budget allows, with a last partial one."""
        return -((self.accounts.used - self.budget) // size)

    def sample(self, size: int, rng: np.random.Generator) -> Array:
        """Draw an initial population uniformly, with the start points. Nothing is evaluated.

        Args:
            size: The number of points.
            rng: The generator that the search was given.

        Returns:
            An array of shape (size, dim).
        """
        low, high = self.start_box
        return self.with_starts(np.minimum(low + (high - low) * rng.random((size, self.dim)), high))

    def with_starts(self, points: Array) -> Array:
        """Write the start points that no population has yet been given over the first rows.

        Args:
            points: An initial population of shape (n, dim), which is changed and returned.
        """
        return self._start_points.place(points)

    def __call__(self, points: ArrayLike) -> Any:
        """Evaluate points, each of which counts against the budget.

        Args:
            points: An array of shape (n, dim), or one point of shape (dim,).

        Returns:
            The fitness of n points as an array, or that of one point as a float.

        Raises:
            ConfigError: The shape is wrong, or a coordinate is NaN.
        """
        x = ascontiguousarray(points, _FLOAT)
        guard = self.guard
        if guard.forked:
            guard.refuse_other_process()
        with self._lock:
            if self.accounts.finished or guard.fault:
                guard.stop()
            if x.ndim > 1:
                return self._evaluate(x)[0]
            route = self._fast_route
            if route is not None and (fitness := route.fitness(x)) is not None:
                return fitness
            fitness = self._evaluate(x)[0].item()
            if route is None and self._has_fast_route and not self._start_points.due:
                self._fast_route = FastRoute(
                    self.problem, self.accounts, guard, self._noise, self._caller
                )
            return fitness

    def measure(self, points: Array) -> tuple[Array, Array, Array]:
        """Evaluate a batch for a method that needs more than fitness, such as a gradient method.

        Args:
            points: An array of shape (n, dim).

        Returns:
            The fitness (n,), the true objective turned into one to minimise (n,), and the
            constraints (n, m), which are NaN where a point could not be analysed.
        """
        if self.guard.forked:
            self.guard.refuse_other_process()
        with self._lock:
            if self.accounts.finished or self.guard.fault:
                self.guard.stop()
            fitness, f, g = self._evaluate(ascontiguousarray(points, _FLOAT))
        if g is None:
            return fitness, f, np.empty((len(f), 0))
        if self.problem.functions is not None:  # Points that were not analysed have no whole g.
            unknown = f == WORST
            if unknown.all():
                g = np.empty((len(f), self._width_of_g))
            g[unknown], self._width_of_g = np.nan, g.shape[1]
        return fitness, f, g

    def measure_signed(self, points: Array) -> tuple[Array, Array, Array]:
        """Evaluate a batch for a method that treats equalities in a way of its own.

        Args:
            points: An array of shape (n, dim), with n at least 1.

        Returns:
            The objective and the inequalities as `measure` gives them, and the equalities (n, k)
            with their signs.
        """
        noted = self._caller and self._caller.signed_equalities()
        _, f, g = self.measure(points)
        if noted:
            h, following = noted.take(self._latest_designs)
        else:
            signed = self.problem.model.signed_equalities(self._latest_designs)
            h, following = np.empty((len(f), 0)) if signed is None else signed, 0
        end = g.shape[1] - following
        return f, np.delete(g, slice(end - h.shape[1], end), axis=1), h

    def measure_apart(self, points: Array) -> tuple[Array, Array, Array, Array]:
        """Evaluate a batch for a method that gives equalities a tolerance of its own.

        Args:
            points: An array of shape (n, dim), with n at least 1.

        Returns:
            The fitness, the objective and the inequalities as `measure` gives them, and the
            equalities (n, k) as abs(h) - tolerance. If no point could be analysed, k is 0.
        """
        noted = self._caller and self._caller.signed_equalities()
        fitness, f, g = self.measure(points)
        count = following = 0
        if noted:
            h, following = noted.take(self._latest_designs)
            count = h.shape[1] if f.min() < WORST else 0
        elif not self._caller:
            count = self._equalities_of_model
        start, end = g.shape[1] - following - count, g.shape[1] - following
        return fitness, f, np.hstack([g[:, :start], g[:, end:]]), g[:, start:end].copy()

    @cached_property
    def _equalities_of_model(self) -> int:
        h = self.problem.model.signed_equalities(self._latest_designs[:1])
        return 0 if h is None else h.shape[1]

    def next_generation(self, points: Array, fitness: Array) -> bool:
        """Announce the population, whose diversity and mean fitness enter the trace.

        Args:
            points: The population, of shape (n, dim).
            fitness: The values that the search remembers for it. Under a penalty that changes
                with time they are rescored in place.

        Returns:
            Whether the run goes on, so that the call can be a loop's condition.
        """
        accounts = self.accounts
        self._population = points, fitness
        if self.problem.constrained:
            accounts.handler.next_generation(fitness)
        if accounts.used >= accounts.recorder.next_checkpoint:
            accounts.recorder.snapshot(points, fitness, accounts.used)
        return not accounts.finished

    def observe(self, observer: Observer) -> None:
        """Show every point to an observer, and so close the routes that only count some."""
        self.accounts.observer = observer
        self._has_fast_route, self._fast_route = False, None

    def close(self) -> None:
        """End the run, letting the last population announced stand for the last checkpoints."""
        with self._lock:
            self.accounts.finished = True
        if self._population is not None:
            self.accounts.recorder.snapshot(*self._population, self.used)

    def best(self) -> tuple[Array, float, float, int]:
        """Return the best point, its objective and violation, and the evaluation that found it."""
        return self.accounts.best()

    def _evaluate(self, x: Array) -> tuple[Array, Array, Array | None]:
        """Evaluate a batch or a point by the plain route, after any start points that are due."""
        if x.ndim != 2 or x.shape[1] != self.dim:
            if x.shape != (self.dim,):
                self.guard.refuse(f"the evaluator takes shape (n, {self.dim}), not {x.shape}")
            x = x[None]
        elif not len(x):
            return np.empty(0), np.empty(0), None
        if not self._start_points.due:
            return self._evaluate_rows(x)
        starts, ahead = self._start_points.take(x, self.budget - self.used)
        if ahead:
            self._evaluate_rows(self.starts[ahead], dict(enumerate(ahead)))
        return self._evaluate_rows(x, starts)

    def _evaluate_rows(
        self, x: Array, starts: dict[int, int] | None = None
    ) -> tuple[Array, Array, Array | None]:
        """Evaluate the rows that the budget allows. `starts` says which are which start point."""
        accounts = self.accounts
        room = accounts.budget - accounts.used
        if len(x) > room:
            if accounts.used <= len(self.starts):
                accounts.first_batch = len(x)
            x = x[:room]
        if _any_outside(x, self._box):
            x = self._clip(x)
        if self._to_design:
            x = self._to_design(x)
        if starts:
            x0 = self.problem.x0
            x = np.array([x0[starts[i]] if i in starts else row for i, row in enumerate(x)])
        self._latest_designs = x
        try:
            if self._caller:
                f, g, failed, rejected = self._caller.batch(x, accounts.used)
            else:
                f, g = self.problem.model.analyse(x, self._noise)
                failed = rejected = None
        except BaseException as error:
            self.guard.fault = error
            raise
        return accounts.enter(x, f, g, failed, rejected)

    def _clip(self, points: Array) -> Array:
        if np.isnan(points).any():
            self.guard.refuse("the algorithm asked for a point with a NaN coordinate")
        inside = np.clip(points, *self._box)
        self.clipped += int((inside != points).any(axis=1).sum())
        return inside


@in_place_kernel
def _any_outside(points: Array, box: Array) -> bool:
    """Say whether any coordinate is outside the box, or is NaN."""
    for j in blocks(points.shape[1]):
        low, high = box[0, j], box[1, j]
        inside = low <= high
        for i in range(len(points)):
            inside = inside & (low <= points[i, j]) & (points[i, j] <= high)
        if any_lane(~inside):
            return True
    return False
