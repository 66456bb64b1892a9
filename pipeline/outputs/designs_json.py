"""``designs.json``: the best points of a study, by the names of their variables."""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from optcore import Problem
from optcore.rounding import printed_design
from optcore.running.rechecking import recheck
from optcore.wording import one_line
from pipeline.outputs.runs_csv import StoredRuns, Warn
from pipeline.plan.cells import Cell, Plan
from pipeline.store.study_files import DESIGNS, replace_own
from pipeline.user_code.loader import Loader
from stats.store.parts import read_part
from stats.store.standing import Checks, read_checks


def write_designs(folder: Path, plan: Plan, rows: StoredRuns, loader: Loader, warn: Warn) -> None:
    """Name each algorithm's best point on each problem that is constrained or the user's own."""
    path = folder / DESIGNS
    known: dict[tuple[str, int], dict[str, Any]] = {}
    with suppress(OSError, ValueError, KeyError, TypeError):
        known = {(e["key"], e["seed"]): e["design"] for e in json.loads(path.read_bytes())}
    designs = []
    for cell, run in _best_runs(plan, rows, read_checks(folder)):
        try:
            problem = loader.problem(cell.problem.spec).for_run(run["seed"])
            with loader.active(cell.problem.spec.source):
                if problem.functions is None:
                    design = _described(problem, run["x"], known.get((cell.key, run["seed"])))
                else:
                    design = _users_design(
                        cell, run, problem, known.get((cell.key, run["seed"])), warn
                    )
        except (Exception, SystemExit) as error:  # a user's model may work only on the nodes
            warn(f"The report lacks a best design for {cell.problem.label}: {one_line(error)}")
            continue
        place: dict[str, Any] = {"algorithm": cell.algorithm.label, "problem": cell.problem.label}
        place |= {"dim": cell.problem.dim, "seed": run["seed"], "key": cell.key}
        designs.append(place | {"design": design})
    with replace_own(folder, DESIGNS) as file:
        file.write(json.dumps(designs).encode())


def best_positions(rows: StoredRuns, maximize: Iterable[bool]) -> Iterator[int | None]:
    """For each cell, the position in the table of its best run, or None if none has succeeded."""
    f, violation = rows.table["best"].to_numpy(), rows.table["violation"].to_numpy()
    succeeded = rows.table["best"].is_valid().to_numpy()
    for own, highest in zip(rows.of_cell, maximize, strict=True):
        own = own[succeeded[own]]
        order = np.lexsort((-f[own] if highest else f[own], violation[own]))
        yield int(own[order[0]]) if len(own) else None


def _best_runs(
    plan: Plan, rows: StoredRuns, checks: Checks
) -> Iterator[tuple[Cell, dict[str, Any]]]:
    """The best run of each cell that has a design to show, as its latest check has left it."""
    positions = best_positions(rows, [cell.problem.facts["maximize"] for cell in plan.cells])
    best = [
        (cell, row)
        for cell, row in zip(plan.cells, positions, strict=True)
        if row is not None and (cell.problem.facts["constrained"] or cell.problem.spec.source)
    ]
    runs = rows.table.take(pa.array([row for _, row in best], pa.int64())).to_pylist()
    part, points = None, None
    for run in sorted(runs, key=lambda run: run["part"]):
        if points is None or run["part"] != part:
            part, points = run["part"], read_part(rows.parts[run["part"]], ["x", "g", "round"])
        run |= points.slice(run["row"], 1).to_pylist()[0]
    for (cell, _), run in zip(best, runs, strict=True):
        yield cell, run | checks.get((cell.key, run["seed"], run["round"]), {})


def _described(problem: Problem, x: list[float], earlier: dict[str, Any] | None) -> dict[str, Any]:
    """The design of a built-in model, and if it is feasible, digits to print that keep it so."""
    design = problem.describe(x)
    if earlier and "printed" in earlier and earlier["variables"] == design["variables"]:
        design["printed"] = earlier["printed"]
    elif design["feasible"]:
        design["printed"] = printed_design(problem, np.array(x))
    return design


def _users_design(
    cell: Cell, run: dict[str, Any], problem: Problem, earlier: dict[str, Any] | None, warn: Warn
) -> dict[str, Any]:
    """The design as it is stored. A model may take hours, so it is called only for the constraints
    of a run that was stored without them, and only once."""
    x, g, violation = np.array(run["x"]), run["g"], run["violation"]
    if g is None and problem.constrained and not np.isnan(run["best"]):
        if earlier:
            g = list(earlier["constraints"].values())
        else:
            finding = recheck(problem, x, run["best"], violation)
            g = finding.g
            if finding.value_changed and not run["value_changed"]:
                warn(f"{cell.algorithm.label} on {cell.problem.label}: {finding.value_changed}")
    design = problem.design(x, run["best"], np.array([] if g is None else g, dtype=float))
    return design | {"feasible": run["feasible"], "violation": violation}
