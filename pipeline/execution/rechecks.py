"""Evaluating stored best points of users' problems again, when a study is resumed.

This finds the changes that no recorded dependency shows, such as to a file that a solver reads.
"""

from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from pipeline.execution.results import CheckValues
from pipeline.execution.scheduler.backlog import Recheck
from pipeline.plan.cells import Cell, ProblemSpec
from pipeline.store.inventory import StoredRow
from pipeline.store.report import write_checks
from pipeline.validity.rounds import Round
from stats.store.parts import read_part
from stats.store.standing import Checks, read_checks


class _Stored(NamedTuple):
    cell: Cell
    row: StoredRow

    @property
    def name(self) -> tuple[str, int, str | None]:
        return self.row.key, self.row.seed, self.row.round


class Rechecks:
    """The stored runs to check in one round, and what the checks find.

    One run is checked for each problem, and all the others if it finds something new. A run that
    was never checked is checked in any case. The findings are kept beside the runs and not in
    them, so that putting the old data back restores the results.
    """

    def __init__(self, folder: Path, round: Round) -> None:
        self._folder, self._round = folder, round
        self._earlier = read_checks(folder)
        self._found: dict[ProblemSpec, Checks] = defaultdict(dict)
        self._unchecked: dict[ProblemSpec, list[_Stored]] = defaultdict(list)
        cells = {c.key: c for c in round.state.plan.cells if c.problem.spec in round.checked}
        for row in round.state.rows_to_check(cells):
            if not row.value_changed:  # one that differed at once has nothing to compare with
                self._unchecked[cells[row.key].problem.spec].append(_Stored(cells[row.key], row))

    def first(self) -> list[Recheck]:
        chosen = []
        for problem, runs in self._unchecked.items():
            void = {run.row.round for run in runs if self._had_differed(run.name)}
            counting = [run for run in runs if run.row.round not in void]
            some = {run for run in counting if self._was_never_checked(run)}
            some = some or set(counting[:1] or [r for r in runs if self._had_differed(r.name)][:1])
            chosen += [run for run in runs if run in some]
            self._unchecked[problem] = [run for run in runs if run not in some]
        return _checks(chosen)

    def note(self, check: Recheck, values: CheckValues) -> list[Recheck]:
        """Keep a finding, and return the further checks that it calls for."""
        name, problem = (check.cell.key, check.seed, check.round), check.cell.problem.spec
        finding: dict[str, object] = {"value_changed": values.value_changed}
        if values.g is not None and not values.value_changed:
            finding["g"] = values.g  # which format 1 did not store
        self._found[problem][name] = finding
        if bool(values.value_changed) == self._had_differed(name):
            return []
        self._round.disturbed = True
        return _checks(self._unchecked.pop(problem, []))

    def save(self) -> None:
        """Store the findings, except on problems whose workers may have disturbed each other."""
        round, found = self._round, dict(self._earlier)
        disturbed = set() if round.alone else {cell.problem.spec for cell in round.given_up}
        for problem in self._found.keys() - disturbed:
            found |= self._found[problem]
        if found != self._earlier:
            write_checks(self._folder, found)

    def _had_differed(self, name: tuple[str, int, str | None]) -> bool:
        return bool(self._earlier.get(name, {}).get("value_changed"))

    def _was_never_checked(self, run: _Stored) -> bool:
        return run.row.value_changed is None and run.name not in self._earlier


def _checks(runs: list[_Stored]) -> list[Recheck]:
    by_part = defaultdict(list)
    for run in runs:
        by_part[run.row.part].append(run)
    checks = []
    for part, members in by_part.items():
        assert part, "the journals are sealed before anything is checked"
        table = read_part(part, ["x", "best", "violation", "trace_best"])
        rows = table.take([run.row.position for run in members]).to_pylist()
        for run, row in zip(members, rows, strict=True):
            claim = {"x": row["x"], "f": row["best"], "violation": row["violation"]}
            claim["scale"] = row["trace_best"][0]
            checks.append(Recheck(run.cell, run.row.seed, run.row.round, claim))
    return checks
