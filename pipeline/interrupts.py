"""Ctrl-C, SIGTERM and SIGHUP: one exception for all, raised only where it can do no harm."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Interrupted(KeyboardInterrupt):
    """The user or a scheduler asked the study to stop."""

    def __init__(self, number: int) -> None:
        super().__init__(signal.Signals(number).name)
        self.exit_code = 128 + number


class Interrupts:
    """A context in which a signal waits for the next `check` or `allowed` block.

    Writing to the store and cleaning up are therefore never cut short, however often Ctrl-C is hit.
    """

    def __init__(self) -> None:
        self._received: int | None = None
        self._allowed = False
        self._process = os.getpid()

    def __enter__(self) -> "Interrupts":
        # Only the main thread hears signals, and a handler set outside Python cannot be put back.
        heard = _signals() if threading.current_thread() is threading.main_thread() else ()
        self._before = {
            number: signal.signal(number, self._handle)
            for number in heard
            if signal.getsignal(number) is not None
        }
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._before.items():
            signal.signal(number, handler)

    @contextmanager
    def allowed(self) -> Iterator[None]:
        """Mark work that may be abandoned at any point."""
        self._allowed = True
        try:
            self.check()
            yield
        finally:
            self._allowed = False

    @contextmanager
    def deferred(self) -> Iterator[None]:
        """Mark a moment within such work that must not be cut short."""
        allowed, self._allowed = self._allowed, False
        try:
            yield
        finally:
            self._allowed = allowed
        if allowed:
            self.check()

    def check(self) -> None:
        if self._received is not None:
            raise Interrupted(self._received)

    def _handle(self, number: int, _frame: object) -> None:
        if os.getpid() != self._process:  # a child that a user's model forked must simply end
            os._exit(128 + number)
        self._received = number
        if self._allowed:
            self.check()


def _signals() -> list[int]:
    """The signals that stop a study. Under `nohup`, a lost terminal is not among them."""
    signals: list[int] = [signal.SIGINT, signal.SIGTERM]
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:
        signals.append(signal.SIGHUP)
    return signals
