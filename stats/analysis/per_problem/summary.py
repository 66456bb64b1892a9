"""Descriptive statistics of one algorithm on one problem."""

from dataclasses import dataclass, field, replace

import numpy as np

from stats.analysis import numerics
from stats.analysis.json_data import NOT_IN_JSON
from stats.analysis.numerics import Floats
from stats.analysis.samples import PrintedRow, Sample
from stats.dataset import ProblemInfo


@dataclass(frozen=True)
class Summary:
    """The descriptive statistics of one algorithm's runs on one problem.

    Best to std describe the `counted` runs only: those that are feasible and finite.
    `beyond_optimum` counts feasible runs clearly better than the known optimum. `evaluations`,
    `last_improvement` and `seconds` are means over all runs, and `budget` is the largest. Of a
    printed mean, only that and what is printed beside it are known.
    """

    runs: int
    best: float | None
    worst: float | None
    median: float | None
    mean: float | None
    std: float | None
    counted: int
    feasible: int
    feasibility_rate: float
    least_violation: float
    beyond_optimum: int
    budget: float | None
    evaluations: float | None
    last_improvement: float | None
    seconds: float | None = field(metadata=NOT_IN_JSON)


def summarise(sample: Sample, info: ProblemInfo) -> Summary:
    values, count = sample.counted, len(sample.counted)
    error_means_gap = not (info.measure == "error" and info.maximize)
    allowed = info.solved_error + (sample.printed.rounding if sample.printed else 0)
    beyond = sample.feasible & (sample.error < -allowed) & error_means_gap
    summary = Summary(
        runs=len(sample),
        best=float(values[0]) if count else None,
        worst=float(values[-1]) if count else None,
        median=_known_mean(values[(count - 1) // 2 : count // 2 + 1]),
        mean=_known_mean(values),
        std=numerics.std(values),
        counted=count,
        feasible=int(sample.feasible.sum()),
        feasibility_rate=float(sample.feasible.mean()),
        least_violation=float(sample.violation.min()),
        beyond_optimum=int(beyond.sum()),
        budget=None if np.isnan(sample.budget).all() else float(np.nanmax(sample.budget)),
        evaluations=_known_mean(sample.evaluations),
        last_improvement=_known_mean(sample.last_improvement),
        seconds=float(np.nanmean(sample.seconds)) if np.isfinite(sample.seconds).any() else None,
    )
    return _as_printed(summary, sample.printed) if sample.printed else summary


def _as_printed(summary: Summary, row: PrintedRow) -> Summary:
    best, worst, median, std = (
        None if np.isnan(value) else value for value in (row.best, row.worst, row.median, row.std)
    )
    summary = replace(summary, best=best, worst=worst, median=median, std=std)
    if np.isnan(row.feasible):
        return summary
    runs, feasible = int(row.runs), int(row.feasible)
    return replace(
        summary, runs=runs, counted=feasible, feasible=feasible, feasibility_rate=feasible / runs
    )


def _known_mean(values: Floats) -> float | None:
    known = values[np.isfinite(values)]
    return float(numerics.mean(known)) if len(known) else None
