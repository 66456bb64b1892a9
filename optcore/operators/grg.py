"""The generalised reduced gradient method (Abadie and Carpentier 1969; Lasdon et al. 1978).

It works on the true objective and constraints, in the box scaled to the unit cube, and holds
discrete variables fixed. Each inequality has a slack. While the slack is positive it is the basic
variable of its constraint, which is then ignored; an active constraint makes a design variable
basic instead. The other variables follow a BFGS direction of the reduced gradient, and Newton steps
on the basic ones return to the active constraints. Every evaluation is charged to the run.

A user's problem may have any units, so there every step and tolerance is relative. If its objective
is computed in single precision, the differences and the margins are wider.
"""

import contextlib
from typing import NamedTuple

import numpy as np

from optcore.evaluation.precision import SINGLE_NOISE, single_steps
from optcore.evaluator import Evaluator
from optcore.jit import Array
from optcore.operators.grg_basis import Basis, reduce_gradient, shortest_step, widen

_DIFFERENCE = 1e-7
_ACTIVE = 1e-6
# Active constraints are held between -2 and 0 times this, since only g <= 0 counts as feasible.
_MARGIN = 1e-9
_ARMIJO = 1e-4


class _Point(NamedTuple):
    u: Array
    f: float
    g: Array
    x: Array
    fitness: float


class _Slopes(NamedTuple):
    gradient: Array
    jacobian: Array
    active: list[int]
    """Violated and nearly active constraints, the worst first."""
    margin: Array


def grg(evaluator: Evaluator, start: Array, iterations: int = 100) -> tuple[Array, float] | None:
    """Descend from `start` and return a feasible point with its fitness, or None if none is met."""
    search = _Search(evaluator, start)
    if len(search.free):
        # A singular basis or an overflow just ends the descent at the last feasible point.
        with np.errstate(all="ignore"), contextlib.suppress(np.linalg.LinAlgError):
            search.become_feasible()
            search.descend(iterations)
    return None if search.point is None else (search.point.x, search.point.fitness)


class _Search:
    def __init__(self, evaluator: Evaluator, start: Array) -> None:
        self.point: _Point | None = None
        self.free = evaluator.continuous
        self._evaluator = evaluator
        self._start = np.array(start, dtype=float)
        self._low, self._high = evaluator.lower[self.free], evaluator.upper[self.free]
        self._width = self._high - self._low
        self._has_own_units = evaluator.problem.functions is not None

    def become_feasible(self) -> None:
        """Take up to 20 minimum-norm Newton steps on the violated constraints."""
        point = self._at((self._start[self.free] - self._low) / self._width)
        for _ in range(20):
            if (point.g <= 0).all() or (slopes := self._slopes(point)) is None:
                break
            step = shortest_step(slopes.jacobian, point.g + slopes.margin, point.u)
            if step is None:  # The linearised constraints contradict each other: compromise.
                excess = (point.g + slopes.margin)[slopes.active]
                step = np.linalg.lstsq(slopes.jacobian[slopes.active], -excess)[0]
            point = self._at(point.u + step)
        if (point.g <= 0).all():
            self.point = point

    def descend(self, iterations: int) -> None:
        """Take reduced-gradient steps until a stationary point, or until they stop paying."""
        if (point := self.point) is None:
            return
        basis, face, small_gains = Basis([], []), None, 0
        last_u = last_reduced = point.u
        inverse: Array | None = None
        for _ in range(iterations):
            if (slopes := self._slopes(point)) is None:
                return
            basis, reduced = reduce_gradient(
                slopes.gradient, slopes.jacobian, slopes.active, point.u, basis
            )
            size = abs(point.f) if self._has_own_units else max(1.0, abs(point.f))
            if not np.abs(reduced).max() >= 1e-6 * size:
                return
            moving = reduced != 0
            last_face, face = face, (set(basis.rows), moving.tobytes())
            if face == last_face:
                inverse = _bfgs(inverse, (point.u - last_u) * moving, reduced - last_reduced)
            else:
                inverse = None

            found = None
            if inverse is not None:
                found = self._line_search(point, slopes, basis, reduced, -inverse @ reduced, 0.1)
            if found is None:
                inverse = None
                downhill = -reduced / np.abs(reduced).max() if self._has_own_units else -reduced
                found = self._line_search(point, slopes, basis, reduced, downhill, 0.05)
            if found is None:
                return
            small_gains = small_gains + 1 if point.f - found.f < 1e-9 * size else 0
            last_u, last_reduced = point.u, reduced
            self.point = point = found
            if small_gains == 3:
                return

    def _line_search(
        self, point: _Point, slopes: _Slopes, basis: Basis, reduced: Array, dz: Array, limit: float
    ) -> _Point | None:
        """Halve a step of the non-basic variables until it gives a feasible Armijo decrease."""
        dz = dz * min(1.0, limit / np.abs(dz).max())
        for _ in range(21):
            step = np.minimum(np.maximum(dz, -point.u), 1 - point.u)
            slope = reduced @ step
            if slope < 0:
                if basis.rows:
                    drift = slopes.jacobian[basis.rows] @ step
                    step[basis.columns] = np.linalg.solve(basis.block(slopes.jacobian), -drift)
                trial = self._restore(self._at(point.u + step), slopes, basis)
                if trial is not None and trial.f < point.f + _ARMIJO * slope:
                    return trial
            dz = dz / 2
        return None

    def _restore(self, point: _Point, slopes: _Slopes, basis: Basis) -> _Point | None:
        """Return to the active constraints by up to 10 Newton steps with Broyden updates."""
        if not len(point.g):
            return point
        block = basis.block(slopes.jacobian)
        for steps_left in range(10, -1, -1):
            excess = point.g + slopes.margin
            if not np.isfinite(excess).all():
                return None
            violated = np.flatnonzero(point.g > 0)
            held = (np.abs(excess) <= slopes.margin)[basis.rows].all()
            if held and not len(violated):
                return point
            worst_first = violated[np.argsort(-point.g[violated])].tolist()
            if larger := widen(slopes.jacobian, basis, worst_first, point.u):
                basis, block = larger, larger.block(slopes.jacobian)
            elif held:
                return None
            if not steps_left:
                return None
            u = point.u.copy()
            u[basis.columns] -= np.linalg.solve(block, excess[basis.rows])
            moved = (np.clip(u, 0, 1) - point.u)[basis.columns]
            if not moved @ moved > 0:
                return None
            last, point = point, self._at(u)
            residual = (point.g - last.g)[basis.rows] - block @ moved
            block = block + np.outer(residual, moved / (moved @ moved))
        return None

    def _slopes(self, point: _Point) -> _Slopes | None:
        """Forward differences, backward at an upper bound; None if any is not finite."""
        single = self._evaluator.single_precision
        step = single_steps(self._low, self._high) if single else _DIFFERENCE
        steps = np.where(point.u + step > 1, -step, step)
        _, f, g = self._evaluator.measure(self._to_box(point.u + np.diag(steps)))
        gradient = (f - point.f) / steps
        jacobian = (g - point.g).T / steps
        if not np.isfinite(gradient @ gradient):
            return None
        if not len(point.g):
            return _Slopes(gradient, jacobian, [], point.g)
        norms = np.linalg.norm(jacobian, axis=1)
        if not np.isfinite(norms).all():
            return None
        distance = -point.g / norms
        near = np.flatnonzero(distance < (10 * SINGLE_NOISE if single else _ACTIVE))
        active = near[distance[near].argsort(kind="stable")].tolist()
        if self._has_own_units:
            return _Slopes(
                gradient, jacobian, active, (SINGLE_NOISE if single else _MARGIN) * norms
            )
        # A large constraint cannot be resolved to the usual margin in floating point.
        return _Slopes(gradient, jacobian, active, np.maximum(_MARGIN, 1e-13 * norms))

    def _at(self, u: Array) -> _Point:
        u = np.fmin(np.fmax(u, 0.0), 1.0)
        x = self._to_box(u[None])
        fitness, f, g = self._evaluator.measure(x)
        return _Point(u, float(f[0]), g[0], x[0], float(fitness[0]))

    def _to_box(self, u: Array) -> Array:
        values = np.minimum(self._low + u * self._width, self._high)
        if len(self.free) == len(self._start):
            return values
        x = np.tile(self._start, (len(u), 1))
        x[:, self.free] = values
        return x


def _bfgs(inverse: Array | None, step: Array, change: Array) -> Array | None:
    """Update the inverse Hessian; a first one is scaled to the curvature just seen."""
    curvature = step @ change
    if not curvature > 0:
        return inverse
    if inverse is None:
        inverse = np.eye(len(step)) * (curvature / (change @ change))
    image = inverse @ change / curvature
    half = step[:, None] * ((1 / curvature + change @ image / curvature) / 2 * step - image)
    return inverse + half + half.T
