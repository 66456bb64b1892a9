"""`run_study` and `load_study`."""

import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import optcore
import pipeline
import stats
from tests.pipeline.harness import MINE, results, snapshot, stored, write

QUIET = {"cluster": "serial", "tracking": "off", "report": {"enabled": False}, "out": "study"}


class Sampling(optcore.Algorithm):
    population: int = 5

    def search(self, evaluator, rng):
        while True:
            evaluator(evaluator.sample(self.population, rng))


class Broken(optcore.Algorithm):
    def search(self, evaluator, rng):
        raise ZeroDivisionError("no step")


def shifted(by, **keys):
    return optcore.Problem(lambda x: float((x - by) @ (x - by)), [-5] * 2, [5] * 2, **keys)


def run(**keys):
    small = {"algorithms": Sampling, "problems": shifted(1), "seeds": 2, "budget": 20}
    return pipeline.run_study(**small | QUIET | keys)


def test_objects_give_the_results_of_minimize_and_the_rows_of_runs_csv(project, capsys):
    problem = shifted(1, name="NA", optimum=0)
    study = run(algorithms=["de", Sampling], problems=[problem, "classic/sphere"], dims=[3])
    assert (study.folder, study.analysis) == (project / "study", None)
    table = pd.read_csv("study/runs.csv", keep_default_na=False)
    pd.testing.assert_frame_equal(study.runs, table, check_dtype=False, rtol=1e-14)
    mine = study.runs.query("algorithm == 'Sampling' and problem == 'NA'")
    assert list(mine.best) == [optcore.minimize(problem, Sampling, 20, seed).f for seed in (1, 2)]
    assert capsys.readouterr().out == ""


def test_the_keys_mean_what_they_mean_on_the_command_line(project, command):
    write(project, {"s.yaml": "{seeds: 9, algorithms: [{id: de, label: D, population: 7}]}"})
    command(
        "+sweep=s.yaml",
        *MINE[1:],
        "algorithms=D,walk.py:Walk",
        "seeds=3,4",
        "algorithm.Walk.size=2,3",
    )
    before = results(project / "studies/s")
    study = run(
        sweep=Path("s.yaml"),
        algorithms=("D", f"{project / 'walk.py'}:Walk"),
        problems="bowl.py:bowl",
        seeds=range(3, 5),
        budget=np.int64(40),
        algorithm={"Walk": {"size": np.array([2, 3])}},
        out=None,
        **{"report.alpha": 0.01},
    )
    assert results(study.folder) == before and len(study.runs) == 6


def test_without_a_sweep_the_keywords_are_one(project):
    parts = {"a": {}, "b": {"problems": {"id": "classic/sphere", "dims": [4], "budget": 9}}}
    runs = run(parts=parts, dims=[3], seeds=1).runs
    assert list(zip(runs.dim, runs.evaluations, strict=True)) == [(2, 20), (4, 9)]


def test_a_second_call_computes_only_what_has_changed(project):
    first = run()
    assert run().runs.equals(first.runs) and len(stored(first.folder)) == 2
    moved = run(problems=shifted(2))
    assert len(stored(first.folder)) == 4 and set(moved.runs.best).isdisjoint(first.runs.best)


def test_instances_share_the_runs_of_the_entries_that_mean_the_same(project):
    run(algorithms=[{"id": "de", "population": 6}, {"id": Sampling, "population": [5, 7]}])
    instances = [optcore.get_algorithm("de", population=6), Sampling(), Sampling(population=7)]
    study = run(algorithms=instances)
    assert list(study.runs.algorithm.unique()) == ["de", "Sampling", "Sampling population=7"]
    assert len(stored(study.folder)) == 6


def test_a_plain_function_keeps_its_settings_however_they_are_given(project):
    def de(objective, lb, ub, budget, shrink=1.0):  # a built-in algorithm has this name too
        for _ in range(budget):
            objective(shrink * np.random.uniform(lb, ub))

    forms = [
        {"id": de, "shrink": 0.1},
        partial(de, shrink=0.1),
        optcore.get_algorithm(de, shrink=0.1),
    ]
    expected = optcore.minimize(shifted(1), de, 20, seed=1, shrink=0.1).f
    assert [run(algorithms=form, seeds=1).runs.best[0] for form in forms] == [expected] * 3


def test_problems_may_be_unnamed_built_in_or_functions_of_dim(project):
    def bowl(dim):
        return optcore.Problem(lambda x: x @ x, [-1] * dim, [1] * dim, name="bowl")

    built_in = optcore.get_problem("classic/sphere", 3)
    problems = [shifted(1), shifted(2), bowl, built_in, {"id": shifted(3), "label": "third"}]
    runs = run(problems=problems, dims=[4], seeds=1).runs
    assert list(runs.problem) == ["custom", "custom 2", "bowl", "classic/sphere", "third"]
    assert list(runs.dim) == [2, 2, 4, 3, 2]
    assert runs.best[3] == optcore.minimize(built_in, Sampling, 20, 1).f


def test_an_ioh_problem_is_taken_as_it_is(project):
    problem = pytest.importorskip("ioh").get_problem(8, instance=3, dimension=4)
    assert run(problems=problem).runs.best[0] == optcore.minimize(problem, Sampling, 20, 1).f


def test_a_module_imported_inside_a_function_is_used_as_it_is_in_memory(project, monkeypatch):
    write(project, {"tables.py": "LOAD = 1"})
    monkeypatch.syspath_prepend(project)

    def objective(x):
        import tables

        return tables.LOAD

    problem = optcore.Problem(objective, [0], [1])
    assert set(run(problems=problem).runs.best) == {1}
    tables = sys.modules["tables"]
    tables.LOAD = 2
    assert set(run(problems=problem).runs.best) == {2}
    assert sys.modules.pop("tables") is tables


def test_a_study_loads_with_its_analysis_and_nothing_is_written(project):
    study = run(algorithms=["de", Sampling], report={"control": "Sampling"})
    assert isinstance(study.analysis, stats.Analysis)
    before = snapshot(project)
    loaded = pipeline.load_study("study")
    assert loaded.folder == study.folder and loaded.runs.equals(study.runs)
    assert loaded.analysis.conclusion == study.analysis.conclusion
    assert snapshot(project) == before


def test_failed_runs_are_rows_and_a_warning_unless_nothing_is_left(project, capsys):
    assert list(run(algorithms=[Sampling, Broken]).runs.status) == ["ok"] * 2 + ["failed"] * 2
    assert "2 failed runs" in capsys.readouterr().err
    for keys in ({"algorithms": Broken}, {"algorithms": [Broken, Sampling], "fail_fast": True}):
        with pytest.raises(pipeline.StudyError, match="ZeroDivisionError: no step"):
            run(**keys, seeds=3)


def test_fail_fast_gives_no_report_though_the_failed_run_was_the_last(project):
    run(algorithms=[Sampling], seeds=1)
    with pytest.raises(pipeline.StudyError, match="Stopped after 1 failed run"):
        run(algorithms=[Sampling, Broken], seeds=1, fail_fast=True, report=True)
    assert not list(project.rglob("index.html"))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"seed": 3}, "the nearest is 'seeds'"),
        ({"algorithms": {"mine": Sampling}}, "must be a list"),
        ({"algorithms": [Sampling, Sampling]}, "listed twice"),
        ({"algorithms": {"id": Sampling, "population": len}}, "cannot hold"),
        ({"algorithms": {"id": Sampling, "files": "a.csv"}}, "takes no files"),
        ({"problems": lambda x: x @ x}, "optcore.Problem"),
        ({"cluster": 4}, "a name or a mapping"),
        ({"report": {"alfa": 0.1}}, "the nearest is 'alpha'"),
    ],
)
def test_a_mistake_is_raised_before_anything_is_written(project, keys, message):
    with pytest.raises(optcore.ConfigError, match=message):
        run(**keys)
    assert not (project / "study").exists()


def test_a_folder_that_holds_no_study_or_a_damaged_one_is_an_error(project):
    with pytest.raises(pipeline.StudyError, match="not a study folder"):
        pipeline.load_study(project)
    write(project, {"study/study.yaml": "format_version: 99"})
    for attempt in (run, lambda: pipeline.load_study("study")):
        with pytest.raises(pipeline.StudyError, match="format version 99"):
            attempt()


def test_a_dry_run_prints_the_plan_and_has_no_runs(project, capsys):
    assert run(dry_run=True).runs.empty and not (project / "study").exists()
    assert "2 to run" in capsys.readouterr().out
