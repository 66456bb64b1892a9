"""Projects as people lay them out: packages, extensions, programs and child processes."""

import hashlib
import shutil
import subprocess
import sys
import sysconfig

import pytest

from optcore.algorithms.adapters.inspection.matlab.companions import companions
from pipeline.plan.cells import ProblemSpec, Source
from pipeline.user_code.bundle import collect
from pipeline.user_code.dependencies.distributions import imported_distributions, imported_packages
from pipeline.user_code.loader import Loader
from tests.pipeline.harness import Driver, stored, write

PROBLEM = "\nimport optcore\nproblem = optcore.Problem(lambda x: value(), [0], [1])\n"
VALUE = "def value():\n    return 42.0\n"

LAYOUTS = {
    "a sibling package": {
        "cases/model.py": "from common.maths import value",
        "common/__init__.py": "",
        "common/maths.py": "from .deep import value",
        "common/deep.py": VALUE,
    },
    "its own package by name": {
        "cases/model.py": "from cases.numpy import value",
        "cases/numpy.py": f"import numpy; numpy.zeros\n{VALUE}",
    },
    "relative imports": {
        "app/__init__.py": "A = 42.0",
        "app/cases/__init__.py": "",
        "app/cases/model.py": "from .random import value",
        "app/cases/random.py": "from random import seed\nfrom .. import A\nvalue = lambda: A",
    },
    "relative imports with no __init__.py": {
        "app/cases/model.py": "from ..common import value",
        "app/common.py": VALUE,
    },
    "a package named like one of ours": {
        "pipeline/__init__.py": "",
        "pipeline/model.py": "from .parts import value",
        "pipeline/parts.py": VALUE,
    },
    "a sibling named like one of ours": {
        "cases/model.py": "from stats.fit import value",
        "stats/__init__.py": "",
        "stats/fit.py": VALUE,
    },
}

EXTENSION = """
    #include <Python.h>

    static PyObject *value(PyObject *module, PyObject *none) { return PyFloat_FromDouble(42); }
    static PyMethodDef functions[] = {{"value", value, METH_NOARGS}, {0}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "quick", 0, 0, functions};
    PyMODINIT_FUNC PyInit_quick(void) { return PyModuleDef_Init(&definition); }
"""

PARALLEL = """
    import multiprocessing

    from joblib import Parallel, delayed

    import optcore
    from cases import case


    def pooled(method):
        def objective(x):
            if method == "joblib":
                return sum(Parallel(n_jobs=2)(delayed(case)(k) for k in (1, 2)))
            with multiprocessing.get_context(method).Pool(1) as pool:
                return sum(pool.map(case, (1, 2)))

        return optcore.Problem(objective, [0], [1], name=method)
"""


def value_of(bundle, unpack_under=None, **arguments):
    loader = Loader({}, unpack_under)
    source = Source(loader.add(bundle), "pooled" if arguments else "")
    problem = loader.problem(ProblemSpec("model.py", source, arguments=arguments))
    with loader.active(source):
        return problem.evaluate([0]).f[0]


def assert_works_here_and_elsewhere(bundle, folder):
    assert value_of(bundle) == 42
    shutil.rmtree(folder)
    assert value_of(bundle) == 42


def lay_out(folder, files):
    entry = next(name for name in files if name.endswith("model.py"))
    write(folder, files | {entry: files[entry] + PROBLEM})
    return folder / entry


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_travels_whole_and_every_file_of_it_counts(layout, tmp_path):
    folder = tmp_path / "project"
    entry = lay_out(folder, LAYOUTS[layout])
    digests = {collect(entry, folders=[folder]).digest}
    for name in LAYOUTS[layout]:
        with (folder / name).open("a") as file:
            file.write("\n# edited")
        digests.add(collect(entry, folders=[folder]).digest)
    assert len(digests) == 1 + len(LAYOUTS[layout])
    assert_works_here_and_elsewhere(collect(entry, folders=[folder]), folder)


def test_the_working_folder_is_searched_in_a_study(project, command):
    lay_out(project, LAYOUTS["a sibling package"])
    command("algorithms=[de]", "problems=[cases/model.py]", "seeds=1", "budget=2")
    assert stored(project / "studies/study")[0]["best"] == 42


@pytest.mark.parametrize(
    "imports",
    [
        "import os, sys; sys.path.append(os.path.dirname(__file__) + '/..')\nimport common",
        "if __name__ == '__main__':\n    import common",
        "try:\n    from . import absent\nexcept ImportError:\n    pass",
        "import yaml",
        "import on_the_path",
    ],
)
def test_a_project_that_version_0_1_ran_keeps_its_digest(imports, tmp_path, monkeypatch):
    files = {"cases/__init__.py": "", "common.py": "", "yaml.py": "", "lib/on_the_path.py": ""}
    write(tmp_path, files | {"cases/model.py": imports})
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "lib"))
    monkeypatch.syspath_prepend(tmp_path / "lib")
    alone = hashlib.sha256(b"model.py\0" + hashlib.sha256(imports.encode()).digest())
    bundle = collect(tmp_path / "cases/model.py", folders=[tmp_path, tmp_path / "lib"])
    assert bundle.digest == alone.hexdigest()[:16]


def test_listed_files_may_lie_above_the_entry(tmp_path):
    reading = "import numpy\nvalue = lambda: numpy.loadtxt(__file__[:-8] + '../data/a.txt')"
    entry = lay_out(tmp_path / "p", {"cases/model.py": reading, "data/a.txt": "42"})
    assert_works_here_and_elsewhere(collect(entry, ["../data/*.txt"]), tmp_path / "p")


@pytest.mark.skipif(not shutil.which("gcc") or sys.platform != "linux", reason="needs gcc on Linux")
def test_a_compiled_extension_is_found_and_travels(tmp_path):
    entry = lay_out(tmp_path / "p", {"model.py": "from quick import value", "quick.c": EXTENSION})
    built = f"quick{sysconfig.get_config_var('EXT_SUFFIX')}"
    include = f"-I{sysconfig.get_path('include')}"
    subprocess.run(
        ["gcc", "-shared", "-fPIC", include, "quick.c", "-o", built], cwd=entry.parent, check=True
    )
    bundle = collect(entry)
    assert bundle.digest == collect(entry, [built]).digest
    assert_works_here_and_elsewhere(bundle, entry.parent)


@pytest.mark.skipif(sys.platform == "win32", reason="needs file modes")
def test_a_program_keeps_its_mode_and_a_node_unpacks_it_once(tmp_path):
    calling = (
        "import subprocess\nvalue = lambda: float(subprocess.check_output(__file__[:-8] + 'solve'))"
    )
    entry = lay_out(tmp_path / "p", {"model.py": calling, "solve": "#!/bin/sh\necho 42"})
    (tmp_path / "p/solve").chmod(0o755)
    bundle = collect(entry, ["solve"])
    (tmp_path / "p/solve").chmod(0o644)
    assert value_of(bundle, tmp_path / "node") == 42
    (program,) = (tmp_path / "node").rglob("solve")
    program.write_text("#!/bin/sh\necho 7")
    assert value_of(bundle, tmp_path / "node") == 7


@pytest.mark.parametrize("method", ["spawn", pytest.param("joblib", marks=pytest.mark.slow)])
def test_child_processes_run_the_code_of_their_own_bundle(method, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, {"model.py": PARALLEL, "pipeline.py": "raise SystemExit"})
    bundles = {}
    for factor in (1, 14):
        write(tmp_path, {"cases.py": f"def case(k):\n    return {factor} * k"})
        bundles[3 * factor] = collect(tmp_path / "model.py")
    for expected, bundle in bundles.items():
        assert value_of(bundle, method=method) == expected


@pytest.mark.slow
@pytest.mark.parametrize("cluster", ["serial", "embedded"])
def test_a_study_may_start_processes_inside_its_objective(cluster, project):
    write(project, {"model.py": PARALLEL, "cases.py": "def case(k):\n    return 14 * k"})
    words = ("algorithms=[de]", "problems=[{id:model.py:pooled,method:[joblib,fork,spawn]}]")
    more = ("seeds=1", "budget=1", "tracking=off", "report.enabled=false", f"cluster={cluster}")
    with Driver(project, *words, *more) as driver:
        assert "Traceback" not in driver.finish()
    assert [row["best"] for row in stored(project / "studies/study")] == [42] * 3


def test_a_matlab_file_takes_what_it_names_and_no_other_algorithm(tmp_path):
    needed = {
        "wolf.m": "function wolf\n% unlike whale\naddpath('tools'); start(); load shifts; hidden",
        "start.m": "x = levy(); w = dlmread('weights.txt');",
        "tools/levy.m": "",
        "private/hidden.m": "",
        "shifts.mat": "",
        "weights.txt": "",
    }
    write(tmp_path, needed | {"whale.m": "start()", "old/start.m": ""})
    assert set(collect(tmp_path / "wolf.m", companions=companions).files) == set(needed)


@pytest.mark.parametrize(
    ("code", "encoding", "companion"),
    [
        ("step1(x)", "utf-16", "step1.m"),
        ("feval(['step', num2str(k)], x)", "utf-8", "step1.m"),
        ("w = xlsread('data/weights.xlsx');", "utf-8", "data/weights.xlsx"),
    ],
)
def test_a_matlab_file_takes_its_companions_however_it_names_them(
    tmp_path, code, encoding, companion
):
    write(tmp_path, {companion: ""})
    (tmp_path / "wolf.m").write_text(f"function wolf\n{code}", encoding=encoding)
    assert set(collect(tmp_path / "wolf.m", companions=companions).files) == {"wolf.m", companion}


def test_the_installed_packages_that_a_bundle_imports_are_listed(tmp_path):
    write(
        tmp_path, {"model.py": "import os, optcore, helper", "helper.py": "from yaml import load"}
    )
    bundle = collect(tmp_path / "model.py")
    assert (imported_packages(bundle), imported_distributions(bundle)) == ({"yaml"}, {"PyYAML"})
