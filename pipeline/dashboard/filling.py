"""Keeping the dashboard's MLflow database in step with a study that no tracker is following."""

import time
from collections.abc import Callable
from pathlib import Path
from threading import Event, Thread

from filelock import Timeout

from pipeline.dashboard.watch import definition, file_version
from pipeline.store.activity import read_activity
from pipeline.store.journal import list_journals
from pipeline.tracking.errors import explain
from pipeline.tracking.location import RUNS, Location, stored_settings
from pipeline.tracking.process import tracking_lock
from pipeline.tracking.sync import StudySync
from stats.store.parts import list_parts

_POLL_SECONDS = 2.0
_REST = 10  # times as long as the last time took
_LONGEST_REST = 120.0  # seconds


class Filler:
    """Logs what the database lacks, from a thread, and again whenever the folder changes.

    `stand_in` is as for `StudySync`.
    """

    def __init__(
        self, folder: Path, store: Location, stand_in: Path | None, warn: Callable[[str], object]
    ) -> None:
        self._folder, self._store, self._stand_in, self._warn = folder, store, stand_in, warn
        self._has_cells, self._closing = Event(), Event()
        self._thread = Thread(target=self._follow, daemon=True)
        self._thread.start()

    def wait_for_cells(self) -> None:
        """Wait until the cells and the report are there. Single runs may still be arriving."""
        while not self._has_cells.wait(0.2):  # on Windows an endless wait is deaf to Ctrl-C
            pass

    def close(self) -> None:
        self._closing.set()
        self._thread.join(5)

    def _follow(self) -> None:
        logged, warned = None, set()
        while not self._closing.is_set():
            started = time.monotonic()
            try:
                journals = list(map(file_version, list_journals(self._folder)))
                present = definition(self._folder), list_parts(self._folder), journals
                if present != logged:
                    self._fill(present[0])
                    logged = present
            except Timeout:
                pass  # the study is running, and logs for itself
            except Exception as error:
                if (cause := explain(error)) not in warned:
                    warned.add(cause)
                    self._warn(f"MLflow may lack some of {self._folder.name}: {cause}.")
            self._has_cells.set()
            rest = min(_REST * (time.monotonic() - started), _LONGEST_REST)
            self._closing.wait(_POLL_SECONDS + rest)

    def _fill(self, as_defined: object) -> None:
        def stop() -> bool:  # a command that has started waits for the lock
            self._has_cells.set()
            return self._closing.is_set() or definition(self._folder) != as_defined

        with tracking_lock(self._stand_in or self._folder).acquire(blocking=False):
            detail = stored_settings(self._folder).get("detail", RUNS)
            sync = StudySync(self._folder, self._store, detail, lambda **_: None, self._stand_in)
            sync.update(last=read_activity(self._folder) is None, stop=stop)
