"""A real steward, watching real processes that stand for its workers."""

import os
import pickle
import subprocess
import sys

import psutil
import pytest

from pipeline.execution.messages import Hello, Lost, RunTask
from pipeline.execution.node.agent import Steward
from tests.pipeline.harness import is_running
from tests.pipeline.tracking.servers import wait_until

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGSTOP")
SOON, NEVER = 0.2, 1e6


class Node:
    def __init__(self, folder):
        self.steward = Steward(b"", str(folder))
        self.processes, self.channels, self.events = [], [], []

    def hire(self, node_timeout, setup_timeout):
        process = psutil.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE)
        self.processes.append(process)
        self.steward.expect(process.pid, node_timeout, setup_timeout)
        return process

    def start(self, process):
        self.channels.append(self.steward.directions()[0].connect())
        self.channels[-1].send(Hello(process.pid, {}))
        wait_until(lambda: self.report().workers == len(self.channels))

    def report(self):
        report = pickle.loads(self.steward.report(0.05, None)[1])
        self.events += report.events
        return report

    def outlive(self, process):
        wait_until(lambda: self.report() and not is_running(process.pid), pause=0)


@pytest.fixture
def node(tmp_path):
    made = Node(tmp_path)
    yield made
    made.steward.close()
    for process in made.processes:
        process.communicate(b"\n")


def test_a_frozen_worker_is_ended_and_one_that_only_waits_is_not(node):
    frozen, waiting = node.hire(SOON, NEVER), node.hire(SOON, NEVER)
    node.start(frozen)
    node.start(waiting)
    node.steward.obey([pickle.dumps([RunTask(id, b"", 1, "none", False) for id in (1, 2)])])
    frozen.suspend()
    node.outlive(frozen)
    ((task, _, _, ailment),) = node.events
    assert isinstance(node.events[0], Lost) and task == 1 and "frozen" in ailment
    assert list(node.report().running) == [2] and node.steward.inquest(frozen.pid) is None


def test_a_worker_that_hangs_as_it_starts_is_ended_once_another_has_started(node):
    late, punctual = node.hire(NEVER, 0), node.hire(NEVER, 0)
    assert node.report() and is_running(late.pid)
    node.start(punctual)
    node.outlive(late)
    assert node.steward.inquest(late.pid) == ("", "passed cluster.setup_timeout=0")


def test_a_worker_that_died_before_it_was_expected_is_a_false_start(node):
    process = subprocess.Popen([sys.executable, "-c", ""])
    process.wait()
    node.steward.expect(process.pid, NEVER, NEVER)
    assert node.report().workers == 0 and node.steward.inquest(process.pid) == ("", None)
