"""Between a run and a user's model: replaying, logging and spreading slow evaluations."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from typing import Protocol

import numpy as np

from optcore import Problem
from optcore.jit import Array
from optcore.user_model.caller import CallEach
from optcore.user_model.responses import Response
from pipeline.execution.messages.worker import (
    EvaluationProgress,
    HelpersAvailable,
    LogChunk,
    LogRejected,
    LogRequest,
    OwnerIdle,
    PointReply,
    PointsOffered,
    RunMessage,
    RunReply,
)
from pipeline.execution.results import CodeUsage
from pipeline.execution.slow_runs.log_entries import LogEntry, point_hash, unpack

_WORTH_LOGGING = 2e-4  # seconds an evaluation; below it, logging would cost over a few per cent
_LOG_BYTES_A_SECOND = 250_000  # of computing saved; more would cost more than it saves
_WORTH_SPREADING = 0.05
_SEND_SECONDS = 1.0


class DriverLink(Protocol):
    """A worker's connection to the driver."""

    def send(self, message: RunMessage) -> None: ...

    def receive(self, wait: bool) -> RunReply | None: ...

    def pause(self, paused: bool) -> None: ...

    def beat(self) -> None:
        """Say, from any thread, that the run has made evaluations."""


class SlowEvaluations:
    """The evaluations of one run, replayed from its log, logged, or given to idle workers.

    A fast model is left to the evaluator, and a short run sends nothing.

    Attributes:
        replayed_seconds: What the evaluations taken from the log had cost.
        logging: Whether the driver has been sent entries.
    """

    def __init__(
        self,
        problem: Problem,
        budget: int,
        link: DriverLink,
        shielded: Callable[[], AbstractContextManager[None]],
        logged: bool,
        verify: bool,
        used: Callable[[], CodeUsage | None],
    ) -> None:
        assert problem.functions is not None
        self.replayed_seconds = 0.0
        self.logging = False
        self._batch, self._sign, self._budget = problem.functions.batch, problem.sign, budget
        self._link, self._shielded, self._used = link, shielded, used
        self._log: dict[int, LogEntry] = {}
        self._log_position = 0 if logged else None
        self._log_end = 0
        self._log_needs_check = verify and not problem.noisy
        self._unsent: list[LogEntry] = []
        self._due = time.perf_counter() + _SEND_SECONDS
        self._last_call: tuple[float, int] | None = None
        self._may_spread = False
        self._worth_logging = _WORTH_LOGGING
        self._count = self._timed = self._size = 0
        self._seconds, self._best = 0.0, math.inf

    def __call__(self, call_each: CallEach, points: Array, first: int) -> list[Response] | None:
        now, earlier = time.perf_counter(), self._last_call
        self._last_call, self._size = (now, len(points)), len(points)
        replaying = self._log or self._log_position is not None
        if (
            earlier
            and now - earlier[0] < min(self._worth_logging, _WORTH_SPREADING) * earlier[1]
            and not replaying
        ):
            return None
        self._count = first
        numbers = range(first, first + len(points))
        known = self._replay(call_each, points, numbers) if replaying else {}
        needed = {number: points[number - first] for number in numbers if number not in known}
        if known and not needed and not self._log:
            self._last_call = None  # the speed of a replay says nothing about the model's
        for entry in self._evaluate(call_each, needed):
            known[entry.number] = entry.response
            self._count_in(entry)
            self._worth_logging = max(_WORTH_LOGGING, entry.size / _LOG_BYTES_A_SECOND)
            if entry.seconds >= self._worth_logging / 2:
                self._unsent.append(entry)
            if time.perf_counter() >= self._due:
                self.flush()
        return [known[number] for number in numbers]

    def flush(self) -> None:
        """Send the driver the new entries and the run's progress.

        Failures wait for a later success, since whatever stops the run may have caused them.
        """
        ready = len(self._unsent)
        while ready and self._unsent[ready - 1].response.failed:
            ready -= 1
        entries = b"".join(entry.pack() for entry in self._unsent[:ready])
        del self._unsent[:ready]
        self.logging |= bool(entries)
        self._due = time.perf_counter() + _SEND_SECONDS
        seconds = self._seconds / max(self._timed, 1)
        helpers = self._size - 1 if seconds >= _WORTH_SPREADING and not self._batch else 0
        best = self._sign * self._best if self._best < math.inf else None
        with self._shielded():
            used = self._used()
        self._send_message(
            EvaluationProgress(
                entries, min(self._count, self._budget), best, seconds, helpers, used
            )
        )

    def _count_in(self, entry: LogEntry) -> None:
        f, g = entry.response[:2]
        self._count += 1
        self._timed += 1
        self._seconds += entry.seconds
        if self._sign * f < self._best and all(value <= 0 for value in g or ()):
            self._best = self._sign * f

    def _evaluate(self, call_each: CallEach, needed: dict[int, Array]) -> Iterator[LogEntry]:
        if self._batch and needed:
            yield from evaluate(call_each, np.array(list(needed.values())), min(needed))
            return
        while needed:
            self._may_spread = self._may_spread or isinstance(
                self._link.receive(False), HelpersAvailable
            )
            if self._may_spread and len(needed) > 1:
                yield from self._spread(call_each, needed)
                return
            number = next(iter(needed))
            yield from evaluate(call_each, needed.pop(number)[None], number)

    def _spread(self, call_each: CallEach, needed: dict[int, Array]) -> Iterator[LogEntry]:
        self._send_message(
            PointsOffered({number: point.tobytes() for number, point in needed.items()})
        )
        while needed:
            answer = self._link.receive(True)
            assert isinstance(answer, PointReply)
            point = needed.pop(answer.number)
            if answer.entry:
                yield from unpack(answer.entry)
            else:
                entries = evaluate(call_each, point[None], answer.number)
                self._send_message(OwnerIdle())
                yield from entries

    def _replay(self, call_each: CallEach, points: Array, numbers: range) -> dict[int, Response]:
        """The logged responses to these points, if the log is still true to them."""
        self._read_log(numbers)
        found = [self._log.pop(number) for number in numbers if number in self._log]
        if self._batch and len(found) < len(numbers):
            return {}
        if any(entry.point != point_hash(points[entry.number - numbers[0]]) for entry in found):
            return self._drop_log("the algorithm asks for other points than it did before")
        sample = next((e for e in found if not (e.response.failed or e.response.rejected)), None)
        if sample and self._log_needs_check:
            self._log_needs_check = False
            at = sample.number - numbers[0]
            if self._batch:  # whose noise is drawn for all of its points together
                again = call_each(points, numbers[0])[at]
            else:
                (again,) = call_each(points[at, None], sample.number)
            if not again.failed and not _agree(sample.response, again):
                return self._drop_log("the model gives other values than it did before")
        for entry in found:
            self._count_in(entry)
            self.replayed_seconds += entry.seconds
        return {entry.number: entry.response for entry in found}

    def _read_log(self, numbers: range) -> None:
        """Fetch these entries and some more, since a spread batch was logged in any order."""
        while self._log_position is not None and self._log_end <= numbers.stop:
            self._send_message(LogRequest(self._log_position))
            while not isinstance(reply := self._link.receive(True), LogChunk):
                self._may_spread = True
            self._log_position = reply.next_position
            self._log |= {e.number: e for e in unpack(reply.entries) if e.number >= numbers[0]}
            self._log_end = max(self._log, default=0) + 1

    def _drop_log(self, reason: str) -> dict[int, Response]:
        self._log, self._log_position = {}, None
        self._send_message(LogRejected(reason))
        return {}

    def _send_message(self, message: RunMessage) -> None:
        with self._shielded():
            self._link.send(message)


def evaluate(call_each: CallEach, points: Array, first: int) -> list[LogEntry]:
    started = time.perf_counter()
    responses = call_each(points, first)
    seconds = (time.perf_counter() - started) / len(points)
    return [
        LogEntry(first + i, point_hash(points[i]), seconds, response)
        for i, response in enumerate(responses)
    ]


def _agree(one: Response, other: Response) -> bool:
    """Whether they are equal up to the rounding of another machine, in any unit."""
    a, b = ([response.f, *(response.g or ())] for response in (one, other))
    return len(a) == len(b) and np.allclose(a, b, rtol=1e-9, atol=0, equal_nan=True)
