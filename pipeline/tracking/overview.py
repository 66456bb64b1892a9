"""What leads a reader through a study in MLflow: its state, links and saved views."""

import re
from itertools import groupby

from pipeline.store.report import REPORT
from pipeline.tracking.internals.pages import KIND, Pages, cell_views, single_run_views
from pipeline.tracking.logged_runs import LoggedRuns
from pipeline.tracking.records.record import (
    FINISHED,
    NOTE_TAG,
    SUMMARY,
    TAG_LENGTH,
    markdown,
    within,
)
from pipeline.tracking.stored_study import StoredStudy
from stats.dataset import natural
from stats.report_files import PAGE
from stats.store.schema import OK

_OUR_LINE = re.compile(
    r"(\*\*(Running|Stopped|Finished):[^*]*\*\* · )?"
    r"\[(Open the report|Algorithms by problem|Single runs)\]\(#/"
)


def log_descriptions(
    study: StoredStudy, singles: LoggedRuns, pages: Pages, is_running: bool
) -> None:
    """Write the first line of each experiment's description. The rest is its user's."""
    connection = singles.writer.connection
    first = [f"**{_state(study, is_running)}** · "]
    if (report := singles.get(SUMMARY)).status == FINISHED:
        page = pages.run(report.run_id, f"{REPORT}/{PAGE}")
        first.append(f"[Open the report]({page}) · ")
    lines = {
        pages.singles: [
            f"[Algorithms by problem]({pages.cell_table}) · ",
            f"[Results of the runs]({pages.run_table}) · ",
            f"[Convergence curves]({pages.run_curves})",
        ],
        pages.cells: [
            f"[Single runs]({pages.run_table}) · ",
            *_problem_links(study.manifest["problems"], pages),
        ],
    }
    for experiment, links in lines.items():
        logged = connection.tags(experiment).get(NOTE_TAG, "")
        theirs = "".join(f"\n{line}" for line in logged.splitlines() if not _OUR_LINE.match(line))
        ours = within([*first, *links], TAG_LENGTH - len(theirs))
        note = ours.strip() + theirs if _OUR_LINE.match(ours) else theirs[1:]
        if note != logged:
            connection.set_tag(experiment, NOTE_TAG, note)


def log_views(study: StoredStudy, singles: LoggedRuns, cells: LoggedRuns) -> None:
    for writer, views in (
        (singles.writer, single_run_views()),
        (cells.writer, cell_views(study.manifest["problems"])),
    ):
        logged = writer.connection.tags(writer.id)
        for name, value in (KIND | views).items():
            if logged.get(name) != value:
                writer.connection.set_tag(writer.id, name, value)
                writer.tick()


def _state(study: StoredStudy, is_running: bool) -> str:
    done = int((study.index["status"] == OK).sum())
    state = "Stopped" if len(study.index) < study.planned else "Finished"
    words = f"{'Running' if is_running else state}: {done:,} of {study.planned:,} runs done"
    if failed := len(study.index) - done:
        words += f", {failed:,} failed"
    return words


def _problem_links(problems: list[dict], pages: Pages) -> list[str]:
    """A link for each problem, as in "cec2017 D30: f1 f3 f4", since only one line shows."""
    words = []
    ordered = sorted((p["dim"], natural(str(p["label"])), str(p["label"])) for p in problems)
    for (dim, suite), members in groupby(ordered, lambda p: (p[0], p[2].rpartition("/")[0])):
        words.append(f"**{markdown(f'{suite} D{dim}')}:** ")
        for *_, label in members:
            name = markdown(label.rpartition("/")[2])
            words.append(f"[{name}]({pages.problem(label, dim)}) ")
    return words
