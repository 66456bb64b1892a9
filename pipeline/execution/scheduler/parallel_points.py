"""Spreading a slow run's population over idle workers, one point at a time."""

from collections import deque
from dataclasses import dataclass, field

from pipeline.execution.messages.agent import ForwardReply
from pipeline.execution.messages.worker import (
    EvaluationProgress,
    HelpersAvailable,
    OwnerIdle,
    PointReply,
    PointsOffered,
    RunMessage,
    RunReply,
)
from pipeline.execution.results import PointValues, TaskResult
from pipeline.execution.scheduler.state import Attempt, NodeState, OfferedPoint, WorkItem


@dataclass(eq=False)
class _SharedRun:
    """A slow run that could use helpers. `waiting` holds the offered points that nobody has."""

    helpers: int = 0
    seconds: float = 0.0
    was_told: bool = False
    owner_is_idle: bool = False
    helper_failed: bool = False
    waiting: deque[OfferedPoint] = field(default_factory=deque)
    with_helpers: set[WorkItem] = field(default_factory=set)


class ParallelPoints:
    """The offered points of all slow runs.

    A run's own worker takes points too, so the run never depends on a helper.
    """

    def __init__(self) -> None:
        self._runs: dict[Attempt, _SharedRun] = {}

    @property
    def helpers_wanted(self) -> int:
        return sum(run.helpers for run in self._runs.values() if not run.helper_failed)

    def seconds(self, point: OfferedPoint) -> float | None:
        run = self._runs.get(point.owner)
        return run.seconds if run else None

    def on_message(self, owner: Attempt, message: RunMessage) -> None:
        if isinstance(message, EvaluationProgress):
            run = self._runs.setdefault(owner, _SharedRun())
            run.helpers, run.seconds = message.helpers, message.seconds
        elif isinstance(message, PointsOffered | OwnerIdle):
            run = self._runs[owner]
            run.owner_is_idle = True
            if isinstance(message, PointsOffered):
                run.waiting += (OfferedPoint(owner, *item) for item in message.points.items())

    def occupy_owners(self, others_are_idle: bool) -> None:
        for owner, run in self._runs.items():
            if others_are_idle and run.helpers and not run.was_told:
                run.was_told = True
                _reply(owner, HelpersAvailable())
            if run.owner_is_idle and run.waiting:
                run.owner_is_idle = False
                _reply(owner, PointReply(run.waiting.popleft().number, None))

    def item_for(self, node: NodeState) -> WorkItem | None:
        """A point of the run with the fewest helpers, among those whose digits the node shares."""
        runs = [
            run
            for owner, run in self._runs.items()
            if run.waiting and not run.helper_failed and _round_alike(owner.node, node)
        ]
        if not runs:
            return None
        run = min(runs, key=lambda run: len(run.with_helpers))
        item = WorkItem(run.waiting.popleft())
        run.with_helpers.add(item)
        return item

    def ended(self, item: WorkItem, point: OfferedPoint, result: TaskResult | None) -> None:
        """Pass on a helper's answer, or take the point back if there is none.

        After a failure the run goes on alone, and meets the error itself if it is the model's.
        """
        run = self._runs.get(point.owner)
        if run is None or item not in run.with_helpers:
            return
        run.with_helpers.remove(item)
        if result and isinstance(result.outcome, PointValues):
            _reply(point.owner, PointReply(point.number, result.outcome.entry))
        else:
            run.helper_failed |= result is not None
            run.waiting.appendleft(point)

    def forget(self, owner: Attempt) -> list[Attempt]:
        """Forget a run that has left its worker, and return its helpers' attempts to cancel."""
        run = self._runs.pop(owner, None)
        return [attempt for item in run.with_helpers for attempt in item.attempts] if run else []


def _round_alike(one: NodeState, other: NodeState) -> bool:
    assert one.machine and other.machine
    return one.machine.rounding == other.machine.rounding


def _reply(owner: Attempt, reply: RunReply) -> None:
    owner.node.commands.append(ForwardReply(owner.id, reply))
