"""The stored runs that count for a plan, and those that are left to compute."""

import itertools
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from pipeline.plan.cells import Cell, Plan
from pipeline.store.inventory import Inventory, StoredRow, read_inventory, read_rows
from pipeline.store.report import write_conditions
from pipeline.user_code.loader import Loader
from pipeline.validity.collisions import (
    SoloFindings,
    algorithm_of,
    judge_changed_values,
    problem_of,
)
from pipeline.validity.dependencies import PresentState
from pipeline.validity.reasons import describe_outdated, have_changed, some_of
from stats.store.conditions import read_conditions
from stats.store.dependencies import Dependencies, Dependency, changed, decode
from stats.store.schema import OK
from stats.store.standing import read_checks


class StudyState:
    """A study folder as it compares with a plan and with the user's files.

    Attributes:
        plan: The plan, with the keys under which this folder has its cells.
        missing: The seeds that each cell lacks.
        solo: What is known of the problems whose values changed on a second evaluation.
        notes: What the user should read before anything is computed.
        readings: How often the folder has been read.
    """

    def __init__(self, folder: Path, plan: Plan, loader: Loader) -> None:
        self.plan = plan = _with_stored_keys(plan, folder)
        self._folder = folder
        self._cells = {cell.key: cell for cell in plan.cells if cell.codes}
        self._conditions = read_conditions(folder)
        codes = {code for cell in self._cells.values() for code in cell.codes}
        self.present = PresentState(loader, codes, self._conditions.outputs)
        self._absent: set[Dependency] = set()
        self._used: dict[tuple[str, str | None], Dependencies] = {}  # by key and round
        self._outdated: dict[tuple[str, str | None], list[Dependency]] = {}
        # Formats 1 and 2 recorded neither dependencies nor how a run was made.
        self._unrecorded_codes: set[str] = set()
        self._changed_unrecorded: set[str] = set()
        self.missing: dict[Cell, list[int]] = {}
        self.solo = SoloFindings(set(), set(), {})
        self.notes: list[str] = []
        self.readings = 0

    def extend(self, cells: list[Cell]) -> None:
        """Add cells of the plan's own code. Until a `refresh`, just their runs are missing."""
        self.missing = replace(self.plan, cells=cells).missing({})
        self.plan = replace(self.plan, cells=[*self.plan.cells, *cells])
        self._cells.update((cell.key, cell) for cell in cells if cell.codes)

    def refresh(self) -> dict[str, dict[int, float]]:
        """Read the folder, and return the seconds of the runs that count, by key and seed."""
        self.readings += 1
        inventory = read_inventory(self._folder, self._cells)
        self.present.look_again()
        self._judge_dependencies(inventory.rows)
        rows = [row for row in inventory.rows if not self._outdated[row.key, row.round]]
        self.solo = judge_changed_values(rows, {k: problem_of(c) for k, c in self._cells.items()})
        self._changed_unrecorded = {
            problem_of(self._cells[r.key]) for r in rows if r.alone is None and r.value_changed
        }
        void = self._void_rounds(rows)
        unplanned = {place for place in self._conditions.void if place[0] not in self._cells}
        self._conditions.void = unplanned | {(key, round or "") for key, round in void}

        finished = {key: runs for key, runs in inventory.finished.items() if key not in self._cells}
        reasons: dict[tuple[str, int], str] = {}
        for row in (row for row in inventory.rows if row.status == OK):
            if reason := void.get((row.key, row.round)):
                reasons[row.key, row.seed] = reason
            else:
                finished.setdefault(row.key, {})[row.seed] = row.seconds
        counting = (used for place, used in self._used.items() if place not in void)
        absent = self._absent.intersection(each for used in counting for each in used)
        self.missing = self.plan.missing(finished)
        self._write_notes(inventory, reasons, absent)
        return finished

    @property
    def dependencies(self) -> Dependencies:
        """All that the users' code is known to use, as it is now."""
        return self._conditions.current | self.present.imported

    def save(self) -> None:
        """Let readers of the folder know which rows count. Call it with the study locked."""
        write_conditions(self._folder, self._conditions)

    def collides(self, cell: Cell) -> bool:
        """Whether its runs are known to corrupt each other when they are made side by side."""
        if not cell.codes:
            return False
        known = self._conditions.colliding | self.solo.colliding
        return problem_of(cell) in known or algorithm_of(cell) in known

    def is_in_doubt(self, cell: Cell) -> bool:
        """Whether a run made alone has yet to show if it collides."""
        return problem_of(cell) in self.solo.untried and not self.collides(cell)

    def note_collision(self, users: set[str], round: str) -> None:
        """Record that these problems and algorithms have shared a file in this round."""
        self._conditions.colliding |= users
        keys = (key for key, cell in self._cells.items() if self.collides(cell))
        self._conditions.void.update((key, round) for key in keys)
        self.save()

    def note_outputs(self, files: Iterable[Dependency]) -> None:
        """Record that the code changes these files, so that no run of it depends on them."""
        if new := set(files) - self._conditions.outputs:
            self._conditions.outputs.update(new)
            for file in new:
                self._conditions.current.pop(file, None)
            self.save()

    def note_use(self, used: Dependencies) -> bool:
        """Take in what a worker has used, and return whether that outdates stored rows."""
        self._assume(used)
        for dependency in used.keys() - self._conditions.current.keys():
            if state := self.present.known(dependency):
                self._conditions.current[dependency] = state
        return bool(changed(used, self._conditions.current))

    def has_reappeared(self) -> bool:
        """Whether a dependency that was absent is here now, as when the runs have made it again."""
        return any(map(self.present.has_changed, self._absent))

    def rows_to_check(self, keys: Iterable[str]) -> list[StoredRow]:
        """The successful rows of these keys that count, or would unless a check had differed.

        They are read afresh, since journals may have become parts after the last `refresh`.
        """
        return [
            row
            for row in read_rows(self._folder, set(keys))
            if row.status == OK
            and not self._outdated.get((row.key, row.round))
            and not self._may_have_collided(row)
        ]

    def _judge_dependencies(self, rows: list[StoredRow]) -> None:
        """Find the changed dependencies of each cell and round.

        Code may pass what it has read from run to run, in memory or in a file of its own. So the
        runs of one code in one round all rest on what any of them has used.
        """
        unrecorded = {row.key for row in rows if row.round is None}
        self._unrecorded_codes = {code for key in unrecorded for code in self._cells[key].codes}
        self._assume(self.present.imported)
        texts = {(row.round, row.dependencies) for row in rows}
        recorded = [(round, decode(text)) for round, text in texts if text]
        by_code: dict[tuple[str, str | None], Dependencies] = defaultdict(dict)
        for round, used in [(None, self._conditions.assumed), *recorded]:
            for dependency, state in used.items():
                by_code[dependency.code, round][dependency] = state
        self._used = {}
        for key, round in {(row.key, row.round) for row in rows}:
            parts = (by_code[code, round].items() for code in self._cells[key].codes)
            self._used[key, round] = dict(itertools.chain(*parts))

        dependencies = {each for used in self._used.values() for each in used}
        dependencies -= self._conditions.outputs
        self._absent = {each for each in dependencies if self.present.here(each) is None}
        current = self._conditions.current
        current.update((each, s) for each in dependencies if (s := self.present.known(each)))
        self._outdated = {place: changed(used, current) for place, used in self._used.items()}

    def _assume(self, used: Dependencies) -> None:
        for dependency, state in used.items():
            if dependency.code in self._unrecorded_codes:
                self._conditions.assumed.setdefault(dependency, state)

    def _may_have_collided(self, row: StoredRow) -> bool:
        cell = self._cells[row.key]
        if row.alone is None and problem_of(cell) not in self._changed_unrecorded:
            return False  # it does not say how it was made, and nothing speaks against it
        return not row.alone and (self.collides(cell) or self.is_in_doubt(cell))

    def _void_rounds(self, rows: list[StoredRow]) -> dict[tuple[str, str | None], str]:
        """By key and round, why its rows do not count. `rows` have their dependencies unchanged."""
        differing = defaultdict(set)
        for (key, _, round), finding in read_checks(self._folder).items():
            if finding["value_changed"] and key in self._cells:
                differing[self._cells[key].problem.spec].add(round)
        void = {place: have_changed(each) for place, each in self._outdated.items() if each}
        for row in {(row.key, row.round): row for row in rows}.values():
            problem = self._cells[row.key].problem
            if self._may_have_collided(row):
                reason = f"workers may have disturbed each other on {problem.label}"
            elif row.round in differing[problem.spec]:
                reason = f"{problem.label} now gives other values at their best points"
            else:
                continue
            void[row.key, row.round] = reason
        return void

    def _write_notes(
        self, inventory: Inventory, reasons: dict[tuple[str, int], str], absent: set[Dependency]
    ) -> None:
        planned = {cell.key for cell in self.plan.cells}
        outdated = describe_outdated(self.missing, inventory, reasons, planned)
        self.notes = [outdated] if outdated else []
        if absent:
            self.notes.append(
                f"Stored runs used {some_of(absent)}, which cannot be found here; they still count."
            )


def _with_stored_keys(plan: Plan, folder: Path) -> Plan:
    """The plan with the keys of formats 1 and 2, which had secrets in them, where so stored."""
    former = {cell.former_key for cell in plan.cells if cell.former_key}
    if not former:
        return plan
    stored = {row.key for row in read_rows(folder, former) if row.status == OK}
    cells = [
        replace(cell, key=cell.former_key) if cell.former_key in stored else cell
        for cell in plan.cells
    ]
    return replace(plan, cells=cells)
