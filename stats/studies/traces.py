"""A study's traces: read from its parts, and put on the scale that its runs are compared on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from stats.dataset import ProblemInfo, Traces, problem_rows
from stats.errors import InputError
from stats.joining.measures import zero_solved
from stats.store.parts import Part, read_part

_TRACE_COLUMNS = {
    "value": "trace_best",
    "violation": "trace_violation",
    "mean_fitness": "trace_mean_fitness",
    "diversity": "trace_diversity",
}


def has_instances(problem: ProblemInfo) -> bool:
    """Whether each run has an optimum of its own, that of the instance which its seed picks."""
    return bool(problem.protocol.get("instances"))


def stored_lists(
    parts: Sequence[Part], runs: pd.DataFrame, ok: np.ndarray, column: str
) -> Iterator[tuple[Part, np.ndarray, Any]]:
    """Yield each part, the places in `runs` of its runs that are `ok`, and that column of them."""
    found = np.flatnonzero(ok)
    rows = runs["row"].to_numpy()[found].astype(np.int64)
    for part, members in runs[["part"]].iloc[found].groupby("part").indices.items():
        path = parts[int(part)]
        yield path, found[members], read_part(path, [column])[0].take(rows[members])


def read_traces(
    parts: Sequence[Part], runs: pd.DataFrame, ok: np.ndarray
) -> tuple[np.ndarray, Traces | None]:
    """Return each run's trace number, and the traces. One field at a time keeps the peak low."""
    if not ok.any():
        return np.full(len(runs), -1), None

    order, counts, evaluations = [], [], []
    for _, members, column in stored_lists(parts, runs, ok, "trace_evaluations"):
        order.append(members)
        counts.append(pc.list_value_length(column).fill_null(0).to_numpy())
        evaluations.append(pc.list_flatten(column).to_numpy())
    ends = np.cumsum([len(chunk) for chunk in evaluations])
    arrays: dict[str, Any] = {"evaluations": np.concatenate(evaluations)}
    del evaluations
    for name, stored in _TRACE_COLUMNS.items():
        flat = np.full(ends[-1], np.nan)
        chunks = zip(stored_lists(parts, runs, ok, stored), np.split(flat, ends[:-1]), strict=True)
        for (path, _, column), chunk in chunks:
            values = pc.list_flatten(column).to_numpy()
            if len(values) != len(chunk):
                raise InputError(f"{path} is damaged: its trace columns differ in length")
            chunk[:] = values
        unused = not flat.any() if name == "violation" else np.isnan(flat).all()
        arrays[name] = None if unused and name != "value" else flat

    lengths = np.concatenate(counts)
    traced = np.concatenate(order)[lengths > 0]
    numbers = np.full(len(runs), -1)
    numbers[traced] = np.arange(len(traced))
    offsets = np.concatenate([[0], np.cumsum(lengths[lengths > 0], dtype=np.int64)])
    return numbers, Traces(offsets, **arrays) if len(traced) else None


def use_measures(
    runs: pd.DataFrame, traces: Traces | None, problems: Sequence[ProblemInfo], optima: np.ndarray
) -> None:
    """Put the traces on the scale that each problem is compared on, and make NaN the worst."""
    facts = {problem.key: problem for problem in problems}
    best = runs["best"].to_numpy(copy=True)
    undefined = np.isnan(best) & (runs["status"] == "ok").to_numpy()
    for key, rows in problem_rows(runs).items():
        problem = facts[key]
        worst = -np.inf if problem.maximize else np.inf
        best[rows[undefined[rows]]] = worst
        if traces is None:
            continue
        numbers = runs["trace"].to_numpy()[rows]
        points, lengths = traces.points(numbers[numbers >= 0])
        values = traces.value[points]
        values[np.isnan(values)] = worst
        if has_instances(problem):
            own = np.repeat(optima[rows[numbers >= 0]], lengths)
            values = zero_solved(values - own, problem.stop_error)
            if traces.mean_fitness is not None:
                traces.mean_fitness[points] -= own
        elif problem.measure == "error" and problem.optimum is not None:
            values = zero_solved(values - problem.optimum, problem.stop_error)
        traces.value[points] = values
    runs["best"] = best


def without_false_claims(
    runs: pd.DataFrame, traces: Traces, problems: Sequence[ProblemInfo]
) -> Traces:
    """Keep a trace from being better than its run's result, where that was evaluated again.

    The trace holds the first evaluations: lucky draws of noise, or values that did not hold.
    """
    facts, violation = {problem.key: problem for problem in problems}, traces.violation
    changed, numbers = (runs["value_changed"] != "").to_numpy(), runs["trace"].to_numpy()
    for key, rows in problem_rows(runs).items():
        problem = facts[key]
        rows = rows[(changed[rows] | problem.noisy) & (numbers[rows] >= 0)]
        if not len(rows):
            continue
        points, lengths = traces.points(numbers[rows])
        finals = runs["error" if problem.measure == "error" else "best"].to_numpy()[rows]
        worse = np.fmin if problem.maximize else np.fmax
        traces.value[points] = worse(traces.value[points], np.repeat(finals, lengths))
        if (missed := runs["violation"].to_numpy()[rows]).any():
            violation = np.zeros(len(traces.value)) if violation is None else violation
            violation[points] = np.maximum(violation[points], np.repeat(missed, lengths))
    return replace(traces, violation=violation)
