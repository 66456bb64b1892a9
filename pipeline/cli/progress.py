"""Progress with an estimated time: a bar on a terminal or in a notebook, and lines in a log."""

import html
import time

import rich.console
import rich.live
import rich.progress_bar
import rich.table
import rich.text

from optcore.wording import counted, duration
from pipeline.cli.console import OUT, in_notebook, say
from pipeline.events import SlowRun, Status
from pipeline.store.activity import RunInProgress

_REDRAW_SECONDS = 0.5
_LINE_SECONDS = (5.0, 120.0)  # lines start frequent and thin out
_SLOW_RUNS_SHOWN = 4


class ProgressDisplay:
    """Shows how far the runs have come. ``animate=False`` leaves the terminal to a debugger."""

    def __init__(self, animate: bool = True) -> None:
        self._started = time.monotonic()
        self._stalled: list[RunInProgress] = []
        self._bar: _NotebookBar | _TerminalBar | None = None
        if in_notebook():
            self._bar = _NotebookBar()
        elif animate and OUT.is_interactive:
            self._bar = _TerminalBar()
        self._due = self._started + (0 if self._bar else _LINE_SECONDS[0])

    def update(self, status: Status) -> None:
        now = time.monotonic()
        had_stalled, self._stalled = self._stalled, [r for r in status.running if r.stalled_for]
        if now < self._due and (had_stalled or not self._stalled):
            return
        lines = [
            self._headline(status, now),
            *(stalled_lines(self._stalled) or _slow_lines(status)),
        ]
        if self._bar:
            self._bar.show(_share(status), lines)
            self._due = now + max(_REDRAW_SECONDS, 50 * (time.monotonic() - now))
        else:
            say("  " + "\n    ".join(lines))
            pause = (now - self._started) / 4
            self._due = now + min(max(pause, _LINE_SECONDS[0]), _LINE_SECONDS[1])

    def end(self, status: Status) -> None:
        if self._bar:
            self._bar.end(status)
        if self._stalled and status.done < status.total:
            say("\n".join(stalled_lines(self._stalled)))
        if status.done:
            took, work = duration(time.monotonic() - self._started), duration(status.work_done)
            say(f"{_counts(status)} in {took}; their own times add up to {work}.")

    def _headline(self, status: Status, now: float) -> str:
        elapsed = now - self._started
        text = f"{_counts(status)}, {duration(elapsed)} elapsed"
        if self._stalled:
            return f"{text}; no end can be told while a run has stalled"
        if status.seconds_left is not None:
            return f"{text}, about {duration(status.seconds_left)} left"
        if not status.done and not status.slow and elapsed > _LINE_SECONDS[0]:
            return f"{text} (a first start also compiles the kernels)"
        return text


def stalled_lines(stalled: list[RunInProgress]) -> list[str]:
    """Lines that name the first of these runs, with their hosts and times."""
    lines = [
        f"{run}: no progress on {run.host} for {duration(run.stalled_for or 0)}"
        for run in stalled[:_SLOW_RUNS_SHOWN]
    ]
    if others := len(stalled) - len(lines):
        lines.append(f"and {counted(others, 'more stalled run')}")
    return [*lines, "time_limit=SECONDS ends a run that hangs."] if lines else []


class _TerminalBar:
    """A bar with lines of text, which is erased at the end."""

    def __init__(self) -> None:
        self._live = rich.live.Live(console=OUT, auto_refresh=False, transient=True)
        self._live.start()

    def show(self, share: float, lines: list[str]) -> None:
        headline, *others = (rich.text.Text(line) for line in lines)
        first = rich.table.Table.grid(padding=(0, 1))
        first.add_row(rich.progress_bar.ProgressBar(1, share, width=30), headline)
        self._live.update(rich.console.Group(first, *others), refresh=True)

    def end(self, _status: Status) -> None:
        self._live.stop()


class _NotebookBar:
    """A bar in one output that is rewritten in place, which needs no widget extension."""

    def __init__(self) -> None:
        from IPython.display import display

        self._output = display({"text/plain": ""}, raw=True, display_id=True)

    def show(self, share: float, lines: list[str]) -> None:
        page = f'<progress value="{share:.3f}"></progress> {"<br>".join(map(html.escape, lines))}'
        self._output.update({"text/plain": "\n".join(lines), "text/html": page}, raw=True)

    def end(self, status: Status) -> None:
        self.show(status.done / max(status.total, 1), [_counts(status)])


def _share(status: Status) -> float:
    if status.work_done:
        return status.work_done / (status.work_done + status.work_left)
    within = sum(slow.evaluations / slow.run.cell.spec.budget for slow in status.slow)
    return within / max(status.total, 1)


def _counts(status: Status) -> str:
    failed = f" ({status.failed:,} failed)" if status.failed else ""
    return f"{status.done:,}/{status.total:,} runs{failed}"


def _slow_lines(status: Status) -> list[str]:
    lines = [_slow_line(slow) for slow in status.slow[:_SLOW_RUNS_SHOWN]]
    others = len(status.slow) - len(lines)
    return [*lines, f"and {counted(others, 'more slow run')}"] if others else lines


def _slow_line(slow: SlowRun) -> str:
    best = "no feasible value yet" if slow.best is None else f"best {slow.best:.6g}"
    return f"{slow.run}: {slow.evaluations:,}/{slow.run.cell.spec.budget:,} evaluations, {best}"
