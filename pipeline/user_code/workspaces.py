"""The bundles of a study, each usable in this process through a workspace of its own."""

import inspect
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

from optcore.errors import ConfigError, unknown
from optcore.wording import one_line
from pipeline.plan.cells import Source
from pipeline.user_code.bundle import Bundle
from pipeline.user_code.importing.workspace import Workspace


class Workspaces:
    """Some bundles by their digests, with the means to import and run their code."""

    def __init__(
        self,
        bundles: dict[str, Bundle],
        unpack_under: Path | None = None,
        working_folder: Path | None = None,
    ) -> None:
        self.bundles = bundles
        self.working_folder = working_folder or Path.cwd()
        self.unpack_under = unpack_under
        self._workspaces: dict[str, Workspace] = {}

    def add(self, bundle: Bundle) -> str:
        self.bundles.setdefault(bundle.digest, bundle)
        return bundle.digest

    @contextmanager
    def active(self, *sources: Source | None) -> Iterator[None]:
        """Let the users' code find its neighbouring modules while it runs, and record what it
        uses. A problem's source comes before an algorithm's."""
        with ExitStack() as stack:
            for digest in dict.fromkeys(source.digest for source in sources if source):
                stack.enter_context(self.workspace(digest).active())
            yield

    @contextmanager
    def trying(self, *sources: Source | None) -> Iterator[None]:
        """As `active`, with a mistake in the users' code put in one line that says where it is."""
        try:
            with self.active(*sources):
                yield
        except (Exception, SystemExit) as error:
            files = {
                str(self.workspace(source.digest).path(name))
                for source in filter(None, sources)
                for name in self.bundles[source.digest].files
            }
            frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename in files]
            if not frames:
                raise
            where = f"{Path(frames[-1].filename).name}, line {frames[-1].lineno}"
            raise ConfigError(f"{where}: {type(error).__name__}: {one_line(error)}") from error

    def load(self, digest: str) -> ModuleType:
        """Import the file that a bundle was collected for."""
        with self.trying(Source(digest)):
            return self.workspace(digest).entry_module()

    def find(self, source: Source, kind: str, is_kind: Callable[[Any], bool]) -> Any:
        """The named attribute of a user's module or, without a name, its only one of this kind."""
        module = self.load(source.digest)
        file = self.bundles[source.digest].entry
        if source.attribute in vars(module):
            return vars(module)[source.attribute]
        own = {
            name: item
            for name, item in vars(module).items()
            if (is_kind(item) or inspect.isfunction(item))
            and (not callable(item) or item.__module__ == module.__name__)
        }
        fitting = [name for name, item in own.items() if is_kind(item)]
        if source.attribute:
            raise ConfigError(f"{file}: {unknown(kind, source.attribute, fitting or own)}")
        if len(fitting) != 1:
            example = next(iter(fitting or own), "NAME")
            raise ConfigError(f"say which {kind} in {file} is meant, as in {file}:{example}")
        return own[fitting[0]]

    def workspace(self, digest: str) -> Workspace:
        if digest not in self._workspaces:
            bundle = self.bundles[digest]
            self._workspaces[digest] = Workspace(bundle, self.working_folder, self.unpack_under)
        return self._workspaces[digest]
