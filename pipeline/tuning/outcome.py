"""What a finished search leaves: the plan that measures its gain, tuned.yaml and search.csv."""

import csv
import io
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from optcore.algorithms.adapters.inspection.files import file_id
from optcore.wording import not_a_formula
from pipeline.paths import joined
from pipeline.plan.cells import Cell, Plan, PlannedAlgorithm
from pipeline.plan.entries import PREVIOUS
from pipeline.plan.prepare import PreparedStudy
from pipeline.plan.sweep_parts import read_parts
from pipeline.secret_values import resolvable
from pipeline.sources.settings import to_yaml
from pipeline.store.study_files import SEARCH_TABLE, TUNED, replace_own
from pipeline.tuning.design import TuningDesign, problem_name, tuned_label
from pipeline.tuning.racing import DEFAULTS
from pipeline.tuning.search import AlgorithmSearch
from stats.store.schema import FAILED, OK

_HEAD = """\
# The settings that optrial tune chose. Test them on other problems, as in:
#   optrial run +sweep=THIS_FILE problems=cec2017 dims=10
# Keep each entry's `tuned`, from which a report says how it was tuned.
"""
_FOR_OBJECTS = "# A Python object has no file: put FILE.py:NAME in the place of its id.\n"
_FOR_PREVIOUS = "# Only this study has a previous version: save it as a file, and name that.\n"


def plan_of_test(design: TuningDesign, searches: Sequence[AlgorithmSearch]) -> Plan:
    """Return the plan of each algorithm before and after tuning, or once if its defaults won."""
    tuned = {search.label: (search, _tuned(design, search)) for search in searches}
    cells: list[Cell] = []
    for cell in design.test.cells:
        if cell.algorithm.label not in tuned:
            cells.append(cell)
            continue
        search, algorithm = tuned[cell.algorithm.label]
        if search.tuner.chosen == DEFAULTS:
            cells.append(replace(cell, algorithm=algorithm))
        else:
            cells += [cell, search.variants.cell(cell, algorithm, cell.seeds)]
    return replace(design.test, cells=cells)


def _tuned(design: TuningDesign, search: AlgorithmSearch) -> PlannedAlgorithm:
    tuner, untuned = search.tuner, search.variants.untuned
    algorithm = untuned
    if tuner.chosen != DEFAULTS:
        label = tuned_label(search.label)
        algorithm = search.variants.algorithm(tuner.tried[tuner.chosen], label)
        algorithm = replace(algorithm, family=label)
    importance = tuner.importance()
    settings = [
        {
            "name": name,
            "range": str(axis),
            "default": untuned.settings.get(name),
            "chosen": algorithm.settings.get(name),
            "importance": importance[name],
        }
        for name, axis in search.space.axes.items()
    ]
    details = {"untuned": search.label, "held_out": design.holds_out, "settings": settings}
    tried = len({number for number, _ in search.history})
    return replace(algorithm, tuned=_provenance(design, search) | details | {"tried": tried})


def _provenance(design: TuningDesign, search: AlgorithmSearch) -> dict[str, Any]:
    """Return what a later study must know. An algorithm that is tuned again keeps its past."""
    earlier = search.variants.untuned.tuned or {"runs": 0, "problems": {}}
    problems = {name: set(dims) for name, dims in earlier["problems"].items()}
    for cell in search.training:
        problems.setdefault(problem_name(cell), set()).add(int(cell.problem.dim))
    return {
        "runs": earlier["runs"] + design.keys.runs,
        "problems": {name: sorted(dims) for name, dims in problems.items()},
    }


def write_tuned_sweep(
    study: PreparedStudy, design: TuningDesign, searches: Sequence[AlgorithmSearch]
) -> None:
    """Write a sweep of all algorithms, with the budget and the handler that they were tuned for."""
    by_label, folder = {search.label: search for search in searches}, study.options.out
    algorithms = {cell.algorithm.label: cell.algorithm for cell in study.plan.cells}
    entries, notes = [], set[str]()
    for label, algorithm in algorithms.items():
        settings, record = algorithm.spec.settings, algorithm.tuned
        if search := by_label.get(label):
            settings = settings | search.tuner.tried[search.tuner.chosen]
            record = _provenance(design, search)
        id, source = _id_from(folder, algorithm, study), algorithm.spec.source
        if source and source.digest in study.project.previous.codes:
            id += PREVIOUS
            notes.add(_FOR_PREVIOUS)
        elif source and not _origin(algorithm, study):
            notes.add(_FOR_OBJECTS)
        entry: dict[str, Any] = {"id": id, "label": label}
        # A list in an entry is a grid, here of one point.
        entry |= {name: [v] if isinstance(v, list) else v for name, v in settings.items()}
        extras = {"files": algorithm.files, "colour": algorithm.colour, "tuned": record}
        # A component that the search has turned off is no part of the tuned algorithm.
        extras["ablate"] = {
            name: off
            for name, off in algorithm.components.items()
            if name not in settings or settings[name] != off
        }
        entries.append(entry | {key: value for key, value in extras.items() if value})
    sweep: dict[str, Any] = {"algorithms": entries}
    parts = read_parts(study.config)
    budget, handler = parts[0].budget, parts[0].handler
    if all(part.budget == budget for part in parts):
        rule = f"{budget.amount} x dim" if budget.per_dim else budget.amount
        sweep["budget"] = dict(budget.by_dim) or rule
    if all(part.handler == handler for part in parts):
        sweep["constraints"] = handler
    with replace_own(folder, TUNED) as file:
        file.write("".join([_HEAD, *sorted(notes), to_yaml(resolvable(sweep))]).encode())


def _origin(algorithm: PlannedAlgorithm, study: PreparedStudy) -> str:
    """Return an algorithm's id with the path of its file, even if only the study's copy is left."""
    spec, project = algorithm.spec, study.project
    read = project.readings.get(spec.source.digest) if spec.source else None
    if spec.origin or not read or read.code.python or not (file := file_id(spec.id)):
        return spec.origin
    return file._replace(path=str(joined(project.working, read.code.entry))).whole


def _id_from(folder: Path, algorithm: PlannedAlgorithm, study: PreparedStudy) -> str:
    """Return an algorithm's id with the path of its file from this folder, if it has a file."""
    if not (file := file_id(_origin(algorithm, study))):
        return algorithm.spec.id
    path = study.project.original(Path(file.path).expanduser().resolve())
    return file._replace(path=Path(os.path.relpath(path, folder)).as_posix()).whole


def write_search_table(folder: Path, searches: Sequence[AlgorithmSearch]) -> None:
    """Write a row for each run of the searches, in the order in which they were asked for."""
    names = list(dict.fromkeys(name for search in searches for name in search.space.axes))
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    header = ["algorithm", "candidate", "problem", "dim", "seed", "status", "best", "error"]
    table.writerow(
        [*header, "feasible", "violation", *(f"setting.{name}" for name in names), "key"]
    )
    for search in searches:
        for number, (cell, seed) in search.history:
            result = search.scores.results.get((cell.key, seed))
            place = [search.label, number, cell.problem.label, cell.problem.dim, seed]
            own = cell.algorithm.settings
            settings = [own.get(name) if name in search.space.axes else None for name in names]
            row = [*place, OK if result else FAILED, *(result or [None] * 4), *settings, cell.key]
            table.writerow(not_a_formula(v) if isinstance(v, str) else v for v in row)
    with replace_own(folder, SEARCH_TABLE) as file:
        file.write(text.getvalue().encode())
