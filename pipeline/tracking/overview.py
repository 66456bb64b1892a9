"""What leads a reader through a study in the dashboard: the report's run, views and links."""

import hashlib
import json
import re
from itertools import accumulate, groupby
from pathlib import Path

from pipeline.tracking import internals
from pipeline.tracking.logged_runs import LoggedRuns
from pipeline.tracking.records.record import (
    FINISHED,
    NOTE_TAG,
    REPORT,
    SUMMARY,
    VALUE_LENGTH,
    RunRecord,
    digest,
    markdown,
    milliseconds,
)
from pipeline.tracking.stored_study import StoredStudy
from stats.report_files import NUMBERS, PAGE, report_files
from stats.store.manifest import MANIFEST

_OUR_LINE = re.compile(r"\[(Open the report|Algorithms by problem|Single runs)\]\(#/")


def log_overview(
    study: StoredStudy, singles: LoggedRuns, cells: LoggedRuns, with_report: bool
) -> None:
    """Log the report's run, and each experiment's views and links.

    The links are the first line of an experiment's description; the rest is its user's.
    """
    mlflow, ids, first = singles.writer.mlflow, (singles.writer.id, cells.writer.id), ""
    if with_report and len(study.index) and _has_report(study.folder):
        report = _report_record(study.folder, milliseconds(study.index["finished"].max()))
        if not singles.holds(SUMMARY, digest=report.digest):
            singles.write([report])
    if (run := singles.get(SUMMARY)).status == FINISHED:
        link = f"[Open the report]({internals.REPORT_PAGE.format(ids[0], run.run_id)})"
        if link not in (note := mlflow.get_run(run.run_id).data.tags.get(NOTE_TAG, "")):
            mlflow.set_tag(run.run_id, NOTE_TAG, f"{link}\n\n{note}")
        first = f"{link} · "
    table, cell_table = map(internals.TABLE_PAGE.format, ids)
    links = (
        f"[Algorithms by problem]({cell_table}) · [Results of the runs]({table}) · "
        f"[Convergence curves]({internals.CURVES_PAGE.format(ids[0])})",
        f"[Single runs]({table}) · {_problem_links(study.manifest['problems'], *ids)}",
    )
    views = internals.saved_views(study.manifest["problems"], *ids)
    for experiment, line in zip(ids, links, strict=True):
        logged = mlflow.get_experiment(experiment).tags
        theirs = [
            each for each in logged.get(NOTE_TAG, "").splitlines() if not _OUR_LINE.match(each)
        ]
        wanted = views[experiment] | {NOTE_TAG: "\n".join([first + line, *theirs])}
        for name in (name for name in wanted if logged.get(name) != wanted[name]):
            mlflow.set_experiment_tag(experiment, name, wanted[name])
            singles.writer.tick()


def _has_report(folder: Path) -> bool:
    return all(map(report_files(folder / REPORT).owns, (PAGE, NUMBERS)))


def _report_record(folder: Path, time: int) -> RunRecord:
    """The run that carries the report, without any files that the user has added to it."""
    names = sorted(name for name in report_files(folder / REPORT).names() if name[0] != ".")
    paths = [folder / MANIFEST, *(folder / REPORT / name for name in names)]
    files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
    content = digest({name: hashlib.sha256(files[name]).digest() for name in files})
    ranks = (json.loads(files[f"{REPORT}/{NUMBERS}"]).get("friedman") or {}).get("mean_ranks", {})
    ranked = sorted((rank, label) for label, rank in ranks.items() if rank is not None)
    lines = [f"| {markdown(label)} | {rank:.2f} |\n" for rank, label in ranked]
    if lines:
        lines.insert(0, "| Algorithm | Mean rank by mean result (1 is best) |\n| :-- | :-- |\n")
    tags = {NOTE_TAG: _within(lines, VALUE_LENGTH - 200)}
    return RunRecord(SUMMARY, content, "Summary and report", FINISHED, time, time, tags, files)


def _problem_links(problems: list[dict], singles: str, cells: str) -> str:
    """A link for each problem, as in "cec2017 D30: f1 f3 f4", since only one line shows."""
    words = []
    named = [(p["dim"], *str(p["label"]).rpartition("/")[::2], n) for n, p in enumerate(problems)]
    for (dim, suite), members in groupby(sorted(named, key=lambda p: p[:2]), lambda p: p[:2]):
        words.append(f"**{markdown(f'{suite} D{dim}')}:** ")
        for *_, name, number in members:
            page = internals.PROBLEM_PAGE.format(cells, singles, number)
            words.append(f"[{markdown(name)}]({page}) ")
    return _within(words, internals.NOTE_LENGTH - 2000).strip()


def _within(pieces: list[str], length: int) -> str:
    return "".join(pieces[: sum(end <= length for end in accumulate(map(len, pieces)))])
