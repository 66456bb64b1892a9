"""Bringing MLflow in step with a study folder: the cells, the report, then the single runs."""

import shutil
import time
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from pipeline.errors import StudyError
from pipeline.tracking import internals, overview
from pipeline.tracking.errors import explain
from pipeline.tracking.experiments import connect, open_experiments
from pipeline.tracking.location import RUNS, Location
from pipeline.tracking.logged_runs import LoggedRuns
from pipeline.tracking.records.cell import cell_records, excerpts, stored_cells
from pipeline.tracking.records.record import SUMMARY
from pipeline.tracking.records.single_run import read_labels, run_record, run_state
from pipeline.tracking.state import write_page
from pipeline.tracking.stored_study import StoredStudy
from pipeline.tracking.writers.client import ClientWriter
from pipeline.tracking.writers.sql import SqlWriter


class StudySync:
    """Logs what MLflow lacks of one study. Use it under the study's tracking lock.

    `report` is called with the fields of `TrackerStatus` that have changed.

    Attributes:
        tries: The number of updates since single runs last got through.
        may_return: Whether MLflow is a server that has answered, and so may only be restarting.
    """

    def __init__(self, folder: Path, location: Location, detail: str, report: Callable) -> None:
        self._location, self._detail, self._report = location, detail, report
        self._study = study = StoredStudy(folder)
        self._labels = read_labels(study.manifest)
        self._due = study.index  # the single runs that MLflow lacks
        shutil.rmtree(study.scratch, ignore_errors=True)
        study.scratch.mkdir(parents=True)
        self._listed: object = None  # identifies the experiments that the listings describe
        self._failed = self._compare_all = True
        self._work, self._reported = 0, 0.0
        self.tries = 0
        self.may_return = False

    def update(self, last: bool = False, stop: Callable[[], bool] = lambda: False) -> None:
        """Log what is missing, but no more single runs once `stop()`. Call again after errors.

        The report, and problems with runs still to come, wait for the `last` time.
        """
        self._log_missing(last, stop)
        if last and self._due.empty and not self._cells.needs_files and self._lacks_files():
            self._compare_all = self._cells.needs_files = self._singles.needs_files = True
            self._log_missing(last, stop)  # their files get a second try

    def _log_missing(self, last: bool, stop: Callable[[], bool]) -> None:
        reconnect = self._failed or last
        self._failed = True  # until the end is reached
        self.tries += 1
        if reconnect:
            self._connect()
        fault = self._log_cells(last) if self._find_due_runs() or reconnect else None
        if reconnect:
            overview.log_overview(self._study, self._singles, self._cells, with_report=last)
        while len(self._due) and not stop():
            self._log_part(stop)
        self._failed = False
        if last and self._due.empty:
            self._cells.discard_unfinished()
            self._singles.discard_unfinished()
            if fault:
                raise fault

    def _lacks_files(self) -> bool:
        return any(runs.where("lacks LIMIT 1") for runs in (self._cells, self._singles))

    def _connect(self) -> None:
        self._report(busy=True)
        mlflow = connect(self._location)
        self._report(busy=False)
        experiments = open_experiments(mlflow, self._study.folder, self._location)
        page = internals.TABLE_PAGE.format(experiments[0].experiment_id)
        self._report(page=page)
        if self._location.is_server:
            write_page(self._study.folder, f"{self._location.uri}/{page}")
        self.may_return = not self._location.file
        identity = [(e.experiment_id, e.creation_time, e.artifact_location) for e in experiments]
        if identity != self._listed or any(e.lifecycle_stage != "active" for e in experiments):
            self._listed, self._compare_all = None, True
            bulk = not self._location.is_server and internals.tables_are_known()
            kind, scratch = SqlWriter if bulk else ClientWriter, self._study.scratch
            writers = (kind(mlflow, each, scratch, self._tick) for each in experiments)
            self._cells, self._singles = map(LoggedRuns, writers)
            self._cells.list_all()
            if self._detail == RUNS:
                self._singles.list_all()
            self._listed = identity
        self._cells.look_up()
        self._singles.look_up(SUMMARY)

    def _find_due_runs(self) -> bool:
        """Find the single runs that are due, and return whether the folder has changed."""
        self._report(busy=True)
        changed = self._study.refresh()
        lines = self._study.index if self._compare_all else changed
        if self._detail == RUNS and len(lines):
            earlier = self._due[self._due["part"] < lines["part"].min()]
            lacking = lines[[not self._holds(line) for line in lines.itertuples()]]
            self._due = pd.concat([earlier, lacking]) if len(earlier) else lacking
        self._compare_all = False
        self._report(busy=False, waiting=len(self._due))
        return not changed.empty

    def _holds(self, line: object) -> bool:
        return self._singles.holds(**run_state(line, self._labels))

    def _log_cells(self, last: bool) -> StudyError | None:
        """Log the cells. A fault in their statistics is returned, and keeps no single run out."""
        in_mlflow, cells = self._cells, list(stored_cells(self._study))
        planned = {cell.tag for cell in cells}
        for logged in (logged for logged in in_mlflow.where("true") if logged.tag not in planned):
            in_mlflow.discard(logged)
        due = {cell.tag for cell in cells if not in_mlflow.holds(cell.tag, digest=cell.digest)}
        for excerpt in excerpts([cell for cell in cells if last or cell.is_whole], due):
            self._report(busy=True)
            try:
                records = cell_records(excerpt, self._study, self._singles.writer.id)
            except Exception as error:
                return StudyError(f"the cells cannot be summarised ({explain(error)})")
            finally:
                self._report(busy=False)
            in_mlflow.write([record for record in records if record.tag in due])
        return None

    def _log_part(self, stop: Callable[[], bool]) -> None:
        part = self._due[self._due["part"] == self._due["part"].iloc[0]]
        rows, lines = self._study.rows(part), part.itertuples()
        for batch in rows.combine_chunks().to_batches(self._singles.writer.batch):
            new = [row for row in batch.to_pylist() if not self._holds(next(lines))]
            self._singles.write([run_record(row, self._labels.get(row["key"])) for row in new])
            self._due, self.tries = self._due.iloc[len(batch) :], 0
            self._report(waiting=len(self._due), error=None)
            if stop():
                return

    def _tick(self) -> None:
        self._work += 1
        if time.monotonic() > self._reported + 0.2:
            self._reported = time.monotonic()
            self._report(work=self._work)
