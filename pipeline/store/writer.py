"""The one writer of a study folder."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import filelock
import numpy as np
import pyarrow as pa

from pipeline.errors import StudyError
from pipeline.store.files import explain_write_errors, make_folder
from pipeline.store.journal import Journal, new_name, seal, seal_journals
from pipeline.store.study_files import LOCK
from stats.errors import UnreadableError
from stats.store.parts import RUNS
from stats.store.schema import SCHEMA

# A part is cut after a fifth of the time that the study has run, within these limits: readers
# see the first results at once, and a long study still has few files.
_SHORTEST_PART_SECONDS = 2.0
_LONGEST_PART_SECONDS = 120.0
_LARGEST_PART_BYTES = 24 * 2**20  # small enough that cutting one keeps no worker waiting


@contextmanager
def lock_study(folder: Path) -> Iterator[None]:
    """Keep other drivers out. The system drops the lock with the process, so it is never stale."""
    lock = filelock.FileLock(folder / LOCK, blocking=False)
    with explain_write_errors(folder):
        make_folder(folder / RUNS)
        try:
            lock.acquire()
        except filelock.Timeout:
            raise StudyError(
                f"another driver is already running the study in {folder}; "
                "wait for it to end or choose another out= folder (a shard needs its own, and "
                "gets one if out= is left out)"
            ) from None
    try:
        yield
    finally:
        lock.release()


class RunWriter:
    """Stores rows as they arrive. Use it as a context manager, with the study locked."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._journal: Journal | None = None
        self._started: float | None = None

    def __enter__(self) -> "RunWriter":
        seal_journals(self._folder)
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is None:
            self.cut_part()
        else:  # after an error such as a full disk, the journal can wait for the next start
            with suppress(StudyError, UnreadableError):
                self.cut_part()

    def add(self, rows: Sequence[Mapping[str, Any]]) -> None:
        """Take rows for the next `flush`. A column of lists is given as a NumPy array's bytes."""
        if rows:
            self._journal = self._journal or Journal(self._folder, new_name())
            self._journal.append(_batch(rows))

    def flush(self) -> None:
        """Store the rows, and cut a part if one is due. It can be repeated after a failure."""
        if self._journal is None:
            return
        now = time.monotonic()
        self._started = self._started or now
        span = min(max((now - self._started) / 5, _SHORTEST_PART_SECONDS), _LONGEST_PART_SECONDS)
        if now - self._journal.opened >= span or self._journal.size >= _LARGEST_PART_BYTES:
            self.cut_part()
        else:
            self._journal.flush()

    def cut_part(self) -> None:
        """Make a part of all rows so far. It can be repeated after a failure."""
        if self._journal is not None:
            self._journal.flush()
            self._journal.close()
            seal(self._journal.path)
            self._journal = None


def _batch(rows: Sequence[Mapping[str, Any]]) -> pa.RecordBatch:
    columns = [_column([row.get(field.name) for row in rows], field.type) for field in SCHEMA]
    return pa.record_batch(columns, schema=SCHEMA)


def _column(values: list[Any], kind: pa.DataType) -> pa.Array:
    if not pa.types.is_list(kind):
        return pa.array(values, kind)
    flat = np.frombuffer(b"".join(filter(None, values)), kind.value_type.to_pandas_dtype())
    ends = np.cumsum([0, *(len(value or b"") for value in values)]) // flat.itemsize
    absent = pa.array([value is None for value in values])
    return pa.ListArray.from_arrays(ends.astype(np.int32), flat, kind, mask=absent)
