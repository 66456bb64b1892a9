"""``optrial dashboard`` as a real process."""

import os
import re
import shutil
import signal
import socket
import sqlite3
import subprocess
import urllib.error
import urllib.request
from contextlib import closing

import psutil
import pytest
import requests

from optcore import ConfigError
from pipeline.cli import main
from pipeline.cli.find_study import find_study
from pipeline.store.manifest import write_manifest
from pipeline.tracking.process import tracking_lock
from stats.store.manifest import read_manifest
from tests.pipeline.harness import Driver, write
from tests.pipeline.tracking.servers import (
    PASSWORD,
    LoginListener,
    answers,
    free_port,
    new_database,
    wait_until,
)
from tests.pipeline.tracking.studies import (
    Logged,
    finished,
    key_of,
    make_study,
    older_database,
    row,
    sync,
    write_report,
)

USUAL_LOGIN = {f"MLFLOW_TRACKING_{name}": "usual" for name in ("USERNAME", "PASSWORD", "TOKEN")}


@pytest.fixture
def listener():
    with LoginListener() as running:
        yield running


def address(dashboard):
    return dashboard.wait_for(
        lambda: re.search(r"Dashboard: ((\S+)/\?token=(\w+))\n", dashboard.output)
    )


def status_of(url, body=None, **headers):
    request = urllib.request.Request(url, body, {"Content-Type": "application/json", **headers})
    try:
        with urllib.request.urlopen(request) as response:
            return response.status
    except urllib.error.HTTPError as error:
        with error:
            return error.code


def tracked_at(study, uri):
    write_manifest(study, read_manifest(study) | {"config": {"tracking": {"uri": uri}}})
    return study


@pytest.fixture
def in_process(capsys, monkeypatch):
    """Run a command that ends by itself, and return its exit code and all that it printed."""
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    before = dict(os.environ)
    yield lambda *words: (main(["dashboard", *map(str, words)]), "".join(capsys.readouterr()))
    os.environ.clear()
    os.environ.update(before)


def test_a_moved_study_is_logged_anew_and_served_by_one_process_on_loopback(root):
    study = tracked_at(make_study(root / "Ann's 100%", map(row, (1, 2))), "sqlite:///gone/a.db")
    write_report(study, {"jade": 1.0})
    with Driver(root.parent, "dashboard") as dashboard:
        page, server, token = address(dashboard).groups()
        assert "2 of 2 runs done" in requests.get(page).text
        assert len(Logged(study, cells=True).runs) == 1
        wait_until(lambda: Logged(study).statuses() == finished([1, 2]))
        summary = Logged(study).summaries[0].info.run_id
        query = f"path=report/index.html&token={token}&run_uuid={summary}"
        with urllib.request.urlopen(f"{server}/get-artifact?{query}") as response:
            assert response.read() == b"<p>1 algorithms</p>"
        (process,) = dashboard.family()
        assert {link.laddr.ip for link in psutil.Process(process.pid).net_connections()} == {
            "127.0.0.1"
        }
        process.terminate()
        assert len(dashboard.finish().splitlines()) == 3
        assert not dashboard.family() and not answers(server)
    assert {path.name for path in root.parent.iterdir() if path.suffix != ".log"} == {"studies"}


def test_every_request_needs_the_token_and_only_the_pages_routes_are_served(root, listener):
    study = make_study(root / "study", [row(1)])
    run = sync(study).runs[0].info.run_id
    with closing(sqlite3.connect(root / "mlflow.db")) as database, database:
        database.execute("UPDATE runs SET artifact_uri = ?", [f"{listener.uri}/files"])
        database.execute("UPDATE experiments SET artifact_location = ?", [f"{listener.uri}/files"])
    shutil.rmtree(root / "mlartifacts")
    make_study(study, [row(2)])
    with Driver(root, "dashboard", "study", env=os.environ | USUAL_LOGIN) as dashboard:
        page, server, token = address(dashboard).groups()
        with urllib.request.urlopen(page) as response:
            cookie = response.headers["Set-Cookie"].partition(";")[0]
        get = f"{server}/ajax-api/2.0/mlflow/runs/get?run_id={run}"
        delete = f"{server}/api/2.0/mlflow/runs/delete", f'{{"run_id": "{run}"}}'.encode()
        assert status_of(get, Cookie=cookie) == status_of(f"{get}&token={token}") == 200
        assert status_of(get, Authorization=f"token {token}") == 200
        assert {
            status_of(get),
            status_of(f"{server}/"),
            *(status_of(f"{server}/{own}") for own in ("mlflow", "static/page.js", "study/study/")),
            status_of(*delete),
            status_of(f"{get}&token="),
            status_of(f"{get}&token=%C3%A9{token[1:]}"),
            status_of(get, Cookie=cookie[:-1]),
            status_of(*delete, Cookie=cookie, Origin="http://127.0.0.1:1"),
            status_of(get, Cookie=cookie, **{"Sec-Fetch-Site": "same-site"}),
        } == {403}
        for route in (
            "ajax-api/3.0/mlflow/assistant/providers",
            "ajax-api/2.0/mlflow/gateway-proxy",
            "ajax-api/3.0/mlflow/gateway/endpoints/list",
            "ajax-api/3.0/jobs/search",
        ):
            assert status_of(f"{server}/{route}", Cookie=cookie) == 404
        assert not any(token in " ".join(process.cmdline()) for process in dashboard.family())

        wait_until(lambda: Logged(study).statuses() == finished([1, 2]))
        files = f"{server}/get-artifact?run_uuid={run}&path=best.json"
        assert status_of(files, Cookie=cookie) != 200
    assert listener.logins == []  # an address that only the database names


def test_an_address_that_only_the_folder_names_is_printed_and_not_contacted(
    tmp_path, listener, in_process
):
    os.environ.update(USUAL_LOGIN | {"PGPASSWORD": "mine"})
    study = tracked_at(make_study(tmp_path / "theirs", [row(1)]), listener.uri)
    code, output = in_process(study)
    assert code == 0 and output.startswith(f"Dashboard: {listener.uri}/\n")
    database = listener.uri.replace("http", "postgresql") + "/runs"
    code, output = in_process(tracked_at(study, database))
    assert code == 2 and f"--uri {database}\n" in output
    assert listener.connections == 0


@pytest.mark.parametrize(
    ("login", "header"), [("TOKEN@", "Bearer TOKEN"), ("ann:pw@", "Basic YW5uOnB3")]
)
def test_credentials_in_the_uri_displace_all_others(tmp_path, listener, login, header):
    stored = "[mlflow]\nmlflow_tracking_username = me\nmlflow_tracking_password = in-file\n"
    write(tmp_path, {".mlflow/credentials": stored, ".netrc": "default login me password netrc"})
    env = os.environ | USUAL_LOGIN | {"HOME": str(tmp_path)}
    uri = listener.uri.replace("//", f"//{login}")
    make_study(tmp_path / "study", [row(1)])
    with Driver(tmp_path, "dashboard", "study", "--uri", uri, env=env) as dashboard:
        assert "refuses access" in dashboard.finish()
    assert set(listener.logins) == {header}


@pytest.mark.slow
def test_a_study_on_a_read_only_disk_is_served_from_a_temporary_store(root, tmp_path):
    read_only = "unshare", "-rm", "sh", "-c", 'mount --bind -o ro "$0" "$0" && exec "$@"', root
    if not shutil.which("unshare") or subprocess.call([*read_only, "true"]):
        pytest.skip("cannot mount a folder read-only")
    sync(make_study(root / "archived", [row(1), row(2)]))
    (temporary := tmp_path / "temporary").mkdir()
    env = os.environ | {"TMPDIR": str(temporary)}
    with Driver(tmp_path, "dashboard", "archived", env=env, prefix=read_only) as dashboard:
        page, server, token = address(dashboard).groups()
        assert "2 of 2 runs done" in requests.get(page).text
        link = f"{server}/study/archived/mlflow?run={key_of('jade')}/2&token={token}"
        run = wait_until(lambda: requests.get(link, allow_redirects=False).headers.get("Location"))
        query = f"path=best.json&token={token}&run_uuid={re.search('/runs/([0-9a-f]+)', run)[1]}"
        assert requests.get(f"{server}/get-artifact?{query}").json()["best"] == 102
        assert list(temporary.iterdir())
        dashboard.process.terminate()
        assert len(dashboard.finish().splitlines()) == 3
    assert not list(temporary.iterdir())


@pytest.mark.slow
def test_postgresql_is_served_at_a_chosen_port_while_its_study_runs(
    tmp_path, postgresql, monkeypatch
):
    uri, port = new_database(postgresql, "shown"), free_port()
    study = make_study(tmp_path / "study", [row(1)])
    sync(study, uri)
    tracked_at(make_study(study, [row(2)]), f"postgresql://{uri.rpartition('@')[2]}?password=***")
    env = os.environ | {"PGUSER": "mlflow", "PGPASSWORD": PASSWORD}
    words = "dashboard", "study", "--port", str(port), f"--uri=postgresql://{uri.split('@')[-1]}"
    with tracking_lock(study), Driver(tmp_path, *words, env=env) as dashboard:
        assert address(dashboard)[2] == f"http://127.0.0.1:{port}"
        monkeypatch.setenv("MLFLOW_TRACKING_TOKEN", address(dashboard)[3])
        assert Logged(study, f"http://127.0.0.1:{port}").statuses() == finished([1])
        dashboard.process.send_signal(signal.SIGINT)
        assert len(dashboard.finish().splitlines()) == 3


def test_a_database_of_an_older_mlflow_is_not_served_and_not_changed(tmp_path, in_process):
    content = older_database(tmp_path / "mlflow.db")
    code, output = in_process(make_study(tmp_path / "study", [row(1)]))
    assert code == 1 and "another version of MLflow made it, so it is left as it is" in output
    assert (tmp_path / "mlflow.db").read_bytes() == content


@pytest.mark.slow
def test_a_study_on_a_server_gets_the_address_of_its_page_there(tmp_path, proxy, in_process):
    study = tracked_at(make_study(tmp_path / "remote", [row(1)]), proxy.uri)
    number = sync(study, proxy.uri, "cells", cells=True).experiment.experiment_id
    code, output = in_process(study)
    assert code == 0 and output.startswith(f"Dashboard: {proxy.uri}/#/experiments/{number}/runs")
    assert in_process(study, "--uri", proxy.uri) == (0, output)
    proxy.fault = lambda method, path: 401
    code, output = in_process(study, "--uri", proxy.uri)
    assert f"Dashboard: {proxy.uri}/\n" in output and "refuses access" in output


def test_a_damaged_part_is_named_before_anything_is_served(root, in_process):
    study = make_study(root / "study")
    (study / "runs/cut.parquet").write_bytes(b"PAR1")
    code, output = in_process(study)
    assert code == 1 and "cut.parquet is damaged" in output


def test_a_port_that_cannot_be_used_is_refused(root, in_process):
    study = make_study(root / "study")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for port in taken.getsockname()[1], 99999:
            code, output = in_process(study, "--port", port)
            assert code == 2 and output.startswith(f"error: cannot use port {port} (")


def test_a_study_is_found_by_folder_by_name_or_as_the_latest(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ConfigError, match="there is no study"):
        find_study(None)
    old, new = (make_study(tmp_path / "studies" / name) for name in ("old", "new"))
    os.utime(old / "study.yaml", (0, 0))
    assert {find_study(name) for name in (None, "studies", "new")} == {new}
    assert {find_study(name) for name in ("old", "studies/old", "studies/old/study.yaml")} == {old}
    with pytest.raises(ConfigError, match="there is no study in olde"):
        find_study("olde")
    monkeypatch.chdir(old)
    assert find_study(None) == old
