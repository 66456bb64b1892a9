"""The package as users install it, run from outside the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.pipeline.harness import MINE, Driver, table, write

ROOT = Path(__file__).parents[2]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Where optrial lands when pip builds a wheel from a git URL of today's files."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    folder = tmp_path_factory.mktemp("install")
    source = folder / "source"
    for package in ("conf", "optcore", "pipeline", "stats"):
        shutil.copytree(ROOT / package, source / package, ignore=lambda *_: ["__pycache__"])
    for file in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / file, source)
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for step in (["init", "-q"], ["add", "."], ["commit", "-q", "--no-gpg-sign", "-m", "test"]):
        subprocess.run([*git, *step], check=True)
    subprocess.run([*PIP, "wheel", *OFFLINE, "-w", folder, f"git+{source.as_uri()}"], check=True)
    (wheel,) = folder.glob("optrial-*.whl")
    target = ["--no-compile", "--target", folder / "site"]
    subprocess.run([*PIP, "install", *OFFLINE, *target, wheel], check=True)
    return folder / "site"


def test_it_runs_from_an_empty_folder_on_its_own_sweeps(site, tmp_path):
    write(site, {"conf/sweep/marker.yaml": "# Only the installed copy has this."})
    with Driver(tmp_path, env=os.environ | {"PYTHONPATH": str(site)}) as driver:
        output = driver.finish()
    assert "Only the installed copy" in output
    assert all(f"  {path.stem} " in output for path in ROOT.glob("conf/sweep/*.yaml"))


def test_it_runs_beside_a_users_own_conf_package_and_stats_module(site, project):
    hostile = "raise RuntimeError('this belongs to another project')"
    others = {"conf/config.yaml": "defaults: [model: resnet]", "conf/cluster/embedded.yaml": "a: 1"}
    write(project, {"conf/__init__.py": hostile, "stats.py": hostile, **others})
    words = ("+sweep=quick", *MINE, "seeds=2", "cluster=serial", "tracking=off")
    with Driver(project, *words, env=os.environ | {"PYTHONPATH": str(site)}) as driver:
        driver.finish()
    assert [row["status"] for row in table(project / "studies/quick")] == ["ok", "ok"]
    assert (project / "studies/quick/report/index.html").is_file()


def test_the_wheel_has_what_other_languages_need(site):
    runners = "optcore/algorithms/adapters/runners"
    needed = [path for kind in ("*.h", "*.c", "*.m") for path in (ROOT / runners).rglob(kind)]
    assert (site / runners / "c/optrial.h").exists()
    assert [path for path in needed if not (site / path.relative_to(ROOT)).exists()] == []
