"""The steps of a study, in order: tune, read what is stored, compute, export, report, track."""

from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import stats.api
from optcore.wording import counted
from pipeline.config.conf_files import ignored_files
from pipeline.cost_estimate import describe_cost, stored_costs
from pipeline.errors import StudyError
from pipeline.events import Listener, Status
from pipeline.execution.compute import Executors, compute
from pipeline.execution.costs import Costs
from pipeline.execution.ray.launcher import check_reachable
from pipeline.interrupts import Interrupted, Interrupts
from pipeline.outputs import runs_csv
from pipeline.outputs.behaviour import ReportBehaviour
from pipeline.outputs.designs_json import write_designs
from pipeline.outputs.report import write_report
from pipeline.outputs.rivals import check_rivals, locate_rivals
from pipeline.plan.prepare import PreparedStudy
from pipeline.plan.stored_form import manifest
from pipeline.plan.sweep_parts import folders_for
from pipeline.quick_import import importing_quickly
from pipeline.sources.index import check_sources_place
from pipeline.sources.keeping import SourceKeeper
from pipeline.store.activity import Activity, publishing_activity
from pipeline.store.manifest import check_format, write_manifest
from pipeline.store.memory import frugal_tables
from pipeline.store.outages import OutageWaiter
from pipeline.store.report import StudyReport, check_report_place
from pipeline.store.study_files import (
    SEARCH_TABLE,
    TUNED,
    check_study_folder,
    remove_outdated_files,
    remove_results,
    study_files,
)
from pipeline.store.writer import lock_study
from pipeline.tracking import Tracker, disk_use
from pipeline.tracking.location import STATE, locate
from pipeline.tracking.state import read_id
from pipeline.tuning.design import TuningDesign
from pipeline.tuning.progress import SearchProgress
from pipeline.validity.study_state import StudyState

if TYPE_CHECKING:
    from pipeline.tuning.search import AlgorithmSearch

_SMALL = 10_000  # runs


class StudyOutcome(NamedTuple):
    """How a command ended.

    Attributes:
        trouble: A sentence about the runs that failed, if any did.
        usable: False if no run succeeded, or if a failure stopped the study.
    """

    analysis: "stats.Analysis | None" = None
    trouble: str | None = None
    usable: bool = True


class StudyCommand:
    """One command on a study, which does whatever its folder lacks."""

    def __init__(self, study: PreparedStudy, listener: Listener, interrupts: Interrupts) -> None:
        self._study = study
        self._config, self._options = study.config, study.options
        self._plan, self._loader = study.plan, study.loader
        self._listener = listener
        self._interrupts = interrupts
        self._folder = study.options.out
        self._outages = OutageWaiter(self._folder, listener.warning, interrupts)
        self._activity = Activity([])
        self._tuning = TuningDesign(study) if study.options.tuning else None
        self._from_workers = listener
        self._is_declared = False
        if self._tuning:
            self._plan = self._tuning.test
            self._from_workers = self._search_progress = SearchProgress(listener, self._tuning.runs)
        self._executors = Executors(
            self._loader, self._options, self._from_workers, interrupts, self._prepare_report
        )
        self._rivals: list[str] = []

    def run(self) -> StudyOutcome:
        if ignored := ignored_files(self._config.user_conf):
            files = ", ".join(map(str, ignored))
            self._listener.warning(f"Built-in names keep their meaning, so rename: {files}")
        self._earlier = check_format(self._folder)
        check_study_folder(self._folder, self._earlier, STATE)
        check_sources_place(self._folder)
        if self._options.write_report:
            check_report_place(self._folder)
        if self._tuning:
            study_files(self._folder).check([TUNED, SEARCH_TABLE])
            self._listener.notice("\n".join(self._tuning.describe()))
        if self._options.write_report and "rivals" in self._options.report:
            with self._interrupts.allowed():
                self._check_rivals(self._earlier)
        self._behaviour()  # so that a mistake in it is refused before any run
        if self._options.dry_run:
            self._preview()
            return StudyOutcome()
        with lock_study(self._folder), frugal_tables(), ExitStack() as stack:
            stack.callback(self._executors.close)
            searches = self._search(self._tuning, stack) if self._tuning else []
            with self._interrupts.allowed():
                self._read_state()
                if self._missing and self._options.cluster.address:
                    check_reachable(self._options.cluster.address)
            self._declare(self._state, bool(self._missing), stack)
            if self._tuning:
                self._write_choices(self._tuning, searches)
            del searches
            tracker = self._start_tracking(stack) if self._options.tracking else None
            try:
                failed = self._compute()
                with self._interrupts.allowed():
                    ending = self._outages.retry(lambda: self._conclude(failed))
            except BaseException:
                if tracker:
                    tracker.settle()
                raise
            finally:
                if whereabouts := self._stored_report.whereabouts():
                    self._listener.warning(whereabouts)
            if tracker:
                with self._interrupts.allowed():
                    self._finish_tracking(tracker)
        return ending

    def _declare(self, state: StudyState, runs_to_come: bool, stack: ExitStack) -> None:
        """Make the folder say what is planned, after withdrawing the results that this outdates."""
        is_first = not self._is_declared
        current = manifest(self._config, self._options, self._plan, self._earlier)
        if self._tuning:
            current["search"] = self._tuning.stored_form()
        self._stored_report = StudyReport(self._folder, current)
        self._stored_report.set_aside_if_outdated(runs_to_come)
        remove_outdated_files(self._folder, current, runs_to_come)
        searched = self._study.plan.cells if self._tuning else []
        whole = replace(self._plan, cells=[*searched, *self._plan.cells])
        self._sources = SourceKeeper(self._study, whole)
        if (warning := self._sources.keep(state.dependencies)) and is_first:
            self._listener.warning(warning)
        write_manifest(self._folder, current)
        state.save()
        self._is_declared = True
        self._earlier = current if self._tuning else {}
        if is_first:
            stack.enter_context(publishing_activity(self._folder, lambda: self._activity))

    def _search(self, design: TuningDesign, stack: ExitStack) -> list["AlgorithmSearch"]:
        """Find each algorithm's settings, and make the test of them the plan."""
        from pipeline.tuning.outcome import plan_of_test  # these load SciPy, which takes a while
        from pipeline.tuning.search import Search

        progress = self._search_progress

        def compute_step(state: StudyState, costs: Costs, check: bool, asked: int) -> None:
            missing = sum(map(len, state.missing.values()))
            if missing and not self._is_declared:
                if self._options.cluster.address:
                    with self._interrupts.allowed():
                        check_reachable(self._options.cluster.address)
                remove_results(self._folder, [TUNED, SEARCH_TABLE])
                self._declare(state, True, stack)
            progress.begin_step(asked - missing)
            failed = compute(
                state,
                costs,
                self._executors,
                replace(self._options, verify=check),
                progress,
                self._interrupts,
                self._outages,
                publish=lambda status: self._publish(progress.overall(status)),
                later=design.runs - asked + design.test.size,
            )
            if failed and self._options.fail_fast:
                raise StudyError("a run of the search has failed, and fail_fast is set")

        try:
            searches = Search(self._study, design, compute_step).run()
        finally:
            progress.end()
        self._plan = plan_of_test(design, searches)
        return searches

    def _write_choices(self, design: TuningDesign, searches: list["AlgorithmSearch"]) -> None:
        from pipeline.tuning.outcome import write_search_table, write_tuned_sweep

        write_tuned_sweep(self._study, design, searches)
        write_search_table(self._folder, searches)
        self._listener.notice(f"The chosen settings are in {self._folder / TUNED}.")

    def _check_rivals(self, earlier: dict[str, Any]) -> None:
        self._rivals = locate_rivals(self._options.report, folders_for(self._config, "algorithms"))
        planned = manifest(self._config, self._options, self._plan, earlier)
        check_rivals(self._folder, planned, self._rivals)

    def _behaviour(self) -> ReportBehaviour | None:
        """Return the runs to replay for the report, or raise `ConfigError` if that is refused."""
        given = self._options.report.get("behaviour") if self._options.write_report else None
        return None if given is None else ReportBehaviour(given, self._plan)

    def _preview(self) -> None:
        with self._interrupts.allowed():
            self._read_state()
            self._listener.notice(describe_cost(self._missing, self._costs, self._loader))
        if self._tuning:
            self._listener.notice(
                f"That is the test of the defaults alone. The search adds {self._tuning.runs:,} "
                "runs, and the test of what it chooses as many as there are above."
            )
        self._listener.notice("This was a dry run; nothing was computed or written.")

    def _read_state(self) -> None:
        self._state = StudyState(self._folder, self._plan, self._loader)
        self._plan = self._state.plan
        self._costs = stored_costs(self._plan, self._state.refresh())
        self._missing = self._state.missing
        self._listener.planned(self._study._replace(plan=self._plan), self._missing)
        if self._options.tracking:
            self._check_tracking_room()
        for note in self._state.notes:
            self._listener.notice(note)
        for note in self._plan.notes:
            self._listener.warning(note)

    def _check_tracking_room(self) -> None:
        """Say what MLflow will take on disk for the runs that it lacks, and see that it fits."""
        location = locate(self._options.tracking_uri, self._folder)
        detail, to_log = self._options.tracking_detail, self._missing
        if not read_id(self._folder) and not self._plan.shard:  # it has never been logged
            to_log = {cell: list(cell.seeds) for cell in self._plan.cells}
        cells = [(cell.problem.dim, len(seeds)) for cell, seeds in to_log.items() if seeds]
        if cells:
            searched = self._tuning.runs if self._tuning else 0
            use = disk_use.estimate(cells, detail, searched)
            self._listener.notice(f"  {'tracking':<12}{disk_use.describe(use, location)}")
            disk_use.check_room(use, location, detail)

    def _start_tracking(self, stack: ExitStack) -> Tracker:
        uri, detail = self._options.tracking_uri, self._options.tracking_detail
        tracker = Tracker(self._folder, uri, self._listener.warning, detail)
        stack.callback(tracker.stop)
        tracker.start()
        return tracker

    def _compute(self) -> int:
        try:
            return compute(
                self._state,
                self._costs,
                self._executors,
                self._options,
                self._listener,
                self._interrupts,
                self._outages,
                publish=self._publish,
            )
        except Interrupted:
            with suppress(StudyError):
                self._sources.keep_modules(self._state.dependencies)
                self._export_runs()
            raise
        finally:
            self._executors.close()

    def _publish(self, status: Status) -> None:
        self._activity = Activity(list(status.running), status.seconds_left)

    def _conclude(self, failed: int) -> StudyOutcome:
        self._sources.keep_modules(self._state.dependencies)
        rows = self._export_runs()
        write_designs(self._folder, self._plan, rows, self._loader, self._listener.warning)
        del rows
        stopped = self._options.fail_fast and failed > 0
        all_failed = 0 < failed == self._plan.size_to_compute
        if all_failed:
            self._listener.warning("No run succeeded, so there is nothing to report.")
        usable = not stopped and not all_failed
        analysis = None
        if usable and self._options.write_report:
            replayed = None
            if behaviour := self._behaviour():
                self._listener.notice("Replaying runs to draw their behaviour.")
                replayed = behaviour.replayed(self._folder, self._listener.warning)
            analysis = write_report(self._stored_report, self._listener, self._rivals, replayed)
        trouble = (
            f"{'Stopped after' if stopped else 'The study has'} "
            f"{counted(failed, 'failed run')}; see {self._folder / 'runs.csv'}."
        )
        return StudyOutcome(analysis, trouble if failed else None, usable)

    def _export_runs(self) -> runs_csv.StoredRuns:
        cells = self._plan.outline
        rows = runs_csv.current_rows(self._folder, cells)
        runs_csv.write_runs_csv(self._folder, cells, rows, self._listener.warning)
        return rows

    def _prepare_report(self) -> None:
        """Load the report's libraries early, in a small study. They take seconds, which matters
        there, and 150 MB, which matters in a large one."""
        if self._options.write_report and self._plan.size <= _SMALL:
            with self._interrupts.allowed(), importing_quickly(own_process=False):
                stats.api.load_libraries()

    def _finish_tracking(self, tracker: Tracker) -> None:
        outcome = tracker.finish(self._listener.notice)
        if not outcome.complete:
            self._listener.warning(outcome.message)
        self._listener.tracked(self._folder, outcome.page)
