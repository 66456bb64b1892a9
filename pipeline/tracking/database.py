"""MLflow's database, opened directly: making it, and refusing a foreign one."""

from functools import cache
from pathlib import Path, PurePath

import sqlalchemy
from filelock import FileLock
from sqlalchemy import text

from pipeline.errors import StudyError
from pipeline.store.files import replace_when_whole
from pipeline.tracking.empty_database import empty_database
from pipeline.tracking.internals import tables
from pipeline.tracking.location import Location

_UNFINISHED = "optrial_unfinished"  # a table that exists while we make MLflow's


def file_uri(path: PurePath) -> str:
    """A file's URI. MLflow refuses a host there, so a Windows share goes into the path."""
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def open_database(store: Location) -> None:
    """Make the database if it is empty, and refuse one that would have to be upgraded."""
    if file := store.file:
        file.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(file.with_name(f".{file.name}.lock")):
            if not file.exists() or not file.stat().st_size:
                _make_file(file.resolve())  # a link stays
    with engine(store.uri).connect() as connection:
        connection.execution_options(isolation_level="AUTOCOMMIT")
        if not file:
            _make_tables(connection, store.uri)
        has_revision = sqlalchemy.inspect(connection).has_table("alembic_version")
        revision = connection.scalar(text(tables.SELECT_REVISION)) if has_revision else None
    if revision != empty_database().revision:  # MLflow itself would migrate it without a word
        maker = "another version of MLflow" if revision else "another program"
        upgrade = "; or back it up, and run `mlflow db upgrade` on it if it is older"
        raise StudyError(
            f"{maker} made it, so it is left as it is. Name another store, as in "
            "tracking.uri=sqlite:///optrial.db, or a server that your own MLflow runs on it"
            + (upgrade if revision else "")
        )


def tables_are_known(uri: str) -> bool:
    """Whether the tables of a run have exactly the columns that the bulk writer fills."""
    with engine(uri).connect() as connection:
        inspector = sqlalchemy.inspect(connection)
        for table, known in tables.COLUMNS.items():
            found = {column["name"] for column in inspector.get_columns(table)}
            if found - {"deleted_time"} != set(known.split(", ")):
                return False
    return True


@cache
def engine(uri: str) -> sqlalchemy.Engine:
    wait = {"timeout": 20} if uri.startswith("sqlite") else {}
    return sqlalchemy.create_engine(uri, poolclass=sqlalchemy.NullPool, connect_args=wait)


def _make_file(file: Path) -> None:
    for suffix in ("-journal", "-wal", "-shm"):  # a stray journal would be played back
        Path(f"{file}{suffix}").unlink(missing_ok=True)
    with replace_when_whole(file) as new:
        new.write(empty_database().content)


def _make_tables(connection: sqlalchemy.Connection, uri: str) -> None:
    connection.execute(text(f"SELECT pg_advisory_lock(hashtext('{_UNFINISHED}'))"))  # until closed
    found = sqlalchemy.inspect(connection).get_table_names()
    if not found or _UNFINISHED in found:
        from pipeline.tracking.internals.client import new_client

        connection.execute(text(f"CREATE TABLE IF NOT EXISTS {_UNFINISHED} ()"))
        new_client(uri).search_experiments(max_results=1)
        connection.execute(text(f"DROP TABLE {_UNFINISHED}"))
