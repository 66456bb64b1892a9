"""The real commands, watched through a real browser."""

import re
import shutil
import signal

import pytest

from tests.pipeline.harness import Driver, Gate
from tests.pipeline.tracking.servers import wait_until
from tests.pipeline.tracking.studies import Logged
from tests.pipeline.tracking.test_dashboard import address
from tests.stats.report.test_page import QUIET_BROWSER

pytestmark = pytest.mark.slow
playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect

LOOPBACK_ONLY = [flag.replace("NOTFOUND", "NOTFOUND, EXCLUDE 127.0.0.1") for flag in QUIET_BROWSER]
PATIENCE = 120_000  # milliseconds; it only keeps a broken test from hanging


@pytest.fixture
def page():
    """A page, which must ask for nothing from another host."""
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    with playwright.sync_playwright() as session:
        browser = session.chromium.launch(executable_path=chromium, args=LOOPBACK_ONLY)
        context = browser.new_context(viewport={"width": 1280, "height": 800})
        context.set_default_timeout(PATIENCE)
        expect.set_options(timeout=PATIENCE)
        requests = []
        context.on("request", lambda request: requests.append(request.url))
        yield context.new_page()
        browser.close()
    assert all(url.startswith(("http://127.0.0.1:", "blob:", "data:")) for url in requests)
    assert not [url for url in requests if "gateway-proxy" in url]  # it would show an error


def test_an_open_page_follows_a_study_that_runs_finishes_changes_and_is_stopped(project, page):
    gate, study = Gate(project, free=2), project / "studies" / "study"
    words = "algorithms=walk.py:Walk", "problems=bowl.py:bowl", "budget=40", "seeds=3", *gate.words
    state, results = page.locator(".state"), page.locator("#results tbody")
    report = page.get_by_role("link", name="Report", exact=True)
    with Driver(project, *words, "cluster=serial") as first:
        first.wait_for(gate.waiting)
        with Driver(project, "dashboard") as dashboard:
            page.goto(address(dashboard)[1])
            expect(state).to_have_text("Running")
            expect(page.locator("h1")).to_have_text("2 of 3 runs done")
            expect(results).to_contain_text("2 of 3 runs")
            wait_until(lambda: (study / ".tracking/id").exists() and "Running: 2" in _state(study))
            page.get_by_role("link", name="Cells in MLflow").click()
            page.get_by_role("link", name="[1 missing of 3] Walk on").wait_for()
            page.go_back()

            gate.open()
            expect(state).to_have_text("Finished")
            expect(report).to_be_visible()
            first.finish()
            earlier = results.locator("td").last.inner_text()

            (gate.folder / "gate").touch()
            with Driver(project, *words, "cluster=serial", "algorithm.Walk.size=9") as second:
                second.wait_for(gate.waiting)
                second.process.send_signal(signal.SIGINT)
                second.finish(130)
            expect(state).to_have_text("Stopped")
            expect(results).to_contain_text("0 of 3 runs")
            assert earlier not in results.inner_text() and not report.count()
            wait_until(lambda: "Stopped: 0 of 3" in _state(study) and not Logged(study).runs)
            assert not Logged(study).summaries and not Logged(study, cells=True).runs

            dashboard.process.terminate()
            expect(page.get_by_role("alert")).to_contain_text("does not answer")


def _state(study):
    """The description of the study's cells in MLflow, once there is one."""
    try:
        return Logged(study, cells=True).description()
    except (KeyError, ValueError):
        return ""


def test_links_reload_and_back_lead_through_a_problem_mlflow_and_the_report(project, command, page):
    sweep = "algorithms=de,pso", "problems=classic/sphere,classic/ackley", "dims=5", "seeds=3"
    command(*sweep, "budget=999", "report.enabled=true")
    study = project / "studies" / "study"
    with Driver(project, "dashboard") as dashboard:
        page.goto(address(dashboard)[1])
        wait_until(lambda: len(Logged(study).runs) == 12)
        cells = [run for run in Logged(study, cells=True).runs if "ackley" in run.info.run_name]
        colours = sorted(run.data.tags["mlflow.runColor"] for run in cells)
        opening = page.inner_text("#page")
        page.get_by_role("link", name="classic/ackley").click()
        expect(page.locator(".legend li")).to_have_text(["DE", "PSO"])
        lines = page.locator("polyline").all()
        assert sorted(line.get_attribute("stroke") for line in lines) == colours
        problem = page.inner_text("#page")
        page.reload()
        assert page.inner_text("#page") == problem

        page.get_by_role("link", name="Open this problem in MLflow").click()
        page.locator(".scatterlayer .trace .js-line").nth(1).wait_for(state="attached")
        (curves,) = page.eval_on_selector_all(
            ".js-plotly-plot:has(.scatterlayer .trace)",
            "plots => plots.map(plot => plot.data.filter(t => t.y.length))",
        )
        medians = sorted(run.data.metrics["median"] for run in cells)
        assert sorted({curve["y"][-1] for curve in curves}) == pytest.approx(medians)
        assert sorted({curve["marker"]["color"][:7] for curve in curves}) == colours
        assert not page.get_by_text(re.compile("Ask questions about your| seed ")).count()
        page.go_back()
        expect(page.locator("h1")).to_have_text(re.compile("^classic/ackley"))
        assert page.inner_text("#page") == problem

        page.locator("#runs tbody tr").nth(1).get_by_role("link").last.click()
        page.get_by_role("heading", name="pso on classic/ackley D5 seed 2").wait_for()
        page.get_by_role("tab", name="Artifacts").click()
        page.get_by_text("best.json").first.click()
        page.get_by_text('"feasible"').first.wait_for()
        page.get_by_role("link", name="Runs", exact=True).last.click()  # the breadcrumb
        page.get_by_role("link", name="Summary and report").wait_for()

        page.goto(address(dashboard)[2])  # the cookie is enough
        assert page.inner_text("#page") == opening
        page.get_by_role("link", name="Report", exact=True).click()
        page.locator("figure[data-plots]:visible").first.scroll_into_view_if_needed()
        page.locator(".js-plotly-plot").first.wait_for()  # its scripts may run
        assert page.evaluate("fetch('/').then(() => 'read', () => 'refused')") == "refused"
        page.get_by_role("link", name="Methods", exact=True).click()
        expect(page.locator("#methods")).to_be_in_viewport()
        with page.expect_download() as download:
            page.locator("a[href$='.csv']:visible").first.click()
        saved = study / "report" / "tables" / download.value.suggested_filename
        assert download.value.path().read_bytes() == saved.read_bytes()
        page.go_back()
        page.go_back()
        assert page.inner_text("#page") == opening

        page.set_viewport_size({"width": 360, "height": 700})
        for _ in "study", "problem":
            assert page.evaluate("document.documentElement.scrollWidth") == 360
            page.locator("#results a, nav a.study").last.click()
        dashboard.process.terminate()
        assert len(dashboard.finish().splitlines()) == 3  # no error of MLflow's, either
