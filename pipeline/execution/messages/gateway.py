"""The messages between the driver and the gateway, which holds the connection to Ray."""

from typing import NamedTuple

# From the driver.


class GatewaySettings(NamedTuple):
    """The first message.

    Attributes:
        needs: The resources of one worker, by Ray's names.
        folder: A temporary folder.
        job: What each node is sent.
    """

    address: str | None
    workers: int | None
    needs: dict[str, float]
    node_timeout: float
    setup_timeout: float
    folder: str
    job: bytes


class WorkerDemand(NamedTuple):
    """The workers that the driver wants.

    Attributes:
        workers: How many to keep, as far as the cluster has room.
        worth_having: How many the work that is left would keep busy for long enough to add nodes.
        excluded: The nodes to stay off.
        limits: The most workers that each node may have, where memory is short.
    """

    workers: int
    worth_having: int
    excluded: frozenset[str]
    limits: dict[str, int]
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
        unmet: What a run needs that no node has, in words.
    """

    nodes: dict[str, tuple[str, int]]
    placed: set[str | None]
    unmet: str | None = None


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
    out_of_memory: bool = False


class NodeUnfit(NamedTuple):
    """A node cannot compute what the driver's machine would."""

    node: str
    reason: str


class GatewayFailed(NamedTuple):
    """The gateway cannot go on."""

    reason: str


GatewayMessage = ClusterState | PickledReport | NodeFault | NodeUnfit | GatewayFailed
