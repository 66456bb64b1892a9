"""A user's file for the tests. Files in a node's working folder decide how runs behave there."""

import ctypes
import os
import signal
import subprocess
import time
from pathlib import Path

import optcore

if Path("crash-on-import").exists():
    ctypes.string_at(0)
if Path("freeze-on-import").exists():
    Path("freeze-on-import").unlink()
    os.kill(os.getpid(), signal.SIGSTOP)


def note(event):
    with open("events", "a") as events:
        print(event, os.getpid(), file=events)


class Probe(optcore.Algorithm):
    seconds: float = 0.05

    def search(self, evaluator, rng):
        if Path("solver").exists():
            Path("solver").unlink()
            subprocess.run(["setsid", "--fork", "sleep", "1234"])
        note("start")
        evaluator(evaluator.sample(evaluator.budget - 1, rng))
        time.sleep(0 if "HURRY" in os.environ else self.seconds)
        while Path("hold").exists():
            time.sleep(0.05)
        if Path("broken").exists():
            raise OSError("no licence on this node")
        note("end")


def slow_cost(x):
    note("call")
    time.sleep(0.1)
    return float(x @ x)


bowl = optcore.Problem(lambda x: float(x @ x), [-5] * 3, [5] * 3, name="bowl")
slow = optcore.Problem(slow_cost, [-5] * 3, [5] * 3, name="slow")
