"""`output/`: what each run has printed, in a file of limited size."""

import re
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Full, Queue

from pipeline.credentials import conceal
from pipeline.execution.output_text import KEPT_BYTES, read_shortened
from pipeline.plan.cells import Run

OUTPUT = "output"

_MOST_WAITING = 1000
_MOST_BYTES = 2**30  # of all files that one round writes
_CLOSE_SECONDS = 2.0


class RunOutput:
    """Writes the files from a thread, so that neither a talkative model nor a slow disk holds up
    the study. What cannot be written is dropped."""

    def __init__(self, study: Path, notice: Callable[[str], None]) -> None:
        self._folder, self._notice = study / OUTPUT, notice
        self._queue: Queue[tuple[Run, bytes] | None] = Queue(_MOST_WAITING)
        self._thread: threading.Thread | None = None
        self._written = 0
        self._is_full = False

    def add(self, run: Run, text: bytes) -> None:
        if self._thread is None:
            self._notice(f"What the runs print goes to {self._folder}, a file for each.")
            self._thread = threading.Thread(target=self._write_all, daemon=True)
            self._thread.start()
        if self._written <= _MOST_BYTES:
            with suppress(Full):
                self._queue.put_nowait((run, text))
        elif not self._is_full:
            self._is_full = True
            self._notice(f"{self._folder} has grown by 1 GB, so no more is written there.")

    def close(self) -> None:
        if self._thread:
            with suppress(Full):
                self._queue.put(None, timeout=_CLOSE_SECONDS)
            self._thread.join(_CLOSE_SECONDS)

    def _write_all(self) -> None:
        for run, text in iter(self._queue.get, None):
            with suppress(OSError):
                self._append(run, conceal(text.decode(errors="replace")).encode())

    def _append(self, run: Run, text: bytes) -> None:
        self._folder.mkdir(exist_ok=True)
        with (self._folder / _file_name(run)).open("a+b") as file:
            before = file.tell()
            file.write(text)
            if file.tell() > 3 * KEPT_BYTES:
                shortened, _ = read_shortened(file, 0)
                file.truncate(0)
                file.write(shortened)
                file.flush()
            self._written += file.tell() - before


def _file_name(run: Run) -> str:
    """A name that can be read, and that the cell's key makes unique."""
    cell = run.cell
    labels = (
        re.sub(r"[^A-Za-z0-9]+", "_", part.label)[:60] for part in (cell.algorithm, cell.problem)
    )
    return f"{'-'.join(labels)}-D{cell.problem.dim}-seed{run.seed}-{cell.key[:8]}.txt"
