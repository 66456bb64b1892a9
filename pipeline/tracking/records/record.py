"""An MLflow run as plain data, with users' text fitted so that it is accepted and stays text."""

import hashlib
import re
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

RUN_TAG = "optrial.run"  # which record this is
DIGEST_TAG = "optrial.labels"  # its `Digest`
FILES_TAG = "optrial.files"  # "missing" on a run whose files could not be stored
SUPERSEDED_TAG = "optrial.superseded"
PROBLEM_TAG = "optrial.problem"  # a cell's `problem_tag`
ORDER_TAG = "optrial.order"  # sorts cells by dimension, problem and rank
FAILURE_TAG = "failure"
NAME_TAG, COLOUR_TAG = "mlflow.runName", "mlflow.runColor"
NOTE_TAG = "mlflow.note.content"  # the description that MLflow shows, in Markdown
NO_DIGEST = "none"  # the value of `DIGEST_TAG` that no record has
SUMMARY = "summary"  # the `RUN_TAG` of the run that carries the report
TRACEBACK = "traceback.txt"

FINISHED, FAILED, RUNNING, KILLED = "FINISHED", "FAILED", "RUNNING", "KILLED"

NAME_LENGTH, PARAMETER_LENGTH, TAG_LENGTH = 250, 500, 5000  # the limits of MLflow 2.0


class Digest(NamedTuple):
    """What a record was made from.

    Attributes:
        fixed: Stands for what MLflow cannot change in a run: parameters, curves and files.
        version: Stands for the rest, which is changed in place.
    """

    fixed: str
    version: str

    def __str__(self) -> str:
        return f"{self.fixed} {self.version}"

    @classmethod
    def parse(cls, text: str) -> "Digest":
        fixed, _, version = text.partition(" ")
        return cls(fixed, version)


@dataclass(frozen=True)
class RunRecord:
    """A run as MLflow should hold it. Times are in milliseconds.

    Attributes:
        metrics: Each is a list of (step, value).
        changing: The metrics, each a single value, that may differ between versions.
    """

    tag: str
    digest: Digest
    name: str
    status: str
    start: int
    end: int | None
    tags: dict[str, str]
    files: dict[str, bytes]
    params: dict[str, str] = field(default_factory=dict)
    metrics: dict[str, list[tuple[int, float]]] = field(default_factory=dict)
    changing: tuple[str, ...] = ()

    def logged_as(self, run_id: str, lacks_files: bool) -> "LoggedRun":
        state = self.name, self.status, self.end, lacks_files
        return LoggedRun(self.tag, str(self.digest), run_id, *state)


class LoggedRun(NamedTuple):
    """One of our runs as MLflow holds it, whole or not."""

    tag: str
    digest: str
    run_id: str
    name: str
    status: str
    end: int | None
    lacks_files: bool

    @property
    def version(self) -> str:
        return Digest.parse(self.digest).version

    def is_outdated(self, digest: Digest, end: int | None) -> bool:
        """Whether it holds another result than the record with this digest and end."""
        if Digest.parse(self.digest).fixed != digest.fixed:
            return True
        return self.status != RUNNING and self.end != end

    def superseded_tags(self) -> dict[str, str]:
        """The tags that mark it as superseded. It never counts as current again."""
        mark = "[superseded] "
        name = clip(mark + (self.name or "").removeprefix(mark), NAME_LENGTH)
        return {SUPERSEDED_TAG: "true", DIGEST_TAG: NO_DIGEST, NAME_TAG: name}


def digest(*values: object, length: int = 8) -> str:
    return hashlib.sha256(ascii(values).encode()).hexdigest()[:length]


def problem_tag(label: str, dim: int) -> str:
    """A name for a problem that is safe in a query and an address, whatever its label."""
    return f"p{digest(label, dim)}"


def milliseconds(seconds: float) -> int:
    return round(1000 * seconds)


def clip(text: str, length: int = TAG_LENGTH) -> str:
    """`text` within `length`, cut in the middle, and without what databases refuse."""
    text = re.sub("[\0\ud800-\udfff]", "\N{REPLACEMENT CHARACTER}", text)
    if len(text) <= length:
        return text
    head = length // 2
    return text[:head] + "…" + text[len(text) - (length - head - 1) :]


def within(pieces: list[str], length: int) -> str:
    """As many of the first pieces as fit into `length`, joined."""
    return "".join(pieces[: sum(end <= length for end in accumulate(map(len, pieces)))])


def markdown(text: str) -> str:
    """`text` as one short line of Markdown in which no character has a meaning."""
    line = " ".join(clip(text, 100).split())
    return re.sub(r"[\\`*_\[\]<>|&#~!$]|:(?=\S)", lambda found: f"&#{ord(found[0])};", line)
