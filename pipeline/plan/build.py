"""Building the plan. Every mistake in a configuration is found here, before anything starts."""

import dataclasses
import hashlib
import json
import math
from collections.abc import Iterator

from optcore.errors import ConfigError, unknown
from pipeline.config.compose import Config
from pipeline.plan.algorithms import AlgorithmReader
from pipeline.plan.cells import Cell, Plan, PlannedAlgorithm, PlannedProblem, Recipe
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
from pipeline.user_code.loader import Loader
from stats.limits import LIMITS, MOST_COMPARISONS

_Cells = dict[tuple[str, str, int], Cell]
_Benchmarks = dict[tuple[str, int], PlannedProblem]  # the first of each label and dimension


def build_plan(config: Config, loader: Loader) -> Plan:
    """Names and sizes are checked for all blocks first, since building problems takes longer."""
    blocks = read_parts(config)
    algorithms, problems = AlgorithmReader(config, loader), ProblemReader(config, loader)
    contents = []
    cell_count = run_count = 0
    for block in blocks:
        with in_part(block.part):
            contenders, requests = algorithms.read(block), problems.read(block)
        contents.append((block, contenders, requests))
        cell_count += len(contenders) * len(requests)
        run_count += len(contenders) * len(requests) * len(block.seeds)
    check_size(run_count, "runs", MAX_RUNS)
    check_size(cell_count, "pairs of algorithm and problem", MAX_CELLS)
    algorithms.refuse_unused_settings()
    labels = [contender.label for _, contenders, _ in contents for contender in contenders]
    control = config.values["report"]["control"]
    if control is not None and str(control) not in labels and _names_control(config):
        raise unknown("report.control", control, labels)

    cells: _Cells = {}
    benchmarks: _Benchmarks = {}
    for block, contenders, requests in contents:
        with in_part(block.part):
            for column in _columns(block, contenders, requests, problems, loader):
                _merge(cells, benchmarks, column)
    if config.values["report"]["enabled"]:
        _check_reportable(cells)
    notes = first_population_notes(cells.values(), loader)
    if algorithms.without_rule:
        names = ", ".join(algorithms.without_rule)
        notes.append(f"bounds_rule does not reach algorithms without that setting: {names}.")
    return Plan(list(cells.values()), loader.bundles, tuple(notes))


def _check_reportable(cells: _Cells) -> None:
    algorithms, problems = {place[0] for place in cells}, {place[1:] for place in cells}
    check_size(len(algorithms), "algorithms for one report", LIMITS["algorithms"])
    check_size(len(problems), "problems for one report", LIMITS["problems"])
    comparisons = math.comb(len(algorithms), 2) * len(problems)
    check_size(comparisons, "comparisons (pairs of algorithms x problems)", MOST_COMPARISONS)


def _names_control(config: Config) -> bool:
    """False if the command line has merely left the sweep's own control out of the study."""
    return "report.control" in config.given or not config.given.keys() & {"algorithms", "parts"}


def _columns(
    block: SweepPart,
    contenders: list[PlannedAlgorithm],
    requests: list[ProblemRequest],
    problems: ProblemReader,
    loader: Loader,
) -> Iterator[list[Cell]]:
    """The cells of a block, one problem at a time. Suites may overlap."""
    seen: dict[tuple[str, int], ProblemRequest] = {}
    algorithms = [loader.algorithm(contender.spec) for contender in contenders]
    for request in requests:
        benchmark = problems.build(request)
        earlier = seen.setdefault((benchmark.label, benchmark.dim), request)
        if earlier != request:
            raise ConfigError(
                f"two different problems are called {benchmark.label!r}; give each its own label"
            )
        problem, budget = loader.problem(request.spec), request.budget.at(benchmark.dim)
        column = []
        for contender, algorithm in zip(contenders, algorithms, strict=True):
            with loader.trying(contender.spec.source):
                algorithm.check(problem, budget)
            recipe = Recipe(contender.spec, request.spec, budget, block.handler)
            searched = as_searched(benchmark, problem, algorithm, block.handler)
            key, former_key = _key(contender, searched, recipe), None
            if contender.clear_identity or benchmark.clear_revision:
                clear = as_searched(_in_clear(benchmark), problem, algorithm, block.handler)
                identity = contender.clear_identity or contender.identity
                former_key = _key(dataclasses.replace(contender, identity=identity), clear, recipe)
            seeds, part = block.seeds, block.part
            column.append(
                Cell(key, contender, benchmark, recipe, seeds, part, former_key=former_key)
            )
        yield column


def _in_clear(problem: PlannedProblem) -> PlannedProblem:
    return dataclasses.replace(problem, revision=problem.clear_revision or problem.revision)


def _merge(cells: _Cells, benchmarks: _Benchmarks, column: list[Cell]) -> None:
    """Add one problem's cells. Where parts ask for different things under one name, the problem
    takes the later part's name too, so that each comparison stays within one protocol."""
    own = column[0].problem
    first = benchmarks.setdefault((own.label, own.dim), own)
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
    """The problem's share of a cell's key."""
    return [problem.spec.id, problem.revision, problem.dim, problem.spec.bounds]


def _key(algorithm: PlannedAlgorithm, problem: PlannedProblem, recipe: Recipe) -> str:
    """Part of the stored format: any change here orphans every stored run."""
    content = {
        "algorithm": [algorithm.spec.id, algorithm.revision, algorithm.identity],
        "problem": _identity(problem),
        "budget": recipe.budget,
        "constraints": recipe.handler,
    }
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:20]
