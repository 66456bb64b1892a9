"""Convergence, diversity and mean fitness over the evaluations, summarised across runs."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from stats.analysis.numerics import Floats
from stats.analysis.samples import ProblemRuns, Sample
from stats.dataset import ProblemInfo, Traces

_MOST_POINTS = 100


@dataclass(frozen=True)
class Curves:
    """One algorithm's progress on a problem, summarised across its runs.

    `quartiles` holds the lower, middle and upper quartile of the best value so far. A run with no
    feasible point yet counts as infinitely bad, so a median starts once half the runs are feasible.
    The other two curves are medians, NaN where most runs recorded nothing. Mean fitness is on the
    scale of the values: an error, where they are errors.
    """

    evaluations: NDArray[np.int64]
    quartiles: Floats
    mean_fitness: Floats
    diversity: Floats


def traced(sample: Sample, traces: Traces | None) -> bool:
    """Say whether every run has a trace: curves from only some runs would mislead."""
    return traces is not None and bool((sample.trace >= 0).all())


def trace_ends(sample: Sample, traces: Traces) -> NDArray[np.int64]:
    return traces.evaluations[traces.offsets[sample.trace + 1] - 1]


def horizon(sample: Sample, traces: Traces) -> int:
    """Return the budget, or the longest run where none is stated."""
    return int(np.fmax(sample.budget, trace_ends(sample, traces)).max())


def curves(runs: ProblemRuns, traces: Traces | None) -> dict[str, Curves]:
    return {
        name: _curves(sample, traces, runs.info)
        for name, sample in runs.samples.items()
        if traces is not None and traced(sample, traces)
    }


def _curves(sample: Sample, traces: Traces, info: ProblemInfo) -> Curves:
    grid = _shared_counts(sample, traces)
    positions = traces.positions(sample.trace, grid)
    values = traces.read(positions)
    usable = ~np.isnan(values) & ~(traces.read(positions, "violation") > 0)
    ordered = np.sort(np.where(usable, values, -np.inf if info.maximize else np.inf), axis=0)
    position = np.array([0.25, 0.5, 0.75]) * (len(sample) - 1)
    below, above = ordered[np.floor(position).astype(int)], ordered[np.ceil(position).astype(int)]
    share = (position % 1)[:, None]
    with np.errstate(invalid="ignore"):
        quartiles = np.where(below == above, below, (1 - share) * below + share * above)
    running = grid <= trace_ends(sample, traces)[:, None]
    fitness, diversity = (
        _median(np.where(running, traces.read(positions, name), np.nan))
        for name in ("mean_fitness", "diversity")
    )
    if info.measure == "error" and info.optimum is not None:
        fitness = fitness - info.optimum
    return Curves(grid, quartiles, fitness, diversity)


def _shared_counts(sample: Sample, traces: Traces) -> NDArray[np.int64]:
    """Return the counts recorded by every run still going, where the curves are exact."""
    recorded = traces.evaluations[traces.points(sample.trace)[0]]
    counts, seen = np.unique(recorded, return_counts=True)
    going = len(sample) - np.searchsorted(np.sort(trace_ends(sample, traces)), counts)
    shared = counts[seen >= going]
    if len(shared) > _MOST_POINTS:
        shared = shared[np.linspace(0, len(shared) - 1, _MOST_POINTS).astype(int)]
    return np.union1d(shared, [horizon(sample, traces)])


def _median(values: Floats) -> Floats:
    known = (~np.isnan(values)).sum(axis=0)
    ordered, column = np.sort(values, axis=0), np.arange(values.shape[1])
    with np.errstate(invalid="ignore"):
        middle = ordered[(known - 1) // 2, column] / 2 + ordered[known // 2, column] / 2
    return np.where(2 * known >= len(values), middle, np.nan)
