"""``optrial dashboard`` as a real process, and its pages in a real browser."""

import os
import re
import shutil
import signal
import socket
import sqlite3
import urllib.error
import urllib.request
from contextlib import closing

import psutil
import pytest

from optcore import ConfigError
from pipeline.cli import main
from pipeline.cli.dashboard import find_study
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
    make_study,
    older_database,
    row,
    sync,
    write_report,
)
from tests.stats.report.test_page import QUIET_BROWSER

LOOPBACK_ONLY = [flag.replace("NOTFOUND", "NOTFOUND, EXCLUDE 127.0.0.1") for flag in QUIET_BROWSER]
USUAL_LOGIN = {f"MLFLOW_TRACKING_{name}": "usual" for name in ("USERNAME", "PASSWORD", "TOKEN")}


@pytest.fixture
def listener():
    with LoginListener() as running:
        yield running


def address(dashboard):
    return dashboard.wait_for(
        lambda: re.search(r"Dashboard: ((\S+)/\?token=(\w+)#\S+)\n", dashboard.output)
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
        assert f"/experiments/{Logged(study, companion=True).experiment.experiment_id}/" in page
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
    assert in_process(study) == (0, f"Dashboard: {listener.uri}/\n")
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
def test_one_click_overlays_a_problems_algorithms_and_one_more_reaches_a_seed(project, command):
    playwright = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    command(
        "algorithms=de,pso",
        "problems=classic/sphere,classic/ackley",
        "dims=5",
        "seeds=3",
        "budget=999",
        "report.enabled=true",
    )
    with Driver(project, "dashboard") as dashboard, playwright.sync_playwright() as session:
        browser = session.chromium.launch(executable_path=chromium, args=LOOPBACK_ONLY)
        context = browser.new_context(viewport={"width": 1400, "height": 900})
        context.set_default_timeout(180_000)
        page, (url, server, _), requests = context.new_page(), address(dashboard).groups(), []
        context.on("request", lambda request: requests.append(request.url))
        wait_until(lambda: len(Logged(project / "studies/study").runs) == 12)
        page.goto(url)
        page.get_by_role("link", name="pso on classic/ackley D5").wait_for()
        assert not page.get_by_text("Ask questions about your").count()

        with context.expect_page() as opened:
            page.get_by_role("link", name="ackley", exact=True).click()
        chart = opened.value
        chart.locator(".scatterlayer .trace .js-line").nth(1).wait_for(state="attached")
        (curves,) = chart.eval_on_selector_all(
            ".js-plotly-plot:has(.scatterlayer .trace)",
            "plots => plots.map(plot => plot.data.filter(t => t.y.length).map(t => t.y.at(-1)))",
        )
        cells = Logged(project / "studies/study", companion=True).runs
        medians = [c.data.metrics["median"] for c in cells if "ackley" in c.info.run_name]
        assert sorted(set(curves)) == pytest.approx(sorted(medians))  # MLflow draws each twice

        chart.get_by_role("link", name="pso on classic/ackley D5 seed 2").click()
        chart.get_by_role("heading", name="pso on classic/ackley D5 seed 2").wait_for()

        page.goto(url.replace(re.search(r"\?token=\w+", url)[0], ""))  # the cookie is enough
        with context.expect_page() as opened:
            page.get_by_role("link", name="Open the report").click()
        opened.value.frame_locator("iframe").get_by_role("heading", name="Conclusion").wait_for()
        with opened.value.expect_download() as download:
            opened.value.locator("[data-component-id*=artifactview]:has(svg)").last.click()
        assert b"Conclusion" in download.value.path().read_bytes()
        assert not [each for each in requests if "gateway-proxy" in each]  # it would show an error
        assert all(each.startswith((server, "blob:", "data:")) for each in requests)
        browser.close()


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
    number = sync(study, proxy.uri, "cells", companion=True).experiment.experiment_id
    code, output = in_process(study)
    assert code == 0 and output.startswith(f"Dashboard: {proxy.uri}/#/experiments/{number}/runs")
    assert in_process(study, "--uri", proxy.uri) == (0, output)
    proxy.fault = lambda method, path: 401
    code, output = in_process(study, "--uri", proxy.uri)
    assert f"Dashboard: {proxy.uri}/\n" in output and "refuses access" in output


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
