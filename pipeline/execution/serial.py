"""Computing in the driver's own process, where a debugger works."""

import socket
import sys
import threading
import traceback
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager

from pipeline.credentials import conceal
from pipeline.execution.executor import Batch
from pipeline.execution.messages.worker import RunMessage, RunReply
from pipeline.execution.progress import RunningAttempt
from pipeline.execution.scheduler.backlog import Recheck
from pipeline.execution.suspensions import AwakeClock
from pipeline.execution.worker.tasks import WorkerOptions, working
from pipeline.interrupts import Interrupts
from pipeline.plan.cells import Run
from pipeline.user_code.loader import Loader

_REPORT_SECONDS = 1.0


class SerialExecutor:
    """An executor whose only worker is this process. The loader keeps the code between batches."""

    def __init__(self, options: WorkerOptions, loader: Loader, interrupts: Interrupts) -> None:
        self._options, self._loader, self._interrupts = options, loader, interrupts

    def compute(self, batch: Batch) -> None:
        if batch.progress.total:
            batch.listener.computing(batch.progress.total, "in this process")
        with (
            closing(_DirectLink(batch, self._interrupts)) as link,
            working(self._options, self._loader, link) as worker,
            _concealing_warnings(),
        ):
            while not batch.is_over:
                work = batch.backlog.take()
                task = batch.task(0, work)
                with link.computing(work), self._interrupts.allowed():
                    result = worker.compute(task)
                if result.failure:  # some libraries turn Ctrl-C into an error of their own
                    self._interrupts.check()
                batch.finish(work, result)
                batch.tick()

    def close(self) -> None:
        """Do nothing, since no process was started."""


@contextmanager
def _concealing_warnings() -> Iterator[None]:
    """Take secrets out of warnings, which may quote a model's error on the terminal."""
    usual = warnings.formatwarning
    warnings.formatwarning = lambda *details, **more: conceal(usual(*details, **more))
    try:
        yield
    finally:
        warnings.formatwarning = usual


class _DirectLink:
    """A `DriverLink` that calls the batch itself. While a run takes its time, a thread reports the
    batch's progress, unless a debugger has the terminal."""

    def __init__(self, batch: Batch, interrupts: Interrupts) -> None:
        self._batch, self._interrupts = batch, interrupts
        self._work: Run | Recheck | None = None
        self._reply: RunReply | None = None
        self._clock = AwakeClock()
        self._started = self._progressed = 0.0
        self._using_batch = threading.Lock()
        self._closed = threading.Event()
        batch.progress.attempts = self._attempts
        threading.Thread(
            target=self._keep_reporting, args=[threading.get_ident()], daemon=True
        ).start()

    @contextmanager
    def computing(self, work: Run | Recheck) -> Iterator[None]:
        """Mark the time in which the worker has this work, and leaves the batch to this link."""
        self._started = self._progressed = self._clock.now()
        self._work = work
        try:
            yield
        finally:
            with self._using_batch:
                self._work = None

    def send(self, message: RunMessage) -> None:
        assert isinstance(self._work, Run)
        with self._interrupts.deferred(), self._using_batch:
            self._progressed = self._clock.now()
            self._reply = self._batch.on_message(self._work, message)
            self._batch.tick()

    def receive(self, wait: bool) -> RunReply | None:
        return self._reply if wait else None

    def pause(self, paused: bool) -> None:
        """Do nothing, since no other process keeps the time."""

    def beat(self) -> None:
        self._progressed = self._clock.now()

    def close(self) -> None:
        self._closed.set()
        self._clock.close()

    def _attempts(self) -> list[RunningAttempt]:
        if self._work is None:
            return []
        now, host = self._clock.now(), socket.gethostname()
        return [RunningAttempt(self._work, host, now - self._started, now - self._progressed)]

    def _keep_reporting(self, computing_thread: int) -> None:
        while not self._closed.wait(_REPORT_SECONDS):
            with self._using_batch:
                if self._work and not _is_in_debugger(computing_thread):
                    self._batch.report_progress()


def _is_in_debugger(thread: int) -> bool:
    frames = traceback.walk_stack(sys._current_frames().get(thread))
    return any(frame.f_globals.get("__name__") == "bdb" for frame, _ in frames)
