"""A user's file for the tests. Files in a node's ~/work decide how runs behave there."""

import ctypes
import os
import signal
import subprocess
import time
from pathlib import Path

import optcore

WORK = Path.home() / "work"

if (WORK / "crash-on-import").exists():
    ctypes.string_at(0)
if (WORK / "freeze-on-import").exists():
    (WORK / "freeze-on-import").unlink()
    os.kill(os.getpid(), signal.SIGSTOP)


def note(event):
    with open(WORK / "events", "a") as events:
        print(event, os.getpid(), file=events)


class Probe(optcore.Algorithm):
    seconds: float = 0.05

    def search(self, evaluator, rng):
        if (WORK / "solver").exists():
            (WORK / "solver").unlink()
            subprocess.run(["setsid", "--fork", "sleep", "1234"])
        note("start")
        evaluator(evaluator.sample(evaluator.budget - 1, rng))
        time.sleep(0 if "HURRY" in os.environ else self.seconds)
        while (WORK / "hold").exists():
            time.sleep(0.05)
        if (WORK / "broken").exists():
            raise OSError("no licence on this node")
        note("end")


def slow_cost(x):
    note("call")
    time.sleep(0.1)
    return float(x @ x)


bowl = optcore.Problem(lambda x: float(x @ x), [-5] * 3, [5] * 3, name="bowl")
slow = optcore.Problem(slow_cost, [-5] * 3, [5] * 3, name="slow")
