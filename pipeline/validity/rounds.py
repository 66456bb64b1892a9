"""Computing a study in rounds, until every run that counts is right.

Most studies take one round. Another follows when the first has shown that runs corrupt each other,
that a model no longer gives its stored values, or that a file was edited meanwhile.
"""

import secrets
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from pipeline.config.cluster import Cluster
from pipeline.errors import StudyError
from pipeline.plan.cells import Cell, ProblemSpec, Run
from pipeline.validity.collisions import SharedFiles, algorithm_of, problem_of
from pipeline.validity.reasons import have_changed, some_of
from pipeline.validity.study_state import StudyState
from stats.store.dependencies import Dependencies, Dependency

_MOST_EDITS = 3


@dataclass
class Round:
    """Some runs that are computed together, and what is found out meanwhile.

    Each ``note_`` method returns the cells whose runs this round should now give up.

    Attributes:
        checked: The problems whose stored runs are checked.
        alone: One run is made at a time, and none by another shard.
        joined: The runs are made on a cluster that the study has joined.
        apart: The keys of the cells whose runs must be made alone.
        disturbed: The folder must be read again afterwards.
        edited: The dependencies that have changed during the round.
    """

    state: StudyState
    missing: dict[Cell, list[int]]
    checked: set[ProblemSpec]
    alone: bool
    joined: bool
    apart: set[str]
    notice: Callable[[str], None]
    id: str = field(default_factory=lambda: secrets.token_hex(6))
    disturbed: bool = False
    edited: set[Dependency] = field(default_factory=set)
    given_up: set[Cell] = field(default_factory=set)
    failed: list[Run] = field(default_factory=list)
    _shared: SharedFiles = field(default_factory=SharedFiles)
    _colliding: set[str] = field(default_factory=set)

    @property
    def runs_users_code(self) -> bool:
        return bool(self.checked) or any(cell.codes for cell in self.missing)

    def note_dependencies(self, used: Dependencies) -> set[Cell]:
        edited = self.state.present.differences(used)
        self.disturbed |= self.state.note_use(used)
        self.edited.update(edited)
        codes = {dependency.code for dependency in edited}
        return self._give_up(lambda cell: not codes.isdisjoint(cell.codes)) if codes else set()

    def note_exchange(self, cell: Cell, by_problem: bool, path: str, worker: str) -> set[Cell]:
        """Record that a worker passes values through a file, in the problem or the algorithm."""
        user = problem_of(cell) if by_problem else algorithm_of(cell)
        in_shard = self.state.plan.shard is not None
        users = self._shared.note(path, worker, user, in_shard) - self._colliding
        if self.alone or not users:
            return set()
        self._colliding |= users
        self.state.note_collision(users, self.id)
        label = cell.problem.label if by_problem else cell.algorithm.label
        sharing = "Other shards may use" if in_shard else "Several workers use"
        self.notice(
            f"{sharing} {path} at once, so the runs of {label} are made again. They can "
            "be made side by side once each has files of its own, as in a workdir."
        )
        return self._give_up(self.state.collides)

    def note_changed_value(self, cell: Cell) -> set[Cell]:
        """Record that a run's best point has given another value when it was evaluated again."""
        problem = problem_of(cell)
        if self.alone or problem in self.state.solo.unrepeatable:
            return set()
        self.notice(
            f"A best point on {cell.problem.label} gave another value when it was evaluated again. "
            "That run is made again alone, to see whether the workers disturb each other."
        )
        return self._give_up(lambda other: problem_of(other) == problem)

    def _give_up(self, concerns: Callable[[Cell], bool]) -> set[Cell]:
        cells = set(filter(concerns, self.state.plan.cells)) - self.given_up
        self.given_up |= cells
        self.disturbed = True
        return cells


class Rounds:
    """The rounds of one command. With `verify`, stored runs on users' problems are checked.

    Attributes:
        failed: The runs that have failed, which this command does not try again.
    """

    def __init__(
        self, state: StudyState, cluster: Cluster, verify: bool, notice: Callable[[str], None]
    ) -> None:
        self.failed: list[Run] = []
        self._state, self._cluster, self._notice = state, cluster, notice
        specs = (cell.problem.spec for cell in state.plan.cells)
        self._unchecked = {spec for spec in specs if verify and spec.in_python}
        self._missing = state.missing
        self._edits = 0

    def next(self) -> Round | None:
        """The next round, if any. Runs that can be made side by side come first."""
        state, missing, checked = self._state, self._missing, self._unchecked
        if not (missing or checked):
            return None
        apart = {c for c in state.plan.cells if state.collides(c) or state.is_in_doubt(c)}
        together = {cell: seeds for cell, seeds in missing.items() if cell not in apart}
        in_doubt = [cell for cell in missing if cell in apart and not state.collides(cell)]
        checked_together = checked - {cell.problem.spec for cell in apart}
        if state.plan.shard:  # even one worker has company, and being alone holds up the others
            alone = not together and not checked_together
        else:
            alone = self._cluster.serial or self._cluster.workers == 1 or not together
        if alone:
            colliding = {cell: seeds for cell, seeds in missing.items() if state.collides(cell)}
            if colliding:
                labels = some_of(cell.problem.label for cell in colliding)
                self._notice(f"Runs on {labels} disturb each other, and are made one at a time.")
            missing = together | colliding | self._solo_runs(in_doubt)
        else:
            missing, checked = together, checked_together
        joined = bool(missing and self._cluster.address)
        keys = {cell.key for cell in apart}
        round = Round(state, missing, checked, alone, joined, keys, self._notice)
        round.disturbed = alone and bool(in_doubt)
        return round

    def end(self, round: Round) -> None:
        """Work out what is left after a round, which may have been cut short."""
        state = self._state
        self._unchecked = self._unchecked - round.checked
        if not round.alone:  # their checks may have been disturbed too
            self._unchecked |= round.checked & {cell.problem.spec for cell in round.given_up}
        self.failed += [run for run in round.failed if run.cell not in round.given_up]
        if not (round.disturbed or state.has_reappeared()):
            self._missing = {c: s for c, s in self._missing.items() if c not in round.missing}
            state.save()
            return
        state.refresh()
        state.save()
        self.failed = [run for run in self.failed if round.alone or not state.collides(run.cell)]
        failed = set(self.failed)
        self._missing = {}
        for cell, seeds in state.missing.items():
            if left := [seed for seed in seeds if Run(cell, seed) not in failed]:
                self._missing[cell] = left
        if self._missing:
            self._go_on_after(round)

    def _go_on_after(self, round: Round) -> None:
        if round.edited:
            self._edits += 1
        if edited := self._state.present.edited_since_planning():
            raise StudyError(
                f"{have_changed(edited)} during the study; run the same command again to make the "
                "runs that depend on it"
            )
        if self._edits > _MOST_EDITS:
            raise StudyError(
                f"{have_changed(round.edited)} again and again during the study, so its runs do "
                "not belong together; run the same command again once nothing else writes to it"
            )
        if not round.given_up or round.edited:
            for note in self._state.notes:
                self._notice(note)

    def _solo_runs(self, in_doubt: Iterable[Cell]) -> dict[Cell, list[int]]:
        """One run of each problem, if possible one whose value changed."""
        solo: dict[str, Run] = {}
        for cell in in_doubt:
            problem, seeds = problem_of(cell), self._missing[cell]
            solo.setdefault(problem, Run(cell, seeds[0]))
            for row in self._state.solo.untried[problem]:
                if row.key == cell.key and row.seed in seeds:
                    solo[problem] = Run(cell, row.seed)
        return {run.cell: [run.seed] for run in solo.values()}
