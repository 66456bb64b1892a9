"""Where MLflow is: a server, or a database that the tracker opens itself."""

import importlib.util
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlsplit

from optcore.errors import ConfigError
from pipeline.credentials import redact, split_credentials
from stats.store.manifest import read_manifest

RUNS, CELLS = "runs", "cells"  # the values of tracking.detail
STATE = ".tracking"  # the tracker's own corner of a study folder
LOGIN = tuple(f"MLFLOW_TRACKING_{name}" for name in ("USERNAME", "PASSWORD", "TOKEN"))
FROM_URI = "optrial"  # as MLFLOW_TRACKING_AUTH: send the login of the URI, and no other

_SQLITE = "sqlite:///"
_EXPECTED = "tracking.uri must be http://HOST:PORT, postgresql://HOST/DATABASE or sqlite:///FILE"


@dataclass(frozen=True)
class Location:
    """A server, PostgreSQL or a SQLite `file`. It is shown by `name`, which has no secret."""

    name: str
    uri: str = field(repr=False)  # a database's has its credentials
    home: Path = Path()  # where a database's runs keep their files
    file: Path | None = None
    credentials: dict[str, str] = field(default_factory=dict, repr=False)  # a server's variables

    @property
    def is_server(self) -> bool:
        return self.uri.lower().startswith("http")

    def artifacts(self, experiment: str) -> Path:
        return self.home / "mlartifacts" / experiment


def sqlite_file(file: Path) -> Location:
    # Only what would end or change the path is escaped, so that the URI stays readable.
    path = "".join(quote(letter) if letter in "%?#" else letter for letter in file.as_posix())
    return Location(f"the MLflow store {file}", _SQLITE + path, file.parent, file)


def locate(uri: str | None, folder: Path) -> Location:
    """What `tracking.uri` means for the study in `folder`; raises `ConfigError`."""
    uri = "" if uri is None else str(uri).strip()
    if not uri:
        return sqlite_file(folder.resolve().parent / "mlflow.db")
    if uri.startswith(_SQLITE):
        path = unquote(uri.removeprefix(_SQLITE))
        if path == ":memory:" or os.path.isdir(path or "."):
            raise ConfigError(f"{_EXPECTED}; {uri} names no file")
        return sqlite_file(Path(path).expanduser().resolve())
    bare, login = split_credentials(uri)
    if _scheme(bare).startswith("postgres"):
        if not importlib.util.find_spec("psycopg2"):
            raise ConfigError("tracking.uri=postgresql:// needs: pip install psycopg2-binary")
        secret = ":".join(quote(word, safe="") for word in login) + "@" if login else ""
        uri = f"postgresql+psycopg2://{secret}{bare.partition('://')[2]}"
        return Location(f"the MLflow store {redact(bare)}", uri, folder.resolve().parent)
    if "?" in bare or "#" in bare:
        raise ConfigError("tracking.uri must be the server's own address, without '?' or '#'")
    names, uri = LOGIN[2:] if len(login) == 1 else LOGIN, bare.rstrip("/")
    variables = dict(zip(names, login, strict=False))
    return Location(f"the MLflow server {uri}", uri, credentials=variables)


def stored_settings(folder: Path) -> dict[str, Any]:
    """The `tracking` keys with which a study was last run."""
    return (read_manifest(folder).get("config") or {}).get("tracking") or {}


def stored_uri(folder: Path) -> str:
    """Its `tracking.uri`. study.yaml keeps no credentials, only a mark where a query had one."""
    return re.sub(r"[\w.-]+=\*\*\*&?", "", stored_settings(folder).get("uri") or "").rstrip("?&")


def stored_location(folder: Path) -> Location:
    """Where a study says that it is logged. Anyone may have written that, so contact no host."""
    location = locate(stored_uri(folder), folder)
    if location.file and not os.path.exists(location.file):
        return locate(None, folder)  # the study has moved, or was started from elsewhere
    return location


def check_tracking(uri: str | None, detail: object = RUNS) -> None:
    """Raise `ConfigError` for settings that cannot work. Nothing is contacted."""
    locate(uri, Path())
    if detail not in (RUNS, CELLS):
        raise ConfigError(f"tracking.detail must be {RUNS} or {CELLS}, not {detail!r}")


def _scheme(uri: str) -> str:
    """The scheme of an address that can work."""
    try:
        parts = urlsplit(uri)
        web = parts.scheme in ("http", "https") and parts.hostname
        database = parts.scheme.partition("+")[0] in ("postgres", "postgresql") and "://" in uri
        if (web or database) and parts.port != 0 and len(uri.split()) == 1:
            return parts.scheme
    except ValueError:
        pass
    shown = redact(uri.rpartition("@")[2])  # "user:password@host" has no scheme to go by
    hint = "; put `mlflow server` in front of it" if uri.startswith(("mysql", "mssql")) else ""
    raise ConfigError(f"{_EXPECTED}, not {shown!r}{hint}")
