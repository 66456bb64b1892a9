"""The manual's mast, through the real CalculiX."""

import os
import shutil

import numpy as np
import pytest

from tests.pipeline.harness import Driver, results, stored, write
from tests.pipeline.manual import files

pytestmark = pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX (calculix-ccx)")

MAST = files("guides/simulators.md")["mast.py"]


def test_the_mast_sways_as_beam_theory_says():
    names = {}
    exec(MAST, names)
    radii, wall = np.array([130.0, 110.0, 70.0]), 4
    out = names["problem"].evaluate([*radii, wall])
    inertia = np.pi / 4 * (radii**4 - (radii - wall) ** 4)
    by_unit_load = 4000 * 2000**3 / (3 * 210_000) * np.sum([19, 7, 1] / inertia)
    assert 60 * (1 + out.g[0, 0]) == pytest.approx(by_unit_load, rel=0.03)


@pytest.mark.slow
def test_a_study_killed_halfway_ends_equal_to_an_unbroken_one(project):
    calls = project / "calls"
    counting = f'#!/bin/sh\nprintf . >> "{calls}"\nexec "{shutil.which("ccx")}" "$@"\n'
    write(project, {"mast.py": MAST, "bin/ccx": counting})
    (project / "bin/ccx").chmod(0o755)
    env = os.environ | {"PATH": f"{project / 'bin'}{os.pathsep}{os.environ['PATH']}"}
    words = ["algorithms=de,pso", "algorithm.de.population=12", "algorithm.pso.population=12"]
    words += ["problems=mast.py", "seeds=1", "budget=120", "cluster.workers=2"]
    words += ["tracking=off", "report.enabled=false"]

    def started(*words):
        calls.write_text("")
        return Driver(project, *words, env=env)

    serial = [word for word in words if not word.startswith("cluster.")]
    with started(*serial, "cluster=serial", "out=unbroken") as driver:
        driver.finish()
    whole = calls.stat().st_size
    with started(*words, "out=broken") as driver:  # which ends with SIGKILL for every process
        driver.wait_for(lambda: calls.stat().st_size > 0.6 * whole)
    assert len(stored(project / "broken")) < 2
    with started(*words, "out=broken") as driver:
        driver.finish()
    assert calls.stat().st_size < whole
    assert results(project / "broken") == results(project / "unbroken")
    for row in stored(project / "broken"):
        assert row["feasible"] and row["best"] < 203 and row["value_changed"] == ""
