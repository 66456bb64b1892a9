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
from stats.store.conditions import Conditions, read_conditions
from stats.store.parts import Part, read_part
from stats.store.schema import OK, SCHEMA

CHECKS = "checks.json"

Checks = dict[tuple[str, int, str | None], dict[str, Any]]
"""By key, seed and round, the columns that a later evaluation of a run's best point has set."""


def standing_runs(
    parts: Sequence[Part],
    columns: Sequence[str],
    keys: Iterable[str] | None = None,
    conditions: Conditions | None = None,
    folder: Path | None = None,
) -> pa.Table:
    """One row for each run in the parts of a study.

    Of the rows that count under the `conditions`, by default the study's own, a success stands
    before failures, and otherwise the latest.

    It has ``key``, ``seed``, ``status`` and ``finished``, the columns asked for as the checks made
    on resuming have left them, and the place of the row: ``part``, an index into `parts`, and
    ``row``. Given `keys`, other cells are left out. Rows in memory need their study's `folder`.
    """
    if not parts:
        return _stored_runs(parts, columns, keys, Conditions())
    folder = folder or parts[0].parent.parent
    conditions = conditions or read_conditions(folder)
    if not (checks := read_checks(folder)):
        return _stored_runs(parts, columns, keys, conditions)
    runs = _checked(_stored_runs(parts, [*columns, "round"], keys, conditions), checks)
    return runs if "round" in columns else runs.drop_columns("round")


def _stored_runs(
    parts: Sequence[Part],
    columns: Sequence[str],
    keys: Iterable[str] | None,
    conditions: Conditions,
) -> pa.Table:
    """As `standing_runs`, with the columns as they were stored."""
    names = list(dict.fromkeys(["key", "seed", "status", "finished", *columns]))
    wanted = None if keys is None else pa.array(list(keys), pa.string())
    tables = [_placed(SCHEMA.empty_table().select(names), 0)]
    for number, path in enumerate(parts):
        table = _placed(read_part(path, list(dict.fromkeys(names + conditions.columns))), number)
        table = conditions.counting(table).select([*names, "part", "row"])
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
        return {(e.pop("key"), e.pop("seed"), e.pop("round", None)): e for e in entries}
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise StoreError(
            f"{path} is damaged ({error}); move it away, and the next run repeats its checks"
        ) from error


def _placed(table: pa.Table, part: int) -> pa.Table:
    """The rows with the columns ``part`` and ``row``, which say where each is stored."""
    rows = np.arange(len(table), dtype=np.int32)
    return table.append_column("part", [np.full_like(rows, part)]).append_column("row", [rows])


def _checked(runs: pa.Table, checks: Checks) -> pa.Table:
    """The runs with the values that the checks have set in place of the stored ones."""
    in_checked_cell = pc.is_in(runs["key"], pa.array(list({key for key, *_ in checks})))
    mask = pc.and_(in_checked_cell, pc.equal(runs["status"], OK)).combine_chunks()
    rows = runs.filter(mask).to_pylist()
    found = [row | checks.get((row["key"], row["seed"], row["round"]), {}) for row in rows]
    places = np.arange(len(runs))
    places[mask.to_numpy(zero_copy_only=False)] = len(runs) + np.arange(len(found))
    for name in {name for check in checks.values() for name in check} & set(runs.column_names):
        values = pa.chunked_array([[row[name] for row in found]], runs[name].type)
        column = pa.chunked_array([*runs[name].chunks, *values.chunks]).take(places)
        runs = runs.set_column(runs.column_names.index(name), name, column)
    return runs
