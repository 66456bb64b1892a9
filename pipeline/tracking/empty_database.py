"""An empty SQLite database of the installed MLflow, cached because making one takes seconds."""

import sqlite3
import tempfile
from contextlib import closing, suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_cache_path

from pipeline.errors import StudyError
from pipeline.store.files import replace_when_whole
from pipeline.tracking.internals import tables
from pipeline.tracking.location import sqlite_file


class EmptyDatabase(NamedTuple):
    """The content of the file, and the revision of MLflow's schema that it has."""

    content: bytes
    revision: str


@cache
def empty_database() -> EmptyDatabase:
    cached = user_cache_path("optrial") / f"mlflow-{version('mlflow')}.db"
    with suppress(OSError, sqlite3.Error, MemoryError):  # the last is SQLite's for an empty file
        return _checked(cached.read_bytes())
    content = _made_by_mlflow()
    with suppress(OSError, StudyError):
        cached.parent.mkdir(0o700, parents=True, exist_ok=True)
        with replace_when_whole(cached) as file:
            file.write(content)
    return _checked(content)


def _made_by_mlflow() -> bytes:
    from pipeline.tracking.internals.client import new_client

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        file = Path(folder, "mlflow.db")
        new_client(sqlite_file(file).uri).search_experiments(max_results=1)
        with closing(sqlite3.connect(file, isolation_level=None)) as database:
            # MLflow has put the working folder there, which other projects must not learn.
            database.execute(tables.MOVE_DEFAULT_EXPERIMENT, ["mlruns/0"])
            database.execute("VACUUM")
        return file.read_bytes()


def _checked(content: bytes) -> EmptyDatabase:
    """Raises `sqlite3.Error` if the content is damaged."""
    with closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(content)
        if database.execute("PRAGMA quick_check").fetchall() != [("ok",)]:
            raise sqlite3.DatabaseError("the empty database is damaged")
        return EmptyDatabase(content, database.execute(tables.SELECT_REVISION).fetchone()[0])
