"""The driver's picture of the cluster: its nodes, and which work each holds."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from pipeline.execution.messages.agent import AgentCommand
from pipeline.execution.results import FailureKind, Machine
from pipeline.execution.scheduler.backlog import Recheck
from pipeline.plan.cells import Run


@dataclass(eq=False, slots=True)
class NodeState:
    """One node of the cluster.

    Attributes:
        had_worker: When it joined, was given a worker, or last had one.
        reported: When its last report came, which gave `workers`, `machine` and `running`.
        booked: The estimated seconds of all its attempts.
        healthy: Whether its latest task succeeded; None before the first.
        faults: The failures since its last success that were the node's own fault.
        startup_failure: When a worker's failure to start was last counted as a fault.
        room: The number of workers that its resources allow.
        limit: The most runs that it may make at a time, while it is short of memory.
        silent: It has not reported for `cluster.node_timeout`.
        excluded: Why it gets no more work, if so.
        commands: What is yet to be sent to it.
    """

    id: str
    name: str
    had_worker: float
    reported: float
    workers: int = 0
    machine: Machine | None = None
    running: dict[int, tuple[float, float]] = field(default_factory=dict)
    attempts: dict[int, "Attempt"] = field(default_factory=dict)
    booked: float = 0.0
    healthy: bool | None = None
    faults: int = 0
    startup_failure: float = -math.inf
    room: int = 1
    limit: int | None = None
    silent: bool = False
    excluded: str | None = None
    commands: list[AgentCommand] = field(default_factory=list)

    def __str__(self) -> str:
        return f"node {self.name}"

    @property
    def is_usable(self) -> bool:
        return not self.silent and self.excluded is None

    @property
    def idle(self) -> int:
        """The number of idle workers, which is negative while tasks are queued there."""
        return min(self.workers, self.limit or self.workers) - len(self.attempts)


class OfferedPoint(NamedTuple):
    """One evaluation that a slow run has offered to other workers."""

    owner: "Attempt"
    number: int
    point: bytes


@dataclass(eq=False, slots=True)
class WorkItem:
    """A piece of work until it has a final result, with the attempts at it that are under way."""

    work: Run | Recheck | OfferedPoint
    attempts: list["Attempt"] = field(default_factory=list)
    failures: tuple[tuple[NodeState, FailureKind], ...] = ()
    queued: bool = False
    finished: bool = False

    @property
    def run(self) -> Run | None:
        """The run that it is, or that it is a point of."""
        if isinstance(self.work, OfferedPoint):
            return self.work.owner.item.run
        return self.work if isinstance(self.work, Run) else None

    @property
    def failed_on(self) -> frozenset[NodeState]:
        return frozenset(node for node, _ in self.failures)

    def failed_alike(self, kind: FailureKind) -> list[NodeState]:
        """The node of each earlier failure of this kind. A crash does not confirm a hang."""
        return [node for node, earlier in self.failures if earlier is kind]


@dataclass(eq=False, slots=True)
class Attempt:
    """One attempt at a piece of work, on one node. Its id is that of its task.

    Attributes:
        assigned: When it was handed out.
        progressed: When it last showed progress, or else was handed out.
        alone: It has its node to itself, because of a shortage of memory.
        copied: Its work has been queued again, because it seems stuck.
        overdue: Why the driver is having its worker killed.
    """

    id: int
    item: WorkItem
    node: NodeState
    estimate: float
    assigned: float
    progressed: float
    alone: bool
    copied: bool = False
    overdue: str | None = None
