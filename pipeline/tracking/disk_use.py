"""What tracking will take on disk, and whether that fits."""

import os
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from optcore.errors import ConfigError
from pipeline.tracking.location import CELLS, RUNS, Location

# Measured in SQLite, on a file system with blocks of 4 kB.
_RUN_BYTES, _RUN_FILES = 28_000, 4  # a single run's rows, two folders and two files
_CELL_BYTES, _CELL_FILES = 32_000, 3
_TRACE_BYTES = 3_000  # a run's share of its cell's traces.csv
_VARIABLE_BYTES = 20  # in best.json


class DiskUse(NamedTuple):
    """Bytes, and files with folders."""

    size: int
    files: int


def estimate(cells: Iterable[tuple[int, int]], detail: str, searched: int = 0) -> DiskUse:
    """What MLflow needs for cells, each given by its dimension and its number of runs to log.

    `searched` counts the runs of a tuning's search, which are in no cell.
    """
    size, files = (searched * _RUN_BYTES, searched * _RUN_FILES) if detail == RUNS else (0, 0)
    for dim, runs in cells:
        size += _CELL_BYTES + runs * _TRACE_BYTES
        files += _CELL_FILES
        if detail == RUNS:
            size += runs * (_RUN_BYTES + dim * _VARIABLE_BYTES)
            files += runs * _RUN_FILES
    return DiskUse(size, files)


def describe(use: DiskUse, location: Location) -> str:
    place = "on the server" if location.is_server else f"in {location.home}"
    return f"about {_size(use.size)} and {use.files:,} files {place}"


def check_room(use: DiskUse, location: Location, detail: str) -> None:
    """Raise `ConfigError` if the disk lacks the room. A server's cannot be seen from here."""
    if location.is_server or not use.files:
        return
    free = _free(
        next(path for path in (location.home, *location.home.parents) if os.path.isdir(path))
    )
    if use.size > free.size:
        room = _size(free.size)
    elif 0 <= free.files < use.files:
        room = f"{free.files:,} more files"
    else:
        return
    smaller = f"tracking.detail={CELLS}, " if detail == RUNS else ""
    raise ConfigError(
        f"tracking needs {describe(use, location)}, where there is room for {room}; "
        f"use {smaller}tracking.uri=sqlite:///FILE on another disk, or tracking=off"
    )


def _free(folder: Path) -> DiskUse:
    """The room in a folder. `files` is -1 where their number has no limit."""
    files = -1
    if hasattr(os, "statvfs") and (disk := os.statvfs(folder)).f_files:
        files = disk.f_favail
    return DiskUse(shutil.disk_usage(folder).free, files)


def _size(size: int) -> str:
    for unit, scale in ("TB", 1e12), ("GB", 1e9), ("MB", 1e6):
        if size >= scale:
            return f"{size / scale:.{1 if size < 10 * scale else 0}f} {unit}"
    return f"{size / 1e3:.0f} kB"
