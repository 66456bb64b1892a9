"""Whole studies in serial mode, where Ray is not the subject."""

import json
import signal

import pytest
import yaml

import optcore
from tests.pipeline.harness import (
    MINE,
    Driver,
    Gate,
    snapshot,
    stored,
    table,
    write,
)

COLUMNS = "algorithm,problem,dim,seed,status,best,error,feasible,violation,evaluations,seconds"
FRAGILE = """
    import sys, time
    from pathlib import Path

    import optcore


    class Fragile(optcore.Algorithm):
        how: str = "raise"

        def search(self, evaluator, rng):
            evaluator(evaluator.sample(3, rng))
            if Path("mended").exists():
                return
            if self.how == "exit":
                sys.exit(0)
            while self.how == "hang":
                try:
                    time.sleep(60)
                except Exception:
                    pass
            raise ValueError("[bold]broken")
"""


def test_each_row_is_what_one_minimize_call_gives(project, command):
    problems = "problems=[cec2017/f5,design/spring]"
    words = ("algorithms=[jade]", "algorithm.jade.population=20", "dims=10", "constraints=static")
    command(*words, problems, "seeds=[0,7]", "budget=503", "out=here")
    assert (project / "here/runs.csv").read_text().splitlines()[0] == COLUMNS
    rows = table(project / "here")
    assert len(rows) == 4
    for row in rows:
        problem = optcore.get_problem(row["problem"], int(row["dim"]))
        result = optcore.minimize(
            problem, "jade", 503, int(row["seed"]), constraint_handler="static", population=20
        )
        assert (float(row["best"]), row["evaluations"]) == (result.f, "503")
        assert row["feasible"] == str(result.feasible)
    assert {path.name for path in project.iterdir() if path.is_dir()} == {"here"}


def test_only_what_is_new_runs_and_nothing_is_deleted(project, command):
    study = project / "studies/study"
    one, two = "{id:walk.py,label:A}", "{id:walk.py,label:B,size:2}"
    for words, to_run, in_table in [
        ((f"algorithms=[{one}]", "seeds=2"), 2, 2),
        ((f"algorithms=[{one},{two}]", "seeds=3"), 4, 6),
        ((f"algorithms=[{two},{one}]", "seeds=[3,1,2]"), 0, 6),
        ((f"algorithms=[{one}]", "seeds=3", "budget=41"), 3, 3),
        ((f"algorithms=[{one},{{id:walk.py,label:'=1+1'}}]", "seeds=4"), 1, 8),
    ]:
        before = snapshot(study / "runs")
        assert f" {to_run} to run" in command(*MINE, *words).out
        assert before.items() <= snapshot(study / "runs").items()
        assert len(table(study)) == in_table
    assert len(stored(study)) == 10
    assert table(study)[-1]["algorithm"] == "'=1+1"
    cells = yaml.safe_load((study / "study.yaml").read_text())["cells"]
    assert [(c["algorithm"], c["seeds"]) for c in cells] == [
        (a, [1, 2, 3, 4]) for a in ("A", "=1+1")
    ]


def test_a_dry_run_counts_and_estimates_and_writes_nothing(project, command):
    answer = command(
        *MINE, "problems=[bowl.py,classic/sphere]", "dims=5", "seeds=3", "dry_run=true"
    )
    assert "6 in all: 0 done, 6 to run (up to 240 evaluations)" in answer.out
    assert "of one core, from a few timed" in answer.out and "unknown for 3 runs" in answer.out
    assert not (project / "studies").exists()
    command(*MINE, "seeds=2")
    before = snapshot(project)
    answer = command(*MINE, "seeds=5", "dry_run=true")
    assert "2 done, 3 to run" in answer.out and "from the stored runs" in answer.out
    assert snapshot(project) == before


@pytest.mark.parametrize(
    ("how", "cause"),
    [
        ("raise", "ValueError: [bold]broken"),
        ("exit", "SystemExit"),
        ("hang", "time limit of 0.3 s"),
    ],
)
def test_a_failed_run_is_reported_stored_and_retried(project, command, how, cause):
    write(project, {"fragile.py": FRAGILE})
    study = project / "studies/study"
    words = (*MINE, f"algorithms=[{{id:fragile.py,how:{how}}},walk.py]", "seeds=2")
    answer = command(*words, *["time_limit=0.3"] * (how == "hang"), code=1)
    assert "Run failed: fragile on bowl (dim 3), seed 2" in answer.err and cause in answer.err
    assert [row["status"] for row in table(study)] == ["failed", "failed", "ok", "ok"]
    failures = [row["failure"] for row in stored(study) if row["status"] == "failed"]
    assert len(failures) == 2 and all("fragile.py" in f and cause in f for f in failures)

    (project / "mended").touch()
    assert "2 done, 2 to run" in command(*words).out
    assert [row["status"] for row in table(study)] == ["ok"] * 4


def test_fail_fast_stops_at_the_first_failure(project, command):
    write(project, {"fragile.py": FRAGILE})
    words = (*MINE, "algorithms=[fragile.py]", "seeds=9", "report.enabled=true")
    assert "Stopped after 1 failed run" in command(*words, "fail_fast=true", code=1).err
    assert len(stored(project / "studies/study")) == 1
    assert "nothing to report" in command(*words, code=1).err


def test_the_best_design_is_feasible_if_any_is_and_else_the_least_violating(project, command):
    source = """
        import optcore
        hill = optcore.Problem(sum, [0, 0], [1, 1], lambda x: x @ x - 1, maximize=True, name="hill")
        never = optcore.Problem(sum, [0, 0], [1, 1], lambda x: 2 - x[0], name="never")
    """
    write(project, {"p.py": source})
    words = ("problems=[p.py:hill,p.py:never,bowl.py]", "seeds=6", "budget=4")
    command(*MINE, *words, "report.enabled=true")
    study = project / "studies/study"
    hill, never, *_ = json.loads((study / "designs.json").read_text())
    rows = stored(study)
    best = max(row["best"] for row in rows if row["problem"] == "hill" and row["feasible"])
    least = min(row["violation"] for row in rows if row["problem"] == "never")
    assert (hill["design"]["objective"], hill["design"]["feasible"]) == (best, True)
    assert (never["design"]["violation"], never["design"]["feasible"]) == (least, False)


def test_sigterm_saves_what_has_finished_and_a_second_driver_is_refused(project, command):
    gate = Gate(project, free=3)
    words = (*MINE, *gate.words, "seeds=5")
    with Driver(project, *words, "cluster=serial", "tracking=off") as driver:
        driver.wait_for(gate.waiting)
        assert "another driver is already running" in command(*words, code=1).err
        assert "3 done, 2 to run" in command(*words, "dry_run=true").out
        driver.process.terminate()
        output = driver.finish(128 + signal.SIGTERM)
    assert "to resume" in output and "seeds=5" in output and "Traceback" not in output
    assert len(stored(project / "studies/study")) == len(table(project / "studies/study")) == 3


def test_a_group_file_that_a_built_in_one_hides_is_named(command, project):
    write(project, {"conf/algorithm/jade.yaml": "population: 20"})
    assert "jade.yaml" in command(*MINE, "dry_run=true").err
