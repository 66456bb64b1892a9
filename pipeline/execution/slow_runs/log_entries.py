"""The entries of a slow run's log, one for each evaluation."""

import hashlib
import struct
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from optcore.jit import Array
from optcore.user_model.responses import Response

_HEAD = struct.Struct("<q8sdd??i")  # then the constraints, unless their count is -1


class LogEntry(NamedTuple):
    """One logged evaluation. `point` is only a hash, since a replay proposes the point again."""

    number: int
    point: bytes
    seconds: float
    response: Response

    @property
    def size(self) -> int:
        """Its bytes in the log."""
        g = self.response.g
        return _HEAD.size + (0 if g is None else 8 * len(g))

    def pack(self) -> bytes:
        f, g, failed, rejected = self.response
        head = _HEAD.pack(*self[:3], f, failed, rejected, -1 if g is None else len(g))
        return head if g is None else head + np.asarray(g, "<f8").tobytes()


def point_hash(point: Array) -> bytes:
    return hashlib.blake2b(point.tobytes(), digest_size=8).digest()


def unpack(entries: bytes) -> Iterator[LogEntry]:
    position = 0
    while position < len(entries):
        number, point, seconds, f, failed, rejected, count = _HEAD.unpack_from(entries, position)
        position += _HEAD.size
        g = None if count < 0 else np.frombuffer(entries, "<f8", count, position).tolist()
        position += 8 * max(count, 0)
        yield LogEntry(number, point, seconds, Response(f, g, failed, rejected))
