"""What a study folder already holds."""

import sys
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from pipeline.store.journal import list_journals, read_journal
from stats.store.parts import list_parts, read_part
from stats.store.schema import OK, SCHEMA

_IDENTITY = (
    "algorithm",
    "problem",
    "dim",
    "algorithm_id",
    "settings",
    "revision",
    "problem_revision",
    "budget",
    "constraint_handler",
    "finished",
)


class StoredRow(NamedTuple):
    """What decides whether a stored row counts, and its place. A row in a journal has no part."""

    key: str
    seed: int
    status: str
    seconds: float
    finished: float
    round: str | None
    alone: bool | None
    value_changed: str | None
    dependencies: str | None
    part: Path | None
    position: int


_ROW_COLUMNS = [name for name in StoredRow._fields if name not in ("part", "position")]


class Inventory(NamedTuple):
    """The stored runs, whether they still count or not.

    Attributes:
        finished: The seconds that each successful run took, by cell key and seed.
        identities: For each key, the columns of one of its newest rows that say what was run.
        rows: Every row of the keys that were asked for, oldest first.
    """

    finished: dict[str, dict[int, float]]
    identities: dict[str, dict[str, Any]]
    rows: list[StoredRow]


def read_inventory(folder: Path, detailed: Collection[str] = ()) -> Inventory:
    """Read what a study holds, with the single rows of the `detailed` keys. Nothing is changed.

    Every column is read, so that damage comes to light now and not after hours of computing.
    """
    finished: dict[str, dict[int, float]] = defaultdict(dict)
    identities: dict[str, dict[str, Any]] = {}
    rows: list[StoredRow] = []
    for part, table in _tables(folder, SCHEMA.names):
        columns = (table[name].to_pylist() for name in ("key", "seed", "status", "seconds"))
        last: dict[str, int] = {}
        for index, (key, seed, status, seconds) in enumerate(zip(*columns, strict=True)):
            if status == OK:
                finished[key][seed] = seconds
                last[key] = index
        newest = table.select(_IDENTITY).take(pa.array(list(last.values()), pa.int64()))
        identities.update(zip(last, newest.to_pylist(), strict=True))
        if detailed:
            rows += table_rows(part, table, detailed)
    pa.default_memory_pool().release_unused()
    return Inventory(dict(finished), identities, sorted(rows, key=lambda row: row.finished))


def read_rows(folder: Path, keys: Collection[str]) -> list[StoredRow]:
    """The rows of these keys, oldest first. Only their few small columns are read."""
    tables = _tables(folder, _ROW_COLUMNS)
    rows = (row for part, table in tables for row in table_rows(part, table, keys))
    return sorted(rows, key=lambda row: row.finished)


def table_rows(part: Path | None, table: pa.Table, keys: Collection[str]) -> Iterator[StoredRow]:
    """The rows of these keys in the table of a part or a journal."""
    wanted = pc.is_in(table["key"], pa.array(list(keys), pa.string()))
    columns = table.select(_ROW_COLUMNS).filter(wanted).to_pydict().values()
    for *values, index in zip(*columns, pc.indices_nonzero(wanted).to_pylist(), strict=True):
        shared = [sys.intern(value) if isinstance(value, str) else value for value in values]
        yield StoredRow._make([*shared, part, index])


def _tables(folder: Path, columns: Sequence[str]) -> Iterator[tuple[Path | None, pa.Table]]:
    for journal in list_journals(folder):
        yield None, read_journal(journal).select(columns)
    for part in list_parts(folder):
        yield part, read_part(part, columns)
