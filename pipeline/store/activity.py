"""The file in which a running command says what it is doing, for `optrial status` to read."""

import json
import os
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from stats.errors import reading
from stats.own_files import temporary_for

_FILE = ".optrial-activity.json"
_WRITE_SECONDS = 1.0
_SILENT_SECONDS = 120.0  # generous, for a shared file system's caches and another host's clock


class RunInProgress(NamedTuple):
    """A run that a worker has been computing for so many `seconds`.

    Attributes:
        stalled_for: The seconds for which it has shown no progress, if that is unusually long.
        is_check: The run is stored, and the worker is evaluating its best point again.
    """

    algorithm: str
    problem: str
    dim: int
    seed: int
    host: str
    seconds: float
    stalled_for: float | None = None
    is_check: bool = False

    def __str__(self) -> str:
        run = f"{self.algorithm} on {self.problem} (dim {self.dim}), seed {self.seed}"
        return f"the check of {run}" if self.is_check else run


class Activity(NamedTuple):
    """What a command is doing. `seconds_left` is None where no end can be promised."""

    running: list[RunInProgress]
    seconds_left: float | None = None


@contextmanager
def publishing_activity(folder: Path, current: Callable[[], Activity]) -> Iterator[None]:
    """Rewrite the file every second from a thread, and remove it at the end.

    A failure to write it holds nothing up.
    """
    path, ended = folder / _FILE, threading.Event()
    writer = {"machine": _machine(), "process": _process(psutil.Process())}

    def write() -> None:
        content = writer | current()._asdict() | {"written": time.time()}
        with suppress(OSError):
            temporary_for(path).unlink(missing_ok=True)
            with temporary_for(path).open("x", encoding="ascii") as file:
                json.dump(content, file)
            temporary_for(path).replace(path)

    def keep_writing() -> None:
        while not ended.wait(_WRITE_SECONDS):
            write()

    write()
    thread = threading.Thread(target=keep_writing, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()
        with suppress(OSError):
            path.unlink()


def read_activity(folder: Path) -> Activity | None:
    """What the study's command is doing, or None if none is running."""
    path = folder / _FILE
    with reading(path), suppress(FileNotFoundError, ValueError, KeyError, TypeError):
        content = json.loads(path.read_bytes())
        if _writer_is_alive(content):
            running = [RunInProgress(*fields) for fields in content["running"]]
            return Activity(running, content["seconds_left"])
    return None


def _writer_is_alive(content: dict[str, Any]) -> bool:
    if content["machine"] != _machine():
        return time.time() - content["written"] < _SILENT_SECONDS
    with suppress(psutil.Error):
        process = psutil.Process(content["process"][0])
        return _process(process) == content["process"] and process.status() != psutil.STATUS_ZOMBIE
    return False


def _process(process: psutil.Process) -> list[float]:
    """A process's id, with the start time that tells it from a later one of that id."""
    return [process.pid, round(process.create_time() - psutil.boot_time(), 2)]


def _machine() -> str:
    """A name for the place in which process ids have one meaning."""
    with suppress(OSError):
        return f"{socket.gethostname()} {os.readlink('/proc/self/ns/pid')}"
    return socket.gethostname()
