"""MLflow's client, with a provider of authentication, and direct access to files and servers."""

import base64
import os
import re
from typing import Any

from mlflow import MlflowClient
from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository
from mlflow.tracking.request_auth.registry import _request_auth_provider_registry
from mlflow.utils.credentials import get_default_host_creds
from mlflow.utils.rest_utils import http_request

from pipeline.tracking.location import FROM_URI, LOGIN

artifacts = get_artifact_repository  # the client's own methods first ask where a run's files are


def new_client(uri: str) -> MlflowClient:
    return MlflowClient(uri, uri)


def major_version(uri: str) -> int:
    """A server's major version. The first releases of MLflow 2 do not tell theirs."""
    found = re.match(r"(\d+)\.", http_request(get_default_host_creds(uri), "/version", "GET").text)
    return int(found[1]) if found else 2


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
