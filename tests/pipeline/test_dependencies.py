"""A stored run counts only while the modules, packages and data that it used are unchanged."""

import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import optcore
import pipeline
import stats
from tests.pipeline.harness import Driver, snapshot, stored, table, write
from tests.pipeline.tracking.studies import Logged

FORMAT_2 = Path(__file__).parent / "fixtures" / "format_2"

#: An algorithm whose only point, and so its result on `LINE`, is what `value()` gives.
POINT = """
import optcore

class Point(optcore.Algorithm):
    def search(self, evaluator, rng):
        evaluator([[value()]])
"""
LINE = "import optcore\nline = optcore.Problem(lambda x: x[0], [0], [100], name='line')"
#: A problem whose value is what `value()` gives.
LEVEL = "\nimport optcore\nlevel = optcore.Problem(lambda x: value(), [0], [1], noisy=True)\n"
AS_ALGORITHM = ("algorithms=mine.py", "problems=line.py", "seeds=2", "budget=1")
AS_PROBLEM = ("algorithms=random_search", "problems=mine.py", "seeds=2", "budget=1")
HERE = "from pathlib import Path\nHERE = Path(__file__).parent\n"
READING = "def value():\n    return float(open('data.txt').read())\n"

#: By name: the code that defines `value`, and the file that holds the number.
WAYS = {
    "a module on the path": ("from mylib import value", "../site/mylib.py"),
    "a module behind another": ("from front import value", "../site/pack/mylib.py"),
    "a module imported late": (
        "def value():\n    import mylib\n    return mylib.value()",
        "../site/mylib.py",
    ),
    "a computed name": (
        "import importlib\nvalue = lambda: importlib.import_module('my' + 'lib').value()",
        "../site/mylib.py",
    ),
    "a folder added to the path": (
        f"{HERE}import sys\nsys.path.insert(0, str(HERE / 'lib'))\nfrom mylib import value",
        "lib/mylib.py",
    ),
    "a file loaded by its path": (
        f"{HERE}import runpy\nvalue = runpy.run_path(HERE / 'lib/mylib.py')['value']",
        "lib/mylib.py",
    ),
    "data read at import": (
        f"{HERE}V = float((HERE / 'data.txt').read_text())\nvalue = lambda: V",
        "data.txt",
    ),
    "data read at each call": (READING, "data.txt"),
    "data kept by the first run": (
        "import functools, numpy as np\n"
        "value = functools.cache(lambda: float(np.loadtxt('data.txt')))",
        "data.txt",
    ),
    "data beside the project": (
        f"{HERE}value = lambda: float((HERE.parent / 'inputs/data.txt').read_text())",
        "../inputs/data.txt",
    ),
    "data read in a thread": (
        "from concurrent.futures import ThreadPoolExecutor as Pool\nfrom pathlib import Path\n"
        "value = lambda: float(Pool().submit(Path('data.txt').read_text).result())",
        "data.txt",
    ),
    "data that is written back as it was": (
        f"{HERE}def value():\n    text = (HERE / 'data.txt').read_text()\n"
        "    (HERE / 'data.txt').write_text(text)\n    return float(text)",
        "data.txt",
    ),
    "data handed to a program": (
        "import subprocess\nvalue = lambda: float(subprocess.check_output(['cat', 'data.txt']))",
        "data.txt",
    ),
    "data in a program's option": (
        "import subprocess\n"
        "value = lambda: float(subprocess.check_output(['dd', 'if=data.txt', 'status=none']))",
        "data.txt",
    ),
}
IN_A_CHILD = """
import multiprocessing
from pathlib import Path

def value():
    with multiprocessing.get_context({method!r}).Pool(1) as pool:
        return float(pool.apply(Path("data.txt").read_text))
"""


@pytest.fixture
def site(project, monkeypatch):
    """A folder on the import path, as an editable installation makes."""
    write(project, {"line.py": LINE, "../site/front.py": "from pack.mylib import value"})
    monkeypatch.syspath_prepend(project.parent / "site")
    return project.parent / "site"


def put(project, name, number):
    """Within one second and with the same size, so that bytecode would pass for current."""
    write(project, {name: f"value = lambda: {number}" if name.endswith(".py") else str(number)})
    os.utime(project / name, (1e9, 1e9))


def bests(project, study="studies/study"):
    return [float(row["best"]) for row in table(project / study)]


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("role", ["algorithm", pytest.param("noisy", marks=pytest.mark.slow)])
def test_an_edit_is_followed_and_undoing_it_restores_the_runs(project, command, site, way, role):
    (code, file), words = WAYS[way], AS_ALGORITHM if role == "algorithm" else AS_PROBLEM
    write(project, {"mine.py": code + (POINT if role == "algorithm" else LEVEL)})
    put(project, file, 1)
    command(*words)
    write(project, {"notes.txt": "unrelated", "../site/other.py": ""})
    assert "2 done, 0 to run" in command(*words).out

    put(project, file, 2)
    plan = command(*words, "dry_run=true").out
    assert "2 stored runs no longer count" in plan and Path(file).stem in plan
    command(*words)
    assert bests(project) == [2, 2]

    put(project, file, 1)
    assert "2 done, 0 to run" in command(*words).out
    assert bests(project) == list(pipeline.load_study("studies/study").runs["best"]) == [1, 1]


@pytest.mark.parametrize("method", ["fork", pytest.param("spawn", marks=pytest.mark.slow)])
def test_data_that_a_child_process_reads_counts(project, command, site, method):
    write(project, {"mine.py": IN_A_CHILD.format(method=method) + POINT})
    for number in (1, 2):
        put(project, "data.txt", number)
        command(*AS_ALGORITHM, "seeds=1")
        assert bests(project) == [number]


def test_an_edit_concerns_only_the_code_that_read_the_file(project, command, site):
    write(project, {"mine.py": READING + POINT, "data.txt": "1", "offset.txt": "10"})
    write(project, {"line.py": LINE.replace("x[0]", "x[0] + float(open('offset.txt').read())")})
    words = (*AS_ALGORITHM, "algorithms=mine.py,random_search", "problems=line.py,classic/sphere")
    words += ("dims=1",)
    command(*words)
    put(project, "data.txt", 2)
    assert "4 done, 4 to run" in command(*words).out
    put(project, "offset.txt", 20)
    assert "4 done, 4 to run" in command(*words).out
    assert bests(project)[:2] == [22, 22]


def test_two_projects_each_get_their_own_module_of_one_name(project, command, site):
    for number in (1, 2):
        code = WAYS["a folder added to the path"][0]
        write(project, {f"v{number}/mine.py": f"# version {number}\n{code}{POINT}"})
        put(project, f"v{number}/lib/mylib.py", number)
    path = sys.path.copy()
    command(*AS_ALGORITHM, "algorithms=[{id:v1/mine.py,label:a},{id:v2/mine.py,label:b}]")
    assert bests(project) == [1, 1, 2, 2]
    assert sys.path == path and "mylib" not in sys.modules


def test_a_module_that_the_caller_imported_before_an_edit_is_not_used(project, command, site):
    write(project, {"mine.py": "from mylib import value" + POINT})
    put(project, "../site/mylib.py", 1)
    earlier = __import__("mylib")
    put(project, "../site/mylib.py", 2)
    command(*AS_ALGORITHM)
    assert bests(project) == [2, 2] and sys.modules.pop("mylib") is earlier


def test_another_copy_of_a_module_on_the_path_is_a_change(project, command, site, monkeypatch):
    write(project, {"mine.py": WAYS["a module imported late"][0] + POINT})
    put(project, "../site/mylib.py", 1)
    command(*AS_ALGORITHM)
    put(project, "../newer/mylib.py", 2)
    monkeypatch.syspath_prepend(project.parent / "newer")
    command(*AS_ALGORITHM)
    assert bests(project) == [2, 2]


def install(folder, name, version):
    shutil.rmtree(folder, ignore_errors=True)
    info = f"{name}-{version}.dist-info"
    write(folder, {f"{info}/METADATA": f"Name: {name}\nVersion: {version}\n"})
    write(folder, {f"{info}/top_level.txt": name, f"{name}/data.txt": version})
    write(folder, {f"{name}/__init__.py": "value = lambda: 1"})


def test_the_version_of_an_imported_package_counts_and_is_reported(
    project, command, site, monkeypatch
):
    packages = project.parent / "env/site-packages"
    install(packages, "solverkit", "1.0")
    monkeypatch.syspath_prepend(packages)
    write(project, {"mine.py": "def value():\n    import solverkit\n    return 1" + POINT})
    words = (*AS_ALGORITHM, "algorithms=mine.py,random_search", "report.enabled=true")
    command(*words)
    assert "solverkit 1.0" in (project / "studies/study/report/methods.txt").read_text()
    install(packages, "solverkit", "2.0")
    assert "2 because the package solverkit has changed" in command(*words, "dry_run=true").out
    del sys.modules["solverkit"]


def test_our_own_dependencies_void_nothing_and_are_reported_as_they_were(project, command, site):
    write(project, {"mine.py": "import numpy, yaml\nvalue = lambda: 1" + POINT})
    older = project.parent / "older"
    for name in ("numpy", "PyYAML"):
        write(older, {f"{name}-0.1.dist-info/METADATA": f"Name: {name}\nVersion: 0.1\n"})
    sys.path.insert(0, str(older))
    command(*AS_ALGORITHM)
    sys.path.remove(str(older))
    assert "2 done, 0 to run" in command(*AS_ALGORITHM).out
    assert pipeline.load_study("studies/study").runs["status"].eq("ok").all()

    def numpy_versions():
        return stats.analyse_inputs(["studies/study"], out=None).dataset.packages["numpy"]

    assert numpy_versions() == "0.1"
    command(*AS_ALGORITHM, "seeds=3")
    assert numpy_versions() == f"0.1 and {sys.modules['numpy'].__version__}"


NO_DATA = """
    import os, subprocess, tempfile
    from pathlib import Path

    import optcore


    def cost(x, workdir):
        (workdir / "in.txt").write_text("1")
        with open("log.txt", "a+") as log:
            log.write(".")
        Path("count.txt").write_text(str(int(Path("count.txt").read_text()) + 1))
        subprocess.run("date +%N > solved.txt", shell=True, check=True)
        for name in (workdir / "in.txt", "solved.txt", ".cache/table.txt", os.environ["LOOSE"]):
            Path(name).read_text()
        Path(os.__file__).read_text(), Path(os.devnull).read_text()
        return float(Path("data.txt").read_text())


    problem = optcore.Problem(cost, [0], [1])
"""


def test_outputs_caches_and_temporary_files_are_no_dependencies(project, command, monkeypatch):
    files = dict.fromkeys(["log.txt", "count.txt", "solved.txt", ".cache/table.txt"], "0")
    write(project, files | {"mine.py": NO_DATA, "data.txt": "1"})
    with tempfile.NamedTemporaryFile() as loose:
        monkeypatch.setenv("LOOSE", loose.name)
        command(*AS_PROBLEM)
    for row in stored(project / "studies/study"):
        assert [entry[4] for entry in json.loads(row["dependencies"])] == ["data.txt"]


def test_a_file_that_one_run_read_counts_for_those_computed_with_it(project, command, site):
    late = "import itertools\nruns = itertools.count()\n"
    late += "value = lambda: float(open('data.txt').read()) if next(runs) else 0"
    write(project, {"mine.py": late + POINT, "data.txt": "1"})
    command(*AS_ALGORITHM)
    put(project, "data.txt", 2)
    assert "0 done, 2 to run" in command(*AS_ALGORITHM).out


def test_a_file_that_only_a_later_run_changes_is_no_dependency(project, command, site):
    memo = "import itertools\nruns, known = itertools.count(), open('memo.txt').read()\n"
    memo += "def value():\n    if next(runs):\n        print(1, file=open('memo.txt', 'a'))\n"
    write(project, {"mine.py": memo + "    return 1" + POINT, "memo.txt": ""})
    command(*AS_ALGORITHM)
    assert "2 done, 2 to run" in command(*AS_ALGORITHM, "seeds=4").out
    assert "4 done, 0 to run" in command(*AS_ALGORITHM, "seeds=4").out
    assert bests(project) == [1] * 4


def test_undoing_an_edit_outdates_the_report(project, command, site):
    write(project, {"mine.py": READING + POINT})
    for number, more in ((1, ()), (2, ("report.enabled=true",)), (1, ())):
        put(project, "data.txt", number)
        answer = command(*AS_ALGORITHM, *more)
    assert "report.outdated" in answer.err and not (project / "studies/study/report").exists()


def test_an_absent_file_leaves_the_latest_runs_standing(project, command, site):
    write(project, {"mine.py": READING + POINT})
    for number in (1, 2, 1):
        put(project, "data.txt", number)
        command(*AS_ALGORITHM)
    (project / "data.txt").unlink()
    plan = command(*AS_ALGORITHM).out
    assert "2 done, 0 to run" in plan and "data.txt, which cannot be found here" in plan
    assert bests(project) == [1, 1]


@pytest.mark.parametrize("way", ["data read at import", "data beside the project"])
def test_a_copy_of_a_project_goes_by_its_own_files(tmp_path, command, monkeypatch, way):
    first, (code, file) = tmp_path / "first/project", WAYS[way]
    write(first, {"mine.py": code + POINT, "line.py": LINE})
    put(first, file, 1)
    monkeypatch.chdir(first)
    command(*AS_ALGORITHM)
    copy = shutil.copytree(first.parent, tmp_path / "copy") / "project"
    monkeypatch.chdir(copy)
    put(first, file, 3)
    assert "2 done, 0 to run" in command(*AS_ALGORITHM).out
    put(copy, file, 2)
    command(*AS_ALGORITHM)
    assert bests(copy) == [2, 2]


def test_parts_from_a_study_with_other_data_do_not_count(project, command, site):
    write(project, {"mine.py": READING + POINT})
    for number, out in ((1, "ours"), (2, "theirs")):
        put(project, "data.txt", number)
        command(*AS_ALGORITHM, f"out={out}")
    shutil.copytree(project / "theirs/runs", project / "ours/runs", dirs_exist_ok=True)
    assert list(pipeline.load_study("ours").runs["best"]) == [1, 1]


def test_studies_with_other_data_are_not_pooled(project, command, site):
    write(project, {"mine.py": READING + POINT})
    for number, out in ((1, "ours"), (2, "theirs")):
        put(project, "data.txt", number)
        command(*AS_ALGORITHM, f"seeds=[{number}]", f"out={out}")
    with pytest.raises(stats.InputError, match=r"in its data\.txt"):
        stats.analyse_inputs(["ours", "theirs"], out=None)


def test_a_notebook_object_follows_its_data(project):
    def level(x):
        with open("data.txt") as file:
            return float(file.read())

    keys = {"algorithms": "random_search", "seeds": 2, "budget": 1, "cluster": "serial"}
    keys |= {"problems": optcore.Problem(level, [0], [1], noisy=True), "tracking": False}
    for number in (1, 2, 1):
        put(project, "data.txt", number)
        study = pipeline.run_study(report=False, **keys)
        assert list(study.runs["best"]) == [number] * 2
    assert len(stored(study.folder)) == 4


def test_data_that_is_edited_during_a_study_is_not_mixed(project, command, site):
    write(project, {"mine.py": EDITING + POINT, "data.txt": "1"})
    answer = command(*AS_ALGORITHM, "seeds=4")
    assert bests(project) == [2] * 4 and "because data.txt has changed" in answer.out


#: It edits its data in its third run, by a call that Python does not see, as an editor would.
EDITING = """
import ctypes, itertools
from pathlib import Path

calls = itertools.count(1)

def value():
    if next(calls) == 3:
        ctypes.CDLL(None).system(b"echo 2 > data.txt")
    return float(Path("data.txt").read_text())
"""


def test_the_plan_says_why_runs_under_other_keys_no_longer_count(project, command):
    words = ("algorithms=walk.py,de", "problems=bowl.py", "seeds=2", "budget=40")
    command(*words)
    for more, reason in [
        ("algorithm.de.population=7", "2 because the setting population of de has changed"),
        ("budget=50", "4 because the budget has changed"),
    ]:
        assert reason in command(*words, more, "dry_run=true").out
    assert "no longer" not in command(*words, "seeds=3", "dry_run=true").out
    for name, reason in [("steps.py", "code of walk"), ("bowl.py", "code or an argument of bowl")]:
        with (project / name).open("a") as file:
            file.write("\n# edited")
        assert reason in command(*words, "dry_run=true").out


def test_a_format_2_study_resumes_and_then_follows_its_helpers(project, command, monkeypatch):
    """The fixture is never regenerated: if this fails, users' stored studies have been orphaned."""
    folder = shutil.copytree(FORMAT_2, project / "old")
    monkeypatch.chdir(folder)
    monkeypatch.setenv("HOP_TOKEN", "example-token")
    monkeypatch.setenv("FIT_LICENCE", "example-licence")
    study = folder / "studies/sweep"
    parts, rows = snapshot(study / "runs"), table(study)
    assert list(pipeline.load_study(study).runs["best"]) == [float(row["best"]) for row in rows]

    answer = command("+sweep=sweep.yaml", "seeds=4", "report.enabled=true")
    assert "16 in all: 12 done, 4 to run" in answer.out
    assert parts.items() <= snapshot(study / "runs").items()
    assert [row for row in table(study) if row["seed"] != "4"] == rows
    assert "The runs used python" in (study / "report/methods.txt").read_text()

    write(folder, {"lib/strides.py": "STRIDE = 0.1\n"})
    assert "6 done, 6 to run" in command("+sweep=sweep.yaml").out
    assert table(study) != rows
    write(folder, {"lib/strides.py": "STRIDE = 0.5\n"})
    assert "12 done, 0 to run" in command("+sweep=sweep.yaml").out
    assert table(study) == rows


@pytest.mark.slow
def test_workers_on_ray_record_what_they_use_and_mlflow_follows(project, site):
    write(project, {"mine.py": WAYS["a module imported late"][0] + POINT})
    env = os.environ | {"PYTHONPATH": str(site)}
    for number in (1, 2, 1):
        put(project, "../site/mylib.py", number)
        with Driver(project, *AS_ALGORITHM, "report.enabled=false", env=env) as driver:
            driver.finish()
        logged = [run.data.metrics["best"] for run in Logged(project / "studies/study").runs]
        assert bests(project) == logged == [number] * 2


SEARCH = """
    import functools
    from pathlib import Path

    import optcore
    from near import NEAR

    weight = functools.cache(lambda: float(Path("weight.txt").read_text()))


    class Search(optcore.Algorithm):
        size: float = 1.0

        def search(self, evaluator, rng):
            import far

            while True:
                evaluator([[rng.random() + OWN + NEAR + far.FAR + weight() + self.size]])


    OWN = {}
"""
MODEL = """
    import sys
    from pathlib import Path

    import optcore

    sys.path.append(str(Path(__file__).parent / "lib"))
    from added import ADDED

    SHIFT = float(Path(__file__).with_name("shift.txt").read_text())


    def cost(x, rng):
        with open("calls.log", "a") as log:
            log.write(".")
        return x[0] + ADDED + SHIFT + float(Path("load.txt").read_text()) + rng.random() + {}


    problem = optcore.Problem(cost, [0], [100], noisy=True)
"""
SWEEP = """
    algorithms: [random_search, {{id: search.py, size: {}}}]
    problems: [model.py]
    seeds: 2
    budget: 3
"""
TEMPLATES = {
    "search.py": SEARCH,
    "model.py": MODEL,
    "sweep.yaml": SWEEP,
    "near.py": "NEAR = {}",
    "../site/far.py": "FAR = {}",
    "lib/added.py": "ADDED = {}",
    **dict.fromkeys(["weight.txt", "shift.txt", "load.txt"], "{}"),
}
UNRELATED = {"notes.txt": "{}", "lib/unused.py": "A = {}", "../site/unused.py": "A = {}"}
EDITS = st.dictionaries(st.sampled_from([*TEMPLATES, *UNRELATED]), st.integers(0, 2), max_size=2)


@given(st.lists(EDITS, min_size=2, max_size=4))
@settings(max_examples=8, suppress_health_check=[HealthCheck.function_scoped_fixture])
def test_after_any_edits_a_study_equals_one_computed_in_a_new_folder(project, command, site, edits):
    def outcome(out):
        return [(r["algorithm"], r["seed"], r["best"]) for r in table(project / "studies" / out)]

    shutil.rmtree(project / "studies", ignore_errors=True)
    numbers, seen = dict.fromkeys([*TEMPLATES, *UNRELATED], 0), []
    for step, edit in enumerate([{}, *edits]):
        numbers |= edit
        for name, template in (TEMPLATES | UNRELATED).items():
            write(project, {name: template.format(numbers[name])})
            os.utime(project / name, (1e9, 1e9))
        plan = command("+sweep=sweep.yaml").out
        command("+sweep=sweep.yaml", f"out=studies/new{step}")
        assert outcome("sweep") == outcome(f"new{step}")
        state = [numbers[name] for name in TEMPLATES]
        assert ("4 done, 0 to run" in plan) == (state in seen)
        seen.append(state)
