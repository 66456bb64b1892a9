"""Study folders: `study.yaml` says which runs belong, and `runs/*.parquet` holds them."""

import json
from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from optcore.wording import counted, one_line, ranges
from stats.dataset import AlgorithmInfo, CellInfo, Dataset, ProblemInfo, Traces, run_table
from stats.errors import InputError
from stats.joining.measures import preferred_measure
from stats.joining.source import Account, RunSource
from stats.limits import check_limit
from stats.store.manifest import MANIFEST, read_manifest, search_seeds
from stats.store.parts import Part, list_parts
from stats.store.provenance import read_provenance
from stats.store.standing import standing_runs
from stats.studies.traces import (
    has_instances,
    read_traces,
    stored_lists,
    use_measures,
    without_false_claims,
)

_RESULTS = ["best", "error", "feasible", "violation", "evaluations", "last_improvement", "seconds"]
_COUNTS = ["outside_box", "failed_evaluations", "iterations"]
_REMARKS = ["value_changed", "rounding"]
_FIRST_ONLY = "first_population_only"


def read_study(folder: Path, account: Account) -> RunSource:
    """Read exactly the runs that the study asks for, those still missing or failed included."""
    return read_parts(folder, read_manifest(folder), list_parts(folder), account)


def read_parts(
    folder: Path, manifest: dict[str, Any], parts: Sequence[Part], account: Account
) -> RunSource:
    """Read the runs that this manifest asks for from these parts of the study in `folder`."""
    plan = checked_plan(manifest, folder)
    if not parts:
        raise InputError(f"{folder} holds no results yet: there is nothing in {folder / 'runs'}")
    stored = standing_runs(
        parts, [*_RESULTS, *_COUNTS, *_REMARKS, _FIRST_ONLY, "optimum"], folder=folder
    ).to_pandas()
    runs = _planned_runs(plan).merge(stored, how="left", on=["key", "seed"])
    runs["status"] = runs["status"].fillna("missing")
    ok = (runs["status"] == "ok").to_numpy()
    searched = search_seeds(manifest)
    _count_unplanned(
        stored[~stored["seed"].between(searched.start, searched.stop - 1)], runs, account
    )
    runs["feasible"] = runs["feasible"].ne(False) | ~ok
    runs.loc[~ok, ["best", "error"]] = np.nan
    runs[_REMARKS] = runs[_REMARKS].astype(object).fillna("")
    runs["point"] = _point_hashes(parts, runs, ok)
    runs["trace"], traces = read_traces(parts, runs, ok)
    runs[_FIRST_ONLY] = _first_population_only(runs, traces, plan)
    table = run_table(runs)
    use_measures(table, traces, plan.problems, runs["optimum"].to_numpy(float))
    if traces is not None:
        traces = without_false_claims(table, traces, plan.problems)
    designs = _read_designs(folder / "designs.json", plan)
    versions, used = read_provenance(parts, runs[ok], manifest)
    cells = {at: replace(c, dependencies=used.get(c.key, {})) for at, c in plan.cells.items()}
    plan = replace(plan, packages=versions, cells=cells)
    data = replace(plan, runs=table, traces=traces, designs=designs)
    return RunSource(str(folder), "study", data, account=account)


def read_plan(folder: Path) -> Dataset:
    """Read `study.yaml` alone, as a dataset whose runs are the planned ones, all missing."""
    return checked_plan(read_manifest(folder), folder)


def planned_algorithms(manifest: dict[str, Any]) -> tuple[AlgorithmInfo, ...]:
    return tuple(AlgorithmInfo(**_known(AlgorithmInfo, a)) for a in manifest["algorithms"])


def checked_plan(manifest: dict[str, Any], folder: Path) -> Dataset:
    """As `read_plan`, from the content of `study.yaml`."""
    path = folder / MANIFEST
    try:
        return _plan(manifest, folder)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{path} is damaged: missing or malformed {one_line(error)}") from error


def _plan(manifest: dict[str, Any], folder: Path) -> Dataset:
    entries = manifest["cells"]
    counts = [len(entry["seeds"]) for entry in entries]
    check_limit("runs", sum(counts), folder)
    algorithms = planned_algorithms(manifest)
    problems = [ProblemInfo(**_known(ProblemInfo, entry)) for entry in manifest["problems"]]
    cells = {
        (entry["algorithm"], (entry["problem"], entry["dim"])): CellInfo(
            runs=count, **_known(CellInfo, entry)
        )
        for entry, count in zip(entries, counts, strict=True)
    }
    labels, keys = {a.label for a in algorithms}, {p.key for p in problems}
    for label, key in cells:
        if label not in labels or key not in keys:
            raise ValueError(f"entry for {label} on {key[0]}")
    columns = {
        name: np.repeat(np.array([entry[name] for entry in entries], dtype=object), counts)
        for name in ("algorithm", "problem", "dim", "budget")
    }
    columns["run"] = np.array([str(int(seed)) for entry in entries for seed in entry["seeds"]])
    return Dataset(
        runs=run_table({**columns, "status": "missing"}),
        algorithms=algorithms,
        problems=tuple(
            replace(p, measure=preferred_measure(p, p.optimum is not None or has_instances(p)))
            for p in problems
        ),
        name=str(manifest.get("name") or folder.name),
        cells=cells,
        options=_report_options(manifest),
    )


def _report_options(manifest: dict[str, Any]) -> dict[str, Any]:
    """Return the options under `report` that the user chose. Format 2 stored a default `signs`."""
    options = dict(manifest.get("report") or {})
    options.pop("rivals", None)  # They are inputs, which the study's command names beside it.
    if manifest.get("format_version", 3) < 3 and options.get("signs") == "control":
        options["signs"] = None
    return options


def _known(kind: type, entry: dict[str, Any]) -> dict[str, Any]:
    """Keep the keys that `kind` has, since a release may add others within a format version."""
    return {f.name: entry[f.name] for f in fields(kind) if entry.get(f.name) is not None}


def _planned_runs(plan: Dataset) -> pd.DataFrame:
    cells = plan.cells.values()
    return plan.runs[["algorithm", "problem", "dim", "run", "budget"]].assign(
        key=np.repeat([cell.key for cell in cells], [cell.runs for cell in cells]),
        seed=plan.runs["run"].astype(np.int64),
    )


def _count_unplanned(stored: pd.DataFrame, runs: pd.DataFrame, account: Account) -> None:
    """Say how many successful runs the folder holds beyond the planned `runs`."""

    def places(rows: pd.DataFrame) -> np.ndarray:
        ok = rows[rows["status"] == "ok"]
        return ok["part"].to_numpy(np.int64) << 32 | ok["row"].to_numpy(np.int64)

    others = stored[stored["status"] == "ok"][~np.isin(places(stored), places(runs))]
    seeds = others["seed"][others["key"].isin(runs["key"].unique())]
    if len(seeds):
        account.left_out.append(f"{counted(len(seeds), 'stored run')} with other seeds")
        account.note(
            f"{MANIFEST} does not ask for {counted(len(seeds), 'stored run')} of these algorithms "
            f"and problems (seeds {ranges(seeds)}). To include them, run the study again with "
            "those seeds too, or join the jobs' own folders with optrial merge"
        )
    if count := len(others) - len(seeds):
        account.left_out.append(
            f"{counted(count, 'stored run')} of other algorithms, problems or settings"
        )


def _first_population_only(runs: pd.DataFrame, traces: Traces | None, plan: Dataset) -> np.ndarray:
    """Return whether each run's budget ended inside its first population.

    Format 2 did not store it. There the searches of optrial's own, which state a bounds rule,
    show it by having spent the budget before they announced a population.
    """
    announced = np.zeros(len(runs), dtype=bool)
    if traces is not None and traces.diversity is not None:
        announced = ~np.isnan(traces.diversity[traces.offsets[runs["trace"] + 1] - 1])
    ours = [
        a.label for a in plan.algorithms if "bounds_rule" in a.facts and a.id != "random_search"
    ]
    shown = runs["algorithm"].isin(ours) & (runs["evaluations"] == runs["budget"]) & ~announced
    return np.where(runs[_FIRST_ONLY].isna(), shown, runs[_FIRST_ONLY].eq(True))


def _point_hashes(parts: Sequence[Part], runs: pd.DataFrame, ok: np.ndarray) -> np.ndarray:
    """Return a hash of each run's best point, which is all that the audit needs of it."""
    hashes = np.zeros(len(runs), dtype=np.uint64)
    for _, members, points in stored_lists(parts, runs, ok, "x"):
        lengths = pc.list_value_length(points).fill_null(0).to_numpy()
        ends = np.cumsum(lengths)
        terms = pd.util.hash_array(pc.list_flatten(points).to_numpy())
        coordinates = np.arange(len(terms)) - np.repeat(ends - lengths, lengths)
        terms *= (2 * coordinates + 1).astype(np.uint64)  # so that their order counts
        sums = np.concatenate([np.zeros(1, np.uint64), np.cumsum(terms)])
        hashes[members] = sums[ends] - sums[ends - lengths]
    return hashes


def _read_designs(path: Path, plan: Dataset) -> tuple[dict[str, Any], ...]:
    if not path.exists():
        return ()
    try:
        return tuple(
            entry
            for entry in json.loads(path.read_bytes())
            if (entry["algorithm"], (entry["problem"], entry["dim"])) in plan.cells
        )
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{path} is damaged ({one_line(error)}); "
            "delete it, or run the study again to rewrite it"
        ) from error
