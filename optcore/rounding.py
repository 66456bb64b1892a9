"""Designs in print: digits that keep one feasible, and violations that lost digits explain."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from optcore.jit import Array
from optcore.problem import Problem

_LEAST_DIGITS = 3  # tables drop trailing zeros: 0.5 does not stand for anything from 0.4 to 0.6
_ATTEMPTS = 4
_DIGITS = 7  # of the objective, and the fewest of a variable
_DIFFERENCE_STEP = 1e-3  # in units of the last digit


def printed_design(problem: Problem, x: Array) -> list[str]:
    """Return a feasible design's values with the fewest digits, from seven, that keep it so.

    Read back, they are within the bounds, meet every constraint and give the same objective to
    seven digits. A last digit is off by one where the nearest would not do.
    """
    design = problem.describe(x)
    exact = [str(value) for value in design["variables"].values()]
    free = set(range(problem.dim)).difference(problem.space.discrete)

    def rounded(point: Array, digits: int) -> list[str]:
        return [f"{point[i]:.{digits}g}" if i in free else text for i, text in enumerate(exact)]

    def holds(point: Array) -> bool:
        found = problem.describe(point)
        same = f"{found['objective']:.{_DIGITS}g}" == f"{design['objective']:.{_DIGITS}g}"
        inside = ((problem.lower <= point) & (point <= problem.upper)).all()
        return bool(same and inside and found["feasible"])

    for digits in range(_DIGITS, 16):
        nearest = rounded(x, digits)
        if holds(point := problem.encode(nearest)):
            return nearest
        padded = [f"{value:.{digits - 1}e}" for value in point]
        broken = free and not problem.describe(point)["feasible"]
        if broken and (moved := _feasible_nearby(problem, point, padded)) is not None:
            nudged = rounded(np.where(x == 0, 0, moved), digits)
            if holds(problem.encode(nudged)):
                return nudged
    return exact


def feasible_within_rounding(problem: Problem, x: Array, printed: Sequence[str]) -> bool:
    """Whether a feasible design was found within one unit of each value's last printed digit."""
    return _feasible_nearby(problem, x, printed) is not None


def _feasible_nearby(problem: Problem, x: Array, printed: Sequence[str]) -> Array | None:
    """Return a feasible design within one unit of each value's last digit, if one is found.

    A whole unit, not a half, because papers also truncate and round twice. Over so small a box the
    constraints are nearly linear, so a few linear programmes find the best candidate. It is then
    evaluated, which makes a find certain.
    """
    from scipy.optimize import linprog  # slow to import, and only an infeasible design needs it

    free = np.setdiff1d(range(problem.dim), problem.space.discrete)
    unit = np.zeros(problem.dim)
    unit[free] = [_last_unit(printed[index]) for index in free]
    low, high = np.maximum(x - unit, problem.lower), np.minimum(x + unit, problem.upper)
    moves = np.diag(unit)[free]

    for _ in range(_ATTEMPTS):
        g = problem.evaluate(np.vstack([x, x + _DIFFERENCE_STEP * moves])).g
        if not np.isfinite(g).all():
            return None
        slopes = (g[1:] - g[0]).T / _DIFFERENCE_STEP
        reach = np.abs(slopes).sum(axis=1)
        near = (reach > 0) & (g[0] + 2 * reach > 0)
        # Minimise the largest constraint, each measured against how far the box can move it.
        best = linprog(
            c=[0] * len(free) + [1],
            A_ub=np.column_stack([slopes[near] / reach[near, None], -np.ones(near.sum())]),
            b_ub=-g[0, near] / reach[near],
            bounds=[*(np.array([low - x, high - x]).T[free] / unit[free, None]), (-1, None)],
        )
        if not best.success:
            return None
        x = np.clip(x + best.x[:-1] @ moves, low, high)
        if (problem.evaluate(x).g <= 0).all():
            return x
    return None


def _last_unit(printed: str) -> float:
    value = Decimal(printed)
    last_place = min(int(value.as_tuple().exponent), value.adjusted() + 1 - _LEAST_DIGITS)
    return 10.0 ** np.clip(last_place, -300, 300)
