"""A clock that stands still while the machine or the job is suspended."""

import os
import threading
import time

_TICK_SECONDS = 0.5
_SHORTEST_SUSPENSION = 2.0


class AwakeClock:
    """Seconds, without those for which this process was suspended. Close it after use.

    A thread ticks twice a second. A gap between two ticks is a suspension unless the process or
    its children computed meanwhile, as compiled code that holds Python's lock does.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._closed = threading.Event()
        self._suspended = 0.0
        self._ticked, self._computed = time.perf_counter(), _processor_seconds()
        threading.Thread(target=self._keep_ticking, daemon=True).start()

    def now(self) -> float:
        if (now := time.perf_counter()) - self._ticked > _SHORTEST_SUSPENSION:
            now = self._tick()
        return now - self._suspended

    def close(self) -> None:
        self._closed.set()

    def _keep_ticking(self) -> None:
        while not self._closed.wait(_TICK_SECONDS):
            self._tick()

    def _tick(self) -> float:
        with self._lock:
            now, computed = time.perf_counter(), _processor_seconds()
            gap = now - self._ticked
            if gap > _SHORTEST_SUSPENSION and computed - self._computed < _TICK_SECONDS + gap / 20:
                self._suspended += gap - _TICK_SECONDS
            self._ticked, self._computed = now, computed
            return now


def _processor_seconds() -> float:
    return sum(os.times()[:4])
