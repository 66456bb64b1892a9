"""The executor on Ray: a loop between the gateway and the scheduler."""

import math
import pickle
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol

from optcore.wording import counted, duration
from pipeline.config.cluster import Cluster
from pipeline.errors import StudyError
from pipeline.events import Listener
from pipeline.execution.executor import Batch
from pipeline.execution.messages.agent import (
    NodeReport,
    TaskEvent,
    TaskFinished,
    TaskMessage,
    TaskOutput,
)
from pipeline.execution.messages.gateway import (
    ClusterState,
    GatewayFailed,
    GatewayMessage,
    PickledCommands,
    PickledReport,
    WorkerDemand,
)
from pipeline.execution.scheduler.scheduler import Scheduler
from pipeline.interrupts import Interrupted, Interrupts

_WAIT_SECONDS = 0.1
_LONGEST_STEP = 5.0
_DEMAND_SECONDS = 0.5
_LAST_WAITS = 4  # for the nodes to report what has finished, after Ctrl-C
_RESUME = "Finished runs are stored; run the same command to resume"


class Gateway(Protocol):
    """The driver's connection to a cluster."""

    def receive(self, seconds: float) -> list[GatewayMessage]:
        """All messages that have come, after waiting so long for the first."""

    def send(self, message: WorkerDemand | PickledCommands) -> None:
        """Send a message without waiting."""

    def close(self) -> None:
        """End the workers, and leave the cluster."""


class RayExecutor:
    """An executor whose workers are Ray actors. It owns the gateway.

    Its time stands still while the process is suspended and between batches, so that no node is
    blamed for the silence.
    """

    def __init__(
        self,
        gateway: Gateway,
        cluster: Cluster,
        time_limit: float | None,
        listener: Listener,
        interrupts: Interrupts,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._gateway, self._cluster, self._clock = gateway, cluster, clock
        self._listener, self._interrupts = listener, interrupts
        self._scheduler = Scheduler(cluster, time_limit, listener)
        self._now = self._demand_due = self._head_answered = self._had_a_node = 0.0
        self._unplaced_since = 0.0
        self._state: ClusterState | None = None
        self._has_worked = self._is_waiting = False

    def compute(self, batch: Batch) -> None:
        self._batch, self._polled = batch, self._clock()
        self._scheduler.begin(batch)
        batch.progress.attempts = self._scheduler.running
        if self._state:
            self._announce(self._state)
        try:
            while not batch.is_over:
                self._interrupts.check()
                self._send_commands()
                self._receive()
                self._check_cluster()
        except StudyError:
            self._interrupts.check()  # a batch system's signal reaches Ray's processes too
            raise
        except Interrupted:
            until = self._now + _LAST_WAITS * _WAIT_SECONDS
            with suppress(StudyError):
                while self._now < until:
                    self._receive(only_successes=True)
            raise

    def close(self) -> None:
        self._gateway.close()

    def _send_commands(self) -> None:
        if commands := self._scheduler.plan(self._now):
            self._gateway.send({node: pickle.dumps(some) for node, some in commands.items()})
        if self._now >= self._demand_due:
            self._demand_due = self._now + _DEMAND_SECONDS
            self._gateway.send(self._scheduler.demand())
        self._batch.tick()

    def _receive(self, only_successes: bool = False) -> None:
        messages = self._gateway.receive(_WAIT_SECONDS)
        before, self._polled = self._polled, self._clock()
        self._now += min(self._polled - before, _LONGEST_STEP)
        for message in messages:
            if isinstance(message, PickledReport):
                report = pickle.loads(message.report)
                if only_successes:
                    report = _without_failures(report)
                self._scheduler.on_report(message.node, report, self._now)
            elif isinstance(message, GatewayFailed):
                raise StudyError(f"{message.reason}. {_RESUME}")
            elif only_successes:
                continue
            elif isinstance(message, ClusterState):
                self._on_cluster_state(message)
            else:
                self._scheduler.on_fault(message, self._now)

    def _on_cluster_state(self, state: ClusterState) -> None:
        self._head_answered = self._now
        self._scheduler.on_cluster_state(state, self._now)
        if state.unmet and not self._cluster.address:
            raise StudyError(
                f"{state.unmet}. The only node is this machine, where cluster.workers limits the "
                "runs at a time"
            )
        if (self._state is None or self._state.unmet) and not state.unmet:
            self._announce(state)
        if self._state and state.unmet != self._state.unmet:
            self._is_waiting = False  # so that the new lack is named
        self._state = state
        if any(state.placed) or self._is_waiting or not self._cluster.address:
            self._unplaced_since = self._now
        elif (wait := self._now - self._unplaced_since) > 2 * self._cluster.node_timeout:
            self._listener.warning(
                f"Still waiting for a core after {duration(wait)}; other jobs may hold them all."
            )
            self._unplaced_since = math.inf

    def _announce(self, state: ClusterState) -> None:
        room = sum(room for _, room in state.nodes.values())
        workers = counted(min(room, self._cluster.workers or room), "worker")
        where = f"on Ray, {workers} on {counted(len(state.nodes), 'node')}"
        self._listener.computing(self._batch.progress.total, where)

    def _check_cluster(self) -> None:
        if (silence := self._now - self._head_answered) > self._cluster.head_timeout:
            raise StudyError(
                f"the Ray cluster's head node has not answered for {duration(silence)} "
                f"(cluster.head_timeout). {_RESUME}"
            )
        self._has_worked |= self._batch.progress.workers > 0
        nodes = list(self._scheduler.nodes.values())
        if self._state is None or any(node.excluded is None for node in nodes):
            self._had_a_node, self._is_waiting = self._now, False
            return
        may_improve = self._cluster.address and self._has_worked
        if nodes and not (
            may_improve and self._now - self._had_a_node < self._cluster.setup_timeout
        ):
            raise StudyError(f"{nodes[0]} cannot run this study: {nodes[0].excluded}")
        unmet, limit = self._state.unmet, self._cluster.setup_timeout
        if unmet and self._now - self._had_a_node > limit:
            raise StudyError(f"{unmet}; none has joined within cluster.setup_timeout={limit:g}")
        if not self._is_waiting:
            self._is_waiting = True
            lack = unmet[0].upper() + unmet[1:] if unmet else "The cluster has no usable cores"
            self._listener.warning(f"{lack}; waiting for a node to join.")


def _without_failures(report: NodeReport) -> NodeReport:
    """The report of a study that is being stopped, where the stopping may cause failures."""
    events: list[TaskEvent] = [
        event
        for event in report.events
        if isinstance(event, TaskMessage | TaskOutput)
        or (isinstance(event, TaskFinished) and not event.result.failure)
    ]
    return report._replace(events=events)
