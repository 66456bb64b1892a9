"""Computing a study's runs again, from its stored sources alone."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import optcore
from optcore.errors import ConfigError
from pipeline.paths import joined, relative
from pipeline.plan.cells import AlgorithmSpec, ProblemSpec, Source
from pipeline.plan.entries import SOURCE_READERS
from pipeline.reproduction.kept_study import KeptCell, KeptStudy
from pipeline.sources.copies import MissingFileError, restored_bytes, sha256_of
from pipeline.sources.index import Code, StoredFile
from pipeline.sources.project import restore_object
from pipeline.sources.project_copy import ProjectCopy
from pipeline.sources.settings import read_spec
from pipeline.thread_limit import limited_threads
from pipeline.user_code.dependencies.file_usage import file_state
from pipeline.user_code.loader import Loader
from stats.store.dependencies import FILE, Dependency


class Replay:
    """A study's algorithms and problems as they were run. Get one from `replaying`.

    The code is always the stored one. Data that the study only names is taken from the user's
    folders or from the `data` folders, and only if its hash is the one that the runs saw.
    """

    def __init__(
        self, study: KeptStudy, data: Sequence[Path], cells: Sequence[KeptCell] | None
    ) -> None:
        index = study.index
        self._study, self._data = study, [*data, Path.cwd()]
        self._live = index.working_folder(study.folder)
        self._working = self._live if index.route else Path(index.working)
        self._copy = ProjectCopy()
        self._loader = Loader({}, working_folder=self._copy.make_folder(self._working))
        self._copies: dict[str, ProjectCopy] = {}
        self._unusable: dict[str, ConfigError] = {}
        self._codes = index.codes_in_use(None if cells is None else [cell.key for cell in cells])
        for code in reversed(self._codes):
            try:
                self._restore(code)
            except ConfigError as error:
                self._unusable[code.digest] = error
        for code in (code for code in self._codes if code.digest not in self._unusable):
            try:
                self._supply_data(code)
            except MissingFileError as error:
                self._unusable[code.digest] = error
        if index.route:  # for the files that a solver opens unseen
            for copy in {self._copy, *self._copies.values()}:
                copy.link_live_files()

    def run(self, cell: KeptCell, seed: int) -> optcore.Result:
        """Compute one run."""
        with self.loaded(cell) as (problem, algorithm):
            handler = cell.constraint_handler
            return optcore.minimize(
                problem, algorithm, cell.budget, seed, constraint_handler=handler
            )

    @contextmanager
    def loaded(self, cell: KeptCell) -> Iterator[tuple[optcore.Problem, optcore.Algorithm]]:
        """Give a cell's problem and algorithm, which work only inside this context."""
        record = self._study.index.specs[self._study.index.cells[cell.key][0]]
        spec = read_spec(AlgorithmSpec, record)
        self._check(spec.source)
        algorithm = self._loader.algorithm(spec)
        with self.problem(cell) as problem, self._loader.active(spec.source):
            yield problem, algorithm

    @contextmanager
    def problem(self, cell: KeptCell) -> Iterator[optcore.Problem]:
        """Give a cell's problem alone."""
        record = self._study.index.specs[self._study.index.cells[cell.key][1]]
        spec = read_spec(ProblemSpec, record)
        self._check(spec.source)
        problem = self._loader.problem(spec)
        with self._loader.active(spec.source):
            yield problem

    @contextmanager
    def _entered(self) -> Iterator[None]:
        threads = self._study.settings.values["cluster"].get("threads", 1)
        with (
            self._copy.entered(self._working, self._codes),
            limited_threads(threads),
        ):
            yield

    def _check(self, source: Source | None) -> None:
        if source and source.digest in self._unusable:
            raise self._unusable[source.digest]

    def _restore(self, code: Code) -> None:
        """Write a version's files, in a copy of its own if another version has their place."""
        if code.python:
            self._copies[code.digest] = copy = ProjectCopy()
            restore_object(self._study.folder, code, copy, self._loader)
            return
        files = code.located(self._working)
        there = {path: sha256_of(self._copy.place(path)) for path in files}
        fits = all(there[path] in (None, file.sha256) for path, file in files.items())
        self._copies[code.digest] = copy = self._copy if fits else ProjectCopy()
        for path, file in files.items():
            copy.write(path, self._content(path, file), file.executable)
        source = SOURCE_READERS[code.key](*copy.entry_of(code, self._working), self._loader)[1]
        if not source or source.digest != code.digest:
            raise ConfigError(
                f"the stored files of {code.entry} do not make the code that the study ran; a "
                "module of the same name as one of them may be installed here"
            )

    def _content(self, path: Path, file: StoredFile) -> bytes:
        name = relative(path, self._working)
        try:
            return restored_bytes(self._study.folder, name, file)
        except MissingFileError:
            same = (each for each in self._candidates(name) if sha256_of(each) == file.sha256)
            if found := next(same, None):
                return found.read_bytes()
            raise

    def _supply_data(self, code: Code) -> None:
        lacking = [
            f"{dependency} (its SHA-256 begins with {state})"
            for dependency, state in self._study.dependencies.items()
            if dependency.code == code.digest
            and dependency.kind == FILE
            and not self._supply(code, dependency, state)
        ]
        if lacking:
            raise MissingFileError(
                f"{code.name} has read {' and '.join(lacking)}, which the study does not hold and "
                "which is not here as it was"
            )

    def _supply(self, code: Code, dependency: Dependency, state: str) -> bool:
        """Link a data file into the places where the code may look, and return whether it is."""
        path = re.sub(r"\$\{oc\.env:(\w+)\}", lambda m: os.environ.get(m[1], m[0]), dependency.path)
        places = []
        if dependency.beside:
            root = joined(self._working, code.entry).parent
            places.append((self._copies[code.digest], joined(root, dependency.beside)))
        if os.path.isabs(path) and not places:
            return file_state(Path(path)) == state
        if path and not os.path.isabs(path):
            places.append((self._copy, joined(self._working, path)))
        candidates = [copy.place(place) for copy, place in places]
        for _, place in places:
            candidates += self._candidates(relative(place, self._working))
        found = next((each for each in candidates if file_state(each) == state), None)
        if found:
            for copy, place in places:
                copy.link(place, found)
        return found is not None

    def _candidates(self, name: str) -> list[Path]:
        """Return where a file may be, given its path from the working folder."""
        by_path = [joined(folder, name) for folder in (self._live, *self._data)]
        return [*by_path, *(folder / Path(name).name for folder in self._data)]


@contextmanager
def replaying(
    study: KeptStudy, data: Sequence[Path] = (), cells: Sequence[KeptCell] | None = None
) -> Iterator[Replay]:
    """Restore the sources of a study, or of these cells, in a temporary folder, and work there."""
    replay = Replay(study, data, cells)
    with replay._entered():
        yield replay
