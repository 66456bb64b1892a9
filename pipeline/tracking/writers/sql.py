"""Writing runs straight into MLflow's database, many in one transaction."""

import csv
import io
import math
import secrets
import sys
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import sqlalchemy
from sqlalchemy import text

from pipeline.tracking import internals
from pipeline.tracking.database import engine
from pipeline.tracking.records.record import FILES_TAG, LoggedRun, RunRecord
from pipeline.tracking.writers.client import ClientWriter, all_tags


class SqlWriter(ClientWriter):
    """Writes the same rows as the client, in one transaction a batch and not ten a run."""

    batch = 250

    def listing(self) -> Iterator[LoggedRun]:
        with engine(self.mlflow.tracking_uri).connect() as connection:
            query = text(internals.SELECT_LOGGED).execution_options(yield_per=10_000)
            yield from map(LoggedRun._make, connection.execute(query, {"id": int(self.id)}))

    def add(self, new: Sequence[RunRecord]) -> Iterator[LoggedRun]:
        rows: dict[str, list[tuple[Any, ...]]] = defaultdict(list)
        added = [self._prepare(record, rows) for record in new]
        with engine(self.mlflow.tracking_uri).begin() as connection:
            for name, columns in internals.COLUMNS.items():
                if rows[name]:
                    _insert(connection, f"{name} ({columns})", rows[name])
        return iter(added)

    def _prepare(self, record: RunRecord, rows: dict[str, list[tuple[Any, ...]]]) -> LoggedRun:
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
        return LoggedRun(record.tag, record.digest, run_id, record.status, record.end, lacks_files)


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
