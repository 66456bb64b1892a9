"""The driver's commands to a node agent, and the agent's reports."""

from typing import NamedTuple

from pipeline.execution.messages.worker import RunMessage, RunReply, Task
from pipeline.execution.results import Machine, TaskResult


class StopTask(NamedTuple):
    """Take the task out of the queue, or kill the worker that has it."""

    task: int
    overdue: bool = False


class ReturnQueuedTasks(NamedTuple):
    """Return the tasks that have not started."""


class ForwardReply(NamedTuple):
    """Pass a reply on to the worker that has the task."""

    task: int
    reply: RunReply


AgentCommand = Task | StopTask | ReturnQueuedTasks | ForwardReply


class WorkerExit(NamedTuple):
    """What is known of the end of a worker's process.

    Attributes:
        fault_log: The traceback that Python wrote as it crashed or was stuck, if any.
        reason: What made the agent kill it, if the agent did.
        out_of_memory: Ray or the system has killed it for lack of memory.
    """

    fault_log: str
    reason: str | None = None
    out_of_memory: bool = False


class TaskFinished(NamedTuple):
    """The worker has returned a result."""

    task: int
    result: TaskResult


class WorkerLost(NamedTuple):
    """The task's worker died or was killed after so many seconds."""

    task: int
    seconds: float
    exit: WorkerExit


class TaskReturned(NamedTuple):
    """The task has left the queue without having started."""

    task: int


class TaskMessage(NamedTuple):
    """A message from a run in progress."""

    task: int
    message: RunMessage


class TaskOutput(NamedTuple):
    """Some of what the task has printed."""

    task: int
    text: bytes


TaskEvent = TaskFinished | WorkerLost | TaskReturned | TaskMessage | TaskOutput


class NodeReport(NamedTuple):
    """A node's state, and what has happened there since its last report.

    Attributes:
        machine: None until a worker has started.
        running: For each started task, the seconds on its clock and those off it.
    """

    workers: int
    machine: Machine | None
    running: dict[int, tuple[float, float]]
    events: list[TaskEvent]
