"""What 0.1.0 stored, and what it and 0.2.0 documented. The fixtures are never regenerated."""

import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import pipeline
from pipeline.cli import main
from tests.pipeline.harness import snapshot, table
from tests.pipeline.manual import Reader

RELEASE = Path(__file__).parent / "fixtures" / "release_0_1"
LOCAL = ["cluster=serial", "tracking=off"]
REVISED = {"gwo"}  # its revision has been raised since, so its 14 stored runs no longer count
# Nor do the 8 others on a user's constrained problem. Only L-SHADE's differ, as it weighs by gains.
ALL_ON_CAN = ("lshade", "jadegbo", "de", "Drift pull=0.2")


@pytest.fixture
def release(project, tmp_path, monkeypatch):
    folder = shutil.copytree(RELEASE, tmp_path / "release")
    shutil.copytree(RELEASE.with_name("release_0_2"), folder, dirs_exist_ok=True)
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
    shutil.copy(RELEASE / "shapes.py", release)  # as the study knew it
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


def example(name):
    return runpy.run_path(f"examples/{name}.py")


def test_its_examples_of_functions_give_errors_above_the_optimum(release, capsys):
    assert example("functions_1")["problem"].dim == 30  # it asserts the optimum itself
    out, result = (example("python_1")[name] for name in ("out", "result"))
    assert (out.f.shape, out.g.shape, result.evaluations) == ((4,), (4, 0), 20_000)
    assert result.error == result.f - 500 and result.f < out.f[0]
    capsys.readouterr()
    example("readme_1")
    assert 10 < float(capsys.readouterr().out) < 50  # JADE's published mean is about 26


def test_its_examples_of_designs_reach_the_known_optima(release):
    radii = {height: np.sqrt(330 / 3.1416 / height) for height in range(2, 21)}
    least = min(6.283 * radius * (radius + height) for height, radius in radii.items())
    assert example("python_2")["result"].f == pytest.approx(least, rel=1e-4)
    design = example("structures_1")["design"]
    assert design["feasible"] and design["objective"] == pytest.approx(379.615, rel=1e-3)


@pytest.mark.slow
def test_its_examples_read_its_study(release):
    rows = table(release / "studies/quick")
    stored = example("storage_1")["runs"]
    assert sorted(stored["best"]) == sorted(float(row["best"]) for row in rows)
    ranks = dict(example("statistics_1")["analysis"].ranking())
    assert ranks.keys() == {row["algorithm"] for row in rows}
    assert sum(ranks.values()) == pytest.approx(1 + 2 + 3 + 4 + 5)
    assert (release / "my_report/index.html").is_file()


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
        ("+sweep=ravan2026 parts=[truss72,truss200] seeds=10", 20),
        ("algorithms=[de,jade] problems=[shapes.py:can,shapes.py:ridge] dims=[5] seeds=10", 40),
        ("+sweep=grids.yaml 'algorithms=[Small DE,lshade]' budget=10000xdim", 120),
        ("+sweep=grids.yaml algorithm.jade.population=30", 240),
        ("+sweep=parts.yaml parts=[designs] constraints.k=1e6", 60),
        ("+sweep=rivals.yaml problems=[footbridge.yaml,workshop.yaml]", 250),
        ("+sweep=published.yaml", 50),
    ],
)
def test_its_commands_plan_the_same_studies(plan, release, line, runs):
    assert plan(*shlex.split(line)).size == runs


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


@pytest.mark.slow
def test_the_examples_of_0_2_run(release, plan, capsys):
    Reader(plan, capsys).follow(release / "examples.md")


@pytest.mark.parametrize(
    ("line", "runs"),
    [
        ("algorithms=gwo.py:GWO,lshade problems=cec2017 dims=10", 2 * 29 * 25),
        pytest.param(
            "algorithms=HHO.m,lshade problems=cec2017 dims=10",
            2 * 29 * 25,
            marks=pytest.mark.skipif(not shutil.which("octave"), reason="needs Octave"),
        ),
        ("algorithms=mealpy:OriginalRIME,pymoo:DE,lshade problems=cec2017 dims=10", 3 * 29 * 25),
        ("+sweep=hike.yaml problems=design/spring algorithm.hike.arguments.laps=iterations", 50),
        ("+sweep=cec2017 algorithms=jade,mhde dims=10,30 seeds=5 dry_run=true", 580),
        ("+sweep=cec2022 algorithms=minion:NLSHADE_LBC out=studies/lbc", 24 * 30),
        ("+sweep=bbob algorithms=lshade,drift.py:Drift dims=5,20", 2 * 24 * 2 * 15),
        ("+sweep=ravan2026 parts=truss72,truss200 seeds=10", 20),
        ("algorithms=de,jade problems=shapes.py:can,shapes.py:ridge dims=5 seeds=10", 40),
        ("+sweep=ridges.yaml bounds_rule=reflect", 2 * 3 * 25),
        ("+sweep=grids.yaml 'algorithms=Small DE,lshade' seeds=7, budget=20,000", 12),
        ("'algorithms=de,{id:jade,p:0.1}' problems=truss/10", 50),
        ("+sweep=short algorithms=small_jade,smaller problems=favourites cluster=lab", 2 * 7 * 5),
    ],
)
def test_the_commands_of_0_2_plan_the_same_studies(plan, release, line, runs):
    assert plan(*shlex.split(line)).size == runs
