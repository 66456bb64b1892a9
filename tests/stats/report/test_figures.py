import io
import json
import re
import shutil
import subprocess
from dataclasses import replace
from unittest.mock import Mock
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from pytest import approx

from stats.analysis.steps import analyse
from stats.dataset import ProblemInfo
from stats.report import write_report
from stats.report.figures import curves, distributions, fonts
from stats.report.figures.canvas import Canvas, Renderer
from stats.report.figures.line_plot import Line, LinePlot
from stats.report.figures.ranks import rank_diagram
from stats.report.figures.row_plot import Row, RowPlot
from stats.report.figures.scale import Scale
from stats.report.figures.structure import Checks, StructurePlot
from stats.report.figures.styles import styles_in_turn as styles
from stats.report.figures.svg import SvgWriter
from stats.report_files import report_files
from tests.stats.datasets import dataset, traced
from tests.stats.report.conftest import DRAWING, NAMES
from tests.stats.report.rendering import render

KINDS = (
    *("critical_difference", "mean_ranks", "ecdf", "ranks_by_budget", "bias_audit", "setting"),
    *("structure", "convergence", "box", "histogram", "tukey", "diversity", "mean_fitness"),
    *("performance_profile", "data_profile"),
)


def texts(svg):
    return [text.text for text in ElementTree.fromstring(svg).iterfind(".//{*}text")]


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_figure_is_valid_svg_with_names_as_text(report, kind):
    figures = {
        path.stem: texts(path.read_bytes()) for path in (report / "figures").glob(f"{kind}*")
    }
    assert figures
    for name, lines in figures.items():
        if kind not in ("setting", "structure"):
            assert all(any(line.startswith(n) for line in lines) for n in NAMES[:3])
        assert ("stand-in" in " ".join(lines)) == ("sphere" not in name and kind != "bias_audit")


@pytest.mark.parametrize(("reference", "row", "expected"), [("a", 1, 10), ("b", 0, -10)])
def test_tukey_intervals_point_from_the_reference(reference, row, expected):
    (result,) = analyse(dataset({"p": {"a": [1, 2, 3], "b": [11, 12, 13]}})).problems
    plot = distributions.mean_intervals(result, styles(["a", "b"]), reference)
    reach = 2.776445 * np.sqrt(2 / 3)  # Student's t with four degrees of freedom
    ends = [expected - reach, expected, expected + reach]
    assert plot.rows[row].interval == approx(ends, abs=1e-5)


@pytest.mark.parametrize(
    ("differing", "bars"),
    [
        (["ad", "ae", "be", "ce", "de"], [(0, 1, 2), (1, 2, 3)]),
        (["ab", "ad", "ae", "bd", "be", "cd", "ce", "de"], [(0, 2), (1, 2)]),
        ([], [(0, 1, 2, 3, 4)]),
    ],
)
def test_the_diagram_joins_exactly_the_pairs_that_the_deciding_test_leaves_open(differing, bars):
    decision = analyse(dataset({"p": {name: [i] for i, name in enumerate("abcde")}})).decision
    winners = decision.winners | {key: a for a, b in differing for key in ((a, b), (b, a))}
    assert list(rank_diagram(replace(decision, winners=winners), styles("abcde")).bars) == bars


def test_algorithms_of_equal_rank_have_lines_of_their_own():
    results = {p: {"a": [1], "b": [2], "c": [2], "d": [2], "e": [3]} for p in "pq"}
    diagram = rank_diagram(analyse(dataset(results)).decision, styles("abcde"))
    assert diagram.ranks == (1, 3, 3, 3, 5)
    assert diagram.columns() == approx([1, 2.86, 3, 3.14, 5])


def test_zero_has_its_own_place_on_a_logarithmic_scale():
    scale = Scale.fit("", [0, 1e-8, 1e3, np.inf], errors=True)
    zero, least, infinite = scale([0, 1e-8, np.inf])
    assert scale.limits()[0] < zero < least == -8 and np.isnan(infinite)
    assert not Scale.fit("", [-450, 1, 1e6], errors=False).logarithmic


@given(st.floats(-30, 30), st.floats(0.01, 40))
def test_an_axis_has_enough_ticks_to_read_a_value(exponent, decades):
    scale = Scale.fit("", [10**exponent, 10 ** (exponent + decades)], errors=True)
    axes = Mock()
    axes.axes, axes.axis_name = axes, "y"
    scale.apply(axes)
    ticks, (low, high) = np.array(axes.set_ticks.call_args.args[0]), scale.limits()
    assert 3 <= len(ticks) <= 10 and low <= ticks.min() and ticks.max() <= high
    assert np.diff([low, *ticks, high]).max() <= 0.4 * (high - low)


def test_the_axis_fits_the_part_of_the_curves_that_tells_them_apart():
    def run(final):
        return [
            (1, 1e9),
            (20, 1e6),
            (60, 5e3),
            *((n, final + 9e3 / n) for n in range(200, 2001, 100)),
        ]

    histories = {f"a{final}": [run(final)] * 3 for final in range(30, 130, 5)}
    (result,) = analyse(traced(ProblemInfo("p", measure="error"), histories, 2000)).problems
    plot = curves.convergence(result, styles(list(histories)), "Error")
    finals, (low, high) = plot.y([line.y[-1] for line in plot.lines]), plot.y.limits()
    assert low < finals.min() and finals.max() < high and np.ptp(finals) > 0.4 * (high - low)


def test_the_legend_says_why_an_algorithm_has_no_line():
    good, bad = [(1, 9.0), (10, 5.0)], [(1, 9.0, 1.0), (10, 5.0, 1.0)]
    histories = {"a": [good] * 8, "b": [good, bad] * 4}
    (result,) = analyse(traced(ProblemInfo("p", constrained=True), histories, 10)).problems
    legend = curves.convergence(result, styles("ab"), "Weight").legend
    assert [entry.label for entry in legend] == ["a", "b (no line: 4 of 8 feasible)"]


def test_a_plot_draws_on_any_axes(analysis):
    figure, own = Figure(layout="constrained"), styles(analysis.algorithms)
    result = analysis.problems[1]
    plots = [
        curves.convergence(result, own, "Error"),
        distributions.boxes(result, own, "Error"),
        rank_diagram(analysis.decision, own),
    ]
    for plot, axes in zip(plots, figure.subplots(3), strict=True):
        plot.draw(axes)
    assert [line.get_color() for line in figure.axes[0].lines[::-1]] == [
        own[name].colour for name in result.places
    ]
    assert figure.axes[1].get_xlabel() == "Error" and len(figure.axes[2].texts) == 8


def test_styles_and_labels_stay_distinct():
    names = [f"{'long ' * 8}{index}{' name' * 8}" for index in range(40)]
    found = styles(names).values()
    assert len({(s.colour, s.marker) for s in found}) == len({s.label for s in found}) == 40
    assert len({(s.marker, s.dash) for s in found}) == 40  # also without colour


def test_figures_are_repeatable_and_come_as_pdf(analysis):
    result, names = analysis.problems[0], styles(analysis.algorithms)
    plot = distributions.boxes(result, names, "Error")
    first, second = (render([plot], "title", [], pdf=True).files for _ in range(2))
    assert first == second and first["pdf"].startswith(b"%PDF")


def test_a_figure_does_not_depend_on_those_drawn_before_it(analysis):
    own = styles(analysis.algorithms)
    plots = [
        make(result, own, "Error")
        for result in analysis.problems
        for make in (curves.convergence, distributions.boxes)
    ]
    plots[0] = replace(plots[0], title="Only here")
    with Renderer() as renderer:
        in_turn = [renderer.render([plot], "title", [], False).files for plot in plots]
    assert in_turn[2:] == [render([plot], "title", [], False).files for plot in plots[2:]]


@pytest.mark.parametrize(
    ("figures", "kinds"), [("none", set()), ("summary", {"critical_difference", "mean_ranks"})]
)
def test_fewer_figures_leave_the_numbers_as_they_are(tmp_path, figures, kinds):
    analysis = analyse(dataset({p: {"a": [1, 2], "b": [3, 5]} for p in "pq"}))
    write_report(analysis, tmp_path, figures=figures)
    assert {path.stem for path in tmp_path.glob("figures/*")} == kinds
    assert json.loads((tmp_path / "stats.json").read_text()) == analysis.to_dict()
    assert (tmp_path / "index.html").read_text("utf-8").count("<img") == len(kinds)


def test_only_the_figures_that_changed_are_drawn_again(tmp_path, monkeypatch):
    drawn, original = [], Renderer.render

    def noting(self, plots, title, *rest):
        drawn.append(title)
        return original(self, plots, title, *rest)

    def report(worst, **options):
        drawn.clear()
        data = dataset({"p": {"a": [1, 2, 4]}, "q": {"a": [1, 2, worst]}})
        write_report(analyse(data), tmp_path / "report", **options)
        return (tmp_path / "report/index.html").read_bytes()

    monkeypatch.setattr(Renderer, "render", noting)
    assert report(4) == report(4) and not drawn
    report(5)
    assert drawn == ["q", "q"]
    report_files(tmp_path / "report").move_to(report_files(tmp_path / "report.outdated"))
    report(5)
    assert not drawn
    report(5, pdf=True)
    assert drawn == ["p", "p", "q", "q"]


def test_a_pdf_carries_a_font_for_names_in_other_scripts():
    if fonts.fallbacks("粒子群")[1] or not shutil.which("pdftotext"):
        pytest.skip("no Chinese font, or no pdftotext, is installed")
    plot = RowPlot((Row(styles(["粒子群"])["粒子群"]),), Scale("", 0, 1))
    figure = render([plot], "Ж", [], pdf=True)
    read = subprocess.run(["pdftotext", "-", "-"], input=figure.files["pdf"], capture_output=True)
    assert not figure.lacking and b"LastResort" not in figure.files["pdf"]
    assert {"粒子群", "Ж"} <= set(read.stdout.decode().split())


def test_a_note_names_the_characters_that_no_font_has(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(fonts, "_installed", list)
    data = dataset({p: {"粒": [1], "b": [2]} for p in "pq"})
    write_report(analyse(data), tmp_path, pdf=True)
    assert "cannot show 粒" in caplog.text
    assert "cannot show 粒" in (tmp_path / "index.html").read_text("utf-8")


@pytest.mark.parametrize(
    "stored",
    [
        {"utilisation": [0.98] * 3},  # as format version 1 has it
        {"utilisation": [0.98] * 3, "movements": [{"name": "sway", "nodes": [3], "ratio": 0.98}]},
    ],
)
def test_a_frame_checked_only_for_sway_shows_no_strength(stored):
    design = {"constraints": {"sway": -0.02}, "drawing": DRAWING | stored}
    checks = Checks.of(design)
    svg = render([StructurePlot(design["drawing"], checks)], "", [], False)
    lines = texts(svg.files["svg"])
    assert lines == ["Member strength is not checked", "Sway: 98.0% of its limit"]
    assert checks.nodes == [3] * ("movements" in stored) and "not checked" in checks.caption


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "values",
    [
        [0.0, 0.0, 0.0, 0.0],
        [0.0, 5e-324, 1e-200, 1.7e308],
        [-1.7e308, 1e308, np.inf, -np.inf],
        [100.0, 100.00000000000001, 100.00000000000003, 100.00000000000006],
        [np.inf] * 4,
    ],
)
def test_extreme_values_can_be_drawn(values, tmp_path):
    runs = [[(1, value), (10, value)] for value in values]
    data = traced(ProblemInfo("p", measure="error"), {"a": runs[:2], "b": runs[2:]}, budget=10)
    write_report(analyse(data), tmp_path)
    for path in (tmp_path / "figures").iterdir():
        assert b"nan" not in path.read_bytes().lower()
    assert ">nan<" not in (tmp_path / "index.html").read_text("utf-8").lower()


def placed_texts(element, x=0.0, y=0.0):
    """Yield each text of an SVG with its place, in groups that may be moved."""
    if element.tag.endswith("}text"):
        yield element.text, x + float(element.get("x")), y + float(element.get("y"))
    elif moved := re.fullmatch(r"translate\((\S+) (\S+)\)", element.get("transform", "")):
        x, y = x + float(moved[1]), y + float(moved[2])
    for child in element:
        yield from placed_texts(child, x, y)


@pytest.mark.parametrize("shift", [0, 1e9])  # which gives the axis an offset
def test_shared_parts_stand_where_matplotlib_puts_them_in_the_whole_figure(shift):
    looks, x = styles(["a", 'b id="x"']).values(), np.arange(1.0, 5)
    scale, writer = Scale("Error", shift + 1, shift + 4), SvgWriter()
    lines = LinePlot(tuple(Line(look, x, x + shift) for look in looks), Scale("Step", 1, 4), scale)
    rows = RowPlot(tuple(Row(look, "few", dots=[shift + 2]) for look in looks), scale)
    with Renderer():
        for plot, notes in (lines, []), (rows, []), (lines, ["A note makes it taller."]):
            canvas, whole = Canvas("Title", notes), io.BytesIO()
            canvas.draw([plot])
            ours = ElementTree.fromstring(canvas.svg(writer))
            canvas.pdf(["DejaVu Sans"])  # puts the legend into the figure
            canvas.figure.savefig(whole, format="svg")
            expected = sorted(placed_texts(ElementTree.fromstring(whole.getvalue())))
            assert sorted(placed_texts(ours)) == [approx(text, abs=0.02) for text in expected]
            ids = [element.get("id") for element in ours.iterfind(".//*[@id]")]
            assert len(ids) == len(set(ids))
