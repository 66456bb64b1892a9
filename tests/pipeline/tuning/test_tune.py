import csv
import json
import os
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path
from unittest import mock

import pytest
import threadpoolctl
import yaml

import optcore
import pipeline
import stats
from optcore.problems import suite_ids
from pipeline.cli import main
from pipeline.status import read_status
from pipeline.tuning.built_in_spaces import SPACES
from pipeline.tuning.design import read_space
from pipeline.user_code.loader import Loader
from stats.report.methods import methods
from tests.pipeline.harness import MINE, Driver, Gate, snapshot, stored, write
from tests.pipeline.test_sources import edit_steps
from tests.pipeline.tracking.studies import Logged, syncing

HOP = """
    import numpy as np

    def hop(objective, lower, upper, budget, seed, step=5.0, tries=1, fragile="no"):
        if fragile == "yes" and step != 5:
            raise RuntimeError("it broke")
        step *= float(open("scale.txt").read())
        rng = np.random.default_rng(seed)
        x = rng.uniform(lower, upper)
        best = objective(x)
        while True:
            for _ in range(tries):
                y = np.clip(x + step * rng.standard_normal(len(x)), lower, upper)
                if (value := objective(y)) < best:
                    x, best = y, value
"""
SWEEP = """
    algorithms:
      - id: hop.py:hop
        space:
          step: {low: 0.01, high: 10, log: true}
          tries: {low: 1, high: 4}
          fragile: ["no", "yes"]
    problems: [bowl.py:bowl]
    budget: 60
    seeds: 8
    tuning: {runs: 40}
"""
SMALL = ("problems=classic", "dims=2", "budget=200", "seeds=3", "tuning.runs=30")
TINY = ("seeds=1", "tuning.runs=10")
OUT = Path("studies/tune")


@pytest.fixture
def tune(project, capsys):
    write(project, {"hop.py": HOP, "tune.yaml": SWEEP, "scale.txt": "1"})

    def run(*words, code=0):
        quick = ["cluster=serial", "tracking=off", "report.enabled=false"]
        with mock.patch.dict(os.environ), threadpoolctl.threadpool_limits():
            status = main(["tune", *quick, *words])
        printed = "".join(capsys.readouterr())
        assert status == code, printed
        return printed

    return run


def searched(folder=OUT):
    with (folder / "search.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def chosen(folder=OUT):
    return yaml.safe_load((folder / "tuned.yaml").read_text())["algorithms"]


def test_all_get_the_same_runs_and_a_later_study_says_who_saw_its_problems(tune, command):
    tune("algorithms=pso,{id:de,population:10},{id:gwo,space:{}}", *SMALL)
    rows = searched()
    assert Counter(row["algorithm"] for row in rows) == {"pso": 30, "de": 30}
    study = pipeline.load_study(OUT)
    seen, held = {row["problem"] for row in rows}, set(study.runs["problem"])
    assert seen.isdisjoint(held) and len(held) == round(len(suite_ids("classic")) / 3)
    assert set(study.tuned["de"]) == {"f", "cr"} and set(study.tuned) == {"pso", "de"}
    assert read_status(OUT)[:4] == ("finished", *[60 + len(study.runs)] * 2, 0)

    analysis = stats.analyse_inputs([OUT], out=None)
    assert [(r.untuned, r.runs, r.held_out) for r in analysis.tuning] == [
        ("de", 30, True),
        ("pso", 30, True),
    ]
    assert not analysis.dataset.readings[0].left_out
    assert "tuned_on_test" not in {entry.kind for entry in analysis.audit}

    old, new = min(seen), min(held)
    command(f"+sweep={OUT}/tuned.yaml", f"problems={old},{new}", "dims=3", "seeds=2", "out=later")
    later = stats.analyse_inputs(["later"], out=None)
    flagged = {(e.algorithm, e.problem) for e in later.audit if e.kind == "tuned_on_test"}
    assert flagged == {("pso", old), ("de", old)}
    text = " ".join(methods(later))
    assert "DE and PSO were tuned with 30 runs each on" in text and "GWO was not tuned." in text
    cell = next(cell for (label, _), cell in later.dataset.cells.items() if label == "de")
    assert cell.budget == 200 and cell.settings.items() >= study.tuned["de"].items()
    assert cell.settings["population"] == 10


@pytest.mark.slow
def test_a_users_function_gains_though_some_settings_crash(tune, command):
    printed = tune("+sweep=tune.yaml", "report.enabled=true", "report.figures=summary")
    assert "it broke" in printed and "with fresh seeds" in printed
    (entry,) = chosen()
    assert entry["fragile"] == "no" and entry["step"] < 3 and type(entry["tries"]) is int
    assert {row["status"] for row in searched()} == {"ok", "failed"}
    assert min(int(row["seed"]) for row in searched()) > 8
    numbers = json.loads((OUT / "report/stats.json").read_text())
    (result,) = numbers["tuning"]
    runs = pipeline.load_study(OUT).runs
    before, after = (runs["best"][runs["algorithm"] == name] for name in ("hop", "hop tuned"))
    assert result["mean_a12"] == sum(a < b for a in after for b in before) / 64 > 0.8
    assert result["effect"] == "helps" and not result["held_out"]
    assert "Which settings mattered" in (OUT / "report/index.html").read_text()
    assert "0.01 to 10, logarithmic" in (OUT / "report/tables/tuning.csv").read_text()
    command(f"+sweep={OUT}/tuned.yaml", "problems=bowl.py:bowl", "seeds=1", "out=later")
    assert stored(Path("later"))[0]["best"] == after.iloc[0]


@pytest.mark.slow
def test_a_paper_shows_a_tuning_and_a_grid(tune, command):
    tune("algorithms=de,lshade", *SMALL)
    command("algorithms={id:de,f:[0.3,0.6,0.9]}", *SMALL[:-1], "out=grid")
    exhibits = {
        "ranges": {"table": "tuning", "from": str(OUT)},
        "gain": {"table": "tuning", "from": str(OUT), "show": "gain"},
        "mattered": {"figure": "sensitivity", "from": str(OUT)},
        "effect": {"figure": "sensitivity", "from": "grid"},
    }
    Path("paper.yaml").write_text(yaml.safe_dump({"exhibits": exhibits}))
    assert main(["paper", "paper.yaml", "--out", "paper"]) == 0
    texts = {name: " ".join(Path(f"paper/{name}.tex").read_text().split()) for name in exhibits}
    assert str(pipeline.load_study(OUT).tuned["de"]["cr"]).removesuffix(".0") in texts["ranges"]
    assert "tuned with 30 runs each" in texts["ranges"] and "held-out" in texts["gain"]
    assert "settings mattered" in texts["mattered"] and "its grid" in texts["effect"]


def test_defaults_that_win_are_reported_as_no_gain(tune):
    tune("algorithms={id:de,space:{population:[300,400]}}", *SMALL, "budget=2000")
    analysis = stats.analyse_inputs([OUT], out=None)
    assert analysis.algorithms == ["de"] and "so there is no gain" in analysis.findings[0]
    assert "population" not in chosen()[0] and chosen()[0]["tuned"]["runs"] == 30


def test_lost_runs_are_made_again_and_lead_to_the_same_choice(tune, command):
    tune("algorithms=pso,de", *SMALL)
    before, parts = (searched(), chosen()), sorted((OUT / "runs").glob("*.parquet"))
    untouched = snapshot(OUT / "runs")
    assert "Running" not in tune("algorithms=pso,de", *SMALL)
    assert snapshot(OUT / "runs") == untouched
    count = len(stored(OUT))
    for part in [parts[1], *parts[3:]]:
        part.unlink()
    assert read_status(OUT).state == "stopped"
    command(str(OUT))
    assert (searched(), chosen()) == before and len(stored(OUT)) == count


@pytest.mark.slow
def test_after_an_edit_of_its_data_the_search_is_that_of_a_new_folder(tune):
    tune("+sweep=tune.yaml")
    before = searched()
    Path("scale.txt").write_text("0.01")
    tune("+sweep=tune.yaml")
    tune("+sweep=tune.yaml", "out=new")
    assert searched() == searched(Path("new")) != before


def test_python_objects_are_tuned_on_constrained_problems(project):
    class Cloud(optcore.Algorithm):
        width: float = optcore.setting(1e-6, above=0)

        def search(self, evaluator, rng):
            x, span = evaluator.sample(5, rng), evaluator.upper - evaluator.lower
            while True:
                x = x[evaluator(x).argmin()] + self.width * span * rng.standard_normal(x.shape)
                x = x.clip(evaluator.lower, evaluator.upper)

    study = pipeline.tune(
        algorithms=[{"id": Cloud, "space": {"width": {"low": 1e-6, "high": 1, "log": True}}}],
        problems="design/spring",
        budget=200,
        seeds=6,
        tuning={"runs": 40},
        cluster="serial",
        tracking=False,
        report=False,
    )
    feasible = study.runs.groupby("algorithm")["feasible"].sum()
    assert study.tuned["Cloud"]["width"] > 1e-3 and feasible["Cloud tuned"] > feasible["Cloud"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["algorithms=walk.py:Walk"], "Walk has no built-in space"),
        (["algorithms={id:de,space:{}}"], "nothing to tune"),
        (["algorithms={id:de,space:{popsize:[5,9]}}"], "nearest is 'population'"),
        (["algorithms={id:de,space:{population:{low:1,high:9}}}"], "at least 4, not 1"),
        (["algorithms={id:de,space:{f:{low:1,high:0.5}}}"], "high must be"),
        (["algorithms={id:de,space:{cr:{low:0,high:1,log:true}}}"], "low must be"),
        (["algorithms={id:de,space:{cr:[0.5]}}"], "two or more values"),
        (["algorithms={id:de,space:{cr:0.5}}"], "a list or a range"),
        (["algorithms={id:de,tuned:yes}"], "tuned must give"),
        (["algorithms=de", "tuning.holdout=1"], "below 1"),
        (["algorithms=de", "tuning.run=50"], "runs"),
        (["algorithms=de", "shard=1/2"], "no shards"),
    ],
)
def test_a_mistake_is_named_before_anything_is_written(tune, words, cause):
    assert cause in tune(*SMALL, *words, code=2)
    assert not Path("studies").exists()


def test_an_edited_result_is_not_replaced(tune):
    tune("algorithms=de", *SMALL)
    (OUT / "tuned.yaml").write_text("mine")
    assert "tuned.yaml" in tune("algorithms=de", *SMALL, "tuning.seed=2", code=2)
    assert (OUT / "tuned.yaml").read_text() == "mine"


def test_a_plain_study_ignores_a_space_and_refuses_the_keys_of_a_tuning(tune, command):
    command("+sweep=tune.yaml", "seeds=1")
    assert len(stored(OUT)) == 1
    assert "optrial tune" in command("+sweep=tune.yaml", "tuning.runs=50", code=2).err


def test_every_built_in_space_is_within_its_algorithms_limits(plan):
    cells = plan(f"algorithms={','.join(SPACES)}", "problems=cec2022/f1", "dims=10").cells
    for cell in cells:
        space = read_space(cell.algorithm, Loader({}))
        assert space.axes["population"].whole and len(space) == len(SPACES[cell.algorithm.label])


@pytest.mark.slow
def test_killed_on_ray_it_resumes_to_the_serial_choice_and_reaches_mlflow(tune, project):
    gate = Gate(project, free=25)
    words = (
        "algorithms={id:walk.py:Walk,space:{size:{low:1,high:30}}}",
        *("problems=bowl.py:bowl", "budget=40", "seeds=3", "tuning.runs=50", *gate.words),
    )
    on_ray = (*words, "tuning.enabled=true", "report.figures=none")
    with Driver(project, *on_ray, "cluster.workers=2") as driver:
        driver.wait_for(gate.waiting)
        status = read_status(OUT)
        assert status.state == "running" and status.planned == 53 and 0 < status.done <= 25
    gate.open()
    with Driver(project, *on_ray, "cluster.workers=1") as driver:
        assert driver.finish().count("on Ray") == 2
    shutil.rmtree(gate.folder)
    gate.folder.mkdir()
    tune(*words, "out=studies/serial")
    serial = Path("studies/serial")
    assert (searched(), chosen()) == (searched(serial), chosen(serial))
    assert len(stored(OUT)) == len(stored(serial))
    logged = Logged(OUT.resolve())
    assert len(logged.runs) == len(pipeline.load_study(OUT).runs) + 50
    assert len(logged.summaries) == 1


@pytest.mark.slow
@pytest.mark.parametrize("holdout", [0, 0.5])
def test_mlflow_holds_the_runs_of_the_latest_search(tune, holdout):
    study = ("algorithms={id:de,population:10}", *SMALL, f"tuning.holdout={holdout}")
    for runs in 16, 12:
        tune(*study, "problems=yao", "seeds=1", f"tuning.runs={runs}")
        syncing(OUT.resolve()).update(last=True)
    logged = Logged(OUT.resolve()).runs
    search = [run.data for run in logged if run.data.tags.get("tuning") == "search"]
    assert len(logged) - len(search) == len(pipeline.load_study(OUT).runs)
    assert sorted(
        (*(run.params[name] for name in ("algorithm", "problem", "seed")), run.metrics["error"])
        for run in search
    ) == sorted(
        (f"de #{row['candidate']}", row["problem"], row["seed"], float(row["error"]))
        for row in searched()
    )


OUTSIDE = {
    "mealpy": ("{id:'mealpy:OriginalDE',space:{wf:{low:0.1,high:0.9}}}", {}),
    "cc": (
        "{id:ray.c,space:{share:{low:0.1,high:1}}}",
        {
            "ray.c": """
                #include <stdlib.h>
                #include "optrial.h"

                void optrial_search(const optrial_run *run) {
                    double x[run->dim], f, share = optrial_setting("share", 1);
                    for (;;) {
                        for (int j = 0; j < run->dim; j++)
                            x[j] = run->lower[j]
                                + share * (run->upper[j] - run->lower[j]) * rand() / RAND_MAX;
                        optrial_evaluate(x, 1, &f);
                    }
                }
            """
        },
    ),
    "octave": (
        "{id:ray.m,share:1.0,space:{share:{low:0.1,high:1}}}",
        {
            "ray.m": """
                function ray(fobj, lb, ub, dim, share)
                  while true
                    fobj(lb + share * rand(1, dim) .* (ub - lb));
                  end
                end
            """
        },
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", OUTSIDE)
def test_outside_code_is_tuned_resumed_from_its_folder_and_verified(tune, project, capsys, kind):
    entry, files = OUTSIDE[kind]
    if not files:
        pytest.importorskip(kind)
    elif not shutil.which(kind):
        pytest.skip(f"needs {kind}")
    write(project, files)
    tune(f"algorithms={entry}", *SMALL, "problems=classic/sphere", "seeds=1", "tuning.runs=10")
    before = searched(), chosen(), len(stored(OUT))
    assert {row["status"] for row in searched()} == {"ok"}
    assert len({row["candidate"] for row in searched()}) > 1
    for name in files:
        Path(name).unlink()
    with mock.patch.dict(os.environ), threadpoolctl.threadpool_limits():
        assert main(["run", str(OUT)]) == 0, capsys.readouterr()
        assert (searched(), chosen(), len(stored(OUT))) == before
        assert main(["pack", str(OUT), "--out", "tuning.zip"]) == 0, capsys.readouterr()
        assert main(["verify", "tuning.zip", "--yes"]) == 0, capsys.readouterr()


def test_a_package_has_the_search_and_a_sweep_of_the_packed_code(tune, plan):
    tune("algorithms={id:walk.py:Walk,space:{size:[2,9]}}", *MINE[1:], *TINY)
    before = [cell.key for cell in plan(f"+sweep={OUT}/tuned.yaml", MINE[1]).cells]
    assert main(["pack", str(OUT), "--out", "paper.zip"]) == 0
    shutil.unpack_archive("paper.zip", "reader")
    Path("walk.py").unlink()
    packed = Path("reader/tune")
    assert searched(packed) == searched()
    assert chosen(packed) == [chosen()[0] | {"id": "sources/project/walk.py:Walk"}]
    assert [cell.key for cell in plan(f"+sweep={packed}/tuned.yaml", MINE[1]).cells] == before


def test_a_tuning_whose_result_was_edited_is_not_packed(tune, capsys):
    tune("algorithms={id:walk.py:Walk,space:{size:[2,9]}}", *MINE[1:], *TINY)
    (OUT / "tuned.yaml").write_text("mine")
    assert main(["pack", str(OUT), "--out", "paper.zip"]) == 2
    assert "lacks tuned.yaml" in capsys.readouterr().err and not Path("paper.zip").exists()


def test_the_settings_of_a_previous_version_are_not_given_to_the_present_one(tune, command):
    command(*MINE, "seeds=1", f"out={OUT}")
    edit_steps(0.1)
    tune("algorithms={id:walk.py:Walk@previous,space:{size:[2,9]}}", *MINE[1:], *TINY)
    assert "@previous" in command(f"+sweep={OUT}/tuned.yaml", MINE[1], "seeds=1", code=2).err


def test_only_a_search_loads_the_surrogate_and_it_does_so_before_it_limits_threads():
    program = (
        "import sys, pipeline.study; assert 'scipy.linalg' not in sys.modules;"
        "import pipeline.tuning.search; assert 'scipy.linalg' in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
