"""optrial's side of the binary protocol that Octave, compiled code and programs speak.

Everything on the two pipes is a little-endian double. The manual's reference has the messages.
"""

import struct
from collections.abc import Callable
from contextlib import suppress
from io import BufferedReader, FileIO

import numpy as np

from optcore.algorithms.adapters.runners.call import Call
from optcore.algorithms.adapters.spec import CodeError
from optcore.jit import Array

FITNESS, EVERYTHING, CONSTRAINTS, FAILURE, COUNTED = 1, 2, 3, 4, 5

_HEADER, _NUMBER = struct.Struct("<3d"), struct.Struct("<d")
_MOST_NUMBERS = 2**28


def serve(
    call: Call,
    requests: BufferedReader,
    replies: FileIO,
    count: Callable[[int], None] | None = None,
) -> None:
    """Tell the code its problem, and answer its requests until it closes the pipe.

    `count` is told of the evaluations that compiled code has made without asking.
    """
    function, values = call.function, call.values
    dim, in_matlab = function.dim, call.setup.spec.form == "matlab"
    _send(replies, [dim, values["budget"], values["seed"]], function.lower, function.upper)
    one_point = {_HEADER.pack(FITNESS, 1, dim), _HEADER.pack(FITNESS, dim, 1)}
    point = np.empty(dim)
    at = function.objective.at if function.is_plain else function
    while len(header := requests.read(_HEADER.size)) == _HEADER.size:
        if header in one_point:
            if requests.readinto(point.data) < point.nbytes:
                return
            reply = _NUMBER.pack(at(point))
            try:  # noqa: SIM105
                replies.write(reply)
            except OSError:  # It has died, as the end of its requests will show.
                pass
            continue
        kind, size, length = _checked(header)
        if kind == COUNTED and count:
            count(size)
            continue
        x = np.empty((size, length))
        if x.size and requests.readinto(x.data) < x.nbytes:
            return
        if kind == FAILURE:
            raise CodeError(x.astype(np.uint8).tobytes().decode(errors="replace"))
        _answer(call, replies, kind, x.T if in_matlab else x)  # MATLAB stores by columns.


def _checked(header: bytes) -> tuple[int, int, int]:
    kind, size, length = numbers = _HEADER.unpack(header)
    are_counts = all(number >= 0 and number.is_integer() for number in numbers)
    if not (are_counts and FITNESS <= kind <= COUNTED and size * length <= _MOST_NUMBERS):
        raise CodeError(
            f"a request began with {kind:g}, {size:g}, {length:g}, and not with its kind, the "
            "number of points and their length, as little-endian doubles"
        )
    return int(kind), int(size), int(length)


def _answer(call: Call, replies: FileIO, kind: int, x: Array) -> None:
    function = call.function
    function.observed.constraints |= kind != FITNESS
    if not x.size:
        _send(replies, [] if kind == FITNESS else function.counts(call.values["rng"]))
        return
    wanted = "constraints" if kind == CONSTRAINTS else "objective"
    f, g, h = function.evaluate(function.rows(x), wanted)
    if kind == FITNESS:
        _send(replies, f)
    else:
        _send(replies, [g.shape[1], h.shape[1]], f if kind == EVERYTHING else [], g, h)


def _send(replies: FileIO, *parts: object) -> None:
    message = memoryview(b"".join(np.asarray(part, "<f8").tobytes() for part in parts))
    with suppress(OSError):  # It has died, as the end of its requests will show.
        while message:
            message = message[replies.write(message) :]
