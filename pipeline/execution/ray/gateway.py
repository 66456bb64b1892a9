"""The gateway: the process that holds the connection to Ray.

It ends when the driver does, however that ends, and takes a private Ray with it.
"""

import asyncio
import os
import shutil
import signal
import threading
from queue import SimpleQueue
from typing import Any, NoReturn

import psutil

from pipeline.channel import Channel
from pipeline.child_process import connect_to_parent
from pipeline.execution.messages.gateway import GatewayFailed, GatewaySettings
from pipeline.execution.node.process_tree import kill_process_tree, mark
from pipeline.execution.ray.logs import first_error
from pipeline.execution.ray.start import connect, ray_folder, short_link

_LEAVE_SECONDS = 10.0


def main() -> None:
    driver = connect_to_parent()
    inbox: SimpleQueue[Any] = SimpleQueue()
    driver.listen(inbox.put)
    settings: GatewaySettings | None = inbox.get()
    if settings is None:
        return
    loop = asyncio.new_event_loop()
    messages: asyncio.Queue[Any] = asyncio.Queue()

    def pass_on() -> None:
        for message in iter(inbox.get, None):
            loop.call_soon_threadsafe(messages.put_nowait, message)
        if loop.is_running():
            loop.call_soon_threadsafe(messages.put_nowait, None)
            threading.Event().wait(_LEAVE_SECONDS)
        _leave(settings)

    threading.Thread(target=pass_on).start()
    try:
        connect(settings)
    except Exception as error:
        logs = (
            path
            for n in ("raylet", "gcs_server")
            for path in ray_folder(settings.folder).glob(f"session_2*/logs/{n}.*")
        )
        # A mismatch of versions takes several lines.
        driver.post(GatewayFailed(first_error(logs) or " ".join(str(error).split()).rstrip(".")))
        threading.Event().wait()
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # a batch system's; the driver gets it too
    loop.run_until_complete(_serve(settings, driver, messages))


async def _serve(
    settings: GatewaySettings, driver: Channel, messages: asyncio.Queue[Any]
) -> NoReturn:
    from pipeline.execution.ray.worker_pool import WorkerPool

    pool = WorkerPool(settings, driver.post)
    managing = asyncio.create_task(pool.manage())
    while (message := await messages.get()) is not None:
        pool.on_message(message)
    managing.cancel()
    await pool.close()
    _leave(settings)


def _leave(settings: GatewaySettings) -> NoReturn:
    """Clear up and exit. Ray's own shutdown is slow, and hangs on a cluster that has gone."""
    kill_process_tree(psutil.Process(), mark("gateway", settings.folder))
    shutil.rmtree(settings.folder, ignore_errors=True)
    if short_link(settings.folder).is_symlink():
        short_link(settings.folder).unlink()
    os._exit(0)


if __name__ == "__main__":
    main()
