"""Fitting tables to a page."""

from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st

from stats.analysis.steps import analyse
from stats.report.latex import latex
from stats.report.latex_text import text_width
from stats.report.print_form import short_names
from stats.report.sections.results import results_table
from stats.report.table import ReportTable, number
from stats.report.table_layout import PrintArea, fit_table
from stats.report.view import View
from tests.stats.datasets import cec_like
from tests.stats.report.test_tables import compile_tables, needs_latex

WORDS = st.text("aW- _é$", min_size=1, max_size=60)


@settings(max_examples=40, deadline=None)
@given(st.lists(WORDS, min_size=2, max_size=25), st.integers(1, 150), WORDS, st.integers(200, 520))
def test_every_cell_is_on_exactly_one_page_and_within_its_width(header, length, key, width):
    rows = [[key, *[number(-1.5e-10, ".2e")] * (len(header) - 1)] for _ in range(length)]
    fitted = fit_table([ReportTable(None, "T", header, rows, ["Note."])], PrintArea(width, 500))
    parts = [part for page in fitted.pages for part in page.parts]
    seen = Counter((r, c) for part in parts for r in part.rows for c in part.columns[1:])
    assert seen == Counter((r, c) for r in range(length) for c in range(1, len(header)))
    assert [note for page in fitted.pages for note in page.notes] == ["Note."]
    assert all(sum(fitted.widths[c] for c in part.columns) <= width for part in parts)
    for column, name in enumerate(header):
        lines = fitted.lines(name, column)
        assert "".join(lines).replace(" ", "") == name.replace(" ", "")
        assert max(text_width(line, fitted.size) for line in lines) <= fitted.widths[column] + 1e-3


def test_problems_are_named_as_papers_name_them():
    def names(*labels):
        return list(short_names(labels).values())

    assert names("cec2017/f1", "cec2017/f3") == ["F1", "F3"]
    assert names("cec2017/f1", "cec2022/f1", "mine") == ["CEC 2017 F1", "CEC 2022 F1", "mine"]
    assert names("design/welded_beam") == ["Welded beam"]
    assert names("truss/10", "truss/25") == ["truss/10", "truss/25"]


@needs_latex
def test_the_reports_results_are_one_captioned_table_that_also_fits_a_float_of_ones_own(tmp_path):
    names = ["L-SHADE", "jSO", "NL-SHADE-LBC", "DE", "PSO", "GWO", "CMA-ES", "Random search"]
    view = View(analyse(cec_like(names, 29, 3)))
    source = latex(results_table(view, view.problems, view.algorithms))
    assert source.count(r"\toprule") == source.count(r"\label{tab:results}") == 1
    assert r"(CEC 2017, D = 30)}" in source and "\nF3 & " in source and "Statistic" not in source
    log = compile_tables(
        tmp_path, [source, rf"\begin{{table}}[p]\caption{{Mine}}{source}\end{{table}}"]
    )
    assert "Overfull" not in log and "too large" not in log and "(2 pages" in log
