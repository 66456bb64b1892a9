"""Monitoring a worker's process from outside."""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil

from pipeline.execution.node.process_tree import kill_process_tree, mark

_FAULT_LOG = "fault-log-"
_LONGEST_FAULT_LOG = 10_000


def fault_log_file(folder: str, process: int) -> Path:
    return Path(folder, f"{_FAULT_LOG}{process}")


def worker_mark(folder: str, process: int) -> dict[str, str]:
    return mark("worker", f"{folder}-{process}")


class ProcessMonitor:
    """Whether one worker's process is alive or frozen. `folder` is its node agent's.

    Attributes:
        seconds: How long it has been monitored.
        frozen_for: How long the system has kept it stopped. A process that is busy or waiting,
            however long, is not frozen: only a time limit could tell that from a slow model.
    """

    def __init__(self, folder: str, process: int, now: Callable[[], float]) -> None:
        self.seconds = self.frozen_for = 0.0
        self.id, self._folder, self._now = process, folder, now
        self._polled = now()
        self._stopped_at: float | None = None
        self._process: psutil.Process | None = None
        with suppress(psutil.NoSuchProcess):
            self._process = psutil.Process(process)

    def poll(self) -> bool:
        """Update the times, and return whether the process is alive. Call it often."""
        before, self._polled = self._polled, self._now()
        step = self._polled - before
        self.seconds += step
        with suppress(psutil.NoSuchProcess):
            if self._process and (status := self._process.status()) != psutil.STATUS_ZOMBIE:
                # A throttled process is often stopped, but its processor time grows.
                stopped = status == psutil.STATUS_STOPPED
                at = sum(self._process.cpu_times()[:2]) if stopped else None
                is_frozen = stopped and at == self._stopped_at
                self.frozen_for = self.frozen_for + step if is_frozen else 0.0
                self._stopped_at = at
                return True
        return False

    def resident_bytes(self) -> int:
        with suppress(psutil.Error):
            return self._process.memory_info().rss if self._process else 0
        return 0

    def kill(self) -> str:
        """Kill it with all that it has started, and return its fault log."""
        kill_process_tree(self._process, worker_mark(self._folder, self.id))
        with suppress(OSError):
            text = fault_log_file(self._folder, self.id).read_bytes()
            return text[-_LONGEST_FAULT_LOG:].decode(errors="replace")
        return ""


def memory_kills() -> int:
    """How many processes Linux has killed for lack of memory, in any control group, since boot."""
    with suppress(OSError):
        if found := re.search(r"^oom_kill (\d+)", Path("/proc/vmstat").read_text(), re.MULTILINE):
            return int(found[1])
    return 0


def end_workers_of(folder: str) -> None:
    """End what the workers of an agent that has gone have left running."""
    for path in Path(folder).glob(f"{_FAULT_LOG}*"):
        kill_process_tree(None, worker_mark(folder, int(path.name.removeprefix(_FAULT_LOG))))
