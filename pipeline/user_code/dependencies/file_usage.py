"""Which of the files that a user's code touches are its data, and which it passes values through.

Only what Python does is seen. What a solver or a compiled library has written is inferred from
the files' times.
"""

import hashlib
import os
import stat
import time
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.user_code.dependencies import file_events as events
from pipeline.user_code.places import Place, Places

CHANGED = "changed"
"""The state of a dependency that was edited while it was in use. No file ever has it."""

_MOST_EXCHANGED = 20
_REWRITTEN = 3  # versions; an editor may well save a file twice while a run reads it

_Stamp = tuple[int, int, int, int]


@dataclass
class _File:
    """What is known of one file.

    Attributes:
        relative: It was named by a path from the working folder.
        stamp: How it was when it was first read, if it may be data.
        state: The hash of its content, once a whole period has left it unchanged.
        is_written: The code has opened it for writing, or has moved or removed it.
        is_log: The code appends to it, which overwrites nothing of another worker's.
        versions: The first few stamps under which it was read.
    """

    place: Place
    relative: bool
    stamp: _Stamp | None = None
    state: str | None = None
    is_output: bool = False
    is_written: bool = False
    is_log: bool = False
    handed_over: bool = False
    writes: int = 0
    versions: set[_Stamp] = field(default_factory=set)


class FileUsage:
    """The files that one user's code has touched in this process.

    A period is a stretch in which the code runs, such as its import or one run.

    Attributes:
        rewritten: The files that looked like data until the code changed them, as in `data`.
    """

    def __init__(self, places: Places, working_folder: Path) -> None:
        self.rewritten: set[tuple[Path, bool]] = set()
        self._places = places
        self._working_folder = str(working_folder)
        self._files: dict[str, _File] = {}
        self._data: dict[str, _File] = {}
        self._touched: set[str] = set()
        self._private: set[str] = set()
        self._launched_in: set[str] = set()
        self._first_used = self._period_began = time.time_ns()

    def begin_period(self) -> None:
        for path in self._touched:
            if path not in self._data and not os.path.lexists(path):
                self._files.pop(path, None)
        self._touched.clear()
        self._private = set(filter(os.path.isdir, self._private))
        self._period_began = time.time_ns()

    def note(self, use: str, name: str, folder: str) -> None:
        """Take in a use of the file `name`, by a process whose working folder is `folder`."""
        path = os.path.normpath(os.path.join(folder, name))
        relative = not os.path.isabs(name) and folder == self._working_folder
        if use == events.PRIVATE:
            self._private.add(path)
        elif use == events.LAUNCH:
            self._launched_in.add("" if self._is_private(path) else path)
        elif file := self._file(path, use, relative):
            self._touched.add(path)
            if use in (events.WRITE, events.APPEND, events.ALTER):
                self._note_writing(path, file, use)
            else:
                self._note_reading(path, file, use)

    def is_output(self, path: str) -> bool:
        """Whether the code itself has made this file."""
        return self._is_private(path) or (path in self._files and self._files[path].is_output)

    def settle(self) -> None:
        """Judge the files that this period has read so far: those left unchanged are data."""
        for path in [path for path in list(self._touched) if path in self._data]:
            self._settle(path, self._data[path])

    def data(self) -> dict[tuple[Path, bool], str]:
        """The state of each data file, by its path and whether it was named by a relative one."""
        found = list(self._data.items())
        return {(Path(path), file.relative): file.state for path, file in found if file.state}

    def exchanged(self) -> list[str]:
        """Some of this period's files that keep being written and read, and so carry values."""
        paths = [path for path in list(self._touched) if self._carries_values(path)]
        return sorted(paths)[:_MOST_EXCHANGED]

    def _file(self, path: str, use: str, relative: bool) -> _File | None:
        if path not in self._files:
            if self._is_private(path) or (use == events.HAND_OVER and not _stamp(path)):
                return None
            place = self._places.of(Path(path))
            # A program or library outside the project is part of the machine.
            if use == events.HAND_OVER and not self._places.in_project(Path(path)):
                place = Place.SCRATCH if place is Place.DATA else place
            self._files[path] = _File(place, relative)
        file = self._files[path]
        return None if file.place is Place.OTHER else file

    def _note_writing(self, path: str, file: _File, use: str) -> None:
        """Record a write. A data file stays data if its content comes out the same."""
        if path in self._data and not file.is_written:
            file.state = file.state or file_state(Path(path))
        file.is_output = path not in self._data
        file.is_written = True
        if use == events.APPEND:
            file.is_log = True
        elif use == events.WRITE:
            file.writes += 1

    def _note_reading(self, path: str, file: _File, use: str) -> None:
        if not (stamp := _stamp(path)):
            return
        file.handed_over |= use != events.READ
        if use != events.DATABASE and len(file.versions) < _REWRITTEN:
            file.versions.add(stamp)
        if path in self._data or file.is_written or file.place is not Place.DATA:
            return
        if file.stamp is None:
            since = self._first_used if self._launched_in else self._period_began
            file.is_output = file.is_output or stamp[-1] >= since
        elif len(file.versions) < _REWRITTEN and not file.handed_over:
            # It changed once while a program ran, which may have been the user's edit after all.
            file.is_output = stamp[-1] >= self._period_began
        if not file.is_output:
            file.stamp, self._data[path] = stamp, file

    def _settle(self, path: str, file: _File) -> None:
        stamp = _stamp(path)
        if stamp == file.stamp:
            file.state = file.state or file_state(Path(path))
            return
        keeps_changing = len(file.versions) >= _REWRITTEN
        by_a_program = file.handed_over or bool(self._launched_in)
        if file.is_written:
            file.is_output = file_state(Path(path)) != file.state
            if file.is_output:
                self.rewritten.add((Path(path), file.relative))
        elif file.state:
            file.is_output = keeps_changing and by_a_program
        else:
            file.is_output = keeps_changing or by_a_program
        if file.is_output:
            del self._data[path]
        elif not file.state or file_state(Path(path)) not in (file.state, None):
            file.state = CHANGED
        file.stamp = stamp or file.stamp

    def _carries_values(self, path: str) -> bool:
        file = self._files[path]
        if path in self._data:
            return False
        if len(file.versions) >= _REWRITTEN and not file.is_log:
            return True
        reaches_a_program = file.handed_over or os.path.dirname(path) in self._launched_in
        return file.writes > 1 and (bool(file.versions) or reaches_a_program)

    def _is_private(self, path: str) -> bool:
        while path not in self._private:
            path, name = os.path.split(path)
            if not name:
                return False
        return True


def file_state(path: Path) -> str | None:
    """A hash of a regular file's content, or None if there is none that can be read."""
    try:
        if not _stamp(str(path)):
            return None
        if path.suffix == ".py":
            return content_state(path.name, path.read_bytes())
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:16]
    except OSError:
        return None


def content_state(name: str, content: bytes) -> str:
    """As `file_state`. A byte-order mark and line endings make no difference to Python source."""
    if name.endswith(".py"):
        content = content.removeprefix(b"\xef\xbb\xbf").replace(b"\r\n", b"\n")
    return hashlib.sha256(content).hexdigest()[:16]


def _stamp(path: str) -> _Stamp | None:
    """What tells one version of a regular file from the next. It ends with the time of change."""
    try:
        found = os.stat(path)
    except (OSError, ValueError):
        return None
    if not stat.S_ISREG(found.st_mode):
        return None
    changed = found.st_mtime_ns if os.name == "nt" else found.st_ctime_ns
    return found.st_ino, found.st_size, found.st_mtime_ns, changed
