"""Which files in a study folder are optrial's, and whether a study can be run there."""

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from pipeline.store.files import explain_write_errors, replace_when_whole
from pipeline.store.manifest import check_format
from stats.errors import reading
from stats.own_files import OwnFiles, refuse_foreign
from stats.store.conditions import CONDITIONS, read_conditions
from stats.store.manifest import MANIFEST, has_manifest
from stats.store.parts import list_parts
from stats.store.standing import CHECKS, read_checks

TABLE, SPARE_TABLE, DESIGNS = "runs.csv", "runs.new.csv", "designs.json"
TUNED, SEARCH_TABLE = "tuned.yaml", "search.csv"
LOCK = ".lock"

_FINDINGS = (CHECKS, CONDITIONS)
_HEADER = b"algorithm,problem,dim,seed,status,best,error,feasible,violation,evaluations,seconds"


def study_files(folder: Path) -> OwnFiles:
    """The files that are made from a study's runs. Without a record, their content must tell."""
    files = OwnFiles(folder, "study")
    if not files.is_known and _is_study(folder):
        files.adopt(name for name in (TABLE, SPARE_TABLE) if _is_table(folder / name))
        if _is_designs(folder / DESIGNS):
            files.adopt([DESIGNS])
    return files


def check_study_folder(folder: Path, manifest: dict[str, Any], state: str) -> None:
    """Raise `ForeignFileError` if a study would replace a file of the user's.

    ``manifest`` is the one that the folder has, and empty if it has none. ``state`` is the name of
    the folder that tracking keeps there.
    """
    files = study_files(folder)
    foreign = [
        folder / name for name in (MANIFEST, *_FINDINGS, LOCK) if (folder / name).is_symlink()
    ]
    if manifest and "cells" not in manifest:
        foreign.append(folder / MANIFEST)
    if os.path.isfile(folder / LOCK) and os.path.getsize(folder / LOCK):  # locking would empty it
        foreign.append(folder / LOCK)
    if not files.is_known and not _is_study(folder):
        foreign += [folder / name for name in (*_FINDINGS, state) if os.path.lexists(folder / name)]
    refuse_foreign(foreign)
    files.check([TABLE, DESIGNS])
    read_checks(folder)  # these two are ours only if they read as ours
    read_conditions(folder)


def remove_outdated_files(folder: Path, manifest: dict[str, Any], runs_to_come: bool) -> None:
    """Delete the results that this manifest outdates.

    Call it before the study gets the manifest, so that a kill leaves no results of another.
    A table that only lacks runs stays. The best designs do not, since reports are made from them.
    """
    files = study_files(folder)
    if not files.is_known:
        return
    earlier, cells = check_format(folder).get("cells", []), manifest["cells"]
    outdated = [DESIGNS] if runs_to_come or earlier != cells else []
    if not _identities(earlier) <= _identities(cells):
        outdated += [TABLE, SPARE_TABLE]
    remove_results(folder, outdated)


def remove_results(folder: Path, names: Iterable[str] = (DESIGNS, TABLE, SPARE_TABLE)) -> None:
    """Delete files that were made from the runs, unless the user has changed them."""
    with explain_write_errors(folder), suppress(PermissionError):  # Excel on Windows has it open
        study_files(folder).remove(names)


@contextmanager
def replace_own(folder: Path, name: str) -> Iterator[BinaryIO]:
    """As `replace_when_whole`, but raise `ForeignFileError` if the file there is the user's."""
    files = study_files(folder)
    with replace_when_whole(folder / name, lambda whole, _: files.put({name: whole})) as file:
        yield file


def _identities(cells: list[dict[str, Any]]) -> set[tuple[str, str, str]]:
    return {(cell["key"], cell["algorithm"], cell["problem"]) for cell in cells}


def _is_study(folder: Path) -> bool:
    return has_manifest(folder) or bool(list_parts(folder))


def _is_table(path: Path) -> bool:
    with reading(path):
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return file.readline(1000).rstrip() == _HEADER


def _is_designs(path: Path) -> bool:
    try:
        with reading(path):
            text = path.read_bytes() if path.is_file() else b""
        entries = json.loads(text)
    except (json.JSONDecodeError, UnicodeError):
        return False
    return isinstance(entries, list) and all(isinstance(e, dict) and "design" in e for e in entries)
