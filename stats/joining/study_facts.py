"""Joining what study folders know beyond their runs: plans, designs, versions and options."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from stats.dataset import CellInfo, Dataset, ProblemKey, design_order
from stats.errors import InputError
from stats.joining.source import RunSource
from stats.store.dependencies import changed


def merge_study_facts(data: Dataset, studies: Sequence[RunSource]) -> Dataset:
    """Return `data` with the facts of its studies, and a caveat wherever they disagree."""
    if not studies:
        return data
    packages = _choices([study.data.packages for study in studies])
    options = _choices([study.data.options for study in studies])
    caveats = list(data.joining_caveats)
    if differing := [name for name, versions in packages.items() if len(versions) > 1]:
        caveats.append(f"The studies ran with different versions of {', '.join(differing)}.")
    if differing := [name for name, values in options.items() if len(values) > 1]:
        caveats.append(f"The studies set {', '.join(differing)} differently; the default is used.")
    return replace(
        data,
        name=" + ".join(sorted({study.data.name for study in studies})),
        cells=_cells(data, studies),
        designs=_best_designs(data, studies),
        packages={name: " and ".join(sorted(versions)) for name, versions in packages.items()},
        options={name: values[0] for name, values in options.items() if len(values) == 1},
        joining_caveats=tuple(caveats),
    )


def _choices(mappings: Sequence[Mapping[str, Any]]) -> dict[str, list[Any]]:
    """Return the different values that each key is given."""
    choices: dict[str, list[Any]] = {}
    for mapping in mappings:
        for name, value in mapping.items():
            if value is not None and value not in choices.setdefault(name, []):
                choices[name].append(value)
    return choices


def _cells(data: Dataset, studies: Sequence[RunSource]) -> dict[tuple[str, ProblemKey], CellInfo]:
    """Refuse to pool runs that share a label but not their settings, budget or code."""
    cells: dict[tuple[str, ProblemKey], tuple[CellInfo, RunSource]] = {}
    for study in studies:
        for (label, key), cell in study.data.cells.items():
            first, other = cells.setdefault((label, key), (cell, study))
            edited = changed(first.dependencies, cell.dependencies)
            if first.key != cell.key or edited:
                facts = ("budget", "settings", "constraint_handler")
                differing = [f for f in facts if getattr(first, f) != getattr(cell, f)]
                differing += [str(each).removeprefix("the ") for each in sorted(edited)[:3]]
                raise InputError(
                    f"{label} on {key[0]} differs between {other.name} and {study.name} in its "
                    f"{' and '.join(differing) or 'code or bounds'}, so the runs cannot be pooled; "
                    "give it another label in one study and run that command again, which "
                    "recomputes nothing"
                )
    counts = data.runs.groupby(["algorithm", "problem", "dim"]).size().to_dict()
    return {
        (label, key): replace(cell, runs=counts.get((label, *key), 0))
        for (label, key), (cell, _) in cells.items()
    }


def _best_designs(data: Dataset, studies: Sequence[RunSource]) -> tuple[Mapping[str, Any], ...]:
    """Keep each algorithm's best design on each problem, in the dataset's order."""
    candidates: dict[tuple[str, ProblemKey], list[Mapping[str, Any]]] = {}
    for study in studies:
        for entry in study.data.designs:
            cell = entry["algorithm"], (entry["problem"], entry["dim"])
            candidates.setdefault(cell, []).append(entry)

    return tuple(
        min(entries, key=lambda entry: design_order(entry, problem.maximize))
        for problem in data.problems
        for algorithm in data.algorithms
        if (entries := candidates.get((algorithm.label, problem.key)))
    )
