"""The tracker's logic against real MLflow servers, in this process."""

import itertools
import shutil
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
import requests
from mlflow import MlflowClient

from pipeline.errors import StudyError
from pipeline.tracking import process
from pipeline.tracking.errors import explain
from pipeline.tracking.internals import client
from pipeline.tracking.location import locate
from tests.pipeline.tracking.servers import MlflowServer
from tests.pipeline.tracking.studies import (
    ODD_LABELS,
    Logged,
    add_part,
    failed_row,
    finished,
    make_study,
    odd_study,
    row,
    sync,
    syncing,
    write_report,
)
from tests.pipeline.tracking.test_cells import check_a_cell_follows_its_running_study


def check_two_studies_of_one_name(tmp_path, uri):
    odd = odd_study(tmp_path / "ann" / "twin")
    plain = make_study(tmp_path / "bob" / "twin", map(row, range(1, 9)))
    write_report(odd, dict.fromkeys(ODD_LABELS, 1.5))
    with ThreadPoolExecutor() as pool:
        first, second = pool.map(sync, [odd, plain], [uri, uri])
    assert {first.experiment.name, second.experiment.name} == {"twin", "twin (2)"}
    assert first.statuses() == {(1, "FINISHED"): 6, **finished([2, 3]), (4, "FAILED"): 1}
    assert {run.data.params["algorithm"] for run in first.runs} >= set(ODD_LABELS[:-2])
    assert "report/index.html" in first.files(first.summaries[0])
    assert second.statuses() == finished(range(1, 9))
    assert sync(plain, uri).statuses() == finished(range(1, 9))


def test_two_studies_of_one_name_start_together_and_stay_apart(tmp_path, server):
    check_two_studies_of_one_name(tmp_path, server.uri)


def test_a_run_takes_five_requests(tmp_path, proxy):
    study = make_study(tmp_path / "cost", [row(1)], seeds=range(1, 9))
    follower, counts = syncing(study, proxy.uri), []
    follower.update()
    for seeds in [2], [3, 4, 5]:
        add_part(study, map(row, seeds))
        proxy.requests.clear()
        follower.update()
        counts.append(len(proxy.requests))
    assert counts == [5 + 5, 5 + 3 * 5]  # five more for the cell and the descriptions


def test_a_cell_follows_its_running_study(tmp_path, server):
    check_a_cell_follows_its_running_study(tmp_path / "running", server.uri)


def test_a_description_or_view_that_is_refused_holds_up_no_run(tmp_path, proxy):
    study = make_study(tmp_path / "undescribed", [row(1)])
    proxy.fault = lambda method, path: 400 if path.endswith("set-experiment-tag") else None
    with pytest.raises(Exception, match="400"):
        sync(study, proxy.uri)
    assert Logged(study, proxy.uri).statuses() == finished([1])
    assert len(Logged(study, proxy.uri, cells=True).runs) == 1


PRIVATE = """
[mlflow]
default_permission = NO_PERMISSIONS
database_uri = sqlite:///auth.db
admin_username = admin
admin_password = password-of-admin
"""


@pytest.mark.slow
def test_a_name_that_is_private_to_another_user_counts_as_taken(
    tmp_path, empty_database, monkeypatch
):
    pytest.importorskip("flask_wtf")
    (tmp_path / "auth.ini").write_text(PRIVATE)
    shutil.copy(empty_database, tmp_path / "server.db")
    monkeypatch.setenv("MLFLOW_AUTH_CONFIG_PATH", str(tmp_path / "auth.ini"))
    monkeypatch.setenv("MLFLOW_FLASK_SERVER_SECRET_KEY", "of this test")
    with MlflowServer(tmp_path, options=["--app-name", "basic-auth"]) as private:
        for user, name in ("ann", "twin"), ("bob", "twin (2)"):
            login = {"username": user, "password": f"password-of-{user}"}
            create = f"{private.uri}/api/2.0/mlflow/users/create"
            assert requests.post(create, json=login, auth=("admin", "password-of-admin")).ok
            for key, value in login.items():
                monkeypatch.setenv(f"MLFLOW_TRACKING_{key.upper()}", value)
            logged = sync(make_study(tmp_path / user / "twin", [row(1)]), private.uri)
            assert (logged.experiment.name, logged.statuses()) == (name, finished([1]))


@pytest.mark.parametrize("successor", [False, True], ids=["same tracker", "next tracker"])
@pytest.mark.slow
def test_the_loss_of_any_response_leaves_every_run_there_exactly_once(tmp_path, proxy, successor):
    """Every call that changes something loses its response once, in turn, as if by a kill."""
    study = make_study(tmp_path / f"lossy {successor}", [row(1), failed_row(2)])
    write_report(study, {"jade": 1.0})
    lost = set()

    def fault(method, path):
        if method != "GET" and not path.endswith("search") and (method, path) not in lost:
            lost.add((method, path))
            return "lose"

    def insist():
        lost.clear()
        follower = None
        for attempt in itertools.count():
            assert attempt < 80
            if successor or not follower:
                follower = syncing(study, proxy.uri)
            with suppress(Exception):
                follower.update(last=True)
                return Logged(study, proxy.uri)

    proxy.fault = fault
    assert insist().statuses() == {(1, "FINISHED"): 1, (2, "FAILED"): 1}
    assert len(lost) > 8
    add_part(study, [row(2)])
    write_report(study, {"jade": 1.0}, "other.svg")
    logged = insist()
    assert logged.statuses() == finished([1, 2])
    for run in logged.runs:
        assert len(logged.curve(run, "best")) == 16
        assert set(logged.files(run)) == {"best.json", "trace.csv"}
        assert not {"failure", "optrial.files"} & set(run.data.tags)
    cells = Logged(study, proxy.uri, cells=True)
    (cell,) = cells.runs
    assert (cell.info.status, cell.data.metrics["runs"]) == ("FINISHED", 2)
    assert set(cells.files(cell)) == {"traces.csv"}
    (summary,) = logged.summaries
    assert summary.info.status == "FINISHED" and len(logged.files(summary)) == 4


def test_a_file_that_is_always_refused_is_not_retried_forever(tmp_path, proxy, monkeypatch):
    monkeypatch.setattr(process, "_POLL_SECONDS", 0)
    study = make_study(tmp_path / "too large", [row(1)])
    write_report(study, {})
    proxy.fault = lambda method, path: 413 if path.endswith("index.html") else None
    state = {}
    (finishing := threading.Event()).set()
    process.follow(study, locate(proxy.uri, study), "runs", finishing, state.update)
    assert "too large" in state["error"] and "complete" not in state
    logged = Logged(study, proxy.uri)
    assert logged.statuses() == finished([1]) and logged.summaries[0].info.status == "FINISHED"


def test_a_package_that_the_artifacts_need_leaves_no_run_running(tmp_path, server, monkeypatch):
    def create_on_s3(self, name, location, tags):
        return create(self, name, f"s3://bucket/{name}", tags)

    study = make_study(tmp_path / "s3", [row(1), failed_row(2)])
    write_report(study, {"jade": 1.0})
    create = MlflowClient.create_experiment
    monkeypatch.setattr(MlflowClient, "create_experiment", create_on_s3)
    for package in ("boto3", "botocore"):
        monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(StudyError, match=r"without their files, as .* lacks the package boto3"):
        sync(study, server.uri)
    logged, cells = Logged(study, server.uri), Logged(study, server.uri, cells=True)
    assert logged.statuses() == {(1, "FINISHED"): 1, (2, "FAILED"): 1}
    assert [run.info.status for run in logged.summaries + cells.runs] == ["FINISHED", "FAILED"]
    assert {run.data.tags["optrial.files"] for run in logged.runs + cells.runs} == {"missing"}

    bucket, local = tmp_path / "bucket", client.artifacts  # as if it had been installed
    monkeypatch.setattr(client, "artifacts", lambda uri, **_: local(f"{bucket}/{uri[12:]}"))
    after = sync(study, server.uri)
    assert {run.info.run_id for run in after.runs} == {run.info.run_id for run in logged.runs}
    assert not any("optrial.files" in run.data.tags for run in after.runs + after.summaries)
    names = {path.name for path in bucket.rglob("*.*")}
    assert names >= {"best.json", "traceback.txt", "traces.csv", "index.html"}


def test_runs_made_by_requests_that_arrived_late_are_cleared_away(tmp_path, server):
    study = make_study(tmp_path / "late", [row(1)])
    write_report(study, {})
    follower = syncing(study, server.uri)
    follower.update(last=True)
    logged = Logged(study, server.uri)
    for tag in (logged.runs[0].data.tags["optrial.run"], "summary", "0123/9"):
        logged.client.create_run(logged.experiment.experiment_id, tags={"optrial.run": tag})
    follower.update(last=True)
    after = Logged(study, server.uri)
    assert after.statuses() == finished([1])
    assert [run.info.run_id for run in after.summaries] == [logged.summaries[0].info.run_id]


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (401, "refuses access"),
        (403, "refuses access"),
        (404, "not MLflow"),
        (503, "server error"),
        ("lose", "closed the connection"),
    ],
)
def test_what_a_server_answers_is_put_into_words(tmp_path, proxy, answer, cause):
    proxy.fault = lambda method, path: answer
    with pytest.raises(Exception) as raised:
        sync(make_study(tmp_path / "study"), proxy.uri)
    assert cause in explain(raised.value)
