"""The scale of a user's problem, whose values may have any unit.

Targets and the error that counts as solved are shares of that scale, so that a change of unit
changes none of the results that rest on them.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from stats.analysis.numerics import Floats
from stats.dataset import Dataset, ProblemInfo, Traces, problem_rows

_LEAST_SHARE_OF_OPTIMUM = 1e-4  # Ten decades below that, errors are still more than rounding.
_ROUNDING, _CANCELLATION = 1e-9, 1e-12  # as in optcore.Problem.error


def with_scales(dataset: Dataset) -> Dataset:
    """Return the dataset with a scale for each problem of a user's that has a known optimum."""
    if not any(_needs_scale(info) for info in dataset.problems):
        return dataset
    runs, problems, rows = dataset.runs.copy(), [], problem_rows(dataset.runs)
    for info in dataset.problems:
        if _needs_scale(info):
            own = runs.iloc[rows[info.key]]
            info = replace(info, scale=_scale(own[own["status"] == "ok"], info, dataset.traces))
            _restore_gaps(runs, own, info)
        problems.append(info)
    return replace(dataset, runs=runs, problems=tuple(problems))


def _needs_scale(info: ProblemInfo) -> bool:
    in_python = ".py:" in (info.id or "") or (info.id or "").endswith(".py")
    return in_python and info.optimum is not None and info.stop_error is None


def _scale(runs: pd.DataFrame, info: ProblemInfo, traces: Traces | None) -> float:
    """Return the median error with which the runs set out."""
    starts = []
    for number, final in zip(runs["trace"], runs["value"], strict=True):
        values = np.array([final])
        if traces is not None and number >= 0:
            values = _feasible_values(traces, number)
        errors = np.asarray(info.errors(values))
        # The second best, since the first may be a penalty for a design that makes no sense.
        starts += np.unique(errors[np.isfinite(errors) & (errors > 0)])[-2:][:1].tolist()
    typical = float(np.median(starts)) if starts else 0.0
    return max(typical, _LEAST_SHARE_OF_OPTIMUM * abs(info.optimum or 0.0))


def _feasible_values(traces: Traces, number: int) -> Floats:
    points = slice(traces.offsets[number], traces.offsets[number + 1])
    if traces.violation is None:
        return traces.value[points]
    return traces.value[points][traces.violation[points] == 0]


def _restore_gaps(runs: pd.DataFrame, own: pd.DataFrame, info: ProblemInfo) -> None:
    """Put back into `runs` the errors that older formats stored as 0.

    Formats 1 and 2 stored the error 0 for values up to 1e-9 beyond the optimum, in any unit.
    """
    optimum = info.optimum or 0.0
    gaps = optimum - own["best"] if info.maximize else own["best"] - optimum
    rounding = _ROUNDING * abs(optimum) or _CANCELLATION * (info.scale or 0.0)
    hidden = gaps[(own["error"] == 0) & (gaps < -rounding)]
    for column in ("error", "value") if info.measure == "error" else ("error",):
        runs.loc[hidden.index, column] = hidden
