"""Waiting for a study's file system to come back."""

import errno
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from optcore.wording import duration
from pipeline.errors import StudyError
from pipeline.interrupts import Interrupts
from stats.errors import InputError
from stats.store.manifest import MANIFEST

T = TypeVar("T")

PATIENCE_SECONDS = 600.0
_RETRY_SECONDS = 0.5
# A full disk or a missing permission will not pass by itself, and is reported at once.
_NAMES = "ENOENT ENOTDIR EIO ESTALE ENOTCONN ETIMEDOUT EHOSTDOWN EHOSTUNREACH ENODEV ENXIO"
_PASSING = {getattr(errno, name) for name in _NAMES.split() if hasattr(errno, name)}


class OutageWaiter:
    """Repeats work on a study's folder for some minutes, while the file system is away."""

    def __init__(self, folder: Path, warn: Callable[[str], None], interrupts: Interrupts) -> None:
        self._folder, self._warn, self._interrupts = folder, warn, interrupts
        self._has_given_up = False

    def retry(self, action: Callable[[], T]) -> T:
        """Return the result of an action, which must be safe to repeat after it has failed."""
        deadline = None
        while True:
            try:
                if deadline:
                    self._check_folder()
                return action()
            except (OSError, StudyError, InputError) as error:
                cause = _passing_cause(error)
                self._has_given_up |= deadline is not None and time.monotonic() > deadline
                if cause is None or self._has_given_up:
                    raise self._explained(error) from error.__cause__
                if deadline is None:
                    deadline = time.monotonic() + PATIENCE_SECONDS
                    self._warn(
                        f"Cannot reach {self._folder} ({cause.strerror}). The results are kept in "
                        f"memory, and the study waits for up to {duration(PATIENCE_SECONDS)}."
                    )
            self._interrupts.check()
            time.sleep(_RETRY_SECONDS)

    def wait_for_folder(self) -> None:
        """Return once the folder is there, so that it is not taken for an empty one."""
        self.retry(self._check_folder)

    def _check_folder(self) -> None:
        (self._folder / MANIFEST).stat()

    def _explained(self, error: Exception) -> Exception:
        if not isinstance(error, OSError):
            return error
        return StudyError(
            f"cannot reach {self._folder}: {error.strerror}. Once it is back, run the same "
            "command to resume"
        )


def _passing_cause(error: BaseException | None) -> OSError | None:
    """The system's error behind this one, if it is of a kind that may pass."""
    while error is not None:
        if isinstance(error, OSError) and error.errno in _PASSING:
            return error
        error = error.__cause__
    return None
