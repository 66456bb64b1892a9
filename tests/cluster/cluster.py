"""A head without cores and two nodes with one each, and a small study for them."""

import re
import shutil
from pathlib import Path

from tests.cluster.lab import HEAD
from tests.pipeline.harness import results
from tests.pipeline.tracking.servers import wait_until

PROBE = Path(__file__).with_name("probe.py")
STUDY = ("algorithms=probe.py:Probe", "problems=probe.py:bowl", "budget=5", "seeds=12")
QUIET = ("tracking=off", "report.enabled=false")


class Cluster:
    def __init__(self, lab, name):
        self.lab, self.name = lab, name
        if "head" not in lab.hosts:
            lab.host("head").start_head("--ray-client-server-port=10001")
        self.head = lab.host("head")
        self.w1, self.w2 = self.node("w1"), self.node("w2")
        shutil.copy(PROBE, self.head.work)
        self.folder = self.head.work / name

    def node(self, name, **variables):
        if name not in self.lab.hosts:
            self.lab.host(name).join(**variables)
        host = self.lab.host(name)
        for path in (*host.work.iterdir(), *(host.disk / "site").iterdir()):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        return host

    def retire(self, host):
        """Ray hears of it at once, unlike a loss of power."""
        for raylet in host.processes("raylet/raylet"):
            raylet.terminate()
        wait_until(lambda: not host.processes("raylet/raylet"))
        host.power_off()

    def study(self, *words):
        return self.head.study(
            *STUDY, *QUIET, f"cluster.address={HEAD}", f"out={self.name}", *words
        )

    def assert_as_serial(self, *words):
        out = f"{self.name}-serial"
        with self.head.study(*STUDY, *QUIET, *words, "cluster=serial", f"out={out}") as driver:
            driver.finish()
        assert results(self.folder) == results(self.head.work / out)

    def hold_both(self):
        for host in (self.w1, self.w2):
            (host.work / "hold").touch()

    def both_started(self):
        return events(self.w1, "start") and events(self.w2, "start")

    def release(self, *hosts):
        for host in hosts or (self.w1, self.w2):
            (host.work / "hold").unlink()


def events(host, kind):
    """The process of each such event on the host."""
    path = host.work / "events"
    return re.findall(rf"{kind} (\d+)", path.read_text()) if path.exists() else []
