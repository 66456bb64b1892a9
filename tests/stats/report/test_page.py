import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from stats.analysis.steps import analyse
from stats.report import write_report, writer
from tests.stats.datasets import dataset
from tests.stats.report.conftest import NAMES, NOTE, TRUSS

QUIET_BROWSER = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
    "--host-resolver-rules=MAP * ~NOTFOUND",
]


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    with playwright.sync_playwright() as session:
        yield session.chromium.launch(executable_path=chromium, args=QUIET_BROWSER)


@pytest.fixture
def visit(browser, report, tmp_path):
    """Open a copy of the page alone, which must raise no error and ask for no other file."""
    alone = Path(shutil.copy(report / "index.html", tmp_path))
    trouble, requests = [], []

    def opened(width=800, **options):
        page = browser.new_page(viewport={"width": width, "height": 900}, **options)
        for event in "console", "pageerror", "requestfailed":
            page.on(event, lambda what: trouble.append(what))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(alone.as_uri())
        return page

    yield opened
    for context in browser.contexts:
        context.close()
    assert not trouble
    assert [url for url in requests if not url.startswith("data:")] == [alone.as_uri()]


def test_the_page_shows_every_figure_and_keeps_names_as_text(analysis, report, visit):
    page = visit()
    page.eval_on_selector_all("main details", "all => all.forEach(fold => fold.open = true)")
    widths = page.eval_on_selector_all(
        "img",
        """all => Promise.all(all.map(async image => {
            image.loading = 'eager';
            await image.decode();
            return image.naturalWidth;
        }))""",
    )
    assert len(widths) == len(list((report / "figures").iterdir())) and min(widths) > 100
    assert page.evaluate("document.documentElement.scrollWidth") <= 800
    assert page.locator("script, b, i").count() == 1
    assert page.inner_text("h1") == TRUSS
    assert page.inner_text(".lead").split()[:2] == analysis.findings[0].split()[:2]
    text = page.inner_text("main")
    assert all(words in text for words in (*NAMES[:3], NOTE, "at the origin", "Holm", "scipy"))
    assert not re.search(r"\b(nan|None|inf)\b", text, re.IGNORECASE)


def test_without_scripts_the_page_reads_and_offers_no_dead_controls(visit):
    page = visit(java_script_enabled=False)
    page.get_by_text("these decide the verdicts").click()
    assert page.get_by_text("R+ sums the ranks where A leads").is_visible()
    assert page.locator("#problem-1 img").first.is_visible()
    assert not page.locator("#controls").is_visible()


def test_the_reader_hides_an_algorithm_switches_axes_and_jumps_to_a_problem(visit):
    page = visit()
    page.select_option("#jump", label="sphere_shifted (D = 30)")
    assert 0 < page.locator("#problem-2").bounding_box()["y"] < 200
    panel = page.locator("#problem-2")
    box_plot = panel.locator("figure", has_text="Final results: median")
    page.get_by_text("Algorithms and axes").click()
    page.get_by_role("checkbox", name=NAMES[0]).uncheck()
    assert not box_plot.locator("img").is_visible()
    assert NAMES[0] not in panel.inner_text() and NAMES[2] in box_plot.locator("svg").text_content()
    results = page.locator("figure", has_text="Mean and standard deviation").locator("table")
    assert NAMES[0] not in results.inner_text()
    assert results.locator("tbody tr").first.locator("td:visible").count() == 5

    def median_gaps(scale):
        page.select_option("[name=values]", scale)
        medians = box_plot.locator("path[stroke-width='2.5']").all()
        return np.diff([float(line.get_attribute("d")[1:].split()[0]) for line in medians])

    data = json.loads(box_plot.get_attribute("data-plot"))
    medians = np.array([float(series["box"].split()[2]) for series in data["series"][1:]])
    for scale, places in ("log", np.log(medians)), ("linear", medians):
        gaps, expected = median_gaps(scale), np.diff(places)
        assert gaps == pytest.approx(expected * np.ptp(gaps) / np.ptp(expected), abs=0.3)
    page.select_option("[name=values]", "")
    page.get_by_role("button", name="all").click()
    assert box_plot.locator("img").is_visible() and NAMES[0] in results.inner_text()


def test_on_a_phone_nothing_overflows_and_figures_are_drawn_to_size(visit):
    page = visit(width=375)
    page.eval_on_selector_all("details", "all => all.forEach(fold => fold.open = true)")
    page.locator("figure[data-plot] > svg").last.wait_for()
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert "NaN" not in "".join(
        page.eval_on_selector_all("svg", "all => all.map(s => s.outerHTML)")
    )


def test_every_link_leads_to_a_file_or_a_section(report):
    page = (report / "index.html").read_text("utf-8")
    links = set(re.findall(r'href="(?!data:)([^"]+)"', page))
    assert len(links) > 60
    for link in links:
        assert f'id="{link[1:]}"' in page if link.startswith("#") else (report / link).is_file()


def test_a_large_page_links_the_figures_of_single_problems(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "EMBEDDED_BYTES", 1000)
    write_report(analyse(dataset({"p": {"a": [1, 2]}, "P": {"a": [1, 2]}})), tmp_path)
    sources = re.findall(r'src="([^"]+)"', (tmp_path / "index.html").read_text("utf-8"))
    assert len(set(sources)) == 4 and all((tmp_path / source).is_file() for source in sources)


def test_a_caller_can_follow_the_progress(tmp_path):
    steps = []
    data = dataset({"p": {"a": [1], "b": [2]}, "q": {"a": [1], "b": [2]}})
    analysis = analyse(data, progress=lambda *step: steps.append(step))
    write_report(analysis, tmp_path, progress=lambda *step: steps.append(step))
    assert steps == [(what, done, 2) for what in ("problems", "figures") for done in (1, 2)]
