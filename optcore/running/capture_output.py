"""Keeping what an algorithm prints off the screen, and its last lines for an error's message."""

import os
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any, TextIO

from optcore.evaluator import Evaluator

SHOW_VARIABLE = "OPTRIAL_SHOW_OUTPUT"

_HEADING = "The algorithm last printed:"
_LINES, _CHARACTERS = 20, 4000
# Whatever prints below one of these modules is the problem or a debugger, not the algorithm.
_NOT_THE_ALGORITHM = (Evaluator.__module__, "bdb", "pdb")

_tails: dict[int, list[str]] = {}
"""For each thread, the tail of every search that it is inside, innermost last."""
_installing = threading.Lock()


class _Diverted:
    """A stand-in for a standard stream, which passes on whatever no algorithm wrote."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream

    def write(self, text: str) -> int:
        tails = _tails.get(threading.get_ident())
        if not tails or _is_not_the_algorithm(sys._getframe(1)):
            return self.stream.write(text)
        tails[-1] = (tails[-1] + text)[-_CHARACTERS:]
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)


def _is_not_the_algorithm(frame: FrameType | None) -> bool:
    while frame and frame.f_globals.get("__name__") not in _NOT_THE_ALGORITHM:
        frame = frame.f_back
    return frame is not None


@contextmanager
def captured() -> Iterator[None]:
    """Hide what this thread prints, and attach its tail as a note to an exception that escapes."""
    if os.environ.get(SHOW_VARIABLE):
        yield
        return
    thread = threading.get_ident()
    with _installing:
        tails = _tails.setdefault(thread, [])
        tails.append("")
        for name in ("stdout", "stderr"):
            if not isinstance(stream := getattr(sys, name), _Diverted | None):
                setattr(sys, name, _Diverted(stream))
    try:
        yield
    except (Exception, SystemExit) as error:
        if (lines := tails[-1].strip().splitlines()[-_LINES:]) and not _tail_of(error):
            error.add_note("\n    ".join([_HEADING, *lines]))
        raise
    finally:
        with _installing:
            tails.pop()
            if not tails:
                del _tails[thread]
            if not _tails:
                for name in ("stdout", "stderr"):
                    if isinstance(stream := getattr(sys, name), _Diverted):
                        setattr(sys, name, stream.stream)


def described(error: BaseException) -> str:
    """Return what the algorithm printed, then the traceback, whose last line names the cause."""
    tail = _tail_of(error)
    text = "".join(traceback.format_exception(error))
    return f"{tail}\n{text.replace(tail, '').rstrip()}" if tail else text


def _tail_of(error: BaseException) -> str:
    return next((note for note in getattr(error, "__notes__", ()) if note.startswith(_HEADING)), "")
