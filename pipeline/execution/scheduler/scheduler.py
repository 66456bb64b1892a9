"""Assigning work to nodes, and seeing each piece through to one final result."""

import itertools
import math
from collections import defaultdict, deque

from optcore.wording import counted, duration
from pipeline.config.cluster import Cluster
from pipeline.events import Listener
from pipeline.execution.executor import Batch
from pipeline.execution.messages.agent import (
    AgentCommand,
    ForwardReply,
    NodeReport,
    ReturnQueuedTasks,
    StopTask,
    TaskFinished,
    TaskMessage,
    TaskOutput,
    WorkerExit,
    WorkerLost,
)
from pipeline.execution.messages.gateway import ClusterState, NodeFault, NodeUnfit, WorkerDemand
from pipeline.execution.progress import RunningAttempt
from pipeline.execution.results import FailureKind, TaskResult
from pipeline.execution.scheduler.backlog import Recheck
from pipeline.execution.scheduler.crashes import classify
from pipeline.execution.scheduler.memory import MemoryLimits
from pipeline.execution.scheduler.node_health import NodeHealth
from pipeline.execution.scheduler.parallel_points import ParallelPoints
from pipeline.execution.scheduler.state import Attempt, NodeState, OfferedPoint, WorkItem
from pipeline.plan.cells import Run

_REVIEW_SECONDS = 0.25
_REPORTS_A_SECOND = 250  # from all nodes together; each costs the gateway about a millisecond
_REPORTS_AHEAD = 8  # a node holds work for so many of its reports, which outlasts a busy driver
_SHORTEST_ESTIMATE = 0.002
_GRACE_SECONDS = 3.0  # for a run to end by itself at its time limit
_STRAGGLER_SECONDS = 5.0
_WORTH_A_WORKER = 120.0  # seconds of work; a new node takes about as long to start


class Scheduler:
    """The assignment of work to a cluster's nodes, for one batch after another.

    Its caller passes on what the gateway says, and sends out the commands that `plan` returns.
    """

    def __init__(self, cluster: Cluster, time_limit: float | None, listener: Listener) -> None:
        self._cluster = cluster
        self._time_limit = time_limit
        self._warn, self._notice = listener.warning, listener.notice
        self._health = NodeHealth(cluster, self._warn)
        self.nodes = self._health.nodes
        self._memory = MemoryLimits(self._warn)
        self._points = ParallelPoints()
        # Work to try again, by the nodes that it should avoid.
        self._retries: dict[frozenset[NodeState], deque[WorkItem]] = defaultdict(deque)
        self._ids = itertools.count()
        self._now = self._next_review = 0.0
        self._has_idle_workers = False  # some worker has nothing that it may take

    def begin(self, batch: Batch) -> None:
        """Start on a batch. What an earlier one has left unfinished is cancelled."""
        self._batch = batch
        for node in self.nodes.values():
            for attempt in list(node.attempts.values()):
                self._cancel(attempt)
        self._retries.clear()

    def on_cluster_state(self, state: ClusterState, now: float) -> None:
        for node in self._health.update(state, now):
            self._lose(node, f"Lost {node}")

    def on_fault(self, fault: NodeFault | NodeUnfit, now: float) -> None:
        if not (node := self.nodes.get(fault.node)):
            return
        self._now = now
        if isinstance(fault, NodeUnfit):
            self._health.exclude(node, fault.reason)
        elif fault.out_of_memory and (node.limit != 1 or (fault.tasks_lost and node.attempts)):
            self._on_node_out_of_memory(node, fault)
        elif fault.starting_for is not None:
            self._health.note_startup_failure(node, fault.reason, now - fault.starting_for, now)
        else:
            if fault.tasks_lost:
                self._lose(node, f"Lost the workers of {node}")
            self._health.count_fault(node, f"its processes keep dying ({fault.reason})")
        if node.excluded:
            self._withdraw_work(node)

    def on_report(self, id: str, report: NodeReport, now: float) -> None:
        if not (node := self.nodes.get(id)):
            return
        self._now = node.reported = now
        if node.workers or report.workers:
            node.had_worker = now
        node.workers, node.machine, node.running = report.workers, report.machine, report.running
        if node.silent:
            node.silent = False
            self._notice(f"Contact with {node} is back.")
        for event in report.events:
            if not (attempt := node.attempts.get(event.task)):
                continue
            if isinstance(event, TaskMessage):
                self._on_task_message(attempt, event)
                continue
            if isinstance(event, TaskOutput):
                if run := attempt.item.run:
                    self._batch.on_output(run, event.text)
                continue
            self._remove(attempt)
            if isinstance(event, TaskFinished):
                self._on_finished(attempt, self._batch.verified(event.result))
            elif isinstance(event, WorkerLost):
                self._on_worker_lost(attempt, event)
            else:
                self._requeue(attempt.item)

    def plan(self, now: float) -> dict[str, list[AgentCommand]]:
        """The commands for each node that has any."""
        self._now = now
        nodes = [node for node in self.nodes.values() if node.is_usable and node.workers]
        self._batch.progress.workers = sum(node.workers for node in nodes)
        if now >= self._next_review:
            self._next_review = now + _REVIEW_SECONDS
            self._review()
        self._has_idle_workers = self._occupy([node for node in nodes if self._is_free(node)])
        self._points.occupy_owners(others_are_idle=self._has_idle_workers and self._cluster.spread)
        self._occupy([node for node in nodes if self._is_free(node)], with_points=True)
        self._fill_queues(nodes)
        commands = {id: node.commands for id, node in self.nodes.items() if node.commands}
        for id in commands:
            self.nodes[id].commands = []
        return commands

    def demand(self) -> WorkerDemand:
        """The workers that the batch could use.

        That is one for each piece of work and as many again for second copies, and always one
        more than the attempts that are under way.
        """
        helpers = self._points.helpers_wanted if self._cluster.spread else 0
        backlog = self._batch.unfinished + self._batch.progress.later + helpers
        wanted = max(2 * backlog, 1 + sum(len(node.attempts) for node in self.nodes.values()))
        most = self._cluster.workers or wanted
        away = sum(node.workers for node in self.nodes.values() if node.silent)
        worth_having = 0
        if self._cluster.address:
            worth_having = math.ceil(self._batch.progress.least_work_left() / _WORTH_A_WORKER)
        return WorkerDemand(
            workers=min(wanted, most) + away,
            worth_having=min(worth_having + helpers, backlog, most),
            excluded=frozenset(id for id, node in self.nodes.items() if node.excluded),
            limits={id: node.limit for id, node in self.nodes.items() if node.limit},
            report_seconds=self._report_seconds,
        )

    def running(self) -> list[RunningAttempt]:
        """The attempts at runs and rechecks that workers have started."""
        return [
            RunningAttempt(
                attempt.item.work,
                node.machine.host,
                seconds,
                quiet=min(seconds, self._now - attempt.progressed),
            )
            for node in self.nodes.values()
            for id, (seconds, _) in node.running.items()
            if (attempt := node.attempts.get(id))
            and isinstance(attempt.item.work, Run | Recheck)
            and node.machine
            and not node.silent
        ]

    @property
    def _report_seconds(self) -> float:
        """The seconds between a busy node's reports."""
        return max(_REVIEW_SECONDS, len(self.nodes) / _REPORTS_A_SECOND)

    def _is_free(self, node: NodeState) -> bool:
        return node.idle > 0 and self._silence(node) <= 4 * self._report_seconds

    def _silence(self, node: NodeState) -> float:
        return self._now - node.reported

    def _waiting(self) -> int:
        return self._batch.backlog.waiting + sum(map(len, self._retries.values()))

    def _estimate(self, item: WorkItem) -> float | None:
        work = item.work
        if isinstance(work, OfferedPoint):
            return self._points.seconds(work)
        return self._batch.costs.estimate(work.cell) if isinstance(work, Run) else None

    # Handing out

    def _occupy(self, nodes: list[NodeState], with_points: bool = False) -> bool:
        """Give work to idle workers, node by node in turn, and say whether some are left idle."""
        source = self._points.item_for if with_points else self._item_for
        left_idle = False
        while nodes:
            served = [node for node in nodes if self._assign(node, source(node))]
            left_idle |= len(served) < len(nodes)
            nodes = [node for node in served if node.idle > 0]
        return left_idle

    def _fill_queues(self, nodes: list[NodeState]) -> None:
        """Queue short work on the nodes, but never more than half their share of what is left."""
        share = self._waiting() / (2 * max(self._batch.progress.workers, 1))
        for node in nodes:
            seconds = node.workers * self._report_seconds * _REPORTS_AHEAD
            while (
                node.limit is None
                and node.booked < seconds
                and 1 - node.idle <= share * node.workers
                and self._assign(node, self._item_for(node))
            ):
                pass

    def _item_for(self, node: NodeState) -> WorkItem | None:
        for avoid in list(self._retries):
            if self._health.may_try(node, avoid, self._now):
                queue = self._retries[avoid]
                while queue:
                    item = queue.popleft()
                    item.queued = False
                    if not item.finished:
                        return item
                del self._retries[avoid]
        backlog = self._batch.backlog
        return WorkItem(backlog.take()) if backlog.waiting else None

    def _assign(self, node: NodeState, item: WorkItem | None) -> bool:
        if item is None:
            return False
        id, work = next(self._ids), item.work
        if isinstance(work, OfferedPoint):
            assert item.run
            node.commands.append(self._batch.point_task(id, item.run, work.number, work.point))
        else:
            node.commands.append(self._batch.task(id, work))
        estimate = self._estimate(item) or self._report_seconds * _REPORTS_AHEAD
        attempt = Attempt(
            id,
            item,
            node,
            estimate=max(estimate, _SHORTEST_ESTIMATE),
            assigned=self._now,
            progressed=self._now,
            alone=node.limit == 1 and node.workers == 1,
        )
        node.attempts[id] = attempt
        node.booked += attempt.estimate
        item.attempts.append(attempt)
        return True

    # Taking back

    def _remove(self, attempt: Attempt) -> None:
        del attempt.node.attempts[attempt.id]
        attempt.node.booked -= attempt.estimate
        attempt.item.attempts.remove(attempt)
        for helper in self._points.forget(attempt):
            self._cancel(helper)

    def _cancel(self, attempt: Attempt) -> None:
        if attempt.id in attempt.node.attempts:
            self._remove(attempt)
            attempt.node.commands.append(StopTask(attempt.id))

    def _requeue(self, item: WorkItem, avoid: frozenset[NodeState] | None = None) -> None:
        """Queue work again, unless a copy is doing well.

        It avoids the nodes of its other copies and, by default, those where it has failed.
        """
        if isinstance(item.work, OfferedPoint):
            self._points.ended(item, item.work, None)
        elif not item.queued and all(attempt.copied for attempt in item.attempts):
            item.queued = True
            holders = frozenset(attempt.node for attempt in item.attempts)
            self._retries[holders | (item.failed_on if avoid is None else avoid)].append(item)

    def _copy(self, attempt: Attempt) -> None:
        if not attempt.copied:
            attempt.copied = True
            self._requeue(attempt.item, avoid=frozenset())  # all other nodes may be stuck too

    def _withdraw_work(self, node: NodeState) -> None:
        for attempt in list(node.attempts.values()):
            self._cancel(attempt)
            self._requeue(attempt.item)

    def _lose(self, node: NodeState, what: str) -> None:
        if node.attempts and not node.silent:
            self._warn(f"{what}; repeating {counted(len(node.attempts), 'run')}.")
        self._withdraw_work(node)
        node.workers, node.running, node.silent = 0, {}, False

    # Results and deadlines

    def _on_task_message(self, attempt: Attempt, event: TaskMessage) -> None:
        assert isinstance(attempt.item.work, Run)
        attempt.progressed = self._now
        self._points.on_message(attempt, event.message)
        if reply := self._batch.on_message(attempt.item.work, event.message):
            attempt.node.commands.append(ForwardReply(attempt.id, reply))

    def _on_finished(self, attempt: Attempt, result: TaskResult) -> None:
        failure = result.failure
        if not failure or failure.kind is not FailureKind.MEMORY:
            self._on_result(attempt, result)
        elif self._memory.is_known_too_large(attempt.item, failure):
            self._finish(attempt.item, result)
        else:
            self._on_out_of_memory(attempt, result)

    def _on_worker_lost(self, attempt: Attempt, lost: WorkerLost) -> None:
        item, node = attempt.item, attempt.node
        failure, needed = classify(lost.exit, attempt.overdue)
        assert node.machine
        result = TaskResult(failure, lost.seconds, node.machine)
        if failure.kind is FailureKind.MEMORY:
            self._on_out_of_memory(attempt, result)
            return
        in_doubt = 1 + len(item.failed_alike(failure.kind)) < needed
        if isinstance(item.work, Run) and in_doubt:
            what = "was stuck" if attempt.overdue or lost.exit.reason else "was lost"
            self._warn(f"A worker {what} on {node}; repeating {item.work}.")
        self._on_result(attempt, result, in_doubt)

    def _on_out_of_memory(self, attempt: Attempt, result: TaskResult) -> None:
        """Try again among fewer runs. Only a second failure with the node to itself is final,
        since the first may be that of a worker which earlier runs had filled."""
        item, node = attempt.item, attempt.node
        assert result.failure
        if attempt.alone:
            self._on_result(attempt, result, in_doubt=not item.failed_alike(FailureKind.MEMORY))
        else:
            if self._memory.lower(node, len(node.attempts) + 1, attempt.assigned, self._now):
                node.commands.append(ReturnQueuedTasks())
            self._requeue(item, avoid=frozenset(self.nodes.values()) - {node})
        if item.finished:
            self._memory.note_too_large(item, result.failure)
        elif isinstance(item.work, Run):
            self._warn(f"Memory ran out on {node}; repeating {item.work}.")

    def _on_node_out_of_memory(self, node: NodeState, fault: NodeFault) -> None:
        """Ray kills any actor for memory: a worker that is starting, or the agent with them all."""
        busy = len(node.attempts) or node.room
        self._memory.lower(node, busy, self._now - (fault.starting_for or 0), self._now)
        if fault.tasks_lost:
            for attempt in [a for a in node.attempts.values() if a.alone or a.id in node.running]:
                if attempt.id in node.attempts:
                    seconds, _ = node.running.get(attempt.id, (0.0, 0.0))
                    self._remove(attempt)
                    exit = WorkerExit("", out_of_memory=True)
                    self._on_worker_lost(attempt, WorkerLost(attempt.id, seconds, exit))
            self._withdraw_work(node)
            node.workers, node.running = 0, {}

    def _on_result(self, attempt: Attempt, result: TaskResult, in_doubt: bool = False) -> None:
        """Make a result final, unless it is a failure that another attempt should confirm."""
        item, node, failure = attempt.item, attempt.node, result.failure
        if isinstance(item.work, OfferedPoint):
            assert item.run
            self._batch.note_use(item.run, result.used)
            self._points.ended(item, item.work, result)
            return
        if not failure:
            self._memory.note_success(node)
            for other in self._health.succeeded(item, node):
                self._withdraw_work(other)
        elif not failure.resumable:  # else a repeat would go on, and so double the limit
            confirmed = self._health.is_confirmed(item, node, failure.kind, self._now)
            if in_doubt or not confirmed:
                self._requeue(item)
                return
        self._finish(item, result)

    def _finish(self, item: WorkItem, result: TaskResult) -> None:
        assert not isinstance(item.work, OfferedPoint)
        item.finished = True
        for attempt in list(item.attempts):
            self._cancel(attempt)
        self._batch.finish(item.work, result)

    def _review(self) -> None:
        """Enforce the deadlines, and give idle workers what is stuck or queued elsewhere."""
        has_idle_workers = self._has_idle_workers
        for node in self.nodes.values():
            if self._health.never_starts(node, self._now):
                self._withdraw_work(node)
            silence = self._silence(node)
            if node.workers and node.is_usable and silence > self._cluster.node_timeout:
                node.silent = True
                self._warn(f"No word from {node} for {duration(silence)}; its runs go elsewhere.")
                for attempt in list(node.attempts.values()):
                    self._copy(attempt)
            if self._time_limit or has_idle_workers:
                for id, (seconds, setup) in node.running.items():
                    if started := node.attempts.get(id):
                        self._enforce_deadline(started, seconds, setup)
                        if has_idle_workers and self._straggles(started, seconds):
                            self._copy(started)
            if has_idle_workers and silence > 4 * self._report_seconds:
                for attempt in list(node.attempts.values()):
                    if silence > (self._estimate(attempt.item) or math.inf):
                        self._copy(attempt)
            elif has_idle_workers and node.idle < 0 and not self._waiting():
                node.commands.append(ReturnQueuedTasks())

    def _enforce_deadline(self, attempt: Attempt, seconds: float, setup: float) -> None:
        limit, setup_limit = self._time_limit, self._cluster.setup_timeout
        if not limit or attempt.overdue:
            return
        if seconds > limit + _GRACE_SECONDS:
            attempt.overdue = f"the run passed the time limit of {limit:g} s"
        elif setup > setup_limit:
            attempt.overdue = (
                f"importing and compiling passed cluster.setup_timeout={setup_limit:g}"
            )
        if attempt.overdue:
            attempt.node.commands.append(StopTask(attempt.id, overdue=True))

    def _straggles(self, attempt: Attempt, seconds: float) -> bool:
        """Whether it has shown no progress for much longer than all of it should take.

        A run that is slow everywhere must not fill the cluster, so each further copy waits ten
        times as long.
        """
        others = sum(
            other.node.is_usable for other in attempt.item.attempts if other is not attempt
        )
        work, stalled = attempt.item.work, min(seconds, self._now - attempt.progressed) / 10**others
        if (estimate := self._estimate(attempt.item)) is None:
            return False
        if isinstance(work, OfferedPoint) or self._batch.costs.knows(work.cell):
            return stalled > 3 * estimate + _STRAGGLER_SECONDS
        return stalled > 10 * estimate + self._cluster.node_timeout
