"""Following a study folder for the pages, which ask for it every few seconds."""

import json
import os
import time
from collections.abc import Callable
from pathlib import Path
from threading import Lock
from typing import Generic, NamedTuple, TypeVar

from optcore.wording import one_line
from pipeline.dashboard.failures import FailureGroup, failure_groups
from pipeline.dashboard.results import Ranking, Results, ranking_of
from pipeline.status import StudyStatus, read_status
from pipeline.store.activity import read_activity
from pipeline.store.report import REPORT
from pipeline.tracking.records.report import report_numbers
from pipeline.tracking.stored_study import StoredStudy
from stats.analysis.steps import analyse
from stats.errors import InputError
from stats.report_files import PAGE
from stats.store.conditions import CONDITIONS
from stats.store.manifest import MANIFEST
from stats.store.schema import OK
from stats.store.standing import CHECKS

_REST = 5  # times as long as a reading took, which leaves the cores to a running study
_LONGEST_REST = 120.0  # seconds

Value = TypeVar("Value")


class StoredFindings(NamedTuple):
    """What the stored runs say.

    Attributes:
        runs: How many runs that is, failed ones included.
        planned: How many the whole study has, even if this folder is only a shard of it.
        conclusion: The report's sentences, or None if the study has no report.
        trouble: Why the runs cannot be analysed, if so.
    """

    runs: int
    planned: int
    failures: list[FailureGroup]
    results: Results
    ranking: Ranking | None
    conclusion: list[str] | None
    trouble: str | None


class StudyWatch:
    """The state of a study. It may lag behind new runs, but never behind a change of the study."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._status = _Reading(lambda is_changed: read_status(folder))
        self._findings = _Reading(self._read_findings)
        self._latest: StoredFindings | None = None

    def status(self) -> StudyStatus:
        return self._status.get(definition(self.folder))

    def findings(self) -> StoredFindings:
        return self._findings.get(definition(self.folder))

    def _read_findings(self, is_changed: bool) -> StoredFindings:
        latest, self._latest = self._latest, None  # so that an error leaves nothing stale behind
        if is_changed or not latest:
            self._study, latest = StoredStudy(self.folder), None
        has_grown = self._study.refresh() is not None
        self._latest = _findings(self._study) if has_grown or not latest else latest
        return self._latest


class _Reading(Generic[Value]):
    """A value that is read again after a rest, or at once if what it depends on has changed."""

    def __init__(self, read: Callable[[bool], Value]) -> None:
        self._read, self._lock = read, Lock()
        self._depends_on: object = None
        self._due = 0.0

    def get(self, depends_on: object) -> Value:
        with self._lock:
            started, is_changed = time.monotonic(), depends_on != self._depends_on
            if is_changed or started > self._due:
                self._value = self._read(is_changed)
                ended = time.monotonic()
                self._due = ended + min(_REST * (ended - started), _LONGEST_REST)
                self._depends_on = depends_on
            return self._value


def definition(folder: Path) -> list[object]:
    """A value that changes when a command starts or ends, or has changed which results count."""
    names = MANIFEST, CONDITIONS, CHECKS, f"{REPORT}/{PAGE}"
    return [read_activity(folder) is None, *(file_version(folder / name) for name in names)]


def file_version(path: Path) -> tuple[int, int, int] | None:
    try:
        found = os.stat(path)
    except OSError:
        return None
    return found.st_ino, found.st_size, found.st_mtime_ns


def _findings(study: StoredStudy) -> StoredFindings:
    """A study that has a report is ranked by that, and any other by the same analysis."""
    analysis = ranking = conclusion = trouble = None
    try:
        if (study.index["status"] == OK).any():
            analysis = analyse(study.dataset())
    except InputError as error:
        trouble = one_line(error)
    if numbers := report_numbers(study.folder):
        report = json.loads(numbers)
        conclusion = [*report.get("findings", []), *report.get("caveats", [])]
        ranking = ranking_of(report, report.get("friedman") or {})
    if analysis and not ranking:
        ranking = ranking_of(vars(analysis), vars(analysis.friedman))
    results = Results(study, analysis)
    return StoredFindings(
        len(study.index),
        study.planned,
        failure_groups(study),
        results,
        ranking,
        conclusion,
        trouble,
    )
