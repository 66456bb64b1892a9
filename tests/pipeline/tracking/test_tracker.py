"""The tracker as the driver uses it: a real process."""

import base64
import os
import shlex
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress

import psutil
import pytest

from pipeline.tracking import Tracker, tracker
from pipeline.tracking.process import tracking_lock
from pipeline.tracking.state import read_id
from tests.pipeline.harness import MINE, Driver, Gate, results
from tests.pipeline.tracking.servers import free_port, wait_until
from tests.pipeline.tracking.studies import (
    Logged,
    add_part,
    finished,
    make_study,
    older_database,
    row,
    sync,
    write_report,
)


@pytest.fixture
def start():
    started = []

    def start(*arguments):
        started.append(Tracker(*arguments))
        started[-1].start()
        return started[-1]

    yield start
    for each in started:
        each.stop()


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.slow
def test_two_studies_share_a_new_store(tmp_path, start, monkeypatch):
    (here := tmp_path / "here").mkdir()
    monkeypatch.chdir(here)
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "sqlite:///ignored.db")
    root = tmp_path / "Ann's 100% studies"
    studies = [make_study(root / name, [row(1)], seeds=[1, 2]) for name in "ab"]
    trackers = [start(study) for study in studies]
    for study in studies:
        add_part(study, [row(2)])
        write_report(study, {"jade": 1.0})
    for each, study in zip(trackers, studies, strict=True):
        outcome = each.finish()
        assert outcome.complete and outcome.page is None, outcome.message
        logged = Logged(study)
        assert logged.statuses() == finished([1, 2])

    assert not list(here.iterdir())
    assert {path.name for path in root.glob("[!.]*")} == {"a", "b", "mlflow.db", "mlartifacts"}


def test_an_unreachable_server_is_reported_at_once_and_again_at_the_end(tmp_path, start):
    warnings = []
    address = f"127.0.0.1:{free_port()}"
    running = start(make_study(tmp_path / "study"), f"http://ann:s3cret@{address}", warnings.append)
    wait_until(lambda: warnings)
    outcome = running.finish()
    assert not outcome.complete and "run the same command again" in outcome.message
    assert len(warnings) == 1
    for message in (*warnings, outcome.message):
        assert f"http://{address}: it is unreachable (connection refused)" in message


@pytest.mark.slow
def test_a_stalled_server_is_given_up_and_credentials_go_nowhere_else(
    tmp_path, proxy, server, start, monkeypatch
):
    monkeypatch.setattr(tracker, "SERVER_PATIENCE", 1.0)
    stalled, released = threading.Event(), threading.Event()

    def stall(method, path):
        if path.endswith("log-batch"):
            stalled.set()
            released.wait()
            return 503

    proxy.fault = stall
    study = make_study(tmp_path / "stalled", map(row, range(1, 121)))
    running = start(study, proxy.uri.replace("//", "//ann:s3cret%21@"))
    assert stalled.wait(180)
    process = psutil.Process(running._child.process.pid)
    assert "s3cret" not in shlex.join(process.cmdline()) + str(process.environ())
    assert process.nice() > os.nice(0) or os.nice(0) == 19
    notices = []
    outcome = running.finish(notices.append)
    released.set()
    assert is_gone(process)
    assert outcome.message.startswith(f"Could not log 120 runs to the MLflow server {proxy.uri}: ")
    assert outcome.page.startswith(f"{proxy.uri}/#/experiments/")
    (notice,) = notices
    assert "120 runs to go" in notice
    assert "tracking.detail=cells" in notice and "tracking.detail=cells" in outcome.message

    expected = "Basic " + base64.b64encode(b"ann:s3cret!").decode()
    assert {header for _, _, header in proxy.requests} == {expected}
    files = [*study.rglob("*"), *server.folder.rglob("*")]
    assert not any(b"s3cret" in file.read_bytes() for file in files if file.is_file())
    cells = sync(study, server.uri, "cells", cells=True)
    assert [(run.info.status, run.data.metrics["runs"]) for run in cells.runs] == [
        ("FINISHED", 120)
    ]
    assert not Logged(study, server.uri).runs


def test_a_database_of_an_older_mlflow_is_left_as_it_is_and_the_study_finishes(project):
    content = older_database(project / "studies" / "mlflow.db")
    with Driver(project, *MINE, "seeds=2", "cluster=serial", "report.enabled=false") as driver:
        output = driver.finish()
    assert (project / "studies" / "mlflow.db").read_bytes() == content
    assert len(results(project / "studies" / "study")) == 2
    assert "another version of MLflow made it" in output and "tracking.uri=sqlite:///" in output
    assert "optrial dashboard" in output or "pipeline dashboard" in output
    assert "env MLFLOW" not in output


def test_a_new_database_is_filled_and_changed_without_importing_mlflow(
    empty_database, tmp_path, start, monkeypatch
):
    (tmp_path / "sitecustomize.py").write_text("import sys\nsys.modules['mlflow'] = None")
    monkeypatch.syspath_prepend(tmp_path)
    study = make_study(tmp_path / "studies" / "study", [row(1)])
    for labels in {"jade": "jade"}, {"jade": "Ours"}:
        write_report(make_study(study, labels=labels), {labels["jade"]: 1.0})
        outcome = start(study).finish()
        assert outcome.complete, outcome.message
    assert [run.data.params["algorithm"] for run in Logged(study).runs] == ["Ours"]


@pytest.mark.slow
def test_a_changed_study_that_is_stopped_leaves_nothing_outdated_on_the_server(project, server):
    gate, study = Gate(project, free=5), project / "studies" / "study"
    words = (*MINE, *gate.words, "seeds=3", "cluster=serial", f"tracking.uri={server.uri}")
    with Driver(project, *words) as driver:
        driver.finish()
    with Driver(project, *words, "algorithm.Walk.size=5") as driver:
        driver.wait_for(gate.waiting)
        wait_until(lambda: "Running: 2 of 3" in Logged(study, server.uri, True).description())
        driver.process.send_signal(signal.SIGINT)
        driver.finish(130)
    singles, cells = Logged(study, server.uri), Logged(study, server.uri, cells=True)
    assert cells.description().startswith("**Stopped: 2 of 3 runs done** · [Single runs]")
    assert [(run.info.status, run.data.params["size"]) for run in cells.runs] == [("KILLED", "5")]
    assert not singles.summaries and len(singles.superseded()) == 3 + 1
    whole = [run for run in singles.runs if run.info.status == "FINISHED"]
    assert {run.data.params["size"] for run in whole} <= {"5"}


def test_the_tracker_needs_nothing_that_windows_lacks(root, tmp_path, start, monkeypatch):
    lacking = "fork", "nice", "setpgid", "killpg", "getppid"
    (tmp_path / "sitecustomize.py").write_text(f"import os\nfor n in {lacking}: delattr(os, n)")
    monkeypatch.syspath_prepend(tmp_path)
    for name in lacking:
        monkeypatch.delattr(os, name)
    study = make_study(root / "study", [row(1)])
    assert start(study).finish().complete
    assert Logged(study).statuses() == finished([1])


DRIVER = """
import os, sys, time
from pathlib import Path
from pipeline.tracking import Tracker

tracker = Tracker(Path(sys.argv[1]))
tracker.start()
fork = os.fork()  # holds the tracker's channel open, as a worker forked by the driver would
if fork:
    print(tracker._child.process.pid, flush=True)
time.sleep(600)
"""


@pytest.mark.slow
def test_the_tracker_waits_for_its_predecessor_and_dies_with_its_driver(root):
    study = make_study(root / "study", map(row, range(1, 1001)))
    predecessor = tracking_lock(study)
    predecessor.acquire()
    command = [sys.executable, "-c", DRIVER, study]
    with subprocess.Popen(command, stdout=subprocess.PIPE, process_group=0) as driver:
        try:
            process = psutil.Process(int(driver.stdout.readline()))
            wait_until(lambda: process.num_threads() >= 3)
            time.sleep(0.5)
            assert not (study / ".tracking" / "scratch").exists() and not read_id(study)
            predecessor.release()
            wait_until(
                lambda: any(root.glob("mlartifacts/*/*/*/best.json"))
            )  # in the middle of writing
            driver.kill()
            wait_until(lambda: is_gone(process))
        finally:
            os.killpg(driver.pid, signal.SIGKILL)
    assert sync(study).statuses() == finished(range(1, 1001))
