"""Calling functions of a whole batch."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from optcore.jit import Array
from optcore.user_model.failures import FunctionConfigError
from optcore.user_model.functions import UserFunctions
from optcore.user_model.responses import BatchResponse
from optcore.user_model.returns import CONSTRAINT, OBJECTIVE, pair, rows

_SQUARES_TRUSTED = 25  # batches, after which one is split to prove that points are rows


class Batches:
    """Calls functions that take a whole batch, for one run of at most `budget` evaluations."""

    def __init__(self, functions: UserFunctions, budget: float) -> None:
        self._budget = budget
        self._functions = functions
        self._precheck = _Stage(self._precheck_columns)
        self._analyse = _Stage(self._columns)

    def __call__(self, points: Array, keywords: Mapping[str, Any], first: int) -> BatchResponse:
        due = first + len(points) >= min(self._budget, _SQUARES_TRUSTED * len(points))
        prechecks = self._precheck(points, keywords, due) if self._functions.prechecks else []
        passed = (np.hstack(prechecks) <= 0).all(axis=1) if prechecks else None
        if passed is None or passed.all():
            f, *columns = self._analyse(points, keywords, due)
            return BatchResponse(
                f.ravel(), np.hstack(columns + prechecks) if columns or prechecks else None
            )
        f, columns = np.full(len(points), np.nan), []
        if passed.any():
            some, *limits = self._analyse(points[passed], keywords, due)
            f[passed] = some.ravel()
            for values in limits:
                columns.append(np.zeros((len(points), values.shape[1])))
                columns[-1][passed] = values
        return BatchResponse(f, np.hstack(columns + prechecks), rejected=np.asarray(~passed))

    def _precheck_columns(self, points: Array, keywords: Mapping[str, Any]) -> list[Array]:
        return [rows(p.role, p(points, keywords), len(points)) for p in self._functions.prechecks]

    def _columns(self, points: Array, keywords: Mapping[str, Any]) -> list[Array]:
        functions, size = self._functions, len(points)
        returned, columns = functions.objective(points, keywords), []
        if functions.joint:
            returned, limits = pair(returned)
            columns.append(rows(CONSTRAINT, limits, size))
        f = rows(OBJECTIVE, returned, size)
        if f.shape[1] != 1:
            raise FunctionConfigError(
                f"the objective must give one number per point, not {f.shape[1]}"
            )
        for limit in functions.limits:
            columns.append(functions.as_g(limit, rows(limit.role, limit(points, keywords), size)))
        return [f, *columns]


class _Stage:
    """Functions that are called together, and the proof that they take and give points as rows.

    A square array has the right shape even with its axes swapped. So if no batch of another size
    has passed when the proof is `due`, one is given in two parts, which costs no evaluation.
    """

    def __init__(self, call: Callable[[Array, Mapping[str, Any]], list[Array]]) -> None:
        self._call = call
        self._proved = False
        self._widths: set[int] = set()

    def __call__(self, points: Array, keywords: Mapping[str, Any], due: bool) -> list[Array]:
        if self._proved:
            return self._call(points, keywords)
        size = len(points)
        if due and size > 1 and size in {points.shape[1], *self._widths}:
            parts = self._call(points[:-1], keywords), self._call(points[-1:], keywords)
            self._proved = True
            return [np.vstack(halves) for halves in zip(*parts, strict=True)]
        arrays = self._call(points, keywords)
        self._widths = {array.shape[1] for array in arrays}
        self._proved = size == 1 or size not in {points.shape[1], *self._widths}
        return arrays
