import json
import pickle
import re
import shutil

import pytest

import optcore
from optcore.algorithms.adapters.inspection.demos import without_demo
from optcore.cli import main
from pipeline.user_code.loader import Loader
from tests.pipeline.harness import Driver, results, stored, write
from tests.pipeline.manual import files

SCRIPT = """
    import sys

    import numpy as np

    np.random.seed(42)
    print("loading")


    def sphere(x):
        return x @ x


    def evaluate(fobj, swarm):
        return np.array([fobj(x) for x in swarm])


    def hike(fobj, lb, ub, dim, N, laps=10, reach=0.2):
        from gait import stride

        swarm = np.random.uniform(lb, ub, (N, dim))
        for lap in range(laps):
            best = swarm[evaluate(fobj, swarm).argmin()]
            swarm = np.clip(best + reach * (ub - lb) * stride(N, dim), lb, ub)
            print(lap)


    def main():
        hike(sphere, -np.ones(2), np.ones(2), 2, 10)
        open("demo.txt", "w").close()


    for _ in range(30):
        main()
    sys.exit()
"""
FILES = {
    "hike.py": SCRIPT,
    "gait.py": "import numpy as np\nstride = lambda *shape: np.random.randn(*shape)",
    "m/hop.m": """
        function hop(fobj, lb, ub, MaxIt)
          for t = 1:MaxIt, fobj(anywhere(lb, ub, 10)); end
    """,
    "m/anywhere.m": "function X = anywhere(lb, ub, n)\nX = lb + rand(n, numel(lb)) .* (ub - lb);",
}
STUDY = ("problems=classic/rastrigin", "dims=3", "seeds=3", "budget=100")
HIKE = ("algorithm.hike.arguments.laps=iterations", "algorithm.hike.N=10")


def test_a_script_runs_without_its_demonstration_and_the_plan_says_how(project, command):
    write(project, FILES)
    answer = command("algorithms=hike.py", *HIKE, *STUDY)
    assert "laps = iterations (fitted to the budget)" in answer.out
    assert "the demonstration from line 32 on is not run" in answer.out
    assert "loading" not in answer.out and not (project / "demo.txt").exists()
    rows = stored(project / "studies/study")
    assert [(row["evaluations"], row["iterations"]) for row in rows] == [(100, 10)] * 3

    command("algorithms=hike.py", *HIKE, *STUDY, "seeds=6")
    assert len({row["best"] for row in stored(project / "studies/study")}) == 6
    write(project, {"hike.py": SCRIPT.replace("range(30)", "range(50)")})
    assert "0 to run" in command("algorithms=hike.py", *HIKE, *STUDY).out


def test_what_cannot_be_understood_is_refused_before_anything_runs(project, command):
    write(project, {"odd.py": "def odd(fobj, lb, ub, zeta):\n    return zeta"})
    assert "odd needs zeta" in command("algorithms=odd.py:odd", *STUDY, code=2).err
    assert "unknown algorithm 'mealpi:A'" in command("algorithms=mealpi:A", *STUDY, code=2).err


@pytest.mark.parametrize(
    "source",
    [
        "def a(f): pass\nif __name__ == '__main__':\n    a(len)\n",
        "def a(f): pass\nTABLE = {'a': a, 'b': lambda: a(len)}\n",
        "import optcore\nclass a(optcore.Algorithm): pass\nquick = a()\n",
        "def scale(): pass\nS = scale()\ndef a(f): pass\n",
    ],
)
def test_a_file_without_a_demonstration_is_left_as_it_is(source):
    assert (
        without_demo(source.encode(), "a") == without_demo(source.encode(), "") == source.encode()
    )


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("octave-cli"), reason="needs GNU Octave")
def test_every_kind_gives_the_same_digits_on_ray_serially_and_in_minimize(project, command):
    pytest.importorskip("niapy")
    write(project, FILES)
    words = ("algorithms=hike.py:hike,m/hop.m,niapy:MothFlameOptimizer", *HIKE, *STUDY)
    command(*words, "out=serial")
    with Driver(project, *words, "out=ray", "tracking=off", "report.enabled=false") as driver:
        driver.finish()
    assert results(project / "ray") == results(project / "serial")
    rows = {(row["algorithm"], row["seed"]): row["best"] for row in stored(project / "ray")}
    problem = optcore.get_problem("classic/rastrigin", dim=3)
    assert len(rows) == 9 and rows["hop", 2] == optcore.minimize(problem, "m/hop.m", 100, 2).f


@pytest.mark.slow
def test_a_dry_run_counts_a_slow_algorithm_and_never_calls_the_users_problem(project, command):
    slow = """
        import time

        def slow(f, lb, ub, budget):
            for _ in range(budget):
                time.sleep(0.001)
                f(lb)
    """
    untouchable = (
        "import optcore\nproblem = optcore.Problem(lambda x: open('called', 'w'), [0], [1])"
    )
    write(project, {"slow.py": slow, "model.py": untouchable})
    words = ("algorithms=slow.py", "problems=model.py", "seeds=100", "budget=1000000")
    assert re.search(r"Estimated cost: [\d.,]+ (h|d)", command(*words, "dry_run=true").out)
    assert not (project / "called").exists()


def test_a_failed_trial_stops_the_plan_once_and_names_a_wrapper_that_works(project, command):
    code = "def odd(fobj, lb, ub, T):\n    for t in range(T):\n        fobj(lb[::-1][9])\nodd()\n"
    write(project, {"lab/odd.py": code})
    message = command("algorithms=lab/odd.py", *STUDY, code=2).err
    assert "odd.py, line 3: IndexError" in message and "Traceback" not in message
    assert message.endswith("optrial wrap lab/odd.py:odd --out lab/wrapper.py\n")
    assert not (project / "studies").exists()

    write(project, {"lab/odd.py": code.replace("[::-1][9]", "")})
    assert main(message.split("optrial ")[-1].split()) == 0
    assert "3 to run" in command("algorithms=lab/wrapper.py", *STUDY).out
    write(project, {"lab/odd.py": code.replace("lb[::-1][9]", "ub")})
    assert "3 to run" in command("algorithms=lab/wrapper.py", *STUDY).out


@pytest.mark.slow
@pytest.mark.skipif(not (shutil.which("cc") and shutil.which("Rscript")), reason="needs C and R")
def test_other_languages_reach_a_worker_whole_and_an_edited_companion_counts(
    project, plan, command
):
    guide = files("guides/other-languages.md")
    cell = {"cell_type": "code", "source": "def visit(f, lb, ub):\n    f(lb)"}
    sources = {
        "c/climb.c": '#include "rate.h"\n' + guide["climb.c"].replace("1.5", "RATE"),
        "c/rate.h": "#define RATE 1.5",
        "r/walk.R": 'source("size.R")\n' + guide["climb.R"].replace("0.3", "size"),
        "r/size.R": "size <- 0.3",
        "n/lab.ipynb": json.dumps({"cells": [cell]}),
    }
    write(project, sources)
    words = ("algorithms=c/climb.c,program:r/walk.R,n/lab.ipynb:visit", *STUDY)
    assert "9 to run" in command(*words).out
    assert "0 to run" in command(*words).out
    rows = {
        row["algorithm"]: row["best"]
        for row in stored(project / "studies/study")
        if row["seed"] == 1
    }

    sent = pickle.dumps(plan(*words))
    write(project, {"c/rate.h": "#define RATE 1.4", "r/size.R": "size <- 0.2"})
    assert "6 to run" in command(*words).out
    for folder in "crn":
        shutil.rmtree(project / folder)
    received = pickle.loads(sent)
    node = Loader(received.bundles)
    for cell in received.cells:
        assert cell.spec.algorithm.trials
        algorithm, problem = node.algorithm(cell.spec.algorithm), node.problem(cell.spec.problem)
        assert optcore.minimize(problem, algorithm, 100).f == rows[cell.algorithm.label]


@pytest.mark.slow
def test_the_report_says_who_was_led_back_and_who_handled_constraints(project, command):
    code = """
        import numpy as np

        def roam(f, lb, ub, T, constraints=None):
            best = (lb + ub) / 2
            for t in range(T):
                x = best + 9 * (ub - lb) * 1e-4 ** (t / T) * np.random.randn(20, len(lb))
                excess = np.maximum(constraints(x), 0).sum(axis=1) if constraints else 0
                best = x[np.argmin(f(x) + 1e3 * excess)]
    """
    write(project, {"roam.py": code})
    words = ("algorithms=roam.py,de", "problems=cec2006/g24", "seeds=3", "budget=400")
    command(*words, "report.enabled=true")
    page = (project / "studies/study/report/index.html").read_text("utf-8")
    rows = [row for row in stored(project / "studies/study") if row["algorithm"] == "roam"]
    assert min(row["outside_box"] for row in rows) > 40
    assert (
        "worsens with the distance" in page
        and "roam used the constraint handling of its own" in page
    )
    assert "Many points were outside" not in page
