"""Which nodes are fit for work, and whose fault a failure is."""

from collections.abc import Callable

from pipeline.config.cluster import Cluster
from pipeline.execution.messages.gateway import ClusterState
from pipeline.execution.results import FailureKind
from pipeline.execution.scheduler.state import NodeState, WorkItem

_MOST_FAULTS = 3


class NodeHealth:
    """The cluster's nodes. One is excluded after three faults of its own in a row."""

    def __init__(self, cluster: Cluster, warn: Callable[[str], None]) -> None:
        self.nodes: dict[str, NodeState] = {}
        self._cluster = cluster
        self._warn = warn
        self._placed: set[str | None] = set()
        self._warned: set[tuple[NodeState, str]] = set()

    def update(self, state: ClusterState, now: float) -> list[NodeState]:
        """Take in the nodes that have joined, and return those that have gone."""
        for id in state.placed - self._placed:
            if id in self.nodes:
                self.nodes[id].had_worker = now
        self._placed = state.placed
        for id, (name, room) in state.nodes.items():
            if id not in self.nodes:
                self.nodes[id] = NodeState(id, name, had_worker=now, reported=now, room=room)
        return [self.nodes.pop(id) for id in self.nodes.keys() - state.nodes.keys()]

    def may_try(self, node: NodeState, failed_on: frozenset[NodeState], now: float) -> bool:
        """Whether work that went wrong on some nodes should come here: as a last resort, yes."""
        return _promising(node, failed_on) or not self._any_promising(failed_on, now)

    def is_confirmed(self, item: WorkItem, node: NodeState, kind: FailureKind, now: float) -> bool:
        """Note a failure, and say whether it is the work's own fault.

        It is, once it has recurred on a node that was doing well, or no better node is left.
        """
        confirmed = bool(node.healthy and set(item.failed_alike(kind)) - {node})
        item.failures += ((node, kind),)
        node.healthy = False
        return confirmed or not self._any_promising(item.failed_on, now)

    def succeeded(self, item: WorkItem, node: NodeState) -> list[NodeState]:
        """Note a success, and return the nodes that it gets excluded."""
        node.healthy, node.faults = True, 0
        excluded = []
        for other in item.failed_on - {node}:
            self._warn_once(other, f"What failed on {other} has succeeded on {node}.", "run")
            if not other.healthy and self.count_fault(
                other, "runs that fail there succeed elsewhere"
            ):
                excluded.append(other)
        return excluded

    def count_fault(self, node: NodeState, reason: str) -> bool:
        """Count a fault of the node's own, and say whether it is now excluded."""
        node.faults += 1
        return node.faults >= _MOST_FAULTS and self.exclude(node, reason)

    def note_startup_failure(
        self, node: NodeState, reason: str, created: float, now: float
    ) -> None:
        """Count a worker's failure to start as a fault, unless others work there. Workers that
        start together count as one."""
        self._warn_once(node, f"A worker did not start on {node}: {reason}.", "start")
        if not node.workers and created >= node.startup_failure:
            node.startup_failure = now
            self.count_fault(node, f"its workers do not start ({reason})")

    def exclude(self, node: NodeState, reason: str) -> bool:
        if node.excluded is not None:
            return False
        node.excluded = reason
        self._warn(f"Leaving out {node}: {reason}.")
        return True

    def never_starts(self, node: NodeState, now: float) -> bool:
        """Exclude a node whose workers hang as they start, and say whether this one was."""
        limit = self._cluster.setup_timeout
        if node.workers or node.id not in self._placed or self._awaits(node, now):
            return False
        return self.exclude(node, f"no worker has started within cluster.setup_timeout={limit:g}")

    def _warn_once(self, node: NodeState, warning: str, subject: str) -> None:
        """Warn once of each subject, and not about a node that is excluded already."""
        if node.excluded is None and (node, subject) not in self._warned:
            self._warned.add((node, subject))
            self._warn(warning)

    def _any_promising(self, failed_on: frozenset[NodeState], now: float) -> bool:
        return any(
            _promising(node, failed_on)
            and node.is_usable
            and (node.workers or self._awaits(node, now))
            for node in self.nodes.values()
        )

    def _awaits(self, node: NodeState, now: float) -> bool:
        """Whether a worker may soon start there. One that is not placed may have no room."""
        if node.id in self._placed:
            return now - node.had_worker < self._cluster.setup_timeout
        return None in self._placed and now - node.had_worker < 2 * self._cluster.node_timeout


def _promising(node: NodeState, failed_on: frozenset[NodeState]) -> bool:
    return node not in failed_on and (len(failed_on) < 2 or node.healthy is not False)
