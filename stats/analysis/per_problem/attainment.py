"""When runs reach target errors on one problem: success rate and expected running time."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from stats.analysis.json_data import NOT_IN_JSON
from stats.analysis.numerics import Floats
from stats.analysis.per_problem.convergence import horizon, trace_ends, traced
from stats.analysis.samples import ProblemRuns, Sample
from stats.dataset import SOLVED_SHARE, ProblemInfo, Traces
from stats.suites import suite_of

PER_DECADE = 5


@dataclass(frozen=True)
class Attainment:
    """Success rate and expected running time at each target error, easiest first.

    The expected running time (Hansen et al. 2021) is all evaluations spent before reaching the
    target, in unsuccessful runs too, divided by the successes. It is None with no success or no
    traces. `hits` holds each finished run's first evaluation at each of the ECDF's finer targets.
    """

    targets: list[float]
    success_rate: list[float]
    ert: list[float | None]
    hits: Floats | None = field(metadata=NOT_IN_JSON)

    def by_target(self) -> list[tuple[float, float, float | None]]:
        """Return each target with its success rate and expected running time."""
        return list(zip(self.targets, self.success_rate, self.ert, strict=True))


def targets(info: ProblemInfo) -> Floats:
    """Return the target errors, five to a decade.

    They run from 1e2 to 1e-8. The best known value of a constrained problem has few digits and
    any size, so there they run from its leading power of ten to 1e-4 of that. A suite's own
    target goes before both. On a user's problem they cover as many decades from its scale, or under
    constraints from its best known value, and are not rounded, so that its unit does not matter.
    """
    if info.scale is not None:
        top = abs(info.optimum) if info.constrained and info.optimum else info.scale
        decades = 4 if info.constrained else -round(math.log10(SOLVED_SHARE))
        return top * 10.0 ** (-np.arange(decades * PER_DECADE + 1) / PER_DECADE)
    first, last = 2, -8
    if suite := suite_of(info):
        last = round(math.log10(suite.target))
    elif info.constrained:
        first = math.floor(math.log10(abs(info.optimum))) if info.optimum else 0
        last = first - 4
    steps = range(first * PER_DECADE, last * PER_DECADE - 1, -1)
    return np.array([10.0 ** (step / PER_DECADE) for step in steps])


def attainment(runs: ProblemRuns, traces: Traces | None) -> dict[str, Attainment]:
    """Return nothing for a problem whose optimum is unknown."""
    levels = targets(runs.info)
    decades = slice(None, None, PER_DECADE)
    found = {}
    for name, sample in runs.samples.items():
        if runs.info.errors(sample.value) is not None and not sample.printed:
            successes, ert, hits = reaching(sample, traces, runs.info, levels)
            rates = [count / sample.made for count in successes[decades]]
            found[name] = Attainment(levels[decades].tolist(), rates, ert[decades], hits)
    return found


class Reaching(NamedTuple):
    """How many runs reached each target, their expected running time, and when each did."""

    successes: list[int]
    ert: list[float | None]
    hits: Floats | None


def reaching(sample: Sample, traces: Traces | None, info: ProblemInfo, levels: Floats) -> Reaching:
    """Measure the runs against each target error. A run that failed is charged its budget."""
    reached = sample.feasible[:, None] & (np.asarray(info.errors(sample.value))[:, None] <= levels)
    successes = reached.sum(axis=0).tolist()
    if traces is None or not traced(sample, traces):
        return Reaching(successes, [None] * len(levels), None)
    ends = np.fmax(sample.evaluations, trace_ends(sample, traces))[:, None]
    spent = np.minimum(first_hits(sample, traces, info, levels), ends)
    totals = np.where(reached, spent, ends).sum(axis=0) + sample.failed * horizon(sample, traces)
    ert = [total / n if n else None for total, n in zip(totals.tolist(), successes, strict=True)]
    return Reaching(successes, ert, np.where(reached, spent, np.inf))


def first_hits(sample: Sample, traces: Traces, info: ProblemInfo, levels: Floats) -> Floats:
    """Return the first recorded count at which each run (row) met each target (column)."""
    points, lengths = traces.points(sample.trace)
    errors = np.asarray(info.errors(traces.value[points]))
    if traces.violation is not None:
        errors = np.where(traces.violation[points] > 0, np.inf, errors)
    met = len(levels) - np.searchsorted(levels[::-1], errors)  # how many targets a point meets
    first = np.full((len(sample), len(levels) + 1), np.inf)
    run = np.repeat(np.arange(len(sample)), lengths)
    np.minimum.at(first, (run, met), traces.evaluations[points].astype(float))
    return np.minimum.accumulate(first[:, ::-1], axis=1)[:, ::-1][:, 1:]
