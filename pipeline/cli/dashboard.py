"""The dashboard: a study's pages and MLflow's, served by this one process on loopback."""

import os
import secrets
import signal
import socket
import warnings
from contextlib import suppress
from pathlib import Path

from optcore.errors import ConfigError
from pipeline.cli.console import say, warn
from pipeline.cli.find_study import find_study
from pipeline.cli.shell import own_command
from pipeline.dashboard.access import behind_token
from pipeline.quick_import import importing_quickly
from pipeline.store.inventory import read_inventory
from pipeline.tracking.errors import explain
from pipeline.tracking.internals.server import read_only_local_files, server_app
from pipeline.tracking.location import Location, locate, stored_location, stored_uri
from pipeline.tracking.process import configure
from pipeline.tracking.state import read_pages
from stats.store.standing import read_checks

_HOST = "127.0.0.1"


def open_dashboard(study: str | None, port: int | None, uri: str | None) -> None:
    """Serve a study's pages. For one on a server, unless a port is given, print its page there."""
    folder = find_study(study)
    location = locate(uri, folder) if uri else _trusted_location(folder)
    configure(location)
    if location.is_server and port is None:
        say(f"Dashboard: {_page_on_server(location, folder, may_contact=bool(uri))}", bold=True)
        say("With --port 0, optrial serves its own page of the study too.")
        return
    read_inventory(folder)  # names a part that cannot be read, which the pages would go without
    read_checks(folder)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), _listen(port or 0) as listener:
        _serve(folder, location, listener)


def _trusted_location(folder: Path) -> Location:
    """Where the study says that it is logged, unless opening that would send a login."""
    location = stored_location(folder)
    if not location.file and not location.is_server:
        command = own_command("dashboard", str(folder), "--uri", stored_uri(folder))
        raise ConfigError(
            f"only the study's folder names {location.name}, so it is not contacted. If you trust "
            f"it with your login, run: {command}"
        )
    return location


def _page_on_server(server: Location, folder: Path, may_contact: bool) -> str:
    pages = None if may_contact else read_pages(folder, server.uri)
    if may_contact:
        from pipeline.tracking.experiments import connect, find_pages

        try:
            pages = find_pages(connect(server), folder)
        except Exception as error:
            warn(f"Cannot look for the study's page on {server.name}: {explain(error)}.")
    return f"{server.uri}/{pages.cell_table if pages else ''}"


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((_HOST, port))
    except (OSError, OverflowError) as error:
        cause = os.strerror(code) if (code := getattr(error, "errno", 0)) else "no such port"
        raise ConfigError(f"cannot use port {port} ({cause}); leave out --port") from error


def _serve(folder: Path, location: Location, listener: socket.socket) -> None:
    say(f"Opening {folder.name}.")
    with importing_quickly():
        import uvicorn

        from pipeline.dashboard.mlflow_links import open_mlflow
        from pipeline.dashboard.site import Site

    with open_mlflow(folder, location, warn) as links:
        mlflow = None
        if store := links.store:
            with warnings.catch_warnings(action="ignore"), importing_quickly():
                mlflow = server_app(store.uri, str(store.artifacts("")))
            if store.file:  # it may have come with the study, and name any address for files
                read_only_local_files()
            links.fill(folder)
        token, port = secrets.token_hex(24), listener.getsockname()[1]
        config = uvicorn.Config(
            behind_token(Site(folder, links).app(mlflow), token, port),
            log_level="critical",
            timeout_graceful_shutdown=2,
            ws="none",
            lifespan="off",  # MLflow's would delete its assistant's old sessions and containers
        )
        say(f"Dashboard: http://{_HOST}:{port}/?token={token}", bold=True)
        say("Ctrl-C closes it.")
        uvicorn.Server(config).run([listener])
