"""The process that holds the connection to Ray. It ends when the driver does, however that ends,
and takes a private Ray with it."""

import asyncio
import io
import os
import pickle
import shutil
import signal
import sys
import threading
from queue import SimpleQueue
from typing import Any, NoReturn

import psutil

from pipeline.channel import Channel
from pipeline.execution.messages import Broken, Launch, Printed
from pipeline.execution.node.process_tree import end_offspring, mark
from pipeline.execution.ray.logs import complaint
from pipeline.execution.ray.start import connect, ray_folder, short_link

_LEAVE_SECONDS = 10.0


class _Forwarded(io.TextIOBase):
    """Takes what Ray prints for the workers. Ray's own remarks on lost workers are left out, since
    the driver says what became of their runs."""

    def __init__(self, driver: Channel) -> None:
        self._driver = driver

    def write(self, text: str) -> int:
        if text.strip() and not text.startswith(("(raylet", "(autoscaler", "(gcs_server", "(pid=")):
            self._driver.post(Printed(text.rstrip()))
        return len(text)


def main() -> None:
    driver: Channel = pickle.load(sys.stdin.buffer).connect()
    inbox: SimpleQueue[Any] = SimpleQueue()
    driver.listen(inbox.put)
    launch: Launch | None = inbox.get()
    if launch is None:
        return
    loop = asyncio.new_event_loop()
    messages: asyncio.Queue[Any] = asyncio.Queue()

    def pass_on() -> None:
        for message in iter(inbox.get, None):
            loop.call_soon_threadsafe(messages.put_nowait, message)
        if loop.is_running():
            loop.call_soon_threadsafe(messages.put_nowait, None)
            threading.Event().wait(_LEAVE_SECONDS)
        _leave(launch)

    threading.Thread(target=pass_on).start()
    try:
        connect(launch)
    except Exception as error:
        logs = (
            path
            for n in ("raylet", "gcs_server")
            for path in ray_folder(launch.folder).glob(f"session_2*/logs/{n}.*")
        )
        # A mismatch of versions takes several lines.
        driver.post(Broken(complaint(logs) or " ".join(str(error).split()).rstrip(".")))
        threading.Event().wait()
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # a batch system's; the driver gets it too
    sys.stdout = sys.stderr = _Forwarded(driver)
    loop.run_until_complete(_serve(launch, driver, messages))


async def _serve(launch: Launch, driver: Channel, messages: asyncio.Queue[Any]) -> NoReturn:
    from pipeline.execution.ray.worker_pool import Crew

    crew = Crew(launch, driver.post)
    managing = asyncio.create_task(crew.manage())
    while (message := await messages.get()) is not None:
        crew.direct(message)
    managing.cancel()
    await crew.disband()
    _leave(launch)


def _leave(launch: Launch) -> NoReturn:
    """Ray's own shutdown is slow, and waits for ever on a cluster that has gone."""
    end_offspring(psutil.Process(), mark("gateway", launch.folder))
    shutil.rmtree(launch.folder, ignore_errors=True)
    if short_link(launch.folder).is_symlink():
        short_link(launch.folder).unlink()
    os._exit(0)


if __name__ == "__main__":
    main()
