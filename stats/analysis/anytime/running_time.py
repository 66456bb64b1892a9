"""Expected running times to a target within reach, and the profiles made of them.

A fixed target such as 1e-8 is met by nobody on most problems. So each problem's target is the
median final result of all feasible runs, whichever algorithm made them.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from stats.analysis.anytime.over_budget import with_traces
from stats.analysis.numerics import Floats
from stats.analysis.per_problem.attainment import PER_DECADE, reaching, targets
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.samples import in_order
from stats.dataset import ProblemKey, Traces


@dataclass(frozen=True)
class RunningTime:
    """Each algorithm's expected running time to one target on one problem.

    `target` is an error, or where no optimum is known a value of the objective. `ert` is infinite
    for an algorithm with no success.
    """

    target: float
    is_error: bool
    ert: dict[str, float]
    successes: dict[str, int]


@dataclass(frozen=True)
class ProfileCosts:
    """The expected running time of each algorithm (column) on each problem (row) they all ran."""

    algorithms: list[str]
    problems: list[ProblemResult]
    ert: Floats


def running_times(
    problems: Sequence[ProblemResult], traces: Traces | None
) -> dict[ProblemKey, RunningTime]:
    """Cover the problems with traces on which some run ended feasible."""
    return {
        result.info.key: _running_time(result, traces)
        for result in problems
        if traces is not None and any(result.summary[name].counted for name in result.curves)
    }


def _running_time(result: ProblemResult, traces: Traces) -> RunningTime:
    info, samples = result.info, {name: result.runs.samples[name] for name in result.curves}
    known = info.errors(0.0) is not None
    if not known:
        info = replace(info, measure="best", optimum=0.0)
    finals = np.concatenate([sample.counted for sample in samples.values()])
    level = float(np.sort(np.asarray(info.errors(finals)))[(len(finals) - 1) // 2])
    if info.scale is not None:
        level = max(level, float(targets(info)[-1]))
    elif known and level < 1e300:  # traces hold the very evaluation that first meets these levels
        level = max(level, targets(info)[-1])
        step = math.ceil(PER_DECADE * math.log10(level) - 1e-9)
        level = max(level, 10.0 ** (step / PER_DECADE))
    found = {name: reaching(s, traces, info, np.array([level])) for name, s in samples.items()}
    return RunningTime(
        target=-level if info.maximize and not known else level,
        is_error=known,
        ert={name: own.ert[0] or math.inf for name, own in found.items()},
        successes={name: own.successes[0] for name, own in found.items()},
    )


def costs(
    problems: Sequence[ProblemResult], times: dict[ProblemKey, RunningTime]
) -> ProfileCosts | None:
    """Return what the profiles are made of; None without two algorithms and two problems.

    A problem on which no run ended feasible stays, as one that nobody solves.
    """
    algorithms = in_order(name for result in problems for name in result.curves)
    covered = with_traces(problems, algorithms)
    if len(algorithms) < 2 or len(covered) < 2:
        return None
    erts = (times[r.info.key].ert if r.info.key in times else {} for r in covered)
    table = np.array([[ert.get(name, math.inf) for name in algorithms] for ert in erts])
    return ProfileCosts(algorithms, covered, table) if np.isfinite(table).any() else None


def performance_ratios(cost: Floats) -> Floats:
    """Return each cost over the least on its problem (Dolan and Moré 2002)."""
    least = cost.min(axis=1, keepdims=True)
    return np.divide(cost, least, out=np.full(cost.shape, np.inf), where=np.isfinite(least))


def simplex_gradients(cost: Floats, dims: ArrayLike) -> Floats:
    """Return each cost in units of dim + 1 evaluations (Moré and Wild 2009)."""
    return cost / (np.reshape(dims, (-1, 1)) + 1)


def profile(cost: Floats, limits: ArrayLike) -> Floats:
    """Return the share of problems that each algorithm (row) solves within each limit."""
    solved = [np.searchsorted(own, limits, side="right") for own in np.sort(cost, axis=0).T]
    return np.array(solved) / len(cost)
