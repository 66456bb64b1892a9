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
import threadpoolctl

import optcore
from optcore.algorithms import algorithm_ids
from optcore.compilation.numba_internals import share_compilation
from optcore.run import conduct, responder
from optcore.running.capture_output import described
from optcore.running.rechecking import recheck
from pipeline.children import thread_variables
from pipeline.errors import StudyError
from pipeline.execution.messages import CheckTask, Outcome, PointTask, RunTask, Task, Used, failed
from pipeline.execution.node.process_tree import end_offspring, mark
from pipeline.execution.slow_runs.evaluations import Link, Relay, evaluate
from pipeline.execution.worker.machine import describe_machine
from pipeline.execution.worker.time_limit import Clock, TimeLimitExceeded
from pipeline.interrupts import Interrupted
from pipeline.plan.cells import Recipe
from pipeline.user_code.loader import Loader
from stats.store.dependencies import Dependencies, encode

_RESULTS = (
    *("error", "violation", "evaluations", "last_improvement"),
    *("outside_box", "failed_evaluations", "iterations", "value_changed"),
    "first_population_only",
)
_TRACES = ("best", "violation", "mean_fitness", "diversity")


@dataclass(frozen=True)
class Terms:
    """What all tasks of a study share."""

    threads: int
    time_limit: float | None
    verify: bool


@contextmanager
def working(
    terms: Terms, loader: Loader, link: Link, last_words: IO[bytes] | None = None
) -> Iterator["Worker"]:
    """Set this process up for the study's tasks, and put it back as it was afterwards."""
    marked = mark("task", uuid4().hex)
    unblock = functools.partial(
        end_offspring, psutil.Process(), marked, spare=psutil.Process().children()
    )
    clock = Clock(terms.time_limit, unblock, link.pause, last_words)
    # The variables reach the libraries that load later, threadpoolctl those that are loaded.
    variables = thread_variables(terms.threads) | marked
    before = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    share_compilation(clock.paused)
    try:
        with threadpoolctl.threadpool_limits(terms.threads):
            yield Worker(terms, loader, link, clock)
    except Interrupted:
        unblock()
        raise
    finally:
        share_compilation(nullcontext)
        for name in variables:
            os.environ.pop(name, None)
        os.environ.update(before)


class Worker:
    def __init__(self, terms: Terms, loader: Loader, link: Link, clock: Clock) -> None:
        self.machine = describe_machine()
        self._terms, self._loader, self._link, self._clock = terms, loader, link, clock
        self._relay: Relay | None = None
        self._loaded: bytes | None = None

    def compute(self, task: Task) -> Outcome:
        self._clock.reset()
        self._relay = None
        try:
            self._load(task.recipe)
            with self._loader.active(self._recipe.problem.source, self._recipe.algorithm.source):
                if isinstance(task, RunTask):
                    outcome = self._run(task)
                else:
                    outcome = self._check(task) if isinstance(task, CheckTask) else self._help(task)
        except (Interrupted, StudyError):
            raise
        except BaseException as error:  # also sys.exit() in a user's code, and the time limit
            outcome = failed(described(error), self._clock.seconds)
            if isinstance(error, TimeLimitExceeded) and self._relay and self._relay.logging:
                outcome["resumable"] = True
        outcome["used"] = self._used()
        return {"seconds": self._clock.seconds, "failure": None, **outcome, **self.machine}

    def _used(self) -> Used | None:
        if self._loaded is None or not (codes := self._recipe.codes):
            return None
        dependencies: Dependencies = {}
        rewritten, exchanged = [], []
        for code in codes:
            usage = self._loader.workspace(code).usage
            dependencies |= usage.dependencies()
            rewritten += usage.rewritten()
            by_problem = self._recipe.problem.in_python and code == codes[0]
            exchanged += [(by_problem, path) for path in usage.files.exchanged()]
        worker = f"{self.machine['host']} {os.getpid()}"
        return Used(worker, encode(dependencies), rewritten, exchanged)

    def _load(self, recipe: bytes) -> None:
        if recipe != self._loaded:
            self._loaded = None
            with self._clock.paused():
                self._recipe: Recipe = pickle.loads(recipe)
                self._algorithm = self._loader.algorithm(self._recipe.algorithm)
                self._problem = self._loader.problem(self._recipe.problem)
                if self._recipe.algorithm.source is None:
                    _warm_up(self._recipe.algorithm.id)
            self._loaded = recipe

    def _run(self, task: RunTask) -> Outcome:
        recipe, problem, clock = self._recipe, self._problem, self._clock
        verify = self._terms.verify and recipe.problem.in_python
        workroot = relay = None
        if problem.functions:
            workroot = Path(tempfile.gettempdir(), task.workroot)
            relay = Relay(
                problem, recipe.budget, self._link, clock.shielded, task.logged, verify, self._used
            )
        self._relay = relay
        try:
            with clock.timing():
                result = conduct(
                    *(problem, self._algorithm, recipe.budget, task.seed, recipe.handler),
                    relay=relay,
                    verify=verify,
                    workroot=workroot,
                )
        except BaseException:
            if relay and (relay.logging or clock.seconds > 1):
                relay.send()
            raise
        if workroot:
            shutil.rmtree(workroot, ignore_errors=True)
        trace = result.trace
        return {
            "best": result.f,
            "optimum": problem.for_run(task.seed).optimum,
            "feasible": bool(result.feasible),
            "seconds": clock.seconds + (relay.replayed_seconds if relay else 0.0),
            "x": _floats(result.x),
            "g": None if result.g is None else _floats(result.g),
            "trace_evaluations": trace.evaluations.astype(np.int64).tobytes(),
            **{f"trace_{name}": _floats(getattr(trace, name)) for name in _TRACES},
            **{name: getattr(result, name) for name in _RESULTS},
        }

    def _check(self, task: CheckTask) -> Outcome:
        with self._clock.timing():
            finding = recheck(self._problem.for_run(task.seed), **task.claim)
        g = None if finding.g is None else finding.g.tolist()
        return finding._asdict() | {"best": finding.f, "g": g}

    def _help(self, task: PointTask) -> Outcome:
        workroot = Path(tempfile.gettempdir(), task.workroot)
        with (
            self._clock.timing(),
            responder(self._problem, self._algorithm.id, task.seed, workroot) as respond,
        ):
            (entry,) = evaluate(respond, np.frombuffer(task.point)[None].copy(), task.number)
        return {"entry": entry.pack()}


def _floats(values: np.ndarray) -> bytes:
    return np.asarray(values, np.float64).tobytes()


@functools.cache
def _warm_up(id: str) -> None:
    """An adapter imports its library on first use, which must not count as a run's time."""
    if id in algorithm_ids():
        optcore.minimize(optcore.Problem(sum, [0, 0], [1, 1]), id, budget=1)
