"""The two sides of computing: a batch of runs, and an executor that works through batches."""

from typing import Protocol

from pipeline.events import Listener
from pipeline.execution.costs import Costs
from pipeline.execution.messages.worker import CheckTask, LogChunk, PointTask, RunMessage, RunTask
from pipeline.execution.progress import BatchProgress
from pipeline.execution.results import CodeUsage, TaskResult
from pipeline.execution.scheduler.backlog import Backlog, Recheck
from pipeline.plan.cells import Run


class Batch(Protocol):
    """Some work, as an executor sees it. `ResultCollector` is the batch that stores its results.

    Attributes:
        unfinished: The number of its runs and rechecks that have no final result yet.
    """

    backlog: Backlog
    costs: Costs
    listener: Listener
    progress: BatchProgress
    unfinished: int

    @property
    def is_over(self) -> bool:
        """Whether the executor should return."""

    def task(self, id: int, work: Run | Recheck) -> RunTask | CheckTask:
        """The message that has a worker do this work."""

    def point_task(self, id: int, run: Run, number: int, point: bytes) -> PointTask:
        """The message that has a worker evaluate one point of a run."""

    def on_message(self, run: Run, message: RunMessage) -> LogChunk | None:
        """Take a slow run's message, and return the reply that it waits for, if any."""

    def on_output(self, run: Run, text: bytes) -> None:
        """Keep some of what a run has printed."""

    def note_use(self, work: Run | Recheck, used: CodeUsage | None) -> None:
        """Record what the user's code has used in some part of this work."""

    def verified(self, result: TaskResult) -> TaskResult:
        """The result, or a failure if its node has other files than the study goes by."""

    def finish(self, work: Run | Recheck, result: TaskResult) -> None:
        """Take the final result of some work."""

    def tick(self) -> None:
        """Store the results that have come, and report progress. The executor calls it often."""

    def report_progress(self) -> None:
        """Tell the listener how far the batch has come, unless it has just been told."""


class Executor(Protocol):
    """Workers that compute one batch after another, and stay up in between."""

    def compute(self, batch: Batch) -> None:
        """Work until the batch is over. Its backlog may grow meanwhile."""

    def close(self) -> None:
        """End the workers."""
