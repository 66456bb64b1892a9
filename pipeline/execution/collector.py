"""Collecting the results of one round: each is stored, timed, counted and reported."""

import hashlib
import json
import math
import operator
import pickle
import time
from collections import Counter
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from optcore.wording import counted
from pipeline.credentials import conceal
from pipeline.events import Listener, Status
from pipeline.execution.costs import Costs
from pipeline.execution.messages.worker import (
    CheckTask,
    EvaluationProgress,
    LogChunk,
    LogRejected,
    LogRequest,
    PointTask,
    RunMessage,
    RunTask,
)
from pipeline.execution.progress import BatchProgress
from pipeline.execution.rechecks import Rechecks
from pipeline.execution.results import (
    CheckValues,
    CodeUsage,
    Failure,
    FailureKind,
    Machine,
    RunValues,
    TaskResult,
    make_failure,
)
from pipeline.execution.run_output import RunOutput
from pipeline.execution.scheduler.backlog import Backlog, Recheck
from pipeline.execution.slow_runs.run_logs import RunLogs
from pipeline.failure_text import failure_cause
from pipeline.plan.cells import Cell, Run
from pipeline.plan.stored_form import identity_columns
from pipeline.store.writer import RunWriter
from pipeline.user_code.dependencies.file_usage import CHANGED
from pipeline.validity.dependencies import concealed, without_secrets
from pipeline.validity.reasons import have_changed, some_of
from pipeline.validity.rounds import Round
from pipeline.versions import package_versions
from stats.store.dependencies import Dependencies, decode, encode
from stats.store.schema import FAILED, OK

_PROGRESS_SECONDS = 0.25


class ResultCollector:
    """A round as a `Batch`: its runs, and its checks if it is given `rechecks`.

    All work on the study's folder goes through `retry`, which may repeat it. The `observers`
    are told of its progress.
    """

    def __init__(
        self,
        folder: Path,
        round: Round,
        costs: Costs,
        writer: RunWriter,
        listener: Listener,
        rechecks: Rechecks | None = None,
        fail_fast: bool = False,
        retry: Callable[[Callable[[], Any]], Any] = operator.call,
    ) -> None:
        self.costs = costs
        self.listener = listener
        self.observers: list[Callable[[Status], None]] = [listener.progress]
        self.progress = BatchProgress(round.missing, costs)
        self.backlog = Backlog(round.missing, costs)
        self.unfinished = self.backlog.waiting
        self._round = round
        self._writer = writer
        self._rechecks = rechecks
        self._fail_fast = fail_fast
        self._retry = retry
        self._output = RunOutput(folder, listener.notice)
        self._logs = RunLogs(folder, round.apart)
        self._study = hashlib.sha256(bytes(folder)).hexdigest()[:8]
        self._identity = cache(identity_columns)
        self._spec = cache(lambda cell: pickle.dumps(cell.spec))
        self._dependencies = cache(lambda text: concealed(decode(text)))
        self._packages = json.dumps(package_versions())  # on every node, as far as results go
        self._rows: list[dict[str, Any]] = []
        self._used: dict[Run, Dependencies] = {}  # by unfinished runs, their logs and their helpers
        self._progress_due = 0.0
        self._changed: Counter[str] = Counter()
        self._said: set[object] = set()
        self._roundings: dict[str, str] = {}
        if rechecks:
            self._add_checks(rechecks.first())

    @property
    def is_over(self) -> bool:
        return not self.unfinished or (self._fail_fast and self.progress.failed > 0)

    def task(self, id: int, work: Run | Recheck) -> RunTask | CheckTask:
        if isinstance(work, Recheck):
            return CheckTask(id, self._spec(work.cell), work.seed, work.claim)
        logged = work in self._logs and self._log_holds(work)
        return RunTask(id, self._spec(work.cell), work.seed, self._workroot(work), logged)

    def point_task(self, id: int, run: Run, number: int, point: bytes) -> PointTask:
        return PointTask(id, self._spec(run.cell), run.seed, self._workroot(run), number, point)

    def on_message(self, run: Run, message: RunMessage) -> LogChunk | None:
        if isinstance(message, EvaluationProgress):
            self.note_use(run, message.used)
            if run.cell not in self._round.given_up:
                if message.entries:
                    used = self._used.get(run, {})
                    self._retry(lambda: self._logs.append(run, message.entries, used))
                self.progress.note_evaluations(run, message)
        elif isinstance(message, LogRequest):
            if not message.position:
                self._once("replay", f"Going on from the logged evaluations of {run}.", notice=True)
            return LogChunk(*self._retry(lambda: self._logs.read(run, message.position)))
        elif isinstance(message, LogRejected):
            self._drop_log(run, message.reason)
        return None

    def on_output(self, run: Run, text: bytes) -> None:
        self._output.add(run, text)

    def verified(self, result: TaskResult) -> TaskResult:
        if result.used is None or result.failure or not (foreign := self._foreign(result.used)):
            return result
        cause = (
            f"DependencyError: {some_of(foreign)} on {result.machine.host} is not the same as on "
            "the study's machines; make them equal"
        )
        return result._replace(outcome=make_failure(FailureKind.ERROR, cause), used=None)

    def note_use(self, work: Run | Recheck, used: CodeUsage | None) -> None:
        if used is None:
            return
        if used.rewritten:
            self._round.state.note_outputs(map(without_secrets, used.rewritten))
        if not self._foreign(used):
            dependencies = self._dependencies(used.dependencies)
            self._give_up(self._round.note_dependencies(dependencies))
            if isinstance(work, Run):
                self._used[work] = self._used.get(work, {}) | dependencies
        for by_problem, path in used.exchanged:
            self._give_up(self._round.note_exchange(work.cell, by_problem, path, used.worker))

    def finish(self, work: Run | Recheck, result: TaskResult) -> None:
        self.note_use(work, result.used)
        outcome = result.outcome
        if isinstance(outcome, Failure):
            outcome = outcome._replace(text=conceal(outcome.text))
        elif isinstance(outcome, RunValues | CheckValues) and outcome.value_changed:
            outcome = outcome._replace(value_changed=conceal(outcome.value_changed))
        if isinstance(work, Recheck):
            assert isinstance(outcome, CheckValues | Failure)
            self._finish_check(work, outcome)
        elif work.cell not in self._round.given_up:
            assert isinstance(outcome, RunValues | Failure)
            self._finish_run(work, outcome, result.seconds, result.machine)

    def tick(self) -> None:
        rows, self._rows = self._rows, []
        self._writer.add(rows)
        self._retry(self._writer.flush)
        for row in rows:
            if row["status"] == OK and row["dependencies"]:
                self._logs.remove(row["key"], row["seed"])
        self.report_progress()

    def report_progress(self) -> None:
        if (now := time.monotonic()) > self._progress_due:
            status = self.progress.status()
            if status.total or status.running:
                for observer in self.observers:
                    observer(status)
            self._progress_due = now + max(_PROGRESS_SECONDS, 50 * (time.monotonic() - now))

    def close(self) -> None:
        self.progress.attempts = list
        self._output.close()
        self.tick()
        self._retry(self._writer.cut_part)
        if self._rechecks:
            self._retry(self._rechecks.save)
        for label, count in self._changed.items():
            if count > 1:
                runs = counted(count, "run")
                self.listener.warning(
                    f"In all, the best point's value changed in {runs} on {label}."
                )

    def _finish_run(
        self, run: Run, outcome: RunValues | Failure, seconds: float, machine: Machine
    ) -> None:
        self._rows.append(self._row(run, outcome, seconds, machine))
        self.progress.note_result(run, seconds, has_failed=isinstance(outcome, Failure))
        self.unfinished -= 1
        if isinstance(outcome, Failure):
            self._note_failure(run, outcome.text)
            return
        if outcome.value_changed:
            self._note_changed_value(run, outcome.value_changed)
        if machine.rounding not in self._roundings:
            self._roundings[machine.rounding] = f"{machine.host} ({machine.cpu})"
            if len(self._roundings) > 1:
                self.listener.warning(
                    f"The CPUs of {' and '.join(self._roundings.values())} round differently, so "
                    "a run's digits depend on where it was computed. The report says so too."
                )

    def _row(
        self, run: Run, outcome: RunValues | Failure, seconds: float, machine: Machine
    ) -> dict[str, Any]:
        """The run's columns in the store."""
        used = self._used.pop(run, None)
        row = {
            **self._identity(run.cell),
            **machine._asdict(),
            "seed": run.seed,
            "seconds": seconds,
            "finished": time.time(),
            "round": self._round.id,
            "alone": self._round.alone,
            "packages": self._packages,
            "dependencies": None if used is None else encode(used),
        }
        if isinstance(outcome, Failure):
            return row | {"status": FAILED, "failure": outcome.text}
        return row | {"status": OK} | outcome._asdict()

    def _note_failure(self, run: Run, failure: str) -> None:
        self._round.failed.append(run)
        self.listener.run_failed(run, failure)
        if run in self._logs:
            kept = "A failed run keeps its logged evaluations, and goes on from them next time."
            self._once("kept", kept, notice=True)

    def _note_changed_value(self, run: Run, difference: str) -> None:
        if in_doubt := self._round.note_changed_value(run.cell):
            self._give_up(in_doubt)
            return
        label = run.cell.problem.label
        self._changed[label] += 1
        self._once(("changed", label), f"{run}: {difference}")

    def _finish_check(self, check: Recheck, outcome: CheckValues | Failure) -> None:
        self.unfinished -= 1
        if isinstance(outcome, Failure):
            self._note_unchecked(check, outcome.text)
        elif math.isnan(outcome.f) and not math.isnan(check.claim["f"]):
            # A model that skips its failures cannot run now.
            self._note_unchecked(check, outcome.value_changed)
        elif self._rechecks:
            self._add_checks(self._rechecks.note(check, outcome))

    def _note_unchecked(self, check: Recheck, failure: str) -> None:
        label, cause = check.cell.problem.label, failure_cause(failure)
        self._once(("check", label), f"Stored results on {label} were not checked: {cause}")

    def _give_up(self, cells: set[Cell]) -> None:
        """Leave these cells' runs to a later round, also those that are being computed."""
        if cells:
            self.backlog.drop(cells)
            self.unfinished -= self.progress.drop(cells)

    def _foreign(self, used: CodeUsage) -> list[object]:
        """On a joined cluster, what a node has in a state that no edit here explains."""
        if not self._round.joined:
            return []
        present, dependencies = self._round.state.present, self._dependencies(used.dependencies)
        differing = (d for d in present.differences(dependencies) if dependencies[d] != CHANGED)
        return [dependency for dependency in differing if not present.has_changed(dependency)]

    def _log_holds(self, run: Run) -> bool:
        """Whether its log may be replayed. If so, the run rests on what the log does."""
        used = self._logs.dependencies(run)
        if edited := self._round.state.present.differences(used):
            self._drop_log(run, have_changed(edited))
            return False
        self._used[run] = used
        return True

    def _drop_log(self, run: Run, reason: str) -> None:
        self._logs.remove(run.cell.key, run.seed)
        self.listener.warning(f"The log of {run} is of no more use: {reason}.")

    def _add_checks(self, checks: list[Recheck]) -> None:
        self.backlog.add(checks)
        self.unfinished += len(checks)
        if len(checks) > len({check.cell.problem.spec for check in checks}):
            self.listener.notice(
                f"Checking the best points of {counted(len(checks), 'stored run')}."
            )

    def _workroot(self, run: Run) -> str:
        """The name of a run's folder. All attempts share it, so that a success clears it away."""
        return f"optrial-{self._study}-{run.cell.key}-{run.seed}"

    def _once(self, subject: object, text: str, notice: bool = False) -> None:
        if subject not in self._said:
            self._said.add(subject)
            (self.listener.notice if notice else self.listener.warning)(text)
