"""The files that optrial wrote into a folder: the only ones that it replaces, moves or deletes.

A hidden record in the folder has the SHA-256 of each, in the format of ``sha256sum``. A file is
recorded before it takes its place, so whatever a kill leaves behind is recognised. A link, or a
file with any other content, is the user's.
"""

import errno
import hashlib
import os
import re
import shutil
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from optcore.wording import listed
from stats.errors import InputError, reading

Write = Callable[[str, bytes | Path], None]
"""Takes a name and the content, or a file to copy with its date."""

_ENTRY = re.compile(r"^([0-9a-f]{64})  ([^\\:\r\n]+)$", re.MULTILINE)
_EMPTY = hashlib.sha256().hexdigest()


class ForeignFileError(InputError):
    """A file of the user's is where optrial would write."""


def refuse_foreign(paths: Iterable[Path]) -> None:
    """Raise `ForeignFileError` for these files of the user's, if there are any."""
    if names := sorted(set(map(str, paths))):
        raise ForeignFileError(
            f"will not replace {listed(names, 5)}, which optrial did not write or which changed "
            f"since; move {'them' if len(names) > 1 else 'it'} away, or choose another folder"
        )


def temporary_for(path: Path) -> Path:
    """The name under which ``path`` is written until it is whole."""
    return path.with_name(f".optrial-tmp-{path.name}")


class OwnFiles:
    """The files of one ``kind`` of output, such as a report, by their paths within ``folder``."""

    def __init__(self, folder: Path, kind: str) -> None:
        self.folder = folder
        self._record = folder / f".optrial-{kind}.sha256"
        self._digests: dict[str, set[str]] = defaultdict(set)
        self.is_known = False  # whether optrial has written this kind of output here before
        with reading(self._record), suppress(FileNotFoundError, NotADirectoryError):
            for digest, name in _ENTRY.findall(self._record.read_text("utf-8", "replace")):
                if not name.startswith("/") and ".." not in PurePosixPath(name).parts:
                    self._digests[name].add(digest)
            self.is_known = True

    def adopt(self, names: Iterable[str], edited: Container[str] = ()) -> None:
        """Record the files of a release that kept no record. Those ``edited`` are the user's."""
        for name in names:
            if digest := _digest(self.folder / name):
                self._digests[name].add(_EMPTY if name in edited else digest)
                self.is_known = True

    def recorded(self) -> list[str]:
        """The names that optrial has written, whatever is there now."""
        return list(self._digests)

    def owns(self, name: str) -> bool:
        """Whether the file is as optrial wrote it, or empty, as a power cut may leave it."""
        if name not in self._digests:
            return False
        return _digest(self.folder / name) in {*self._digests[name], _EMPTY}

    def names(self) -> list[str]:
        """The files that are still as optrial wrote them."""
        return list(filter(self.owns, self._digests))

    def check(self, names: Iterable[str]) -> None:
        """Raise `ForeignFileError` if writing these files would replace any of the user's."""
        obstacles, folders = [], set[PurePosixPath]()
        for name in names:
            os.fsencode(name)  # a name that the locale cannot hold must fail before any change
            if os.path.lexists(self.folder / name) and not self.owns(name):
                obstacles.append(self.folder / name)
            folders.add(PurePosixPath(name).parent)
        above = {self.folder / each for folder in folders for each in (folder, *folder.parents)}
        obstacles += [path for path in above if os.path.lexists(path) and not os.path.isdir(path)]
        refuse_foreign(obstacles)

    def put(self, sources: Mapping[str, Path]) -> None:
        """Move whole files into the folder, under these names."""
        self.check(sources)
        self.folder.mkdir(parents=True, exist_ok=True)
        new = {name: {_digest(source) or _EMPTY} for name, source in sources.items()}
        replaces = not self._digests.keys().isdisjoint(new)
        for name, digest in new.items():
            self._digests[name] |= digest
        self._save()
        for name, source in sources.items():
            _move(source, self.folder / name)
        if replaces:
            self._digests |= new
            self._save()

    def remove(self, names: Iterable[str]) -> None:
        """Delete those of these files that are ours, and the folders inside that this empties."""
        for name in filter(self.owns, names):
            (self.folder / name).unlink()
        gone = [name for name in self._digests if not os.path.lexists(self.folder / name)]
        inside = {parent for name in gone for parent in PurePosixPath(name).parents[:-1]}
        for parent in sorted(inside, reverse=True):
            with suppress(OSError):
                (self.folder / parent).rmdir()
        for name in gone:
            del self._digests[name]
        if gone:
            self._save()

    def clear(self) -> None:
        """Delete all that is ours, and the folder too unless the user has something in it."""
        if not self.is_known:
            return
        self.remove(reversed(self.recorded()))
        shutil.rmtree(self._staging, ignore_errors=True)
        if os.listdir(self.folder) == [self._record.name] and not self.folder.is_symlink():
            self._record.unlink()
            with suppress(OSError):
                self.folder.rmdir()

    def move_to(self, other: "OwnFiles") -> None:
        """Move our files to another folder, in place of what is ours there."""
        sources = {name: self.folder / name for name in reversed(self.names())}
        other.check(sources)
        # What both have recorded is left from a move that was cut short.
        other.remove([n for n, known in other._digests.items() if known != self._digests.get(n)])
        other.put(sources)
        self.clear()

    @contextmanager
    def rewriting(self) -> Iterator[Write]:
        """Yield a function that writes a file. Once all are written, they replace the earlier."""
        staged: dict[str, Path] = {}

        def write(name: str, content: bytes | Path) -> None:
            path = staged.setdefault(name, self._staging / str(len(staged)))
            if isinstance(content, Path):
                shutil.copy2(content, path)
            else:
                path.write_bytes(content)

        shutil.rmtree(self._staging, ignore_errors=True)
        self._staging.mkdir(parents=True)
        try:
            yield write
            self.check(staged)
            self.remove(reversed(self.recorded()))  # first, so that old and new are never mixed
            self.put(staged)
        finally:
            shutil.rmtree(self._staging, ignore_errors=True)

    @property
    def _staging(self) -> Path:
        return temporary_for(self.folder / self._record.stem.removeprefix(".optrial-"))

    def _save(self) -> None:
        lines = (f"{d}  {name}\n" for name, known in self._digests.items() for d in sorted(known))
        temporary = temporary_for(self._record)
        temporary.unlink(missing_ok=True)
        with temporary.open("xb") as file:
            file.write("".join(lines).encode())
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(self._record)
        self.is_known = True


def _digest(path: Path) -> str | None:
    """The SHA-256 of a regular file, and None for anything else."""
    with reading(path):
        if path.is_symlink() or not path.is_file():
            return None
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        source.replace(target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        shutil.copyfile(source, temporary_for(target))  # a link leads to another disk
        temporary_for(target).replace(target)
        source.unlink()
