import shutil
import subprocess
from dataclasses import replace
from functools import partial
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx

from stats.analysis.steps import analyse
from stats.dataset import ProblemInfo
from stats.report import write_report
from stats.report.figures import distributions, fonts
from stats.report.figures.canvas import Canvas, render
from stats.report.figures.ranks import Ties
from stats.report.figures.scale import Scale
from stats.report.figures.structure import Checks, structure
from stats.report.figures.styles import styles_in_turn as styles
from tests.stats.datasets import dataset, traced
from tests.stats.report.conftest import DRAWING, NAMES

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
    canvas = Canvas("p", [])
    distributions.mean_intervals(canvas, result, styles(["a", "b"]), reference)
    (line,) = (
        line
        for line in canvas.figure.axes[0].lines
        if line.get_linewidth() == 2 and any(line.get_xdata())
    )
    reach = 2.776445 * np.sqrt(2 / 3)  # Student's t with four degrees of freedom
    assert line.get_xdata() == approx([expected - reach, expected, expected + reach], abs=1e-5)
    assert set(line.get_ydata()) == {row}


@pytest.mark.parametrize(
    ("differing", "bars", "pairs"),
    [
        (["ad", "ae", "be", "ce", "de"], [(0, 2), (1, 3)], []),
        (["ab", "ad", "ae", "bd", "be", "cd", "ce", "de"], [(1, 2)], [(0, 2)]),
        ([], [(0, 4)], []),
    ],
)
def test_the_diagram_joins_exactly_the_pairs_that_the_deciding_test_leaves_open(
    differing, bars, pairs
):
    decision = analyse(dataset({"p": {name: [i] for i, name in enumerate("abcde")}})).decision
    winners = {key: a for a, b in differing for key in ((a, b), (b, a))}
    assert Ties.of(replace(decision, winners=winners)) == (bars, pairs, 0)


def test_zero_has_its_own_place_on_a_logarithmic_scale():
    scale = Scale([0, 1e-8, 1e3, np.inf], errors=True)
    zero, least, infinite = scale([0, 1e-8, np.inf])
    assert zero < least == -8 and np.isnan(infinite)
    assert not Scale([-450, 1, 1e6], errors=False).logarithmic


def test_styles_and_labels_stay_distinct():
    names = [f"{'long ' * 8}{index}{' name' * 8}" for index in range(40)]
    found = styles(names).values()
    assert len({(s.colour, s.marker) for s in found}) == len({s.label for s in found}) == 40
    assert len({(s.marker, s.dash) for s in found}) == 40  # also without colour


def test_figures_are_repeatable_and_come_as_pdf(analysis):
    result, names = analysis.problems[0], styles(analysis.algorithms)
    draw = partial(distributions.boxes, result=result, styles=names, label="Error")
    first, second = (render(draw, "title", [], pdf=True).files for _ in range(2))
    assert first == second and first["pdf"].startswith(b"%PDF")


def test_a_pdf_carries_a_font_for_names_in_other_scripts():
    if fonts.fallbacks("粒子群")[1] or not shutil.which("pdftotext"):
        pytest.skip("no Chinese font, or no pdftotext, is installed")
    figure = render(lambda canvas: canvas.rows([*styles(["粒子群"]).values()]), "Ж", [], pdf=True)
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
    svg = render(partial(structure, drawing=design["drawing"], checks=checks), "", [], False)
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
