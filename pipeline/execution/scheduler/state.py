"""The driver's picture of the cluster: its nodes, and which work each holds."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from pipeline.execution.messages import Order, Outcome
from pipeline.execution.rechecks import Check
from pipeline.execution.scheduler.crashes import kind_of
from pipeline.plan.cells import Run


@dataclass(eq=False, slots=True)
class Node:
    """One node of the cluster.

    Attributes:
        workers, machine, running: As in its last report, which was ``heard`` then.
        staffed: When it joined, was given a worker, or last had one.
        booked: The estimated seconds of all its leases.
        sound: Whether its latest task succeeded; None before the first.
        strikes: Failures since then that were its own fault.
        false_start: When a worker's failure to start was last counted as one.
        orders: What is yet to be sent to it.
    """

    id: str
    name: str
    staffed: float
    heard: float
    workers: int = 0
    machine: dict[str, str] = field(default_factory=dict)
    running: dict[int, tuple[float, float]] = field(default_factory=dict)
    leases: dict[int, "Lease"] = field(default_factory=dict)
    booked: float = 0.0
    sound: bool | None = None
    strikes: int = 0
    false_start: float = -math.inf
    silent: bool = False
    left_out: str | None = None
    orders: list[Order] = field(default_factory=list)

    def __str__(self) -> str:
        return f"node {self.name}"

    @property
    def trusted(self) -> bool:
        return not self.silent and self.left_out is None

    @property
    def idle(self) -> int:
        return self.workers - len(self.leases)


class Point(NamedTuple):
    """One evaluation that a slow run has offered."""

    owner: "Lease"
    number: int
    point: bytes


@dataclass(eq=False, slots=True)
class Errand:
    """A piece of work, until its outcome is believed. Each copy of it has a lease."""

    work: Run | Check | Point
    leases: list["Lease"] = field(default_factory=list)
    failures: tuple[tuple[Node, str], ...] = ()
    queued: bool = False
    settled: bool = False

    @property
    def failed_on(self) -> frozenset[Node]:
        return frozenset(node for node, _ in self.failures)

    def note_failure(self, node: Node, outcome: Outcome) -> None:
        self.failures += ((node, kind_of(outcome)),)

    def failed_alike(self, outcome: Outcome) -> list[Node]:
        """The node of each earlier failure of this kind. A crash does not confirm a hang."""
        return [node for node, kind in self.failures if kind == kind_of(outcome)]


@dataclass(eq=False, slots=True)
class Lease:
    """One attempt at an errand, on one node.

    Attributes:
        heard: When it was given, or last showed progress.
        copied: Its errand has been queued again, because it seems stuck.
        overdue: Why the driver is having its worker killed.
    """

    id: int
    errand: Errand
    node: Node
    estimate: float
    heard: float
    copied: bool = False
    overdue: str | None = None
