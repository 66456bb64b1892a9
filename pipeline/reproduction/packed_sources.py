"""A study's sources in a package: under their own names, and without the folders above them."""

import os
from dataclasses import replace
from pathlib import Path

from optcore.algorithms.adapters.inspection.files import file_id
from pipeline.paths import joined, relative
from pipeline.reproduction.kept_study import KeptStudy
from pipeline.sources.copies import stored_bytes
from pipeline.sources.index import SOURCES, Code, StoredFile, write_index
from pipeline.sources.settings import Settings
from stats.store.dependencies import FILE

_ABOVE = Path(os.path.abspath(os.sep), *["project"] * 16)  # room for paths that start with ".."


class PackedSources:
    """The versions of the user's files that a study's cells run."""

    def __init__(self, study: KeptStudy) -> None:
        self._study = study
        self._codes = study.index.codes_in_use()
        working = _ABOVE.joinpath(*Path(study.index.working).parts[1:])
        files = [path for code in self._codes if not code.python for path in code.located(working)]
        top = Path(os.path.commonpath([working, *(path.parent for path in files)]))
        self._top = _ABOVE / top.name  # whose name is a module's, if it is a package
        self._working = self._top / working.relative_to(top)
        self._written: dict[str, str] = {}  # the hash of each copy
        self._entries: dict[str, str] = {}  # by digest, the path of the entry's file in the study

    def write(self, target: Path, settings: Settings) -> None:
        """Write the folder ``sources`` of the packed study in `target`."""
        index = self._study.index
        codes = [self._copied(code, target) for code in reversed(self._codes)]
        folders = {
            key: [p for p in paths if joined(self._working, p).is_relative_to(self._top)] or ["."]
            for key, paths in index.folders.items()
        }
        index = replace(index, working=str(self._working), route=[], folders=folders)
        write_index(target, replace(index, codes=codes[::-1], settings=settings.as_text()))

    def algorithm_id(self, label: str) -> str | None:
        """After `write`, return an algorithm's id in the packed study, if it has a file there."""
        index = self._study.index
        if not (cell := next((c for c in self._study.cells if c.algorithm == label), None)):
            return None
        spec = index.specs[index.cells[cell.key][0]]
        path = self._entries.get(spec["source"]["digest"]) if spec["source"] else None
        file = file_id(spec["id"])
        return file._replace(path=path).whole if path and file else None

    def held(self) -> list[str]:
        """Return the names of the files and objects that the package has."""
        return list(dict.fromkeys(name for name, file in self._files() if file.copy))

    def named_only(self) -> dict[str, str]:
        """Return the hash of each file that the runs have used and that the package lacks."""
        named = {name: file.sha256 for name, file in self._files() if not file.copy}
        known = {name for name, _ in self._files()}
        roots = {code.digest: joined(self._working, code.entry).parent for code in self._codes}
        for dependency, state in self._study.dependencies.items():
            name = dependency.path
            if dependency.beside:
                name = relative(joined(roots[dependency.code], dependency.beside), self._working)
            if dependency.kind == FILE and name not in known:
                named[name] = state
        return named

    def _files(self) -> list[tuple[str, StoredFile]]:
        return [
            (code.name if code.python else relative(path, self._working), file)
            for code in self._codes
            for path, file in code.located(self._working).items()
        ]

    def _copied(self, code: Code, target: Path) -> Code:
        """Write a version's files, and return it with their new places."""
        root, files = joined(self._working, code.entry).parent, code.located(self._working)
        start = root if code.python else self._top
        paths = {path: relative(path, start) for path in files}
        folder = f"objects/{code.digest}" if code.python else "project"
        for path, file in files.items():
            if self._written.get(f"project/{paths[path]}", file.sha256) != file.sha256:
                folder = f"earlier/{code.digest}"
        for path, file in files.items():
            self._written[f"{folder}/{paths[path]}"] = file.sha256
            if file.copy:
                copy = target / SOURCES / folder / paths[path]
                copy.parent.mkdir(parents=True, exist_ok=True)
                copy.write_bytes(stored_bytes(self._study.folder, paths[path], file))
                copy.chmod(0o755 if file.executable else 0o644)
        if not code.python:
            entry = relative(joined(self._working, code.entry), self._top)
            self._entries[code.digest] = f"{SOURCES}/{folder}/{entry}"

        def renamed(stored: dict[str, StoredFile]) -> dict[str, StoredFile]:
            return {
                name: replace(file, copy=file.copy and f"{folder}/{paths[joined(root, name)]}")
                for name, file in stored.items()
            }

        return replace(code, files=renamed(code.files), modules=renamed(code.modules))
