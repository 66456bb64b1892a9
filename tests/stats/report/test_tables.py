import csv
import shutil
import subprocess

import openpyxl
import pytest

from stats.analysis.steps import analyse
from stats.dataset import AlgorithmInfo, ProblemInfo
from stats.report.content import leaves
from stats.report.latex import latex
from stats.report.latex_text import escape
from stats.report.sections.designs import designs
from stats.report.sections.head_to_head import head_to_head
from stats.report.sections.printed_rivals import printed_rivals
from stats.report.sections.results import results
from stats.report.spreadsheets import csv_text
from stats.report.table import ReportTable, number
from stats.report.view import View
from tests.stats.datasets import dataset
from tests.stats.report.conftest import NAMES, NOTE, TRUSS

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


def read(report, name):
    with (report / "tables" / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def first_table(section, runs, **options):
    view = View(analyse(runs, **options))
    table = next(block for block in leaves(section(view).blocks) if isinstance(block, ReportTable))
    return [
        [c.text + "".join(m.symbol for m in c.marks) + "*" * c.bold for c in row]
        for row in table.cells()
    ]


def compile_tables(folder, sources):
    body = "\n\\clearpage\n".join(sources)
    preamble = r"\documentclass{article}\usepackage[margin=2cm]{geometry}\usepackage{booktabs}"
    (folder / "paper.tex").write_text(f"{preamble}\\begin{{document}}\n{body}\n\\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]
    return done.stdout


def test_signs_and_bold_follow_each_problems_sense():
    runs = {"control": range(10, 20), "high": range(30, 40), "same": range(11, 21)}
    data = dataset({"cost": runs, "load": runs}, infos=[ProblemInfo("load", maximize=True)])
    rows = first_table(results, data, control="control")
    assert rows[0] == ["cost", "Mean", "14.5*", "34.5(−)", "15.5(≈)"]
    assert rows[2] == ["load", "Mean", "14.5", "34.5(+)*", "15.5(≈)"]
    assert [row[2:] for row in rows[4:7]] == [["–", "1", "0"], ["–", "0", "2"], ["–", "1", "0"]]


def test_a_mean_without_its_failed_runs_is_marked():
    rows = first_table(results, dataset({"p": {"a": [1, 3, {"status": "failed"}], "b": [4, 6]}}))
    assert rows[0] == ["p", "Mean", "2§", "5(≈)*"]


def test_an_algorithm_whose_runs_all_failed_is_marked_as_worse():
    results_ = {"p": {"a": range(9), "b": [{"status": "failed"}] * 9}, "q": {"a": [1], "b": [1]}}
    assert first_table(results, dataset(results_))[0] == ["p", "Mean", "4*", "failed(−)"]


def test_papers_names_are_for_reading_and_ids_for_data():
    table = ReportTable("t", "T", ["A", "B", "F", "Winner"], [["F", "de", number(1), "de"]], keys=2)
    named = table.named({"de": "DE", "F": "F", "A": "alpha"})
    assert (named.header, named.rows[0][1], named.rows[0][3]) == (table.header, "DE", "DE")
    square = ReportTable("t", "T", ["Problem", "de"], [["de", number(1)]]).named({"de": "DE"})
    assert (square.header, square.rows[0][0]) == (["Problem", "DE"], "de")


def test_the_best_point_of_an_unconstrained_problem_is_given_by_variable_name():
    design = {"objective": 2.5, "feasible": True, "violation": 0.0, "constraints": {}}
    entry = {"algorithm": "a", "problem": "p", "dim": None, "seed": 2}
    entry["design"] = design | {"variables": {"span": 0.25}, "drawing": None}
    rows = first_table(designs, dataset({"p": {"a": [3, 2.5]}}, designs=(entry,)))
    assert rows == [["span", "0.25"], ["Objective", "2.5*"], ["Seed", "2"]]


def test_the_matrix_reads_from_the_rows_side():
    data = dataset({f"p{i}": {"a": range(30, 40), "b": range(10)} for i in range(6)})
    assert first_table(head_to_head, data) == [["b", "–", "6/0/0▲"], ["a", "0/0/6▼", "–"]]


def test_means_with_equal_leading_digits_print_differently():
    rows = first_table(results, dataset({"p": {"a": [1e9 + 0.001], "b": [1e9 + 0.002]}}))
    assert rows[0] == ["p", "1000000000.001*", "1000000000.002"]


def test_csv_has_full_precision_marks_and_caveats(analysis, report):
    rows = {(row["Problem"], row["Algorithm"]): row for row in read(report, "summary")}
    truss = next(result for result in analysis.problems if result.problem == TRUSS)
    partly = rows[TRUSS, "'=1+1"]
    assert float(partly["Mean"]) == truss.summary["=1+1"].mean
    assert partly["Mean (mark)"] == "leaves out infeasible runs"
    assert rows[TRUSS, NAMES[0]]["Caveat"] == f"{TRUSS}: {NOTE}"
    assert rows[TRUSS, NAMES[0]]["Mean"] == "infeasible"
    assert rows["sphere", NAMES[0]]["Caveat"] == ""


def test_designs_put_the_best_feasible_first(report):
    (path,) = (report / "tables").glob("designs_*.csv")
    rows = read(report, path.stem)
    assert list(rows[0])[:4] == ["Variable", NAMES[2], "'=1+1", NAMES[0]]
    assert (rows[0]["Variable"], float(rows[0][NAMES[2]])) == ("'@area", 1 / 3)
    assert rows[2][f"{NAMES[0]} (mark)"].startswith("infeasible")


def test_the_caveat_stands_once_on_the_page_and_in_every_file_that_the_problem_enters(report):
    for path in (report / "tables").glob("*.csv"):
        if not path.stem.startswith(("bias", "power", "audit", "readings")):
            assert path.read_text("utf-8").count(NOTE) == 1, path.name
            assert path.with_suffix(".tex").read_text("utf-8").count(escape(NOTE)) == 1, path.name
    book = openpyxl.load_workbook(report / "tables" / "tables.xlsx")
    assert sum(NOTE in str(row[0]) for sheet in book for row in sheet.values if row) == 1
    assert (report / "index.html").read_text("utf-8").count("stand-in") == 1


def test_no_spreadsheet_cell_is_a_formula(report):
    book = openpyxl.load_workbook(report / "tables" / "tables.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert len(book.sheetnames) == len(list((report / "tables").glob("*.csv")))
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    assert isinstance(book["ranking"]["C2"].value, float | int)
    for path in (report / "tables").glob("*.csv"):
        for row in csv.reader(path.read_text("utf-8-sig").splitlines()):
            assert not any(field.startswith(("=", "+", "@")) for field in row), path.name


def test_latex_names_a_problem_once_and_rules_off_the_totals():
    view = View(analyse(dataset({"p": {"a": [1, 3], "b": [4, 6]}})))
    source = latex(next(leaves(results(view).blocks)))
    assert "\np & \\textbf{2 $\\pm$ 1.41e+00} & 5 " in source and "Statistic" not in source
    assert "\\midrule\n+/$\\approx$/$-$ & -- & 0/1/0 " in source


def test_latex_escapes():
    assert escape("<b>A&B_1%") == r"\textless{}b\textgreater{}A\&B\_1\%"
    assert escape("Šé λΩ 粒 a--b") == r"\v{S}\'{e} $\lambda$$\Omega$ {[U+7C92]} a-{}-b"


@needs_latex
def test_every_latex_table_compiles(report, tmp_path):
    sources = [path.read_text("utf-8") for path in (report / "tables").glob("*.tex")]
    characters = [chr(code) for code in (*range(0x500), *range(0x2000, 0x2300))]
    sources.append("\n\n".join(map(escape, characters)))
    assert len(sources) > 20 and "Output written" in compile_tables(tmp_path, sources)


@needs_latex
def test_a_large_latex_table_is_split_to_fit_the_page(tmp_path):
    header = ["Problem", *(f"algorithm {i}" for i in range(20))]
    rows = [[f"cec2017/f{k}", *[number(-1.5e-10, ".2e")] * 20] for k in range(100)]
    source = latex(ReportTable("large", "Large", header, rows))
    assert source.count("$-$1.50e$-$10") == 2000
    assert "Overfull" not in compile_tables(tmp_path, [source])


def test_the_tests_against_printed_means_keep_the_ids_for_data():
    mean = {"value": 9.0, "printed": True, "printed_std": 1.0, "printed_runs": 30}
    algorithms = AlgorithmInfo("lshade", "lshade"), AlgorithmInfo("rival")
    data = dataset({"p": {"lshade": [1, 2, 3], "rival": [mean]}}, algorithms=algorithms)
    view = View(analyse(data))
    for table in (b for b in leaves(printed_rivals(view).blocks) if isinstance(b, ReportTable)):
        assert "lshade" in csv_text(table) and "L-SHADE" not in csv_text(table)
        assert "lshade" not in latex(table.named(view.names))
