"""The messages between the driver and the gateway, which holds the connection to Ray."""

from typing import NamedTuple

# From the driver.


class GatewaySettings(NamedTuple):
    """The first message. `folder` is a temporary one, and `job` is what each node is sent."""

    address: str | None
    workers: int | None
    threads: int
    node_timeout: float
    setup_timeout: float
    folder: str
    job: bytes


class WorkerDemand(NamedTuple):
    """The workers to keep, the backlog to tell the autoscaler of, and the nodes to stay off."""

    workers: int
    backlog: int
    excluded: frozenset[str]
    report_seconds: float


PickledCommands = dict[str, bytes]
"""For each node, a pickled list of commands to its agent."""


# From the gateway.


class ClusterState(NamedTuple):
    """The cluster as Ray sees it.

    Attributes:
        nodes: The living nodes that offer cores: by id, the name and the room for workers.
        placed: The nodes with a worker, which may still be starting. It includes None while Ray
            has yet to place one.
    """

    nodes: dict[str, tuple[str, int]]
    placed: set[str | None]


class PickledReport(NamedTuple):
    """A `NodeReport`, which the gateway passes on unread."""

    node: str
    report: bytes


class NodeFault(NamedTuple):
    """A worker has ended in an error on a node or, if `tasks_lost`, the node's agent has gone.

    `starting_for` is given for a worker that had not yet started: the seconds since its creation.
    """

    node: str
    reason: str
    tasks_lost: bool
    starting_for: float | None = None


class NodeUnfit(NamedTuple):
    """A node cannot compute what the driver's machine would."""

    node: str
    reason: str


class WorkerOutput(NamedTuple):
    """What users' code printed on a worker."""

    text: str


class GatewayFailed(NamedTuple):
    """The gateway cannot go on."""

    reason: str


GatewayMessage = ClusterState | PickledReport | NodeFault | NodeUnfit | WorkerOutput | GatewayFailed
