"""A worker's process, as its steward sees it from outside."""

import time
from contextlib import suppress
from pathlib import Path

import psutil

from pipeline.execution.node.process_tree import end_offspring, mark

_LAST_WORDS = "last-words-"
_LONGEST_LAST_WORDS = 10_000
_LONGEST_STEP = 5.0  # a longer gap between two looks means that the watcher was suspended too


def last_words_file(folder: str, process: int) -> Path:
    return Path(folder, f"{_LAST_WORDS}{process}")


def worker_mark(folder: str, process: int) -> dict[str, str]:
    return mark("worker", f"{folder}-{process}")


class Watch:
    """Look at it often. ``folder`` is the steward's.

    Attributes:
        seconds: How long it has been watched.
        frozen_for: How long the system has kept it stopped. A process that is busy or waiting,
            however long, is not frozen: only a time limit could tell that from a slow model.
    """

    def __init__(self, folder: str, process: int) -> None:
        self.seconds = self.frozen_for = 0.0
        self._folder, self._id = folder, process
        self._looked = time.monotonic()
        self._stopped_at: float | None = None
        self._process: psutil.Process | None = None
        with suppress(psutil.NoSuchProcess):
            self._process = psutil.Process(process)

    def lives(self) -> bool:
        """Take a look."""
        before, self._looked = self._looked, time.monotonic()
        step = min(self._looked - before, _LONGEST_STEP)
        self.seconds += step
        with suppress(psutil.NoSuchProcess):
            if self._process and (status := self._process.status()) != psutil.STATUS_ZOMBIE:
                # A throttled process is often stopped, but its processor time grows.
                stopped = status == psutil.STATUS_STOPPED
                at = sum(self._process.cpu_times()[:2]) if stopped else None
                still = stopped and at == self._stopped_at
                self._stopped_at, self.frozen_for = at, self.frozen_for + step if still else 0.0
                return True
        return False

    def end(self) -> str:
        """Kill it with all that it has started, and return its last words."""
        end_offspring(self._process, worker_mark(self._folder, self._id))
        with suppress(OSError):
            words = last_words_file(self._folder, self._id).read_bytes()
            return words[-_LONGEST_LAST_WORDS:].decode(errors="replace")
        return ""


def end_workers_of(folder: str) -> None:
    """End what the workers of a steward that has gone have left running."""
    for path in Path(folder).glob(f"{_LAST_WORDS}*"):
        end_offspring(None, worker_mark(folder, int(path.name.removeprefix(_LAST_WORDS))))
