"""``report/``, which is there only while it describes the study as it is.

A finished report is stamped with a hash of all that it was made from. Before any of that changes,
the report moves to ``report.outdated/``. That is why ``checks.json`` and ``conditions.json``, which
say which runs count, are written here too.
"""

import hashlib
import json
from pathlib import Path
from typing import Any

from pipeline.store.files import explain_write_errors, replace_when_whole, sync_folder
from pipeline.store.journal import list_journals
from pipeline.store.study_files import remove_results
from stats.own_files import temporary_for
from stats.report_files import (
    PAGE,
    check_report_folder,
    outdated_folder,
    possible_exhibits,
    report_files,
)
from stats.store.conditions import CONDITIONS, Conditions, read_conditions
from stats.store.dependencies import changed
from stats.store.parts import list_parts
from stats.store.standing import CHECKS, Checks, read_checks

REPORT = "report"
OUTDATED = outdated_folder(Path(REPORT)).name

_STAMP = ".optrial-made-from"


class StudyReport:
    """The report of the study in ``folder``, which is about to get this ``manifest``."""

    def __init__(self, folder: Path, manifest: dict[str, Any]) -> None:
        self._folder = folder
        self.path = folder / REPORT
        # The configuration also says how and where to run. What follows from it is in the rest.
        described = {name: value for name, value in manifest.items() if name != "config"}
        self._manifest = _digest(described)
        self._had_page = report_files(self.path).owns(PAGE)

    def set_aside_if_outdated(self, runs_to_come: bool) -> None:
        """Move the report aside if the study is changing. Call it before writing the manifest."""
        files = report_files(self.path)
        if not files.is_known:
            return
        stamp = (self.path / _STAMP).read_bytes() if files.owns(_STAMP) else None
        if runs_to_come or list_journals(self._folder) or stamp != self._stamp():
            _set_aside(self._folder)

    def mark_current(self) -> None:
        """Stamp the report that has just been written, and delete the one that it supersedes."""
        with explain_write_errors(self.path):
            stamp = temporary_for(self.path / _STAMP)
            stamp.write_bytes(self._stamp())
            report_files(self.path).put({_STAMP: stamp})
            report_files(self._folder / OUTDATED).clear()

    def whereabouts(self) -> str | None:
        """A sentence for the user, if the earlier report was moved and none has taken its place."""
        if not self._had_page or (self.path / PAGE).exists():
            return None
        aside = self._folder / OUTDATED
        return f"The earlier report does not cover this study, so it is now in {aside}."

    def _stamp(self) -> bytes:
        parts = [(part.name, part.stat().st_size) for part in list_parts(self._folder)]
        return _digest([self._manifest, parts, _differences(read_checks(self._folder))]).encode()


def check_report_place(folder: Path) -> None:
    """Raise `ForeignFileError` now, rather than after the runs, if the report cannot be written."""
    path = folder / REPORT
    check_report_folder(path)
    if not (files := report_files(path)).is_known:
        files.check(possible_exhibits(path))


def write_checks(folder: Path, checks: Checks) -> None:
    """Replace ``checks.json``, after moving a report that the findings outdate."""
    if _differences(checks) != _differences(read_checks(folder)):
        _set_aside(folder)
    names = ("key", "seed", "round")
    entries = [dict(zip(names, run, strict=True)) | found for run, found in checks.items()]
    with replace_when_whole(folder / CHECKS) as file:
        file.write(json.dumps(entries).encode())


def write_conditions(folder: Path, conditions: Conditions) -> None:
    """Replace ``conditions.json``, after withdrawing all that was made from other rows."""
    earlier = read_conditions(folder)
    if conditions == earlier:
        return
    if changed(earlier.current, conditions.current) or earlier.void != conditions.void:
        _set_aside(folder)
        remove_results(folder)
    with replace_when_whole(folder / CONDITIONS) as file:
        file.write(json.dumps(conditions.as_json()).encode())


def _set_aside(folder: Path) -> None:
    files = report_files(folder / REPORT)
    with explain_write_errors(folder / OUTDATED):
        if files.names():
            files.move_to(report_files(folder / OUTDATED))
            sync_folder(folder / REPORT)
            sync_folder(folder)


def _differences(checks: Checks) -> str:
    """A hash of the findings that change a result. One that confirms a run changes no report."""
    return _digest(sorted(str(item) for item in checks.items() if item[1].get("value_changed")))


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()
