"""Where the files that a study's entries name are read: in the user's folders, or in its own."""

import os
import platform
from collections.abc import Iterator, Sequence
from contextlib import chdir, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from optcore.algorithms.adapters.inspection.files import file_id
from optcore.errors import ConfigError
from optcore.settings import as_list
from optcore.wording import listed
from pipeline.paths import joined, relative
from pipeline.plan.cells import Source
from pipeline.plan.entries import PREVIOUS, SOURCE_READERS, is_previous
from pipeline.sources.copies import MissingFileError, restored_bytes, sha256_of
from pipeline.sources.index import Code, Index
from pipeline.sources.previous import PreviousVersions
from pipeline.sources.project_copy import ProjectCopy
from pipeline.user_code.bundle import Bundle
from pipeline.user_code.loader import Loader
from pipeline.user_code.objects.packing import bundle_of_copy
from stats.errors import reading

_MOST_NAMES = 8


@dataclass(frozen=True)
class NamedFile:
    """A file that an entry has named. Its `code` has no `files` yet, and `contents` has them all.

    Attributes:
        contents: By its path from the entry's folder, each file's bytes and whether it may be run.
    """

    code: Code
    contents: dict[str, tuple[bytes, bool]]


class Project:
    """The user's files as one command sees them.

    Args:
        study: The folder whose stored sources may be used, if any.
        index: Its index, if the command resumes the study from that folder alone.

    Attributes:
        working: The study's working folder. The command itself may work in a copy of that.
        readings: What the entries have named, by digest, apart from the `previous` versions.
    """

    def __init__(
        self, loader: Loader, study: Path | None = None, index: Index | None = None
    ) -> None:
        self.working = index.working_folder(study) if study and index else Path.cwd()
        self.readings: dict[str, NamedFile] = {}
        self.previous = PreviousVersions(study, self.working, loader)
        self.study = study
        self._loader = loader
        self._resumed = index is not None
        self._codes = (
            [code for code in index.codes if code.digest in index.present] if index else []
        )
        self._copy: ProjectCopy | None = None
        self._object_copies: list[ProjectCopy] = []
        self._restored: set[Path] = set()
        self._unusable: dict[str, ConfigError] = {}  # by the path of the entry or the object
        self._restore_what_is_gone()

    @contextmanager
    def entered(self) -> Iterator[None]:
        """Work in the study's working folder, or in its copy if files had to be restored."""
        in_copy = self._copy and self._copy.entered(self.working, self._codes)
        with in_copy or chdir(self.working):
            self._loader.working_folder = Path.cwd()
            yield

    def original(self, path: Path) -> Path:
        """Return the place in the user's folders that a path stands for."""
        return self._copy.original(path) if self._copy else path

    def source(
        self, key: str, entry: dict[str, Any], folders: Sequence[Path]
    ) -> tuple[str, Source | None]:
        """Bundle the file that an entry of `key` names, if any, as `user_source` does."""
        if is_previous(entry["id"]):
            return self._previous_version(key, entry, folders)
        id, source = self._read(key, entry, folders, self._loader)
        if source and source.digest not in self.readings:
            written, patterns = _parts(entry["id"]), list(map(str, as_list(entry.get("files"))))
            code = Code(key, source.digest, written, patterns, written[1], [], {})
            self._note(code, self._loader.bundles[source.digest], folders)
        return id, source

    def describe(self) -> list[tuple[str, str]]:
        """Return the plan's lines on which files are used, each with its heading."""
        lines = [("previous", line) for line in self.previous.descriptions]
        if not self._resumed:
            return lines
        known = {path: f for code in self._codes for path, f in code.located(self.working).items()}
        live: dict[str, None] = {}
        stored: dict[str, None] = {}
        for code, contents in ((each.code, each.contents) for each in self.readings.values()):
            if code.python:
                stored[code.name] = None
                continue
            root = joined(self.working, code.entry).parent
            modules = [m for c in self._codes if c.entry == code.entry for m in c.modules]
            for path in (joined(root, name) for name in (*contents, *modules)):
                name = relative(path, self.working)
                if path in self._restored:
                    stored[name] = None
                else:
                    changed = path in known and sha256_of(path) != known[path].sha256
                    live[name + (" (changed)" if changed else "")] = None
        if live:
            names = sorted(live, key=lambda name: not name.endswith(" (changed)"))
            lines.append(("live files", f"{listed(names, _MOST_NAMES)}, in {self.working}"))
        if stored:
            lines.append(("stored", f"{listed(stored, _MOST_NAMES)}, from the study's copies"))
        return lines

    def _restore_what_is_gone(self) -> None:
        """Make a copy of the project if a file is gone. Everything else in it is live."""
        for code in self._codes:
            with self._deferring(code):
                if code.python and self.study:
                    self._object_copies.append(copy := ProjectCopy())
                    restore_object(self.study, code, copy, self._loader)
        codes = [code for code in self._codes if not code.python]
        files = [path for code in codes for path in code.located(self.working)]
        if not self.study or all(map(os.path.isfile, files)):
            return
        self._copy = ProjectCopy()
        self._copy.make_folder(self.working)
        for code in reversed(codes):
            with self._deferring(code):
                for path, file in code.located(self.working).items():
                    if os.path.isfile(path):
                        self._copy.write(path, *_content(path))
                    else:
                        content = restored_bytes(self.study, relative(path, self.working), file)
                        self._copy.write(path, content, file.executable)
                        self._restored.add(path)
        self._copy.link_live_files()

    @contextmanager
    def _deferring(self, code: Code) -> Iterator[None]:
        """Keep an error until an entry names the code, since the command may leave it out."""
        try:
            yield
        except MissingFileError as error:
            name = code.digest if code.python else str(joined(self.working, code.entry))
            self._unusable[name] = error

    def _read(
        self, key: str, entry: dict[str, Any], folders: Sequence[Path], loader: Loader
    ) -> tuple[str, Source | None]:
        before, file, after = _parts(entry["id"])
        path = self._find(file, folders) if self._codes else None
        if error := self._unusable.get(str(path or file.partition("/")[0])):
            raise error
        if path and self._is_stored(path):
            if self._copy:
                path, folders = self._copy.place(path), list(map(self._copy.place, folders))
            entry = entry | {"id": f"{before}{path}{after}"}
        return SOURCE_READERS[key](entry, folders, loader)

    def _is_stored(self, path: Path) -> bool:
        return any(path == joined(self.working, c.entry) for c in self._codes if not c.python)

    def _find(self, file: str, folders: Sequence[Path]) -> Path | None:
        """Return where the file is or, if it is gone, where the study had it."""
        with suppress(OSError, RuntimeError, ValueError):  # an id that cannot be a path
            for folder in folders:
                path = folder / Path(file).expanduser()
                if path.is_file() or self._is_stored(joined(folder, str(path))):
                    return path.resolve()
        same = [code for code in self._codes if code.written[1] == file and not code.python]
        return joined(self.working, same[-1].entry) if same else None

    def _note(self, code: Code, bundle: Bundle, folders: Sequence[Path]) -> None:
        contents = {name: (text, name in bundle.executable) for name, text in bundle.files.items()}
        if not bundle.has_a_place:
            self.readings[code.digest] = NamedFile(replace(code, python=_python()), contents)
        elif path := self._find(code.entry, folders):
            # A bundle may hold what was made of a file, such as a script without its demonstration.
            made = {name for name in (path.name, bundle.entry) if Path(bundle.root, name).is_file()}
            contents = {n: c for n, c in contents.items() if joined(Path(bundle.root), n).is_file()}
            contents |= {name: _content(Path(bundle.root, name)) for name in made}
            searched = [relative(folder.resolve(), path.parent) for folder in folders]
            code = replace(code, entry=relative(path, self.working), folders=searched)
            self.readings[code.digest] = NamedFile(code, contents)

    def _previous_version(
        self, key: str, entry: dict[str, Any], folders: Sequence[Path]
    ) -> tuple[str, Source]:
        if key != "algorithms":
            raise ConfigError(f"{entry['id']}: only an algorithm can be named with {PREVIOUS}")
        id = "".join(entry["id"].rsplit(PREVIOUS, 1))
        written = _parts(id)

        def present_digest(patterns: list[str]) -> str | None:
            source = self._read(key, {"id": id, "files": patterns}, folders, Loader({}))[1]
            return source.digest if source else None

        if not (path := self._find(written[1], folders)):
            raise ConfigError(f"{entry['id']}: there is no file {written[1]}")
        return self.previous.find(path, written, present_digest)


def restore_object(study: Path, code: Code, copy: ProjectCopy, loader: Loader) -> None:
    """Give the loader the stored copy of a Python object."""
    if code.python != _python():
        raise MissingFileError(f"{code.name} was copied by Python {code.python}, and needs that")
    folder = Path.cwd() / "object"
    for name, file in code.files.items():
        copy.write(joined(folder, name), restored_bytes(study, code.name, file), file.executable)
    loader.add(bundle_of_copy(copy.place(folder), code.digest))


def _parts(id: str) -> tuple[str, str, str]:
    """Return what stands before the file in an id, the file, and what follows."""
    file = file_id(id)
    if file and file.language == "program":
        return id.rpartition(file.path)
    return id.partition(file.path) if file else ("", id, "")


def _content(path: Path) -> tuple[bytes, bool]:
    with reading(path):
        return path.read_bytes(), bool(path.stat().st_mode & 0o100)


def _python() -> str:
    return ".".join(platform.python_version_tuple()[:2])
