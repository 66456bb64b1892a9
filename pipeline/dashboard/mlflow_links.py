"""The way from our pages into MLflow: the one that the dashboard serves, or a study's server."""

import os
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from threading import Lock

from optcore.errors import ConfigError
from pipeline.dashboard.filling import Filler
from pipeline.errors import StudyError
from pipeline.tracking.errors import explain
from pipeline.tracking.experiments import connect, find_pages
from pipeline.tracking.internals.pages import Pages
from pipeline.tracking.location import STATE, Location, sqlite_file, stored_location
from pipeline.tracking.records.record import RUN_TAG
from pipeline.tracking.state import read_pages

MLFLOW_PAGE = "/mlflow"  # without a closing slash, so that its relative requests go to the root


class NotLogged(Exception):
    """MLflow has no page for what was asked. The message says why."""


class MlflowLinks:
    """Finds the page in MLflow for a study, a problem or a run. It contacts no server.

    Attributes:
        store: The database that the dashboard serves, unless the study is on a server.
    """

    def __init__(
        self, folder: Path, location: Location, warn: Callable[[str], object], stack: ExitStack
    ) -> None:
        self._folder, self._location, self._warn, self._stack = folder, location, warn, stack
        self._fillers: dict[Path, Filler] = {}
        self._lock = Lock()
        self._temporary: Path | None = None
        self.store = None if location.is_server else location
        if location.file and not _can_write(folder / STATE, location.file, location.home):
            temporary = tempfile.TemporaryDirectory(prefix="optrial-", ignore_cleanup_errors=True)
            self._temporary = Path(stack.enter_context(temporary))
            self.store = sqlite_file(self._temporary / "mlflow.db")
        if self.store:
            try:
                self._connection = connect(self.store)  # it refuses what a server would migrate
            except Exception as error:
                raise StudyError(f"cannot open {self.store.name}: {explain(error)}") from error

    def fill(self, folder: Path) -> None:
        """Keep the database in step with a study from now on, and wait for its cells."""
        assert self.store
        with self._lock:
            if folder not in self._fillers:
                stand_in = self._stand_in(folder)
                self._fillers[folder] = Filler(folder, self.store, stand_in, self._warn)
                self._stack.callback(self._fillers[folder].close)
        self._fillers[folder].wait_for_cells()

    def address(self, folder: Path, query: Mapping[str, str]) -> str:
        """The page for a `run`'s tag, a `problem` and `dim`, or all `runs`, or else the cells'."""
        if "run" in query and not re.fullmatch(r"\w+/-?\d+", query["run"]):
            raise NotLogged("There is no such run.")
        location = self._location_of(folder)
        if location and location.is_server:
            pages = read_pages(folder, location.uri)
            return f"{location.uri}/{_page(pages, query) if pages else ''}"
        if self.store and location == self._location:
            self.fill(folder)
        home = self._stand_in(folder) or folder
        pages = find_pages(self._connection, home) if self.store else None
        if not pages:
            raise NotLogged(
                "This study is not in the MLflow store that is open here. Name it in a dashboard "
                "command of its own."
            )
        if "run" not in query:
            return MLFLOW_PAGE + _page(pages, query)
        search = f"tags.`{RUN_TAG}` = '{query['run']}'"
        if runs := self._connection.client.search_runs([pages.singles], search, max_results=1):
            return MLFLOW_PAGE + pages.run(runs[0].info.run_id)
        raise NotLogged(
            "MLflow does not have this run yet. A study with tracking.detail=cells has no single "
            "runs there."
        )

    def _location_of(self, folder: Path) -> Location | None:
        try:
            return self._location if folder == self._folder else stored_location(folder)
        except ConfigError:
            return None

    def _stand_in(self, folder: Path) -> Path | None:
        return self._temporary and self._temporary / "studies" / folder.name


@contextmanager
def open_mlflow(
    folder: Path, location: Location, warn: Callable[[str], object]
) -> Iterator[MlflowLinks]:
    """Open a study's store, or a temporary one in its place if either cannot be written to."""
    with ExitStack() as stack:
        yield MlflowLinks(folder, location, warn, stack)


def _page(pages: Pages, query: Mapping[str, str]) -> str:
    if "run" in query:
        return pages.search(query["run"])
    if "problem" in query and query.get("dim", "").isdecimal():
        return pages.problem(query["problem"], int(query["dim"]))
    return pages.run_table if "runs" in query else pages.cell_table


def _can_write(*paths: Path) -> bool:
    """Whether each path can be written to, or else be made."""
    existing = (next(filter(os.path.exists, (path, *path.parents))) for path in paths)
    return all(os.access(path, os.W_OK) for path in existing)
