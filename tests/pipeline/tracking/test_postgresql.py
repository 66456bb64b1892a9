"""Writing straight into a real PostgreSQL."""

import math
import shutil
import urllib.request
from concurrent.futures import ThreadPoolExecutor

import pytest
import sqlalchemy

from pipeline.errors import StudyError
from pipeline.tracking import Tracker
from pipeline.tracking.errors import explain
from pipeline.tracking.writers.sql import SqlWriter
from tests.pipeline.tracking.servers import PASSWORD, MlflowServer, new_database, run_sql
from tests.pipeline.tracking.studies import (
    ODD_LABELS,
    Logged,
    finished,
    make_study,
    odd_study,
    row,
    sync,
    syncing,
    write_report,
)
from tests.pipeline.tracking.test_cells import check_a_cell_follows_its_running_study
from tests.pipeline.tracking.test_server import check_two_studies_of_one_name

TABLES = "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"


@pytest.fixture(scope="module")
def uri(postgresql):
    return new_database(postgresql, "shared")


@pytest.mark.slow
def test_a_real_server_shows_what_was_written_in_bulk(tmp_path, uri, monkeypatch):
    monkeypatch.setattr("mlflow.MlflowClient.create_run", None)
    study = odd_study(tmp_path / "odd")
    write_report(study, {"jade": 1.0})
    sync(study, uri)
    monkeypatch.undo()
    with MlflowServer(tmp_path, uri) as server:
        logged, cells = Logged(study, server.uri), Logged(study, server.uri, cells=True)
        assert logged.statuses() == {(1, "FINISHED"): 6, **finished([2, 3]), (4, "FAILED"): 1}
        assert {run.data.params["algorithm"] for run in logged.runs} >= set(ODD_LABELS[:-2])
        by_seed = {run.data.params["seed"]: run for run in logged.runs}
        assert math.isnan(by_seed["2"].data.metrics["best"])
        assert logged.curve(by_seed["1"], "error")[-2:] == [(9000, pytest.approx(10 / 9)), (1e4, 1)]
        assert len(cells.runs) == len(ODD_LABELS) + 1
        page = f"{server.uri}/get-artifact?path=report/index.html&run_uuid="
        with urllib.request.urlopen(page + logged.summaries[0].info.run_id) as response:
            assert response.read() == b"<p>1 algorithms</p>"

        ids = {run.info.run_id for run in logged.runs}
        assert {run.info.run_id for run in sync(study, server.uri).runs} == ids
        check_two_studies_of_one_name(tmp_path, server.uri)


def test_a_cell_follows_its_running_study(tmp_path, uri):
    check_a_cell_follows_its_running_study(tmp_path / "running", uri)


def test_a_commit_whose_answer_is_lost_is_not_repeated(tmp_path, uri, monkeypatch):
    def add_and_fail(writer, new):
        add(writer, new)
        raise OSError("server closed the connection")

    add = SqlWriter.add
    monkeypatch.setattr(SqlWriter, "add", add_and_fail)
    study = make_study(tmp_path / "lossy", map(row, range(1, 261)))
    follower = syncing(study, uri)
    for _ in ("the cell", "250 runs", "10 runs"):
        with pytest.raises(OSError):
            follower.update(last=True)
    follower.update(last=True)
    assert Logged(study, uri).statuses() == finished(range(1, 261))
    assert len(Logged(study, uri, cells=True).runs) == 1


def test_files_are_found_after_a_move_and_stay_with_the_original_of_a_copy(tmp_path, uri):
    sync(make_study(tmp_path / "old" / "study", [row(1)]), uri)
    new = (tmp_path / "old").rename(tmp_path / "new")
    sync(new / "study", uri)
    copy = shutil.copytree(new, tmp_path / "copy")
    sync(copy / "study", uri)
    shutil.rmtree(copy)
    logged = Logged(new / "study", uri)
    assert [len(logged.files(run)) for run in logged.runs] == [2]


@pytest.mark.parametrize(
    ("name", "setup", "maker"),
    [
        ("shop", "CREATE TABLE runs (price int)", "another program"),
        ("older", "SELECT '0584bdc529eb' AS version_num INTO alembic_version", "another version"),
    ],
)
def test_a_schema_that_is_not_known_is_refused_and_left_alone(
    tmp_path, postgresql, name, setup, maker
):
    uri = new_database(postgresql, name)
    run_sql(uri, setup)
    before = run_sql(uri, TABLES)
    with pytest.raises(StudyError, match=maker):
        sync(make_study(tmp_path / "study", [row(1)]), uri)
    assert run_sql(uri, TABLES) == before


def test_a_wrong_password_or_database_is_put_into_words(tmp_path, postgresql, uri):
    for wrong, cause in [
        (uri.replace(PASSWORD, "guess"), "refuses access"),
        (f"{postgresql}/absent", "no such database"),
    ]:
        with pytest.raises(sqlalchemy.exc.OperationalError) as raised:
            sync(make_study(tmp_path / "study", [row(1)]), wrong)
        assert cause in explain(raised.value)


@pytest.mark.slow
def test_two_trackers_finish_tables_that_a_killed_one_began_and_keep_the_password(
    tmp_path, postgresql
):
    uri = new_database(postgresql, "begun")
    run_sql(uri, "CREATE TABLE optrial_unfinished ()")
    studies = [make_study(tmp_path / name, [row(1)]) for name in "ab"]
    trackers = [Tracker(study, uri) for study in studies]
    for tracker in trackers:
        tracker.start()
    with ThreadPoolExecutor() as pool:
        outcomes = list(pool.map(Tracker.finish, trackers))
    assert all(outcome.complete and "s3cret" not in outcome.message for outcome in outcomes), (
        outcomes
    )
    assert [Logged(study, uri).statuses() for study in studies] == [finished([1])] * 2
    assert ("optrial_unfinished",) not in run_sql(uri, TABLES)
    assert not any(
        b"s3cret" in file.read_bytes() for file in tmp_path.rglob("*.*") if file.is_file()
    )
