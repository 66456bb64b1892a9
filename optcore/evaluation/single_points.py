"""The fast route for a search that asks for one point at a time.

Arrays cost more to make than a cheap function does to call. A point in the box that is neither the
best so far nor the last need only be counted, which takes none. Any other is entered in the
accounts as a batch of one, so that the run is the same to the last digit as by the plain route.
"""

import numpy as np

from optcore.compilation.numba_internals import unchecked
from optcore.constraints import WORST
from optcore.evaluation.accounts import Accounts
from optcore.evaluation.guard import Guard
from optcore.evaluation.violations import violation_at_point
from optcore.jit import Array, in_place_kernel
from optcore.problem import Problem
from optcore.simd.blocks import any_lane, blocks
from optcore.user_model.caller import FunctionCaller
from optcore.user_model.responses import Response, gather


def has_fast_route(problem: Problem, caller: FunctionCaller | None) -> bool:
    """Say whether the problem's model can give the values at one point without arrays."""
    if caller and problem.functions:
        return not problem.functions.batch
    return not problem.constrained and problem.space.is_plain


class FastRoute:
    """Evaluates the single points of one run, once its first point has been accounted for.

    It remembers the best result that it has seen. If batches have since beaten that, some points
    are only accounted for in full without need.
    """

    def __init__(
        self,
        problem: Problem,
        accounts: Accounts,
        guard: Guard,
        noise: np.random.Generator,
        caller: FunctionCaller | None,
    ) -> None:
        space = problem.space
        self._accounts = accounts
        self._guard = guard
        self._caller = caller
        self._sign = problem.sign
        self._constrained = problem.constrained
        self._to_design = None if space.is_plain else space.to_design
        # Its rows are the lower bounds, the upper bounds, and the point for a built-in model.
        self._buffer = np.vstack([space.search_box, space.search_box[0]])
        self._copy_if_inside = unchecked(_copy_if_inside, self._buffer[2], self._buffer)
        self._value_in_buffer = problem.model.value_at(self._buffer[2:], noise)
        self._best_violation, self._best_value = accounts.recorder.to_beat()

    def fitness(self, x: Array) -> float | None:
        """Return the fitness of a point, or None, having done nothing, if it is not in the box."""
        copy_if_inside = self._copy_if_inside  # An attribute is quicker to call from a local.
        if not copy_if_inside(x, self._buffer):
            return None
        accounts = self._accounts
        try:
            if self._caller is None:
                value_in_buffer = self._value_in_buffer
                f, g = value_in_buffer(), None
                failed = rejected = False
            else:
                if self._to_design:
                    x = self._to_design(x[None])[0]
                call = self._caller.point
                f, g, failed, rejected = call(x, accounts.used)
        except BaseException as error:
            self._guard.fault = error
            raise
        # The value is NaN if the point failed or was rejected, and then no comparison holds.
        value, used = self._sign * f, accounts.used + 1
        if used < accounts.budget and value <= WORST:
            if g is None:
                if self._best_value <= value:
                    accounts.used = used
                    return value
            elif value >= -WORST:
                violation = violation_at_point(g)
                if (violation, value) >= (self._best_violation, self._best_value):
                    accounts.used = used
                    return accounts.handler.score_one(value, g, violation)
        if g is None and not failed:
            fitness, _, _ = accounts.enter(x[None], np.array([f]), None, None, None)
        else:
            batch = gather([Response(f, g, failed, rejected)], self._constrained)
            fitness, _, _ = accounts.enter(x[None], *batch)
        self._best_violation, self._best_value = accounts.recorder.to_beat()
        return fitness.item()


@in_place_kernel
def _copy_if_inside(x: Array, buffer: Array) -> bool:
    """Copy a point to the row after the two bounds, and say whether it is one of that box."""
    if len(x) != buffer.shape[1]:
        return False
    for j in blocks(len(x)):
        if any_lane(~((buffer[0, j] <= x[j]) & (x[j] <= buffer[1, j]))):
            return False
        buffer[2, j] = x[j]
    return True
