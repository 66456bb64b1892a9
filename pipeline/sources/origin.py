"""Whether a study's sources were stored by this user's own command, or came from elsewhere.

The command notes the inode of ``index.json`` and the instant of its last change. The system sets
both, so no copy, archive or checkout can carry them along, and no sender can foresee them.
"""

import os
from contextlib import suppress
from pathlib import Path

from pipeline.sources.index import INDEX, SOURCES, Index, write_index
from pipeline.store.files import replace_when_whole

_ORIGIN = f"{SOURCES}/.optrial-origin"


def is_own(study: Path) -> bool:
    """Say whether this user has run the study in this very folder."""
    with suppress(OSError):
        index = (study / INDEX).lstat()
        is_owner = not hasattr(os, "getuid") or index.st_uid == os.getuid()
        return is_owner and (study / _ORIGIN).read_bytes() == _mark(index)
    return False


def write_own_index(study: Path, index: Index) -> None:
    """Write the index of a study that this user is running."""
    if is_own(study) and (study / INDEX).read_bytes() == index.as_bytes():
        return
    write_index(study, index)
    with replace_when_whole(study / _ORIGIN) as file:
        file.write(_mark((study / INDEX).lstat()))


def _mark(index: os.stat_result) -> bytes:
    return f"{index.st_ino} {index.st_ctime_ns}\n".encode()
