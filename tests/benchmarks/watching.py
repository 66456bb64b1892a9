"""Running the command while watching its processes from outside."""

import subprocess
import sys
import time
from contextlib import suppress
from typing import NamedTuple

import psutil

QUIET = ("tracking=off", "report.enabled=false")


class Usage(NamedTuple):
    """Wall seconds, the processor seconds and largest MB of the driver and of its gateway, and the
    most that both held at one moment."""

    seconds: float
    driver_cpu: float
    driver_mb: float
    gateway_cpu: float
    gateway_mb: float
    together_mb: float


def start(*words, cwd=None):
    command = [sys.executable, "-m", "pipeline", *QUIET, *words]
    return psutil.Popen(command, stdout=subprocess.DEVNULL, cwd=cwd)


def watch(*words, cwd=None):
    started, driver = time.perf_counter(), start(*words, cwd=cwd)
    processes, used = [driver], [[0.0, 0.0], [0.0, 0.0]]
    together = 0.0
    while driver.poll() is None:
        with suppress(psutil.Error):
            if len(processes) == 1:
                processes += [p for p in driver.children() if "gateway" in p.cmdline()[-1]]
        held = []
        for process, figures in zip(processes, used, strict=False):
            with suppress(psutil.Error):
                figures[0] = sum(process.cpu_times()[:2])
                held.append(process.memory_info().rss / 1e6)
                figures[1] = max(figures[1], held[-1])
        together = max(together, sum(held))
        time.sleep(0.03)
    if driver.returncode:
        raise SystemExit(f"the study ended with code {driver.returncode}")
    return Usage(time.perf_counter() - started, *used[0], *used[1], together)


def processor_seconds(driver):
    """Follow a command to its end, and return the last command line and time of each process."""
    found = {}
    while driver.poll() is None:
        with suppress(psutil.Error):
            for process in (driver, *driver.children(recursive=True)):
                with suppress(psutil.Error):
                    if line := " ".join(process.cmdline()):
                        found[process.pid] = line, sum(process.cpu_times()[:2])
        time.sleep(0.05)
    return list(found.values())
