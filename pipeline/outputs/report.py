"""Writing a study's own report."""

import stats
from optcore.wording import listed, one_line
from pipeline.errors import StudyError
from pipeline.events import Listener
from pipeline.store.report import StudyReport


def write_report(report: StudyReport, listener: Listener) -> "stats.Analysis":
    """Analyse the study's folder as it now is. Call it with the study locked."""
    listener.notice("Writing the report.")
    folder = report.path.parent
    try:
        analysis = stats.analyse_inputs([folder], report.path, progress=listener.reporting)
    except (stats.InputError, OSError) as error:
        raise StudyError(
            f"the runs are stored, but the report could not be written: {one_line(error)}"
        ) from error
    report.mark_current()
    if left_out := analysis.dataset.readings[0].left_out:
        listener.notice(f"The report leaves out {listed(left_out)}.")
    listener.reported(analysis, report.path / "index.html")
    return analysis
