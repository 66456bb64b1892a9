"""How far a batch of runs has come: its counts, the time left, and the runs that have stalled."""

import time
from collections import deque
from collections.abc import Callable, Mapping
from typing import NamedTuple

from pipeline.events import SlowRun, Status
from pipeline.execution.costs import Costs
from pipeline.execution.messages.worker import EvaluationProgress
from pipeline.execution.scheduler.backlog import Recheck
from pipeline.plan.cells import Cell, Run
from pipeline.store.activity import RunInProgress

_SAMPLES_KEPT = 120
_SAMPLE_SECONDS = 0.5
_STALL_FACTOR = 10
_STALL_SECONDS = 20.0
_STALL_SECONDS_UNTIMED = 60.0  # before any run of the cell has been timed
_UNTIMED_SECONDS = 5.0  # assumed for a run of a user's code until one has been timed


class RunningAttempt(NamedTuple):
    """Work on a worker, which has shown no progress for the last `quiet` of its `seconds`."""

    work: Run | Recheck
    host: str
    seconds: float
    quiet: float


class BatchProgress:
    """The counts and times of a batch's runs.

    Attributes:
        workers: How many workers it has. The executor keeps this up to date.
        attempts: Gives the runs that are being computed. The executor sets it.
        later: The runs that later batches will bring, for which its workers should stay.
    """

    def __init__(self, missing: Mapping[Cell, list[int]], costs: Costs) -> None:
        self._costs = costs
        self._left = {cell: len(seeds) for cell, seeds in missing.items()}
        self.total = sum(self._left.values())
        self.done = self.failed = 0
        self.workers = 1
        self.later = 0
        self.attempts: Callable[[], list[RunningAttempt]] = list
        self._work = 0.0
        self._samples: deque[tuple[float, float]] = deque(maxlen=_SAMPLES_KEPT)
        self._slow: dict[Run, SlowRun] = {}
        self._longest_gaps: dict[Cell, float] = {}  # between two messages of a slow run

    def note_evaluations(self, run: Run, message: EvaluationProgress) -> None:
        before = self._slow[run].evaluations if run in self._slow else 0
        gap = message.seconds * (message.evaluations - before)
        self._longest_gaps[run.cell] = max(gap, self._longest_gaps.get(run.cell, 0.0))
        self._slow[run] = SlowRun(run, message.evaluations, message.best)

    def note_result(self, run: Run, seconds: float, has_failed: bool) -> None:
        self._costs.observe(run.cell, seconds)
        self._left[run.cell] -= 1
        self.done += 1
        if has_failed:
            self.failed += 1
        self._work += seconds
        self._slow.pop(run, None)

    def drop(self, cells: set[Cell]) -> int:
        """Take out the unfinished runs of these cells, and return their number."""
        left = sum(self._left.pop(cell, 0) for cell in cells)
        self.total -= left
        self._slow = {run: slow for run, slow in self._slow.items() if run.cell not in cells}
        return left

    def status(self) -> Status:
        described = map(self._describe, self.attempts())
        running = [run for run in described if run.stalled_for or not run.is_check]
        work_left = self._work_left()
        can_promise = self._work and self.workers and not any(run.stalled_for for run in running)
        return Status(
            total=self.total,
            done=self.done,
            failed=self.failed,
            work_done=self._work,
            work_left=work_left,
            seconds_left=self._seconds_left(work_left) if can_promise else None,
            slow=list(self._slow.values()),
            running=running,
        )

    def least_work_left(self) -> float:
        """The seconds of work that are left, with a guess for cells that nothing has timed yet."""
        so_far: dict[Cell, float] = {}
        for attempt in self.attempts():
            cell = attempt.work.cell
            if isinstance(attempt.work, Run) and not self._costs.knows(cell):
                slow = self._slow.get(attempt.work)
                share = slow.evaluations / cell.spec.budget if slow and slow.evaluations else 1
                so_far[cell] = max(attempt.seconds / share, so_far.get(cell, 0.0))

        def seconds(cell: Cell) -> float:
            guess = _UNTIMED_SECONDS if cell.codes else 0.0
            return max(self._costs.estimate(cell) or guess, so_far.get(cell, 0.0))

        own = sum(count * seconds(cell) for cell, count in self._left.items() if count)
        return own + self.later * self._costs.mean_seconds

    def _work_left(self) -> float:
        return sum(n * (self._costs.estimate(cell) or 0.0) for cell, n in self._left.items() if n)

    def _seconds_left(self, work_left: float) -> float:
        """Go by the recent pace, which has the overheads in it but not the first compiling."""
        now, samples = time.monotonic(), self._samples
        if not samples or (self._work > samples[-1][1] and now > samples[-1][0] + _SAMPLE_SECONDS):
            samples.append((now, self._work))
        (then, before), (latest, after) = samples[len(samples) // 3], samples[-1]
        pace = (after - before) / (latest - then) if latest > then else self.workers
        return max(work_left / min(pace, self.workers) - (now - latest), 0.0)

    def _describe(self, attempt: RunningAttempt) -> RunInProgress:
        cell, seed = attempt.work.cell, attempt.work.seed
        usual = self._longest_gaps.get(cell)
        is_timed = usual is not None or self._costs.knows(cell)
        if usual is None:
            usual = self._costs.estimate(cell) or 0.0
        limit = _STALL_FACTOR * usual + (_STALL_SECONDS if is_timed else _STALL_SECONDS_UNTIMED)
        return RunInProgress(
            algorithm=cell.algorithm.label,
            problem=cell.problem.label,
            dim=cell.problem.dim,
            seed=seed,
            host=attempt.host,
            seconds=round(attempt.seconds, 1),
            stalled_for=attempt.quiet if attempt.quiet > limit else None,
            is_check=isinstance(attempt.work, Recheck),
        )
