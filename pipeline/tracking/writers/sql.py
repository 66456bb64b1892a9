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

from pipeline.tracking.database import engine
from pipeline.tracking.internals import tables
from pipeline.tracking.records.record import (
    FILES_TAG,
    NAME_TAG,
    LoggedRun,
    RunRecord,
    milliseconds,
)
from pipeline.tracking.writers.client import ClientWriter, all_tags, update_time


class SqlWriter(ClientWriter):
    """Writes the same rows as the client, in one transaction a batch and not ten a run."""

    batch = 250

    def search(self, tag: str = "", status: str = "") -> Iterator[LoggedRun]:
        values = {"id": int(self.id), "tag": tag or "%", "status": status or "%"}
        with engine(self.connection.uri).connect() as database:
            query = text(tables.SELECT_LOGGED).execution_options(yield_per=10_000)
            yield from map(LoggedRun._make, database.execute(query, values))

    def add(self, new: Sequence[RunRecord]) -> Iterator[LoggedRun]:
        rows: dict[str, list[tuple[Any, ...]]] = defaultdict(list)
        added = [self._prepare(record, rows) for record in new]
        with engine(self.connection.uri).begin() as database:
            for name, columns in tables.COLUMNS.items():
                if rows[name]:
                    _insert(database, f"{name} ({columns})", rows[name])
        return iter(added)

    def update(self, changed: Sequence[tuple[LoggedRun, RunRecord]]) -> None:
        metrics = []
        for logged, record in changed:
            for name in record.changing:
                value, is_nan = _storable(record.metrics[name][0][1])
                metric = {"key": name, "value": value, "is_nan": is_nan}
                metrics.append(metric | {"run": logged.run_id, "time": update_time(record)})
        with engine(self.connection.uri).begin() as database:
            _set_tags(database, {logged.run_id: all_tags(record) for logged, record in changed})
            if metrics:
                for statement in tables.SET_METRIC:
                    database.execute(text(statement), metrics)

    def supersede(self, runs: Sequence[LoggedRun]) -> None:
        now = milliseconds(time.time())
        with engine(self.connection.uri).begin() as database:
            _set_tags(database, {logged.run_id: logged.superseded_tags() for logged in runs})
            database.execute(text(tables.DELETE_RUN), [{"run": r.run_id, "now": now} for r in runs])

    def _prepare(self, record: RunRecord, rows: dict[str, list[tuple[Any, ...]]]) -> LoggedRun:
        """Write a run's files, so that they are there when it appears, and add its rows."""
        # Ids that grow with time keep the inserts at the end of each index.
        run_id = f"{time.time_ns():016x}{secrets.token_hex(8)}"
        uri = f"{self._location}/{run_id}/artifacts"
        tags = all_tags(record)
        if lacks_files := not self._store_files(uri, record):
            tags[FILES_TAG] = "missing"
        run = run_id, record.name, int(self.id), tags["mlflow.user"], record.status
        rows["runs"].append((*run, record.start, record.end, uri, *tables.NEW_RUN))
        rows["tags"] += [(run_id, *item) for item in tags.items()]
        rows["params"] += [(run_id, *item) for item in record.params.items()]
        for name, curve in record.metrics.items():
            rows["metrics"] += [(run_id, name, *_storable(y), record.start, x) for x, y in curve]
            rows["latest_metrics"].append(rows["metrics"][-1])
        return record.logged_as(run_id, lacks_files)


def _set_tags(database: sqlalchemy.Connection, tags: dict[str, dict[str, str]]) -> None:
    """Set the tags of runs, given by their ids. MLflow keeps a run's name in a column too."""
    rows = [{"run": run, "key": k, "value": v} for run in tags for k, v in tags[run].items()]
    database.execute(text(tables.SET_TAG), rows)
    names = [{"run": run, "name": tags[run][NAME_TAG]} for run in tags]
    database.execute(text(tables.RENAME_RUN), names)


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
        null = ", FORCE_NULL (end_time)" if "end_time" in table else ""  # a running run has none
        copy = f"COPY {table} FROM STDIN (FORMAT csv{null})"
        connection.connection.cursor().copy_expert(copy, lines)


def _storable(value: float) -> tuple[float, bool]:
    """A metric's value and NaN flag, as MLflow stores them."""
    if math.isfinite(value):
        return value, False
    return (0.0, True) if math.isnan(value) else (math.copysign(sys.float_info.max, value), False)
