"""The driver's loop on Ray: news from the gateway in, the scheduler's orders out."""

import math
import pickle
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol

from optcore.wording import counted, duration
from pipeline.config.cluster import Cluster
from pipeline.errors import StudyError
from pipeline.execution.collector import Ledger
from pipeline.execution.messages import (
    Broken,
    Ended,
    Event,
    News,
    NodeReport,
    Printed,
    Report,
    Roster,
    Said,
    Staffing,
)
from pipeline.execution.scheduler.scheduler import Scheduler
from pipeline.interrupts import Interrupted, Interrupts

_WAIT_SECONDS = 0.1
_LONGEST_STEP = 5.0
_STAFFING_SECONDS = 0.5
_LAST_WAITS = 4  # for the nodes to report what has finished, after Ctrl-C
_RESUME = "Finished runs are stored; run the same command to resume"


class Gateway(Protocol):
    def news(self, seconds: float) -> list[News]:
        """All that has come, after waiting so long for something."""

    def send(self, message: Staffing | dict[str, bytes]) -> None:
        """Orders go as a pickled list for each node."""


class Driver:
    """Its time stands still while the process is suspended, so that no node is blamed for that."""

    def __init__(
        self,
        gateway: Gateway,
        ledger: Ledger,
        cluster: Cluster,
        time_limit: float | None,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._gateway, self._ledger, self._cluster, self._clock = gateway, ledger, cluster, clock
        self._scheduler = Scheduler(ledger, cluster, time_limit)
        self._looked = clock()
        self._now = self._staffing_due = self._head_heard = self._had_a_node = 0.0
        self._unplaced_since = 0.0
        self._announced = self._has_worked = self._is_waiting = False

    def run(self, interrupts: Interrupts) -> None:
        try:
            while not self._ledger.over:
                interrupts.check()
                self._direct()
                self._listen()
                self._check_cluster()
        except StudyError:
            interrupts.check()  # a batch system's signal reaches Ray's processes too
            raise
        except Interrupted:
            until = self._now + _LAST_WAITS * _WAIT_SECONDS
            with suppress(StudyError):
                while self._now < until:
                    self._listen(only_successes=True)
            raise

    def _direct(self) -> None:
        if orders := self._scheduler.plan(self._now):
            self._gateway.send({node: pickle.dumps(some) for node, some in orders.items()})
        if self._now >= self._staffing_due:
            self._staffing_due = self._now + _STAFFING_SECONDS
            self._gateway.send(self._scheduler.staffing())
        self._ledger.tick()

    def _listen(self, only_successes: bool = False) -> None:
        news = self._gateway.news(_WAIT_SECONDS)
        before, self._looked = self._looked, self._clock()
        self._now += min(self._looked - before, _LONGEST_STEP)
        for item in news:
            if isinstance(item, NodeReport):
                report = pickle.loads(item.report)
                self._scheduler.hear(
                    item.node, _successes(report) if only_successes else report, self._now
                )
            elif isinstance(item, Printed):
                self._ledger.listener.notice(item.text)
            elif isinstance(item, Broken):
                raise StudyError(f"{item.reason}. {_RESUME}")
            elif only_successes:
                continue
            elif isinstance(item, Roster):
                self._hear_roster(item)
            else:
                self._scheduler.hear_trouble(item, self._now)

    def _hear_roster(self, roster: Roster) -> None:
        self._head_heard = self._now
        self._scheduler.hear_roster(roster, self._now)
        if not self._announced:
            self._announced = True
            room = sum(room for _, room in roster.nodes.values())
            workers = counted(min(room, self._cluster.workers or room), "worker")
            where = f"on Ray, {workers} on {counted(len(roster.nodes), 'node')}"
            self._ledger.listener.computing(self._ledger.total, where)
        if any(roster.hired) or self._is_waiting or not self._cluster.address:
            self._unplaced_since = self._now
        elif (wait := self._now - self._unplaced_since) > 2 * self._cluster.node_timeout:
            self._ledger.listener.warning(
                f"Still waiting for a core after {duration(wait)}; other jobs may hold them all."
            )
            self._unplaced_since = math.inf

    def _check_cluster(self) -> None:
        if (silence := self._now - self._head_heard) > self._cluster.head_timeout:
            raise StudyError(
                f"the Ray cluster's head node has not answered for {duration(silence)} "
                f"(cluster.head_timeout). {_RESUME}"
            )
        self._has_worked |= self._ledger.workers > 0
        nodes = list(self._scheduler.nodes.values())
        if not self._announced or any(node.left_out is None for node in nodes):
            self._had_a_node, self._is_waiting = self._now, False
            return
        may_improve = self._cluster.address and self._has_worked
        if nodes and not (
            may_improve and self._now - self._had_a_node < self._cluster.setup_timeout
        ):
            raise StudyError(f"{nodes[0]} cannot run this study: {nodes[0].left_out}")
        if not self._is_waiting:
            self._is_waiting = True
            self._ledger.listener.warning(
                "The cluster has no usable cores; waiting for a node to join."
            )


def _successes(report: Report) -> Report:
    """Once the study is being stopped, a failure may be the stopping's doing."""
    events: list[Event] = [
        event
        for event in report.events
        if isinstance(event, Said) or (isinstance(event, Ended) and not event.outcome["failure"])
    ]
    return report._replace(events=events)
