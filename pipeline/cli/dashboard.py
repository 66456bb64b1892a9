"""The dashboard: MLflow's pages for a study, served by this one process on loopback."""

import os
import re
import secrets
import signal
import socket
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import Timeout

from optcore.errors import ConfigError
from pipeline.cli.console import say, warn
from pipeline.cli.find_study import find_study
from pipeline.cli.shell import own_command
from pipeline.errors import StudyError
from pipeline.store.inventory import read_inventory
from pipeline.tracking.access import behind_token, only_routes
from pipeline.tracking.errors import explain
from pipeline.tracking.location import RUNS, Location, locate
from pipeline.tracking.process import configure, tracking_lock
from pipeline.tracking.state import read_page
from stats.store.manifest import read_manifest
from stats.store.standing import read_checks

_HOST = "127.0.0.1"


def open_dashboard(study: str | None, port: int, uri: str | None) -> None:
    """Print the address of the study's page, and serve it unless an MLflow server does."""
    folder = find_study(study)
    settings = (read_manifest(folder).get("config") or {}).get("tracking") or {}
    location = locate(uri, folder) if uri else _stored_place(settings, folder)
    if location.is_server and not uri:
        say(f"Dashboard: {read_page(folder, location.uri)}", bold=True)
        return
    configure(location)
    if location.is_server:
        say(f"Dashboard: {location.uri}/{_page_on_server(location, folder)}", bold=True)
        return
    read_inventory(folder)  # names a part that cannot be read, which MLflow would just go without
    read_checks(folder)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), _listen(port) as listener:
        _serve(folder, location, settings.get("detail", RUNS), listener)


def _stored_place(settings: dict[str, Any], folder: Path) -> Location:
    """Return where the study says it is logged. Anyone may have written it, so no login is sent."""
    # study.yaml keeps no credentials, only a mark where the query had one.
    uri = re.sub(r"[\w.-]+=\*\*\*&?", "", settings.get("uri") or "").rstrip("?&")
    location = locate(uri, folder)
    if location.file:  # if it is absent, the study has moved or was started from elsewhere
        return location if os.path.exists(location.file) else locate(None, folder)
    if not location.is_server:
        raise ConfigError(
            f"only the study's folder names {location.name}, so it is not contacted. If you trust "
            f"it with your login, run: {own_command('dashboard', str(folder), '--uri', uri)}"
        )
    return location


def _page_on_server(server: Location, folder: Path) -> str:
    from pipeline.tracking.experiments import connect, front_page

    try:
        return front_page(connect(server), folder)
    except Exception as error:
        warn(f"Cannot look for the study's page on {server.name}: {explain(error)}.")
        return ""


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((_HOST, port))
    except (OSError, OverflowError) as error:
        cause = os.strerror(code) if (code := getattr(error, "errno", 0)) else "no such port"
        raise ConfigError(f"cannot use port {port} ({cause}); leave out --port") from error


def _serve(folder: Path, store: Location, detail: str, listener: socket.socket) -> None:
    say(f"Opening {folder.name} in {store.name}.")
    import uvicorn

    from pipeline.tracking.experiments import connect, front_page
    from pipeline.tracking.internals import ROUTES, read_only_local_files, server_app

    try:
        mlflow = connect(store)  # first, since it refuses what the server would migrate
    except Exception as error:
        raise StudyError(f"cannot open {store.name}: {explain(error)}") from error
    with warnings.catch_warnings(action="ignore"):
        app = server_app(store.uri, str(store.artifacts("")))
    if store.file:  # it may have come with the study, and name any address for a run's files
        read_only_local_files()
    token, port = secrets.token_hex(24), listener.getsockname()[1]
    with _filling(folder, store, detail):
        page = front_page(mlflow, folder)
        say(f"Dashboard: http://{_HOST}:{port}/?token={token}{page}", bold=True)
        say("Ctrl-C closes it.")
        config = uvicorn.Config(
            behind_token(only_routes(app, ROUTES), token, port),
            log_level="critical",
            timeout_graceful_shutdown=2,
            ws="none",
            lifespan="off",  # MLflow's would delete its assistant's old sessions and containers
        )
        uvicorn.Server(config).run([listener])


@contextmanager
def _filling(folder: Path, store: Location, detail: str) -> Iterator[None]:
    """Log what the store lacks: the cells and the report first, and single runs meanwhile."""
    from pipeline.tracking.sync import StudySync

    lock, shown, closing = tracking_lock(folder), threading.Event(), threading.Event()

    def stop() -> bool:
        shown.set()
        return closing.is_set()

    def fill() -> None:
        try:
            with lock.acquire(blocking=False):
                StudySync(folder, store, detail, lambda **news: None).update(True, stop)
        except Exception as error:
            if not isinstance(error, Timeout):  # the study is running, and logs for itself
                warn(f"The dashboard may lack some of the study: {explain(error)}.")
        finally:
            shown.set()

    thread = threading.Thread(target=fill, daemon=True)
    thread.start()
    try:
        while not shown.wait(0.2):  # on Windows an endless wait is deaf to Ctrl-C
            pass
        yield
    finally:
        closing.set()
        thread.join(5)
