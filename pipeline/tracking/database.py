"""MLflow's database, opened directly: making it, and refusing a foreign one."""

from pathlib import Path, PurePath

import sqlalchemy
from filelock import FileLock
from mlflow import MlflowClient
from sqlalchemy import text

from pipeline.errors import StudyError
from pipeline.tracking import internals
from pipeline.tracking.location import Location, sqlite_file
from stats.own_files import temporary_for

_UNFINISHED = "optrial_unfinished"  # a table that exists while we make MLflow's


def file_uri(path: PurePath) -> str:
    """A file's URI. MLflow refuses a host there, so a Windows share goes into the path."""
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def open_database(store: Location) -> MlflowClient:
    """A client for the database, which is made if it is empty, and never upgraded."""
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
        revision = connection.scalar(text(internals.SELECT_REVISION)) if has_revision else None
    if revision != internals.schema_revision():  # MLflow itself would migrate it without a word
        maker = "another version of MLflow" if revision else "another program"
        upgrade = "; or back it up, and run `mlflow db upgrade` on it if it is older"
        raise StudyError(
            f"{maker} made it, so it is left as it is. Name another store, as in "
            "tracking.uri=sqlite:///optrial.db, or a server that your own MLflow runs on it"
            + (upgrade if revision else "")
        )
    return MlflowClient(store.uri, store.uri)


def engine(uri: str) -> sqlalchemy.Engine:
    wait = {"timeout": 20} if uri.startswith("sqlite") else {}
    return sqlalchemy.create_engine(uri, poolclass=sqlalchemy.NullPool, connect_args=wait)


def _make_file(file: Path) -> None:
    """Build the tables under another name: SQLite cannot resume a migration that was cut short."""
    new = temporary_for(file)
    for path in (new, file):
        for suffix in ("", "-journal", "-wal", "-shm"):  # a stray journal would be played back
            Path(f"{path}{suffix}").unlink(missing_ok=True)
    MlflowClient(sqlite_file(new).uri, sqlite_file(new).uri).search_experiments(max_results=1)
    new.replace(file)


def _make_tables(connection: sqlalchemy.Connection, uri: str) -> None:
    connection.execute(text(f"SELECT pg_advisory_lock(hashtext('{_UNFINISHED}'))"))  # until closed
    tables = sqlalchemy.inspect(connection).get_table_names()
    if not tables or _UNFINISHED in tables:
        connection.execute(text(f"CREATE TABLE IF NOT EXISTS {_UNFINISHED} ()"))
        MlflowClient(uri, uri).search_experiments(max_results=1)
        connection.execute(text(f"DROP TABLE {_UNFINISHED}"))
