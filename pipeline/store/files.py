"""Writing a file so that readers see all of it or none of it, even after a power cut."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from pipeline.errors import StudyError
from stats.own_files import temporary_for


@contextmanager
def explain_write_errors(path: Path) -> Iterator[None]:
    """Turn a full disk or a missing permission into a message that names the file."""
    try:
        yield
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else str(error)
        raise StudyError(
            f"cannot write {path}: {cause}. Stored results are intact; "
            "put that right and run the same command to resume"
        ) from error


@contextmanager
def replace_when_whole(
    path: Path, move: Callable[[Path, Path], object] = os.replace
) -> Iterator[BinaryIO]:
    """Yield a temporary file that takes the place of ``path`` once it is safely on disk."""
    temporary = temporary_for(path)
    try:
        with explain_write_errors(path):
            temporary.unlink(missing_ok=True)
            with temporary.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            move(temporary, path)
        sync_folder(path.parent)
    finally:
        with suppress(OSError):
            temporary.unlink()


def make_folder(folder: Path) -> None:
    """Create a folder, and those above it that are missing, so that they outlive a power cut."""
    missing = [path for path in (folder, *folder.parents) if not path.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    for path in missing:
        sync_folder(path.parent)


def sync_folder(folder: Path) -> None:
    """Put a folder's new names on the disk. Windows has no such call, nor the need."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
