"""The default way to run: a private Ray, with real workers that are killed and crash."""

import ipaddress
import json
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from pipeline.store.inventory import read_inventory
from tests.pipeline.harness import (
    MINE,
    Driver,
    Gate,
    assert_once_in_mlflow,
    results,
    stored,
    table,
    write,
)
from tests.pipeline.tracking.servers import wait_until

TWO = "cluster.workers=2"
NO_REPORT = "report.enabled=false"

HAZARDS = """
    import ctypes, json, os, time
    from pathlib import Path

    import numba, optcore, ray, scipy.linalg, threadpoolctl


    @numba.njit(cache=True)
    def spin(x):
        while x[0] > 0:
            x[1] += 1


    class Hazard(optcore.Algorithm):
        how: str = "none"

        def search(self, evaluator, rng):
            x = evaluator.sample(1, rng)[0]
            if self.how == "segfault":
                ctypes.string_at(0)
            if self.how == "raise":
                raise ValueError("broken")
            if self.how == "spin":
                spin(abs(x) + 1)
            evaluator(x)


    class Census(optcore.Algorithm):
        def search(self, evaluator, rng):
            Path(f"here-{os.getpid()}").touch()
            while len(list(Path().glob("here-*"))) < 2:
                time.sleep(0.01)
            spin(-abs(evaluator.lower))  # both workers want the kernel at the same moment
            facts = {
                "compiled": sum(spin.stats.cache_misses.values()),
                "threads": [pool["num_threads"] for pool in threadpoolctl.threadpool_info()],
                "home": os.environ["HOME"],
                "on_ray": ray.is_initialized(),
            }
            Path(f"facts-{os.getpid()}").write_text(json.dumps(facts))
            evaluator(evaluator.lower)
"""


def works(*command):
    return shutil.which(command[0]) and subprocess.run(command, capture_output=True).returncode == 0


def is_loopback(address):
    ip = ipaddress.ip_address(address)
    return (getattr(ip, "ipv4_mapped", None) or ip).is_loopback


def traced_addresses(calls):
    """Older Rays find a free port by binding 0.0.0.0, which counts only if it is listened on."""
    found, bound = set(), {}
    for thread, call, socket, rest in re.findall(r"^(\d+) +(\w+)\((\d+)(.*)", calls, re.MULTILINE):
        addresses = re.findall(r'(?:inet_addr\(|AF_INET6, )"([^"]+)"', rest)
        if call == "bind":
            bound[thread, socket] = addresses
        if call == "listen":
            found.update(bound.get((thread, socket), ()))
        elif call != "bind" or addresses != ["0.0.0.0"]:
            found.update(addresses)
    return found


def test_the_default_run_stays_on_loopback_survives_a_killed_worker_and_leaves_nothing(
    project, undisturbed, tmp_path
):
    home, calls = tmp_path / "home", tmp_path / "calls"
    home.mkdir()
    switches = ("RAY_", "MLFLOW_", "DO_NOT_TRACK", "PYTEST_", "CI")  # the product must set its own
    env = {k: v for k, v in os.environ.items() if not k.startswith(switches)} | {"HOME": str(home)}
    # Where it is allowed, in a network of its own, so that even a failure reaches nobody.
    alone = ["unshare", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
    watched = "trace=bind,listen,connect,sendto"
    trace = ["strace", "-f", "-qq", "--seccomp-bpf", "-e", watched, "-o", calls]
    prefix = [word for tool in (alone, trace) if works(*tool, "true") for word in tool]

    gate = Gate(project, free=4)
    with Driver(project, *MINE, *gate.words, "seeds=12", TWO, env=env, prefix=prefix) as driver:
        driver.wait_for(lambda: len(gate.waiting()) == 2)
        sockets = [s for process in driver.family() for s in process.net_connections("inet")]
        gate.waiting()[0].kill()
        gate.open()
        output = driver.finish()
        assert driver.family() == []

    addresses = {end.ip for s in sockets for end in (s.laddr, s.raddr) if end}
    if "strace" in prefix:
        addresses |= traced_addresses(calls.read_text())
    assert addresses and all(map(is_loopback, addresses)), addresses
    assert not [
        path
        for path in home.rglob("*")
        if re.search(r"^\.?(ray|mlflow)", path.name) and path.parent.name != "optrial"
    ]

    study = project / "studies/study"
    assert "A worker was lost" in output and "dashboard" in output
    assert str(study / "report/index.html") in output
    assert results(study) == undisturbed(12)
    assert len(assert_once_in_mlflow(study).summaries) == 1


@pytest.mark.slow
def test_a_killed_driver_leaves_no_process_and_its_study_resumes(project, undisturbed):
    study, gate = project / "studies/study", Gate(project, free=6)
    words = (*MINE, *gate.words, "seeds=12", TWO, NO_REPORT)
    with Driver(project, *words) as driver:
        driver.wait_for(lambda: len(gate.waiting()) == 2 and read_inventory(study).finished)
        commands = " ".join(word for process in driver.family() for word in process.cmdline())
        ray_folder = Path(re.search(r"--temp_dir=(\S+)", commands)[1]).resolve()
        assert ray_folder.is_dir()
        driver.process.kill()
        driver.finish(-signal.SIGKILL)
        wait_until(lambda: not driver.family())
    assert not ray_folder.exists()
    kept, started = sum(map(len, read_inventory(study).finished.values())), gate.starts()
    gate.open()
    with Driver(project, *words) as driver:
        driver.finish()
    assert gate.starts() - started == 12 - kept
    assert results(study) == undisturbed(12)
    assert_once_in_mlflow(study)


def test_ctrl_c_saves_what_has_finished_and_leaves_no_process(project):
    study, gate = project / "studies/study", Gate(project, free=6)
    with Driver(project, *MINE, *gate.words, "seeds=12", TWO) as driver:
        driver.wait_for(lambda: len(gate.waiting()) == 2 and read_inventory(study).finished)
        driver.family()
        os.killpg(driver.process.pid, signal.SIGINT)  # as a terminal does
        output = driver.finish(128 + signal.SIGINT)
        assert driver.family() == []
    assert "to resume" in output and "Traceback" not in output
    assert 0 < len(stored(study)) == len(table(study)) <= 6
    assert {row["status"] for row in stored(study)} == {"ok"}


@pytest.mark.slow
def test_runs_that_crash_hang_or_raise_fail_alone(project):
    write(project, {"hazards.py": HAZARDS})
    sweep = """
        problems: [bowl.py]
        parts:
          bad: {algorithms: [{id: hazards.py:Hazard, how: [segfault, spin, raise]}], seeds: 1}
          good: {algorithms: [{id: hazards.py:Hazard, how: [a, b, c, d, e, f, g, h, i]}], seeds: 9}
    """
    write(project, {"s.yaml": sweep})
    with Driver(project, "+sweep=s.yaml", TWO, NO_REPORT, "tracking=off", "time_limit=1") as driver:
        output = driver.finish(1)
    rows = stored(project / "studies/s")
    failures = {
        row["algorithm"].partition("=")[2]: row["failure"] for row in rows if row["failure"]
    }
    assert len(rows) == 84 and failures.keys() == {"segfault", "spin", "raise"}
    causes = {"segfault": "signal 11", "spin": "time limit of 1 s", "raise": "ValueError: broken"}
    for how, cause in causes.items():
        assert "hazards.py" in failures[how] and cause in failures[how].splitlines()[-1]
        assert f"Run failed: Hazard how={how}" in output


@pytest.mark.slow
def test_a_file_named_like_a_package_hides_nothing_from_workers_or_the_tracker(project):
    write(project, {"cma.py": "raise SystemExit", "uuid.py": "raise SystemExit"})
    with Driver(project, *MINE, "algorithms=[cma]", "seeds=1", TWO, NO_REPORT) as driver:
        driver.finish()
    assert len(assert_once_in_mlflow(project / "studies/study").runs) == 1


def test_workers_share_one_compilation_and_have_one_blas_thread(project):
    write(project, {"hazards.py": HAZARDS})
    words = (*MINE, "algorithms=[hazards.py:Census]", "seeds=2", TWO, NO_REPORT, "tracking=off")
    with Driver(project, *words, env=os.environ | {"OPENBLAS_NUM_THREADS": "2"}) as driver:
        driver.finish()
    workers = [json.loads(path.read_text()) for path in project.glob("facts-*")]
    assert sorted(worker["compiled"] for worker in workers) == [0, 1]
    for worker in workers:
        assert set(worker["threads"]) == {1}
        assert worker["on_ray"] and worker["home"] == os.environ["HOME"]
