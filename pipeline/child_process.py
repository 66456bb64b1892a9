"""Starting one of our own modules in a child process, with a channel to it."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

import psutil

from pipeline.channel import Channel, ChannelServer


class Child:
    """A process that runs `module`, which calls `connect_to_parent`.

    Its messages go to `deliver`, from another thread, and None follows the last. It has a process
    group of its own, so that Ctrl-C reaches only the parent, which then ends it in good order.
    """

    def __init__(
        self,
        module: str,
        deliver: Callable[[Any], object],
        output: IO[bytes] | int = subprocess.DEVNULL,
        variables: dict[str, str] | None = None,
    ) -> None:
        self._deliver = deliver
        self._lock = threading.Lock()
        self._channel: Channel | None = None
        self._unsent: list[object] = []
        self._server = ChannelServer(self._connect)
        self.process = psutil.Popen(
            module_command(module),
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            env=child_environment() | (variables or {}),
            process_group=0 if hasattr(os, "setpgid") else None,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        with suppress(OSError), self.process.stdin as pipe:  # `ps` would show an argument
            pickle.dump(self._server.address, pipe)

    @property
    def has_connected(self) -> bool:
        return self._channel is not None

    def post(self, message: object) -> None:
        """Send a message without waiting, even before the child has connected."""
        with self._lock:
            if self._channel:
                self._channel.post(message)
            else:
                self._unsent.append(message)

    def disconnect(self) -> None:
        self._server.close()
        if self._channel:
            self._channel.close()

    def _connect(self, channel: Channel) -> None:
        with self._lock:
            self._channel = channel
            for message in self._unsent:
                channel.post(message)
        channel.listen(self._deliver)
        self._server.close()


def connect_to_parent() -> Channel:
    """The other end of a `Child`'s channel."""
    return pickle.load(sys.stdin.buffer).connect()


def module_command(module: str, *arguments: str) -> list[str]:
    """The command line. `-P` keeps a user's `random.py` in the working folder off the path."""
    return [sys.executable, "-P", "-m", module, *arguments]


def child_environment() -> dict[str, str]:
    """An environment in which the child finds the same modules as this process."""
    return os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}


def thread_variables(threads: int) -> dict[str, str]:
    """What limits the threads of each numerical library that is loaded after it is set."""
    names = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
    return dict.fromkeys(names, str(threads))
