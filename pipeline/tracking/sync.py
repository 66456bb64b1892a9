"""Bringing MLflow in step with a study folder: what is outdated first, and single runs last."""

import shutil
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pipeline.errors import StudyError
from pipeline.tracking import overview
from pipeline.tracking.connection import DatabaseConnection
from pipeline.tracking.errors import explain
from pipeline.tracking.experiments import connect, open_experiments
from pipeline.tracking.location import RUNS, STATE, Location
from pipeline.tracking.logged_runs import LoggedRuns
from pipeline.tracking.records.cell import cell_records, excerpts, stored_cells
from pipeline.tracking.records.record import FINISHED, SUMMARY, Digest, LoggedRun, milliseconds
from pipeline.tracking.records.report import numbers_digest, report_numbers, report_record
from pipeline.tracking.records.single_run import (
    RunLabels,
    RunState,
    read_labels,
    run_record,
    run_state,
)
from pipeline.tracking.state import write_pages
from pipeline.tracking.stored_study import StoredStudy
from pipeline.tracking.writers.client import ClientWriter
from pipeline.tracking.writers.sql import SqlWriter


class StudySync:
    """Logs what MLflow lacks of one study. Use it under the study's tracking lock.

    `report` is called with the fields of `TrackerStatus` that have changed. For a study that
    cannot be written to, `stand_in` is a folder in which to keep what `.tracking/` would.

    Attributes:
        tries: The number of updates since single runs last got through.
        may_return: Whether MLflow is a server that has answered, and so may only be restarting.
        summary_seconds: What the last update took before it came to the single runs.
    """

    def __init__(
        self,
        folder: Path,
        location: Location,
        detail: str,
        report: Callable[..., None],
        stand_in: Path | None = None,
    ) -> None:
        self._location, self._detail, self._report = location, detail, report
        self._study = study = StoredStudy(folder, with_search=True)
        self._labels = read_labels(study.manifest, study.colours)
        self._home = stand_in or folder
        self._scratch = self._home / STATE / "scratch"
        shutil.rmtree(self._scratch, ignore_errors=True)
        self._scratch.mkdir(parents=True)
        self._due = study.singles  # the single runs that MLflow lacks
        self._outdated: dict[str, LoggedRun] = {}  # those that it holds and must not
        self._listed: object = None  # identifies the experiments that the listings describe
        self._failed = self._compare_all = True
        self._work, self._reported = 0, 0.0
        self.tries = 0
        self.may_return = False
        self.summary_seconds = 0.0

    @property
    def has_backlog(self) -> bool:
        """Whether single runs are waiting to be logged."""
        return len(self._due) > 0

    def update(self, last: bool = False, stop: Callable[[], bool] = lambda: False) -> None:
        """Log what is missing, but no more single runs once `stop()`. Call again after errors.

        Until the `last` time the study counts as running, and its report is not logged.
        """
        self._log_missing(last, stop)
        if not last or self.has_backlog or self._cells.needs_files:
            return
        if self._cells.any_lacks_files() or self._singles.any_lacks_files():
            self._compare_all = self._cells.needs_files = self._singles.needs_files = True
            self._log_missing(last, stop)  # their files get a second try

    def _log_missing(self, last: bool, stop: Callable[[], bool]) -> None:
        reconnect = self._failed or last
        self._failed = True  # until the end is reached
        self.tries += 1
        if reconnect:
            self._connect()
        started, faults = time.monotonic(), []
        if self._compare_single_runs() or reconnect:
            faults = self._log_summaries(last, with_views=reconnect)
        self.summary_seconds = time.monotonic() - started
        while self.has_backlog and not stop():
            self._log_part(stop)
        self._failed = False
        if last and not self.has_backlog:
            self._cells.supersede_unfinished()
            self._singles.supersede_unfinished()
            if faults:
                raise faults[0]

    def _log_summaries(self, last: bool, with_views: bool) -> list[Exception]:
        """Log all but new single runs, and return the faults that must not keep those out."""
        study, singles, cells = self._study, self._singles, self._cells
        numbers = self._supersede_outdated_report()
        faults = self._log_cells(last)
        if last and numbers and len(study.index):
            self._log_report(numbers)
        try:
            overview.log_descriptions(study, singles, self._pages, is_running=not last)
        except Exception as error:
            faults.append(error)
        singles.supersede([run for tag, run in self._outdated.items() if singles.get(tag) == run])
        self._outdated.clear()
        self._report(settled=last)
        try:
            if with_views:
                overview.log_views(study, singles, cells)
        except Exception as error:
            faults.append(error)
        return faults

    def _connect(self) -> None:
        self._report(busy=True)
        connection = connect(self._location)
        self._report(busy=False)
        cells, singles = experiments = open_experiments(connection, self._home, self._location)
        self._pages = connection.pages(cells, singles)
        self._report(page=self._pages.cell_table)
        if self._location.is_server:
            write_pages(self._home, self._location.uri, self._pages)
        self.may_return = not self._location.file
        identity = [(each.id, each.created, each.artifact_location) for each in experiments]
        if identity != self._listed or cells.is_deleted or singles.is_deleted:
            self._listed, self._compare_all = None, True
            kind = SqlWriter if isinstance(connection, DatabaseConnection) else ClientWriter
            writers = (kind(connection, each, self._scratch, self._tick) for each in experiments)
            self._cells, self._singles = map(LoggedRuns, writers)
            self._cells.list_all()
            self._singles.list_all()
            self._listed = identity
        self._cells.look_up()
        self._singles.look_up(SUMMARY)

    def _compare_single_runs(self) -> bool:
        """Find the single runs that are due or outdated. Return whether the folder has changed."""
        self._report(busy=True)
        changed, index = self._study.refresh(), self._study.singles
        lines = index if self._compare_all else changed
        if lines is not None and (self._detail == RUNS or self._singles.has_other_than(SUMMARY)):
            if len(lines) == len(index):
                tags = (self._state_of(line).tag for line in index.itertuples())
                others = self._singles.other_than(tags)
                self._outdated = {run.tag: run for run in others if run.tag != SUMMARY}
                self._due = index[:0]
            lacking = lines[np.array([self._lacks(line) for line in lines.itertuples()], bool)]
            if self._detail == RUNS and len(lines):
                earlier = self._due[self._due["part"] < lines["part"].min()]
                self._due = pd.concat([earlier, lacking]) if len(earlier) else lacking
        self._compare_all = False
        self._report(busy=False, waiting=len(self._due))
        return changed is not None

    def _lacks(self, line: object) -> bool:
        """Whether MLflow lacks the run of a line of the index. What it has instead is noted."""
        run = self._state_of(line)
        if self._holds(run):
            return False
        logged = self._singles.get(run.tag)
        if logged.run_id and logged.is_outdated(run.digest, run.end):
            self._outdated[run.tag] = logged
        return True

    def _labels_of(self, key: str, seed: int) -> RunLabels:
        return self._study.searched.get((key, seed)) or self._labels[key]

    def _state_of(self, line: Any) -> RunState:
        return run_state(line, self._labels_of(line.key, line.seed))

    def _holds(self, run: RunState) -> bool:
        return self._singles.holds(run.tag, run.status, end=run.end, digest=str(run.digest))

    def _supersede_outdated_report(self) -> bytes | None:
        """Supersede a logged report that is not the study's, and return the numbers of that."""
        numbers, logged = report_numbers(self._study.folder), self._singles.get(SUMMARY)
        current = numbers_digest(numbers) if numbers else None
        if logged.run_id and Digest.parse(logged.digest).fixed != current:
            self._singles.supersede([logged])
        return numbers

    def _log_report(self, numbers: bytes) -> None:
        finished = milliseconds(self._study.index["finished"].max())
        record = report_record(self._study.folder, numbers, finished)
        if not self._singles.holds(SUMMARY, FINISHED, digest=str(record.digest)):
            self._singles.write([record])

    def _log_cells(self, last: bool) -> list[Exception]:
        """Log the cells, and return any fault in their statistics."""
        logged, cells = self._cells, list(stored_cells(self._study, is_running=not last))
        logged.supersede(logged.other_than(cell.tag for cell in cells))
        due = {c.tag for c in cells if not logged.holds(c.tag, c.status, version=c.version)}
        for excerpt in excerpts(cells, due):
            self._report(busy=True)
            try:
                records = cell_records(excerpt, self._study, self._pages)
            except Exception as error:
                return [StudyError(f"the cells cannot be summarised ({explain(error)})")]
            finally:
                self._report(busy=False)
            logged.write([record for record in records if record.tag in due])
        return []

    def _log_part(self, stop: Callable[[], bool]) -> None:
        part = self._due[self._due["part"] == self._due["part"].iloc[0]]
        rows = self._study.rows(part)
        states = (self._state_of(line) for line in part.itertuples())
        for batch in rows.combine_chunks().to_batches(self._singles.writer.batch):
            new = [row for row in batch.to_pylist() if not self._holds(next(states))]
            self._singles.write(
                [run_record(row, self._labels_of(row["key"], row["seed"])) for row in new]
            )
            self._due, self.tries = self._due.iloc[len(batch) :], 0
            self._report(waiting=len(self._due), error=None)
            if stop():
                return

    def _tick(self) -> None:
        self._work += 1
        if time.monotonic() > self._reported + 0.2:
            self._reported = time.monotonic()
            self._report(work=self._work)
