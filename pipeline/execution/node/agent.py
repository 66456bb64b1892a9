"""A study's agent on one node. It feeds the node's workers from a queue and watches them from
outside, so it can still report on one that has crashed or frozen, and end it."""

import math
import pickle
import shutil
import tempfile
import threading
import time
from collections import deque
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import filelock

from pipeline.channel import Address, Channel, Door
from pipeline.execution.messages import (
    CheckTask,
    Ended,
    Evaluated,
    Event,
    Hello,
    Lost,
    Order,
    Paused,
    PointTask,
    Recall,
    Report,
    Returned,
    Said,
    Stop,
    Task,
    Tell,
)
from pipeline.execution.node.process_monitor import Watch, end_workers_of

JOB, CODE = "job", "code"

_PREFIX, _LOCK = "optrial-node-", "lock"


class _Hand:
    """One worker, and the clock of its task."""

    def __init__(self, channel: Channel, watch: Watch) -> None:
        self.channel, self.watch = channel, watch
        self.task: Task | None = None
        self.started = self.paused_for = 0.0
        self.paused_since: float | None = None

    def take(self, task: Task) -> None:
        self.task, self.started, self.paused_for = task, time.monotonic(), 0.0
        self.channel.post(task)

    def pause(self, paused: bool) -> None:
        self.paused_for = self.times()[1]
        self.paused_since = time.monotonic() if paused else None

    def times(self) -> tuple[float, float]:
        now = time.monotonic()
        off = self.paused_for + (0.0 if self.paused_since is None else now - self.paused_since)
        return now - self.started - off, off


class Steward:
    """Its methods may be called from any thread. The job is kept under ``scratch``, if given."""

    def __init__(self, job: bytes, scratch: str | None) -> None:
        _clear_up_after_others(scratch)
        self._folder = tempfile.mkdtemp(prefix=_PREFIX, dir=scratch)
        self._owning = filelock.FileLock(Path(self._folder, _LOCK), thread_local=False)
        self._owning.acquire()
        Path(self._folder, JOB).write_bytes(job)
        self._state = threading.Condition()
        self._hands: dict[Channel, _Hand] = {}
        self._starting: dict[int, Watch] = {}
        self._false_starts: dict[int, tuple[str, str | None]] = {}
        self._node_timeout = self._setup_timeout = math.inf
        self._queue: deque[Task] = deque()
        self._events: list[Event] = []
        self._machine: dict[str, str] = {}
        self._urgent = self._closed = False
        self._keep: int | None = None
        self._workroots: set[str] = set()
        self._door = Door()
        threading.Thread(target=self._admit, daemon=True).start()

    def directions(self) -> tuple[Address, str]:
        """The arguments of a worker's `serve`."""
        return self._door.address, self._folder

    def expect(self, process: int, node_timeout: float, setup_timeout: float) -> None:
        """Watch a worker that is starting. Call it before the worker's `serve`."""
        with self._state:
            self._node_timeout, self._setup_timeout = node_timeout, setup_timeout
            self._starting[process] = Watch(self._folder, process)

    def inquest(self, process: int) -> tuple[str, str | None] | None:
        """The last words and the ailment of a worker that has gone, if it had not yet started."""
        with self._state:
            if watch := self._starting.pop(process, None):
                return watch.end(), None
            return self._false_starts.pop(process, None)

    def obey(self, batches: list[bytes]) -> None:
        with self._state:
            for batch in batches:
                for order in pickle.loads(batch):
                    self._obey(order)
            self._feed()

    def report(self, seconds: float, keep: int | None) -> tuple[int, bytes]:
        """Wait so long, or until the driver is needed; return the idle workers and a `Report`.

        Workers beyond ``keep`` are dismissed as they become idle.
        """
        with self._state:
            self._keep = keep
            self._feed()
            self._state.wait_for(lambda: self._urgent, seconds)
            self._inspect()
            running = {hand.task.id: hand.times() for hand in self._hands.values() if hand.task}
            report = Report(len(self._hands), self._machine, running, self._events)
            self._events, self._urgent = [], False
        return report.workers - len(running), pickle.dumps(report)

    def close(self) -> None:
        """End the workers with all that they have started, and remove the study's files."""
        with self._state:
            self._closed = True
            for hand in list(self._hands.values()):
                if hand.task:
                    self._abandon(hand)
                hand.channel.close()
            for watch in self._starting.values():
                watch.end()
        self._door.close()
        for name in self._workroots:
            shutil.rmtree(Path(tempfile.gettempdir(), name), ignore_errors=True)
        self._owning.release()
        shutil.rmtree(self._folder, ignore_errors=True)
        _clear_up_after_others(str(Path(self._folder).parent))

    def _inspect(self) -> None:
        """End the workers that are dead, frozen, or still starting long after the others.

        Where no worker starts in time, it is for the driver to leave the node out.
        """
        frozen = f"was frozen for cluster.node_timeout={self._node_timeout:g}"
        for hand in list(self._hands.values()):
            if not hand.watch.lives():  # a child of its own may hold its socket open
                self._drop(hand)
            elif hand.watch.frozen_for > self._node_timeout:
                self._drop(hand, frozen)
        late = f"passed cluster.setup_timeout={self._setup_timeout:g}"
        for process, watch in list(self._starting.items()):
            if not watch.lives():
                self._give_up_on(process, None)
            elif watch.frozen_for > self._node_timeout:
                self._give_up_on(process, frozen)
            elif watch.seconds > self._setup_timeout and self._hands:
                self._give_up_on(process, late)

    def _give_up_on(self, process: int, ailment: str | None) -> None:
        self._false_starts[process] = self._starting.pop(process).end(), ailment

    def _admit(self) -> None:
        while not self._closed:
            if channel := self._door.admit(timeout=1.0):
                channel.listen(partial(self._hear, channel))

    def _hear(self, channel: Channel, message: Any) -> None:
        with self._state:
            hand = self._hands.get(channel)
            if isinstance(message, Hello):
                self._starting.pop(message.process, None)
                self._hands[channel] = _Hand(channel, Watch(self._folder, message.process))
                self._machine = message.machine
                self._hurry()
            elif hand and message is None:
                self._drop(hand)
            elif hand and hand.task:
                self._hear_of_task(hand, hand.task, message)
            self._feed()

    def _hear_of_task(self, hand: _Hand, task: Task, message: Any) -> None:
        if isinstance(message, Paused):
            hand.pause(message.paused)
        elif isinstance(message, dict):
            hand.task = None
            self._events.append(Ended(task.id, message))
            if not self._queue or message["failure"]:
                self._hurry()
        else:
            self._events.append(Said(task.id, message))
            if not isinstance(message, Evaluated):
                self._hurry()

    def _obey(self, order: Order) -> None:
        if isinstance(order, Recall):
            self._events += [Returned(task.id) for task in self._queue]
            self._queue.clear()
            self._hurry()
        elif not isinstance(order, Stop | Tell):
            self._queue.append(order)
        elif hand := self._holder(order.task):
            if isinstance(order, Tell):
                hand.channel.post(order.reply)
            elif order.overdue:
                self._drop(hand)
            else:
                self._abandon(hand)
        elif isinstance(order, Stop):
            self._queue = deque(task for task in self._queue if task.id != order.task)

    def _holder(self, task: int) -> _Hand | None:
        return next((h for h in self._hands.values() if h.task and h.task.id == task), None)

    def _feed(self) -> None:
        for hand in [hand for hand in self._hands.values() if not hand.task]:
            if self._keep is not None and len(self._hands) > self._keep:
                self._hands.pop(hand.channel).channel.close()
                self._hurry()
            elif self._queue:
                task = self._queue.popleft()
                if isinstance(task, PointTask):
                    self._workroots.add(task.workroot)
                hand.take(task)

    def _abandon(self, hand: _Hand) -> None:
        """Its task has not failed, so the task's files are not worth keeping."""
        if hand.task and not isinstance(hand.task, CheckTask):
            self._workroots.add(hand.task.workroot)
        self._drop(hand)

    def _drop(self, hand: _Hand, ailment: str | None = None) -> None:
        del self._hands[hand.channel]
        last_words = hand.watch.end()
        hand.channel.close()
        if hand.task:
            self._events.append(Lost(hand.task.id, hand.times()[0], last_words, ailment))
        self._hurry()

    def _hurry(self) -> None:
        self._urgent = True
        self._state.notify()


def _clear_up_after_others(scratch: str | None) -> None:
    """Remove what stewards that were killed have left. Their locks are free."""
    for lock in Path(scratch or tempfile.gettempdir()).glob(f"{_PREFIX}*/{_LOCK}"):
        with suppress(OSError):  # in use, or another user's
            if lock.with_name(JOB).exists():  # written only once the lock is held
                with filelock.FileLock(lock, blocking=False):
                    pass
                end_workers_of(str(lock.parent))
                shutil.rmtree(lock.parent)
