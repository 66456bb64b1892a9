"""The gateway's side of one node's agent: starting it, and carrying messages to and from it."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ray.exceptions import RayError

from pipeline.execution.ray.actors import new_agent
from pipeline.execution.ray.head import Head

CLOSE_SECONDS = 5.0


class AgentClient:
    """The connection to one node's agent, which is given `patience` seconds for each answer.

    Attributes:
        worker_arguments: What the node's workers need to reach the agent, once it has started.
        commands: Pickled lists of commands that wait to be sent.
        idle: The node's idle workers, as of its last report.
        keep: The number of workers that the node should shrink to, if it should.
    """

    def __init__(self, node: str, head: Head, patience: float) -> None:
        self.worker_arguments: asyncio.Future[Any] = asyncio.Future()
        self.commands: asyncio.Queue[bytes] = asyncio.Queue()
        self.idle = 0
        self.keep: int | None = None
        self._node, self._head, self._patience = node, head, patience
        self._actor: Any = None

    async def run(
        self,
        job: Any,
        scratch: str | None,
        report_seconds: Callable[[], float],
        deliver: Callable[[bytes], None],
    ) -> None:
        """Start the agent, and deliver its reports until it fails or this is cancelled."""

        def open(actor: Any) -> Any:
            self._actor = actor
            return actor.open.remote(job, scratch)

        _, arguments = await self._head.start(lambda: new_agent(self._node), open, self._patience)
        self.worker_arguments.set_result(arguments)
        async with asyncio.TaskGroup() as group:
            group.create_task(self._send_commands())
            while True:
                asked = self._actor.call.remote("report", report_seconds(), self.keep)
                async with asyncio.timeout(self._patience):
                    self.idle, report = await asked
                deliver(report)

    async def call(self, method: str, *arguments: object) -> Any:
        """The result of one of the agent's methods, or None if it has gone, as `run` will find."""
        with suppress(RayError):
            return await self._actor.call.remote(method, *arguments)

    async def close(self) -> None:
        """Give the agent a moment to clear up, and kill it."""
        if self._actor:
            with suppress(TimeoutError):
                await asyncio.wait_for(self.call("close"), CLOSE_SECONDS)
            self._head.kill(self._actor)

    async def _send_commands(self) -> None:
        while True:  # one call at a time keeps them in order
            batches = [await self.commands.get()]
            batches += [self.commands.get_nowait() for _ in range(self.commands.qsize())]
            await self._actor.call.remote("execute", batches)
