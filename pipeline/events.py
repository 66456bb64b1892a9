"""What a study tells its listener. The listener here ignores it all; `cli` has one that prints."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from pipeline.plan.cells import Cell, Run
from pipeline.store.activity import RunInProgress

if TYPE_CHECKING:
    from pipeline.plan.prepare import PreparedStudy
    from stats import Analysis


class SlowRun(NamedTuple):
    """A run in progress. ``best`` is its best feasible value so far, if it has one."""

    run: Run
    evaluations: int
    best: float | None


class Status(NamedTuple):
    """How far the runs of one round have come. The work is in seconds of one worker.

    Attributes:
        seconds_left: None before any run has ended, and while one has stalled.
    """

    total: int
    done: int
    failed: int
    work_done: float
    work_left: float
    seconds_left: float | None = None
    slow: Sequence[SlowRun] = ()
    running: Sequence[RunInProgress] = ()


class Listener:
    """The receiver of a study's events, each of which is a method."""

    def notice(self, text: str) -> None:
        """Something worth knowing, as whole sentences."""

    def warning(self, text: str) -> None:
        """Something that has gone wrong, though the study goes on."""

    def planned(self, study: "PreparedStudy", missing: dict[Cell, list[int]]) -> None:
        """The plan has been checked, and compared with what the folder holds."""

    def computing(self, total: int, where: str) -> None:
        """So many runs are about to be computed; ``where`` continues that sentence."""

    def progress(self, status: Status) -> None:
        """Called a few times a second while runs are computed."""

    def run_failed(self, run: Run, failure: str) -> None:
        """A run was stored as failed. `failure_cause` finds the cause in ``failure``."""

    def computed(self, status: Status) -> None:
        """Computing has ended, for whatever reason. It may never have begun."""

    def reporting(self, what: str, done: int, total: int) -> None:
        """So many of the report's problems or figures are done."""

    def reported(self, analysis: "Analysis", page: Path) -> None:
        """The report has been written."""

    def tracked(self, folder: Path, page: str | None) -> None:
        """Tracking has ended. ``page`` is the study's address, if MLflow is a server."""
