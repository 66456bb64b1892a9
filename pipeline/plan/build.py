"""Building the plan. Every mistake in a configuration is found here, before anything starts."""

import dataclasses
import hashlib
import json
import math
from collections.abc import Iterator

from optcore.algorithms.adapters.foreign import Foreign
from optcore.algorithms.adapters.spec import CodeRefusedError
from optcore.errors import ConfigError, unknown
from pipeline.config.compose import Config
from pipeline.plan.ablation import refuse_mixed_variants
from pipeline.plan.algorithms import AlgorithmReader
from pipeline.plan.cells import Cell, Plan, PlannedAlgorithm, PlannedProblem, RunSpec
from pipeline.plan.first_populations import first_population_notes
from pipeline.plan.problems import ProblemReader, ProblemRequest, as_searched
from pipeline.plan.sweep_parts import (
    MAX_CELLS,
    MAX_RUNS,
    SweepPart,
    check_size,
    in_part,
    read_parts,
)
from pipeline.sources.project import Project
from pipeline.user_code.loader import Loader
from stats.limits import LIMITS, MOST_COMPARISONS

_Cells = dict[tuple[str, str, int], Cell]
_Problems = dict[tuple[str, int], PlannedProblem]  # the first of each label and dimension


def build_plan(config: Config, loader: Loader, project: Project | None = None) -> Plan:
    """Return the plan. Every part's names and sizes are checked before any problem is built."""
    parts = read_parts(config)
    project = project or Project(loader)
    algorithms = AlgorithmReader(config, loader, project)
    problems = ProblemReader(config, loader, project)
    contents = []
    cell_count = run_count = 0
    for part in parts:
        with in_part(part.name):
            planned_algorithms, requests = algorithms.read(part), problems.read(part)
        contents.append((part, planned_algorithms, requests))
        cell_count += len(planned_algorithms) * len(requests)
        run_count += len(planned_algorithms) * len(requests) * len(part.seeds)
    check_size(run_count, "runs", MAX_RUNS)
    check_size(cell_count, "pairs of algorithm and problem", MAX_CELLS)
    algorithms.refuse_unused_settings()
    everyone = [planned for _, planned_algorithms, _ in contents for planned in planned_algorithms]
    refuse_mixed_variants(everyone)
    labels = [planned.label for planned in everyone]
    control = config.values["report"]["control"]
    if control is not None and str(control) not in labels and _names_control(config):
        raise unknown("report.control", control, labels)

    cells: _Cells = {}
    first_problems: _Problems = {}
    for part, planned_algorithms, requests in contents:
        with in_part(part.name):
            for column in _columns(part, planned_algorithms, requests, problems, loader):
                _merge(cells, first_problems, column)
    _add_findings(cells, algorithms)
    if config.values["report"]["enabled"]:
        _check_reportable(cells)
    notes = first_population_notes(cells.values(), loader)
    if algorithms.without_rule:
        names = ", ".join(algorithms.without_rule)
        notes.append(f"bounds_rule does not reach algorithms without that setting: {names}.")
    return Plan(list(cells.values()), loader.bundles, tuple(notes))


def _add_findings(cells: _Cells, algorithms: AlgorithmReader) -> None:
    """Give the cells of outside code the facts that its trials have shown."""
    tried: dict[int, PlannedAlgorithm] = {}
    for place, cell in cells.items():
        if "reading" in cell.algorithm.facts:
            if id(cell.algorithm) not in tried:
                tried[id(cell.algorithm)] = algorithms.after_trials(cell.algorithm)
            cells[place] = dataclasses.replace(cell, algorithm=tried[id(cell.algorithm)])


def _check_reportable(cells: _Cells) -> None:
    algorithms, problems = {place[0] for place in cells}, {place[1:] for place in cells}
    check_size(len(algorithms), "algorithms for one report", LIMITS["algorithms"])
    check_size(len(problems), "problems for one report", LIMITS["problems"])
    comparisons = math.comb(len(algorithms), 2) * len(problems)
    check_size(comparisons, "comparisons (pairs of algorithms x problems)", MOST_COMPARISONS)


def _names_control(config: Config) -> bool:
    """Whether the control must be in the study: not if the command line has left it out."""
    return "report.control" in config.given or not config.given.keys() & {"algorithms", "parts"}


def _columns(
    part: SweepPart,
    planned_algorithms: list[PlannedAlgorithm],
    requests: list[ProblemRequest],
    problems: ProblemReader,
    loader: Loader,
) -> Iterator[list[Cell]]:
    """Yield the cells of a part, one problem at a time. Suites may overlap."""
    seen: dict[tuple[str, int], ProblemRequest] = {}
    algorithms = [loader.algorithm(planned.spec) for planned in planned_algorithms]
    for request in requests:
        target = problems.build(request)
        earlier = seen.setdefault((target.label, target.dim), request)
        if earlier != request:
            raise ConfigError(
                f"two different problems are called {target.label!r}; give each its own label"
            )
        problem, budget = loader.problem(request.spec), request.budget.at(target.dim)
        column = []
        for planned, algorithm in zip(planned_algorithms, algorithms, strict=True):
            with loader.trying(planned.spec.source), CodeRefusedError.naming(planned.spec.origin):
                if isinstance(algorithm, Foreign):
                    algorithm.prove(problem, budget)
                else:
                    algorithm.check(problem, budget)
            spec = RunSpec(planned.spec, request.spec, budget, part.handler)
            searched = as_searched(target, problem, algorithm, part.handler)
            key, former_key = cell_key(planned, searched, spec), None
            if planned.clear_identity or target.clear_revision:
                clear = as_searched(_in_clear(target), problem, algorithm, part.handler)
                identity = planned.clear_identity or planned.identity
                former_key = cell_key(dataclasses.replace(planned, identity=identity), clear, spec)
            cell = Cell(key, planned, target, spec, part.seeds, part.name, former_key=former_key)
            column.append(cell)
        yield column


def _in_clear(problem: PlannedProblem) -> PlannedProblem:
    return dataclasses.replace(problem, revision=problem.clear_revision or problem.revision)


def _merge(cells: _Cells, first_problems: _Problems, column: list[Cell]) -> None:
    """Add one problem's cells.

    Where parts ask for different things under one name, the problem takes the later part's name
    too, so that each comparison stays within one protocol.
    """
    own = column[0].problem
    first = first_problems.setdefault((own.label, own.dim), own)
    clash = _identity(first) != _identity(own) or any(
        cells.get(_place(cell), cell).key != cell.key for cell in column
    )
    for cell in column:
        if clash:
            problem = dataclasses.replace(cell.problem, label=f"{cell.problem.label} [{cell.part}]")
            cell = dataclasses.replace(cell, problem=problem)
        if earlier := cells.get(_place(cell)):
            cell = dataclasses.replace(earlier, seeds=tuple(sorted({*earlier.seeds, *cell.seeds})))
        cells[_place(cell)] = cell


def _place(cell: Cell) -> tuple[str, str, int]:
    return cell.algorithm.label, cell.problem.label, cell.problem.dim


def _identity(problem: PlannedProblem) -> list[object]:
    """Return the problem's share of a cell's key."""
    return [problem.spec.id, problem.revision, problem.dim, problem.spec.bounds]


def cell_key(algorithm: PlannedAlgorithm, problem: PlannedProblem, spec: RunSpec) -> str:
    """Return a cell's key. It is part of the stored format: a change orphans every stored run."""
    content = {
        "algorithm": [algorithm.spec.id, algorithm.revision, algorithm.identity],
        "problem": _identity(problem),
        "budget": spec.budget,
        "constraints": spec.handler,
    }
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:20]
