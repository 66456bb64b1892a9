"""A study's actors: hiring and dismissing them, and carrying messages to and from the stewards.

Each node and each worker has a coroutine of its own, so none waits for another.
"""

import asyncio
import time
from collections import Counter
from collections.abc import Callable, Coroutine
from contextlib import suppress
from typing import Any

import ray
from ray.exceptions import RayError, RayTaskError

from optcore.wording import one_line
from pipeline.execution.messages import (
    Broken,
    Launch,
    News,
    NodeReport,
    NodeTrouble,
    Roster,
    Staffing,
    Unfit,
)
from pipeline.execution.ray.actors import new_steward, new_worker
from pipeline.execution.ray.head import Head
from pipeline.execution.ray.sharing import Sharing
from pipeline.execution.scheduler.crashes import fate

_ROSTER_SECONDS = 1.0
_HIRES_AT_ONCE = 500
_MOST_FALSE_STARTS = 10
_FAREWELL_SECONDS = 5.0
_MEMORY = "Ray finds the node short of memory"


class _Post:
    """The way to one node's steward."""

    def __init__(self) -> None:
        self.steward: Any = None
        self.directions: asyncio.Future[Any] = asyncio.Future()
        self.orders: asyncio.Queue[bytes] = asyncio.Queue()
        self.idle = 0
        self.keep: int | None = None
        self.task: asyncio.Task[None]

    async def ask(self, method: str, *arguments: object) -> Any:
        """None if the steward has gone, which whoever awaits its reports will find too."""
        with suppress(RayError):
            return await self.steward.call.remote(method, *arguments)


class Crew:
    def __init__(self, launch: Launch, tell: Callable[[News], None]) -> None:
        self._launch = launch
        self._tell = tell
        self._through_client = str(launch.address).startswith("ray://")
        self._sharing = Sharing(self._through_client, launch.threads) if launch.address else None
        self._job = ray.put(launch.job)
        self._staffing = Staffing(0, 0, frozenset(), _ROSTER_SECONDS)
        self._restaff = asyncio.Event()
        self._nodes: dict[str, tuple[str, int]] = {}
        self._posts: dict[str, _Post] = {}
        self._workers: dict[asyncio.Task[Any], str | None] = {}  # the node, once Ray has chosen it
        self._false_starts = 0
        self._head = Head()
        self._patience = 4 * launch.node_timeout  # with an actor that does not answer

    def direct(self, message: Staffing | dict[str, bytes]) -> None:
        if isinstance(message, Staffing):
            if message.workers > self._staffing.workers:
                self._restaff.set()
            self._staffing = message
            return
        for node, orders in message.items():
            if post := self._posts.get(node):
                post.orders.put_nowait(orders)

    async def manage(self) -> None:
        """Follow the cluster's nodes, and keep as many workers as the driver wants and may have."""
        while True:
            self._restaff.clear()
            with suppress(Exception):  # the driver notices when the head stays silent
                self._nodes, allowed = await self._head.call(self._survey)
                self._staff(allowed)
                self._tell(Roster(self._nodes, hired=set(self._workers.values())))
            with suppress(TimeoutError):
                await asyncio.wait_for(self._restaff.wait(), _ROSTER_SECONDS)

    async def disband(self) -> None:
        """Give the stewards a moment to clear up. Ray ends the actors with this process."""
        farewells = [asyncio.ensure_future(self._close(post)) for post in self._posts.values()]
        leaving = [self._head.call(self._sharing.leave)] if self._sharing else []
        if farewells or leaving:
            await asyncio.wait([*farewells, *leaving], timeout=_FAREWELL_SECONDS)
        if self._through_client:  # whose server would keep the actors for a while, in case
            await asyncio.wait([self._head.call(ray.shutdown)], timeout=_FAREWELL_SECONDS / 2)

    def _survey(self) -> tuple[dict[str, tuple[str, int]], int]:
        threads, staffing = self._launch.threads, self._staffing
        nodes = {
            node["NodeID"]: (_name(node), room)
            for node in ray.nodes()
            if node["Alive"] and (room := int(node["Resources"].get("CPU", 0) // threads))
        }
        room = sum(room for id, (_, room) in nodes.items() if id not in staffing.left_out)
        allowed = min(staffing.workers, room)
        if self._sharing:
            cores = (count * threads for count in (staffing.workers, staffing.backlog, room))
            allowed = -(-self._sharing.share(*cores) // threads)
        return nodes, allowed

    def _staff(self, allowed: int) -> None:
        for node in list(self._posts):
            if node not in self._nodes or node in self._staffing.left_out:
                self._leave(node)
        surplus = len(self._workers) - allowed
        for _ in range(min(-surplus, _HIRES_AT_ONCE)):
            self._workers[self._spawn(self._employ())] = None
        for task in [task for task, node in self._workers.items() if node is None][
            : max(surplus, 0)
        ]:
            task.cancel()
            surplus -= 1
        on_node = Counter(self._workers.values())
        for node, post in sorted(self._posts.items(), key=lambda item: -item[1].idle):
            leaving = max(min(surplus, on_node[node]), 0)
            post.keep = on_node[node] - leaving if leaving else None
            surplus -= leaving

    async def _employ(self) -> None:
        """The life of one worker."""
        me, hired = asyncio.current_task(), time.monotonic()
        assert me
        try:
            worker, (node, process) = await self._head.start(
                lambda: new_worker(self._launch.threads, self._staffing.left_out),
                lambda worker: worker.whereabouts.remote(),
                self._patience,
            )
        except RayError as error:
            self._explain(error, None, starting_for=time.monotonic() - hired)
            return
        self._workers[me], self._false_starts = node, 0
        try:
            if node not in self._staffing.left_out:
                await self._put_to_work(worker, node, process, hired)
        finally:
            self._head.kill(worker)

    async def _put_to_work(self, worker: Any, node: str, process: int, hired: float) -> None:
        prepared, post = worker.prepare.remote(), self._post(node)
        directions = await asyncio.shield(post.directions)
        await post.ask("expect", process, self._launch.node_timeout, self._launch.setup_timeout)
        try:
            await prepared
            if reason := await worker.serve.remote(*directions):
                self._tell(Unfit(node, f"{reason}. Give every node the driver's environment"))
                await asyncio.sleep(_ROSTER_SECONDS)
        except RayError as error:
            false_start = await post.ask("inquest", process)
            starting_for = time.monotonic() - hired if false_start else None
            if isinstance(error, RayTaskError) or (false_start and _reason(error) == _MEMORY):
                self._explain(error, node, starting_for=starting_for)
            elif false_start:  # of any later death, the steward tells the driver
                reason = f"its process {fate(*false_start)}"
                self._tell(NodeTrouble(node, reason, False, starting_for))

    def _post(self, node: str) -> _Post:
        if node not in self._posts:
            post = self._posts[node] = _Post()
            post.task = self._spawn(self._follow(node, post))
        return self._posts[node]

    async def _follow(self, node: str, post: _Post) -> None:
        """The life of one steward."""
        scratch = None if self._launch.address else self._launch.folder

        def greet(steward: Any) -> Any:
            post.steward = steward
            return steward.open.remote(self._job, scratch)

        try:
            _, directions = await self._head.start(lambda: new_steward(node), greet, self._patience)
            post.directions.set_result(directions)
            async with asyncio.TaskGroup() as group:
                group.create_task(self._carry_orders(post))
                while True:
                    asked = post.steward.call.remote(
                        "report", self._staffing.report_seconds, post.keep
                    )
                    async with asyncio.timeout(self._patience):
                        post.idle, report = await asked
                    self._tell(NodeReport(node, report))
        except* (RayError, TimeoutError) as errors:
            self._explain(errors.exceptions[0], node, tasks_lost=True)
            self._leave(node)

    async def _carry_orders(self, post: _Post) -> None:
        while True:  # one call at a time keeps them in order
            batches = [await post.orders.get()]
            batches += [post.orders.get_nowait() for _ in range(post.orders.qsize())]
            await post.steward.call.remote("obey", batches)

    def _leave(self, node: str) -> None:
        post = self._posts.pop(node)
        for task in (post.task, *(task for task, there in self._workers.items() if there == node)):
            task.cancel()
        self._spawn(self._close(post))

    async def _close(self, post: _Post) -> None:
        if post.steward:
            with suppress(TimeoutError):
                await asyncio.wait_for(post.ask("close"), _FAREWELL_SECONDS)
            self._head.kill(post.steward)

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
            self._false_starts += 1
            if self._false_starts > _MOST_FALSE_STARTS + 3 * len(self._workers):
                self._tell(Broken(f"Ray cannot start a worker: {reason}"))
        elif isinstance(error, RayTaskError) and isinstance(cause, ImportError):
            self._tell(Unfit(node, f"optrial cannot be imported there ({reason})"))
        else:
            self._tell(NodeTrouble(node, reason, tasks_lost, starting_for))

    def _spawn(self, coroutine: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        task = asyncio.create_task(coroutine)
        task.add_done_callback(self._ended)
        return task

    def _ended(self, task: asyncio.Task[None]) -> None:
        self._workers.pop(task, None)
        if not task.cancelled() and (error := task.exception()):
            self._tell(Broken(f"the connection to Ray failed ({_reason(error)})"))


def _name(node: dict[str, Any]) -> str:
    return f"{node['NodeManagerHostname']} ({node['NodeManagerAddress']}, {node['NodeID'][:6]})"


def _reason(error: BaseException) -> str:
    if isinstance(error, TimeoutError):
        return "no answer"
    if "running low on memory" in str(error):
        return _MEMORY
    return f"{type(error).__name__}: {one_line(error)[:200].rstrip('.')}"
