import os
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import pytest
import threadpoolctl

from pipeline.cli import main
from pipeline.config.compose import compose_study
from pipeline.config.overrides import parse_overrides
from pipeline.plan.build import build_plan
from pipeline.user_code.loader import Loader
from tests.pipeline.harness import MINE, results, write_project


class Answer(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A user's working folder, with an algorithm and a problem in it."""
    folder = tmp_path / "project"
    write_project(folder)
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def command(project, capsys):
    """Run the command in this process: serially, and without MLflow or a report unless asked."""

    def run(*words, code=0):
        with mock.patch.dict(os.environ), threadpoolctl.threadpool_limits():
            status = main(["cluster=serial", "tracking=off", "report.enabled=false", *words])
        answer = Answer(status, *capsys.readouterr())
        assert status == code, answer
        return answer

    return run


@pytest.fixture
def plan(project):
    return lambda *words: build_plan(compose_study(parse_overrides(words)), Loader({}))


@pytest.fixture
def undisturbed(command, tmp_path):
    """The results of a serial study of `Walk` with so many seeds."""

    def compute(seeds):
        command(*MINE, f"seeds={seeds}", f"out={tmp_path / 'undisturbed'}")
        return results(Path(tmp_path, "undisturbed"))

    return compute
