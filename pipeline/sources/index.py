"""``sources/index.json``: what a study has run, and where its copy of each file is."""

import json
import os
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

from optcore.errors import ConfigError
from optcore.wording import with_type
from pipeline.credentials import conceal
from pipeline.paths import joined, relative
from pipeline.store.files import explain_write_errors, make_folder, replace_when_whole
from stats.errors import reading
from stats.own_files import refuse_foreign
from stats.store import StoreError
from stats.store.manifest import MANIFEST, has_manifest

SOURCES = "sources"
INDEX = f"{SOURCES}/index.json"


@dataclass(frozen=True)
class StoredFile:
    """One version of a user's file.

    Attributes:
        sha256: The hash of the user's file.
        copy: The path of its copy within ``sources/``, or None if it holds a password.
        gaps: Each place in the copy, with the variable whose value the file has there.
    """

    sha256: str
    copy: str | None
    executable: bool = False
    gaps: tuple[tuple[int, str], ...] = ()


@dataclass(frozen=True)
class Code:
    """One version of the file that an entry names, with all that goes with it.

    Attributes:
        key: ``algorithms`` or ``problems``.
        digest: That of its bundle, by which cells and runs refer to it.
        written: The entry's id in three parts: what stands before the file, the file, and the rest.
        patterns: The entry's ``files``.
        entry: The file's path from the working folder. The paths below start at the file's folder.
        folders: Where else its imports were looked for.
        files: The bundle's files, and those that were read to make it.
        modules: The user's modules that the code has imported from outside its bundle.
        import_folders: The folders that must be on the import path for those.
        python: For the copy of a Python object, the version of Python that can load it.
    """

    key: str
    digest: str
    written: tuple[str, str, str]
    patterns: list[str]
    entry: str
    folders: list[str]
    files: dict[str, StoredFile]
    modules: dict[str, StoredFile] = field(default_factory=dict)
    import_folders: list[str] = field(default_factory=list)
    python: str | None = None

    @property
    def name(self) -> str:
        """What messages call it."""
        return f"the object {self.written[2].lstrip(':')}" if self.python else self.entry

    def located(self, working: Path) -> dict[Path, StoredFile]:
        """Return its files and modules by their places, given the study's working folder."""
        root = joined(working, self.entry).parent
        return {joined(root, name): file for name, file in (self.modules | self.files).items()}


@dataclass
class Index:
    """The content of the file.

    Attributes:
        working: The working folder of the last command.
        route: The paths from the study folder to the working folder and back. A package has none.
        settings: The study's configuration, as `pipeline.sources.settings` writes it.
        folders: For ``algorithms`` and ``problems``, where the paths in their entries may start.
        codes: Every version that was run, the latest last.
        present: The digests of those that the last command named, other than as previous ones.
        specs: What it takes to build each algorithm and problem.
        cells: By a cell's key, the places of its algorithm and its problem in `specs`.
    """

    working: str
    route: list[str]
    settings: str
    folders: dict[str, list[str]]
    codes: list[Code]
    present: list[str]
    specs: list[dict[str, Any]]
    cells: dict[str, list[int]]

    def codes_in_use(self, keys: Iterable[str] | None = None) -> list[Code]:
        """Return the versions that the study's cells run, or these of them, the latest last."""
        specs = self.specs if keys is None else (self.specs[i] for k in keys for i in self.cells[k])
        used = {spec["source"]["digest"] for spec in specs if spec["source"]}
        return [code for code in self.codes if code.digest in used]

    def working_folder(self, study: Path, here: Path | None = None) -> Path:
        """Return where the working folder is now: the candidate that has most of the files.

        The project may have moved with the study in it, or the study may have moved alone.
        """
        candidates = [here or Path.cwd()]
        if self.route:
            beside = joined(study, self.route[0])
            candidates = [Path(self.working), *candidates, beside]
            if joined(beside, self.route[1]) == study:
                candidates.insert(0, beside)
        codes = [code for code in self.codes_in_use() if not code.python]

        def files_in(folder: Path) -> int:
            return sum(os.path.isfile(path) for code in codes for path in code.located(folder))

        return max(filter(os.path.isdir, candidates), key=files_in)

    def seen_from(self, study: Path, working: Path) -> "Index":
        """Return the index of the folder `study`, with paths that start at another folder."""
        earlier = self.working_folder(study, working)

        def moved(path: str) -> str:
            return relative(joined(earlier, path), working)

        return replace(
            self,
            folders={key: list(map(moved, paths)) for key, paths in self.folders.items()},
            codes=[c if c.python else replace(c, entry=moved(c.entry)) for c in self.codes],
        )

    def as_bytes(self) -> bytes:
        content = vars(self) | {"codes": list(map(asdict, self.codes))}
        return json.dumps(content).encode()


def route_between(study: Path, working: Path) -> list[str]:
    """Return the `route` of an index."""
    return [conceal(relative(working, study)), conceal(relative(study, working))]


def read_index(study: Path) -> Index | None:
    """Return the study's index, or None if it keeps no sources."""
    path = study / INDEX
    with reading(path):
        if not path.is_file():
            return None
        text = path.read_bytes()
    try:
        content = json.loads(text)
        return Index(**content | {"codes": list(map(_code, content["codes"]))})
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise StoreError(
            f"{path} is damaged or was not written by optrial ({with_type(error)}); move it away, "
            "and run the study's own command, which writes it again"
        ) from error


def required_index(study: Path) -> Index:
    """Return the study's index, or raise `ConfigError` to say why there is none."""
    if not has_manifest(study):
        raise ConfigError(f"{study} is not a study folder: it has no {MANIFEST}")
    if index := read_index(study):
        return index
    raise ConfigError(
        f"{study} keeps no sources or settings, as studies of releases before 0.3 do not; run the "
        "command that made it once more, which stores them and reuses the runs"
    )


def check_sources_place(study: Path) -> None:
    """Raise an error if keeping the sources would replace a file of the user's."""
    folders = [study / SOURCES, study / SOURCES / "files"]
    foreign = [path for path in folders if os.path.lexists(path) and not os.path.isdir(path)]
    index = study / INDEX
    if os.path.lexists(index) and (index.is_symlink() or not index.is_file()):
        foreign.append(index)
    refuse_foreign(foreign)
    try:
        read_index(study)
    except StoreError:
        refuse_foreign([index])


def write_once(path: Path, content: bytes) -> None:
    """Write a file that is named by its content, unless it is there."""
    if not os.path.lexists(path):
        _write(path, content)


def write_index(study: Path, index: Index) -> None:
    _write(study / INDEX, index.as_bytes())


def _write(path: Path, content: bytes) -> None:
    with explain_write_errors(path):
        make_folder(path.parent)
    with replace_when_whole(path) as file:
        file.write(content)


def _code(fields: dict[str, Any]) -> Code:
    for key in ("files", "modules"):
        fields[key] = {name: _file(**file) for name, file in fields[key].items()}
    fields["written"] = tuple(fields["written"])
    return Code(**fields)


def _file(sha256: str, copy: str | None, executable: bool, gaps: list[list[Any]]) -> StoredFile:
    for path in (PurePosixPath(copy or ""), PureWindowsPath(copy or "")):
        if path.anchor or ".." in path.parts:
            raise ValueError(f"{copy} is outside the study")
    return StoredFile(sha256, copy, executable, tuple((place, name) for place, name in gaps))
