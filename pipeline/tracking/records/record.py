"""An MLflow run as plain data, with users' text fitted so that it is accepted and stays text."""

import hashlib
import re
from dataclasses import dataclass, field
from typing import NamedTuple

RUN_TAG = "optrial.run"  # which record this is
DIGEST_TAG = "optrial.labels"  # a digest of what it was made from, and so whether it is outdated
FILES_TAG = "optrial.files"  # "missing" on a run whose files could not be stored
FAILURE_TAG = "failure"
NOTE_TAG = "mlflow.note.content"  # the description that the dashboard shows, in Markdown
SUMMARY = "summary"  # the `RUN_TAG` of the run that carries the report
TRACEBACK, REPORT = "traceback.txt", "report"

FINISHED, FAILED, RUNNING = "FINISHED", "FAILED", "RUNNING"

VALUE_LENGTH = 5000  # of a run's parameter or tag; the lowest limit among MLflow's versions


@dataclass(frozen=True)
class RunRecord:
    """A run as MLflow should hold it. Times are in milliseconds."""

    tag: str
    digest: str
    name: str
    status: str
    start: int
    end: int
    tags: dict[str, str]
    files: dict[str, bytes]
    params: dict[str, str] = field(default_factory=dict)
    metrics: dict[str, list[tuple[int, float]]] = field(default_factory=dict)  # (step, value)


class LoggedRun(NamedTuple):
    """One of our runs as MLflow holds it, whole or not."""

    tag: str
    digest: str | None
    run_id: str
    status: str
    end: int | None
    lacks_files: bool


def digest(*values: object, length: int = 8) -> str:
    return hashlib.sha256(ascii(values).encode()).hexdigest()[:length]


def milliseconds(seconds: float) -> int:
    return round(1000 * seconds)


def clip(text: str, length: int = VALUE_LENGTH) -> str:
    """`text` within `length`, cut in the middle, and without what databases refuse."""
    text = re.sub("[\0\ud800-\udfff]", "\N{REPLACEMENT CHARACTER}", text)
    if len(text) <= length:
        return text
    head = length // 2
    return text[:head] + "…" + text[len(text) - (length - head - 1) :]


def markdown(text: str) -> str:
    """`text` as one short line of Markdown in which no character has a meaning."""
    line = " ".join(clip(text, 100).split())
    return re.sub(r"[\\`*_\[\]<>|&#~!$]|:(?=\S)", lambda found: f"&#{ord(found[0])};", line)
