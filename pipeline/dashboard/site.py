"""The dashboard's addresses, and the pages and files that answer them."""

import os
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from http import HTTPStatus
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import jinja2
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, RedirectResponse, Response
from starlette.routing import BaseRoute, Mount, Route

from optcore.wording import counted, duration, one_line
from pipeline.dashboard.access import App, only_routes
from pipeline.dashboard.mlflow_links import MLFLOW_PAGE, MlflowLinks, NotLogged
from pipeline.dashboard.results import MOST_SEEDS, number
from pipeline.dashboard.watch import StudyWatch
from pipeline.store.activity import read_activity
from pipeline.store.report import REPORT
from pipeline.tracking.errors import explain
from pipeline.tracking.internals.server import PREFERENCES, ROUTES
from stats.errors import InputError
from stats.report_files import report_files
from stats.store import StoreError
from stats.store.manifest import MANIFEST

_HEADERS = {"Cache-Control": "no-store", "Referrer-Policy": "no-referrer"}  # it may have the token
_OWN_POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:"
# A report may have come from someone else. Its scripts run, but can read and send nothing.
_REPORT_POLICY = (
    "sandbox allow-scripts allow-same-origin allow-downloads allow-modals; default-src 'none'; "
    "script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src 'self' data: blob:; "
    "font-src data:"
)
_STATIC = Path(__file__).with_name("static")
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.globals.update(counted=counted, duration=duration, preferences=PREFERENCES)
_TEMPLATES.filters.update(number=number, thousands="{:,}".format)


class Neighbour(NamedTuple):
    """Another study in the same folder, and when a command last started on it."""

    name: str
    address: str
    started: datetime
    is_running: bool


class Site:
    """The pages of the study in `folder`, and of the studies beside it."""

    def __init__(self, folder: Path, links: MlflowLinks) -> None:
        self._folder, self._links = folder, links
        self._watches: dict[Path, StudyWatch] = {}

    def app(self, mlflow: tuple[App, str] | None) -> App:
        """The application, given MLflow's own with its HTML page if that is served too."""
        routes: list[BaseRoute] = [
            Route("/", self._study),
            Route("/study/{name}/", self._study),
            Route("/study/{name}/problem", self._problem),
            Route("/study/{name}/report/{path:path}", self._report_file),
            Route("/study/{name}/mlflow", self._into_mlflow),
            *(Route(f"/static/{file.name}", _serving(file)) for file in _STATIC.iterdir()),
        ]
        if mlflow:
            app, page = mlflow
            routes.append(Route(MLFLOW_PAGE, lambda request: HTMLResponse(page)))
            routes.append(Mount("", only_routes(app, ROUTES)))
        troubles = HTTPException, NotLogged, StoreError, InputError, Exception
        return Starlette(routes=routes, exception_handlers=dict.fromkeys(troubles, self._trouble))

    def _study(self, request: Request) -> Response:
        watch = self._watch(request)
        findings = watch.findings()  # first, so that the progress is never behind the results
        others = self._neighbours(watch.folder)
        return _page("study", watch.folder, status=watch.status(), findings=findings, others=others)

    def _problem(self, request: Request) -> Response:
        watch, query = self._watch(request), request.query_params
        findings = watch.findings()
        for problem in findings.results.problems.values():
            if (problem.label, str(problem.dim)) == (query.get("problem"), query.get("dim")):
                return _page(
                    "problem",
                    watch.folder,
                    status=watch.status(),
                    findings=findings,
                    problem=problem,
                    chart=findings.results.chart(problem),
                    runs=findings.results.runs(problem),
                    most_seeds=MOST_SEEDS,
                )
        raise HTTPException(HTTPStatus.NOT_FOUND, "The study has no such problem now.")

    def _report_file(self, request: Request) -> Response:
        """A file that optrial wrote into the report, and no link that leads out of it."""
        report = (self._study_folder(request) / REPORT).resolve()
        name = request.path_params["path"] or "index.html"
        if name not in report_files(report).recorded() or not (report / name).is_file():
            raise HTTPException(HTTPStatus.NOT_FOUND, "The study has no current report with this.")
        if not (report / name).resolve().is_relative_to(report):
            raise HTTPException(HTTPStatus.NOT_FOUND, "This file is not in the report.")
        policy = {"Content-Security-Policy": _REPORT_POLICY, "X-Content-Type-Options": "nosniff"}
        if name.endswith((".html", ".svg", ".json", ".txt")):
            return FileResponse(report / name, headers=_HEADERS | policy)
        return FileResponse(report / name, headers=_HEADERS | policy, filename=Path(name).name)

    def _into_mlflow(self, request: Request) -> Response:
        address = self._links.address(self._study_folder(request), request.query_params)
        return RedirectResponse(address, headers=_HEADERS)

    def _trouble(self, request: Request, error: Exception) -> Response:
        folder = self._folder
        with suppress(HTTPException):
            folder = self._study_folder(request)
        if isinstance(error, HTTPException):
            return _page("trouble", folder, error.status_code, message=error.detail)
        if isinstance(error, NotLogged):
            return _page("trouble", folder, HTTPStatus.NOT_FOUND, message=one_line(error))
        message = f"This cannot be shown: {explain(error)}."
        return _page("trouble", folder, HTTPStatus.INTERNAL_SERVER_ERROR, message=message)

    def _watch(self, request: Request) -> StudyWatch:
        """The study's watch. Only the last few are kept, since each holds a study's results."""
        folder = self._study_folder(request)
        watch = self._watches.get(folder) or StudyWatch(folder)
        others = [item for item in self._watches.items() if item[0] != folder]
        self._watches = dict([*others[-2:], (folder, watch)])
        return watch

    def _study_folder(self, request: Request) -> Path:
        name = request.path_params.get("name", self._folder.name)
        if name == self._folder.name:
            return self._folder
        for folder in self._studies():
            if folder.name == name:
                return folder
        raise HTTPException(HTTPStatus.NOT_FOUND, "There is no such study.")

    def _studies(self) -> list[Path]:
        beside = []
        with suppress(OSError):
            beside = list(self._folder.parent.iterdir())
        return [folder for folder in beside if os.path.isfile(folder / MANIFEST)]

    def _neighbours(self, folder: Path) -> list[Neighbour]:
        """The other studies that can be read, latest first."""
        found = []
        for other in self._studies():
            with suppress(OSError, InputError, StoreError):
                if other != folder:
                    started = datetime.fromtimestamp(os.path.getmtime(other / MANIFEST))
                    is_running = read_activity(other) is not None
                    found.append(Neighbour(other.name, _address(other), started, is_running))
        return sorted(found, key=lambda neighbour: neighbour.started, reverse=True)


def _address(folder: Path) -> str:
    return f"/study/{quote(os.fsencode(folder.name), safe='')}/"


def _page(template: str, folder: Path, code: int = HTTPStatus.OK, **values: Any) -> Response:
    page = _TEMPLATES.get_template(f"{template}.html")
    text = page.render(folder=folder, home=_address(folder), **values)
    headers = _HEADERS | {"Content-Security-Policy": _OWN_POLICY}
    return HTMLResponse(text.encode(errors="replace"), code, headers)


def _serving(file: Path) -> Callable[[Request], Response]:
    return lambda request: FileResponse(file)
