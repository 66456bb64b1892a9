"""The driver's handle on the process that fills MLflow."""

import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from optcore.wording import counted
from pipeline.child_process import Child
from pipeline.tracking.location import CELLS, RUNS, locate

#: Seconds that `Tracker.finish` waits without progress. Each unit of progress earns one back, so
#: a server that crawls uses them up too. Our own work, or a database, is never away, only busy.
SERVER_PATIENCE, LOCAL_PATIENCE = 20.0, 300.0
_SETTLING_SECONDS = 4.0  # for a study that is stopped, whose batch system may soon kill it
_WORTH_MENTIONING = 100  # runs that wait at the end
_ONLY_CELLS = f" For a server that cannot keep up, tracking.detail={CELLS} leaves out single runs."

_QUIET_SECONDS = 60.0  # after a warning; a server that comes and goes must not flood the terminal


@dataclass(frozen=True)
class TrackerStatus:
    """What the tracker's process has reported.

    Attributes:
        work: A count that grows with its progress.
        busy: It is doing work of its own, and not waiting for MLflow.
        waiting: The single runs that it has yet to log.
        page: The study's page, relative to the dashboard's address.
        error: Why it cannot log at present.
        settled: MLflow shows that the command has ended, and nothing outdated as current.
        complete: MLflow holds the whole study.
    """

    work: int = 0
    busy: bool = True
    waiting: int | None = None
    page: str = ""
    error: str | None = None
    settled: bool = False
    complete: bool = False


class TrackingOutcome(NamedTuple):
    """Whether MLflow holds the whole study, one line that says so or why not, and its address."""

    complete: bool
    message: str
    page: str | None  # None for a database, which `optrial dashboard` serves


class Tracker:
    """Fills MLflow from a study folder, in a low-priority process that ends with this one.

    No trouble with MLflow is raised. `warn` gets one line, from another thread, whenever MLflow
    stops answering; whatever is missing at the end is filled in by the study's next tracker.
    """

    def __init__(
        self,
        folder: Path,
        uri: str | None = None,
        warn: Callable[[str], object] | None = None,
        detail: str = RUNS,
    ) -> None:
        self.status = TrackerStatus()
        self._request = str(folder.resolve()), uri, detail, os.getpid()
        location = locate(uri, folder)
        self._where, self._server = location.name, location.uri if location.is_server else None
        self._advice = _ONLY_CELLS if self._server and detail == RUNS else ""
        self._warn = warn
        self._child: Child | None = None
        self._disconnected = threading.Event()
        self._quiet_until = 0.0

    def start(self) -> None:
        """Start following the folder, whose `study.yaml` must exist. Returns at once."""
        self._child = Child("pipeline.tracking.process", self._on_message)
        self._child.post(self._request)

    def finish(self, notify: Callable[[str], object] | None = None) -> TrackingOutcome:
        """Log what remains, for as long as MLflow keeps up a working pace, and end the process."""
        assert self._child, "the tracker has not been started"
        self._child.post("finish")
        try:
            has_ended = self._wait(self._child, notify)
        finally:
            self.stop()
        status = self.status
        page = self._server and f"{self._server}/{status.page}"
        if status.complete:
            return TrackingOutcome(True, f"The study is in {self._where}.", page)
        cause = status.error or ("the logging process was killed" if has_ended else None)
        missing = counted(status.waiting, "run") if status.waiting else "all of the study"
        message = (
            f"Could not log {missing} to {self._where}: {cause or 'it is too slow'}. The "
            "results are stored; run the same command again to fill in what is missing."
        )
        return TrackingOutcome(False, message if cause else message + self._advice, page)

    def settle(self) -> None:
        """Give the process a moment to show that the study has stopped, and end it."""
        assert self._child, "the tracker has not been started"
        self._child.post("finish")
        deadline = time.monotonic() + _SETTLING_SECONDS
        try:
            while not (self.status.settled or self.status.error or self._disconnected.wait(0.05)):
                if time.monotonic() > deadline:
                    break
        finally:
            self.stop()
        if self._server and self._warn and not self.status.settled:
            self._warn(f"Until the study is run again, {self._where} may show an earlier state.")

    def stop(self) -> None:
        """End the process now, which is safe at any moment, and more than once."""
        if self._child:
            with suppress(psutil.NoSuchProcess):
                self._child.process.kill()
            self._child.process.wait()
            self._child.disconnect()

    def _on_message(self, fields: dict[str, Any] | None) -> None:
        if fields is None:
            self._disconnected.set()
            return
        is_new = fields.get("error") and not self.status.error
        if is_new and self._warn and time.monotonic() > self._quiet_until:
            self._quiet_until = time.monotonic() + _QUIET_SECONDS
            self._warn(f"Cannot log to {self._where}: {fields['error']}. The study goes on.")
        self.status = replace(self.status, **fields)

    def _wait(self, child: Child, notify: Callable[[str], object] | None) -> bool:
        """Wait until the process ends or patience with MLflow runs out; return whether it ended."""
        left = patience = SERVER_PATIENCE if self._server else LOCAL_PATIENCE
        work = self.status.work
        while left > 0:
            if notify and (waiting := self.status.waiting or 0) > _WORTH_MENTIONING:
                words = f"MLflow has {waiting:,} runs to go. Ctrl-C is safe: the next run goes on."
                notify(words + self._advice)
                notify = None
            never_started = not child.has_connected and child.process.poll() is not None
            if self._disconnected.wait(0.1) or never_started:
                return True
            spent = 0.1 * (patience / LOCAL_PATIENCE if self.status.busy else 1)
            before, work = work, self.status.work
            left = min(left - spent + work - before, patience)
        return False
