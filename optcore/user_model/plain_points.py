"""Quicker forms of `points.call_at_point`, for functions that use none of its options.

A cheap function takes less time than the work around its call, so these do as little as they can.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from optcore.jit import Array
from optcore.user_model.failures import explain
from optcore.user_model.functions import Function, UserFunctions
from optcore.user_model.responses import BatchResponse, stack
from optcore.user_model.returns import EQUALITY, REAL, number, numbers

PointCall = Callable[[Array, int], tuple[float, Sequence[float] | None, bool, bool]]
"""Takes a point and its number in the run, and gives the fields of its `Response`."""


def are_plain(functions: UserFunctions) -> bool:
    """Say whether the functions can be called by the routes of this module."""
    options = functions.takes, functions.prechecks, functions.joint, functions.skips
    return not (functions.batch or functions.objective.whole or any(options))


def plain_point_call(functions: UserFunctions) -> PointCall:
    """Return the route for one point. It gives a bare tuple, which is quicker to make."""
    objective, limits = functions.objective.function, functions.limits

    def call(x: Array, _number: int) -> tuple[float, list[float] | None, bool, bool]:
        try:
            f = objective(x.copy())
            if type(f) is not float:
                f = float(f if type(f) in REAL else number(f))
            if not limits:
                return f, None, False, False
            g: list[float] = []
            for limit in limits:
                values = numbers(limit.role, limit.function(x.copy()))
                if limit.role == EQUALITY:
                    g += map(partial(functions.as_g, limit), values)
                else:
                    g += values
        except (Exception, SystemExit) as error:
            explain(error, x[None])
            raise
        return f, g, False, False

    return call


def call_at_plain_points(functions: UserFunctions, points: Array) -> BatchResponse:
    """Call the functions at each row, copying the points and making arrays once a batch."""
    objective = functions.objective.function
    # For each constraint: its own copies of the points, all its values, and their number by point.
    limits: list[tuple[str, Function, Iterator[Array], list[float], list[int]]] = [
        (limit.role, limit.function, iter(points.copy()), [], []) for limit in functions.limits
    ]
    values: list[float] = []
    try:
        for x in points.copy():
            value = objective(x)
            if type(value) not in REAL:
                value = number(value)
            for role, function, copies, flat, lengths in limits:
                row = function(next(copies))
                if type(row) is not list:
                    row = numbers(role, row)
                else:
                    for item in row:
                        if type(item) not in REAL:
                            row = numbers(role, row)
                            break
                flat += row
                lengths.append(len(row))
            values.append(value)
    except (Exception, SystemExit) as error:
        explain(error, points[len(values), None])
        raise
    f = np.array(values, dtype=float)
    columns = [
        functions.as_g(limit, stack(flat, lengths, f))
        for limit, (_, _, _, flat, lengths) in zip(functions.limits, limits, strict=True)
    ]
    if not columns:
        return BatchResponse(f, None)
    return BatchResponse(f, np.hstack(columns) if len(columns) > 1 else columns[0])
