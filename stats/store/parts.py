"""``runs/*.parquet``: the source of truth. A part is never changed or removed once it is there."""

import fnmatch
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

import pyarrow as pa
import pyarrow.parquet as pq

from optcore.wording import one_line
from stats.errors import UnreadableError, reading
from stats.store import StoreError
from stats.store.schema import FIRST_SCHEMA, SCHEMA, with_columns

RUNS = "runs"

Part: TypeAlias = Path | pa.Table
"""A part's file, or stored rows with all their columns that are in memory already."""


def list_runs_folder(folder: Path, pattern: str) -> list[Path]:
    """The files in the study's ``runs/`` that match; raises `UnreadableError`, as glob does not."""
    runs = folder / RUNS
    with reading(runs):
        try:
            names = os.listdir(runs)
        except FileNotFoundError:
            if runs.is_symlink():  # as to a disk that is not mounted
                raise
            return []
    return [runs / name for name in sorted(fnmatch.filter(names, pattern))]


def list_parts(folder: Path) -> list[Path]:
    """The parts of the study in ``folder``, oldest first. Safe while a driver is writing."""
    # Hidden files are not parts: macOS leaves "._name" beside each file that it copies.
    return list_runs_folder(folder, "[!.]*.parquet")


def read_part(path: Part, columns: Sequence[str] = SCHEMA.names) -> pa.Table:
    """The rows of one part, of any version; a damaged or unreadable file is named."""
    if not isinstance(path, Path):
        return path.select(list(columns))
    try:
        with reading(path), pq.ParquetFile(path, page_checksum_verification=True) as part:
            stored = part.schema_arrow.names
            if lacking := set(FIRST_SCHEMA.names).difference(stored):
                raise KeyError(f"no column {min(lacking)}")
            table = part.read([name for name in columns if name in stored], use_threads=False)
        return with_columns(table, columns)
    except UnreadableError:
        raise
    except (OSError, KeyError, ValueError, pa.ArrowException) as error:
        raise StoreError(
            f"{path} is damaged ({one_line(error)}); restore it, or move it out of the folder and "
            "run the study again to recompute the runs it held"
        ) from error
