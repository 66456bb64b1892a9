"""The files in a folder, and which of them may be tables."""

import os
from pathlib import Path

from stats.errors import InputError
from stats.limits import check_limit
from stats.store.manifest import MANIFEST

_TABLES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".mat", ".tex", ".json", "")
_NO_RESULTS = ("readme", "license", "licence", "makefile", "requirements")


def list_files(folder: Path) -> list[Path]:
    """Return the files in a folder and the folders inside it, hidden ones aside."""
    found: list[Path] = []
    seen = 0
    for parent, folders, names in os.walk(folder, onerror=_raise):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__")))
        seen += len(names) + 1
        check_limit("files", seen, folder)
        if "stats.json" in names and "index.html" in names:  # an earlier report
            folders[:] = [name for name in folders if name not in ("tables", "figures")]
            names = [
                name for name in names if name not in ("stats.json", "tables.xlsx", "methods.txt")
            ]
        paths = (Path(parent, name) for name in sorted(names) if not name.startswith((".", "~$")))
        found += (path for path in paths if path.stem.lower() not in _NO_RESULTS and path.is_file())
    return found


def _raise(error: OSError) -> None:
    """`os.walk` would take an unreadable folder for an empty one."""
    raise error


def possible_tables(folder: Path, paths: list[Path]) -> list[Path]:
    """Return the files that may be tables."""
    if studies := [path.parent for path in paths if path.name == MANIFEST]:
        raise InputError(f"{folder} has studies inside it, such as {studies[0]}; give those")
    return list(filter(may_be_table, paths))


def may_be_table(path: Path) -> bool:
    return path.suffix.lower() in _TABLES
