"""A slow model's runs: their log, its replay, and their spreading over idle workers."""

import json
import os
import signal
import subprocess
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from optcore.user_model.responses import Response
from pipeline.execution.slow_runs import evaluations
from pipeline.execution.slow_runs.log_entries import LogEntry, unpack
from pipeline.store import evaluation_logs
from pipeline.store.evaluation_logs import EvaluationLogs
from tests.pipeline.harness import Driver, is_running, results, stored, write
from tests.pipeline.tracking.servers import wait_until

#: Notes the process of each call in `calls`. The file `orders` can make the nth call do something.
DEAR = """
    import json, os, signal, time
    from pathlib import Path

    import numpy as np
    import optcore


    def analyse(x, rng):
        orders = json.loads(Path("orders").read_text())
        with open("calls", "a") as calls:
            print(os.getpid(), file=calls, flush=True)
            own_end = calls.tell()  # Another worker may write before the file is read.
        count = len(Path("calls").read_text()[:own_end].split())
        if orders.get("at") == count:
            exec(orders["do"])
        time.sleep(orders.get("seconds", 0.001))
        if x[1] > 4:
            raise RuntimeError("diverged")
        return x @ x + orders.get("shift", 0) + float(os.environ.get("SHIFT", 0)), [1 - x[0]]


    def noisy_analyse(x, rng):
        f, g = analyse(x, rng)
        return f + rng.normal() + np.random.normal(), g


    def many(X, rng):
        f, g = zip(*(analyse(np.minimum(x, 4), rng) for x in X))
        return np.array(f), np.array(g)


    box, options = ([-5, -5], [5, 5]), dict(constraints=True, on_error="skip", name="dear")
    plain = optcore.Problem(analyse, *box, precheck=lambda x: -4 - x[0], **options)
    noisy = optcore.Problem(noisy_analyse, *box, noisy=True, **options)
    batch = optcore.Problem(many, *box, batch=True, **options)
"""
STUDY = ("algorithms=[{id:de,population:10}]", "problems=dear.py:plain", "seeds=1", "budget=60")
QUIET = ("tracking=off", "report.enabled=false")
STOP = "os.kill(os.getpid(), signal.SIGTERM)"


class Model:
    def __init__(self, folder):
        self.folder = folder
        write(folder, {"dear.py": DEAR})

    def orders(self, **orders):
        (self.folder / "orders").write_text(json.dumps(orders))
        (self.folder / "calls").write_text("")

    @property
    def calls(self):
        return (self.folder / "calls").read_text().split()


@pytest.fixture
def model(project):
    return Model(project)


@pytest.fixture
def unbroken(model, command, project):
    def compute(*words):
        model.orders()
        command(*STUDY, *words, "out=unbroken")
        return results(project / "unbroken"), len(model.calls)

    return compute


@pytest.fixture
def eager(monkeypatch):
    """Log at once, and read the log back in many pieces."""
    monkeypatch.setattr(evaluations, "_SEND_SECONDS", 0)
    monkeypatch.setattr(evaluation_logs, "_CHUNK_BYTES", 200)


@pytest.mark.parametrize(("problem", "repeats"), [("plain", 2), ("noisy", 1), ("batch", 15)])
def test_a_stopped_run_goes_on_from_its_log(
    model, command, project, unbroken, eager, problem, repeats
):
    """Repeated are the call that was cut short and, without noise, one that checks the log."""
    words = (*STUDY, f"problems=dear.py:{problem}")
    expected, calls = unbroken(*words)
    model.orders(at=45, do=STOP)
    command(*words, code=128 + signal.SIGTERM)
    assert "Going on from the logged evaluations" in command(*words).out
    assert results(project / "studies/study") == expected
    assert len(model.calls) == calls + repeats
    assert not (project / "studies/study/evaluations").exists()


def test_a_run_that_passes_its_time_limit_goes_on_next_time(
    model, command, project, unbroken, eager
):
    expected, calls = unbroken()
    model.orders(at=30, do="time.sleep(600)")
    assert "goes on from them next time" in command(*STUDY, "time_limit=2", code=1).out
    command(*STUDY)
    assert results(project / "studies/study")[1:] == expected
    assert len(model.calls) <= calls + 3


@pytest.mark.parametrize("cause", ["orders has changed", "the model gives other values"])
def test_a_log_of_other_data_is_not_replayed(model, command, project, eager, monkeypatch, cause):
    model.orders(at=30, do=STOP)
    command(*STUDY, code=128 + signal.SIGTERM)
    if "orders" in cause:
        model.orders(shift=1000)
    else:
        monkeypatch.setenv("SHIFT", "1000")
    assert cause in command(*STUDY).err
    (row,) = stored(project / "studies/study")
    assert min(row["trace_best"]) > 1000 and row["value_changed"] == ""


def test_a_log_of_other_points_is_not_replayed(model, command, project, eager):
    source = """
        import numpy as np, optcore

        class Wild(optcore.Algorithm):
            def search(self, evaluator, rng):
                evaluator(np.random.default_rng().uniform(1, 4, (60, 2)))
    """
    write(project, {"wild.py": source})
    model.orders(at=30, do=STOP)
    command(*STUDY, "algorithms=wild.py", code=128 + signal.SIGTERM)
    assert "asks for other points" in command(*STUDY, "algorithms=wild.py").err
    assert len(model.calls) == 30 + 60 + 1


def test_a_failure_that_the_stop_itself_caused_is_not_logged(
    model, command, project, unbroken, eager
):
    expected, _ = unbroken()
    dies = (
        "orders.update(at=count + 1, do=%r); Path('orders').write_text(json.dumps(orders)); 1 / 0"
    )
    model.orders(at=25, do=dies % STOP)
    command(*STUDY, code=128 + signal.SIGTERM)
    command(*STUDY)
    assert results(project / "studies/study") == expected


def test_a_fast_run_is_not_logged(project, command, monkeypatch):
    monkeypatch.setattr(evaluations, "_SEND_SECONDS", 0)
    monkeypatch.setattr(evaluations, "_WORTH_LOGGING", 100)
    monkeypatch.setattr(EvaluationLogs, "append", None)
    command("algorithms=de", "problems=bowl.py", "seeds=1", "budget=2000")
    assert stored(project / "studies/study")[0]["evaluations"] == 2000


@pytest.mark.slow
def test_a_killed_worker_s_run_is_spread_replayed_and_the_same(model, project, unbroken):
    expected, calls = unbroken("budget=160")
    second_worker = "len(set(Path('calls').read_text().split())) > 1"
    model.orders(
        seconds=0.15,
        at=100,
        do=f"{second_worker} and os.kill(int(Path('calls').read_text().split()[0]), 9)",
    )
    with Driver(project, *STUDY, *QUIET, "budget=160", "cluster.workers=2") as driver:
        output = driver.finish()
    assert results(project / "studies/study") == expected
    assert "A worker was lost" in output and "evaluations, best" in output
    assert len(model.calls) <= calls + 25
    assert sorted(Counter(model.calls[:100]).values())[-2] > 5


@pytest.mark.slow
def test_a_spread_run_calls_the_model_no_more_often(model, project, unbroken):
    expected, calls = unbroken("problems=dear.py:noisy")
    model.orders(seconds=0.3)
    with Driver(project, *STUDY, *QUIET, "problems=dear.py:noisy", "cluster.workers=3") as driver:
        driver.finish()
    assert results(project / "studies/study") == expected
    assert len(model.calls) == calls and len(set(model.calls)) > 1


@pytest.mark.parametrize("without", ["nothing", "SIGALRM"])
def test_a_timed_out_run_s_processes_end_with_it(model, command, project, monkeypatch, without):
    monkeypatch.delattr(signal, without, raising=False)
    solver = "(sleep 600 & echo $! >> pids); sleep 600 & echo $! >> pids; wait"
    model.orders(at=1, do=f"import subprocess; subprocess.run({solver!r}, shell=True, check=True)")
    bystander = subprocess.Popen(["sleep", "600"])
    try:
        assert "time limit of 1 s" in command(*STUDY, "time_limit=1", code=1).err
        assert bystander.poll() is None
    finally:
        bystander.kill()
    pids = (project / "pids").read_text().split()
    assert len(pids) == 2
    wait_until(lambda: not any(is_running(int(pid)) for pid in pids))


NUMBERS = st.floats(allow_nan=False)
RESPONSES = st.builds(
    Response, NUMBERS, st.none() | st.lists(NUMBERS), st.booleans(), st.booleans()
)


@given(
    st.lists(
        st.builds(
            LogEntry, st.integers(0, 2**40), st.binary(min_size=8, max_size=8), NUMBERS, RESPONSES
        )
    )
)
def test_entries_come_back_to_the_last_digit(entries):
    assert list(unpack(b"".join(entry.pack() for entry in entries))) == entries


def test_a_log_that_a_kill_cut_short_is_continued(tmp_path):
    for entries in (b"one", b"two"):
        EvaluationLogs(tmp_path).append("run", entries)
    (path,) = (tmp_path / "evaluations").iterdir()
    os.truncate(path, path.stat().st_size - 1)
    logs = EvaluationLogs(tmp_path)
    logs.append("run", b"three")
    assert "run" in logs and logs.read("run", 0) == (b"onethree", None)
