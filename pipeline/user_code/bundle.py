"""A user's file together with the files that it needs."""

import hashlib
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import ClassVar

from optcore import ConfigError
from optcore.algorithms.adapters.toolchains import C_SUFFIXES
from pipeline.user_code.importing.project_modules import ImportSearch

MAX_BYTES = 100 * 2**20


@dataclass(frozen=True)
class Bundle:
    """The contents of some files, by their paths relative to ``root``, the folder of ``entry``.

    Attributes:
        modules: The file of each module, by the name it is imported by. A Python entry comes first.
        executable: The files that may be run.
        unhashed: Files that travel but stay out of the digest, which the keys of stored runs
            rest on. They are among the runs' dependencies instead.
        has_a_place: ``root`` is a folder of the user's, and not one made for a Python object.
    """

    root: str
    entry: str
    files: dict[str, bytes]
    modules: Mapping[str, str]
    executable: frozenset[str]
    unhashed: frozenset[str]
    has_a_place: ClassVar[bool] = True

    @cached_property
    def digest(self) -> str:
        """A hash of the contents, which moving the folder or changing line endings leaves alone."""
        hashed = sorted(self.files.keys() - self.unhashed)
        # The same files make other code when another of them is the entry.
        digest = hashlib.sha256(self.entry.encode() if len(hashed) > 1 else b"")
        for name in hashed:
            content = self.files[name]
            if name.endswith(_sources_beside(self.entry)):
                content = content.removeprefix(b"\xef\xbb\xbf").replace(b"\r\n", b"\n")
            digest.update(name.encode() + b"\0" + hashlib.sha256(content).digest())
        return digest.hexdigest()[:16]


def _sources_beside(entry: str) -> tuple[str, ...]:
    """The suffixes of the files in which line endings mean nothing."""
    if entry.endswith(C_SUFFIXES):
        return (*C_SUFFIXES, ".h", ".hpp")
    return (".m",) if entry.endswith(".m") else (".py",)


def collect(
    entry: Path,
    extras: Sequence[str] = (),
    folders: Sequence[Path] = (),
    *,
    companions: Callable[[Path, Callable[[Path], bytes]], set[Path]] | None = None,
    source: bytes | None = None,
) -> Bundle:
    """Read ``entry``, the files matching the ``extras`` patterns, and all that they import or call.

    Imports are looked for beside ``entry``, then above its package, then in the ``folders``.
    ``companions`` finds the files that no import names. ``source`` stands for the entry's content.
    """
    root = entry.parent
    contents: dict[Path, bytes] = {} if source is None else {entry: source}
    size = 0

    def read(path: Path) -> bytes:
        nonlocal size
        if path not in contents:
            try:
                size += path.stat().st_size
                if size > MAX_BYTES:
                    raise ConfigError(
                        f"{entry.name} and the files that go with it pass the limit of "
                        f"{MAX_BYTES // 2**20} MB at {name(path)}; put large data on the nodes "
                        "instead"
                    )
                contents[path] = path.read_bytes()
            except OSError as error:
                raise ConfigError(f"cannot read {path}: {error.strerror}") from error
        return contents[path]

    def name(path: Path) -> str:
        return Path(os.path.relpath(path, root)).as_posix()

    listed = [entry, *(path for pattern in extras for path in _matches(root, pattern))]
    for path in listed:
        read(path)
    if companions:
        for path in companions(entry, read):
            read(path)
    search = ImportSearch(entry, listed[1:], folders, read)
    return Bundle(
        str(root),
        entry.name,
        {name(path): content for path, content in contents.items()},
        {module: name(path) for module, path in search.modules.items()},
        frozenset(
            name(path) for path in contents if path.is_file() and path.stat().st_mode & 0o100
        ),
        frozenset(map(name, search.unhashed)),
    )


def _matches(root: Path, pattern: str) -> Iterator[Path]:
    if not pattern or Path(pattern).is_absolute():
        raise ConfigError(f"files: {pattern!r} must be a path relative to {root}")
    folder, parts = root, Path(os.path.normpath(pattern)).parts
    while parts[:1] == ("..",):
        folder, parts = folder.parent, parts[1:]
    try:
        matches = list(folder.glob("/".join(parts))) if parts else [folder]
    except ValueError as error:
        raise ConfigError(
            f"files: {pattern!r} is not a pattern; ** must stand alone, as in data/**/*.csv"
        ) from error
    found = [
        file
        for match in matches
        for file in (match, *match.rglob("*"))
        if file.is_file() and "__pycache__" not in file.parts
    ]
    if not found:
        raise ConfigError(f"files: nothing in {root} matches {pattern!r}")
    yield from found
