"""Timing a task and holding it to its time limit."""

import ctypes
import faulthandler
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO

_REPEAT_SECONDS = 0.5
_STUCK_SECONDS = 2.0


class TimeLimitExceeded(BaseException):
    """Ends a task at its time limit. A search's own `except Exception` cannot swallow it."""


class TaskClock:
    """The time of one task after another, leaving out importing and compiling.

    At the limit a watchdog raises `TimeLimitExceeded` in the task's thread, and calls `unblock`
    in case that thread is waiting for a child process. Compiled code that never returns hears
    nothing; where it is stuck is written to `fault_log`, for whoever then kills the process.
    """

    def __init__(
        self,
        now: Callable[[], float],
        limit: float | None,
        unblock: Callable[[], None],
        on_pause: Callable[[bool], None],
        fault_log: IO[bytes] | None,
    ) -> None:
        self._now = now
        self._limit = limit
        self._unblock = unblock
        self._on_pause = on_pause
        self._fault_log = fault_log
        self._lock = threading.RLock()
        self._earlier = 0.0
        self._since: float | None = None
        self._timing = False
        self._pauses = self._shields = 0

    @property
    def seconds(self) -> float:
        since = self._since
        return self._earlier + (0.0 if since is None else self._now() - since)

    def reset(self) -> None:
        self._earlier = 0.0

    @contextmanager
    def timing(self) -> Iterator[None]:
        try:
            with ExitStack() as stack:
                if self._limit:
                    stack.enter_context(self._watched(self._limit))
                self._timing = True
                stack.callback(self._finish)
                self._start()
                yield
        except TimeLimitExceeded as error:
            error.args = (f"the run passed the time limit of {self._limit:g} s",)
            self._unblock()
            raise

    @contextmanager
    def paused(self) -> Iterator[None]:
        with self.shielded():
            self._pauses += 1
            if self._pauses == 1:
                self._stop()
                self._on_pause(True)
        try:
            yield
        finally:
            with self.shielded():
                self._pauses -= 1
                if not self._pauses:
                    self._on_pause(False)
                    self._start()

    @contextmanager
    def shielded(self) -> Iterator[None]:
        """Put off the time limit, for a moment in which an exception would do harm."""
        with self._lock:
            self._shields += 1
            try:
                yield
            finally:
                self._shields -= 1

    def _start(self) -> None:
        if self._timing:
            self._since = self._now()
            if self._limit and self._fault_log:
                left = max(self._limit - self._earlier, 0) + _STUCK_SECONDS
                faulthandler.dump_traceback_later(left, file=self._fault_log)

    def _stop(self) -> None:
        self._earlier, self._since = self.seconds, None
        if self._limit and self._fault_log:
            faulthandler.cancel_dump_traceback_later()

    def _finish(self) -> None:
        with self.shielded():
            self._timing = False
            self._stop()

    @contextmanager
    def _watched(self, limit: float) -> Iterator[None]:
        done = threading.Event()
        with _alarm(self._interrupt) as alarm:
            watchdog = threading.Thread(target=self._watch, args=[limit, alarm, done], daemon=True)
            watchdog.start()
            try:
                yield
            finally:
                done.set()
                watchdog.join()
        if self.seconds > limit:
            raise TimeLimitExceeded

    def _watch(self, limit: float, alarm: Callable[[], object], done: threading.Event) -> None:
        interrupted = False
        while not done.wait(_REPEAT_SECONDS if interrupted else max(limit - self.seconds, 0.01)):
            with self._lock:
                if self._since is None or self.seconds < limit:
                    continue
                alarm()
            if interrupted:
                self._unblock()
            interrupted = True

    def _interrupt(self, *_: object) -> None:
        if self._since is not None and not self._shields:
            raise TimeLimitExceeded


@contextmanager
def _alarm(handler: Callable[..., None]) -> Iterator[Callable[[], object]]:
    """Give a way for another thread to interrupt this one.

    A signal also ends a sleep or a wait. Where there is none, on Windows and off the main thread,
    the exception is raised at the next line of Python.
    """
    thread = threading.get_ident()
    has_signal = hasattr(signal, "SIGALRM") and hasattr(signal, "pthread_kill")
    if has_signal and threading.current_thread() is threading.main_thread():
        before = signal.signal(signal.SIGALRM, handler)
        try:
            yield lambda: signal.pthread_kill(thread, signal.SIGALRM)
        finally:
            signal.signal(signal.SIGALRM, signal.SIG_DFL if before is None else before)
    else:
        raise_there = ctypes.pythonapi.PyThreadState_SetAsyncExc
        yield lambda: raise_there(ctypes.c_ulong(thread), ctypes.py_object(TimeLimitExceeded))
