"""The errors that bad input raises, and the quoting of their causes."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class InputError(ValueError):
    """Results or options that cannot be analysed. The message is one line that names the cause."""


class UnreadableError(InputError):
    """The system refuses to read a file or folder, which says nothing about what it holds."""


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn the system's errors into `UnreadableError`. Arrow's, about content, have no number."""
    try:
        yield
    except OSError as error:
        if not error.errno:
            raise
        raise UnreadableError(
            f"{path} is unreadable ({os.strerror(error.errno)}); get access to it and try again"
        ) from error


def brief(error: BaseException) -> str:
    """Return the start of an exception's message on one line."""
    return " ".join(str(error).split())[:200] or type(error).__name__
