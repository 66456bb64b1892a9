"""What a cluster's node gets in place of the driver's working folder and environment."""

import dataclasses
import os
import shutil
from pathlib import Path
from unittest import mock

import pytest

from pipeline.config.overrides import parse_overrides
from pipeline.execution.worker.requirements import surroundings_of
from pipeline.plan.prepare import prepare
from pipeline.user_code.loader import Loader
from pipeline.user_code.surroundings import gather, strings_in
from tests.pipeline.harness import write

MODEL = '''
    """It has nothing to do with private.txt."""

    import os, subprocess

    import numpy as np

    import optcore

    def problem(table):
        def cost(x):
            subprocess.run("./solve deck.inp", shell=True)
            np.loadtxt(f"loads/case{int(x[0])}.txt"), os.listdir("meshes"), open("../above.txt")
            return float(os.environ["OFFSET"]) + len(os.environ["SOLVER"] + os.environ["HOME"])

        return optcore.Problem(cost, [0], [1])
'''
NAMED = ["solve", "deck.inp", "loads/case1.txt", "meshes/fine/a.msh", "../above.txt", "table.csv"]
UNNAMED = ["private.txt", "loads/notes.md", "meshes/.secret", ".env"]


@pytest.fixture
def surroundings(project, monkeypatch):
    write(project, {name: name for name in NAMED + UNNAMED} | {"model.py": MODEL})
    for name, value in {"OFFSET": "0.5", "SOLVER": "/here", "UNNAMED": "secret"}.items():
        monkeypatch.setenv(name, value)
    words = ["algorithms=de", "problems={id:model.py:problem,table:table.csv}"]
    study = prepare(parse_overrides(words), Loader({}))
    return surroundings_of(study.plan, study.loader)


def test_only_what_the_code_and_its_settings_name_is_sent(surroundings):
    assert sorted(surroundings.files.files) == sorted(NAMED)
    assert surroundings.variables == {"OFFSET": "0.5", "SOLVER": "/here"}


def test_a_variable_is_sent_even_if_it_starts_like_one_that_describes_the_machine(tmp_path):
    users = ["RAYLEIGH", "LCOE_RATE", "LDA_TOPICS", "VIRTUALMASS"]
    machines = ["RAY_ADDRESS", "LC_ALL", "LD_LIBRARY_PATH", "PYTHONPATH", "SLURMD_NODENAME"]
    environment = dict.fromkeys(users + machines, "1")
    assert gather(tmp_path, environment, environment).variables == dict.fromkeys(users, "1")


def test_a_name_is_found_in_a_generated_formula_of_many_terms():
    formula = "y = load('table.csv')" + " + x" * 1500
    assert list(strings_in("model.py", formula.encode())) == ["table.csv"]


def test_a_node_keeps_its_own_paths_but_takes_the_drivers_values(surroundings, tmp_path):
    with mock.patch.dict(os.environ, OFFSET="7", SOLVER="/there"):
        surroundings.enter(tmp_path / "node")
        assert (os.environ["OFFSET"], os.environ["SOLVER"]) == ("0.5", "/there")


@pytest.mark.parametrize("node", ["shares it", "has a copy", "has other files", "lacks it"])
def test_a_node_works_in_the_drivers_folder_only_if_it_has_the_same_files(
    surroundings, project, tmp_path, node
):
    os.chdir(tmp_path)
    if node != "shares it":
        surroundings = dataclasses.replace(surroundings, inode=-1)
    if node == "has other files":
        write(project, {"deck.inp": "the node's own"})
    elif node == "lacks it":
        shutil.rmtree(project)
    surroundings.enter(tmp_path / "node")
    assert (Path.cwd() == project) == (node in ("shares it", "has a copy"))
    assert [Path(name).read_text() for name in NAMED] == NAMED
