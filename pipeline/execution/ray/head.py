"""Calls that wait for Ray's head."""

import asyncio
from collections.abc import Awaitable, Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import ray
from ray.exceptions import RayError


class Head:
    """A thread for those calls, so that results keep flowing while the head is paused."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)

    def call(self, function: Callable[..., Any], *arguments: object) -> asyncio.Future[Any]:
        return asyncio.wrap_future(self._thread.submit(function, *arguments))

    async def start(
        self, create: Callable[[], Any], greet: Callable[[Any], Awaitable[Any]], patience: float
    ) -> tuple[Any, Any]:
        """Return a new actor and its answer to the greeting.

        One that has frozen as it started looks like one that is slow, or that waits for a core. So
        after `patience` seconds it is replaced, and the next gets twice as long.
        """
        while True:
            creating = self._thread.submit(create)
            try:
                actor = await asyncio.wrap_future(creating)
                async with asyncio.timeout(patience):
                    return actor, await greet(actor)
            except BaseException as error:
                self._thread.submit(_kill_once_made, creating)
                if not isinstance(error, TimeoutError) or isinstance(error, RayError):
                    raise
            patience *= 2

    def kill(self, actor: Any) -> None:
        self._thread.submit(ray.kill, actor)


def _kill_once_made(creating: Future[Any]) -> None:
    if not creating.cancelled():
        ray.kill(creating.result())
