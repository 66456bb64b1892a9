import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from stats.analysis.steps import analyse
from stats.report import page as page_module
from stats.report import write_report
from stats.report.figures.curves import convergence
from stats.report.view import View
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
    assert {url.split("?")[0] for url in requests if not url.startswith("data:")} == {
        alone.as_uri()
    }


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
    assert page.locator("main script, main b, main i").count() == 0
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


def plotted(page, anchor, caption):
    """Bring a figure into sight, and return its first plot once that is drawn."""
    figure = page.locator(f"{anchor} figure", has_text=caption).first
    figure.scroll_into_view_if_needed()
    plot = figure.locator(".plots > div").first
    plot.locator(".main-svg").first.wait_for()
    return plot


def jump(page, title):
    page.get_by_text("Jump to a problem").click()
    page.locator("#jump").get_by_text(title).click()


def test_the_reader_hides_an_algorithm_and_switches_axes_and_the_address_keeps_that(visit):
    page = visit()
    jump(page, "sphere_shifted (D = 30)")
    page.get_by_text("Algorithms and axes").click()
    page.get_by_role("checkbox", name=NAMES[0]).uncheck()
    page.select_option("[name=values]", "linear")
    page.reload()
    assert page.url.endswith("#problem-2") and page.locator("#problem-2 table").first.is_visible()
    boxes = plotted(page, "#problem-2", "Final results: median")
    assert boxes.locator(".ytick").all_text_contents()[:2] == NAMES[1:3]
    assert boxes.evaluate("plot => plot.layout.xaxis.type") == "linear"
    results = page.locator("figure", has_text="Mean and standard deviation").locator("table")
    assert NAMES[0] not in results.inner_text() + page.inner_text("#problem-2")
    assert results.locator("tbody tr").first.locator("td:visible").count() == 5

    page.get_by_text("Algorithms and axes").click()
    page.get_by_role("button", name="all").click()
    boxes.locator(".ytick", has_text=NAMES[0]).wait_for()
    assert NAMES[0] in results.inner_text() and "hide=" not in page.url


@pytest.mark.slow
def test_the_keyboard_reaches_any_problem_and_back_returns(visit):
    page = visit()
    jump(page, "sphere (D = 30)")
    page.locator("#jump summary").focus()
    for key in "Enter", "Tab", "Tab", "Enter":
        page.keyboard.press(key)
    page.locator("#problem-2[open]").wait_for()
    assert 0 < page.locator("#problem-2").bounding_box()["y"] < 200
    page.go_back()
    assert page.url.endswith("#problem-1") and page.locator("#problem-1[open]").count()


@pytest.mark.slow
def test_the_reader_zooms_and_picks_out_a_curve_on_the_axis_of_the_figures_file(analysis, visit):
    page = visit(width=1280)
    jump(page, "sphere_shifted (D = 30)")
    plot = plotted(page, "#problem-2", "Convergence")
    low, high = plot.evaluate("plot => plot.layout.yaxis.range")
    result = next(r for r in analysis.problems if r.problem == "sphere_shifted")
    scale = convergence(result, View(analysis).styles, "").y
    fitted = scale([scale.start, scale.end]) + 0.05 * np.ptp(
        scale([scale.start, scale.end])
    ) * np.array([-1, 1])
    assert [low, high] == pytest.approx(fitted, rel=1e-2, abs=1e-2)

    area = plot.locator(".nsewdrag").bounding_box()
    page.mouse.move(area["x"] + 40, area["y"] + 40)
    page.mouse.down()
    page.mouse.move(area["x"] + 140, area["y"] + 110, steps=3)
    page.mouse.up()
    node = plot.element_handle()
    page.wait_for_function(f"plot => plot.layout.yaxis.range[1] < {high}", arg=node)
    plot.locator(".legendtoggle").nth(1).click()
    shown = "plot.data.filter(t => t.name && t.visible !== 'legendonly')"
    page.wait_for_function(f"plot => {shown}.length === 1", arg=node)


@pytest.mark.slow
def test_the_plots_of_settings_follow_the_controls(visit):
    page = visit()
    points = "plot => plot.data.flatMap(t => t.name ? t.y : []).filter(y => y !== null).length"
    ranks = plotted(page, "main", "Mean rank of a run among the grid")
    assert ranks.evaluate(points) == 4
    page.get_by_text("Algorithms and axes").click()
    page.get_by_role("checkbox", name=NAMES[0]).uncheck()
    page.wait_for_function(f"plot => ({points})(plot) === 3", arg=ranks.element_handle())
    page.select_option("[name=values]", "log")
    panel = plotted(page, "main", "Median final result").element_handle()
    page.wait_for_function("plot => plot.layout.yaxis.type === 'log'", arg=panel)


def test_on_a_phone_nothing_overflows_and_a_table_shows_that_there_is_more(visit):
    page = visit(width=375)
    page.eval_on_selector_all("main details", "all => all.forEach(fold => fold.open = true)")
    assert plotted(page, "#problem-1", "Convergence").bounding_box()["width"] < 375
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    results = page.locator("figure.more", has_text="Mean and standard deviation")
    results.locator(".scroll").evaluate("frame => frame.scrollLeft = 1000")
    assert 0 < results.get_by_text("Std", exact=True).first.bounding_box()["x"] < 200


def test_no_link_of_the_bar_is_cut_off(visit):
    page = visit(width=1280)
    for link in page.locator("nav a").all():
        assert link.evaluate(
            "a => { const box = a.getBoundingClientRect();"
            "return document.elementFromPoint(box.right - 2, box.y + box.height / 2) === a }"
        )


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
@pytest.mark.parametrize("scripts", [True, False])
@pytest.mark.slow
def test_the_print_has_every_fold_and_column(browser, tmp_path, scripts):
    names = [f"Rival{i:02}" for i in range(20)]
    results = {
        p: {n: [1e6 * i + k, 1e6 * i + k + 2] for i, n in enumerate(names, 1)}
        for k, p in enumerate("pq")
    }
    write_report(analyse(dataset(results)), tmp_path, figures="none")
    page = browser.new_page(java_script_enabled=scripts)
    page.goto((tmp_path / "index.html").as_uri() + "?hide=Rival03")
    text = subprocess.run(["pdftotext", "-raw", "-", "-"], input=page.pdf(), capture_output=True)
    page.close()
    printed = text.stdout.decode()
    table = printed[printed.index("Mean and standard deviation") : printed.index("Values are")]
    assert all(name in table for name in names) and table.count("1.41e+00") == 40
    assert printed.count("Kruskal-Wallis H =") == 2


def test_every_link_leads_to_a_file_or_a_section(report):
    page = (report / "index.html").read_text("utf-8")
    links = set(re.findall(r'href="(?!data:)([^"]+)"', page))
    assert len(links) > 60
    for link in links:
        assert f'id="{link[1:]}"' in page if link.startswith("#") else (report / link).is_file()


def test_a_large_page_links_the_figures_of_single_problems(tmp_path, monkeypatch):
    monkeypatch.setattr(page_module, "EMBEDDED_BYTES", 1000)
    write_report(analyse(dataset({"p": {"a": [1, 2]}, "P": {"a": [1, 2]}})), tmp_path)
    sources = re.findall(r'src="([^"]+)"', (tmp_path / "index.html").read_text("utf-8"))
    assert len(set(sources)) == 4 and all((tmp_path / source).is_file() for source in sources)


def test_a_caller_can_follow_the_progress(tmp_path):
    steps = []
    data = dataset({"p": {"a": [1], "b": [2]}, "q": {"a": [1], "b": [2]}})
    analysis = analyse(data, progress=lambda *step: steps.append(step))
    write_report(analysis, tmp_path, progress=lambda *step: steps.append(step))
    assert steps == [(what, done, 2) for what in ("problems", "figures") for done in (1, 2)]
