"""Finding the cause of a failure in Ray's logs."""

import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

_ERROR = re.compile(
    r"^\[[^\]]* [CE] \d+ \d+\] (?:\(\w+\) )?\S+: +(.+)|^(\w*(?:Error|Exception): .+)", re.MULTILINE
)


def first_error(logs: Iterable[Path]) -> str:
    """The first error in the first log that has one, from Ray's C++ or from Python, or ""."""
    for log in logs:
        with suppress(OSError):
            if found := _ERROR.search(log.read_text(errors="replace")):
                return (found[1] or found[2]).strip().rstrip(".")[:300]
    return ""
