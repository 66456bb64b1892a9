"""Files that are only appended to. Each record has a length and a checksum, so a kill or a full
disk can spoil only the last one, and that is noticed."""

import struct
import zlib
from collections.abc import Iterator
from typing import BinaryIO

_HEADER = struct.Struct("<QI")


def append_record(file: BinaryIO, body: bytes) -> None:
    """Write a record to an unbuffered file."""
    rest = memoryview(_HEADER.pack(len(body), zlib.crc32(body)) + body)
    while rest:
        rest = rest[file.write(rest) :]


def whole_records(file: BinaryIO) -> Iterator[tuple[bytes, int]]:
    """Each record from the file's position on, with the position after it."""
    position, end = file.tell(), file.seek(0, 2)
    file.seek(position)
    while len(header := file.read(_HEADER.size)) == _HEADER.size:
        length, checksum = _HEADER.unpack(header)
        position += _HEADER.size + length
        if not length or position > end or zlib.crc32(body := file.read(length)) != checksum:
            return
        yield body, position
