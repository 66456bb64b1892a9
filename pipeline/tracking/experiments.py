"""Finding or making the two experiments of a study folder.

They are found by a random id that is kept in the folder and moves with it, never by name.
"""

import os
import secrets
import socket
from contextlib import suppress
from datetime import datetime
from itertools import count
from pathlib import Path
from urllib.request import url2pathname

from mlflow import MlflowClient
from mlflow.entities import Experiment, ViewType
from mlflow.exceptions import MlflowException
from sqlalchemy import text

from pipeline.tracking import internals
from pipeline.tracking.database import engine, file_uri, open_database
from pipeline.tracking.location import Location
from pipeline.tracking.records.record import clip
from pipeline.tracking.state import read_id, write_id
from stats.errors import UnreadableError

STUDY_TAG = "optrial.study"  # the study's id, with `_CELLS` after it for the experiment of cells
FOLDER_TAG = "optrial.folder"

_CELLS = "-cells"
_DELETED = "deleted"


def connect(location: Location) -> MlflowClient:
    """A client. MLflow keeps absolute paths, so those of a store that has moved are mended."""
    if location.is_server:
        return MlflowClient(location.uri, location.uri)
    mlflow = open_database(location)
    for found in mlflow.search_experiments(ViewType.ALL, 50_000, f"tags.`{STUDY_TAG}` LIKE '%'"):
        old, here = found.artifact_location, location.artifacts(found.tags[STUDY_TAG])
        # A copy of the folder has its own SQLite file, but shares PostgreSQL with the original.
        left = location.file or not os.path.isdir(url2pathname(old.removeprefix("file://")))
        if old != file_uri(here) and here.is_dir() and left:
            values = {"id": int(found.experiment_id), "old": old, "new": file_uri(here)}
            with engine(location.uri).begin() as connection:
                for statement in internals.MOVE_ARTIFACTS:
                    connection.execute(text(statement), values)
    return mlflow


def front_page(mlflow: MlflowClient, folder: Path) -> str:
    """Where the dashboard should open: at the experiment of cells, if there is one yet."""
    study_id = read_id(folder)
    found = _find(mlflow, f"{study_id}{_CELLS}") or _find(mlflow, f"{study_id}")
    return internals.TABLE_PAGE.format(found.experiment_id) if found else ""


def open_experiments(
    mlflow: MlflowClient, folder: Path, location: Location
) -> tuple[Experiment, Experiment]:
    """The experiments of cells and of single runs, as they were before any was restored."""
    place, base = {FOLDER_TAG: clip(str(folder)), "optrial.host": socket.gethostname()}, Path()
    if location.file:
        base = location.home  # a relative path lets the two move or be copied together
        with suppress(ValueError):  # on Windows there is none from one drive to another
            place = {FOLDER_TAG: clip(os.path.relpath(folder, base))}

    study_id = read_id(folder)
    if study_id and (found := _find(mlflow, study_id)):
        origin = base / found.tags.get(FOLDER_TAG, folder)
        with suppress(UnreadableError):
            if read_id(origin) == study_id and not origin.samefile(folder):  # this is a copy
                study_id = None
    if not study_id:
        study_id = secrets.token_hex(8)
        write_id(folder, study_id)
    name = clip(folder.name.strip() or "study", 200)
    cells = _open(mlflow, location, study_id + _CELLS, f"{name} (cells)", place)
    return cells, _open(mlflow, location, study_id, name, place)


def _find(mlflow: MlflowClient, key: str) -> Experiment | None:
    found = mlflow.search_experiments(ViewType.ALL, filter_string=f"tags.`{STUDY_TAG}` = '{key}'")
    return min(found, key=lambda experiment: experiment.creation_time or 0, default=None)


def _open(
    mlflow: MlflowClient, location: Location, key: str, stem: str, place: dict[str, str]
) -> Experiment:
    """Find or make an experiment. A new or moved one is named "stem", or "stem (2)" and so on."""
    found, files = _find(mlflow, key), None
    if found and found.lifecycle_stage == _DELETED:
        mlflow.restore_experiment(found.experiment_id)
    if found and found.tags.get(FOLDER_TAG) == place[FOLDER_TAG]:
        return found
    if not found and not location.is_server:
        location.artifacts(key).mkdir(parents=True, exist_ok=True)
        files = file_uri(location.artifacts(key))
    for number in count(1):
        name = f"{stem} ({number})" if number > 1 else stem
        holder = mlflow.get_experiment_by_name(name)
        if holder and holder.tags.get(STUDY_TAG) != key and place.items() <= holder.tags.items():
            _retire(mlflow, holder)
        elif holder and holder.tags.get(STUDY_TAG) != key:
            continue
        try:
            if found:
                mlflow.rename_experiment(found.experiment_id, name)
            else:
                mlflow.create_experiment(name, files, {STUDY_TAG: key, **place, **internals.KIND})
        except MlflowException:
            if mlflow.get_experiment_by_name(name) is None:  # else someone was quicker
                raise
        if (holder := mlflow.get_experiment_by_name(name)) and holder.tags.get(STUDY_TAG) == key:
            break
    assert holder
    for tag, value in place.items() if found else ():
        mlflow.set_experiment_tag(holder.experiment_id, tag, value)
    return found or holder


def _retire(mlflow: MlflowClient, experiment: Experiment) -> None:
    """Free the name of a study that was in this very folder before. Its runs are kept."""
    number, deleted = experiment.experiment_id, experiment.lifecycle_stage == _DELETED
    made = datetime.fromtimestamp((experiment.creation_time or 0) / 1000)
    if deleted:  # MLflow renames only active experiments
        mlflow.restore_experiment(number)
    mlflow.rename_experiment(number, f"{experiment.name} (earlier: {made:%Y-%m-%d}, no. {number})")
    if deleted:
        mlflow.delete_experiment(number)
