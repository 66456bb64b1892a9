"""Keeping a search to its run: it cannot swallow the stop or an error, or count elsewhere."""

import mmap
import os
import sys
import threading
import weakref
from collections.abc import Callable
from types import FrameType
from typing import Any, NoReturn

from optcore.errors import ConfigError

_OUR_PACKAGE = __name__.partition(".")[0]
_STOPS_IGNORED = 20
_REFUSALS_IGNORED = 100_000
_OTHER_PROCESS = (
    "the evaluator cannot be pickled or used from another process, where its evaluations would "
    "not count; pass it the whole population in one call, or use threads"
)


class RunOver(BaseException):
    """The signal that unwinds a search when the budget is spent or the problem solved.

    It is not an Exception, so that a search's own `except Exception` cannot swallow it.
    """


class _RunOverInThread(RunOver, Exception):
    """The signal that unwinds a thread which the search has started.

    A thread pool hands back only Exceptions. Any other kills its worker and hangs the caller.
    """


class Guard:
    """Ends one run's search, and remembers any error that makes the run invalid.

    Attributes:
        fault: The error that fails the run, whether or not the search has caught it.
        forked: This is a copy in a child process.
        forced_out: The search swallowed the stop again and again.
    """

    def __init__(self) -> None:
        self.fault: BaseException | None = None
        self.forked = self.forced_out = False
        self._stops = self._own_stops = 0
        self._refusals = 0
        self._thread: int | None = threading.get_ident()
        self._boundary: FrameType | None = None
        self._used_by_child: mmap.mmap | None = None

    def watch(self, search: Callable[[], object], finished: Callable[[], bool]) -> None:
        """Run the search to its end, and raise the run's fault, if it has one."""
        self._boundary, tracer = sys._getframe(), sys.gettrace()
        _WATCHING.add(self)
        try:
            search()
        except RunOver:
            pass
        except Exception:
            # After the stop or a fault, a search that has lost it may stumble in any way.
            if not (finished() or self.fault or self._child_called()):
                raise
        finally:
            _WATCHING.discard(self)
            self._boundary = None
            if self._stops > _STOPS_IGNORED:
                sys.settrace(tracer)
        if self._child_called():
            raise ConfigError(_OTHER_PROCESS)
        if self.fault:
            raise self.fault

    def stop(self) -> NoReturn:
        """Unwind the search, by force if it has ignored this too often."""
        self._stops += 1
        in_own_thread = threading.get_ident() == self._thread
        if in_own_thread:
            self._own_stops += 1
        self.forced_out = self._own_stops > _STOPS_IGNORED
        if self._stops > _STOPS_IGNORED and (self._boundary or not in_own_thread):
            _force_out(self._boundary)
        raise RunOver if in_own_thread else _RunOverInThread

    def refuse(self, reason: str) -> NoReturn:
        """Turn down a call. The search may catch this and go on, but not for ever."""
        error = ConfigError(reason)
        self._refusals += 1
        if self._refusals > _REFUSALS_IGNORED:
            self.fault = error
        raise error

    def refuse_other_process(self) -> NoReturn:
        """Fail the run, from this process or from a child of it."""
        if self.forked and self._used_by_child:
            self._used_by_child[0] = 1
        if self.fault:
            self.stop()
        self.fault = ConfigError(_OTHER_PROCESS)
        raise self.fault

    def _child_called(self) -> bool:
        return bool(self._used_by_child and self._used_by_child[0])


_WATCHING: weakref.WeakSet[Guard] = weakref.WeakSet()


def _before_fork() -> None:
    for guard in list(_WATCHING):
        guard._used_by_child = guard._used_by_child or mmap.mmap(-1, 1)  # shared with the child


def _after_fork() -> None:
    for guard in list(_WATCHING):
        guard.forked, guard._thread = True, None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_child=_after_fork)


def _force_out(boundary: FrameType | None) -> None:
    """Make the callers up to `boundary` raise RunOver at every line, so that no handler holds it.

    Frames of optcore and of the standard library are left to clean up.
    """
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame is not boundary:
        package = str(frame.f_globals.get("__name__")).partition(".")[0]
        if package != _OUR_PACKAGE and package not in sys.stdlib_module_names:
            _RaiseAtEveryLine.install(frame)
        frame = frame.f_back


class _RaiseAtEveryLine:
    """A frame's trace function, which raises RunOver at the frame's next line.

    Python drops a trace function that raises, so each installs a successor as it is deleted.
    """

    def __init__(self) -> None:
        self._raised_in: FrameType | None = None

    @classmethod
    def install(cls, frame: FrameType) -> None:
        frame.f_trace = cls()
        sys.settrace(lambda *_: None)

    def __call__(self, frame: FrameType, event: str, _argument: Any) -> None:
        if event == "line":
            self._raised_in = frame
            del self  # or the traceback would keep it alive
            raise RunOver

    def __del__(self) -> None:
        if self._raised_in is not None:
            self.install(self._raised_in)
