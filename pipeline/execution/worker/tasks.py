"""Computing a task, on Ray or in the driver's own process."""

import functools
import os
import pickle
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import IO
from uuid import uuid4

import numpy as np
import psutil

import optcore
from optcore.algorithms import algorithm_ids
from optcore.compilation.numba_internals import share_compilation
from optcore.errors import is_out_of_memory
from optcore.run import caller_of_run, run_trial
from optcore.running.capture_output import described
from optcore.running.rechecking import recheck
from pipeline.errors import StudyError
from pipeline.execution.messages.worker import CheckTask, PointTask, RunTask, Task
from pipeline.execution.node.process_tree import kill_process_tree, mark
from pipeline.execution.results import (
    CheckValues,
    CodeUsage,
    Failure,
    FailureKind,
    PointValues,
    RunValues,
    TaskResult,
    make_failure,
)
from pipeline.execution.slow_runs.evaluations import DriverLink, SlowEvaluations, evaluate
from pipeline.execution.suspensions import AwakeClock
from pipeline.execution.worker.heartbeat import Heartbeat
from pipeline.execution.worker.machine import describe_machine
from pipeline.execution.worker.time_limit import TaskClock, TimeLimitExceeded
from pipeline.interrupts import Interrupted
from pipeline.plan.cells import RunSpec
from pipeline.thread_limit import added_variables, limited_threads
from pipeline.user_code.loader import Loader
from stats.store.dependencies import Dependencies, encode


@dataclass(frozen=True)
class WorkerOptions:
    """What all tasks of a study share."""

    threads: int
    time_limit: float | None
    verify: bool


@contextmanager
def working(
    options: WorkerOptions, loader: Loader, link: DriverLink, fault_log: IO[bytes] | None = None
) -> Iterator["Worker"]:
    """Set this process up for the study's tasks, and put it back as it was afterwards."""
    marked = mark("task", uuid4().hex)
    unblock = functools.partial(
        kill_process_tree, psutil.Process(), marked, spare=psutil.Process().children()
    )
    awake = AwakeClock()
    clock = TaskClock(awake.now, options.time_limit, unblock, link.pause, fault_log)
    heartbeat = Heartbeat(link.beat)
    share_compilation(clock.paused)
    try:
        with added_variables(marked), limited_threads(options.threads):
            yield Worker(options, loader, link, clock, heartbeat)
    except Interrupted:
        unblock()
        raise
    finally:
        awake.close()
        heartbeat.close()
        share_compilation(nullcontext)


class Worker:
    """Computes one task after another, and keeps the last algorithm and problem loaded."""

    def __init__(
        self,
        options: WorkerOptions,
        loader: Loader,
        link: DriverLink,
        clock: TaskClock,
        heartbeat: Heartbeat,
    ) -> None:
        self.machine = describe_machine()
        self._options, self._loader, self._link, self._clock = options, loader, link, clock
        self._heartbeat = heartbeat
        self._slow: SlowEvaluations | None = None
        self._loaded: bytes | None = None

    def compute(self, task: Task) -> TaskResult:
        self._clock.reset()
        self._slow = None
        outcome: RunValues | CheckValues | PointValues | Failure
        try:
            self._load(task.spec)
            with self._loader.active(self._spec.problem.source, self._spec.algorithm.source):
                outcome = self._values(task)
        except (Interrupted, StudyError):
            raise
        except BaseException as error:  # also sys.exit() in a user's code, and the time limit
            outcome = self._failure(error)
        seconds = self._clock.seconds
        if self._slow and isinstance(outcome, RunValues):
            seconds += self._slow.replayed_seconds
        return TaskResult(outcome, seconds, self.machine, self._used())

    def _values(self, task: Task) -> RunValues | CheckValues | PointValues:
        if isinstance(task, RunTask):
            return self._run(task)
        return self._check(task) if isinstance(task, CheckTask) else self._evaluate_point(task)

    def _failure(self, error: BaseException) -> Failure:
        if not isinstance(error, TimeLimitExceeded):
            kind = FailureKind.MEMORY if is_out_of_memory(error) else FailureKind.ERROR
            return make_failure(kind, described(error))
        resumable = bool(self._slow and self._slow.logging)
        return make_failure(FailureKind.TIME_LIMIT, described(error), resumable)

    def _used(self) -> CodeUsage | None:
        if self._loaded is None or not (codes := self._spec.codes):
            return None
        dependencies: Dependencies = {}
        rewritten, exchanged = [], []
        for code in codes:
            usage = self._loader.workspace(code).usage
            dependencies |= usage.dependencies()
            rewritten += usage.rewritten()
            by_problem = self._spec.problem.in_python and code == codes[0]
            exchanged += [(by_problem, path) for path in usage.files.exchanged()]
        worker = f"{self.machine.host} {os.getpid()}"
        return CodeUsage(worker, encode(dependencies), rewritten, exchanged)

    def _load(self, spec: bytes) -> None:
        if spec != self._loaded:
            self._loaded = None
            with self._clock.paused():
                self._spec: RunSpec = pickle.loads(spec)
                self._algorithm = self._loader.algorithm(self._spec.algorithm)
                self._problem = self._loader.problem(self._spec.problem)
                if self._spec.algorithm.source is None:
                    _warm_up(self._spec.algorithm.id)
            self._loaded = spec

    def _run(self, task: RunTask) -> RunValues:
        spec, problem, clock = self._spec, self._problem, self._clock
        verify = self._options.verify and spec.problem.in_python
        workroot = slow = None
        if problem.functions:
            workroot = Path(tempfile.gettempdir(), task.workroot)
            slow = SlowEvaluations(
                problem, spec.budget, self._link, clock.shielded, task.logged, verify, self._used
            )
        self._slow = slow
        try:
            with clock.timing():
                result = run_trial(
                    problem,
                    self._algorithm,
                    spec.budget,
                    task.seed,
                    spec.handler,
                    interceptor=slow,
                    verify=verify,
                    workroot=workroot,
                    on_start=self._heartbeat.follow,
                )
        except BaseException:
            if slow and (slow.logging or clock.seconds > 1):
                slow.flush()
            raise
        finally:
            self._heartbeat.follow(None)
        if workroot:
            shutil.rmtree(workroot, ignore_errors=True)
        return _run_values(result, problem.for_run(task.seed).optimum)

    def _check(self, task: CheckTask) -> CheckValues:
        with self._clock.timing():
            finding = recheck(self._problem.for_run(task.seed), **task.claim)
        g = None if finding.g is None else finding.g.tolist()
        return CheckValues(finding.f, g, finding.value_changed)

    def _evaluate_point(self, task: PointTask) -> PointValues:
        workroot = Path(tempfile.gettempdir(), task.workroot)
        with (
            self._clock.timing(),
            caller_of_run(self._problem, self._algorithm.id, task.seed, workroot) as call_each,
        ):
            (entry,) = evaluate(call_each, np.frombuffer(task.point)[None].copy(), task.number)
        return PointValues(entry.pack())


def _run_values(result: optcore.Result, optimum: float | None) -> RunValues:
    trace = result.trace
    return RunValues(
        best=result.f,
        error=result.error,
        optimum=optimum,
        feasible=bool(result.feasible),
        violation=result.violation,
        evaluations=result.evaluations,
        last_improvement=result.last_improvement,
        outside_box=result.outside_box,
        failed_evaluations=result.failed_evaluations,
        iterations=result.iterations,
        value_changed=result.value_changed,
        first_population_only=result.first_population_only,
        x=_floats(result.x),
        g=None if result.g is None else _floats(result.g),
        trace_evaluations=trace.evaluations.astype(np.int64).tobytes(),
        trace_best=_floats(trace.best),
        trace_violation=_floats(trace.violation),
        trace_mean_fitness=_floats(trace.mean_fitness),
        trace_diversity=_floats(trace.diversity),
    )


def _floats(values: np.ndarray) -> bytes:
    return np.asarray(values, np.float64).tobytes()


@functools.cache
def _warm_up(id: str) -> None:
    """Make an adapter import its library now, so that this is no part of a run's time."""
    if id in algorithm_ids():
        optcore.minimize(optcore.Problem(sum, [0, 0], [1, 1]), id, budget=1)
