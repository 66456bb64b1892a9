"""A real node agent, monitoring real processes that stand for its workers."""

import os
import pickle
import subprocess
import sys

import psutil
import pytest

from pipeline.execution.messages.agent import WorkerExit, WorkerLost
from pipeline.execution.messages.worker import RunTask, WorkerStarted
from pipeline.execution.node.agent import NodeAgent
from tests.pipeline.harness import is_running
from tests.pipeline.tracking.servers import wait_until

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGSTOP")
SOON, NEVER = 0.2, 1e6


class Node:
    def __init__(self, folder):
        self.agent = NodeAgent(b"", str(folder))
        self.processes, self.channels, self.events = [], [], []

    def create(self, node_timeout, setup_timeout):
        process = psutil.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE)
        self.processes.append(process)
        self.agent.expect(process.pid, node_timeout, setup_timeout)
        return process

    def start(self, process):
        self.channels.append(self.agent.worker_arguments()[0].connect())
        self.channels[-1].send(WorkerStarted(process.pid, None))
        wait_until(lambda: self.report().workers == len(self.channels))

    def report(self):
        report = pickle.loads(self.agent.report(0.05, None)[1])
        self.events += report.events
        return report

    def outlive(self, process):
        wait_until(lambda: self.report() and not is_running(process.pid), pause=0)


@pytest.fixture
def node(tmp_path):
    made = Node(tmp_path)
    yield made
    made.agent.close()
    for process in made.processes:
        process.communicate(b"\n")


def test_a_frozen_worker_is_ended_and_one_that_only_waits_is_not(node):
    frozen, waiting = node.create(SOON, NEVER), node.create(SOON, NEVER)
    node.start(frozen)
    node.start(waiting)
    node.agent.execute([pickle.dumps([RunTask(id, b"", 1, "none", False) for id in (1, 2)])])
    frozen.suspend()
    node.outlive(frozen)
    ((task, _, exit),) = node.events
    assert isinstance(node.events[0], WorkerLost) and task == 1 and "frozen" in exit.reason
    assert list(node.report().running) == [2] and node.agent.worker_ended(frozen.pid, False) is None


def test_a_worker_that_hangs_as_it_starts_is_ended_once_another_has_started(node):
    late, punctual = node.create(NEVER, 0), node.create(NEVER, 0)
    assert node.report() and is_running(late.pid)
    node.start(punctual)
    node.outlive(late)
    assert node.agent.worker_ended(late.pid, False) == WorkerExit(
        "", "passed cluster.setup_timeout=0"
    )


def test_a_worker_that_died_before_it_was_expected_failed_to_start(node):
    process = subprocess.Popen([sys.executable, "-c", ""])
    process.wait()
    node.agent.expect(process.pid, NEVER, NEVER)
    assert node.report().workers == 0 and node.agent.worker_ended(process.pid, False) == WorkerExit(
        "", None
    )
