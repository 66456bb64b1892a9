"""The node agent: a study's queue of tasks on one node, and the monitor of its workers there.

It sees the workers from outside, so it can still report on one that has crashed or frozen.
"""

import math
import pickle
import shutil
import tempfile
import threading
from collections import deque
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import filelock

from pipeline.channel import Address, Channel, ChannelServer
from pipeline.execution.messages.agent import (
    AgentCommand,
    ForwardReply,
    NodeReport,
    ReturnQueuedTasks,
    StopTask,
    TaskEvent,
    TaskFinished,
    TaskMessage,
    TaskOutput,
    TaskReturned,
    WorkerExit,
    WorkerLost,
)
from pipeline.execution.messages.worker import (
    CheckTask,
    ClockPaused,
    EvaluationProgress,
    PointTask,
    StillEvaluating,
    Task,
    WorkerStarted,
)
from pipeline.execution.node.process_monitor import ProcessMonitor, end_workers_of, memory_kills
from pipeline.execution.node.worker_handle import WorkerHandle
from pipeline.execution.results import FailureKind, Machine, TaskResult
from pipeline.execution.suspensions import AwakeClock

JOB, CODE = "job", "code"

_PREFIX, _LOCK = "optrial-node-", "lock"
_CAUSE_SECONDS = 3.0  # for Ray to say whether it has killed a worker


class NodeAgent:
    """One node's agent, which keeps the pickled `job` in a folder under `scratch` for its workers.

    Its methods may be called from any thread.
    """

    def __init__(self, job: bytes, scratch: str | None) -> None:
        _remove_leftovers(scratch)
        self._folder = tempfile.mkdtemp(prefix=_PREFIX, dir=scratch)
        self._owning = filelock.FileLock(Path(self._folder, _LOCK), thread_local=False)
        self._owning.acquire()
        Path(self._folder, JOB).write_bytes(job)
        self._state = threading.Condition()
        self._workers: dict[Channel, WorkerHandle] = {}
        self._starting: dict[int, ProcessMonitor] = {}
        self._startup_failures: dict[int, WorkerExit] = {}
        self._unexplained: dict[int, tuple[WorkerLost, float]] = {}  # by process, with its time
        self._memory_kills = memory_kills()
        self._clock = AwakeClock()
        self._node_timeout = self._setup_timeout = math.inf
        self._queue: deque[Task] = deque()
        self._events: list[TaskEvent] = []
        self._machine: Machine | None = None
        self._urgent = self._closed = False
        self._keep: int | None = None
        self._workroots: set[str] = set()
        self._server = ChannelServer(self._accept)

    def worker_arguments(self) -> tuple[Address, str]:
        """The arguments of a worker's `serve`."""
        return self._server.address, self._folder

    def expect(self, process: int, node_timeout: float, setup_timeout: float) -> None:
        """Monitor a worker that is starting. Call it before the worker's `serve`."""
        with self._state:
            self._node_timeout, self._setup_timeout = node_timeout, setup_timeout
            self._starting[process] = ProcessMonitor(self._folder, process, self._clock.now)

    def worker_ended(self, process: int, out_of_memory: bool) -> WorkerExit | None:
        """Take Ray's word on why a worker has gone. Return its exit if it had not yet started."""
        with self._state:
            if process in self._starting:
                self._fail_startup(process, None)
            for worker in [w for w in self._workers.values() if w.monitor.id == process]:
                self._on_death(worker)
            if process in self._unexplained:
                self._explain(process, out_of_memory)
            return self._startup_failures.pop(process, None)

    def execute(self, batches: list[bytes]) -> None:
        """Carry out the driver's commands, which come as pickled lists."""
        with self._state:
            for batch in batches:
                for command in pickle.loads(batch):
                    self._execute(command)
            self._dispatch()

    def report(self, seconds: float, keep: int | None) -> tuple[int, bytes]:
        """Wait so long, or until the driver is needed; return the idle workers and a `NodeReport`.

        Workers beyond `keep` are dismissed as they become idle.
        """
        with self._state:
            self._keep = keep
            self._dispatch()
            self._state.wait_for(lambda: self._urgent, seconds)
            self._check_workers()
            running = {
                worker.task.id: worker.times() for worker in self._workers.values() if worker.task
            }
            report = NodeReport(len(self._workers), self._machine, running, self._events)
            self._events, self._urgent = [], False
        return report.workers - len(running), pickle.dumps(report)

    def close(self) -> None:
        """End the workers with all that they have started, and remove the study's files."""
        with self._state:
            self._closed = True
            for worker in list(self._workers.values()):
                if worker.task:
                    self._abandon(worker)
                worker.channel.close()
            for monitor in self._starting.values():
                monitor.kill()
        self._server.close()
        self._clock.close()
        for name in self._workroots:
            shutil.rmtree(Path(tempfile.gettempdir(), name), ignore_errors=True)
        self._owning.release()
        shutil.rmtree(self._folder, ignore_errors=True)
        _remove_leftovers(str(Path(self._folder).parent))

    def _check_workers(self) -> None:
        """End the workers that are dead, frozen, or still starting long after the others.

        Where no worker starts in time, it is for the driver to exclude the node.
        """
        kills = memory_kills()
        frozen = f"was frozen for cluster.node_timeout={self._node_timeout:g}"
        for worker in list(self._workers.values()):
            if not worker.monitor.poll():  # a child of its own may hold its socket open
                self._on_death(worker)
            elif worker.monitor.frozen_for > self._node_timeout:
                self._remove(worker, frozen)
            else:
                self._pass_on_output(worker, task_has_ended=False)
        for process, (_, died) in list(self._unexplained.items()):
            if self._clock.now() - died > _CAUSE_SECONDS:
                self._explain(process, killed_by_ray=False)
        if not self._unexplained:
            self._memory_kills = kills  # those were of other processes
        late = f"passed cluster.setup_timeout={self._setup_timeout:g}"
        for process, monitor in list(self._starting.items()):
            if not monitor.poll():
                self._fail_startup(process, None)
            elif monitor.frozen_for > self._node_timeout:
                self._fail_startup(process, frozen)
            elif monitor.seconds > self._setup_timeout and self._workers:
                self._fail_startup(process, late)

    def _fail_startup(self, process: int, reason: str | None) -> None:
        self._startup_failures[process] = WorkerExit(self._starting.pop(process).kill(), reason)

    def _accept(self, channel: Channel) -> None:
        with self._state:
            if self._closed:
                channel.close()
            else:
                channel.listen(partial(self._on_message, channel))

    def _on_message(self, channel: Channel, message: Any) -> None:
        with self._state:
            worker = self._workers.get(channel)
            if isinstance(message, WorkerStarted):
                self._starting.pop(message.process, None)
                self._workers[channel] = WorkerHandle(
                    channel, self._folder, message.process, self._clock.now
                )
                self._machine = message.machine
                self._report_soon()
            elif worker and message is None:
                self._on_death(worker)
            elif worker and worker.task:
                self._on_task_message(worker, worker.task, message)
            self._dispatch()

    def _on_task_message(self, worker: WorkerHandle, task: Task, message: Any) -> None:
        if isinstance(message, ClockPaused):
            worker.pause(message.paused)
        elif isinstance(message, TaskResult):
            self._pass_on_output(worker, task_has_ended=True)
            worker.task = None
            self._events.append(TaskFinished(task.id, message))
            if not self._queue or message.failure:
                self._report_soon()
            is_full = message.failure and message.failure.kind is FailureKind.MEMORY
            if is_full or worker.has_grown(len(self._workers)):
                self._remove(worker)  # and a new one takes its place
        else:
            self._events.append(TaskMessage(task.id, message))
            if not isinstance(message, EvaluationProgress | StillEvaluating):
                self._report_soon()

    def _execute(self, command: AgentCommand) -> None:
        if isinstance(command, ReturnQueuedTasks):
            self._events += [TaskReturned(task.id) for task in self._queue]
            self._queue.clear()
            self._report_soon()
        elif not isinstance(command, StopTask | ForwardReply):
            self._queue.append(command)
        elif worker := self._worker_with(command.task):
            if isinstance(command, ForwardReply):
                worker.channel.post(command.reply)
            elif command.overdue:
                self._remove(worker)
            else:
                self._abandon(worker)
        elif isinstance(command, StopTask):
            self._queue = deque(task for task in self._queue if task.id != command.task)

    def _worker_with(self, task: int) -> WorkerHandle | None:
        return next((h for h in self._workers.values() if h.task and h.task.id == task), None)

    def _dispatch(self) -> None:
        for worker in [worker for worker in self._workers.values() if not worker.task]:
            if self._keep is not None and len(self._workers) > self._keep:
                self._workers.pop(worker.channel).channel.close()
                self._report_soon()
            elif self._queue:
                task = self._queue.popleft()
                if isinstance(task, PointTask):
                    self._workroots.add(task.workroot)
                worker.take(task)

    def _abandon(self, worker: WorkerHandle) -> None:
        """Remove a worker whose task has not failed, so that the task's files are not kept."""
        if worker.task and not isinstance(worker.task, CheckTask):
            self._workroots.add(worker.task.workroot)
        self._remove(worker)

    def _remove(self, worker: WorkerHandle, reason: str | None = None) -> None:
        """Kill a worker, and report the loss of its task."""
        if lost := self._kill(worker, reason):
            self._events.append(lost)

    def _on_death(self, worker: WorkerHandle) -> None:
        """Report the task of a worker that has died, or first wait for a cause if it left none."""
        if lost := self._kill(worker, None):
            if lost.exit.fault_log:
                self._events.append(lost)
            else:
                self._unexplained[worker.monitor.id] = lost, self._clock.now()

    def _explain(self, process: int, killed_by_ray: bool) -> None:
        lost, _ = self._unexplained.pop(process)
        killed_by_system = memory_kills() > self._memory_kills
        if killed_by_system:
            self._memory_kills += 1
        exit = lost.exit._replace(out_of_memory=killed_by_ray or killed_by_system)
        self._events.append(lost._replace(exit=exit))
        self._report_soon()

    def _kill(self, worker: WorkerHandle, reason: str | None) -> WorkerLost | None:
        del self._workers[worker.channel]
        exit = WorkerExit(worker.monitor.kill(), reason)
        worker.channel.close()
        self._pass_on_output(worker, task_has_ended=True)
        self._report_soon()
        return WorkerLost(worker.task.id, worker.times()[0], exit) if worker.task else None

    def _pass_on_output(self, worker: WorkerHandle, task_has_ended: bool) -> None:
        if worker.task and (text := worker.output.take(task_has_ended)):
            self._events.append(TaskOutput(worker.task.id, text))

    def _report_soon(self) -> None:
        self._urgent = True
        self._state.notify()


def _remove_leftovers(scratch: str | None) -> None:
    """Remove what agents that were killed have left. Their locks are free."""
    for lock in Path(scratch or tempfile.gettempdir()).glob(f"{_PREFIX}*/{_LOCK}"):
        with suppress(OSError):  # in use, or another user's
            if lock.with_name(JOB).exists():  # written only once the lock is held
                with filelock.FileLock(lock, blocking=False):
                    pass
                end_workers_of(str(lock.parent))
                shutil.rmtree(lock.parent)
