"""All that relies on more than MLflow's public interface: its tables, login, server and page."""

import base64
import json
import os
import re
from pathlib import Path
from typing import Any

from mlflow.store.artifact.artifact_repository_registry import (
    get_artifact_repository,
    get_registered_artifact_repositories,
)
from mlflow.store.db.utils import _get_latest_schema_revision
from mlflow.store.tracking.dbmodels.models import SqlRun
from mlflow.tracking.request_auth.registry import _request_auth_provider_registry

from pipeline.tracking.location import FROM_URI, LOGIN
from pipeline.tracking.records.record import DIGEST_TAG, FILES_TAG, RUN_TAG, clip

artifacts = get_artifact_repository  # the client's own methods first ask where a run's files are
schema_revision = _get_latest_schema_revision  # of the databases that this MLflow makes
NOTE_LENGTH = 20_000  # of an experiment's description

_METRIC = "run_uuid, key, value, is_nan, timestamp, step"
#: The tables of a run. These are all their columns, but for `runs.deleted_time`.
COLUMNS = {
    "runs": "run_uuid, name, experiment_id, user_id, status, start_time, end_time, artifact_uri, "
    "lifecycle_stage, source_type, source_name, source_version, entry_point_name",
    **dict.fromkeys(("tags", "params"), "run_uuid, key, value"),
    **dict.fromkeys(("metrics", "latest_metrics"), _METRIC),
}
NEW_RUN = ("active", "UNKNOWN", "", "", "")  # the last five columns of `runs`

SELECT_REVISION = "SELECT version_num FROM alembic_version"
SELECT_LOGGED = f"""
    SELECT run.value, digest.value, runs.run_uuid, status, end_time, files.key IS NOT NULL FROM runs
    JOIN tags AS run ON run.run_uuid = runs.run_uuid AND run.key = '{RUN_TAG}'
    LEFT JOIN tags AS digest ON digest.run_uuid = runs.run_uuid AND digest.key = '{DIGEST_TAG}'
    LEFT JOIN tags AS files ON files.run_uuid = runs.run_uuid AND files.key = '{FILES_TAG}'
    WHERE experiment_id = :id AND lifecycle_stage = 'active'"""
MOVE_ARTIFACTS = (
    "UPDATE runs SET artifact_uri = replace(artifact_uri, :old, :new) WHERE experiment_id = :id",
    "UPDATE experiments SET artifact_location = :new WHERE experiment_id = :id",
)


def tables_are_known() -> bool:
    found = {name: {*t.c.keys()} - {"deleted_time"} for name, t in SqlRun.metadata.tables.items()}
    return all(found.get(name) == {*columns.split(", ")} for name, columns in COLUMNS.items())


class _LoginOfTheUri:
    """A provider of authentication, since nothing else beats ~/.mlflow/credentials and ~/.netrc."""

    def get_name(self) -> str:
        return FROM_URI

    def get_auth(self) -> "_LoginOfTheUri":
        return self

    def __call__(self, request: Any) -> Any:
        user, password, token = (os.environ.get(name, "") for name in LOGIN)
        basic = base64.b64encode(os.fsencode(f"{user}:{password}")).decode()
        request.headers["Authorization"] = f"Bearer {token}" if token else f"Basic {basic}"
        return request


_request_auth_provider_registry.register(_LoginOfTheUri)

#: The paths that MLflow's pages of experiments and runs need. The dashboard serves no others.
ROUTES = re.compile(
    r"""/(|health|version|graphql|get-artifact|static-files/.+)
    | /(ajax-)?api/3\.0/mlflow/server-info
    | /(ajax-)?api/2\.0/mlflow/(
        experiments/(get|get-by-name|search|search-datasets|update|delete|restore)
        | experiments/(set|delete)-experiment-tag
        | runs/(get|search|update|delete|restore|set-tag|delete-tag|log-batch)
        | metrics/get-history(-bulk|-bulk-interval)?
        | artifacts/list
        | (logged-models|model-versions|registered-models)/search
    )""",
    re.VERBOSE,
)


# At every new port, a chat panel would open by itself and cover a quarter of the page. And every
# table of runs asks for the gateway's models, and would show an error as that is not served.
_PAGE_SCRIPT = """<script>
localStorage['mlflow.assistant.fab.autoOpenedOnFirstLoad_v1'] = true;
window.fetch = (usual => (url, options) => String(url).includes('mlflow/gateway-proxy')
  ? Promise.resolve(new Response('{"endpoints": []}')) : usual(url, options))(window.fetch);
</script>"""


def read_only_local_files() -> None:
    """From now on this process contacts no address that a database gives for a run's files."""
    stores = get_registered_artifact_repositories()
    for scheme in stores.keys() - {"", "file"}:
        del stores[scheme]


def server_app(database: str, artifact_root: str) -> Any:
    """What `mlflow server` serves, without the processes that it starts around it."""
    os.environ["_MLFLOW_SERVER_FILE_STORE"] = database
    os.environ["_MLFLOW_SERVER_ARTIFACT_ROOT"] = artifact_root
    os.environ["MLFLOW_ENABLE_AI_GATEWAY"] = "false"
    from mlflow.server.fastapi_app import app, flask_app

    page = Path(flask_app.static_folder or "", "index.html").read_text(encoding="utf-8")
    flask_app.view_functions["serve"] = lambda: page.replace("<head>", f"<head>{_PAGE_SCRIPT}")
    return app


# Without these, the dashboard opens any experiment as a language-model application.
KIND = {"mlflow.experimentKind": "custom_model_development"}
_MODE = "workflowType=machine_learning"

# Pages, relative to the dashboard's address. Each takes an experiment's id first.
_RUNS_PAGE = "#/experiments/{}/runs?" + _MODE
TABLE_PAGE = _RUNS_PAGE + "&viewStateShareKey=results"
CURVES_PAGE = _RUNS_PAGE + "&viewStateShareKey=convergence&compareRunsMode=CHART"
SEEDS_PAGE = _RUNS_PAGE + "&searchFilter=tags.%60" + RUN_TAG + "%60+LIKE+%27{}/%25%27"
REPORT_PAGE = "#/experiments/{}/runs/{}/artifacts/report/index.html?" + _MODE
#: Both experiments at once, so that the list beside the cells' curves has the seeds too.
PROBLEM_PAGE = (
    "#/compare-experiments/s?experiments=%5B%22{}%22,%22{}%22%5D"
    "&viewStateShareKey=p{}&compareRunsMode=CHART&" + _MODE
)


def saved_views(problems: list[dict], singles: str, cells: str) -> dict[str, dict[str, str]]:
    """The tags that each of the two experiments needs for the pages above."""
    runs = _columns("best error violation evaluations", "algorithm problem dim seed")
    curves = _charts("By evaluations", "error", "best") | {"runsHiddenMode": "FIRST_20_RUNS"}
    ranked = _columns("rank mean std median runs failed", "algorithm problem dim")
    ranked |= {"orderByKey": "params.`problem`", "orderByAsc": True}
    views = {
        singles: _view("results", "Results", runs) | _view("convergence", "Convergence", curves),
        cells: _view("results", "Results", ranked),
    }
    for number, problem in enumerate(problems):
        label, dim = clip(str(problem["label"])), problem["dim"]
        # The search box has no escapes, so what it cannot hold is left to a wildcard.
        pattern = re.sub(r"(?s)['\\\n].*|(?<=^.{200}).+", "%", label, count=1)
        search = f"params.problem {'=' if pattern == label else 'LIKE'} '{pattern}'"
        title = f"{clip(label, 100)} D{dim}"
        state = _charts(title, "median_error", "median_best") | {"orderByKey": "metrics.`rank`"}
        state |= {"searchFilter": f"{search} and params.dim = '{dim}'", "orderByAsc": True}
        # A page of two experiments looks for its view in whichever has loaded first.
        for tags in views.values():
            tags |= _view(f"p{number}", title, state)
    return views


def _view(key: str, name: str, state: dict[str, Any]) -> dict[str, str]:
    view = {"name": name, "createdAt": 0, "state": json.dumps(state)}
    return {f"mlflow.sharedViewState.{key}": json.dumps(view)}


def _columns(metrics: str, params: str) -> dict[str, Any]:
    name, numbers = "attributes.`Run Name`", [f"metrics.`{each}`" for each in metrics.split()]
    columns = numbers + [f"params.`{each}`" for each in params.split()]
    return {
        "selectedColumns": columns,
        "columnOrder": [name, *columns, "runDateAndNestInfo", "duration"],
        # At the default width a name loses its seed, and a number its exponent.
        "columnWidths": {name: 330} | dict.fromkeys(numbers, 180),
    }


def _charts(title: str, logarithmic: str, linear: str) -> dict[str, Any]:
    chart = {"metricSectionId": "curves", "type": "LINE", "isGenerated": True, "range": {}}
    chart |= {"xAxisKey": "step", "xAxisScaleType": "linear", "lineSmoothness": 0}
    return {
        "runsHiddenMode": "SHOW_ALL",
        "isAccordionReordered": True,
        "compareRunSections": [
            {"uuid": "curves", "name": title, "display": True, "columns": 1, "cardHeight": 480},
            {"uuid": "others", "name": "Model metrics", "display": False},
        ],
        "compareRunCharts": [
            chart | {"uuid": name, "metricKey": name, "scaleType": scale}
            for name, scale in ((logarithmic, "log"), (linear, "linear"))
        ],
    }
