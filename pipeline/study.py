"""The steps of a study, in order: take stock, compute, export, report, track."""

from contextlib import ExitStack, suppress
from typing import NamedTuple

import stats.api
from optcore.wording import counted, one_line
from pipeline import exports
from pipeline.config.sources import ignored_files
from pipeline.designs import write_designs
from pipeline.errors import StudyError
from pipeline.estimate import describe_cost, stored_costs
from pipeline.events import Listener
from pipeline.execution.compute import compute
from pipeline.execution.ray.launcher import check_reachable
from pipeline.importing import importing_quickly
from pipeline.interrupts import Interrupted, Interrupts
from pipeline.plan.describe import manifest
from pipeline.plan.prepare import Prepared
from pipeline.store.manifest import check_format, write_manifest
from pipeline.store.memory import frugal_tables
from pipeline.store.report import StudyReport, check_report_place
from pipeline.store.study_files import check_study_folder, remove_outdated_files
from pipeline.store.writer import lock_study
from pipeline.tracking import Tracker
from pipeline.tracking.location import STATE
from pipeline.validity.stock import Stock

_SMALL = 10_000  # runs


class Ending(NamedTuple):
    """How a sitting ended.

    Attributes:
        trouble: A sentence about the runs that failed, if any did.
        usable: False if no run succeeded, or if a failure stopped the study.
    """

    analysis: "stats.Analysis | None" = None
    trouble: str | None = None
    usable: bool = True


class Sitting:
    """One go at a study, which does whatever its folder lacks."""

    def __init__(self, study: Prepared, listener: Listener, interrupts: Interrupts) -> None:
        self._study = study
        self._config, self._options, self._plan, self._loader = study
        self._listener = listener
        self._interrupts = interrupts
        self._folder = study.options.out

    def run(self) -> Ending:
        if ignored := ignored_files(self._config.user_conf):
            files = ", ".join(map(str, ignored))
            self._listener.warning(f"Built-in names keep their meaning, so rename: {files}")
        earlier = check_format(self._folder)
        check_study_folder(self._folder, earlier, STATE)
        if self._options.write_report:
            check_report_place(self._folder)
        if self._options.dry_run:
            self._preview()
            return Ending()
        with lock_study(self._folder), frugal_tables(), ExitStack() as stack:
            with self._interrupts.allowed():
                self._take_stock()
                if self._missing and self._options.cluster.address:
                    check_reachable(self._options.cluster.address)
            current = manifest(self._config, self._options, self._plan, earlier)
            self._stored_report = StudyReport(self._folder, current)
            self._stored_report.set_aside_if_outdated(runs_to_come=bool(self._missing))
            remove_outdated_files(self._folder, current, runs_to_come=bool(self._missing))
            write_manifest(self._folder, current)
            self._stock.save()
            del earlier, current
            tracker = self._start_tracking(stack) if self._options.tracking else None
            try:
                failed = self._compute()
                with self._interrupts.allowed():
                    ending = self._conclude(failed)
            finally:
                if whereabouts := self._stored_report.whereabouts():
                    self._listener.warning(whereabouts)
            if tracker:
                with self._interrupts.allowed():
                    self._finish_tracking(tracker)
        return ending

    def _preview(self) -> None:
        with self._interrupts.allowed():
            self._take_stock()
            self._listener.notice(describe_cost(self._missing, self._costs, self._loader))
        self._listener.notice("This was a dry run; nothing was computed or written.")

    def _take_stock(self) -> None:
        self._stock = Stock(self._folder, self._plan, self._loader)
        self._plan = self._stock.plan
        self._costs = stored_costs(self._plan, self._stock.take())
        self._missing = self._stock.missing
        self._listener.planned(self._study._replace(plan=self._plan), self._missing)
        for note in self._stock.notes:
            self._listener.notice(note)
        for note in self._plan.notes:
            self._listener.warning(note)

    def _start_tracking(self, stack: ExitStack) -> Tracker:
        uri, detail = self._options.tracking_uri, self._options.tracking_detail
        tracker = Tracker(self._folder, uri, self._listener.warning, detail)
        stack.callback(tracker.stop)
        tracker.start()
        return tracker

    def _compute(self) -> int:
        try:
            return compute(
                self._stock,
                self._costs,
                self._loader,
                self._options,
                self._listener,
                self._interrupts,
                meanwhile=self._prepare_report,
            )
        except Interrupted:
            with suppress(StudyError):
                self._export_runs()
            raise

    def _conclude(self, failed: int) -> Ending:
        rows = self._export_runs()
        write_designs(self._folder, self._plan, rows, self._loader, self._listener.warning)
        del rows
        stopped = self._options.fail_fast and failed > 0
        all_failed = failed == self._plan.size
        if all_failed:
            self._listener.warning("No run succeeded, so there is nothing to report.")
        usable = not stopped and not all_failed
        analysis = self._report() if usable and self._options.write_report else None
        trouble = (
            f"{'Stopped after' if stopped else 'The study has'} "
            f"{counted(failed, 'failed run')}; see {self._folder / 'runs.csv'}."
        )
        return Ending(analysis, trouble if failed else None, usable)

    def _export_runs(self) -> exports.Rows:
        rows = exports.current_rows(self._folder, self._plan)
        exports.write_runs_csv(self._folder, self._plan, rows, self._listener.warning)
        return rows

    def _prepare_report(self) -> None:
        """Its libraries take seconds to load, which matters in a small study, and 150 MB, which
        matters in a large one."""
        if self._options.write_report and self._plan.size <= _SMALL:
            with self._interrupts.allowed(), importing_quickly(own_process=False):
                stats.api.load_libraries()

    def _report(self) -> "stats.Analysis":
        self._listener.notice("Writing the report.")
        out = self._stored_report.path
        try:
            analysis = stats.analyse_inputs([self._folder], out, progress=self._listener.reporting)
        except (stats.InputError, OSError) as error:
            raise StudyError(
                f"the runs are stored, but the report could not be written: {one_line(error)}"
            ) from error
        self._stored_report.mark_current()
        self._listener.reported(analysis, out / "index.html")
        return analysis

    def _finish_tracking(self, tracker: Tracker) -> None:
        outcome = tracker.finish(self._listener.notice)
        if not outcome.complete:
            self._listener.warning(outcome.message)
        self._listener.tracked(self._folder, outcome.page)
