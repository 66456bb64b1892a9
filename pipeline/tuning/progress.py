"""The progress of a search, shown as that of one long batch."""

import time

from pipeline.events import Listener, Status
from pipeline.plan.cells import Run


class SearchProgress(Listener):
    """Passes on what workers have to say. Until `end`, the steps of a search count as one."""

    def __init__(self, listener: Listener, total: int) -> None:
        self._listener, self._total = listener, total
        self._searching, self._announced = True, False
        self._stored = 0  # the runs that an earlier command has made
        self._before = self._latest = Status(0, 0, 0, 0.0, 0.0)
        self._started = 0.0

    def begin_step(self, done: int) -> None:
        """Start a step, before which so many of the search's runs have an outcome."""
        if not self._announced:
            self._stored, self._started = done, time.monotonic()
        self._before = self._latest._replace(done=max(done - self._stored, 0))

    def overall(self, step: Status) -> Status:
        """Return the status of the whole search, given that of its present step."""
        if not self._searching:
            return step
        total, done = self._total - self._stored, self._before.done + step.done
        work, left = self._before.work_done + step.work_done, (total - done) / max(done, 1)
        elapsed = time.monotonic() - self._started
        return step._replace(
            total=total,
            done=done,
            failed=self._before.failed + step.failed,
            work_done=work,
            work_left=work * left,
            seconds_left=None if step.seconds_left is None else elapsed * left,
        )

    def end(self) -> None:
        self._searching = False
        self._listener.computed(self._latest)

    def notice(self, text: str) -> None:
        self._listener.notice(text)

    def warning(self, text: str) -> None:
        self._listener.warning(text)

    def run_failed(self, run: Run, failure: str) -> None:
        self._listener.run_failed(run, failure)

    def computing(self, total: int, where: str) -> None:
        if not self._searching:
            self._listener.computing(total, where)
        elif not self._announced:
            self._announced = True
            self._listener.computing(self._total - self._stored, f"of the search {where}")

    def progress(self, status: Status) -> None:
        self._listener.progress(self.overall(status))

    def computed(self, status: Status) -> None:
        if self._searching:
            self._latest = self.overall(status)
        else:
            self._listener.computed(status)
