"""The uses of files that Python's audit events announce, in this process and in its children.

A started process runs this file by its path, so it imports nothing but the standard library.
"""

import importlib.util
import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

READ = "read"
WRITE = "write"  # replace the content
APPEND = "append"
ALTER = "alter"  # remove, or create under a new name
HAND_OVER = "hand over"  # give to a program or a library, which may read it or write it
DATABASE = "database"  # as HAND_OVER, to a library that keeps its writers apart
LAUNCH = "launch"  # start a program in this folder
PRIVATE = "private"  # make this folder under a name that no other process gets

Use = tuple[str, str]
"""One of the above, and the path as it was given."""

_LONGEST_PATH = 4096


def _opening(path: Any, _mode: Any, flags: int) -> Iterator[Use]:
    if isinstance(path, int):
        return
    name = os.fsdecode(path)
    if flags & os.O_APPEND:
        yield APPEND, name
    elif flags & os.O_EXCL:
        yield ALTER, name
    elif flags & (os.O_WRONLY | os.O_CREAT | os.O_TRUNC):
        yield WRITE, name
    elif flags & os.O_RDWR:
        yield HAND_OVER, name
    else:
        with suppress(ValueError):  # reading its bytecode stands for reading a source file
            name = importlib.util.source_from_cache(name) if name.endswith(".pyc") else name
        yield READ, name


def _renaming(source: Any, target: Any, *_folders: int) -> Iterator[Use]:
    yield ALTER, os.fsdecode(source)
    yield WRITE, os.fsdecode(target)


def _removing(path: Any, folder: int) -> Iterator[Use]:
    if folder < 0:
        yield ALTER, os.fsdecode(path)


def possible_files(command: str) -> set[str]:
    """Return the parts of a command that may name a file: all, its words, its options' values."""
    words = {command, *command.split()}
    words |= {word.partition("=")[2] for word in words if "=" in word}
    return {word.strip("'\"<>") for word in words} - {""}


def _launching(command: Any, folder: Any = None) -> Iterator[Use]:
    """Yield the uses that starting a command makes, of which any word may name a file."""
    where = os.fsdecode(folder or "")
    yield LAUNCH, where or os.curdir
    words = [command] if isinstance(command, str | bytes | os.PathLike) else command
    for word in map(os.fsdecode, words):
        if len(word) < _LONGEST_PATH:
            for name in possible_files(word):
                yield HAND_OVER, os.path.join(where, name)


def _naming(use: str) -> Callable[[Any], Iterator[Use]]:
    def uses(path: Any) -> Iterator[Use]:
        if path:
            yield use, os.fsdecode(path)

    return uses


#: For each audit event, a function from its arguments to the uses that they stand for.
EVENTS: dict[str, Callable[..., Iterator[Use]]] = {
    "open": _opening,
    "os.rename": _renaming,
    "os.remove": _removing,
    "os.system": _launching,
    "subprocess.Popen": lambda _program, words, folder, _variables: _launching(words, folder),
    "ctypes.dlopen": _naming(HAND_OVER),
    "sqlite3.connect": _naming(DATABASE),
    "tempfile.mkdtemp": _naming(PRIVATE),
}


def report_to(spool: str) -> None:
    """From now on, add a line of JSON to this file for each new use by this process."""
    descriptor = os.open(spool, os.O_WRONLY | os.O_APPEND)
    told: set[Use] = set()

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event in EVENTS:
            with suppress(OSError, TypeError, ValueError):
                for use in set(EVENTS[event](*arguments)) - told:
                    told.add(use)
                    os.write(descriptor, f"{json.dumps([*use, os.getcwd()])}\n".encode())

    sys.addaudithook(hook)


for inherited_spool in globals().get("spools", ()):
    with suppress(OSError):  # the study has ended
        report_to(inherited_spool)
