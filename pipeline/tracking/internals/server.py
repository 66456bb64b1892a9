"""MLflow's web application, as the dashboard serves it."""

import os
import re
from pathlib import Path
from typing import Any

#: The paths that MLflow's pages of experiments and runs need. The dashboard serves no others.
ROUTES = re.compile(
    r"""/(health|version|graphql|get-artifact|static-files/.+)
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

# Every table of runs asks for the gateway's models, and would show an error as that is not served.
_NO_GATEWAY = """<script>
window.fetch = (usual => (url, options) => String(url).includes('mlflow/gateway-proxy')
  ? Promise.resolve(new Response('{"endpoints": []}')) : usual(url, options))(window.fetch);
</script>"""

#: What MLflow's page keeps in the browser once a user has closed its chat panel and has chosen
#: "Model training". Otherwise it shows an experiment as a language-model application.
PREFERENCES = {
    "mlflow.assistant.fab.autoOpenedOnFirstLoad_v1": True,
    "mlflow.workflowType_v1": "machine_learning",
}


def read_only_local_files() -> None:
    """From now on this process contacts no address that a database gives for a run's files."""
    from mlflow.store.artifact import artifact_repository_registry

    stores = artifact_repository_registry.get_registered_artifact_repositories()
    for scheme in stores.keys() - {"", "file"}:
        del stores[scheme]


def server_app(database: str, artifact_root: str) -> tuple[Any, str]:
    """What `mlflow server` serves, without the processes that it starts, and its one HTML page."""
    os.environ["_MLFLOW_SERVER_FILE_STORE"] = database
    os.environ["_MLFLOW_SERVER_ARTIFACT_ROOT"] = artifact_root
    os.environ["MLFLOW_ENABLE_AI_GATEWAY"] = "false"
    from mlflow.server.fastapi_app import app, flask_app

    page = Path(flask_app.static_folder or "", "index.html").read_text(encoding="utf-8")
    return app, page.replace("<head>", f"<head>{_NO_GATEWAY}")
