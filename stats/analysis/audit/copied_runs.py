"""Runs that repeat each other under different seeds, told from runs that merely agree.

Runs that converge to one optimum share their result but not the way there, so a copy must have the
same trace and the same best point. That still happens without copying in two cases. Nothing may
have improved on the fixed start points. Or the problem has so few values that short histories
coincide, which shows in that other histories end on the same value.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from stats.dataset import AlgorithmInfo, Dataset, ProblemInfo, ProblemKey, Traces

_LONG_HISTORY = 8  # so many values in a trace do not coincide by chance, even on a discrete problem


Copies = dict[tuple[str, ProblemKey], list[list[str]]]
"""For an algorithm on a problem, the groups of identical runs, by name."""


def find_copies(dataset: Dataset) -> Copies:
    """Find the copies among unsolved runs with traces, of methods that should differ by seed."""
    found: Copies = {}
    if dataset.traces is None:
        return found
    deterministic = [info.label for info in dataset.algorithms if deterministic_by_design(info)]
    for info, table in dataset.by_problem():
        table = table[(table["status"] == "ok") & (table["trace"] >= 0)]
        # Copies share their best point or, where none is recorded, their value.
        ends = table[["algorithm", "point"]].assign(value=table["value"].where(table["point"] == 0))
        suspects = table[ends.duplicated() & ~solved(table, info)]
        for name in set(suspects["algorithm"]).difference(deterministic):
            own = set(suspects["run"][suspects["algorithm"] == name])
            groups = _groups(table[table["algorithm"] == name], info, dataset.traces)
            if groups := [group for group in groups if own.intersection(group)]:
                found[name, info.key] = groups
    return found


def counted_once(dataset: Dataset, copies: Copies) -> Dataset:
    """Return the dataset with only the first run of each group."""
    if not copies:
        return dataset
    spare = [
        row
        for info, table in dataset.by_problem()
        for name, runs in table.groupby("algorithm")["run"]
        for group in copies.get((str(name), info.key), ())
        for row in runs.index[runs.isin(group[1:])]
    ]
    return replace(dataset, runs=dataset.runs.drop(index=spare).reset_index(drop=True))


def solved(runs: pd.DataFrame, info: ProblemInfo) -> pd.Series:
    """Say which of these runs reached the problem's known optimum."""
    return runs["feasible"] & (runs["error"] <= info.solved_error)


def deterministic_by_design(info: AlgorithmInfo) -> bool:
    """Say whether an algorithm's runs are meant to be the same under every seed.

    Studies of format version 1 hold no facts, and could run one such method.
    """
    return bool(info.facts.get("deterministic", info.id == "scipy:direct"))


def _groups(runs: pd.DataFrame, info: ProblemInfo, traces: Traces) -> list[list[str]]:
    """Return the groups of identical runs, by name, among one algorithm's runs with traces."""
    histories: dict[tuple[Hashable, Hashable], list[Any]] = defaultdict(list)
    # Noise changes the values of copies too, so that only their points can agree.
    noisy = info.noisy or bool((runs["value_changed"] != "").any())
    for run in runs.itertuples():
        if noisy:
            histories[run.point, run.last_improvement].append(run)
        else:
            way = (
                column[_points(traces, run)].tobytes()
                for column in (traces.evaluations, traces.value)
            )
            histories[run.value, (run.point, *way)].append(run)
    ways_to = Counter(end for end, _ in histories)

    def copied(end: Hashable, group: list[Any]) -> bool:
        run = group[0]
        if run.last_improvement <= max(info.start_points, 1):
            return False
        if not noisy and len(np.unique(traces.value[_points(traces, run)])) >= _LONG_HISTORY:
            return True
        return bool(run.point) and ways_to[end] == 1

    return [
        [run.run for run in group]
        for (end, _), group in histories.items()
        if len(group) > 1 and copied(end, group)
    ]


def _points(traces: Traces, run: Any) -> slice:
    return slice(traces.offsets[run.trace], traces.offsets[run.trace + 1])
