"""One worker as its node's agent holds it: its channel, its process, and its task's clock."""

from collections.abc import Callable

import psutil

from pipeline.channel import Channel
from pipeline.execution.messages.worker import Task
from pipeline.execution.node.process_monitor import ProcessMonitor
from pipeline.execution.node.worker_output import WorkerOutput

_WEIGH_SECONDS = 1.0


class WorkerHandle:
    """A worker that has started. `folder` is the agent's, and `now` its clock."""

    def __init__(
        self, channel: Channel, folder: str, process: int, now: Callable[[], float]
    ) -> None:
        self.channel = channel
        self.monitor = ProcessMonitor(folder, process, now)
        self.output = WorkerOutput(folder, process)
        self.task: Task | None = None
        self._now = now
        self._started = self._paused_for = 0.0
        self._paused_since: float | None = None
        self._first_size: int | None = None
        self._weigh_due = now()

    def take(self, task: Task) -> None:
        self.task, self._started, self._paused_for = task, self._now(), 0.0
        self.channel.post(task)

    def pause(self, paused: bool) -> None:
        self._paused_for = self.times()[1]
        self._paused_since = self._now() if paused else None

    def times(self) -> tuple[float, float]:
        """The seconds of its task on the clock, and those off it for importing and compiling."""
        now = self._now()
        off = self._paused_for + (0.0 if self._paused_since is None else now - self._paused_since)
        return now - self._started - off, off

    def has_grown(self, workers: int) -> bool:
        """Whether, since its first task, it has kept a quarter of its share of the node's memory.

        Call it between tasks. A model that leaks would otherwise fill the node sooner or later.
        """
        if self._now() < self._weigh_due:
            return False
        self._weigh_due = self._now() + _WEIGH_SECONDS
        size = self.monitor.resident_bytes()
        self._first_size = self._first_size or size
        return size - self._first_size > max(psutil.virtual_memory().total / workers / 4, 2**29)
