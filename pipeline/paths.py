"""Paths worked out from their names alone, without following links."""

import os
from pathlib import Path


def joined(folder: Path, path: str) -> Path:
    return Path(os.path.normpath(folder / path))


def relative(path: Path, start: Path) -> str:
    """Return the path from `start`, or the whole path if it is on another drive."""
    return Path(os.path.relpath(path, start) if path.anchor == start.anchor else path).as_posix()
