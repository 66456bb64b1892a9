"""The messages that a worker receives and sends, besides the results of its tasks."""

from typing import Any, NamedTuple

from pipeline.execution.results import CodeUsage, Machine

# Tasks. An id is never used twice, even for the same work.


class RunTask(NamedTuple):
    """Make one run.

    Attributes:
        workroot: The name of the temporary folder that the run's `workdir` would be in.
        logged: The driver has a log of its earlier evaluations.
    """

    id: int
    spec: bytes
    seed: int
    workroot: str
    logged: bool


class CheckTask(NamedTuple):
    """Evaluate a stored run's best point once more."""

    id: int
    spec: bytes
    seed: int
    claim: dict[str, Any]


class PointTask(NamedTuple):
    """Make one evaluation of another worker's run."""

    id: int
    spec: bytes
    seed: int
    workroot: str
    number: int
    point: bytes


Task = RunTask | CheckTask | PointTask


# From a slow run to the driver.


class EvaluationProgress(NamedTuple):
    """New entries for the run's log, and how far the run has come.

    Attributes:
        seconds: The time of one evaluation.
        helpers: The number of workers that its batches could occupy besides its own.
    """

    entries: bytes
    evaluations: int
    best: float | None
    seconds: float
    helpers: int
    used: CodeUsage | None = None


class LogRequest(NamedTuple):
    """A request for the `LogChunk` at this position."""

    position: int


class LogRejected(NamedTuple):
    """The log does not match the run, and should be deleted."""

    reason: str


class PointsOffered(NamedTuple):
    """Points for other workers, by evaluation number. The driver sends a `PointReply` for each."""

    points: dict[int, bytes]


class OwnerIdle(NamedTuple):
    """The run's own worker can take another of its points."""


class StillEvaluating(NamedTuple):
    """The run has made evaluations in the last few seconds."""


RunMessage = (
    EvaluationProgress | StillEvaluating | LogRequest | LogRejected | PointsOffered | OwnerIdle
)


# From the driver to a slow run.


class LogChunk(NamedTuple):
    """Some entries of the run's log, and the position of the next ones if there are any."""

    entries: bytes
    next_position: int | None


class HelpersAvailable(NamedTuple):
    """There are idle workers, so the run should offer its points."""


class PointReply(NamedTuple):
    """An offered point's log entry. Without one, the run evaluates it and sends `OwnerIdle`."""

    number: int
    entry: bytes | None


RunReply = LogChunk | HelpersAvailable | PointReply


# From a worker to its node's agent.


class WorkerStarted(NamedTuple):
    """A worker's first message."""

    process: int
    machine: Machine


class ClockPaused(NamedTuple):
    """The task's clock has stopped for importing or compiling, or runs again."""

    paused: bool
