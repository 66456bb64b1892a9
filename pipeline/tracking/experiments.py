"""Finding or making the two experiments of a study folder.

They are found by a random id that is kept in the folder and moves with it, never by name.
"""

import os
import secrets
import socket
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from urllib.request import url2pathname

from sqlalchemy import text

from pipeline.errors import StudyError
from pipeline.tracking.connection import Connection, DatabaseConnection, Experiment
from pipeline.tracking.database import engine, file_uri, open_database, tables_are_known
from pipeline.tracking.errors import is_forbidden
from pipeline.tracking.internals import pages, tables
from pipeline.tracking.location import Location
from pipeline.tracking.records.record import clip
from pipeline.tracking.state import read_id, write_id
from stats.errors import UnreadableError

STUDY_TAG = "optrial.study"  # the study's id, with `_CELLS` after it for the experiment of cells
FOLDER_TAG = "optrial.folder"

_CELLS = "-cells"
_MOST_NAMESAKES = 1000
_SOMEONE_ELSES = Experiment("", "", "", False, 0, {})


def connect(location: Location) -> Connection:
    """A connection. MLflow keeps absolute paths, so those of a store that has moved are mended."""
    if location.is_server:
        connection = Connection(location.uri)
        connection.client  # noqa: B018  (importing MLflow is our own work, and no wait for a server)
        return connection
    open_database(location)
    kind = DatabaseConnection if tables_are_known(location.uri) else Connection
    connection = kind(location.uri)
    for found in connection.tagged(STUDY_TAG, "%"):
        old, here = found.artifact_location, location.artifacts(found.tags[STUDY_TAG])
        # A copy of the folder has its own SQLite file, but shares PostgreSQL with the original.
        left = location.file or not os.path.isdir(url2pathname(old.removeprefix("file://")))
        if old != file_uri(here) and here.is_dir() and left:
            values = {"id": int(found.id), "old": old, "new": file_uri(here)}
            with engine(location.uri).begin() as database:
                for statement in tables.MOVE_ARTIFACTS:
                    database.execute(text(statement), values)
    return connection


def find_pages(connection: Connection, folder: Path) -> pages.Pages | None:
    """The pages of the study in `folder`, if it has been logged there."""
    study_id = read_id(folder)
    cells, singles = _find(connection, f"{study_id}{_CELLS}"), _find(connection, f"{study_id}")
    return connection.pages(cells, singles) if cells and singles else None


def open_experiments(
    connection: Connection, folder: Path, location: Location
) -> tuple[Experiment, Experiment]:
    """The experiments of cells and of single runs, as they were before any was restored."""
    place = {FOLDER_TAG: clip(str(folder)), "optrial.host": socket.gethostname()}
    base = Path()
    if location.file:
        base = location.home  # a relative path lets the two move or be copied together
        with suppress(ValueError):  # on Windows there is none from one drive to another
            place = {FOLDER_TAG: clip(os.path.relpath(folder, base))}

    study_id = read_id(folder)
    if study_id and (found := _find(connection, study_id)):
        origin = base / found.tags.get(FOLDER_TAG, folder)
        with suppress(UnreadableError):
            if read_id(origin) == study_id and not origin.samefile(folder):  # this is a copy
                study_id = None
    if not study_id:
        study_id = secrets.token_hex(8)
        write_id(folder, study_id)
    name = clip(folder.name.strip() or "study", 200)
    cells = _open(connection, location, study_id + _CELLS, f"{name} (cells)", place)
    return cells, _open(connection, location, study_id, name, place)


def _find(connection: Connection, key: str) -> Experiment | None:
    return min(connection.tagged(STUDY_TAG, key), key=lambda found: found.created, default=None)


def _open(
    connection: Connection, location: Location, key: str, stem: str, place: dict[str, str]
) -> Experiment:
    """Find or make an experiment. A new or moved one is named "stem", or "stem (2)" and so on."""
    found, files = _find(connection, key), None
    if found and found.is_deleted:
        connection.client.restore_experiment(found.id)
    if found and found.tags.get(FOLDER_TAG) == place[FOLDER_TAG]:
        return found
    if not found and not location.is_server:
        location.artifacts(key).mkdir(parents=True, exist_ok=True)
        files = file_uri(location.artifacts(key))
    for number in range(1, _MOST_NAMESAKES):
        name = f"{stem} ({number})" if number > 1 else stem
        holder = _holder(connection, name)
        if holder and holder.tags.get(STUDY_TAG) != key:
            if not place.items() <= holder.tags.items():
                continue
            _retire(connection, holder)
        try:
            if found:
                connection.client.rename_experiment(found.id, name)
            else:
                connection.create(name, files, {STUDY_TAG: key, **place, **pages.KIND})
        except Exception:
            if _holder(connection, name) is None:  # else someone was quicker
                raise
        if (holder := _holder(connection, name)) and holder.tags.get(STUDY_TAG) == key:
            if found:
                for tag, value in place.items():
                    connection.set_tag(holder.id, tag, value)
            return found or holder
    raise StudyError(f"every name like {stem!r} is taken there, or may not be read")


def _holder(connection: Connection, name: str) -> Experiment | None:
    """The experiment of that name. A server refuses to show one that is private to another user."""
    try:
        return connection.named(name)
    except Exception as error:
        if is_forbidden(error):
            return _SOMEONE_ELSES
        raise


def _retire(connection: Connection, experiment: Experiment) -> None:
    """Free the name of a study that was in this very folder before. Its runs are kept."""
    client, made = connection.client, datetime.fromtimestamp(experiment.created / 1000)
    if experiment.is_deleted:  # MLflow renames only active experiments
        client.restore_experiment(experiment.id)
    name = f"{experiment.name} (earlier: {made:%Y-%m-%d}, no. {experiment.id})"
    client.rename_experiment(experiment.id, name)
    if experiment.is_deleted:
        client.delete_experiment(experiment.id)
