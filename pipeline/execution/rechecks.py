"""Evaluating stored best points of users' problems again, when a study is resumed."""

from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow.compute as pc

from pipeline.execution.messages import Outcome
from pipeline.plan.cells import Cell, Plan, ProblemSpec, Run
from pipeline.store.report import write_checks
from stats.store.parts import list_parts, read_part
from stats.store.schema import OK
from stats.store.standing import read_checks, stored_runs

_FINDING = ("value_changed", "best", "error", "feasible", "violation", "g")
_CONFIRMATION = ("value_changed", "g")


class Check(NamedTuple):
    """A stored run, with the arguments that `optcore.rechecking.recheck` needs from it."""

    cell: Cell
    seed: int
    claim: dict[str, Any]

    def __str__(self) -> str:
        return str(Run(self.cell, self.seed))


class _Stored(NamedTuple):
    cell: Cell
    seed: int
    verified: bool
    part: int
    row: int


class Rechecks:
    """One run speaks for its problem. If it finds something new, all the others are checked.

    A run that was never checked is checked in any case. The findings are kept beside the runs
    and not in them, so that putting the old data back restores the results.
    """

    def __init__(self, folder: Path, plan: Plan) -> None:
        self._folder = folder
        self._parts = list_parts(folder)
        self._found = read_checks(folder)
        self._unsaved = False
        self._unchecked: dict[ProblemSpec, list[_Stored]] = defaultdict(list)
        cells: dict[str, list[tuple[Cell, set[int]]]] = defaultdict(list)
        for cell in plan.cells:
            if cell.problem.spec.in_python:
                cells[cell.key].append((cell, set(cell.seeds)))
        runs = stored_runs(self._parts if cells else [], ["value_changed"], cells)
        runs = runs.filter(pc.equal(runs["status"], OK)).sort_by("finished")
        columns = (
            runs[name].to_pylist() for name in ("key", "seed", "value_changed", "part", "row")
        )
        for key, seed, changed, part, row in zip(*columns, strict=True):
            owner = next((cell for cell, seeds in cells[key] if seed in seeds), None)
            if owner and not changed:  # one that differed at once has nothing to compare with
                verified = changed is not None or (key, seed) in self._found
                self._unchecked[owner.problem.spec].append(
                    _Stored(owner, seed, verified, part, row)
                )

    def first(self) -> list[Check]:
        chosen = []
        for problem, runs in self._unchecked.items():
            some = {run for run in runs if not run.verified} or {min(runs, key=self._has_changed)}
            chosen += [run for run in runs if run in some]
            self._unchecked[problem] = [run for run in runs if run not in some]
        return self._checks(chosen)

    def note(self, check: Check, outcome: Outcome) -> list[Check]:
        """Keep a finding, and return the further checks that it calls for."""
        is_news = bool(outcome["value_changed"]) != self._has_changed(check)
        finding = {name: outcome[name] for name in _FINDING}
        if not outcome["value_changed"]:  # a noisy problem is not evaluated, and keeps its own g
            finding = {name: finding[name] for name in _CONFIRMATION if finding[name] is not None}
        run = check.cell.key, check.seed
        self._unsaved |= finding != self._found.get(run)
        self._found[run] = finding
        return self._checks(self._unchecked.pop(check.cell.problem.spec, [])) if is_news else []

    def save(self) -> None:
        if self._unsaved:
            write_checks(self._folder, self._found)
            self._unsaved = False

    def _has_changed(self, run: _Stored | Check) -> bool:
        return bool(self._found.get((run.cell.key, run.seed), {}).get("value_changed"))

    def _checks(self, runs: list[_Stored]) -> list[Check]:
        by_part = defaultdict(list)
        for run in runs:
            by_part[run.part].append(run)
        checks = []
        for part, members in by_part.items():
            table = read_part(self._parts[part], ["x", "best", "violation", "trace_best"])
            rows = table.take([run.row for run in members]).to_pylist()
            for run, row in zip(members, rows, strict=True):
                claim = {"x": row["x"], "f": row["best"], "violation": row["violation"]}
                checks.append(Check(run.cell, run.seed, claim | {"scale": row["trace_best"][0]}))
        return checks
