"""Shortening what a run has printed to its start and its end."""

import os
from typing import BinaryIO

KEPT_BYTES = 32 * 2**10  # at each end

_GAP = b"[... lines are left out here ...]\n"


def read_shortened(file: BinaryIO, start: int) -> tuple[bytes, int]:
    """The text from `start` on, without its middle if it is long, and the position after it.

    It is cut only between lines, so that a secret is either whole, and can be concealed, or gone.
    """
    end = file.seek(0, os.SEEK_END)
    file.seek(start)
    if end - start <= 2 * KEPT_BYTES:
        return file.read(max(end - start, 0)), end
    head = file.read(KEPT_BYTES)
    file.seek(end - KEPT_BYTES)
    tail = file.read(KEPT_BYTES).splitlines(keepends=True)[1:]
    return b"".join([whole_lines(head), _GAP, *tail]), end


def whole_lines(text: bytes) -> bytes:
    """The text without an unfinished last line."""
    return text[: max(text.rfind(b"\n"), text.rfind(b"\r")) + 1]
