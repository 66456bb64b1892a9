"""Making fewer runs at a time on a node that is short of memory, and more again later."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from optcore.wording import counted
from pipeline.execution.results import Failure
from pipeline.execution.scheduler.state import NodeState, WorkItem
from pipeline.plan.cells import Cell, Run


@dataclass
class _Shortage:
    """The history of one node's limit.

    Attributes:
        lowered: When the limit was last lowered.
        successes: The runs that have succeeded since it last changed.
        patience: How many successes for each worker it takes to double the limit.
        was_raised: Its last change was upwards.
    """

    lowered: float = -1.0
    successes: int = 0
    patience: int = 2
    was_raised: bool = False


class MemoryLimits:
    """Each node's `limit`, which a shortage halves and successes double.

    Each time that doubling brings the shortage back, the next try waits four times as long.
    """

    def __init__(self, warn: Callable[[str], None]) -> None:
        self._warn = warn
        self._shortages: dict[NodeState, _Shortage] = defaultdict(_Shortage)
        self._too_large: set[tuple[Cell, str]] = set()

    def lower(self, node: NodeState, busy: int, began: float, now: float) -> bool:
        """Note that something which `began` then was killed while the node had `busy` runs.

        Return whether the limit has changed. All that began under one limit lowers it only once.
        """
        shortage, before = self._shortages[node], min(node.limit or node.room, busy)
        if began < shortage.lowered or node.limit == 1:
            return False
        if shortage.was_raised:
            shortage.patience *= 4
        shortage.lowered, shortage.successes, shortage.was_raised = now, 0, False
        node.limit = max(before // 2, 1)
        if before > 1:
            self._warn(
                f"Memory is short on {node}, so it now makes {counted(node.limit, 'run')} at a "
                "time. With cluster.memory, no run would be lost to find that out."
            )
        return True

    def note_success(self, node: NodeState) -> None:
        if node.limit is None:
            return
        shortage = self._shortages[node]
        shortage.successes += 1
        if shortage.successes >= shortage.patience * node.limit:
            shortage.successes, shortage.was_raised = 0, True
            node.limit = 2 * node.limit if 2 * node.limit < node.room else None

    def note_too_large(self, item: WorkItem, failure: Failure) -> None:
        """Lift the limits that some work has caused, now that it has failed even alone."""
        for node in item.failed_on:
            node.limit = None
            self._shortages.pop(node, None)
        if isinstance(item.work, Run):
            self._too_large.add((item.work.cell, failure.text))

    def is_known_too_large(self, item: WorkItem, failure: Failure) -> bool:
        """Whether another run of its cell has failed with this very traceback, even alone."""
        return isinstance(item.work, Run) and (item.work.cell, failure.text) in self._too_large
