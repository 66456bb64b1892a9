"""Evaluating a run's best point once more, to catch a model that does not repeat itself."""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from optcore.jit import Array
from optcore.problem import CANCELLATION, Problem
from optcore.user_model.caller import FunctionCaller
from optcore.user_model.responses import BatchResponse
from optcore.wording import with_type

# What rounding alone may change, between a batch and a single point or between two machines.
_DOUBLE_SHARE, _SINGLE_SHARE, _SINGLE_BATCH_SHARE = 1e-9, 3e-7, 4e-6
# Near 0 a share says nothing. There rounding is at most this share of what a nudge changes, which
# is a move by the same share of each range.
_NUDGE = 1e-3

_TRIES = 3  # for a model whose failures are skipped, since they may be passing ones
_CAUSES = (
    "Likely causes: state or files shared between calls or workers (see workdir and "
    "constraints=True), noise (see noisy=True), or changed data."
)


class FinalValues(NamedTuple):
    """The values reported for a run's best point: of two evaluations that differ, the worse.

    Attributes:
        value_changed: Empty if they agree, and otherwise what differed.
        g: The constraints at the point, if it was evaluated and has any.
    """

    value_changed: str
    f: float
    violation: float
    feasible: bool
    error: float | None
    g: Array | None = None


def final_values(
    problem: Problem,
    f: float,
    violation: float,
    g: Array | None = None,
    value_changed: str = "",
    scale: float = 0.0,
) -> FinalValues:
    """Return these values with the feasibility and error that follow. See `recheck`."""
    feasible = violation == 0
    error = problem.error(f, scale if math.isfinite(scale) else 0.0) if feasible else None
    return FinalValues(value_changed, f, violation, feasible, error, g)


def recheck(
    problem: Problem,
    x: ArrayLike,
    f: float,
    violation: float,
    workroot: Path | str | None = None,
    scale: float = 0.0,
) -> FinalValues:
    """Evaluate `x` alone, in a new folder, and compare. The model's own errors pass through.

    `scale` is a typical size of the objective, such as a run's first value: near 0, rounding is
    relative to that. A problem that is known to be noisy is not evaluated and raises no alarm.
    """
    point = np.array(x, float, ndmin=2)
    again = None if problem.noisy else _evaluate(problem, point, workroot)
    if again is None:
        return final_values(problem, f, violation, scale=scale)
    response, failure = again
    new_f, new_violation, g = mean_of(problem, response)
    single = _SINGLE_BATCH_SHARE if problem.functions and problem.functions.batch else _SINGLE_SHARE
    f_floor = CANCELLATION * abs(scale) if math.isfinite(scale) else 0.0
    agree = _same_f(f, new_f, single, 0.0) and _close(violation, new_violation, single, 0.0)
    if not agree and _same_f(f, new_f, single, f_floor) and math.isfinite(new_violation):
        f_noise, g_noise = _rounding_near(problem, point, new_f, g, workroot)
        same_f = _same_f(f, new_f, single, min(f_floor, f_noise or f_floor))
        agree = same_f and _close(violation, new_violation, single, g_noise)
    if agree:
        return final_values(problem, f, violation, g, scale=scale)
    then = f"failed ({failure})" if failure else f"gave {_in_words(problem, new_f, new_violation)}"
    worse = problem.sign * float(np.maximum(problem.sign * f, problem.sign * new_f))
    sentence = _sentence(problem, f, violation, then)
    return final_values(problem, worse, max(violation, new_violation), g, sentence, scale)


def failed_again(problem: Problem, f: float, violation: float, error: BaseException) -> FinalValues:
    """Return the values for a point whose second evaluation raised an error."""
    sentence = _sentence(problem, f, violation, f"failed ({with_type(error)})")
    return final_values(problem, math.nan, math.inf, None, sentence)


def mean_of(problem: Problem, response: BatchResponse) -> tuple[float, float, Array | None]:
    """Return f, the violation and g from evaluations of one point, leaving out NaNs."""
    rows = ~np.isnan(response.f)
    if rows.any():
        f = float(response.f[rows].mean())
    elif response.rejected is not None:
        f, rows = math.nan, response.rejected
    else:
        return math.nan, math.inf, None
    if response.g is None:
        return f, 0.0, None
    g = response.g[rows].mean(axis=0)
    return f, problem.model.violation(g[None]).item(), g


def _evaluate(
    problem: Problem, point: Array, workroot: Path | str | None
) -> tuple[BatchResponse, str] | None:
    """Return the point's values and why it failed, if it did; None if the model draws noise."""
    if problem.functions is None:
        noise = np.random.default_rng(0)
        untouched = noise.bit_generator.state
        response = BatchResponse(*problem.model.analyse(point, noise))
        return (response, "") if noise.bit_generator.state == untouched else None
    with FunctionCaller(problem.functions, key=1, workroot=workroot) as caller:
        for number in range(_TRIES):
            if (response := caller.batch(point, number)).failed is None:
                return response, ""
        return response, caller.last_failure


def _rounding_near(
    problem: Problem, point: Array, f: float, g: Array | None, workroot: Path | str | None
) -> tuple[float, float]:
    """Return what rounding may change of f and of the violation, each in its own unit.

    That takes one more evaluation, of the point nudged towards the middle of the box.
    """
    space = problem.space
    (lower, upper), x = space.search_box, space.to_search(point)
    step = _NUDGE * (upper - lower)
    step[list(space.discrete)] = 0.0
    nudged = space.to_design(x + np.where(x - lower < upper - x, step, -step))
    try:
        near = _evaluate(problem, nudged, workroot)
    except (Exception, SystemExit):  # It is not the run's point, and so no fault of the run.
        near = None
    near_f, _, near_g = mean_of(problem, near[0]) if near else (f, 0.0, g)
    f_noise, g_noise = _NUDGE * abs(near_f - f), 0.0
    if g is not None and near_g is not None and len(near_g) == len(g) > 0:
        noise = _NUDGE * np.abs(near_g - g)
        noise[noise == 0] = _DOUBLE_SHARE * np.abs(g).max()  # of discrete variables alone
        g_noise = problem.model.violation(np.where(g > -noise, noise, 0.0)[None]).item()
    return f_noise if math.isfinite(f_noise) else 0.0, g_noise if math.isfinite(g_noise) else 0.0


def _same_f(a: float, b: float, single_share: float, floor: float) -> bool:
    """Say whether two values agree within the rounding of the precision that gave them.

    Values that single precision holds exactly, and that are no counts, were computed in it.
    """
    with np.errstate(over="ignore"):
        single = float(np.float32(a)) == a and float(np.float32(b)) == b
    if single and not (a.is_integer() and b.is_integer() and abs(a) < 2**20):
        return _close(a, b, single_share, floor)
    return _close(a, b, _DOUBLE_SHARE, floor)


def _close(a: float, b: float, share: float, floor: float) -> bool:
    return math.isclose(a, b, rel_tol=share, abs_tol=floor) or (math.isnan(a) and math.isnan(b))


def _sentence(problem: Problem, f: float, violation: float, then: str) -> str:
    first = _in_words(problem, f, violation)
    return f"The best point gave {first} in the run, but {then} when evaluated again. {_CAUSES}"


def _in_words(problem: Problem, f: float, violation: float) -> str:
    if not problem.constrained:
        return f"{f:.10g}"
    return f"{f:.10g} ({f'violation {violation:.4g}' if violation else 'feasible'})"
