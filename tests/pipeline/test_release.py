"""What version 0.1.0 stored and documented. The fixture is never regenerated."""

import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pipeline
from pipeline.cli import main
from tests.pipeline.harness import snapshot, table

RELEASE = Path(__file__).parent / "fixtures" / "release_0_1"
LOCAL = ["cluster=serial", "tracking=off"]
REVISED = {"gwo"}  # its revision has been raised since, so its 14 stored runs no longer count
# Nor do the 8 others on a user's constrained problem. Only L-SHADE's differ, as it weighs by gains.
ALL_ON_CAN = ("lshade", "jadegbo", "de", "Drift pull=0.2")


@pytest.fixture
def release(tmp_path, monkeypatch):
    folder = shutil.copytree(RELEASE, tmp_path / "release")
    monkeypatch.chdir(folder)
    monkeypatch.syspath_prepend(folder)
    return folder


def numbers(rows):
    return [float(row[name]) for row in rows for name in ("best", "violation", "evaluations")]


def unrevised(rows, on_can=("lshade",)):
    rows = [row for row in rows if not (row["problem"] == "can" and row["algorithm"] in on_can)]
    return [row for row in rows if row["algorithm"] not in REVISED]


def test_its_study_opens_as_it_is(release):
    study, rows = pipeline.load_study("studies/quick"), table(release / "studies/quick")
    assert len(rows) == 70
    assert numbers(study.runs.to_dict("records")) == numbers(rows)
    assert study.analysis is None  # it was stored without a report


@pytest.mark.slow
def test_its_study_resumes_with_its_unrevised_runs_and_reports(release, capsys):
    study = release / "studies/quick"
    parts, rows = snapshot(study / "runs"), table(study)
    assert main(["+sweep=quick.yaml", "seeds=3", *LOCAL]) == 0
    assert "105 in all: 48 done, 57 to run" in capsys.readouterr().out
    assert parts.items() <= snapshot(study / "runs").items()
    kept = [{name: row[name] for name in rows[0]} for row in table(study) if row["seed"] != "3"]
    assert unrevised(kept, ALL_ON_CAN) == unrevised(rows, ALL_ON_CAN)
    assert "Drift pull=0.2" in (study / "report/index.html").read_text("utf-8")


def test_its_results_are_computed_again_to_within_rounding(release):
    assert main(["+sweep=quick.yaml", "out=again", "report.enabled=false", *LOCAL]) == 0
    expected = numbers(unrevised(table(release / "studies/quick")))
    assert numbers(unrevised(table(release / "again"))) == pytest.approx(expected, rel=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("example", sorted(path.name for path in RELEASE.glob("examples/*.py")))
def test_its_python_examples_run(release, example):
    defined = runpy.run_path(f"examples/{example}")
    assert defined.keys() & {"problem", "result", "analysis", "runs"}


@pytest.mark.slow
def test_its_example_algorithm_keeps_the_contract(release):
    assert runpy.run_path("check_drift.py")["test_drift_keeps_the_contract"]() is None


@pytest.mark.parametrize(
    ("line", "runs"),
    [
        ("+sweep=drift.yaml", 870),
        ("+sweep=cec2017 algorithms=[drift.py:Drift,lshade,jso] dims=[10]", 4437),
        ("+sweep=cec2017 algorithms=[jade,mhde] dims=[10,30] seeds=5", 580),
        ("+sweep=bias algorithms=[drift.py:Drift]", 600),
        ("+sweep=ravan2026 parts=[truss72,truss200] seeds=10", None),
        ("algorithms=[de,jade] problems=[shapes.py:can,shapes.py:ridge] dims=[5] seeds=10", 40),
        ("+sweep=grids.yaml 'algorithms=[Small DE,lshade]' budget=10000xdim", 120),
        ("+sweep=grids.yaml algorithm.jade.population=30", 240),
        ("+sweep=parts.yaml parts=[designs] constraints.k=1e6", 60),
        ("+sweep=rivals.yaml problems=[footbridge.yaml,workshop.yaml]", 250),
        ("+sweep=published.yaml", 50),
    ],
)
def test_its_commands_plan_the_same_studies(plan, release, line, runs):
    size = plan(*shlex.split(line)).size
    assert size == runs if runs else size > 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "answer"),
    [
        ("pipeline", "cec2017"),
        ("pipeline +sweep=published.yaml seeds=3 tracking=off", "Report:"),
        ("optcore list jade truss weld", "truss/10"),
        ("optcore check design/spring 0.0517 0.357 11.29", "feasible"),
        ("stats long.csv --out report --control jade --alpha 0.05", "Report:"),
        ("stats wide.csv --maximize --out report --pdf", "Report:"),
    ],
)
def test_its_three_commands_run(release, line, answer):
    assert answer in subprocess.check_output([sys.executable, "-m", *line.split()], text=True)
