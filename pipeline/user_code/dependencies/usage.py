"""What a bundle's code has used besides the bundle: modules, distributions and data files."""

import json
import os
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import IO

from pipeline.paths import joined, relative
from pipeline.user_code.bundle import Bundle
from pipeline.user_code.dependencies.distributions import (
    imported_packages,
    installed_version,
    versions_of,
)
from pipeline.user_code.dependencies.file_usage import FileUsage, content_state, file_state
from pipeline.user_code.importing.outside_modules import OutsideModules, locate
from pipeline.user_code.places import Places, is_own
from stats.store.dependencies import DISTRIBUTION, FILE, MODULE, Dependencies, Dependency

_INSTALLED = "installed"  # the state of a module of the user's that an installed one has replaced


class Usage:
    """The record of one bundle in one process. It only grows, since the code may have kept what
    it has read.

    Args:
        root: The entry's folder in this process, which may be a copy.
        modules: The names under which the bundle's own modules are imported.
        working_folder: Where the study's relative paths start.
        scratch: A private folder, if not the temporary one.
    """

    def __init__(
        self,
        bundle: Bundle,
        root: Path,
        modules: frozenset[str],
        working_folder: Path,
        scratch: Path | None,
    ) -> None:
        self._bundle, self._root = bundle, root
        self._working_folder, self._scratch = working_folder, scratch
        self._in_place = bundle.has_a_place and root == Path(bundle.root)
        self._places = Places([root, working_folder])
        self.files = FileUsage(self._places, working_folder)
        self.modules = OutsideModules(modules, imported_packages(bundle))
        self._bundled = {joined(root, name) for name in bundle.files}
        self._unhashed = {
            Dependency(bundle.digest, FILE, beside=name): content_state(name, bundle.files[name])
            for name in bundle.unhashed
        }
        self._file = cache(self._name_file)
        self._versions = cache(versions_of)
        self._spool: IO[bytes] | None = None

    def settle(self) -> None:
        """Judge the files that the code and its child processes have used so far."""
        self._read_spool()
        self.files.settle()

    def dependencies(self) -> Dependencies:
        """All that the code has used so far, each in the state in which it was used."""
        self.settle()
        code, found = self._bundle.digest, dict(self._unhashed)
        for (path, is_relative), state in self.files.data().items():
            if path not in self._bundled:
                found[self._file(path, is_relative)] = state
        for name, module in self.modules.loaded().items():
            if module.state and not self.files.is_output(str(module.path)):
                by_place = self._file(module.path, False)
                found[Dependency(code, MODULE, name) if module.by_name else by_place] = module.state
        for name, version in self._versions(frozenset(self.modules.packages)).items():
            found[Dependency(code, DISTRIBUTION, name)] = version
        return found

    def rewritten(self) -> list[Dependency]:
        """The files that the code has read and then changed, which are therefore not its data."""
        return [self._file(*file) for file in self.files.rewritten]

    def state_now(self, dependency: Dependency) -> str | None:
        """The state in which a new process would find a dependency here; None if it is absent."""
        if dependency.kind == DISTRIBUTION:
            return installed_version(dependency.name)
        if dependency.kind == MODULE:
            if not (spec := locate(dependency.name)):
                return None
            return file_state(Path(str(spec.origin))) if is_own(spec) else _INSTALLED
        places = ((self._bundle.root, dependency.beside), (self._working_folder, dependency.path))
        states = (file_state(Path(os.path.normpath(Path(*place)))) for place in places if place[1])
        return next(filter(None, states), None)

    def spool(self) -> str:
        """The file in which the code's child processes tell of the files that they use."""
        if self._spool is None:
            if self._scratch:
                self._scratch.mkdir(parents=True, exist_ok=True)
            self._spool = tempfile.NamedTemporaryFile(prefix="optrial-uses-", dir=self._scratch)  # noqa: SIM115
        return self._spool.name

    def _read_spool(self) -> None:
        script = getattr(sys.modules["__main__"], "__file__", None)  # which each child imports
        while self._spool and (line := self._spool.readline()):
            if not line.endswith(b"\n"):
                self._spool.seek(-len(line), os.SEEK_CUR)
                return
            use, name, folder = json.loads(line)
            if name != script:
                self.files.note(use, name, folder)

    def _name_file(self, path: Path, is_relative: bool) -> Dependency:
        """Name a file so that it is found again after the project has moved."""
        code, working = self._bundle.digest, self._working_folder
        if is_relative:
            return Dependency(code, FILE, path=relative(path, working))
        beside = relative(path, self._root) if self._in_place else ""
        if beside and path.is_relative_to(self._root):
            return Dependency(code, FILE, beside=beside)
        whole = relative(path, working) if path.is_relative_to(working) else path.as_posix()
        return Dependency(code, FILE, beside=beside, path=whole)
