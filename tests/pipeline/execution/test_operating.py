"""A long study's everyday life: scarce resources, talkative models, outages and lost terminals."""

import errno
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import closing
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import optcore
from optcore import ConfigError
from optcore.run import run_trial
from pipeline.cli import main
from pipeline.config.cluster import read_cluster
from pipeline.execution.node.worker_output import WorkerOutput, output_file
from pipeline.execution.output_text import KEPT_BYTES
from pipeline.execution.ray.resources import describe_unmet, room_for_workers
from pipeline.execution.worker import heartbeat
from pipeline.store import activity, journal, outages
from pipeline.store.evaluation_logs import EvaluationLogs
from tests.pipeline.harness import MINE, Driver, results, stored, table, write
from tests.pipeline.tracking.servers import wait_until

QUIET = ("tracking=off", "report.enabled=false")
MODEL = ("algorithms=random_search", "problems=model.py", *QUIET)
posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX signals")


def write_model(project, body, top="", options=""):
    lines = "".join(f"    {line}\n" for line in body.splitlines())
    source = f"""import ctypes, os, signal, sys, threading, time, numpy, optcore
from pathlib import Path
{top}
def cost(x):
{lines}    return float(x @ x)
problem = optcore.Problem(cost, [0, 0], [1, 1], name="solver", {options})
"""
    (project / "model.py").write_text(source)


def status(capsys, *words):
    capsys.readouterr()
    assert main(["status", *words]) == 0
    out = capsys.readouterr().out
    return json.loads(out) if "--json" in words else out


@pytest.mark.parametrize(
    ("keys", "needs"),
    [
        ({"memory": "4GB"}, {"CPU": 1, "memory": 4 * 2**30}),
        ({"memory": "1.5 G", "threads": 2}, {"CPU": 2, "memory": 1.5 * 2**30}),
        ({"gpus": 0.25, "resources": {"licence": 1}}, {"CPU": 1, "GPU": 0.25, "licence": 1}),
    ],
)
def test_what_a_run_needs_becomes_ray_s_resources(keys, needs):
    assert read_cluster(keys).needs == needs


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"memory": 4}, "a size such as 4GB"),
        ({"gpus": 1.5}, "a whole number or"),
        ({"resources": "licence"}, "amounts by name"),
        ({"resources": {"GPU": 1}}, "use cluster.gpus"),
    ],
)
def test_a_request_that_means_nothing_is_refused(keys, cause):
    with pytest.raises(ConfigError, match=cause):
        read_cluster(keys)


def test_the_scarcest_resource_decides_a_node_s_room():
    node = {"CPU": 16, "GPU": 2, "memory": 10 * 2**30}
    assert room_for_workers({"CPU": 1, "memory": 4 * 2**30}, node) == 2
    assert room_for_workers({"CPU": 1, "GPU": 0.4}, node) == 4
    assert describe_unmet({"CPU": 1, "GPU": 2}, [node, {"CPU": 1}]) is None
    assert describe_unmet({"CPU": 1, "memory": 2**34}, [node]) == (
        "a run needs cluster.memory=16GB, and no node has more than 10GB"
    )
    both = describe_unmet({"CPU": 1, "GPU": 1, "licence": 1}, [node, {"CPU": 1, "licence": 1}])
    assert both.endswith("no node has them together")


@pytest.mark.slow
def test_a_request_that_this_machine_cannot_meet_is_named(project, command):
    answer = command(*MINE, "cluster=embedded", "cluster.resources={licence:1}", code=1)
    assert "a run needs cluster.resources.licence=1, and no node has any" in answer.err


TALKATIVE = """\
print("GPU", os.environ["CUDA_VISIBLE_DEVICES"], "with", os.environ["LICENCE_KEY"])
sys.stdout.write("iteration, residual and so on\\n" * 15_000)
ctypes.CDLL(None).puts(b"from C")
if Path("hold").exists():
    time.sleep(600)"""


@posix_only
@pytest.mark.slow
def test_a_running_study_can_be_watched_and_each_run_has_its_gpu_and_its_output(project, capsys):
    write_model(project, TALKATIVE, "def make(key): return problem")
    entry = "[{id: 'model.py:make', key: '${oc.env:LICENCE_KEY}'}]"
    write(project, {"s.yaml": f"algorithms: [random_search]\nproblems: {entry}\nbudget: 3"})
    words = ("+sweep=s.yaml", *QUIET, "cluster.workers=2", "cluster.gpus=1", "out=s")
    env = os.environ | {"CUDA_VISIBLE_DEVICES": "3,5", "LICENCE_KEY": "k3y-s3cret"}
    with Driver(project, *words, "seeds=1", "verify=false", "cluster=serial", env=env) as driver:
        assert "from C" in driver.finish()
    assert status(capsys, "s", "--json") == {
        "state": "finished",
        "planned": 1,
        "done": 1,
        "failed": 0,
        "running": [],
    }

    (project / "hold").touch()
    with Driver(project, *words, "seeds=4", "verify=false", env=env) as driver:
        files = driver.wait_for(lambda: len(found := [*project.glob("s/output/*")]) == 2 and found)
        now = status(capsys, "s", "--json")
        assert (now["state"], now["planned"], now["done"]) == ("running", 4, 1)
        assert sorted(run["seed"] for run in now["running"]) == [2, 3]
        assert all(run["seconds"] > 0 and run["problem"] == "solver" for run in now["running"])
        assert f"seed 2: on {now['running'][0]['host']} for" in status(capsys)
        driver.process.send_signal(signal.SIGHUP)
        output = driver.finish(128 + signal.SIGHUP)
    assert "to resume" in output and "residual" not in output and len(table(project / "s")) == 1
    assert status(capsys, "s", "--json")["state"] == "stopped"
    firsts = sorted(file.read_text().splitlines()[0] for file in files)
    assert firsts == [f"GPU {gpu} with ${{oc.env:LICENCE_KEY}}" for gpu in (3, 5)]
    assert all(file.stat().st_size <= 3 * KEPT_BYTES for file in files)


@given(st.lists(st.tuples(st.integers(0, 3000), st.booleans()), max_size=6))
def test_a_worker_s_output_is_passed_on_in_whole_lines_with_its_start_and_its_end(
    tmp_path_factory, bursts
):
    folder = str(tmp_path_factory.mktemp("node"))
    output, lines, taken = WorkerOutput(folder, 1), [], b""
    with output_file(folder, 1).open("ab", buffering=0) as file:
        for count, is_due in [*bursts, (1, False)]:
            new = [b"line %27d\n" % number for number in range(len(lines), len(lines) + count)]
            lines += new
            file.write(b"".join(new)[:-5])
            output._due = 0 if is_due else 1e99
            taken += output.take(task_has_ended=False)
            file.write(b"".join(new)[-5:])
        taken += output.take(task_has_ended=True)
    kept = [line for line in taken.splitlines(keepends=True) if b"left out" not in line]
    assert kept == sorted(set(kept) & set(lines)) and (kept[0], kept[-1]) == (lines[0], lines[-1])
    assert (kept == lines) == (b"left out" not in taken)


def test_a_killed_study_is_stopped_and_one_on_a_silent_machine_too(project, command, capsys):
    command(*MINE, "seeds=2")
    study = project / "studies/study"
    with activity.publishing_activity(study, lambda: activity.Activity([])):
        assert status(capsys, "--json")["state"] == "running"
        (path,) = study.glob(".*activity.json")
        written = json.loads(path.read_text())
    for change, state in [
        ({"process": [os.getpid(), 0.0]}, "finished"),
        ({"machine": "other"}, "running"),
        ({"machine": "other", "written": time.time() - 600}, "finished"),
    ]:
        path.write_text(json.dumps(written | change))
        assert status(capsys, "--json")["state"] == state


@pytest.mark.slow
def test_a_hung_check_of_a_stored_run_is_named_in_serial_mode_too(project, capsys):
    write_model(project, "if Path('hold').exists(): time.sleep(600)")
    words = (*MODEL, "budget=2", "cluster=serial")
    with Driver(project, *words, "seeds=1") as driver:
        driver.finish()
    (project / "hold").touch()
    with Driver(project, *words, "seeds=2") as driver:
        named = "the check of random_search on solver (dim 2), seed 1: no progress on"
        driver.wait_for(lambda: named in driver.output)
        wait_until(lambda: named in status(capsys))
        assert "left" not in status(capsys) + driver.output.rpartition("elapsed")[2]


def test_a_long_run_shows_progress_only_while_it_evaluates(monkeypatch):
    monkeypatch.setattr(heartbeat, "_BEAT_SECONDS", 0.005)
    beats, while_stuck = [], []

    class Stuck(optcore.Algorithm):
        def search(self, evaluator, rng):
            while not beats:
                evaluator(evaluator.sample(1, rng))
            with follower._lock:
                before = len(beats)
            time.sleep(0.1)
            while_stuck.append(len(beats) - before)

    with closing(heartbeat.Heartbeat(lambda: beats.append(1))) as follower:
        problem = optcore.get_problem("cec2017/f5", dim=10)
        run_trial(problem, Stuck(), 10**9, 1, "feasibility", on_start=follower.follow)
    assert beats and while_stuck in ([0], [1])  # one may tell of its last evaluations


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's limit on address space")
def test_a_worker_that_a_leak_has_filled_is_replaced(project):
    leak = """\
if not kept:
    room = psutil.Process().memory_info().vms + 400 * 2**20
    resource.setrlimit(resource.RLIMIT_AS, (room, resource.RLIM_INFINITY))
kept.append(numpy.empty(2**17))"""
    write_model(project, leak, "import psutil, resource; kept = []", "on_error='skip'")
    with Driver(project, *MODEL, "seeds=3", "budget=200", "cluster.workers=1") as driver:
        assert "Memory ran out on node" in driver.finish()
    rows = stored(project / "studies/study")
    assert [(row["status"], row["failed_evaluations"]) for row in rows] == [("ok", 0)] * 3


def test_running_out_of_memory_is_never_skipped_as_a_failed_evaluation():
    problem = optcore.Problem(lambda x: bytes(2**60), [0], [1], on_error="skip")
    with pytest.raises(MemoryError):
        optcore.minimize(problem, "random_search", budget=3)


AWAY = """\
calls.append(x)
time.sleep(0.002)
if len(calls) == int(os.environ["AT"]):
    os.rename("nfs", "away")
    if "LONG" not in os.environ:
        threading.Timer(0.7, os.rename, ["away", "nfs"]).start()"""


@pytest.mark.parametrize("at", [5, 25, 44])  # before the journal, within it, and at the end
def test_an_outage_of_the_disk_is_waited_out(project, command, monkeypatch, at):
    write_model(project, AWAY, "calls = []")
    words = (*MODEL, "seeds=4", "budget=11", "verify=false")
    monkeypatch.setenv("AT", "0")
    command(*words, "out=calm")
    monkeypatch.setenv("AT", str(at))
    assert command(*words, "out=nfs/s").err.count("Cannot reach") == 1
    assert results(project / "nfs/s") == results(project / "calm")
    assert len(table(project / "nfs/s")) == 4


def test_a_disk_that_stays_away_ends_the_study_and_is_not_made_anew(project, command, monkeypatch):
    write_model(project, AWAY, "calls = []")
    monkeypatch.setattr(outages, "PATIENCE_SECONDS", 0.1)
    monkeypatch.setenv("AT", "5")
    monkeypatch.setenv("LONG", "")
    answer = command(*MODEL, "seeds=4", "budget=11", "out=nfs/s", code=1)
    assert "run the same command to resume" in answer.err and not (project / "nfs").exists()


def test_a_write_that_fails_half_way_loses_and_doubles_nothing(project, command, undisturbed):
    append, calls = journal.append_record, []

    def tear_the_third(file, body):
        calls.append(body)
        if len(calls) != 3:
            return append(file, body)
        file.truncate(10)  # a network file system may also lose what it had taken
        raise OSError(errno.ESTALE, "stale")

    with mock.patch.object(journal, "append_record", tear_the_third):
        assert "Cannot reach" in command(*MINE, "seeds=4").err
    assert results(project / "studies/study") == undisturbed(4)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="it needs /dev/full")
@pytest.mark.parametrize("lost", ["pipe", "terminal", "full disk"])
def test_a_study_goes_on_when_nobody_reads_its_output(project, lost):
    write_model(project, "print('residual', flush=True)")
    if lost == "full disk":
        output = os.open("/dev/full", os.O_WRONLY)
    else:
        reader, output = os.pipe() if lost == "pipe" else os.openpty()
        os.close(reader)
    command = [sys.executable, "-m", "pipeline", *MODEL, "seeds=3", "budget=3", "cluster=serial"]
    done = subprocess.run(command, stdout=output, stderr=subprocess.PIPE, text=True)
    os.close(output)
    assert (done.returncode, done.stderr) == (0, "")
    assert [row["status"] for row in table(project / "studies/study")] == ["ok"] * 3


@posix_only
@pytest.mark.slow
def test_a_pause_of_all_processes_is_no_run_s_time(project):
    write_model(project, "Path('started').touch()\nwhile not Path('go').exists(): time.sleep(0.05)")
    words = (*MODEL, "seeds=1", "budget=1", "time_limit=4", "cluster.workers=1")
    with Driver(project, *words) as driver:
        family = driver.wait_for(lambda: (project / "started").exists() and driver.family())
        for process in family:
            process.suspend()
        time.sleep(9)
        for process in reversed(family):
            process.resume()
        (project / "go").touch()
        assert "repeating" not in driver.finish()
    assert [row["status"] for row in stored(project / "studies/study")] == ["ok"]


@pytest.mark.parametrize(("constraints", "is_logged"), [(1, True), (10_000, False)])
def test_evaluations_are_logged_only_where_that_saves_more_than_it_costs(
    project, command, constraints, is_logged
):
    write_model(
        project, "time.sleep(0.003)", "", f"constraints=lambda x: -numpy.ones({constraints})"
    )
    with mock.patch.object(EvaluationLogs, "append") as append:
        command(*MODEL, "seeds=1", "budget=400")
    assert any(not call.args[0].endswith("-used") for call in append.call_args_list) == is_logged
