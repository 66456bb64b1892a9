import shutil
import sys

import pytest

from pipeline.plan.cells import ProblemSpec, Source
from pipeline.user_code.bundle import collect
from pipeline.user_code.loader import Loader
from tests.pipeline.harness import MINE, STEPS, WALK, stored, table, write
from tests.pipeline.manual import files

MODEL = {
    "model.py": """
        from pathlib import Path

        import optcore


        def objective(x):
            from parts.scale import factor  # not imported until a run needs it

            return factor * float((Path(__file__).parent / "data" / "level.txt").read_text())


        problem = optcore.Problem(objective, [0], [1])
    """,
    "parts/__init__.py": "",
    "parts/scale.py": "from . import base\nimport loose.unit\nfactor = base.value * loose.unit.one",
    "parts/base.py": "value = 2",
    "loose/unit.py": "one = 1",
    "data/level.txt": "21",
    "unrelated.py": "raise SystemExit",
}


def test_the_manuals_problems_are_solved(project, command):
    write(project, files("guides/your-problem.md"))
    problems = "problems=can.py,ridge.py:ridge"
    command("algorithms=jade", problems, "dims=5", "seeds=1", "budget=20000")
    can, ridge = table(project / "studies/study")
    least_metal = 3 * (2 * 3.141592653589793) ** (1 / 3) * 330 ** (2 / 3)  # height = diameter
    assert float(can["best"]) == pytest.approx(least_metal, rel=1e-4)
    assert (ridge["problem"], ridge["dim"]) == ("ridge", "5") and float(ridge["error"]) < 1e-6


def test_a_structure_file_is_rerun_only_when_its_meaning_changes(project, command):
    truss = files("guides/structures.md")["footbridge.yaml"]
    words = (*MINE, "problems=[bridge.yaml]", "seeds=2")
    for content, new in ((truss, 2), (f"# note\n{truss}", 0), (truss.replace("7850", "7800"), 2)):
        write(project, {"bridge.yaml": content})
        assert f"{new} to run" in command(*words).out
    assert table(project / "studies/study")[0]["problem"] == "footbridge"


def test_a_bundle_works_where_the_files_are_not(tmp_path):
    write(tmp_path / "code", MODEL)
    bundle = collect(tmp_path / "code" / "model.py", ["data"])
    assert set(bundle.files) == set(MODEL) - {"unrelated.py"}
    shutil.rmtree(tmp_path / "code")
    loader = Loader({})
    source = Source(loader.add(bundle))
    problem = loader.problem(ProblemSpec("model.py", source))
    with loader.active(source):
        assert problem.evaluate([[0.5]]).f == 42
    assert "parts" not in sys.modules


@pytest.mark.skipif(sys.version_info >= (3, 13), reason="pathlib accepts the pattern")
def test_a_malformed_pattern_of_files_is_named(project, command):
    answer = command(*MINE, "problems={id:bowl.py,files:['data/**.csv']}", code=2)
    assert "'data/**.csv' is not a pattern" in answer.err and answer.err.count("\n") == 1


def test_an_edit_reruns_only_its_own_runs_and_undoing_it_none(project, command):
    write(project, {"other/walk.py": WALK, "other/steps.py": STEPS.replace("0.5", "0.1")})
    words = (*MINE, "seeds=2", "algorithms=[walk.py,{id:other/walk.py,label:other}]")
    study = project / "studies/study"
    command(*words)
    first = table(study)
    assert first[0]["best"] != first[2]["best"]  # each has its own module called steps

    write(project, {"steps.py": STEPS.replace("0.5", "0.1")})
    assert "2 done, 0 to run" in command(*words).out  # now the very same code as the other
    write(project, {"steps.py": STEPS.replace("0.5", "0.9")})
    assert "2 done, 2 to run" in command(*words).out
    assert table(study)[2:] == first[2:] and table(study)[0]["best"] != first[0]["best"]

    (project / "steps.py").write_bytes(STEPS.strip().replace("\n    ", "\r\n").encode() + b"\r\n")
    assert "4 done, 0 to run" in command(*words).out
    assert table(study) == first and len(stored(study)) == 6


def test_paths_start_at_the_sweep_and_the_project_can_move(project, command, tmp_path, monkeypatch):
    write(project, {"s.yaml": "{algorithms: [walk.py], problems: [bowl.py], seeds: 1, budget: 9}"})
    monkeypatch.chdir(tmp_path)
    write(tmp_path, {"walk.py": "raise RuntimeError('the wrong file')"})
    assert "1 to run" in command("+sweep=project/s.yaml").out
    project.rename(tmp_path / "moved")
    assert "0 to run" in command("+sweep=moved/s.yaml").out


@pytest.mark.parametrize("name", ["random.py", "numpy.py", "my-walk v2.0.py"])
def test_a_file_may_have_any_name(project, command, name):
    write(project, {name: WALK.replace("import optcore", "import optcore, random; random.seed")})
    command(*MINE, "seeds=1", f"algorithms=[{name}:Walk]")
    assert table(project / "studies/study")[0]["status"] == "ok"


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ("def step(:", "steps.py, line 1: SyntaxError"),
        ("\nx = 1\nimport absent_package", "steps.py, line 2: ModuleNotFoundError"),
        ("import sys; sys.exit(0)", "steps.py, line 1: SystemExit"),
    ],
)
def test_a_mistake_in_the_code_is_located_before_anything_runs(project, command, steps, message):
    write(project, {"steps.py": steps})
    answer = command(*MINE, code=2)
    assert message in answer.err and answer.err.count("\n") == 1
