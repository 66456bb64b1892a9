"""Telling the driver that a long run is still making evaluations."""

import threading
from collections.abc import Callable

from optcore import Evaluator

_BEAT_SECONDS = 5.0


class Heartbeat:
    """A thread that calls `beat` now and then, if the run that it follows has moved on.

    It only reads the evaluator's count, so it costs a run nothing. Close it after use.
    """

    def __init__(self, beat: Callable[[], None]) -> None:
        self._beat = beat
        self._lock = threading.Lock()
        self._closed = threading.Event()
        self._evaluator: Evaluator | None = None
        self._seen: int | None = None
        threading.Thread(target=self._keep_beating, daemon=True).start()

    def follow(self, evaluator: Evaluator | None) -> None:
        """Follow this run, or none. No beat for an earlier run comes after this."""
        with self._lock:
            self._evaluator, self._seen = evaluator, None

    def close(self) -> None:
        self._closed.set()

    def _keep_beating(self) -> None:
        while not self._closed.wait(_BEAT_SECONDS):
            with self._lock:
                if self._evaluator is None:
                    continue
                before, self._seen = self._seen, self._evaluator.used
                if before is not None and self._seen > before:
                    self._beat()
