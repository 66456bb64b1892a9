"""The private Ray on machines that are less than ideal."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from pipeline.execution.worker.machine import describe_machine
from tests.pipeline.harness import MINE, Driver, Gate, results, stored, write

STUDY = (*MINE, "seeds=4", "tracking=off", "report.enabled=false")

#: Takes away, in every process, what Windows lacks. Ray's own code keeps what it needs.
WINDOWS = """
    import select, signal, subprocess

    def ours():
        import sys
        return sys._getframe(2).f_globals["__name__"].partition(".")[0] in ("pipeline", "__main__")

    def only_sockets(read, *rest, select=select.select):
        assert not ours() or all(hasattr(item, "recv") for item in read), "select on a pipe"
        return select(read, *rest)

    def without_descriptors(self, *args, start=subprocess.Popen.__init__, **options):
        assert not options.get("pass_fds"), "pass_fds"
        start(self, *args, **options)

    select.select, subprocess.Popen.__init__ = only_sockets, without_descriptors
    del signal.SIGALRM, signal.setitimer, signal.pthread_kill
"""

#: Makes Ray's first starts fail as they do when its node comes up too late.
LATE = """
    import os, sys
    from pathlib import Path

    def refuse(event, arguments):
        if event == "subprocess.Popen" and str(arguments[0]).endswith("gcs_server"):
            with open(os.environ["STARTS"], "a") as starts:
                starts.write(".")
            if os.path.getsize(os.environ["STARTS"]) <= int(os.environ["FAILURES"]):
                (log,) = (word for word in arguments[1] if word.startswith("--stdout_filepath="))
                Path(log.partition("=")[2]).write_text("Starting.")
                raise Exception("The current node timed out during startup.")

    sys.addaudithook(refuse)
"""


def with_site(tmp_path, source, **variables):
    write(tmp_path, {"site/sitecustomize.py": source})
    path = os.pathsep.join(filter(None, [str(tmp_path / "site"), os.environ.get("PYTHONPATH")]))
    return os.environ | {"PYTHONPATH": path, **variables}


def test_a_long_tmpdir_is_used_and_one_allowed_core_gets_one_worker(project, undisturbed, tmp_path):
    temporary = tmp_path / ("a folder with a long name " * 5).strip()
    temporary.mkdir()
    one_core = ["taskset", "-c", str(min(os.sched_getaffinity(0)))]
    # Where that is allowed, /tmp is read-only too, apart from this test's own folder.
    mounts = (
        'mount --rbind /tmp /tmp; mount --bind "$0" "$0"; mount -o remount,bind,ro /tmp; cd "$PWD"'
    )
    confined = ["unshare", "--mount", "sh", "-ec", f'{mounts}; exec "$@"', str(tmp_path)]
    if not shutil.which("unshare") or subprocess.run([*confined, "true"]).returncode:
        confined = []
    gate = Gate(project, free=2)
    env = os.environ | {"TMPDIR": str(temporary)}
    with Driver(project, *STUDY, *gate.words, env=env, prefix=confined + one_core) as driver:
        driver.wait_for(gate.waiting)
        assert list(temporary.glob("*/*/session_*/sockets/raylet"))
        gate.open()
        assert "on Ray, 1 worker on 1 node" in driver.finish()
    assert results(project / "studies/study") == undisturbed(4)
    # Kernels are cached there, to stay, if the checkout is under /tmp too.
    assert list(temporary.iterdir()) == list(temporary.glob("optrial-kernels-*"))


@pytest.mark.slow
def test_a_start_that_fails_is_tried_again(project, tmp_path):
    env = with_site(tmp_path, LATE, STARTS=str(tmp_path / "starts"), FAILURES="1")
    with Driver(project, *STUDY, env=env) as driver:
        assert "timed out during startup" in driver.finish()
    assert len(stored(project / "studies/study")) == 4


@pytest.mark.slow
def test_a_ray_that_never_starts_leaves_its_logs_and_the_cause(project, tmp_path):
    env = with_site(tmp_path, LATE, STARTS=str(tmp_path / "starts"), FAILURES="99")
    write(project, {"studies/study/ray-logs/gateway.log": "the user's"})
    with Driver(project, *STUDY, env=env) as driver:
        last = driver.finish(1).splitlines()[-1]
        assert driver.family() == []
    assert (project / "studies/study/ray-logs/gateway.log").read_text() == "the user's"
    logs = project / "studies/study/ray-logs-2"
    assert "timed out during startup" in last and str(logs) in last and "cluster=serial" in last
    assert (logs / "gcs_server.out").read_text() == "Starting."


@pytest.mark.slow
def test_limits_and_crashes_need_nothing_that_windows_lacks(project, tmp_path):
    source = """
        import ctypes, optcore

        class Bad(optcore.Algorithm):
            how: str = "loop"

            def search(self, evaluator, rng):
                while self.how == "loop":
                    pass
                ctypes.string_at(0)
    """
    write(project, {"bad.py": source})
    words = ("algorithms=[walk.py,{id:bad.py,how:[loop,crash]}]", "seeds=1", "time_limit=2")
    with Driver(project, *STUDY, *words, env=with_site(tmp_path, WINDOWS)) as driver:
        driver.finish(1)
    endings = {
        r["algorithm"]: (r["failure"] or "ok").splitlines()[-1]
        for r in stored(project / "studies/study")
    }
    assert endings["walk"] == "ok" and "time limit of 2 s" in endings["bad how=loop"]
    assert "Segmentation fault" in endings["bad how=crash"]


def test_a_cpu_that_rounds_differently_is_told_apart(tmp_path):
    program = (
        "import json; from pipeline.execution.worker.machine import describe_machine; "
        "print(json.dumps(describe_machine()._asdict()))"
    )

    def machine(**variables):
        env = os.environ | variables
        return json.loads(subprocess.check_output([sys.executable, "-c", program], env=env))

    if "fma" not in Path("/proc/cpuinfo").read_text():
        pytest.skip("this CPU has no fused multiply-add to do without")
    older = machine(NUMBA_CPU_NAME="generic", NUMBA_CACHE_DIR=str(tmp_path))
    assert machine() == describe_machine()._asdict()
    assert older["rounding"] != describe_machine().rounding
