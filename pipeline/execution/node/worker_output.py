"""The file that takes all that a worker and its programs print, which the node's agent empties."""

import ctypes
import os
import sys
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

from pipeline.execution.output_text import read_shortened, whole_lines

_SEND_SECONDS = 5.0
_LARGEST_BYTES = 8 * 2**20


def output_file(folder: str, process: int) -> Path:
    return Path(folder, f"output-{process}")


def redirect_output(folder: str) -> None:
    """From now on, send this process's standard output and error to its file."""
    with output_file(folder, os.getpid()).open("ab") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)


def flush_output() -> None:
    """Write out what Python and C have buffered, so that it counts for the task that printed it."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError, AttributeError):  # a model may close or replace them
            stream.flush()
    if os.name == "posix":
        _c_library().fflush(None)


@cache
def _c_library() -> ctypes.CDLL:
    return ctypes.CDLL(None)


class WorkerOutput:
    """The agent's side of one worker's file."""

    def __init__(self, folder: str, process: int) -> None:
        self._path = output_file(folder, process)
        self._position = 0
        self._due = time.monotonic() + _SEND_SECONDS

    def take(self, task_has_ended: bool) -> bytes:
        """What is new, shortened. During a task, that is whole lines, and only now and then."""
        with suppress(OSError):
            size = self._path.stat().st_size
            should_empty = task_has_ended or size > _LARGEST_BYTES
            if size and (should_empty or time.monotonic() > self._due):
                self._due = time.monotonic() + _SEND_SECONDS
                return self._read(task_has_ended, should_empty)
        return b""

    def _read(self, task_has_ended: bool, should_empty: bool) -> bytes:
        with self._path.open("r+b") as file:
            text, end = read_shortened(file, self._position)
            taken = text if task_has_ended else whole_lines(text)
            self._position = end - (len(text) - len(taken))
            if should_empty:
                file.truncate(0)
                self._position = 0
        return taken
