"""Spreading a slow run's population over idle workers, one point at a time."""

from collections import deque
from dataclasses import dataclass, field

from pipeline.execution.messages import (
    Answer,
    Evaluated,
    Free,
    MaySpread,
    Offer,
    Outcome,
    Remark,
    Reply,
    Tell,
)
from pipeline.execution.scheduler.state import Errand, Lease, Node, Point


@dataclass(eq=False)
class _Spread:
    """``waiting`` holds the offered points that nobody has, and ``lent`` those with helpers."""

    helpers: int = 0
    seconds: float = 0.0
    invited: bool = False
    owner_is_free: bool = False
    barred: bool = False
    waiting: deque[Point] = field(default_factory=deque)
    lent: set[Errand] = field(default_factory=set)


class Spreading:
    """The run's own worker takes points too, so it never depends on a helper."""

    def __init__(self) -> None:
        self._runs: dict[Lease, _Spread] = {}

    @property
    def helpers_wanted(self) -> int:
        return sum(run.helpers for run in self._runs.values() if not run.barred)

    def seconds(self, point: Point) -> float | None:
        run = self._runs.get(point.owner)
        return run.seconds if run else None

    def hear(self, owner: Lease, remark: Remark) -> None:
        if isinstance(remark, Evaluated):
            run = self._runs.setdefault(owner, _Spread())
            run.helpers, run.seconds = remark.helpers, remark.seconds
        elif isinstance(remark, Offer | Free):
            run = self._runs[owner]
            run.owner_is_free = True
            if isinstance(remark, Offer):
                run.waiting += (Point(owner, *item) for item in remark.points.items())

    def occupy_owners(self, others_are_idle: bool) -> None:
        for owner, run in self._runs.items():
            if others_are_idle and run.helpers and not run.invited:
                run.invited = True
                _tell(owner, MaySpread())
            if run.owner_is_free and run.waiting:
                run.owner_is_free = False
                _tell(owner, Answer(run.waiting.popleft().number, None))

    def errand_for(self, node: Node) -> Errand | None:
        """A point of the run with the fewest helpers, among those whose digits the node shares."""
        runs = [
            run
            for owner, run in self._runs.items()
            if run.waiting
            and not run.barred
            and owner.node.machine["rounding"] == node.machine["rounding"]
        ]
        if not runs:
            return None
        run = min(runs, key=lambda run: len(run.lent))
        errand = Errand(run.waiting.popleft())
        run.lent.add(errand)
        return errand

    def ended(self, errand: Errand, point: Point, outcome: Outcome | None) -> None:
        """Pass on a helper's answer, or take the point back if there is none.

        After a failure the run goes on alone, and meets the error itself if it is the model's.
        """
        run = self._runs.get(point.owner)
        if run is None or errand not in run.lent:
            return
        run.lent.remove(errand)
        if outcome and not outcome["failure"]:
            _tell(point.owner, Answer(point.number, outcome["entry"]))
        else:
            run.barred |= outcome is not None
            run.waiting.appendleft(point)

    def forget(self, owner: Lease) -> list[Lease]:
        """The run has left its worker. Return the helpers' leases, which are of no more use."""
        run = self._runs.pop(owner, None)
        return [lease for errand in run.lent for lease in errand.leases] if run else []


def _tell(owner: Lease, reply: Reply) -> None:
    owner.node.orders.append(Tell(owner.id, reply))
