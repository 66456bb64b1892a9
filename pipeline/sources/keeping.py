"""Storing the sources and settings of a study in its folder."""

import os
from dataclasses import replace
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from typing import Any

from optcore.wording import listed
from pipeline.config.conf_files import BUILT_IN
from pipeline.credentials import conceal
from pipeline.paths import joined, relative
from pipeline.plan.cells import Plan
from pipeline.plan.prepare import PreparedStudy
from pipeline.plan.sweep_parts import folders_for
from pipeline.sources.copies import copy_files, sha256_of, store_copy
from pipeline.sources.index import SOURCES, Code, Index, read_index, route_between
from pipeline.sources.origin import write_own_index
from pipeline.sources.project import NamedFile
from pipeline.sources.settings import LISTS, Settings, spec_record
from pipeline.user_code.dependencies.file_usage import content_state
from pipeline.user_code.importing.outside_modules import locate
from pipeline.user_code.importing.project_modules import above_packages
from stats.errors import reading
from stats.store.dependencies import FILE, MODULE, Dependencies, Dependency


class SourceKeeper:
    """Writes ``sources/`` for one command. Use it with the study locked."""

    def __init__(self, study: PreparedStudy, plan: Plan) -> None:
        self._study, self._project, self._folder = study, study.project, study.options.out
        working, earlier = self._project.working, read_index(self._folder)
        specs, cells = _specs(plan)
        self._index = Index(
            working=conceal(str(working)),
            route=route_between(self._folder, working),
            settings=self._settings(earlier).as_text(),
            folders={
                key: list(
                    dict.fromkeys(relative(f, working) for f in folders_for(study.config, key))
                )
                for key in LISTS
            },
            codes=earlier.seen_from(self._folder, working).codes if earlier else [],
            present=[],
            specs=specs,
            cells=cells,
        )

    def keep(self, used: Dependencies) -> str | None:
        """Store what the plan runs, and return a warning if some file cannot be kept."""
        index, project = self._index, self._project
        planned = {spec["source"]["digest"] for spec in index.specs if spec["source"]}
        known = {code.digest for code in index.codes}
        index.codes[:0] = [code for d, code in project.previous.codes.items() if d not in known]
        for code in project.previous.codes.values():  # which `out` may take to another folder
            copy_files(project.study or self._folder, self._folder, code)
        index.present = [digest for digest in project.readings if digest in planned]
        for digest in index.present:
            earlier = [code for code in index.codes if code.digest == digest]
            index.codes = [code for code in index.codes if code.digest != digest]
            index.codes.append(self._stored(project.readings[digest], earlier))
        self._add_modules(used)
        write_own_index(self._folder, index)
        withheld = {
            code.name if code.python else relative(path, project.working)
            for code in index.codes_in_use()
            for path, file in code.located(project.working).items()
            if file.copy is None
        }
        if not withheld:
            return None
        return (
            f"The study keeps no copy of {listed(sorted(withheld), 5)}, since a password is "
            "written there. Pass it as ${oc.env:NAME} to make the study complete."
        )

    def keep_modules(self, used: Dependencies) -> None:
        """Store the user's further modules that the runs have turned out to import."""
        if self._add_modules(used):
            write_own_index(self._folder, self._index)

    def _settings(self, earlier: Index | None) -> Settings:
        config = self._study.config
        settings, file = Settings.of(config), config.sweep_file
        if file and BUILT_IN not in file.parents:
            settings.sweep_file = [relative(file, self._project.working), str(sha256_of(file))]
        elif config.folders and earlier:
            settings.sweep_file = Settings.read(earlier).sweep_file
        return settings

    def _stored(self, read: NamedFile, earlier: list[Code]) -> Code:
        if earlier and read.code.python:  # an object's pickle differs every time
            copies = [file.copy for file in earlier[0].files.values()]
            if all(copy and (self._folder / SOURCES / copy).is_file() for copy in copies):
                return earlier[0]
        files = {name: store_copy(self._folder, *each) for name, each in read.contents.items()}
        code = replace(read.code, files=files)
        for old in earlier:
            code.modules.update(old.modules)
            code.import_folders.extend(old.import_folders)
        return code

    def _add_modules(self, used: Dependencies) -> bool:
        """Add each module that is here as the runs have used it, and return whether any was new."""
        codes = {c.digest: c for c in self._index.codes if c.digest in self._index.present}
        added = False
        for dependency, state in used.items():
            code = codes.get(dependency.code)
            if not code or not (path := self._module_file(dependency)):
                continue
            with reading(path):
                content = path.read_bytes()
            root = joined(self._project.working, code.entry).parent
            name = relative(self._project.original(path), root)
            if content_state(name, content) != state or name in code.files or conceal(name) != name:
                continue
            file = store_copy(self._folder, content)
            added |= code.modules.get(name) != file
            code.modules[name] = file
            if top := _import_folder(dependency, path):
                folder = relative(self._project.original(top), root)
                code.import_folders[:] = dict.fromkeys([*code.import_folders, folder])
        return added

    def _module_file(self, dependency: Dependency) -> Path | None:
        """Return where a dependency is, if it is a module of the user's and not data."""
        loader, paths = self._study.loader, []
        if dependency.kind == MODULE and (spec := locate(dependency.name)) and spec.origin:
            paths = [Path(spec.origin)]
        elif dependency.kind == FILE and str(dependency).endswith((".py", *EXTENSION_SUFFIXES)):
            root = Path(loader.bundles[dependency.code].root)
            places = ((root, dependency.beside), (loader.working_folder, dependency.path))
            paths = [joined(start, name) for start, name in places if name]
        return next(filter(os.path.isfile, paths), None)


def _import_folder(dependency: Dependency, path: Path) -> Path | None:
    """Return the folder from which a module is imported, unless its own code leads there."""
    if dependency.kind == MODULE:
        return path.parents[dependency.name.count(".") + (path.stem == "__init__")]
    return above_packages(path.parent) if os.path.isabs(dependency.path) else None


def _specs(plan: Plan) -> tuple[list[dict[str, Any]], dict[str, list[int]]]:
    """Return the plan's distinct algorithms and problems, and the two of each cell."""
    places: dict[int, int] = {}  # by the identity of a spec, which cells share
    specs: list[dict[str, Any]] = []
    cells = {}
    for cell in plan.cells:
        pair = cell.spec.algorithm, cell.spec.problem
        for spec in (spec for spec in pair if id(spec) not in places):
            places[id(spec)] = len(specs)
            specs.append(spec_record(spec))
        cells[cell.key] = [places[id(spec)] for spec in pair]
    return specs, cells
