"""The behaviour of a study's runs, in Python, in a paper and in the report."""

import csv
import io
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml

from optcore import ConfigError
from pipeline import load_study, replay_behaviour
from pipeline.cli import main
from tests.pipeline.harness import write
from tests.stats.paper.papers import needs_latex, numbers, typeset

F5 = "cec2017/f5"
SMALL = (f"problems={F5}", "dims=10", "budget=300", "out=s")
SCATTER = """
    import os
    import numpy as np

    if "MARK" in os.environ:
        open(os.environ["MARK"], "w").close()

    def scatter(fobj, lb, ub, dim):
        while True:
            fobj(lb + (ub - lb) * np.random.rand(dim) ** float(os.environ.get("SKEW", 1)))
"""
MODEL = """
    import os
    import optcore

    def gain(x):
        with open(os.environ["CALLS"], "a") as log:
            log.write(f"{x[0]} {x[1]}\\n")
        return -float(x @ x)

    p = optcore.Problem(gain, [-1, -1], [2, 2], maximize=True, name="p", noisy=NOISY)
"""
IN_C = """
    #include <stdlib.h>
    #include "optrial.h"

    void optrial_search(const optrial_run *run) {
        double x[run->dim], f;
        for (;;) {
            for (int j = 0; j < run->dim; j++)
                x[j] = run->lower[j] + (run->upper[j] - run->lower[j]) * rand() / RAND_MAX;
            optrial_evaluate(x, 1, &f);
        }
    }
"""
IN_MATLAB = """
    function hop(fobj, lb, ub, dim)
      while true
        fobj(lb + rand(1, dim) .* (ub - lb));
      end
    end
"""


@pytest.fixture
def paper(project, capsys):
    def build(*words, code=0, study="s", **keys):
        exhibit = {"figure": "behaviour", "from": study, **keys}
        write(project, {"paper.yaml": yaml.dump({"exhibits": {"how": exhibit}})})
        assert main(["paper", "paper.yaml", "--out", "paper", *words]) == code
        return "".join(capsys.readouterr())

    return build


@pytest.fixture
def model(project, command, monkeypatch):
    """Run a study of a user's model, and return a function that gives the calls made since."""

    def run(*words, noisy=False):
        log = project / "calls.log"
        monkeypatch.setenv("CALLS", str(log))
        write(project, {"model.py": MODEL.replace("NOISY", str(noisy))})
        command(
            "algorithms=de",
            "algorithm.de.population=10",
            "problems=model.py",
            "budget=100",
            "out=s",
            *words,
        )
        log.write_text("")
        return lambda: [list(map(float, line.split())) for line in log.read_text().splitlines()]

    return run


def test_the_median_run_is_replayed_unless_a_seed_is_named(command):
    command("algorithms=pso", "algorithm.pso.population=20", "seeds=4", *SMALL)
    runs = load_study("s").runs.sort_values("error")
    found = replay_behaviour("s", "pso", F5)
    assert (found.seed, found.best[-1]) == tuple(runs.iloc[1][["seed", "best"]])
    assert (found.generation, len(found.diversity), found.landscape) == (20, 15, None)
    worst = replay_behaviour("s", "pso", F5, runs.seed.iloc[-1], generation=50, contours=True)
    assert (worst.best[-1], len(worst.diversity)) == (runs.best.iloc[-1], 6)
    assert worst.landscape.shape == (40, 40)
    with pytest.raises(ConfigError, match=r"no run of pso on .* seed 9"):
        replay_behaviour("s", "pso", F5, 9)


@pytest.mark.parametrize(
    ("entry", "source", "program"),
    [
        ("scatter.py", SCATTER, "sh"),
        pytest.param("dots.c", IN_C, "cc", marks=pytest.mark.slow),
        pytest.param("hop.m", IN_MATLAB, "octave", marks=pytest.mark.slow),
    ],
    ids=["python", "c", "matlab"],
)
def test_all_points_of_outside_code_are_seen(project, command, entry, source, program):
    if not shutil.which(program):
        pytest.skip(f"needs {program}")
    write(project, {entry: source})
    command(f"algorithms={entry}", "seeds=1", *SMALL)
    Path(entry).unlink()
    found = replay_behaviour("s", Path(entry).stem, F5)
    assert len(np.unique(found.history, axis=0)) == 300 and found.generation == 30
    assert found.diversity.mean() == pytest.approx(0.24, abs=0.015)


def test_a_replay_that_is_another_run_is_refused(project, command, monkeypatch):
    write(project, {"scatter.py": SCATTER})
    command("algorithms=scatter.py", "seeds=1", *SMALL)
    monkeypatch.setenv("SKEW", "2")
    with pytest.raises(ConfigError, match=r"not the stored run.*stored result is .* seed does not"):
        replay_behaviour("s", "scatter", F5)


@pytest.mark.parametrize(("noisy", "cost"), [(False, 100), (True, 110)])
def test_a_model_is_called_only_as_often_as_permitted(model, noisy, cost):
    calls = model("seeds=3", noisy=noisy)
    for permitted in 0, cost - 1:
        with pytest.raises(ConfigError, match=f"up to {cost} times.*set model_calls={cost}$"):
            replay_behaviour("s", "de", "p", model_calls=permitted)
    with pytest.raises(ConfigError, match=f"model_calls={cost + 1600}"):
        replay_behaviour("s", "de", "p", model_calls=cost, contours=True)
    with pytest.raises(ConfigError, match="fewer than two generations"):
        replay_behaviour("s", "de", "p", model_calls=cost, generation=60)
    assert calls() == []
    found = replay_behaviour("s", "de", "p", model_calls=cost)
    assert len(calls()) == cost and found.history.tolist() == calls()[:100]
    assert found.seed == load_study("s").runs.sort_values("best").seed.iloc[1]


def test_a_paper_pays_for_a_replay_once(model, paper):
    calls = model("seeds=2")
    assert "exhibit how: replaying 1 run calls your model up to 100 times" in paper(code=2)
    assert calls() == []
    paper(model_calls=100, panels="history")
    assert len(calls()) == 100 and "contours" not in Path("paper/how.tex").read_text()
    paper(panels=["history", "convergence"], caption="Another")
    assert len(calls()) == 100
    assert numbers(Path("paper"))["how/de/p/seed"] == str(
        load_study("s").runs.set_index("seed").best.idxmax()
    )
    model("seeds=3")
    assert "set model_calls: 100" in paper(code=2, panels="history")


def test_the_code_of_a_received_study_runs_only_with_consent(project, command, paper, monkeypatch):
    write(project, {"scatter.py": SCATTER})
    command("algorithms=scatter.py,de", "seeds=1", *SMALL)
    shutil.copytree("s", "received")
    mark = project / "ran"
    monkeypatch.setenv("MARK", str(mark))
    assert "add --yes" in paper(study="received", code=2)
    with pytest.raises(ConfigError, match=r"runs scatter\.py .* trust=True"):
        replay_behaviour("received", "scatter", F5)
    terminal = type("Terminal", (io.StringIO,), {"isatty": lambda self: True})
    monkeypatch.setattr("sys.stdin", terminal("n\n"))
    assert "nothing was run" in paper(study="received", code=2)
    replay_behaviour("received", "de", F5)
    assert not mark.exists()
    paper("--yes", study="received", panels="diversity")
    assert mark.exists()
    replay_behaviour("received", "scatter", F5, trust=True)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"panels": ["histroy"]}, "history"),
        ({"generation": 1}, "generation must be"),
        ({"variables": [1, 11]}, "from 1 to 10"),
        ({"seed": 7}, "no finished run of de"),
        ({"study": "s/runs.csv"}, "needs a study folder"),
    ],
)
def test_a_papers_mistakes_are_named(command, paper, keys, cause):
    command("algorithms=de", "seeds=1", *SMALL)
    assert re.search(f"exhibit how: .*{cause}", paper(code=2, **keys))


@pytest.mark.slow
@needs_latex
def test_the_starters_figure_fits_the_page_and_has_the_numbers_of_python(project, command):
    command("algorithms=de,pso", "seeds=3", *SMALL, f"problems={F5},design/spring")
    assert main(["paper", "s", "--out", "paper"]) == 0
    lines = Path("paper/paper.yaml").read_text().splitlines()
    (line,) = (line for line in lines if "figure: behaviour" in line)
    write(project, {"paper/mine.yaml": "exhibits:\n" + line.replace("# ", "", 1)})
    assert main(["paper", "paper/mine.yaml", "--out", "paper"]) == 0
    assert "Morales" in typeset(project / "paper/paper.tex")
    share = replay_behaviour("s", "pso", F5).mean_exploration
    assert numbers(Path("paper"))["behaviour/pso/F5/exploration"] == f"{share:.1f}"


@pytest.mark.slow
def test_the_report_replays_what_it_is_asked_for_and_names_what_it_cannot(
    project, command, monkeypatch
):
    write(project, {"scatter.py": SCATTER})
    study = ("algorithms=de,pso,scatter.py", "seeds=3", *SMALL, "report.enabled=true")
    command(*study, "report.figures=none")
    assert not Path("s/report/tables/behaviour.csv").exists()
    monkeypatch.setenv("SKEW", "2")
    answer = command(*study, "report.behaviour.algorithms=[de,sc*]")
    assert "not the stored run" in answer.err
    assert "Not drawn: scatter on" in Path("s/report/index.html").read_text()
    (row,) = csv.DictReader(Path("s/report/tables/behaviour.csv").read_text().splitlines())
    found = replay_behaviour("s", "de", F5)
    assert (int(row["Seed"]), float(row["Exploration %"])) == (found.seed, found.mean_exploration)
    assert len(list(Path("s/report/figures").glob("search_history_*.svg"))) == 1


@pytest.mark.parametrize(
    ("word", "cause"),
    [
        ("report.behaviour=true", "set report.behaviour.model_calls=100"),
        ("report.behaviour.problems=q", "unknown problem 'q'"),
        ("report.behaviour.panel=history", "panels"),
        ("report.behaviour=all", "true, false or a mapping"),
    ],
)
def test_the_report_refuses_before_any_run(project, command, word, cause):
    write(project, {"model.py": MODEL.replace("NOISY", "False")})
    study = ("algorithms=de", "problems=model.py", "budget=100", "out=s", "report.enabled=true")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CALLS", str(project / "calls.log"))
        assert cause in command(*study, word, code=2).err
    assert not Path("s").exists()
