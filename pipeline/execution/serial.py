"""Computing in the driver's own process, where a debugger works."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from pipeline.credentials import conceal
from pipeline.execution.collector import Ledger
from pipeline.execution.messages import Remark, Reply
from pipeline.execution.worker.worker import Terms, working
from pipeline.interrupts import Interrupts
from pipeline.plan.cells import Run
from pipeline.user_code.loader import Loader


def compute_serially(terms: Terms, loader: Loader, ledger: Ledger, interrupts: Interrupts) -> None:
    if ledger.total:
        ledger.listener.computing(ledger.total, "in this process")
    link = _Link(ledger, interrupts)
    with working(terms, loader, link) as worker, _concealing_warnings():
        while not ledger.over:
            work = ledger.backlog.take()
            link.run = work if isinstance(work, Run) else None
            with interrupts.allowed():
                outcome = worker.compute(ledger.task(0, work))
            if outcome["failure"]:  # some libraries turn Ctrl-C into an error of their own
                interrupts.check()
            ledger.settle(work, outcome)
            ledger.tick()


@contextmanager
def _concealing_warnings() -> Iterator[None]:
    """A warning may quote a model's error, and here it goes straight to the terminal."""
    usual = warnings.formatwarning
    warnings.formatwarning = lambda *details, **more: conceal(usual(*details, **more))
    try:
        yield
    finally:
        warnings.formatwarning = usual


class _Link:
    def __init__(self, ledger: Ledger, interrupts: Interrupts) -> None:
        self.run: Run | None = None
        self._ledger = ledger
        self._interrupts = interrupts
        self._reply: Reply | None = None

    def say(self, remark: Remark) -> None:
        assert self.run
        with self._interrupts.deferred():
            self._reply = self._ledger.hear(self.run, remark)
            self._ledger.tick()

    def reply(self, wait: bool) -> Reply | None:
        return self._reply if wait else None

    def pause(self, paused: bool) -> None:
        """Nobody else keeps the time."""
