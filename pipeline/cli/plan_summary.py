"""The plan, as it is printed before anything runs."""

from collections import defaultdict
from collections.abc import Iterable

from optcore.wording import counted, span
from pipeline.cli.console import say
from pipeline.config.conf_files import BUILT_IN
from pipeline.credentials import conceal
from pipeline.plan.cells import Cell
from pipeline.plan.prepare import PreparedStudy

_MOST_NAMES = 12


def print_plan(study: PreparedStudy, missing: dict[Cell, list[int]]) -> None:
    config, options, plan = study.config, study.options, study.plan
    own_file = config.sweep_file and BUILT_IN not in config.sweep_file.parents
    say(f"Study {options.name}" + (f", from {config.sweep_file}" if own_file else ""), bold=True)
    parts: dict[str | None, list[Cell]] = defaultdict(list)
    for cell in plan.cells:
        parts[cell.part].append(cell)
    for part, cells in parts.items():
        if part is not None:
            say(f"  part {part}")
        for name, value in _protocol(cells).items():
            say(f"{'  ' if part is None else '    '}{name:<12}{value}")
    for label, reading in _readings(plan.cells).items():
        say(f"  {'reading':<12}{label}: {reading}")
    for name, text in study.project.describe():
        say(f"  {name:<12}{conceal(text)}")
    total = plan.size_to_compute
    if plan.shard:
        say(f"  {'shard':<12}{plan.shard}, of a study of {counted(plan.size, 'run')}")
    to_run = sum(map(len, missing.values()))
    evaluations = sum(cell.spec.budget * len(seeds) for cell, seeds in missing.items())
    say(f"  {'folder':<12}{options.out}")
    cost = f" (up to {evaluations:,} evaluations)" if to_run else ""
    say(f"  {'runs':<12}{total:,} in all: {total - to_run:,} done, {to_run:,} to run{cost}")


def _protocol(cells: list[Cell]) -> dict[str, str]:
    lines = {
        "algorithms": _names((cell.algorithm.label for cell in cells), "algorithm"),
        "problems": _names((cell.problem.label for cell in cells), "problem"),
        "dims": _names(map(str, sorted({cell.problem.dim for cell in cells})), "dim"),
        "seeds": span(len(cell.seeds) for cell in cells),
        "budget": f"{span(cell.spec.budget for cell in cells)} evaluations a run",
    }
    if constrained := [cell for cell in cells if cell.problem.facts["constrained"]]:
        handler = constrained[0].spec.handler
        settings = (f"{key}={value:g}" for key, value in handler.items() if key != "name")
        lines["constraints"] = " ".join([handler["name"], *settings])
    return lines


def _readings(cells: list[Cell]) -> dict[str, str]:
    """How each foreign algorithm was understood: once for a grid, unless its points differ."""
    readings: dict[str, str] = {}
    for algorithm in {cell.algorithm.label: cell.algorithm for cell in cells}.values():
        reading = algorithm.facts.get("reading")
        if reading and readings.setdefault(algorithm.family, reading) != reading:
            readings[algorithm.label] = reading
    return readings


def _names(names: Iterable[str], noun: str) -> str:
    distinct = list(dict.fromkeys(names))
    if len(distinct) <= _MOST_NAMES:
        return ", ".join(distinct)
    return f"{', '.join(distinct[:3])}, ..., {distinct[-1]} ({counted(len(distinct), noun)})"
