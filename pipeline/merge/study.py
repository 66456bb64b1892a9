"""The steps of a merge, in order: compare the inputs, copy their runs, export, report."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from optcore.errors import ConfigError
from optcore.wording import counted, listed
from pipeline.events import Listener
from pipeline.merge.conditions import merge_findings, read_findings
from pipeline.merge.copying import RunFiles
from pipeline.merge.designs import read_designs, write_best_designs
from pipeline.merge.inputs import find_folders, read_input
from pipeline.merge.missing import describe_missing, missing_runs
from pipeline.merge.plans import SharedPlan
from pipeline.merge.sources import merge_sources
from pipeline.outputs.report import write_report
from pipeline.outputs.rivals import locate_rivals
from pipeline.outputs.runs_csv import current_rows, write_runs_csv
from pipeline.sources.index import check_sources_place
from pipeline.store.manifest import check_format, write_manifest
from pipeline.store.memory import frugal_tables
from pipeline.store.report import StudyReport, check_report_place, write_checks, write_conditions
from pipeline.store.study_files import check_study_folder, remove_outdated_files
from pipeline.store.writer import RunWriter, lock_study
from pipeline.tracking.location import STATE
from pipeline.validity.reasons import some_of
from stats.store.schema import OK


def merge_studies(names: Sequence[str | Path], out: Path, listener: Listener) -> str | None:
    """Join studies, or folders of them, into `out`. Return what it lacks, if anything.

    Nothing is written unless the inputs agree. It can be repeated as more of them finish.
    """
    out = out.expanduser().resolve()
    if os.path.lexists(out) and not out.is_dir():
        raise ConfigError(f"--out must be a folder, and {out} is a file")
    folders = find_folders(names, out)
    plan = SharedPlan(read_input(folders[0]))
    for folder in folders[1:]:
        plan.add(read_input(folder))
    earlier = check_format(out)
    if earlier.get("shard"):
        raise ConfigError(f"{out} is itself a shard; give --out a folder of its own")
    manifest = plan.manifest(out, earlier)
    check_study_folder(out, earlier, STATE)
    check_sources_place(out)
    if manifest["config"]["report"]["enabled"]:
        check_report_place(out)
    with frugal_tables():
        return _Merge(folders, plan, out, manifest, listener).run()


class _Merge:
    """One merge of inputs that share a plan. Making it reads and compares what they have used."""

    def __init__(
        self,
        folders: list[Path],
        plan: SharedPlan,
        out: Path,
        manifest: dict[str, Any],
        listener: Listener,
    ) -> None:
        self._plan, self._out, self._manifest, self._listener = plan, out, manifest, listener
        self._files = [RunFiles(folder) for folder in folders]
        for files in self._files:
            files.check_place(out)
        inputs = [read_findings(files, manifest) for files in self._files]
        self._conditions, self._checks = merge_findings(
            inputs, read_findings(RunFiles(out), manifest)
        )
        self._disturbed = [
            each.folder
            for each in inputs
            if any((row.key, row.round) in self._conditions.void for row in each.counting())
        ]
        self._designs = read_designs([*folders, out])

    def run(self) -> str | None:
        with lock_study(self._out):
            report = StudyReport(self._out, self._manifest)
            try:
                self._store(report)
                return self._conclude(report)
            finally:
                if whereabouts := report.whereabouts():
                    self._listener.warning(whereabouts)

    def _store(self, report: StudyReport) -> None:
        """Write the folder. The runs come last, so that a kill leaves none without conditions."""
        out = self._out
        report.set_aside_if_outdated(runs_to_come=True)
        remove_outdated_files(out, self._manifest, runs_to_come=True)
        merge_sources([files.folder for files in self._files], out, self._manifest["config"])
        write_manifest(out, self._manifest)
        write_conditions(out, self._conditions)
        if self._checks:
            write_checks(out, self._checks)
        with RunWriter(out):  # which stores what a killed driver has left
            for files in self._files:
                files.copy_to(out)

    def _conclude(self, report: StudyReport) -> str | None:
        out, cells, listener = self._out, self._plan.cells, self._listener
        rows = current_rows(out, cells)
        write_runs_csv(out, cells, rows, listener.warning)
        lacking = write_best_designs(out, self._manifest, rows, self._designs)
        statuses = rows.table["status"].take(np.unique(np.concatenate(rows.of_cell))).to_pylist()
        listener.notice(
            f"Merged {counted(len(statuses), 'run')} from {counted(len(self._files), 'folder')} "
            f"into {out}."
        )
        if missing := missing_runs(cells, rows):
            return f"{describe_missing(cells, missing, self._plan.shards)}\n{self._remedy()}"
        del rows
        if lacking:
            listener.warning(
                f"The best design of {some_of(lacking)} is lacking, since its folder has no "
                "designs.json with it. Run that job again, which computes no run, and merge again."
            )
        failed = len(statuses) - statuses.count(OK)
        if failed < len(statuses) and self._manifest["config"]["report"]["enabled"]:
            write_report(report, listener, locate_rivals(self._manifest["report"], [Path.cwd()]))
        if failed:
            return (
                f"The study has {counted(failed, 'failed run')}; see {out / 'runs.csv'}. Run their "
                "jobs again, and then merge again."
            )
        return None

    def _remedy(self) -> str:
        whole = f"the study's command without shard= and with out={self._out}"
        if self._disturbed:
            return (
                f"Runs in {listed(map(str, self._disturbed), 3)} do not count, since workers "
                f"may have disturbed each other there. To make them one at a time, run {whole}."
            )
        return f"No report is written yet. Run those jobs and merge again, or run {whole}."
