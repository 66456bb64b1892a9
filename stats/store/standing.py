"""The one row that stands for each stored run."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from stats.errors import reading
from stats.store import StoreError
from stats.store.parts import read_part
from stats.store.schema import OK, SCHEMA

CHECKS = "checks.json"

Checks = dict[tuple[str, int], dict[str, Any]]
"""By key and seed, the columns that a later evaluation of a run's best point has set."""


def standing_runs(
    parts: Sequence[Path], columns: Sequence[str], keys: Iterable[str] | None = None
) -> pa.Table:
    """As `stored_runs`, with the columns as the checks made on resuming have left them."""
    runs = stored_runs(parts, columns, keys)
    return _checked(runs, read_checks(parts[0].parent.parent)) if parts else runs


def stored_runs(
    parts: Sequence[Path], columns: Sequence[str], keys: Iterable[str] | None = None
) -> pa.Table:
    """One row for each run in the parts of a study: a success before failures, else the latest.

    It has ``key``, ``seed``, ``status`` and ``finished``, the columns asked for, and the place of
    the row: ``part``, an index into `parts`, and ``row``. Given `keys`, other cells are left out.
    """
    names = list(dict.fromkeys(["key", "seed", "status", "finished", *columns]))
    wanted = None if keys is None else pa.array(list(keys), pa.string())
    tables = [_placed(SCHEMA.empty_table().select(names), 0)]
    for number, path in enumerate(parts):
        table = _placed(read_part(path, names), number)
        tables.append(table if wanted is None else table.filter(pc.is_in(table["key"], wanted)))
    stored = pa.concat_tables(tables)
    del tables
    cells = pc.index_in(stored["key"], pc.unique(stored["key"])).to_numpy()
    seeds, ok = stored["seed"].to_numpy(), pc.equal(stored["status"], OK).to_numpy()
    order = np.lexsort((stored["finished"].to_numpy(), ok, seeds, cells))
    superseded = order[:-1][(np.diff(cells[order]) == 0) & (np.diff(seeds[order]) == 0)]
    if len(superseded):
        stored = stored.take(np.delete(np.arange(len(stored)), superseded))
    return stored


def read_checks(folder: Path) -> Checks:
    """What the checks made on resuming have found, if there were any."""
    path = folder / CHECKS
    with reading(path):
        if not path.exists():
            return {}
        text = path.read_bytes()
    try:
        entries = json.loads(text)
        return {(entry.pop("key"), entry.pop("seed")): entry for entry in entries}
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise StoreError(
            f"{path} is damaged ({error}); move it away, and the next run repeats its checks"
        ) from error


def _placed(table: pa.Table, part: int) -> pa.Table:
    rows = np.arange(len(table), dtype=np.int32)
    return table.append_column("part", [np.full_like(rows, part)]).append_column("row", [rows])


def _checked(runs: pa.Table, checks: Checks) -> pa.Table:
    if not checks:
        return runs
    in_checked_cell = pc.is_in(runs["key"], pa.array(list({key for key, _ in checks})))
    mask = pc.and_(in_checked_cell, pc.equal(runs["status"], OK)).combine_chunks()
    rows = runs.filter(mask).to_pylist()
    found = [row | checks.get((row["key"], row["seed"]), {}) for row in rows]
    places = np.arange(len(runs))
    places[mask.to_numpy(zero_copy_only=False)] = len(runs) + np.arange(len(found))
    for name in {name for check in checks.values() for name in check} & set(runs.column_names):
        values = pa.chunked_array([[row[name] for row in found]], runs[name].type)
        column = pa.chunked_array([*runs[name].chunks, *values.chunks]).take(places)
        runs = runs.set_column(runs.column_names.index(name), name, column)
    return runs
