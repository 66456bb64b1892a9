"""Leasing work to nodes, and seeing each piece through to one outcome."""

import itertools
import math
from collections import defaultdict, deque

from optcore.wording import counted, duration
from pipeline.config.cluster import Cluster
from pipeline.execution.collector import Ledger
from pipeline.execution.messages import (
    Ended,
    Lost,
    NodeTrouble,
    Order,
    Outcome,
    Recall,
    Report,
    Roster,
    Said,
    Staffing,
    Stop,
    Tell,
    Unfit,
)
from pipeline.execution.scheduler.crashes import post_mortem
from pipeline.execution.scheduler.node_health import Health
from pipeline.execution.scheduler.parallel_points import Spreading
from pipeline.execution.scheduler.state import Errand, Lease, Node, Point
from pipeline.plan.cells import Run

_REVIEW_SECONDS = 0.25
_REPORTS_A_SECOND = 250  # from all nodes together; each costs the gateway about a millisecond
_REPORTS_AHEAD = 8  # a node holds work for so many of its reports, which outlasts a busy driver
_SHORTEST_ESTIMATE = 0.002
_GRACE_SECONDS = 3.0  # for a run to end by itself at its time limit
_STRAGGLER_SECONDS = 5.0


class Scheduler:
    """Tell it the news as they come, and send out the orders that `plan` returns."""

    def __init__(self, ledger: Ledger, cluster: Cluster, time_limit: float | None) -> None:
        self._ledger = ledger
        self._cluster = cluster
        self._time_limit = time_limit
        self._warn = ledger.listener.warning
        self._health = Health(cluster, self._warn)
        self.nodes = self._health.nodes
        self._spreading = Spreading()
        self._again: dict[frozenset[Node], deque[Errand]] = defaultdict(deque)  # by nodes to avoid
        self._ids = itertools.count()
        self._now = self._next_review = 0.0
        self._spare_hands = False  # some worker has nothing that it may take

    def hear_roster(self, roster: Roster, now: float) -> None:
        for node in self._health.update(roster, now):
            self._lose(node, f"Lost {node}")

    def hear_trouble(self, trouble: NodeTrouble | Unfit, now: float) -> None:
        if not (node := self.nodes.get(trouble.node)):
            return
        if isinstance(trouble, Unfit):
            self._health.leave_out(node, trouble.reason)
        elif trouble.starting_for is not None:
            self._health.false_start(node, trouble.reason, now - trouble.starting_for, now)
        else:
            if trouble.tasks_lost:
                self._lose(node, f"Lost the workers of {node}")
            self._health.strike(node, f"its processes keep dying ({trouble.reason})")
        if node.left_out:
            self._clear(node)

    def hear(self, id: str, report: Report, now: float) -> None:
        if not (node := self.nodes.get(id)):
            return
        self._now = node.heard = now
        if node.workers or report.workers:
            node.staffed = now
        node.workers, node.machine, node.running = report.workers, report.machine, report.running
        if node.silent:
            node.silent = False
            self._ledger.listener.notice(f"Contact with {node} is back.")
        for event in report.events:
            if not (lease := node.leases.get(event.task)):
                continue
            if isinstance(event, Said):
                self._hear_remark(lease, event)
                continue
            self._release(lease)
            if isinstance(event, Ended):
                self._judge(lease, self._ledger.vetted(event.outcome))
            elif isinstance(event, Lost):
                self._bury(lease, event)
            else:
                self._requeue(lease.errand)

    def plan(self, now: float) -> dict[str, list[Order]]:
        """The orders for each node that has any."""
        self._now = now
        nodes = [node for node in self.nodes.values() if node.trusted and node.workers]
        self._ledger.workers = sum(node.workers for node in nodes)
        if now >= self._next_review:
            self._next_review = now + _REVIEW_SECONDS
            self._review()
        self._spare_hands = self._occupy([node for node in nodes if self._is_free(node)])
        self._spreading.occupy_owners(others_are_idle=self._spare_hands and self._cluster.spread)
        self._occupy([node for node in nodes if self._is_free(node)], with_points=True)
        self._stock_up(nodes)
        orders = {id: node.orders for id, node in self.nodes.items() if node.orders}
        for id in orders:
            self.nodes[id].orders = []
        return orders

    def staffing(self) -> Staffing:
        """A worker for each piece of work, as many again for second copies, and always one more
        than the work that is out."""
        helpers = self._spreading.helpers_wanted if self._cluster.spread else 0
        backlog = self._ledger.unsettled + helpers
        wanted = max(2 * backlog, 1 + sum(len(node.leases) for node in self.nodes.values()))
        most = self._cluster.workers or wanted
        away = sum(node.workers for node in self.nodes.values() if node.silent)
        left_out = frozenset(id for id, node in self.nodes.items() if node.left_out)
        return Staffing(min(wanted, most) + away, min(backlog, most), left_out, self._pace)

    @property
    def _pace(self) -> float:
        """The seconds between a busy node's reports."""
        return max(_REVIEW_SECONDS, len(self.nodes) / _REPORTS_A_SECOND)

    def _is_free(self, node: Node) -> bool:
        return node.idle > 0 and self._silence(node) <= 4 * self._pace

    def _silence(self, node: Node) -> float:
        return self._now - node.heard

    def _waiting(self) -> int:
        return self._ledger.backlog.waiting + sum(map(len, self._again.values()))

    def _estimate(self, errand: Errand) -> float | None:
        work = errand.work
        if isinstance(work, Point):
            return self._spreading.seconds(work)
        return self._ledger.costs.estimate(work.cell) if isinstance(work, Run) else None

    # Handing out

    def _occupy(self, nodes: list[Node], with_points: bool = False) -> bool:
        """Give work to idle workers, node by node in turn, and say whether some are left idle."""
        source = self._spreading.errand_for if with_points else self._errand_for
        left_idle = False
        while nodes:
            served = [node for node in nodes if self._lease(node, source(node))]
            left_idle |= len(served) < len(nodes)
            nodes = [node for node in served if node.idle > 0]
        return left_idle

    def _stock_up(self, nodes: list[Node]) -> None:
        """Queue short work on the nodes, but never more than half their share of what is left."""
        share = self._waiting() / (2 * max(self._ledger.workers, 1))
        for node in nodes:
            seconds = node.workers * self._pace * _REPORTS_AHEAD
            while (
                node.booked < seconds
                and 1 - node.idle <= share * node.workers
                and self._lease(node, self._errand_for(node))
            ):
                pass

    def _errand_for(self, node: Node) -> Errand | None:
        for avoid in list(self._again):
            if self._health.may_try(node, avoid, self._now):
                queue = self._again[avoid]
                while queue:
                    errand = queue.popleft()
                    errand.queued = False
                    if not errand.settled:
                        return errand
                del self._again[avoid]
        backlog = self._ledger.backlog
        return Errand(backlog.take()) if backlog.waiting else None

    def _lease(self, node: Node, errand: Errand | None) -> bool:
        if errand is None:
            return False
        id, work = next(self._ids), errand.work
        if isinstance(work, Point):
            run = work.owner.errand.work
            assert isinstance(run, Run)
            node.orders.append(self._ledger.point_task(id, run, work.number, work.point))
        else:
            node.orders.append(self._ledger.task(id, work))
        estimate = self._estimate(errand) or self._pace * _REPORTS_AHEAD
        lease = Lease(id, errand, node, max(estimate, _SHORTEST_ESTIMATE), self._now)
        node.leases[id] = lease
        node.booked += lease.estimate
        errand.leases.append(lease)
        return True

    # Taking back

    def _release(self, lease: Lease) -> None:
        del lease.node.leases[lease.id]
        lease.node.booked -= lease.estimate
        lease.errand.leases.remove(lease)
        for helper in self._spreading.forget(lease):
            self._cancel(helper)

    def _cancel(self, lease: Lease) -> None:
        if lease.id in lease.node.leases:
            self._release(lease)
            lease.node.orders.append(Stop(lease.id))

    def _requeue(self, errand: Errand, forgiving: bool = False) -> None:
        """Queue work again, unless a copy is doing well. It avoids the nodes of those that are not
        and, unless ``forgiving``, the nodes where it has failed."""
        if isinstance(errand.work, Point):
            self._spreading.ended(errand, errand.work, None)
        elif not errand.queued and all(lease.copied for lease in errand.leases):
            errand.queued = True
            holders = frozenset(lease.node for lease in errand.leases)
            self._again[holders if forgiving else holders | errand.failed_on].append(errand)

    def _copy(self, lease: Lease) -> None:
        if not lease.copied:
            lease.copied = True
            self._requeue(lease.errand, forgiving=True)  # all other nodes may be stuck too

    def _clear(self, node: Node) -> None:
        for lease in list(node.leases.values()):
            self._cancel(lease)
            self._requeue(lease.errand)

    def _lose(self, node: Node, what: str) -> None:
        if node.leases and not node.silent:
            self._warn(f"{what}; repeating {counted(len(node.leases), 'run')}.")
        self._clear(node)
        node.workers, node.running, node.silent = 0, {}, False

    # Judging

    def _hear_remark(self, lease: Lease, said: Said) -> None:
        assert isinstance(lease.errand.work, Run)
        lease.heard = self._now
        self._spreading.hear(lease, said.remark)
        if reply := self._ledger.hear(lease.errand.work, said.remark):
            lease.node.orders.append(Tell(lease.id, reply))

    def _bury(self, lease: Lease, lost: Lost) -> None:
        errand = lease.errand
        outcome, deaths = post_mortem(lost, lease.overdue)
        doubt = 1 + len(errand.failed_alike(outcome)) < deaths
        if isinstance(errand.work, Run) and doubt:
            what = "was stuck" if lease.overdue or lost.ailment else "was lost"
            self._warn(f"A worker {what} on {lease.node}; repeating {errand.work}.")
        self._judge(lease, outcome | lease.node.machine, doubt)

    def _judge(self, lease: Lease, outcome: Outcome, doubt: bool = False) -> None:
        errand, node = lease.errand, lease.node
        if isinstance(errand.work, Point):
            run = errand.work.owner.errand.work
            assert isinstance(run, Run)
            self._ledger.note_use(run, outcome.get("used"))
            self._spreading.ended(errand, errand.work, outcome)
            return
        if not outcome["failure"]:
            for other in self._health.succeeded(errand, node):
                self._clear(other)
        elif not outcome.get("resumable"):  # else a repeat would go on, and so double the limit
            believed = self._health.believes(errand, node, outcome, self._now)
            if doubt or not believed:
                self._requeue(errand)
                return
        errand.settled = True
        for other_lease in list(errand.leases):
            self._cancel(other_lease)
        self._ledger.settle(errand.work, outcome)

    def _review(self) -> None:
        """Enforce the deadlines; and with hands to spare, find them what others are sitting on."""
        spare_hands = self._spare_hands
        for node in self.nodes.values():
            if self._health.never_starts(node, self._now):
                self._clear(node)
            silence = self._silence(node)
            if node.workers and node.trusted and silence > self._cluster.node_timeout:
                node.silent = True
                self._warn(f"No word from {node} for {duration(silence)}; its runs go elsewhere.")
                for lease in list(node.leases.values()):
                    self._copy(lease)
            if self._time_limit or spare_hands:
                for id, (seconds, setup) in node.running.items():
                    if started := node.leases.get(id):
                        self._enforce_deadline(started, seconds, setup)
                        if spare_hands and self._straggles(started, seconds):
                            self._copy(started)
            if spare_hands and silence > 4 * self._pace:
                for lease in list(node.leases.values()):
                    if silence > (self._estimate(lease.errand) or math.inf):
                        self._copy(lease)
            elif spare_hands and node.idle < 0 and not self._waiting():
                node.orders.append(Recall())

    def _enforce_deadline(self, lease: Lease, seconds: float, setup: float) -> None:
        limit, setup_limit = self._time_limit, self._cluster.setup_timeout
        if not limit or lease.overdue:
            return
        if seconds > limit + _GRACE_SECONDS:
            lease.overdue = f"the run passed the time limit of {limit:g} s"
        elif setup > setup_limit:
            lease.overdue = f"importing and compiling passed cluster.setup_timeout={setup_limit:g}"
        if lease.overdue:
            lease.node.orders.append(Stop(lease.id, overdue=True))

    def _straggles(self, lease: Lease, seconds: float) -> bool:
        """Whether it has shown no progress for much longer than all of it should take.

        A run that is slow everywhere must not fill the cluster, so each further copy waits ten
        times as long.
        """
        others = sum(other.node.trusted for other in lease.errand.leases if other is not lease)
        work, stalled = lease.errand.work, min(seconds, self._now - lease.heard) / 10**others
        if (estimate := self._estimate(lease.errand)) is None:
            return False
        if isinstance(work, Point) or self._ledger.costs.knows(work.cell):
            return stalled > 3 * estimate + _STRAGGLER_SECONDS
        return stalled > 10 * estimate + self._cluster.node_timeout
