"""Computing in the driver's own process, where a debugger works."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from pipeline.credentials import conceal
from pipeline.execution.executor import Batch
from pipeline.execution.messages.worker import RunMessage, RunReply
from pipeline.execution.worker.tasks import WorkerOptions, working
from pipeline.interrupts import Interrupts
from pipeline.plan.cells import Run
from pipeline.user_code.loader import Loader


class SerialExecutor:
    """An executor whose only worker is this process. The loader keeps the code between batches."""

    def __init__(self, options: WorkerOptions, loader: Loader, interrupts: Interrupts) -> None:
        self._options, self._loader, self._interrupts = options, loader, interrupts

    def compute(self, batch: Batch) -> None:
        if batch.total:
            batch.listener.computing(batch.total, "in this process")
        link = _DirectLink(batch, self._interrupts)
        with working(self._options, self._loader, link) as worker, _concealing_warnings():
            while not batch.is_over:
                work = batch.backlog.take()
                link.run = work if isinstance(work, Run) else None
                with self._interrupts.allowed():
                    result = worker.compute(batch.task(0, work))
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
    """A `DriverLink` that calls the batch itself."""

    def __init__(self, batch: Batch, interrupts: Interrupts) -> None:
        self.run: Run | None = None
        self._batch = batch
        self._interrupts = interrupts
        self._reply: RunReply | None = None

    def send(self, message: RunMessage) -> None:
        assert self.run
        with self._interrupts.deferred():
            self._reply = self._batch.on_message(self.run, message)
            self._batch.tick()

    def receive(self, wait: bool) -> RunReply | None:
        return self._reply if wait else None

    def pause(self, paused: bool) -> None:
        """Do nothing, since no other process keeps the time."""
