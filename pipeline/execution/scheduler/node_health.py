"""Which nodes can be trusted, and whose fault a failure is."""

from collections.abc import Callable

from pipeline.config.cluster import Cluster
from pipeline.execution.messages import Outcome, Roster
from pipeline.execution.scheduler.state import Errand, Node

_STRIKES = 3


class Health:
    def __init__(self, cluster: Cluster, warn: Callable[[str], None]) -> None:
        self.nodes: dict[str, Node] = {}
        self._cluster = cluster
        self._warn = warn
        self._hired: set[str | None] = set()
        self._named: set[tuple[Node, str]] = set()

    def update(self, roster: Roster, now: float) -> list[Node]:
        """Take in the nodes that have joined, and return those that have gone."""
        for id in roster.hired - self._hired:
            if id in self.nodes:
                self.nodes[id].staffed = now
        self._hired = roster.hired
        for id, (name, _) in roster.nodes.items():
            if id not in self.nodes:
                self.nodes[id] = Node(id, name, staffed=now, heard=now)
        return [self.nodes.pop(id) for id in self.nodes.keys() - roster.nodes.keys()]

    def may_try(self, node: Node, failed_on: frozenset[Node], now: float) -> bool:
        """Whether work that went wrong on some nodes should come here: as a last resort, yes."""
        return _promising(node, failed_on) or not self._any_promising(failed_on, now)

    def believes(self, errand: Errand, node: Node, outcome: Outcome, now: float) -> bool:
        """Note a failure, and say whether it is the work's own fault.

        It is, once it has recurred on a node that was doing well, or no better node is left.
        """
        confirmed = bool(node.sound and set(errand.failed_alike(outcome)) - {node})
        errand.note_failure(node, outcome)
        node.sound = False
        return confirmed or not self._any_promising(errand.failed_on, now)

    def succeeded(self, errand: Errand, node: Node) -> list[Node]:
        """Note a success, and return the nodes that it has put out."""
        node.sound, node.strikes = True, 0
        put_out = []
        for other in errand.failed_on - {node}:
            self._name(other, f"What failed on {other} has succeeded on {node}.", "run")
            if not other.sound and self.strike(other, "runs that fail there succeed elsewhere"):
                put_out.append(other)
        return put_out

    def strike(self, node: Node, reason: str) -> bool:
        """Count a fault of the node's own, and say whether it is now left out."""
        node.strikes += 1
        return node.strikes >= _STRIKES and self.leave_out(node, reason)

    def false_start(self, node: Node, reason: str, hired: float, now: float) -> None:
        """Workers that start together count as one, and not at all while others work there."""
        self._name(node, f"A worker did not start on {node}: {reason}.", "start")
        if not node.workers and hired >= node.false_start:
            node.false_start = now
            self.strike(node, f"its workers do not start ({reason})")

    def leave_out(self, node: Node, reason: str) -> bool:
        if node.left_out is not None:
            return False
        node.left_out = reason
        self._warn(f"Leaving out {node}: {reason}.")
        return True

    def never_starts(self, node: Node, now: float) -> bool:
        """Leave out a node whose workers hang as they start, as on a stalled file server."""
        limit = self._cluster.setup_timeout
        if node.workers or node.id not in self._hired or self._awaits(node, now):
            return False
        return self.leave_out(node, f"no worker has started within cluster.setup_timeout={limit:g}")

    def _name(self, node: Node, warning: str, subject: str) -> None:
        """Warn once of each subject, and not about a node that is out already."""
        if node.left_out is None and (node, subject) not in self._named:
            self._named.add((node, subject))
            self._warn(warning)

    def _any_promising(self, failed_on: frozenset[Node], now: float) -> bool:
        return any(
            _promising(node, failed_on)
            and node.trusted
            and (node.workers or self._awaits(node, now))
            for node in self.nodes.values()
        )

    def _awaits(self, node: Node, now: float) -> bool:
        """Whether a worker may soon start there. One that is not placed may have no room."""
        if node.id in self._hired:
            return now - node.staffed < self._cluster.setup_timeout
        return None in self._hired and now - node.staffed < 2 * self._cluster.node_timeout


def _promising(node: Node, failed_on: frozenset[Node]) -> bool:
    return node not in failed_on and (len(failed_on) < 2 or node.sound is not False)
