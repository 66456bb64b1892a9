"""Users' files for the tests, and ways to run the command and see what it stored."""

import csv
import os
import subprocess
import sys
import uuid
from collections import Counter
from contextlib import suppress
from pathlib import Path
from textwrap import dedent

import psutil
import pyarrow.parquet as pq

from tests.pipeline.tracking.servers import wait_until
from tests.pipeline.tracking.studies import Logged

#: An algorithm that notes each start in the folder `log`. While the file `log/gate` exists, runs
#: after the first `free` wait, which lets a test act in mid-study without timing anything.
WALK = """
    import os, time, uuid
    from pathlib import Path

    import optcore
    from steps import step


    class Walk(optcore.Algorithm):
        size: int = optcore.setting(4, low=1)
        log: str = ""
        free: int = 0

        def search(self, evaluator, rng):
            if self.log:
                log = Path(self.log)
                (log / f"start-{os.getpid()}-{uuid.uuid4().hex}").touch()
                if len(list(log.glob("start-*"))) > self.free:
                    while (log / "gate").exists():
                        (log / f"waiting-{os.getpid()}").touch()
                        time.sleep(0.05)
            x = evaluator.sample(self.size, rng)
            while True:
                x = step(x, evaluator(x), rng)
"""
STEPS = """
    def step(x, fitness, rng):
        return x[fitness.argmin()] + 0.5 * rng.standard_normal(x.shape)
"""
BOWL = """
    import optcore

    bowl = optcore.Problem(lambda x: float(x @ x), [-5] * 3, [5] * 3, optimum=0, name="bowl")
"""

#: A problem that fails if another account could write to or create one of its worker's folders.
EXPOSED = """
    import os, sys, optcore
    from pathlib import Path

    def is_open(path):
        if not path.exists():
            return bool(next(p for p in path.parents if p.exists()).stat().st_mode & 0o002)
        return bool(path.stat().st_mode & 0o002) and all(p.stat().st_mode & 1 for p in path.parents)

    def cost(x, workdir):
        found = [entry for entry in sys.path if is_open(Path(entry))]
        ours = [workdir.parent, Path(os.environ.get("OPTRIAL_GATEWAY", workdir))]
        assert not found + [path for path in ours if path.stat().st_mode & 0o077], (found, ours)
        assert not [entry for entry in sys.path if Path(entry).name.startswith("optrial-")]
        return 0.0

    bowl = optcore.Problem(cost, [0], [1], name="bowl")
"""

MINE = ("algorithms=[walk.py:Walk]", "problems=[bowl.py:bowl]", "budget=40")


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(dedent(text).lstrip("\n"), encoding="utf-8")


def write_project(folder):
    write(folder, {"walk.py": WALK, "steps.py": STEPS, "bowl.py": BOWL})


def stored(study):
    """Every stored row, read without the pipeline's own code."""
    parts = sorted((study / "runs").glob("[!.]*.parquet"))  # a hidden one is still being written
    return [row for part in parts for row in pq.read_table(part).to_pylist()]


def table(study):
    with (study / "runs.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def results(study):
    """What must be the same however a study was computed; a repeated run shows twice."""
    columns = ("algorithm", "problem", "seed", "status", "best", "x", "trace_best")
    return sorted([row[name] for name in columns] for row in stored(study))


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def assert_once_in_mlflow(study, uri=None):
    logged = Logged(study, uri)
    found = Counter(
        (int(run.data.params["seed"]), run.data.metrics["best"], run.info.status)
        for run in logged.runs
    )
    assert found == Counter((row["seed"], row["best"], "FINISHED") for row in stored(study))
    assert len(logged.summaries) <= 1
    return logged


class Gate:
    """Holds `Walk` after its first runs."""

    def __init__(self, folder, free):
        self.folder = folder / "log"
        self.folder.mkdir()
        (self.folder / "gate").touch()
        self.words = (f"algorithm.Walk.log={self.folder}", f"algorithm.Walk.free={free}")

    def waiting(self):
        """The living processes that are held."""
        pids = (int(path.name.split("-")[1]) for path in self.folder.glob("waiting-*"))
        return [psutil.Process(pid) for pid in pids if is_running(pid)]

    def starts(self):
        return len(list(self.folder.glob("start-*")))

    def open(self):
        (self.folder / "gate").unlink()


def is_running(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    return False


class Driver:
    """``python -m pipeline`` in a process group of its own, as a shell starts it."""

    def __init__(self, folder, *words, env=None, prefix=()):
        self._log = Path(folder) / f"driver-{uuid.uuid4().hex}.log"
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                [*prefix, sys.executable, "-m", "pipeline", *words],
                cwd=folder,
                env=env,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                process_group=0,
            )
        self._seen = {psutil.Process(self.process.pid)}

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in self.family():
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self.process.wait()

    @property
    def output(self):
        return self._log.read_text()

    def wait_for(self, condition):
        result = wait_until(lambda: condition() or self.process.poll() is not None)
        assert self.process.poll() is None, self.output
        return result

    def finish(self, code=0):
        assert self.process.wait(300) == code, self.output
        return self.output

    def family(self):
        """The living processes that this driver started, orphans included."""
        for process in list(self._seen):
            with suppress(psutil.NoSuchProcess):
                self._seen.update(process.children(recursive=True))
        for process in psutil.process_iter():
            with suppress(OSError, psutil.Error):
                if os.getpgid(process.pid) == self.process.pid:
                    self._seen.add(process)
        return [p for p in self._seen if p.is_running() and is_running(p.pid)]
