"""The record of the run that carries a study's report."""

import hashlib
import json
from pathlib import Path

from pipeline.store.report import REPORT
from pipeline.store.study_files import SEARCH_TABLE, TUNED, study_files
from pipeline.tracking.records.record import (
    FINISHED,
    NOTE_TAG,
    SUMMARY,
    TAG_LENGTH,
    Digest,
    RunRecord,
    digest,
    markdown,
    within,
)
from stats.report_files import NUMBERS, PAGE, report_files
from stats.store.manifest import MANIFEST

_HEADER = "| Algorithm | Mean rank of a run (1 is best) | By mean result |\n| :-- | :-- | :-- |\n"


def report_numbers(folder: Path) -> bytes | None:
    """The content of `stats.json`, if the study has a report. An outdated one has been moved."""
    if all(map(report_files(folder / REPORT).owns, (PAGE, NUMBERS))):
        return (folder / REPORT / NUMBERS).read_bytes()
    return None


def numbers_digest(numbers: bytes) -> str:
    """What tells a report of other results from the same one, written again."""
    return hashlib.sha256(numbers).hexdigest()[:16]


def report_record(folder: Path, numbers: bytes, time: int) -> RunRecord:
    """The run that carries the report, without any files that the user has added to it."""
    names = sorted(name for name in report_files(folder / REPORT).names() if name[0] != ".")
    paths = [folder / MANIFEST, *(folder / REPORT / name for name in names)]
    paths += [folder / name for name in (TUNED, SEARCH_TABLE) if study_files(folder).owns(name)]
    files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
    content = digest({name: hashlib.sha256(files[name]).digest() for name in files})
    return RunRecord(
        tag=SUMMARY,
        digest=Digest(numbers_digest(numbers), content),
        name="Summary and report",
        status=FINISHED,
        start=time,
        end=time,
        tags={NOTE_TAG: _ranking(json.loads(numbers))},
        files=files,
    )


def _ranking(numbers: dict) -> str:
    """The report's ranking as a table in Markdown."""
    ranks = numbers.get("run_ranks") or {}
    of_runs = [(name, ranks[name]) for name in numbers.get("places", ranks)]
    by_mean = (numbers.get("friedman") or {}).get("mean_ranks", {})
    lines = [f"| {markdown(name)} | {rank:.2f} | {by_mean[name]:.2f} |\n" for name, rank in of_runs]
    return within([_HEADER, *lines], TAG_LENGTH) if lines else ""
