"""MLflow's database, opened directly: making it, refusing a foreign one, and writing in bulk."""

import csv
import io
import math
import secrets
import sys
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePath
from typing import Any

import sqlalchemy
from filelock import FileLock
from mlflow import MlflowClient
from sqlalchemy import text

from pipeline.errors import StudyError
from pipeline.tracking import internals
from pipeline.tracking.location import Location, sqlite_file
from pipeline.tracking.records.record import FILES_TAG, Held, Record
from pipeline.tracking.writers.client import ClientWriter, all_tags
from stats.own_files import temporary_for

_UNFINISHED = "optrial_unfinished"  # a table that exists while we make MLflow's


def file_uri(path: PurePath) -> str:
    """MLflow refuses a host in a file's URI, so a Windows share goes into the path."""
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def open_database(store: Location) -> MlflowClient:
    """A client for the database, which is made if it is empty, and never upgraded."""
    if file := store.file:
        file.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(file.with_name(f".{file.name}.lock")):
            if not file.exists() or not file.stat().st_size:
                _make_file(file.resolve())  # a link stays
    with engine(store.uri).connect() as connection:
        connection.execution_options(isolation_level="AUTOCOMMIT")
        if not file:
            _make_tables(connection, store.uri)
        has_revision = sqlalchemy.inspect(connection).has_table("alembic_version")
        revision = connection.scalar(text(internals.SELECT_REVISION)) if has_revision else None
    if revision != internals.schema_revision():  # MLflow itself would migrate it without a word
        maker = "another version of MLflow" if revision else "another program"
        raise StudyError(
            f"{maker} made it, so it is left as it is. Name another store, as in "
            "tracking.uri=sqlite:///optrial.db, or a server that your own MLflow runs on it"
            + "; or back it up, and run `mlflow db upgrade` on it if it is older"
            * bool(revision)
        )
    return MlflowClient(store.uri, store.uri)


def engine(uri: str) -> sqlalchemy.Engine:
    wait = {"timeout": 20} if uri.startswith("sqlite") else {}
    return sqlalchemy.create_engine(uri, poolclass=sqlalchemy.NullPool, connect_args=wait)


def _make_file(file: Path) -> None:
    """Build the tables under another name: SQLite cannot resume a migration that was cut short."""
    new = temporary_for(file)
    for path in (new, file):
        for suffix in ("", "-journal", "-wal", "-shm"):  # a stray journal would be played back
            Path(f"{path}{suffix}").unlink(missing_ok=True)
    MlflowClient(sqlite_file(new).uri, sqlite_file(new).uri).search_experiments(max_results=1)
    new.replace(file)


def _make_tables(connection: sqlalchemy.Connection, uri: str) -> None:
    connection.execute(text(f"SELECT pg_advisory_lock(hashtext('{_UNFINISHED}'))"))  # until closed
    tables = sqlalchemy.inspect(connection).get_table_names()
    if not tables or _UNFINISHED in tables:
        connection.execute(text(f"CREATE TABLE IF NOT EXISTS {_UNFINISHED} ()"))
        MlflowClient(uri, uri).search_experiments(max_results=1)
        connection.execute(text(f"DROP TABLE {_UNFINISHED}"))


class BulkWriter(ClientWriter):
    """Writes the same rows as the client, in one transaction a batch and not ten a run."""

    batch = 250

    def listing(self) -> Iterator[Held]:
        with engine(self.mlflow.tracking_uri).connect() as connection:
            query = text(internals.SELECT_HELD).execution_options(yield_per=10_000)
            yield from map(Held._make, connection.execute(query, {"id": int(self.id)}))

    def add(self, new: Sequence[Record]) -> Iterator[Held]:
        rows: dict[str, list[tuple[Any, ...]]] = defaultdict(list)
        added = [self._prepare(record, rows) for record in new]
        with engine(self.mlflow.tracking_uri).begin() as connection:
            for name, columns in internals.COLUMNS.items():
                if rows[name]:
                    _insert(connection, f"{name} ({columns})", rows[name])
        return iter(added)

    def _prepare(self, record: Record, rows: dict[str, list[tuple[Any, ...]]]) -> Held:
        """Write a run's files, so that they are there when it appears, and add its rows."""
        # Ids that grow with time keep the inserts at the end of each index.
        run_id = f"{time.time_ns():016x}{secrets.token_hex(8)}"
        uri = f"{self._location}/{run_id}/artifacts"
        tags = all_tags(record) | {"mlflow.runName": record.name}
        if lacks_files := not self._store_files(uri, record):
            tags[FILES_TAG] = "missing"
        run = run_id, record.name, int(self.id), tags["mlflow.user"], record.status
        rows["runs"].append((*run, record.start, record.end, uri, *internals.NEW_RUN))
        rows["tags"] += [(run_id, *item) for item in tags.items()]
        rows["params"] += [(run_id, *item) for item in record.params.items()]
        for name, curve in record.metrics.items():
            rows["metrics"] += [(run_id, name, *_storable(y), record.start, x) for x, y in curve]
            rows["latest_metrics"].append(rows["metrics"][-1])
        return Held(record.tag, record.digest, run_id, record.status, record.end, lacks_files)


def _insert(connection: sqlalchemy.Connection, table: str, rows: list[tuple[Any, ...]]) -> None:
    if connection.dialect.name == "sqlite":
        # Room for the whole batch, or SQLite locks readers out long before the commit.
        connection.exec_driver_sql("PRAGMA cache_size = -32000")
        slots = ", ".join("?" * len(rows[0]))
        connection.exec_driver_sql(f"INSERT INTO {table} VALUES ({slots})", rows)
    else:
        lines = io.StringIO(newline="")
        csv.writer(lines, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
        lines.seek(0)
        connection.connection.cursor().copy_expert(f"COPY {table} FROM STDIN (FORMAT csv)", lines)


def _storable(value: float) -> tuple[float, bool]:
    """A metric's value and NaN flag, as MLflow stores them."""
    if math.isfinite(value):
        return value, False
    return (0.0, True) if math.isnan(value) else (math.copysign(sys.float_info.max, value), False)
