"""Calling functions that take one point.

All of them are called at a point before any at the next, so a constraint may read what the
objective has just computed.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from optcore.jit import Array
from optcore.user_model.functions import UserFunction, UserFunctions
from optcore.user_model.responses import Response
from optcore.user_model.returns import CONSTRAINT, number, numbers, pair


def call_at_point(functions: UserFunctions, x: Array, keywords: Mapping[str, Any]) -> Response:
    """Call the prechecks and, if they pass, the objective and the constraints."""

    def g_of(group: Sequence[UserFunction]) -> list[float]:
        return [
            functions.as_g(function, value)
            for function in group
            for value in numbers(function.role, function(x, keywords))
        ]

    prechecks = g_of(functions.prechecks)
    if not all(value <= 0 for value in prechecks):
        return Response(math.nan, prechecks, rejected=True)
    returned, g = functions.objective(x, keywords), []
    if functions.joint:
        returned, limits = pair(returned)
        g = numbers(CONSTRAINT, limits)
    f = float(number(returned))
    return Response(f, g + g_of(functions.limits) + prechecks if functions.constrained else None)
