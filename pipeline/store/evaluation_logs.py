"""``evaluations/``: what the slow runs that have not finished yet have already paid for."""

import os
import time
from contextlib import suppress
from pathlib import Path

from pipeline.store.files import explain_write_errors, sync_folder
from pipeline.store.records import append_record, whole_records
from stats.errors import reading

_CHUNK_BYTES = 4 * 2**20
_SYNC_SECONDS = 10.0


class EvaluationLogs:
    """One file for each run, known by its name. None is ever held in memory whole."""

    def __init__(self, study: Path) -> None:
        self._folder = study / "evaluations"
        with reading(self._folder):
            files = os.listdir(self._folder) if self._folder.is_dir() else []
        self._names = {name.removesuffix(".log") for name in files if name.endswith(".log")}
        self._synced: dict[str, float] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._names

    def append(self, name: str, entries: bytes) -> None:
        """Add entries to a log. It can be repeated after a failure."""
        path, synced = self._path(name), self._synced.pop(name, None)
        with explain_write_errors(path):
            if synced is None:
                self._open(name)
            with path.open("ab", buffering=0) as file:
                append_record(file, entries)
                if synced is None or time.monotonic() - synced > _SYNC_SECONDS:
                    os.fsync(file.fileno())
                    synced = time.monotonic()
        self._synced[name] = synced

    def read(self, name: str, position: int) -> tuple[bytes, int | None]:
        """Some entries from a position on, and the position of the next, if there may be more."""
        path, chunk = self._path(name), bytearray()
        with reading(path), suppress(FileNotFoundError), path.open("rb") as file:
            file.seek(position)
            for entries, after in whole_records(file):
                chunk += entries
                if len(chunk) >= _CHUNK_BYTES:
                    return bytes(chunk), after
        return bytes(chunk), None

    def remove(self, name: str) -> None:
        if name in self._names:
            self._names.remove(name)
            self._synced.pop(name, None)
            with suppress(OSError):
                self._path(name).unlink()
                self._folder.rmdir()  # with the last log

    def _open(self, name: str) -> None:
        """Create the file, or cut off a record that a kill left half written."""
        self._folder.mkdir(exist_ok=True)  # never the study's own folder, which may only be away
        sync_folder(self._folder.parent)
        with self._path(name).open("a+b") as file:
            file.seek(0)
            file.truncate(max((after for _, after in whole_records(file)), default=0))
        sync_folder(self._folder)
        self._names.add(name)

    def _path(self, name: str) -> Path:
        return self._folder / f"{name}.log"
