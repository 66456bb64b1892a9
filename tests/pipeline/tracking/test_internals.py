"""These fail when MLflow changes what `internals` relies on. The browser tests cover its page."""

import sqlite3
from contextlib import closing

import pytest
from mlflow.store.db.utils import _get_latest_schema_revision

from pipeline.tracking import empty_database as template
from pipeline.tracking.database import tables_are_known
from pipeline.tracking.internals import client
from pipeline.tracking.location import sqlite_file


def test_the_tables_and_revision_are_those_of_a_database_that_mlflow_made(empty_database):
    assert tables_are_known(sqlite_file(empty_database).uri)
    assert template.empty_database().revision == _get_latest_schema_revision()
    with closing(sqlite3.connect(empty_database)) as database:
        places = database.execute("SELECT artifact_location FROM experiments").fetchall()
    assert places == [("mlruns/0",)]  # and not the folder in which the cached one was made


@pytest.mark.parametrize("length", [0, 10, 50_000])
def test_a_damaged_cached_database_is_made_again_and_the_cache_is_optional(
    tmp_path, monkeypatch, length
):
    whole, made = template.empty_database(), []
    monkeypatch.setattr(template, "_made_by_mlflow", lambda: made.append(1) or whole.content)
    monkeypatch.setattr(template, "user_cache_path", lambda name: tmp_path / name)
    read = template.empty_database.__wrapped__
    assert (read(), read(), len(made)) == (whole, whole, 1)
    (cached,) = (tmp_path / "optrial").iterdir()
    cached.write_bytes(whole.content[:length])
    assert (read(), read(), len(made)) == (whole, whole, 2)
    monkeypatch.setattr(template, "user_cache_path", lambda name: cached / "no folder")
    assert read() == whole


def test_a_runs_files_can_be_reached_by_their_uri(tmp_path):
    (tmp_path / "best.json").touch()
    store = client.artifacts(tmp_path.as_uri(), tracking_uri="sqlite:///unused.db")
    assert [entry.path for entry in store.list_artifacts()] == ["best.json"]
