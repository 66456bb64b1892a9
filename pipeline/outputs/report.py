"""Writing a study's own report."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import stats
from optcore.wording import listed, one_line
from pipeline.errors import StudyError
from pipeline.events import Listener
from pipeline.store.report import StudyReport
from stats.behaviour_keys import ReplayedRuns
from stats.store.manifest import read_manifest


def analyse_study(folder: Path, rivals: Sequence[str], **options: Any) -> "stats.Analysis":
    """Analyse a study beside its rivals, by its own settings even if a rival is a study too."""
    if rivals:
        own = read_manifest(folder)["report"]
        options |= {key: own.get(key) for key in ("control", "alpha", "signs", "figures", "pdf")}
    return stats.analyse_inputs([folder, *rivals], **options)


def write_report(
    report: StudyReport,
    listener: Listener,
    rivals: Sequence[str],
    replayed: ReplayedRuns | None = None,
) -> "stats.Analysis":
    """Analyse the study's folder as it now is. Call it with the study locked."""
    listener.notice("Writing the report.")
    folder = report.path.parent
    try:
        analysis = analyse_study(
            folder, rivals, out=report.path, progress=listener.reporting, replayed=replayed
        )
    except (stats.InputError, OSError) as error:
        raise StudyError(
            f"the runs are stored, but the report could not be written: {one_line(error)}"
        ) from error
    report.mark_current()
    if left_out := analysis.dataset.readings[0].left_out:
        listener.notice(f"The report leaves out {listed(left_out)}.")
    listener.reported(analysis, report.path / "index.html")
    return analysis
