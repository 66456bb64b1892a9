"""What is printed while a study runs."""

import io
from types import SimpleNamespace

import pytest
from rich.console import Console

from pipeline.cli import printer, progress
from pipeline.events import SlowRun, Status
from pipeline.execution import progress as counting
from pipeline.execution.costs import Costs
from pipeline.execution.messages.worker import EvaluationProgress
from pipeline.plan.cells import Run
from tests.pipeline.harness import MINE, write


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(progress, "time", clock)
    monkeypatch.setattr(printer, "time", clock)
    return clock


def batch_progress(plan, monkeypatch, clock, runs):
    monkeypatch.setattr(counting, "time", clock)
    (cell,) = plan(*MINE).cells
    return counting.BatchProgress({cell: list(range(runs))}, Costs()), cell


def test_compiling_before_the_first_result_does_not_inflate_the_estimate(
    plan, monkeypatch, clock, capsys
):
    batch, cell = batch_progress(plan, monkeypatch, clock, 301)
    shown = progress.ProgressDisplay()
    clock.now = 20.0
    batch.note_result(Run(cell, 0), 0.1, has_failed=False)
    shown.update(batch.status())
    assert "about 30 s left" in capsys.readouterr().out


def test_a_stalled_run_is_named_at_once_and_at_the_end_and_no_time_is_promised(
    plan, monkeypatch, clock, capsys
):
    batch, cell = batch_progress(plan, monkeypatch, clock, 3)
    shown = progress.ProgressDisplay()
    batch.note_result(Run(cell, 0), 1.0, has_failed=False)
    batch.attempts = lambda: [counting.RunningAttempt(Run(cell, 2), "n7", clock.now, clock.now)]
    for clock.now in range(1, 31):
        shown.update(batch.status())
    assert "no progress" not in capsys.readouterr().out
    clock.now = 31
    shown.update(batch.status())
    named = "Walk on bowl (dim 3), seed 2: no progress on n7 for 31 s"
    out = capsys.readouterr().out
    assert named in out and "time_limit=" in out and "left" not in out
    batch.attempts = list
    shown.end(batch.status())
    assert named in capsys.readouterr().out


def test_a_long_run_has_stalled_only_when_its_evaluations_stop(plan, monkeypatch, clock):
    batch, cell = batch_progress(plan, monkeypatch, clock, 3)
    batch.note_result(Run(cell, 0), 3600.0, has_failed=False)
    batch.note_evaluations(Run(cell, 1), EvaluationProgress(b"", 1, None, 9.0, 0))
    quiet = [counting.RunningAttempt(Run(cell, 1), "n7", 3000, seconds) for seconds in (100, 120)]
    batch.attempts = lambda: quiet
    assert [run.stalled_for for run in batch.status().running] == [None, 120]


def test_a_log_gets_few_lines_with_the_time_left(plan, monkeypatch, clock, capsys):
    batch, cell = batch_progress(plan, monkeypatch, clock, 3600)
    shown, batch.workers = progress.ProgressDisplay(), 2
    for clock.now in range(1, 1801):  # two workers, and runs of a second
        for _ in range(2):
            batch.note_result(Run(cell, 0), 1.0, has_failed=False)
        shown.update(batch.status())
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "  10/3,600 runs, 5 s elapsed, about 29 min left"
    assert len(lines) < 40 and not any("\x1b" in line for line in lines)


@pytest.mark.parametrize("terminal", [False, True])
def test_slow_runs_show_their_evaluations_and_best_value(
    plan, clock, capsys, monkeypatch, terminal
):
    screen = io.StringIO()
    if terminal:
        console = Console(file=screen, force_terminal=True, width=120, _environ={})
        monkeypatch.setattr(progress, "OUT", console)
    (cell,) = plan(*MINE).cells
    slow = [SlowRun(Run(cell, seed), 12, 0.25 if seed > 1 else None) for seed in range(1, 7)]
    shown, status = progress.ProgressDisplay(), Status(6, 0, 0, 0.0, 0.0, None, slow)
    clock.now = 9.0
    shown.update(status)
    shown.end(status)
    text = screen.getvalue() if terminal else capsys.readouterr().out
    assert "seed 1: 12/40 evaluations, no feasible value yet" in text
    assert "Walk on bowl (dim 3), seed 2: 12/40 evaluations, best 0.25" in text
    assert "and 2 more slow runs" in text and "compiles" not in text


def test_only_a_long_report_shows_its_progress(clock, capsys):
    shown = printer.Printer()
    for clock.now in range(1, 41):
        shown.reporting("figures", clock.now, 40)
    assert capsys.readouterr().out == "  figures: 17/40\n  figures: 33/40\n"


def test_the_plan_says_once_how_a_foreign_algorithm_was_read(project, command):
    facts = "\n    def facts(self):\n        return {'reading': 'size is its population'}\n"
    write(project, {"walk.py": (project / "walk.py").read_text() + facts})
    out = command(*MINE, "algorithm.Walk.size=2,3", "dry_run=true").out
    assert out.count("size is its population") == 1 and "Walk: size is its" in out


def test_a_failure_shows_the_users_frames_and_not_ours(project, command):
    model = (
        "import optcore\ndef f(x):\n    return {}['mesh']\nproblem = optcore.Problem(f, [0], [1])\n"
    )
    write(project, {"broken.py": model})
    answer = command("algorithms=de", "problems=broken.py", "seeds=1", "budget=5", code=1)
    assert "return {}['mesh']" in answer.err and "evaluator.py" not in answer.err
