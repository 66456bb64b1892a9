"""A study's workers on Ray: starting and stopping them, with an agent on each of their nodes.

Each node and each worker has a coroutine of its own, so none waits for another.
"""

import asyncio
import math
import time
from collections import Counter
from collections.abc import Callable, Coroutine
from contextlib import suppress
from typing import Any

import ray
from ray.exceptions import RayError, RayTaskError

from optcore.wording import one_line
from pipeline.execution.messages.gateway import (
    ClusterState,
    GatewayFailed,
    GatewayMessage,
    GatewaySettings,
    NodeFault,
    NodeUnfit,
    PickledCommands,
    PickledReport,
    WorkerDemand,
)
from pipeline.execution.ray.actors import new_worker
from pipeline.execution.ray.agent_client import CLOSE_SECONDS, AgentClient
from pipeline.execution.ray.autoscaler import AutoscalerDemand
from pipeline.execution.ray.head import Head
from pipeline.execution.ray.resources import describe_unmet, room_for_workers
from pipeline.execution.ray.sharing import SharedCluster
from pipeline.execution.scheduler.crashes import describe_exit

_SURVEY_SECONDS = 1.0
_STARTS_AT_ONCE = 500
_MOST_STARTUP_FAILURES = 10
_MEMORY = "Ray finds the node short of memory"


class WorkerPool:
    """As many workers as the driver wants and may have. `send` takes messages to the driver."""

    def __init__(self, settings: GatewaySettings, send: Callable[[GatewayMessage], None]) -> None:
        self._settings = settings
        self._send = send
        self._through_client = str(settings.address).startswith("ray://")
        self._sharing = SharedCluster() if settings.address else None
        self._autoscaler = AutoscalerDemand(settings.needs) if settings.address else None
        self._job = ray.put(settings.job)
        self._demand = WorkerDemand(0, 0, frozenset(), {}, _SURVEY_SECONDS)
        self._more_wanted = asyncio.Event()
        self._nodes: dict[str, tuple[str, int]] = {}
        self._agents: dict[str, AgentClient] = {}
        self._agent_tasks: dict[str, asyncio.Task[None]] = {}
        self._workers: dict[asyncio.Task[Any], str | None] = {}  # the node, once Ray has chosen it
        self._startup_failures = 0
        self._head = Head()
        self._patience = 4 * settings.node_timeout  # with an actor that does not answer

    def on_message(self, message: WorkerDemand | PickledCommands) -> None:
        if isinstance(message, WorkerDemand):
            if message.workers > self._demand.workers:
                self._more_wanted.set()
            self._demand = message
            return
        for node, commands in message.items():
            if agent := self._agents.get(node):
                agent.commands.put_nowait(commands)

    async def manage(self) -> None:
        """Follow the cluster's nodes, and start or stop workers to meet the demand."""
        while True:
            self._more_wanted.clear()
            with suppress(Exception):  # the driver notices when the head stays silent
                self._nodes, unmet, allowed = await self._head.call(self._survey)
                self._resize(allowed)
                self._send(ClusterState(self._nodes, set(self._workers.values()), unmet))
            with suppress(TimeoutError):
                await asyncio.wait_for(self._more_wanted.wait(), _SURVEY_SECONDS)

    async def close(self) -> None:
        """Give the agents a moment to clear up. Ray ends the actors with this process."""
        closing = [asyncio.ensure_future(agent.close()) for agent in self._agents.values()]
        leaving = [self._head.call(self._sharing.leave)] if self._sharing else []
        if closing or leaving:
            await asyncio.wait([*closing, *leaving], timeout=CLOSE_SECONDS)
        if self._through_client:  # whose server would keep the actors for a while, in case
            await asyncio.wait([self._head.call(ray.shutdown)], timeout=CLOSE_SECONDS / 2)

    def _survey(self) -> tuple[dict[str, tuple[str, int]], str | None, int]:
        """The nodes with room, what a run needs that none has, and the workers to have."""
        needs, demand = self._settings.needs, self._demand
        alive = [node for node in ray.nodes() if node["Alive"]]
        nodes = {
            node["NodeID"]: (_name(node), room)
            for node in alive
            if (room := room_for_workers(needs, node["Resources"]))
        }
        usable = {id: room for id, (_, room) in nodes.items() if id not in demand.excluded}
        room = sum(min(room, demand.limits.get(id, room)) for id, room in usable.items())
        allowed = min(demand.workers, room)
        if self._sharing:
            threads = int(needs["CPU"])
            cores = self._sharing.share(demand.workers * threads, room * threads)
            allowed = math.ceil(cores / threads)
        if self._autoscaler:
            more = max(demand.worth_having - allowed, 0)
            self._autoscaler.update(more, frozenset(node["NodeID"] for node in alive))
        return nodes, describe_unmet(needs, [node["Resources"] for node in alive]), allowed

    def _resize(self, allowed: int) -> None:
        for node in list(self._agents):
            if node not in self._nodes or node in self._demand.excluded:
                self._leave(node)
        limits, counts = self._demand.limits, Counter(self._workers.values())
        for node, limit in limits.items():  # its agent dismisses the others
            counts[node] = min(counts[node], limit)
        surplus = counts.total() - allowed
        for _ in range(min(-surplus, _STARTS_AT_ONCE)):
            self._workers[self._spawn(self._run_worker())] = None
        unplaced = [task for task, node in self._workers.items() if node is None]
        for task in unplaced[: max(surplus, 0)]:
            task.cancel()
            surplus -= 1
        for node, agent in sorted(self._agents.items(), key=lambda item: -item[1].idle):
            leaving = max(min(surplus, counts[node]), 0)
            agent.keep = counts[node] - leaving if leaving else limits.get(node)
            surplus -= leaving

    def _full_nodes(self) -> set[str]:
        """The nodes that a new worker should stay off."""
        limits = self._demand.limits
        counts = Counter(list(self._workers.values())) if limits else Counter()
        return {*self._demand.excluded, *(node for node in limits if counts[node] >= limits[node])}

    async def _run_worker(self) -> None:
        """Start one worker, and have it serve until it ends."""
        me, created = asyncio.current_task(), time.monotonic()
        assert me
        try:
            worker, (node, process) = await self._head.start(
                lambda: new_worker(self._settings.needs, self._full_nodes()),
                lambda worker: worker.node_and_process.remote(),
                self._patience,
            )
        except RayError as error:
            self._explain(error, None, starting_for=time.monotonic() - created)
            return
        self._workers[me], self._startup_failures = node, 0
        try:
            if node not in self._demand.excluded:
                await self._serve(worker, node, process, created)
        finally:
            self._head.kill(worker)

    async def _serve(self, worker: Any, node: str, process: int, created: float) -> None:
        prepared, agent = worker.prepare.remote(), self._agent(node)
        arguments = await asyncio.shield(agent.worker_arguments)
        await agent.call(
            "expect", process, self._settings.node_timeout, self._settings.setup_timeout
        )
        try:
            await prepared
            if reason := await worker.serve.remote(*arguments):
                self._send(NodeUnfit(node, f"{reason}. Give every node the driver's environment"))
                await asyncio.sleep(_SURVEY_SECONDS)
        except RayError as error:
            out_of_memory = _reason(error) == _MEMORY
            exit = await agent.call("worker_ended", process, out_of_memory)
            starting_for = time.monotonic() - created if exit else None
            if isinstance(error, RayTaskError) or (exit and out_of_memory):
                self._explain(error, node, starting_for=starting_for)
            elif exit:  # of any later exit, the agent tells the driver
                reason = f"its process {describe_exit(exit)}"
                self._send(NodeFault(node, reason, False, starting_for, exit.out_of_memory))

    def _agent(self, node: str) -> AgentClient:
        if node not in self._agents:
            agent = self._agents[node] = AgentClient(node, self._head, self._patience)
            self._agent_tasks[node] = self._spawn(self._run_agent(node, agent))
        return self._agents[node]

    async def _run_agent(self, node: str, agent: AgentClient) -> None:
        try:
            await agent.run(
                self._job,
                scratch=None if self._settings.address else self._settings.folder,
                report_seconds=lambda: self._demand.report_seconds,
                deliver=lambda report: self._send(PickledReport(node, report)),
            )
        except* (RayError, TimeoutError) as errors:
            self._explain(errors.exceptions[0], node, tasks_lost=True)
            self._leave(node)

    def _leave(self, node: str) -> None:
        self._agent_tasks.pop(node).cancel()
        for task, there in self._workers.items():
            if there == node:
                task.cancel()
        self._spawn(self._agents.pop(node).close())

    def _explain(
        self,
        error: BaseException,
        node: str | None,
        tasks_lost: bool = False,
        starting_for: float | None = None,
    ) -> None:
        """Tell the driver what Ray says of an actor's end."""
        cause = error.cause if isinstance(error, RayTaskError) else error
        reason = _reason(cause)
        # Ray's message may still name the node.
        node = node or next((id for id in self._nodes if id in str(error)), None)
        if node is None:
            self._startup_failures += 1
            if self._startup_failures > _MOST_STARTUP_FAILURES + 3 * len(self._workers):
                self._send(GatewayFailed(f"Ray cannot start a worker: {reason}"))
        elif isinstance(error, RayTaskError) and isinstance(cause, ImportError):
            self._send(NodeUnfit(node, f"optrial cannot be imported there ({reason})"))
        else:
            self._send(NodeFault(node, reason, tasks_lost, starting_for, reason == _MEMORY))

    def _spawn(self, coroutine: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        task = asyncio.create_task(coroutine)
        task.add_done_callback(self._ended)
        return task

    def _ended(self, task: asyncio.Task[None]) -> None:
        self._workers.pop(task, None)
        if not task.cancelled() and (error := task.exception()):
            self._send(GatewayFailed(f"the connection to Ray failed ({_reason(error)})"))


def _name(node: dict[str, Any]) -> str:
    return f"{node['NodeManagerHostname']} ({node['NodeManagerAddress']}, {node['NodeID'][:6]})"


def _reason(error: BaseException) -> str:
    if isinstance(error, TimeoutError):
        return "no answer"
    if "running low on memory" in str(error):
        return _MEMORY
    return f"{type(error).__name__}: {one_line(error)[:200].rstrip('.')}"
