"""The files in a folder, and the tables in files."""

import os
from pathlib import Path

import pandas as pd

from optcore.decoding import tidy
from stats.errors import InputError
from stats.inputs.formats import SUFFIXES, read_grids
from stats.inputs.formats.workbook import frame_grid
from stats.inputs.infer.choose import Found
from stats.inputs.infer.split import split_tables
from stats.limits import check_limit
from stats.report_files import METHODS, NUMBERS, PAGE
from stats.store.manifest import MANIFEST

_NO_RESULTS = ("readme", "license", "licence", "makefile", "requirements")


def list_files(folder: Path) -> list[Path]:
    """Return the files in a folder and the folders inside it, hidden ones aside.

    A link to a folder is followed, unless that has been searched already or holds `folder`.
    """
    found: list[Path] = []
    seen, searched = 0, set(folder.resolve().parents)
    for parent, folders, names in os.walk(folder, onerror=_raise, followlinks=True):
        if (real := Path(parent).resolve()) in searched:
            folders.clear()
            continue
        searched.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__")))
        seen += len(names) + 1
        check_limit("files", seen, folder)
        if NUMBERS in names and PAGE in names:  # an earlier report
            folders[:] = [name for name in folders if name not in ("tables", "figures")]
            names = list(set(names) - {NUMBERS, METHODS, "tables.xlsx"})
        paths = (Path(parent, name) for name in sorted(names) if not name.startswith((".", "~$")))
        found += (path for path in paths if path.stem.lower() not in _NO_RESULTS and path.is_file())
    return found


def _raise(error: OSError) -> None:
    """Raise a folder's error, since `os.walk` would take an unreadable folder for an empty one."""
    raise error


def find_tables(given: Path, paths: list[Path], encoding: str | None) -> Found:
    """Return the tables in a file, or in these files of a folder."""
    if studies := [path.parent for path in paths if path.name == MANIFEST]:
        raise InputError(f"{given} has studies inside it, such as {studies[0]}; give those")
    tables, unread = [], []
    for path in paths:
        if given.is_dir() and path.suffix.lower() not in SUFFIXES:
            continue
        folders = [tidy(folder.name) for folder in path.resolve().parents[:2]]
        names = dict(
            zip(("file", "folder", "parent"), [tidy(path.stem), *folders, "", ""], strict=False)
        )
        relative = path.relative_to(given).as_posix() if given.is_dir() else path.name
        try:
            tables += split_tables(read_grids(path, encoding), str(path), names, relative)
        except InputError as error:
            if path.suffix or not given.is_dir():  # a file without an ending may be a program
                unread.append(error)
    return Found(str(given), tables, unread)


def frame_tables(frame: pd.DataFrame, name: str) -> Found:
    """Return a DataFrame as the table that it would be in a file."""
    names = {"file": "results", "folder": "", "parent": ""}
    return Found(name, split_tables([frame_grid(frame, name)], name, names, name))
