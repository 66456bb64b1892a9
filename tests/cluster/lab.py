"""Separate hosts on one machine, made of Linux namespaces.

The hosts share a switch that leads nowhere else. Each has its own address, name and processes, and
a disk that no other host sees, mounted at the same path on all of them.
"""

import os
import secrets
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import psutil

from tests.pipeline.harness import Driver
from tests.pipeline.tracking.servers import wait_until

NAMES = ("head", "w1", "w2", "w3", "laptop")
ADDRESSES = {name: f"198.51.100.{number}" for number, name in enumerate(NAMES, start=1)}
HEAD = f"{ADDRESSES['head']}:6379"
JOIN = Path(__file__).with_name("join.py")
FREEZER = Path(__file__).with_name("freeze_on_request.py")


def why_not():
    if missing := [tool for tool in ("ip", "unshare", "nsenter") if not shutil.which(tool)]:
        return f"separate hosts need {' and '.join(missing)}"
    if subprocess.run(["unshare", "--net", "--mount", "true"], capture_output=True).returncode:
        return "separate hosts need root"
    return None


def _idle_in(*namespaces):
    """A process that holds new namespaces open, and reaps their orphans, until this one ends."""
    waits = ["bash", "-c", "echo; read"]
    holder = psutil.Popen(
        ["unshare", *namespaces, *waits],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )
    holder.stdout.readline()
    return holder


class Lab:
    def __init__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="lab", dir="/tmp"))  # short, for Ray's sockets
        self.mount = self.folder / "d"
        self.mount.mkdir()
        lines = ["127.0.0.1 localhost", *(f"{ip} {name}" for name, ip in ADDRESSES.items())]
        (self.folder / "hosts").write_text("\n".join(lines) + "\n")
        (self.folder / "nsswitch.conf").write_text("hosts: files\n")  # so no name server is asked
        (common := self.folder / "common").mkdir()
        shutil.copy(FREEZER, common / "sitecustomize.py")
        self.env = os.environ | {
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "PYTHONPATH": os.pathsep.join(
                filter(None, [os.environ.get("PYTHONPATH"), str(self.mount / "site"), str(common)])
            ),
            "PYTHONUNBUFFERED": "1",
            "HOME": str(self.mount),
            "TMPDIR": str(self.mount),
            "RAY_TMPDIR": str(self.mount),
            "RAY_AUTH_MODE": "token",
            "RAY_AUTH_TOKEN": secrets.token_hex(32),
            "RAY_USAGE_STATS_ENABLED": "0",
            "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # or Ray looks up a route to the outside
            "RAY_worker_niceness": "0",
            "RAY_enable_pipe_based_agent_to_parent_health_check": "1",  # for the stand-in agents
            "RAY_worker_register_timeout_seconds": "600",
        }
        self._switch = _idle_in("--net")
        self.wire("link add switch up type bridge")
        self.hosts = {}

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for host in list(self.hosts.values()):
            host.power_off()
        self._switch.communicate()
        shutil.rmtree(self.folder, ignore_errors=True)

    def wire(self, command):
        subprocess.run(
            ["nsenter", f"-t{self._switch.pid}", "-n", "ip", *command.split()], check=True
        )

    def host(self, name):
        """The host of this name, switched on if it was off."""
        return self.hosts.get(name) or self.hosts.setdefault(name, Host(self, name))


class Host:
    """``disk`` is where the tests see its files, and ``work`` its working folder there."""

    def __init__(self, lab, name):
        self.lab, self.name, self.address = lab, name, ADDRESSES[name]
        self.disk = lab.folder / name
        shutil.rmtree(self.disk, ignore_errors=True)
        self.work = self.disk / "work"
        self.work.mkdir(parents=True)
        (self.disk / "site").mkdir()
        (self.disk / "ray_bootstrap_config.yaml").write_text("{}")  # or Ray probes for a cloud
        self._holder = _idle_in("--net", "--mount", "--uts", "--pid", "--fork", "--mount-proc")
        (self._init,) = self._holder.children()
        self._cable = f"{name}-{secrets.token_hex(3)}"
        mac = f"02:00:00:00:00:{NAMES.index(name) + 1:02}"
        far_end = f"eth0 address {mac} netns {self._init.pid}"
        lab.wire(f"link add {self._cable} up master switch type veth peer {far_end}")
        enter = ["nsenter", f"-t{self._init.pid}", "-n", "-m", "-u", "-p"]
        steps = [
            f"hostname {name}",
            f"mount --bind {self.disk} {lab.mount}",
            *(
                f"mount --bind {lab.folder / file} /etc/{file}"
                for file in ("hosts", "nsswitch.conf")
            ),
            f"ip address add {self.address}/24 dev eth0",
            *(f"ip link set {device} up" for device in ("lo", "eth0")),
        ]
        subprocess.run([*enter, "sh", "-ec", "; ".join(steps)], check=True)
        self.prefix = [*enter, "env", "-C", str(lab.mount / "work")]

    def run(self, *command, **variables):
        done = subprocess.run(
            [*self.prefix, *map(str, command)],
            env=self.lab.env | variables,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=600,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def start(self, *command, **variables):
        """Leave a command running until the host goes off, and return its log."""
        log = self.disk / f"{secrets.token_hex(4)}.log"
        self.run("sh", "-c", f'"$@" >{log} 2>&1 &', "sh", *command, **variables)
        return log

    def study(self, *words, **variables):
        return Driver(self.work, *words, env=self.lab.env | variables, prefix=self.prefix)

    def start_head(self, *flags):
        """The manual's line."""
        self.run(
            *("ray", "start", "--head", f"--node-ip-address={self.address}", "--port=6379"),
            *("--num-cpus=0", "--include-dashboard=false", "--disable-usage-stats", *flags),
        )

    def join(self, **variables):
        log = self.start(
            sys.executable, "-P", JOIN, f"--address={HEAD}", "--num-cpus=1", **variables
        )
        wait_until(
            lambda: (
                log.exists()
                and (text := log.read_text())
                and ("joined" in text or "Traceback" in text)
            )
        )
        assert "joined" in log.read_text(), log.read_text()

    def processes(self, *words):
        """Its processes whose command line has these words, as the tests' machine knows them."""
        found, mine = [], os.readlink(f"/proc/{self._init.pid}/ns/pid")
        for process in psutil.process_iter():
            with suppress(OSError, psutil.Error):
                line = " ".join(process.cmdline())
                if os.readlink(f"/proc/{process.pid}/ns/pid") == mine and all(
                    w in line for w in words
                ):
                    found.append(process)
        return found

    def catch(self, title):
        """A process with this title, the moment that there is one."""
        return wait_until(lambda: self.processes(title), pause=0.002)[0]

    def unplug(self):
        """Its packets vanish at the switch, and nobody is told."""
        self.lab.wire(f"link set {self._cable} nomaster")

    def plug_in(self):
        self.lab.wire(f"link set {self._cable} master switch")

    def power_off(self):
        self.unplug()
        self._init.kill()
        self._holder.communicate()
        del self.lab.hosts[self.name]
