"""The listeners that print a study's events."""

import time
from pathlib import Path
from typing import TYPE_CHECKING

from optcore.wording import counted
from pipeline.cli.console import OUT, complain, in_notebook, say, warn
from pipeline.cli.plan_summary import print_plan
from pipeline.cli.progress import ProgressDisplay
from pipeline.cli.shell import own_command
from pipeline.credentials import conceal
from pipeline.events import Listener, Status
from pipeline.failure_text import failure_cause, telling_lines
from pipeline.plan.cells import Cell, Run
from pipeline.plan.prepare import PreparedStudy

if TYPE_CHECKING:
    from stats import Analysis

_TRACEBACKS_SHOWN = 3
_FAILURES_SHOWN = 30
_REPORTING_SECONDS = 15.0


class TroublePrinter(Listener):
    """Prints only what has gone wrong, on the error stream."""

    def __init__(self) -> None:
        self.first_failure: str | None = None
        self._failed = 0
        self._causes: set[str] = set()

    def warning(self, text: str) -> None:
        warn(conceal(text))

    def run_failed(self, run: Run, failure: str) -> None:
        self._failed += 1
        cause = failure_cause(failure)
        self.first_failure = self.first_failure or f"{run}: {cause}"
        if self._failed <= _FAILURES_SHOWN:
            complain(f"Run failed: {run}: {cause}")
            kind = f"{run.cell.algorithm.family} {cause.partition(':')[0]}"
            if kind not in self._causes and len(self._causes) < _TRACEBACKS_SHOWN:
                self._causes.add(kind)
                if lines := telling_lines(failure):
                    complain("\n".join(f"    {line}" for line in lines[-25:]))
        elif self._failed == _FAILURES_SHOWN + 1:
            complain("Further failures are only counted here; every traceback is stored.")


class Printer(TroublePrinter):
    """Prints the plan, the progress and the results too."""

    _progress: ProgressDisplay | None = None
    _serial = False
    _report_line_due: float | None = None

    def notice(self, text: str) -> None:
        say(conceal(text))

    def planned(self, study: PreparedStudy, missing: dict[Cell, list[int]]) -> None:
        self._serial = study.options.cluster.serial
        print_plan(study, missing)

    def computing(self, total: int, where: str) -> None:
        say(f"Running {counted(total, 'run')} {where}.")
        self._progress = self._progress or ProgressDisplay(animate=not self._serial)

    def progress(self, status: Status) -> None:
        if self._progress:
            self._progress.update(status)

    def computed(self, status: Status) -> None:
        if self._progress:
            self._progress.end(status)
        self._progress = None

    def reporting(self, what: str, done: int, total: int) -> None:
        now, due = time.monotonic(), self._report_line_due
        if due is not None and now > due:
            say(f"  {what}: {done:,}/{total:,}")
        if due is None or now > due:
            self._report_line_due = now + _REPORTING_SECONDS

    def reported(self, analysis: "Analysis", page: Path) -> None:
        say(f"\n{analysis}")
        say(f"\nReport:    {page}", bold=True)

    def tracked(self, folder: Path, page: str | None) -> None:
        say(f"Dashboard: {page or own_command('dashboard', str(folder))}", bold=True)


def printer_for_python(progress: bool | None) -> TroublePrinter:
    """Return the listener of `run_study`. By default, progress is shown to one who watches."""
    watched = in_notebook() or OUT.is_terminal
    return Printer() if (watched if progress is None else progress) else TroublePrinter()
