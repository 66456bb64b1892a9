"""Bringing MLflow in step with a study folder: the companion, the report, then the single runs."""

import shutil
import time
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from pipeline.errors import StudyError
from pipeline.tracking import internals, overview
from pipeline.tracking.database import BulkWriter
from pipeline.tracking.errors import explain
from pipeline.tracking.experiments import connect, open_experiments
from pipeline.tracking.location import RUNS, Location
from pipeline.tracking.logged_runs import Ledger
from pipeline.tracking.records import cell as companion
from pipeline.tracking.records.record import SUMMARY
from pipeline.tracking.records.single_run import read_labels, run_record, run_state
from pipeline.tracking.state import write_page
from pipeline.tracking.stored_study import StoredStudy
from pipeline.tracking.writers.client import ClientWriter


class Mirror:
    """Use it under the study's tracking lock. ``tell`` gets the news that `process` lists."""

    def __init__(self, folder: Path, location: Location, detail: str, tell: Callable) -> None:
        self._location, self._detail, self._tell = location, detail, tell
        self._study = study = StoredStudy(folder)
        self._labels = read_labels(study.manifest)
        self._due = study.index  # the single runs that MLflow lacks
        shutil.rmtree(study.scratch, ignore_errors=True)
        study.scratch.mkdir(parents=True)
        self._listed: object = None  # identifies the experiments that the ledgers describe
        self._failed = self._compare_all = True
        self._work, self._told = 0, 0.0
        self.tries = 0  # updates since single runs last got through
        self.may_return = False  # whether it is a server that has answered

    def update(self, last: bool = False, stop: Callable[[], bool] = lambda: False) -> None:
        """Log what is missing, but no more single runs once ``stop()``. Call again after errors.

        The report, and problems with runs still to come, wait for the ``last`` time.
        """
        afresh, self._failed = self._failed or last, True
        self.tries += 1
        if afresh:
            self._connect()
        fault = self._log_cells(last) if self._take_stock() or afresh else None
        if afresh:
            overview.log_overview(self._study, self._singles, self._cells, with_report=last)
        while len(self._due) and not stop():
            self._log_part(stop)
        self._failed = False
        if last and self._due.empty:
            self._cells.discard_unfinished()
            self._singles.discard_unfinished()
            if fault:
                raise fault
            lacking = self._cells.where("lacks") or self._singles.where("lacks LIMIT 1")
            if lacking and not self._cells.needs_files:  # their files get a second try
                self._compare_all = self._cells.needs_files = self._singles.needs_files = True
                self.update(last, stop)

    def _connect(self) -> None:
        self._tell(busy=True)
        mlflow = connect(self._location)
        self._tell(busy=False)
        experiments = open_experiments(mlflow, self._study.folder, self._location)
        page = internals.TABLE_PAGE.format(experiments[0].experiment_id)
        self._tell(page=page)
        if self._location.is_server:
            write_page(self._study.folder, f"{self._location.uri}/{page}")
        self.may_return = not self._location.file
        identity = [(e.experiment_id, e.creation_time, e.artifact_location) for e in experiments]
        if identity != self._listed or any(e.lifecycle_stage != "active" for e in experiments):
            self._listed, self._compare_all = None, True
            bulk = not self._location.is_server and internals.tables_are_known()
            kind, scratch = BulkWriter if bulk else ClientWriter, self._study.scratch
            writers = (kind(mlflow, each, scratch, self._tick) for each in experiments)
            self._cells, self._singles = map(Ledger, writers)
            self._cells.list_all()
            if self._detail == RUNS:
                self._singles.list_all()
            self._listed = identity
        self._cells.look_up()
        self._singles.look_up(SUMMARY)

    def _take_stock(self) -> bool:
        """Find the single runs that are due, and return whether the folder has changed."""
        self._tell(busy=True)
        changed = self._study.refresh()
        lines = self._study.index if self._compare_all else changed
        if self._detail == RUNS and len(lines):
            earlier = self._due[self._due["part"] < lines["part"].min()]
            lacking = lines[[not self._holds(line) for line in lines.itertuples()]]
            self._due = pd.concat([earlier, lacking]) if len(earlier) else lacking
        self._compare_all = False
        self._tell(busy=False, waiting=len(self._due))
        return not changed.empty

    def _holds(self, line: object) -> bool:
        return self._singles.holds(**run_state(line, self._labels))

    def _log_cells(self, last: bool) -> StudyError | None:
        """A fault in the statistics is returned, since it must not keep the single runs out."""
        ledger, cells = self._cells, list(companion.stored_cells(self._study))
        planned = {cell.tag for cell in cells}
        for held in (held for held in ledger.where("true") if held.tag not in planned):
            ledger.discard(held)
        due = {cell.tag for cell in cells if not ledger.holds(cell.tag, digest=cell.digest)}
        for excerpt in companion.excerpts([cell for cell in cells if last or cell.is_whole], due):
            self._tell(busy=True)
            try:
                records = companion.cell_records(excerpt, self._study, self._singles.writer.id)
            except Exception as error:
                return StudyError(f"the cells cannot be summarised ({explain(error)})")
            finally:
                self._tell(busy=False)
            ledger.write([record for record in records if record.tag in due])
        return None

    def _log_part(self, stop: Callable[[], bool]) -> None:
        part = self._due[self._due["part"] == self._due["part"].iloc[0]]
        rows, lines = self._study.rows(part), part.itertuples()
        for batch in rows.combine_chunks().to_batches(self._singles.writer.batch):
            new = [row for row in batch.to_pylist() if not self._holds(next(lines))]
            self._singles.write([run_record(row, self._labels.get(row["key"])) for row in new])
            self._due, self.tries = self._due.iloc[len(batch) :], 0
            self._tell(waiting=len(self._due), error=None)
            if stop():
                return

    def _tick(self) -> None:
        self._work += 1
        if time.monotonic() > self._told + 0.2:
            self._told = time.monotonic()
            self._tell(work=self._work)
