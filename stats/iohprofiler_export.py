"""A study in IOHprofiler's format: a folder for each algorithm, a JSON file for each function."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from optcore.suites import locate
from optcore.wording import counted
from stats.dataset import Dataset, ProblemInfo
from stats.errors import InputError, reading
from stats.inputs import read_inputs
from stats.inputs.readers.logs import NO_VALUE
from stats.own_files import OwnFiles, Write
from stats.store.manifest import MANIFEST, has_manifest
from stats.store.parts import list_parts
from stats.store.standing import standing_runs

_FORMAT = "0.3.22"  # the release of ioh whose files these follow
_LISTING = ".optrial-export"  # the names of the folders, which an earlier release wrote
_OWN_FILE = re.compile(r"[\w+=-]+/(IOHprofiler_f\d+\.json|data_f\d+/IOHprofiler_f\d+_DIM\d+\.dat)")
_MOST_INSTANCES = 65_535  # iohinspector holds an instance in 16 bits


def export_study(study: Path, out: Path) -> tuple[int, list[str]]:
    """Write the finished runs, replacing an earlier export. Return their count, and any notes."""
    study = study.parent if study.name == MANIFEST else study
    if not has_manifest(study):
        raise InputError(f"{study} is not a study: it has no {MANIFEST}")
    files = _earlier_export(out)
    dataset = read_inputs([study])
    finished = dataset.runs[dataset.runs["status"] == "ok"]
    if finished.empty:
        raise InputError(f"{study} has no finished run")
    with files.rewriting() as write:
        _write(study, dataset, finished, write)
    return len(finished), _notes(dataset, finished)


def _write(study: Path, dataset: Dataset, finished: pd.DataFrame, write: Write) -> None:
    folders = _file_names(algorithm.label for algorithm in dataset.algorithms)
    problems = {problem.key: problem for problem in dataset.problems}
    numbers = _function_ids(dataset.problems)
    stored = standing_runs(list_parts(study), ["x"]).select(["key", "seed", "x"]).to_pandas()
    points = stored.set_index(["key", "seed"])["x"].to_dict()
    for (algorithm, label), runs in finished.groupby(["algorithm", "problem"], sort=False):
        folder, number = folders[algorithm], numbers[label]
        scenarios = []
        for dim, own in runs.groupby("dim"):
            problem = problems[label, int(dim)]
            key = dataset.cells[algorithm, problem.key].key
            path = f"data_f{number}/IOHprofiler_f{number}_DIM{dim}.dat"
            entries, lines = _runs(own, problem, dataset, [points[key, int(s)] for s in own["run"]])
            write(f"{folder}/{path}", "".join(lines).encode())
            scenarios.append({"dimension": int(dim), "path": path, "runs": entries})
        content = _function(algorithm, problem, number) | {"scenarios": scenarios}
        text = json.dumps(content, indent=1, allow_nan=False)
        write(f"{folder}/IOHprofiler_f{number}.json", text.encode())


def _earlier_export(out: Path) -> OwnFiles:
    """What an export would replace. The folder is uploaded whole, so it must be new or our own."""
    files = OwnFiles(out, "export")
    with reading(out):
        if (out / _LISTING).is_file():
            folders = (out / _LISTING).read_text("utf-8", "replace").splitlines()
            found = (path.relative_to(out) for path in out.rglob("IOHprofiler_f*"))
            names = (path.as_posix() for path in found if path.parts[0] in folders)
            files.adopt([_LISTING, *filter(_OWN_FILE.fullmatch, names)])
        present = [path for path in out.iterdir() if path.name[0] != "."] if out.is_dir() else []
    if present and not files.is_known:
        raise InputError(
            f"{out} is not empty, and holds no earlier export but {min(present).name}; "
            "choose another --out"
        )
    files.check(files.recorded())
    return files


def _file_names(labels: Iterable[str]) -> dict[str, str]:
    """Give each label a name that any file system takes, and that differs in more than case."""
    names: dict[str, str] = {}
    for label in labels:
        stem = re.sub(r"[^\w+=-]+", "_", label).strip("_")[:60] or "algorithm"
        if re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", stem):  # reserved by Windows
            stem += "_"
        taken = {name.casefold() for name in names.values()}
        options = (stem if n == 1 else f"{stem}_{n}" for n in range(1, len(names) + 2))
        names[label] = next(name for name in options if name.casefold() not in taken)
    return names


def _function_ids(problems: Sequence[ProblemInfo]) -> dict[str, int]:
    """Keep a suite's own numbers where they tell all problems apart, and else count from 1."""
    places = {problem.label: locate(problem.id or problem.label) for problem in problems}
    numbers = {
        label: place.number
        for label, place in places.items()
        if place and place.suite.has_competition
    }
    if len(set(numbers.values())) == len(places):
        return numbers
    return {label: number for number, label in enumerate(places, start=1)}


def _function(algorithm: str, problem: ProblemInfo, number: int) -> dict[str, Any]:
    suite, slash, _ = (problem.id or problem.label).partition("/")
    return {
        "version": _FORMAT,
        "suite": suite if slash and suite.isalnum() else "optrial",
        "function_id": number,
        "function_name": problem.label,
        "maximization": problem.maximize,
        "algorithm": {"name": algorithm, "info": ""},
        "experiment_attributes": [
            {"measure": "error" if problem.measure == "error" else "objective"}
        ],
        "attributes": ["evaluations", "raw_y"],
    }


def _runs(
    runs: pd.DataFrame, problem: ProblemInfo, dataset: Dataset, points: Sequence[Any]
) -> tuple[list[dict[str, Any]], list[str]]:
    """Return the runs' entries in the JSON file, and the lines of their data file."""
    entries, lines = [], []
    worst = -NO_VALUE if problem.maximize else NO_VALUE
    for place, (run, point) in enumerate(zip(runs.itertuples(), points, strict=True), start=1):
        final = _finite(run.value) if run.feasible else worst
        used, seed = max(1, int(run.evaluations)), int(run.run)
        found = int(np.clip(np.nan_to_num(run.last_improvement, nan=used), 1, used))
        steps = {1: worst, **_improvements(dataset, run.trace)}
        steps = {at: value for at, value in steps.items() if at < found}
        steps |= {found: final, used: final}
        lines += ["evaluations raw_y\n", *(f"{at} {value!r}\n" for at, value in steps.items())]
        entry = {
            "instance": seed if 0 <= seed <= _MOST_INSTANCES else place,
            "evals": used,
            "best": {
                "evals": found,
                "y": final,
                "x": list(map(_finite, () if point is None else point)),
            },
            "seed": seed,
            "budget": int(run.budget),
        }
        if not run.feasible:
            entry |= {"violation": _finite(run.violation), "infeasible_y": _finite(run.value)}
        entries.append(entry)
    return entries, lines


def _improvements(dataset: Dataset, trace: int) -> Mapping[int, float]:
    """Return a run's best feasible value by evaluation count, wherever it has changed."""
    traces = dataset.traces
    if traces is None or trace < 0:
        return {}
    points = traces.points([trace])[0]
    if traces.violation is not None:
        points = points[traces.violation[points] == 0]
    values = np.nan_to_num(traces.value[points])
    changed = np.append(True, values[1:] != values[:-1])[: len(values)]
    return dict(
        zip(traces.evaluations[points][changed].tolist(), values[changed].tolist(), strict=True)
    )


def _finite(value: float) -> float:
    """Return a value that JSON can hold.

    JSON has no infinity, so the largest number stands for it.
    """
    return float(np.nan_to_num(value, nan=NO_VALUE))


def _notes(dataset: Dataset, finished: pd.DataFrame) -> list[str]:
    notes = []
    if lost := len(dataset.runs) - len(finished):
        notes.append(f"left out {counted(lost, 'run')} that failed or did not run")
    if infeasible := int((~finished["feasible"]).sum()):
        notes.append(
            f"the format has no constraints, so {NO_VALUE:.1e} stands as the result of "
            f"{counted(infeasible, 'run')} that found no feasible point"
        )
    if any(problem.optimum is None for problem in dataset.problems):
        notes.append(
            "on problems without a known optimum the curves hold checkpoints only, which "
            "overstates the time to a target"
        )
    return notes
