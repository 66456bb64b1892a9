"""Calling functions of one point. All of them are called at a point before any at the next, so a
constraint may read what the objective has just computed."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from optcore.jit import Array
from optcore.user_model.failures import explain
from optcore.user_model.functions import Function, Part, Supplies, UserFunctions
from optcore.user_model.responses import Fields, Response, Table, stack
from optcore.user_model.returns import CONSTRAINT, EQUALITY, REAL, number, numbers, pair


def at_point(functions: UserFunctions, x: Array, supplies: Supplies) -> Response:
    """Analyse one point."""

    def values(parts: Sequence[Part]) -> list[float]:
        return [functions.as_g(p, v) for p in parts for v in numbers(p.role, p(x, supplies))]

    cheap = values(functions.prechecks)
    if not all(value <= 0 for value in cheap):
        return Response(math.nan, cheap, spared=True)
    returned, g = functions.objective(x, supplies), []
    if functions.joint:
        returned, limits = pair(returned)
        g = numbers(CONSTRAINT, limits)
    f = float(number(returned))
    return Response(f, g + values(functions.limits) + cheap if functions.constrained else None)


def are_plain(functions: UserFunctions) -> bool:
    """Whether they use none of the options that the two functions below leave out."""
    options = functions.takes, functions.prechecks, functions.joint, functions.skips
    return not (functions.batch or any(options))


def for_plain_points(functions: UserFunctions) -> Callable[[Array, int], Fields]:
    """Return `at_point` with the least work around the calls, where cheap functions would spend
    most of their time. Like `Answerer.one`, it is also given the evaluation's number."""
    objective, limits = functions.objective.function, functions.limits

    def at_plain_point(x: Array, _first: int) -> Fields:
        try:
            f = objective(x.copy())
            if type(f) is not float:
                f = float(f if type(f) in REAL else number(f))
            if not limits:
                return f, None, False, False
            g: list[float] = []
            for part in limits:
                values = numbers(part.role, part.function(x.copy()))
                g += map(partial(functions.as_g, part), values) if part.role == EQUALITY else values
        except (Exception, SystemExit) as error:
            explain(error, x[None])
            raise
        return f, g, False, False

    return at_plain_point


def at_points(functions: UserFunctions, points: Array) -> Table:
    """As `at_plain_point` for each row, but copying the points and making arrays once a batch."""
    objective = functions.objective.function
    limits: list[tuple[str, Function, Iterator[Array], list[float], list[int]]] = [
        (part.role, part.function, iter(points.copy()), [], []) for part in functions.limits
    ]
    values: list[float] = []
    try:
        for x in points.copy():
            value = objective(x)
            if type(value) not in REAL:
                value = number(value)
            for role, function, copies, flat, lengths in limits:
                row = function(next(copies))
                for item in row if type(row) is list else (None,):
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
        functions.as_g(part, stack(flat, lengths, f))
        for part, (_, _, _, flat, lengths) in zip(functions.limits, limits, strict=True)
    ]
    return Table(f, np.hstack(columns) if len(columns) > 1 else columns[0] if columns else None)
