"""``runs.csv``: a view of the stored runs that the plan asks for."""

import csv
import io
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from optcore.jit import Array
from optcore.wording import not_a_formula
from pipeline.errors import StudyError
from pipeline.plan.outline import CellOutline
from pipeline.store.study_files import SPARE_TABLE, TABLE, replace_own, study_files
from stats.own_files import ForeignFileError
from stats.store.parts import list_parts
from stats.store.standing import standing_runs

_OUTCOME = ("seed", "status", "best", "error", "feasible", "violation", "evaluations", "seconds")
COLUMNS = ("algorithm", "problem", "dim", *_OUTCOME)

_ROWS_AT_A_TIME = 20_000

Warn = Callable[[str], None]


class StoredRuns(NamedTuple):
    """The stored runs, and for each of the plan's cells the positions of its own, seed by seed."""

    parts: list[Path]
    table: pa.Table
    of_cell: list[Array]


def current_rows(folder: Path, cells: Sequence[CellOutline]) -> StoredRuns:
    """One row for each run: a success if there is one, and otherwise the last failure."""
    parts = list(list_parts(folder))
    keys = {key: n for n, key in enumerate(dict.fromkeys(cell.key for cell in cells))}
    table = standing_runs(parts, [*_OUTCOME, "value_changed"], keys)
    numbers = pc.index_in(table["key"], pa.array(list(keys), pa.string())).to_numpy()
    table = table.drop_columns(["key", "finished"])
    for index, name in enumerate(table.column_names):  # in turn, or all would be there twice
        pa.default_memory_pool().release_unused()
        table = table.set_column(index, name, table[name].combine_chunks())
    seeds = table["seed"].to_numpy()
    order = np.lexsort((seeds, numbers))
    starts = np.searchsorted(numbers[order], np.arange(len(keys) + 1))
    of_cell = []
    for cell in cells:
        rows = order[starts[keys[cell.key]] : starts[keys[cell.key] + 1]]
        if len(rows):
            wanted = np.array(cell.seeds)
            rows = rows.take(np.searchsorted(seeds[rows], wanted), mode="clip")
            rows = rows[seeds[rows] == wanted]
        of_cell.append(rows)
    return StoredRuns(parts, table, of_cell)


def write_runs_csv(
    folder: Path, cells: Sequence[CellOutline], rows: StoredRuns, warn: Warn
) -> None:
    """Write ``runs.csv``, or a spare file if that was edited meanwhile or is open in Excel.

    Neither must cost the report.
    """
    usual = folder / TABLE
    try:
        _write_csv(usual, cells, rows)
    except ForeignFileError:
        obstacle = "has been edited"
    except StudyError as error:
        if not (isinstance(error.__cause__, PermissionError) and usual.exists()):
            raise
        obstacle = "is open in another program"
    else:
        with suppress(OSError):
            study_files(folder).remove([SPARE_TABLE])
        return
    try:
        _write_csv(folder / SPARE_TABLE, cells, rows)
    except (StudyError, ForeignFileError):
        warn(f"{usual} is out of date, as it {obstacle}. Put that right and run this again.")
    else:
        warn(f"{usual} {obstacle}, so the current table is in {SPARE_TABLE}.")


def _write_csv(path: Path, cells: Sequence[CellOutline], rows: StoredRuns) -> None:
    positions, outcomes = np.concatenate(rows.of_cell), rows.table.select(_OUTCOME)
    owners = np.repeat(np.arange(len(cells)), list(map(len, rows.of_cell)))
    names = [
        (not_a_formula(cell.algorithm), not_a_formula(cell.problem), cell.dim) for cell in cells
    ]
    with replace_own(path.parent, path.name) as file:
        text = io.TextIOWrapper(file, encoding="utf-8", newline="")
        table = csv.writer(text, lineterminator="\n")
        table.writerow(COLUMNS)
        for start in range(0, len(positions), _ROWS_AT_A_TIME):
            chunk = slice(start, start + _ROWS_AT_A_TIME)
            columns = outcomes.take(positions[chunk]).to_pydict().values()
            lines = zip(owners[chunk].tolist(), zip(*columns, strict=True), strict=True)
            table.writerows(names[cell] + outcome for cell, outcome in lines)
        text.detach()
