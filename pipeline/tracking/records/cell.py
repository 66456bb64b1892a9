"""The records of cells: one for each algorithm on each problem and dimension.

Their numbers are the report's own: `stats` reads an excerpt of the study as it reads the whole.
"""

import math
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from io import BytesIO
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from pipeline.store.manifest import write_manifest
from pipeline.store.parts import write_part
from pipeline.tracking import internals
from pipeline.tracking.records.record import (
    FAILED,
    FAILURE_TAG,
    FINISHED,
    NOTE_TAG,
    RunRecord,
    clip,
    digest,
    milliseconds,
)
from pipeline.tracking.records.single_run import TRACE, Row, RunLabels, parameters
from pipeline.tracking.stored_study import StoredStudy
from stats.analysis import samples
from stats.analysis.per_problem import convergence, summary
from stats.inputs import read_inputs
from stats.store.parts import RUNS
from stats.store.schema import OK

_REVISION = 1  # raise it when the same runs would give other records, as by a new rule for ranks
_EXCERPT_RUNS = 10_000
_SUMMARY = ("best", "worst", "median", "mean", "std", "feasibility_rate", "evaluations")


class StoredCell(NamedTuple):
    """A cell that has stored runs.

    `is_whole` and `digest` are of its whole problem, since a rank depends on the rivals' runs.
    """

    entry: Row
    tag: str
    lines: np.ndarray  # where its runs are in the study's index
    is_whole: bool
    digest: str


def stored_cells(study: StoredStudy) -> Iterator[StoredCell]:
    """The cells that have stored runs, problem by problem."""
    by_key, by_problem = study.index.groupby("key", observed=True).indices, defaultdict(list)
    seeds, outcomes = study.index["seed"].to_numpy(), study.index[["finished", "status"]]
    for entry in study.manifest["cells"]:
        lines = by_key.get(entry["key"], np.empty(0, int))
        lines = lines[np.isin(seeds[lines], entry["seeds"])]
        by_problem[entry["problem"], entry["dim"]].append((entry, lines[seeds[lines].argsort()]))
    for problem in study.manifest["problems"]:
        cells = by_problem[problem["label"], problem["dim"]]
        is_whole = all(len(lines) == len(entry["seeds"]) for entry, lines in cells)
        sources = [digest(entry, outcomes.iloc[lines].to_dict("list")) for entry, lines in cells]
        made_from = digest(_REVISION, problem, sorted(sources), length=16)
        for entry, lines in (cell for cell in cells if len(cell[1])):
            tag = digest(entry["algorithm"], entry["problem"], entry["dim"], length=16)
            yield StoredCell(entry, tag, lines, is_whole, made_from)


def excerpts(cells: list[StoredCell], due: set[str]) -> Iterable[list[StoredCell]]:
    """The problems with a cell that is due, in groups small enough to be read at once."""
    groups: dict[int, list[StoredCell]] = defaultdict(list)
    runs = 0
    for problem in (list(same) for _, same in groupby(cells, lambda cell: cell.digest)):
        if any(cell.tag in due for cell in problem):
            groups[runs // _EXCERPT_RUNS] += problem
            runs += sum(len(cell.lines) for cell in problem)
    return groups.values()


def cell_records(excerpt: list[StoredCell], study: StoredStudy, singles: str) -> list[RunRecord]:
    """The records of these cells. `singles` is the id of the experiment of single runs."""
    lines = np.unique(np.concatenate([cell.lines for cell in excerpt]))
    rows = study.rows(study.index.iloc[lines]).combine_chunks()
    with tempfile.TemporaryDirectory(dir=study.scratch) as folder:
        Path(folder, RUNS).mkdir()
        write_manifest(Path(folder), study.manifest | {"cells": [cell.entry for cell in excerpt]})
        write_part(Path(folder, RUNS, "excerpt.parquet"), rows)
        metrics = _report_numbers(folder)
    return [_record(c, rows.take(lines.searchsorted(c.lines)), metrics, singles) for c in excerpt]


def _report_numbers(folder: str) -> dict[tuple, Any]:
    """The metrics by algorithm, problem and dimension."""
    dataset, metrics = read_inputs([folder]), defaultdict[tuple, Any](dict)
    for runs in (runs for runs in samples.split_runs(dataset) if runs.samples):
        curves = convergence.curves(runs, dataset.traces)
        for name, rank in samples.rank(runs.standings()).items():
            found = metrics[name, *runs.info.key] = {"rank": [(0, rank)]}
            if name in runs.samples:
                numbers = vars(summary.summarise(runs.samples[name], runs.info))
                found |= {key: [(0, numbers[key])] for key in _SUMMARY if numbers[key] is not None}
            if curve := curves.get(name):
                points = zip(curve.evaluations.tolist(), curve.quartiles[1].tolist(), strict=True)
                found[f"median_{runs.info.measure}"] = [p for p in points if math.isfinite(p[1])]
    return metrics


def _record(cell: StoredCell, runs: pa.Table, numbers: dict[tuple, Any], singles: str) -> RunRecord:
    entry, times = cell.entry, runs["finished"].to_numpy()
    labels = RunLabels(str(entry["algorithm"]), str(entry["problem"]), {})
    ok = runs.filter(pc.field("status") == OK).combine_chunks()
    failures = runs.filter(pc.field("status") != OK)["failure"].to_pylist()
    seeds = internals.SEEDS_PAGE.format(singles, entry["key"])
    tags = {NOTE_TAG: f"[Its single runs]({seeds})"}
    if failures:
        tags[FAILURE_TAG] = clip((failures[0] or "").strip().split("\n")[-1])
    counts = {"runs": len(ok), "failed": len(failures), "missing": len(entry["seeds"]) - len(runs)}
    metrics = {name: [(0, float(count))] for name, count in counts.items()}
    metrics |= numbers[labels.algorithm, labels.problem, entry["dim"]]

    table, traces = {"seed": ok["seed"].take(pc.list_parent_indices(ok["trace_best"]))}, BytesIO()
    table |= {name: pc.list_flatten(ok[f"trace_{name}"]) for name in TRACE}
    pyarrow.csv.write_csv(pa.table(table), traces)
    return RunRecord(
        tag=cell.tag,
        digest=cell.digest,
        name=labels.title(entry["dim"]),
        status=FINISHED if len(ok) else FAILED,
        start=milliseconds(min(times - runs["seconds"].fill_null(0).to_numpy())),
        end=milliseconds(max(times)),
        tags=tags,
        files={"traces.csv": traces.getvalue()},
        params={
            k: v for k, v in parameters(runs[:1].to_pylist()[0], labels).items() if k != "seed"
        },
        metrics={name: points for name, points in metrics.items() if points},
    )
