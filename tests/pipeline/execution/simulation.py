"""A simulated cluster in the gateway's place, on which the real driver and scheduler run."""

import heapq
import itertools
import math
import pickle
import time
from collections import Counter, deque
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.config.cluster import Cluster
from pipeline.events import Listener
from pipeline.execution.collector import ResultCollector
from pipeline.execution.costs import Costs
from pipeline.execution.messages.agent import (
    NodeReport,
    ReturnQueuedTasks,
    StopTask,
    TaskFinished,
    TaskReturned,
    WorkerExit,
    WorkerLost,
)
from pipeline.execution.messages.gateway import ClusterState, NodeFault, PickledReport, WorkerDemand
from pipeline.execution.ray.executor import RayExecutor
from pipeline.execution.results import FailureKind, Machine, RunValues, TaskResult, make_failure
from pipeline.interrupts import Interrupts
from pipeline.plan.cells import (
    AlgorithmSpec,
    Cell,
    PlannedAlgorithm,
    PlannedProblem,
    ProblemSpec,
    RunSpec,
)
from pipeline.validity.rounds import Round

RAY_NOTICES_DEATH = 62.0
RESTART_SECONDS = 2.0
NO_VALUES = RunValues(*[None] * len(RunValues._fields))


def cell(algorithm, problem, budget=1000):
    specs = AlgorithmSpec(algorithm), ProblemSpec(problem)
    contender = PlannedAlgorithm(algorithm, algorithm, {}, specs[0], {}, "1", {}, {})
    benchmark = PlannedProblem(problem, 2, specs[1], {}, "1")
    return Cell(algorithm + problem, contender, benchmark, RunSpec(*specs, budget, {}), (), None)


@dataclass
class Prices:
    """Seconds: of the gateway's processor for one call of Ray, of one message on its way, and of a
    worker between two runs. `timed` charges the driver's real processor time too."""

    call: float = 5e-4
    latency: float = 1e-3
    between_runs: float = 3e-4
    timed: bool = False


@dataclass(eq=False)
class Host:
    """Behaves as a node agent does. Nothing reaches or leaves it while it is `cut_off`."""

    name: str
    workers: int
    cut_off: bool = False
    known_to_ray: bool = True
    placed: bool = True
    queue: deque = field(default_factory=deque)
    running: dict = field(default_factory=dict)
    events: list = field(default_factory=list)
    orders: list = field(default_factory=list)
    calling: bool = False
    poll: object = None
    urgent: bool = True
    memory: float = math.inf
    in_use: dict = field(default_factory=dict)
    restarting: int = 0

    def __post_init__(self):
        self.room = max(self.workers, 1)

    @property
    def machine(self):
        return Machine(self.name, "simulated", "alike")


class Record(Listener):
    """Stands for the store and the screen."""

    def __init__(self):
        self.rows, self.said = [], []
        self.flush = self.cut_part = lambda: None
        self.add, self.warning, self.notice = self.rows.extend, self.said.append, self.said.append


class Simulation:
    """`behave(host, problem, seed)` gives a run's seconds and "ok", "raise" or "crash".

    A run takes the ``memory`` of its problem. On a host with too little, Ray kills a ``victim``.
    """

    def __init__(self, hosts, behave, prices=None, values=lambda: NO_VALUES):
        self.hosts = {host.name: host for host in hosts}
        self.now = 0.0
        self.has_a_share = True
        self.memory, self.victim, self.unmet = {}, lambda tasks: tasks[-1], None
        self.starts = Counter()
        self.record = Record()
        self.demand = WorkerDemand(0, 0, frozenset(), {}, 0.25)
        self._behave, self._prices, self._values = behave, prices or Prices(), values
        self._executor = None
        self._heap, self._order, self._inbox, self._problems = [], itertools.count(), [], {}
        self._gateway_free = 0.0
        self._left_at = time.process_time()
        self._send_cluster_state()
        for host in hosts:
            self._ask(host)

    def study(self, missing, time_limit=None, writer=None, deadline=1e5, **cluster):
        folder = Path("nowhere")
        round = Round(None, missing, set(), False, True, set(), self.record.notice)
        batch = ResultCollector(folder, round, Costs(), writer or self.record, self.record)
        self.at(deadline, self._give_up)
        self._left_at = time.process_time()
        settings = Cluster(address="simulated", **cluster)
        self._executor = self._executor or RayExecutor(
            self, settings, time_limit, self.record, Interrupts(), lambda: self.now
        )
        self._executor.compute(batch)
        batch.close()
        return self.record.rows

    def at(self, when, action, *arguments):
        heapq.heappush(self._heap, (when, next(self._order), action, arguments))

    def power_off(self, host):
        host.cut_off = True
        self.at(self.now + RAY_NOTICES_DEATH, setattr, host, "known_to_ray", False)

    def heal(self, host):
        host.cut_off = host.calling = False
        self._hurry(host)
        self._call(host)

    # The gateway, as the driver sees it

    def receive(self, seconds):
        self._charge_driver()
        limit = self.now + seconds
        while not self._inbox and self._heap[0][0] <= limit:
            self._advance(self._heap[0][0])
        if not self._inbox:
            self.now = limit
        messages, self._inbox = self._inbox, []
        self._left_at = time.process_time()
        return messages

    def send(self, message):
        self._charge_driver()
        if isinstance(message, WorkerDemand):
            self.demand = message
            for name in message.limits.keys() | {h.name for h in self.hosts.values() if h.in_use}:
                self._resize(self.hosts[name])
        else:
            for name, orders in message.items():
                self.hosts[name].orders.append(orders)
                self._call(self.hosts[name])
        self._left_at = time.process_time()

    def _charge_driver(self):
        self._advance(self.now + self._prices.timed * (time.process_time() - self._left_at))

    def _advance(self, until):
        while self._heap[0][0] <= until:
            self.now, _, action, arguments = heapq.heappop(self._heap)
            action(*arguments)
        self.now = until

    def _give_up(self):
        raise TimeoutError(self.record.said)

    def _send_cluster_state(self):
        nodes = {h.name: (h.name, h.room) for h in self.hosts.values() if h.known_to_ray}
        placed = {name if self.hosts[name].placed else None for name in nodes}
        self._inbox.append(ClusterState(nodes, placed if self.has_a_share else set(), self.unmet))
        self.at(self.now + 1, self._send_cluster_state)

    def _through_gateway(self, action, *arguments):
        self._gateway_free = max(self._gateway_free, self.now) + self._prices.call
        self.at(self._gateway_free + self._prices.latency, action, *arguments)

    def _call(self, host):
        if host.orders and not host.calling:
            host.calling = True
            self._through_gateway(self._execute, host)

    # A node agent

    def _execute(self, host):
        if host.cut_off:
            return
        batches, host.orders, host.calling = host.orders, [], False
        for order in itertools.chain.from_iterable(map(pickle.loads, batches)):
            if isinstance(order, ReturnQueuedTasks):
                host.events += [TaskReturned(task.id) for task in host.queue]
                host.queue.clear()
                self._hurry(host)
            elif not isinstance(order, StopTask):
                host.queue.append(order)
            elif order.task in host.running:
                self._kill(host, order.task, "")
            else:
                host.queue = deque(task for task in host.queue if task.id != order.task)
        self._feed(host)

    def _feed(self, host):
        while host.queue and len(host.running) < host.workers:
            task = host.queue.popleft()
            if task.spec not in self._problems:
                self._problems[task.spec] = pickle.loads(task.spec).problem.id
            run = self._problems[task.spec], task.seed
            self.starts[run] += 1
            seconds, ending = self._behave(host, *run)
            host.running[task.id] = self.now
            end = self.now + seconds + self._prices.between_runs
            self.at(end, self._end, host, task.id, seconds, ending)
            if self.memory:
                host.in_use[task.id] = self.memory.get(run[0], 0)
                self.at(self.now + seconds / 2, self._relieve, host)

    def _relieve(self, host):
        while sum(host.in_use[task] for task in host.running) > host.memory:
            if (task := self.victim(list(host.running))) is not None:
                self._kill(host, task, "", out_of_memory=True)
                continue
            for _ in range(host.workers):  # the agent is killed, and its workers with it
                self._restart(host)
            host.running, host.queue, host.events = {}, deque(), []
            fault = NodeFault(host.name, "short of memory", True, out_of_memory=True)
            self.at(self.now + 0.01, lambda fault=fault: self._inbox.append(fault))

    def _resize(self, host):
        wanted = self.demand.limits.get(host.name, host.room)
        host.workers = max(min(host.workers, wanted), len(host.running))
        for _ in range(wanted - host.workers - host.restarting):
            host.workers += 1
            self._restart(host)

    def _end(self, host, task, seconds, ending):
        if task not in host.running:
            return
        if ending == "crash":
            self._kill(host, task, "Fatal Python error: Segmentation fault")
            return
        del host.running[task]
        outcome = self._values() if ending == "ok" else make_failure(FailureKind.ERROR, ending)
        host.events.append(TaskFinished(task, TaskResult(outcome, seconds, host.machine)))
        if not host.queue or ending != "ok":
            self._hurry(host)
        self._feed(host)

    def _kill(self, host, task, fault_log, out_of_memory=False):
        exit = WorkerExit(fault_log, out_of_memory=out_of_memory)
        host.events.append(WorkerLost(task, self.now - host.running.pop(task), exit))
        self._restart(host)
        self._hurry(host)

    def _restart(self, host):
        host.workers -= 1
        host.restarting += 1
        self.at(self.now + RESTART_SECONDS, self._restarted, host)

    def _restarted(self, host):
        host.restarting -= 1
        if host.workers < self.demand.limits.get(host.name, host.room):
            self.add_worker(host)

    def add_worker(self, host):
        host.workers, host.placed = host.workers + 1, True
        self._hurry(host)
        self._feed(host)

    def _hurry(self, host):
        host.urgent = True
        if host.poll:
            self._report(host, host.poll)

    def _ask(self, host):
        host.poll = poll = object()
        wait = 0 if host.urgent else self.demand.report_seconds
        self.at(self.now + wait, self._report, host, poll)

    def _report(self, host, poll):
        if host.poll is poll and not host.cut_off:
            running = {task: (self.now - since, 0.0) for task, since in host.running.items()}
            report = pickle.dumps(NodeReport(host.workers, host.machine, running, host.events))
            host.events, host.urgent, host.poll = [], False, None
            self._through_gateway(self._deliver, host, report)

    def _deliver(self, host, report):
        self._inbox.append(PickledReport(host.name, report))
        if host.name not in self.demand.excluded:
            self.at(self.now + self._prices.latency, self._ask, host)
