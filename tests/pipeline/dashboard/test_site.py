"""The dashboard's own pages, as their HTML."""

import html
import json
import re
import shutil
import socket
import threading
from contextlib import ExitStack

import pyarrow as pa
import pytest
import requests
import uvicorn

from pipeline.dashboard import watch
from pipeline.dashboard.mlflow_links import open_mlflow
from pipeline.dashboard.site import Site
from pipeline.store.activity import Activity, RunInProgress, publishing_activity
from pipeline.store.journal import Journal, new_name
from pipeline.tracking.internals.pages import Pages
from pipeline.tracking.location import stored_location
from pipeline.tracking.state import write_pages
from stats.store.schema import SCHEMA
from tests.pipeline.tracking.servers import LoginListener, wait_until
from tests.pipeline.tracking.studies import (
    ODD_LABELS,
    TRACEBACK,
    Logged,
    failed_row,
    finished,
    infeasible_row,
    key_of,
    make_study,
    many_problems,
    odd_study,
    row,
    write_report,
)
from tests.pipeline.tracking.test_dashboard import tracked_at

BOTH = {"jade": "jade", "de": "de"}


@pytest.fixture
def serve(monkeypatch):
    """Serve a study from this process, and return a function that gets a path."""
    monkeypatch.setattr(watch, "_REST", 0)
    with ExitStack() as stack:

        def serve(study):
            links = stack.enter_context(open_mlflow(study, stored_location(study), pytest.fail))
            config = uvicorn.Config(Site(study, links).app(None), log_config=None, ws="none")
            server, listener = uvicorn.Server(config), socket.create_server(("127.0.0.1", 0))
            address = f"http://127.0.0.1:{listener.getsockname()[1]}"
            (thread := threading.Thread(target=server.run, args=[[listener]])).start()
            stack.callback(thread.join)
            stack.callback(setattr, server, "should_exit", True)
            return lambda path="/": requests.get(address + path, allow_redirects=False)

        yield serve


def words(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def section(page, name):
    assert page.status_code == 200, words(page.text)
    found = re.search(rf'<section id="{name}".*?</section>', page.text, re.S)
    return found[0] if found else ""


def rows(page, name):
    return [words(line) for line in re.findall("<tr.*?</tr>", section(page, name), re.S)[1:]]


def links(markup):
    return [html.unescape(link) for link in re.findall('href="([^"]*)"', markup)]


def test_a_running_study_shows_its_progress_stalled_runs_and_the_results_in_its_journal(
    root, serve
):
    study = make_study(root / "study", labels=BOTH, seeds=[1, 2])
    get = serve(study)
    assert rows(get(), "results") == ["cec2017/f1 2 – 0 of 2 runs – 0 of 2 runs"]
    journal = Journal(study, new_name())
    journal.append(pa.RecordBatch.from_pylist([row(1), row(2), row(2, "de")], SCHEMA))
    journal.flush()
    journal.close()
    hung = RunInProgress("de", "cec2017/f1", 2, 1, "node-7", 900.0, 840.0)
    with publishing_activity(study, lambda: Activity([hung])):
        page = get()
    progress = words(section(page, "progress"))
    assert ">Running<" in page.text and progress.startswith("3 of 4 runs done")
    assert "seed 1, on node-7, has shown no progress for 14 min" in progress
    assert rows(page, "results") == ["cec2017/f1 2 error 2 1 of 2 runs 1.5"]
    assert "Ranking so far" in page.text and 'class="leads"' not in page.text
    assert ">Stopped<" in get().text and "with 1 run to go" in get().text


def test_the_ranking_is_the_reports_with_or_without_one(project, command, root, serve):
    study = root / "study"
    sweep = "algorithms=de,pso,random_search", "problems=classic/sphere,classic/ackley", "dims=2,3"
    command(*sweep, "seeds=4", "budget=250", f"out={study}")
    get = serve(study)
    before = rows(get(), "ranking")
    assert "report/" not in get().text
    command(*sweep, "seeds=4", "budget=250", f"out={study}", "report.enabled=true")
    report = json.loads((study / "report/stats.json").read_text())
    expected = [
        f"{rank:.2f} {report['friedman']['mean_ranks'][name]:.2f}"
        for name, rank in sorted(report["run_ranks"].items(), key=lambda entry: entry[1])
    ]
    assert rows(get(), "ranking") == before and [line[-9:] for line in before] == expected
    assert report["findings"][0] in words(section(get(), "ranking"))
    means = {(p["problem"], p["dim"]): p["summary"] for p in report["problems"]}
    for line in rows(get(), "results"):
        problem, dim, _, *shown = line.split()
        summaries = means[problem, int(dim)].values()
        assert list(map(float, shown)) == pytest.approx([s["mean"] for s in summaries], rel=1e-3)
    for link in links(get("/study/study/report/index.html").text):
        assert link.startswith(("#", "data:", "http")) or get(f"/study/study/report/{link}").ok


def test_infeasible_and_failed_runs_are_no_records(root, serve):
    runs = [row(1), infeasible_row(2), failed_row(3)]
    runs += [row(seed, "de", error=9.0) for seed in (1, 2, 3)]
    get = serve(make_study(root / "study", runs, BOTH))
    assert rows(get(), "results") == ["cec2017/f1 2 error 9 1 1 of 3 infeasible 1 of 3 failed"]
    assert re.findall('class="leads">(.)', get().text) == ["9"]
    problem = get(*links(section(get(), "results")))
    assert rows(problem, "runs") == ["1 9 1", "2 9 infeasible", "3 9 failed"]


def test_failures_are_grouped_by_cause_with_the_whole_message_first(root, serve):
    runs = [failed_row(n, failure=f"{TRACEBACK} at {n}.5\nsecond line") for n in (2, 3)]
    get = serve(make_study(root / "study", [failed_row(1, failure="MemoryError"), *runs]))
    assert list(map(words, re.findall("<summary>.*?</summary>", get().text, re.S))) == [
        "2 runs: ValueError: <b>no</b> at 2.5 second line jade on cec2017/f1",
        "1 run: MemoryError jade on cec2017/f1",
    ]
    assert words(section(get(), "progress")) == "0 of 3 runs done, 3 failed"


def test_labels_stay_text_and_problems_are_in_natural_order(root, serve):
    get = serve(odd_study(root / "<i>it's #1? 100%"))
    page = get()
    assert "<b>A" not in page.text and "<i>" not in page.text and ODD_LABELS[0] in words(page.text)
    assert len(rows(get(*links(section(page, "results"))), "summary")) == len(ODD_LABELS) + 1
    labels = ["f3", "f10", "Schwefel's 1.2", "Schwefel's 2.22", "x&dim=3#<b>"]
    get = serve(many_problems(root / "many", labels[::-1]))
    pages = map(get, links(section(get(), "results")))
    assert [words(re.search("<h1>.*</h1>", page.text)[0]) for page in pages] == [
        f"{label} (D = 2)" for label in labels
    ]


def test_a_change_of_the_study_is_shown_at_once_however_long_the_rest(root, serve, monkeypatch):
    study = make_study(root / "study", [row(1), row(1, "de")], BOTH)
    write_report(study, {"jade": 1.0, "de": 2.0})
    get = serve(study)
    monkeypatch.setattr(watch, "_REST", 1e9)
    assert rows(get(), "ranking") and get("/study/study/report/index.html").ok
    (study / "report").rename(study / "report.outdated")
    make_study(study, labels={"other setting": "jade", "de": "de"})
    assert rows(get(), "results") == ["cec2017/f1 2 error 1 – 0 of 1 run"]
    assert not section(get(), "ranking") and "report/" not in get().text
    assert get("/study/study/report/index.html").status_code == 404


def test_only_the_reports_own_files_are_served(root, serve):
    study = make_study(root / "study", [row(1)])
    write_report(study, {"jade": 1.0})
    (study / "report/thesis.tex").write_text("private")
    (study / "report/figures/ranks.svg").unlink()
    (study / "report/figures/ranks.svg").symlink_to(study / "study.yaml")
    get = serve(study)
    assert "default-src 'none'" in get("/study/study/report/").headers["Content-Security-Policy"]
    for path in "thesis.tex", "figures/ranks.svg", "%2E%2E/study.yaml", "%2Fetc/hostname":
        assert get(f"/study/study/report/{path}").status_code == 404
    assert get("/study/%2E%2E/").status_code == get("/study/mlartifacts/").status_code == 404


def test_the_other_studies_are_listed_and_logged_when_a_link_asks_for_them(root, serve):
    other, damaged = make_study(root / "other 100%", [row(5)]), make_study(root / "damaged")
    (damaged / "study.yaml").write_text("{")
    get = serve(make_study(root / "study", [row(1)]))
    assert sorted(links(section(get(), "others"))) == ["/study/damaged/", "/study/other%20100%25/"]
    assert rows(get("/study/other%20100%25/"), "results") == ["cec2017/f1 2 error 5"]
    assert "study.yaml is damaged" in get("/study/damaged/").text
    link = f"/study/other%20100%25/mlflow?run={key_of('jade')}/5"
    page = wait_until(lambda: get(link).headers.get("Location"))
    assert f"/runs/{Logged(other).runs[0].info.run_id}" in page
    assert get(f"{link}'%20or%20'").status_code == 404

    make_study(other, [row(6)])  # as by a command with tracking=off
    wait_until(lambda: Logged(other).statuses() == finished([5, 6]))
    shutil.rmtree(damaged)
    assert links(section(get(), "others")) == ["/study/other%20100%25/"]


def test_a_study_on_a_server_links_there_without_contacting_it(tmp_path, serve):
    with LoginListener() as server:
        study = tracked_at(make_study(tmp_path / "study", [row(1)]), server.uri)
        (study / ".tracking").mkdir()
        write_pages(study, server.uri, Pages("7", "8"))
        get = serve(study)
        problem = get(*links(section(get(), "results")))
        (overlay,), (run,) = links(section(problem, "curves")), links(section(problem, "runs"))
        assert (
            get(overlay).headers["Location"].startswith(f"{server.uri}/#/experiments/7/runs?view")
        )
        assert get(run).headers["Location"].startswith(f"{server.uri}/#/experiments/8/runs?search")
        assert server.connections == 0
    assert [path.name for path in tmp_path.iterdir()] == ["study"]
