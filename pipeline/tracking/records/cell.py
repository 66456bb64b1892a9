"""The records of cells: one for each algorithm on each problem and dimension.

Their numbers are the report's own: `stats` reads an excerpt of the study as it reads the whole.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from io import BytesIO
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from pipeline.failure_text import failure_cause
from pipeline.tracking.internals.pages import Pages
from pipeline.tracking.records.record import (
    COLOUR_TAG,
    FAILED,
    FAILURE_TAG,
    FINISHED,
    KILLED,
    NOTE_TAG,
    ORDER_TAG,
    PROBLEM_TAG,
    RUNNING,
    TAG_LENGTH,
    Digest,
    RunRecord,
    clip,
    digest,
    milliseconds,
    problem_tag,
    within,
)
from pipeline.tracking.records.single_run import TRACE, Row, parameters, title
from pipeline.tracking.stored_study import StoredStudy
from stats.analysis import samples
from stats.analysis.per_problem import convergence, summary
from stats.dataset import Dataset
from stats.store.schema import OK

_REVISION = 2  # raise it when the same runs would give other records, as by a new rule for ranks
_EXCERPT_RUNS = 10_000
_SUMMARY = ("best", "worst", "median", "mean", "std", "feasibility_rate", "evaluations")
_OUTCOME = ["finished", "status", "infeasible", "value_changed"]


class StoredCell(NamedTuple):
    """A cell that has stored runs.

    Attributes:
        lines: Where its runs are in the study's index.
        own: A digest of its entry and its runs.
        version: A digest of all the cells of its problem, on which its rank depends.
    """

    entry: Row
    tag: str
    lines: np.ndarray
    status: str
    own: str
    version: str


class _Numbers(NamedTuple):
    """What the report says of a cell."""

    measure: str
    values: dict[str, float]
    curves: dict[str, list[tuple[int, float]]]


def stored_cells(study: StoredStudy, is_running: bool) -> Iterator[StoredCell]:
    """The cells that have stored runs, problem by problem."""
    by_key, by_problem = study.index.groupby("key", observed=True).indices, defaultdict(list)
    seeds, outcomes = study.index["seed"].to_numpy(), study.index[_OUTCOME]
    for entry in study.manifest["cells"]:
        lines = by_key.get(entry["key"], np.empty(0, int))
        lines = lines[np.isin(seeds[lines], entry["seeds"])]
        if len(lines):
            lines = lines[seeds[lines].argsort()]
            runs = outcomes.iloc[lines]
            status = _status(runs, len(entry["seeds"]), is_running)
            tag = digest(entry["algorithm"], entry["problem"], entry["dim"], length=16)
            own = digest(entry, runs.to_dict("list"), length=16)
            cell = StoredCell(entry, tag, lines, status, own, "")
            by_problem[entry["problem"], entry["dim"]].append(cell)
    for problem in study.manifest["problems"]:
        cells = by_problem[problem["label"], problem["dim"]]
        sources = sorted((cell.own, study.colours[cell.entry["algorithm"]]) for cell in cells)
        version = digest(_REVISION, problem, sources, length=16)
        yield from (cell._replace(version=version) for cell in cells)


def _status(runs: pd.DataFrame, planned: int, is_running: bool) -> str:
    """Only a cell whose runs are all there, and all feasible, gets MLflow's green tick."""
    if len(runs) < planned:
        return RUNNING if is_running else KILLED
    return FAILED if (runs["status"] != OK).any() or runs["infeasible"].any() else FINISHED


def excerpts(cells: list[StoredCell], due: set[str]) -> Iterable[list[StoredCell]]:
    """The problems with a cell that is due, in groups small enough to be read at once."""
    groups: dict[int, list[StoredCell]] = defaultdict(list)
    runs = 0
    for problem in (list(same) for _, same in groupby(cells, lambda cell: cell.version)):
        if any(cell.tag in due for cell in problem):
            groups[runs // _EXCERPT_RUNS] += problem
            runs += sum(len(cell.lines) for cell in problem)
    return groups.values()


def cell_records(excerpt: list[StoredCell], study: StoredStudy, pages: Pages) -> list[RunRecord]:
    """The records of these cells."""
    lines = np.unique(np.concatenate([cell.lines for cell in excerpt]))
    rows = study.rows(study.index.iloc[lines]).combine_chunks()
    numbers = _report_numbers(study.excerpt([dict(cell.entry) for cell in excerpt], rows))
    records = []
    for cell in excerpt:
        algorithm, problem, dim = (cell.entry[name] for name in ("algorithm", "problem", "dim"))
        runs, own = rows.take(lines.searchsorted(cell.lines)), numbers[algorithm, problem, dim]
        records.append(_record(cell, runs, own, study.colours[algorithm], pages))
    return records


def _report_numbers(dataset: Dataset) -> dict[tuple, _Numbers]:
    """The numbers by algorithm, problem and dimension."""
    found = {}
    for runs in samples.split_runs(dataset):
        curves = convergence.curves(runs, dataset.traces)
        ranks = samples.rank(runs.standings()) if runs.samples else {}
        measure = "error" if runs.info.measure == "error" else "objective"
        for name in {*runs.samples, *runs.failed}:
            own = found[name, *runs.info.key] = _Numbers(measure, {}, {})
            if name in ranks:
                own.values["rank"] = ranks[name]
            if name in runs.samples:
                known = vars(summary.summarise(runs.samples[name], runs.info))
                own.values.update({key: known[key] for key in _SUMMARY if known[key] is not None})
            if curve := curves.get(name):
                points = zip(curve.evaluations.tolist(), curve.quartiles[1].tolist(), strict=True)
                if finite := [point for point in points if math.isfinite(point[1])]:
                    own.curves[f"median_{runs.info.measure}"] = finite
    return found


def _record(
    cell: StoredCell, runs: pa.Table, numbers: _Numbers, colour: str, pages: Pages
) -> RunRecord:
    entry, times = cell.entry, runs["finished"].to_numpy()
    algorithm, problem, dim = str(entry["algorithm"]), str(entry["problem"]), entry["dim"]
    ok = runs.filter(pc.field("status") == OK).combine_chunks()
    failures = runs.filter(pc.field("status") != OK)["failure"].to_pylist()
    counts = {
        "runs": len(ok),
        "infeasible": ok["feasible"].to_pylist().count(False),
        "failed": len(failures),
        "missing": len(entry["seeds"]) - len(runs),
    }
    values = {name: float(value) for name, value in (counts | numbers.values).items()}
    tags = {
        NOTE_TAG: _description(runs, numbers.measure, pages.search(f"{entry['key']}/%")),
        COLOUR_TAG: colour,
        PROBLEM_TAG: problem_tag(problem, dim),
        ORDER_TAG: _sort_key(f"{dim} {problem} {2 * values.get('rank', 99_999):.0f}"),
    }
    if failures:
        tags[FAILURE_TAG] = clip(failure_cause(failures[0]))
    params = parameters(runs[:1].to_pylist()[0], algorithm, problem, measure=numbers.measure)
    del params["seed"]
    # MLflow cannot change a curve or take a metric back, so a running cell has no curve, and all
    # its metrics from the start.
    is_running = cell.status == RUNNING
    curves = {} if is_running else numbers.curves
    if is_running:
        values = dict.fromkeys(("rank", *_SUMMARY), math.nan) | values
    fixed = params, sorted([*values, *tags]), cell.status, None if is_running else cell.own, curves
    return RunRecord(
        tag=cell.tag,
        digest=Digest(digest(*fixed, length=16), cell.version),
        name=_shortcomings(counts, len(entry["seeds"])) + title(algorithm, problem, dim),
        status=cell.status,
        start=milliseconds(min(times - runs["seconds"].fill_null(0).to_numpy())),
        end=None if is_running else milliseconds(max(times)),
        tags=tags,
        files={} if is_running else {"traces.csv": _traces(ok)},
        params=params,
        metrics={name: [(0, value)] for name, value in values.items()} | curves,
        changing=tuple(values) if is_running else tuple({"rank"} & values.keys()),
    )


def _shortcomings(counts: dict[str, int], planned: int) -> str:
    """The start of a name, as in "[4 infeasible, 1 failed of 6] ". MLflow cuts off the end."""
    words = [
        f"{counts[kind]} {kind}" for kind in ("infeasible", "failed", "missing") if counts[kind]
    ]
    return clip(f"[{', '.join(words)} of {planned}] ", 45) if words else ""


def _sort_key(text: str) -> str:
    """Text whose alphabetical order puts f2 before f10."""
    return clip(re.sub("[0-9]+", lambda number: number[0].zfill(6), text.casefold()))


def _description(runs: pa.Table, measure: str, page: str) -> str:
    """A link to the cell's runs, and a table of as many as fit."""
    column = "error" if measure == "error" else "best"
    lines = [f"[Its single runs]({page})\n\n| Seed | {measure.capitalize()} |\n| --: | :-- |\n"]
    for run in runs[:500].select(["seed", "status", "feasible", column]).to_pylist():
        if run["status"] != OK:
            result = "failed"
        elif run["feasible"] is False:
            result = "infeasible"
        else:
            result = "undefined" if run[column] is None else f"{run[column]:.6g}"
        lines.append(f"| {run['seed']} | {result} |\n")
    return within(lines, TAG_LENGTH)


def _traces(ok: pa.Table) -> bytes:
    columns: dict[str, Any] = {"seed": ok["seed"].take(pc.list_parent_indices(ok["trace_best"]))}
    columns |= {name: pc.list_flatten(ok[f"trace_{name}"]) for name in TRACE}
    pyarrow.csv.write_csv(pa.table(columns), file := BytesIO())
    return file.getvalue()
