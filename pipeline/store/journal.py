"""The journal: where results wait, safe from a killed driver, until they fill a part.

Parquet cannot be appended to, so without it the choice would be between a tiny part every second
and losing minutes of work. Each record is an Arrow message: first the schema, which a journal of
format version 1 lacks, and then record batches.
"""

import os
import re
import secrets
import time
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import BinaryIO

import pyarrow as pa

from pipeline.errors import StudyError
from pipeline.store.files import explain_write_errors, sync_folder
from pipeline.store.parts import write_part
from pipeline.store.records import append_record, whole_records
from stats.errors import reading
from stats.store.parts import RUNS, list_runs_folder, read_part
from stats.store.schema import FIRST_SCHEMA, SCHEMA, with_columns

_SYNC_SECONDS = 2.0
_NAME = re.compile(r"\d{8}T\d{12}-[0-9a-f]+")


def new_name() -> str:
    """A name for a journal, which sorts by time and which no other driver will choose."""
    return f"{datetime.now(UTC):%Y%m%dT%H%M%S%f}-{secrets.token_hex(8)}"


class Journal:
    """An open journal, which `seal` later turns into a part whose name starts with ``name``.

    It keeps its records in memory too, since a file system that fails may lose what it was given.
    """

    def __init__(self, folder: Path, name: str) -> None:
        self.path = folder / RUNS / f".{name}.journal"
        self.size = 0
        self.opened = self._synced = time.monotonic()
        self._records: list[bytes] = []
        self._written = self._synced_size = 0
        self._file: BinaryIO | None = None
        self.append(SCHEMA)

    def append(self, batch: pa.RecordBatch | pa.Schema) -> None:
        """Take rows for the next `flush`."""
        self._records.append(batch.serialize().to_pybytes())
        self.size += len(self._records[-1])

    def flush(self) -> None:
        """Hand the rows to the system, where they outlive this process, and now and then put them
        on the disk, where they outlive a power cut. After a failure, it writes them all again."""
        try:
            with explain_write_errors(self.path):
                self._file = self._file or self._open()
                for record in self._records[self._written :]:
                    append_record(self._file, record)
                self._written = len(self._records)
                is_due = time.monotonic() - self._synced > _SYNC_SECONDS
                if is_due and self.size > self._synced_size:
                    os.fsync(self._file.fileno())
                    self._synced, self._synced_size = time.monotonic(), self.size
        except StudyError:
            self.close()
            raise

    def close(self) -> None:
        file, self._file = self._file, None
        if file:
            with suppress(OSError):
                file.close()

    def _open(self) -> BinaryIO:
        """Open the file at its start. Writing it again puts the same bytes in the same places."""
        descriptor = os.open(
            self.path, os.O_WRONLY | os.O_CREAT | getattr(os, "O_BINARY", 0), 0o666
        )
        sync_folder(self.path.parent)
        self._written = self._synced_size = 0
        return os.fdopen(descriptor, "wb", buffering=0)


def list_journals(folder: Path) -> list[Path]:
    return list_runs_folder(folder, ".[!_]*.journal")  # macOS leaves "._name" beside a copy


def read_journal(path: Path) -> pa.Table:
    """The rows of every whole record, or none if a running driver has just made it a part."""
    schema, batches = FIRST_SCHEMA, []
    with reading(path), suppress(FileNotFoundError), path.open("rb") as file:
        for body, _ in whole_records(file):
            message = pa.ipc.read_message(body)
            if message.type == "schema":
                schema = pa.ipc.read_schema(message)
            else:
                batches.append(pa.ipc.read_record_batch(message, schema))
    return with_columns(pa.Table.from_batches(batches, schema))


def seal_journals(folder: Path) -> None:
    """Store the rows that a killed driver has left. Call it with the study locked."""
    for path in list_journals(folder):
        seal(path)


def seal(path: Path) -> None:
    """Turn a journal into its part. Killed at any point and repeated, it stores each row once."""
    table = read_journal(path)
    if not len(table) and not _NAME.fullmatch(path.stem.removeprefix(".")):
        return  # not a journal, but a file of the user's
    store_rows(path.parent.parent, path, table)
    with explain_write_errors(path):
        path.unlink()


def store_rows(study: Path, journal: Path, table: pa.Table) -> None:
    """Make a part of the rows of a journal, unless the study has them all.

    A copy of a running study has only the start of the journal. The part's name ends in its number
    of rows, so that the two never make different parts of one name.
    """
    name = journal.stem.removeprefix(".")
    part = study / RUNS / f"{name}-{len(table)}.parquet"
    sealed = list_runs_folder(study, f"{name}[-.]*parquet")
    with explain_write_errors(part):
        if len(table) > max((len(read_part(each, ["seed"])) for each in sealed), default=0):
            write_part(part, table)
