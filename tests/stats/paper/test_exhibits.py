"""What the exhibits say, against values computed here."""

import re
import subprocess

import numpy as np
import pytest
from scipy import stats as scipy_stats

import stats
from stats.errors import InputError
from tests.stats.paper.papers import (
    build,
    needs_latex,
    numbers,
    simulated_study,
    typeset,
    word_rows,
)

PAPER = r"""
style: {text_width: 190mm, digits: 4}
algorithms:
  lshade: {}
  mine: {name: 'EWDE-$\alpha_{2}$', math: true, colour: "#d55e00"}
  NL-SHADE-LBC: {name: '$5 & 10%_\x$'}
names: {cec2017/f3: Zakharov}
exhibits:
  main: &main {table: results, from: d30, control: mine}
  order: {<<: *main, table: ranking}
  tests: {<<: *main, table: tests}
  p: {<<: *main, table: tests, show: problems, caption: 50% of $p$}
  settings: {table: settings, from: d30}
  growth: {figure: scalability, from: [d10, d30], problems: cec2017/f5, columns: 2}
"""
NAMES = ["L-SHADE", "EWDE-α2", r"$5 & 10%_\x$"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("paper")


@pytest.fixture(scope="module")
def errors(folder):
    simulated_study(folder / "d10", dim=10)
    return simulated_study(folder / "d30")


@pytest.fixture(scope="module")
def out(folder, errors):
    return build(folder, PAPER)


def test_the_folder_has_a_file_for_each_exhibit(out):
    exhibits = {f"{name}.tex" for name in ("main", "order", "tests", "p", "settings", "growth")}
    others = {"paper.tex", "numbers.tex", "tables.docx", "growth.pdf", "growth.png"}
    assert {path.name for path in out.glob("[!.]*")} == exhibits | others
    assert r"\label{tab:main}" in (out / "main.tex").read_text()
    assert r"\label{fig:growth}" in (out / "growth.tex").read_text()


def test_results_have_the_papers_names_order_and_digits(out, errors):
    header, *rows = word_rows(out)[0]
    assert header == ["Problem", *NAMES]
    assert [row[0] for row in rows[:3]] == ["F1", "Zakharov", "F4"]
    runs = errors["mine", "cec2017/f4"]
    assert rows[2][2] == f"{np.mean(runs):.3e} ± {np.std(runs, ddof=1):.3e}".replace("-", "−")


def test_p_values_are_scipys_after_holm(out, errors):
    control = errors["mine", "cec2017/f4"]
    raw = [
        scipy_stats.mannwhitneyu(control, errors[rival, "cec2017/f4"], method="asymptotic").pvalue
        for rival in ("lshade", "NL-SHADE-LBC")
    ]
    expected = min(2 * min(raw), 1), min(max(2 * min(raw), max(raw)), 1)
    printed = [float(cell[:8].replace("−", "-")) for cell in word_rows(out)[3][3][1:]]
    assert sorted(printed) == pytest.approx(expected, rel=0.01)


def test_tables_and_macros_tell_the_story_of_stats_json(folder, out):
    told, found = stats.analyse_inputs(folder / "d30", control="mine").to_dict(), numbers(out)
    results, ranking, tests, *_ = word_rows(out)
    assert [row[2] for row in ranking[1:]] == [f"{r:.2f}" for r in told["run_ranks"].values()]
    assert found["order/mine/rank"] == f"{told['run_ranks']['mine']:.2f}"
    (count,) = (own for own in told["sign_counts"] if own["a"] == "lshade")
    ours = [str(count[outcome]) for outcome in ("losses", "ties", "wins")]
    assert [found[f"main/mine/lshade/{key}"] for key in ("wins", "ties", "losses")] == ours
    assert tests[1][:4] == ["L-SHADE", *ours]
    assert results[-3][:2] == ["+/≈/−", "/".join(ours[::-1])]
    (pair,) = (own for own in told["verdict"] if (own["a"], own["b"]) == ("lshade", "mine"))
    assert tests[1][4:7] == [
        f"{1 - pair['mean_a12']:.3f}",
        *(f"{pair[r]:.1f}" for r in ("r_minus", "r_plus")),
    ]


def test_settings_are_the_studys(out):
    assert word_rows(out)[4][1] == ["L-SHADE", "population\xa0=\xa050"]
    assert "Runs: 8. Evaluations: 300,000." in (out / "settings.tex").read_text()


@needs_latex
def test_only_declared_mathematics_is_typeset(out):
    assert r"EWDE-$\alpha_{2}$" in (out / "main.tex").read_text()
    assert r"\caption{50\% of \$p\$}" in (out / "p.tex").read_text()
    assert "$5 & 10%" in typeset(out / "paper.tex")
    drawn = subprocess.check_output(["pdftotext", out / "growth.pdf", "-"], text=True)
    assert NAMES[2] in drawn and "alpha" not in drawn and drawn.count("L-SHADE") == 1


@needs_latex
def test_a_mistyped_macro_stops_latex(out):
    source = out.parent / "typo.tex"
    source.write_text(
        r"\documentclass{article}\input{out/numbers}\begin{document}\result{main/frist}\end{document}"
    )
    with pytest.raises(AssertionError, match="has no main/frist"):
        typeset(source)


def test_outside_results_join_a_study_with_the_options_of_stats(folder, errors):
    rows = (f"{k},{run},{k + run / 10}" for k in (1, 3) for run in range(8))
    (folder / "rival.csv").write_text("\n".join(["fid,run,loss", *rows]))
    main = {"table": "results", "from": ["d30", "rival.csv"], "statistics": "median"}
    main |= {"columns": "algorithm=file,problem=fid,value=loss", "values": "errors"}
    main |= {"cec_suite": "cec2017", "problems": ["cec2017/f3", "cec2017/f1"]}
    header, first, *_ = word_rows(build(folder, {"exhibits": {"main": main}}, "outside"))[0]
    assert (header[-1], first[0], first[-1][:8]) == ("rival", "F3", "3.35e+00")


def test_a_new_build_drops_old_exhibits_and_never_an_edited_file(folder, errors):
    table = {"table": "settings", "from": "d30"}
    out = build(folder, {"exhibits": {"a": table, "b": table}}, "again")
    build(folder, {"exhibits": {"a": table}}, "again")
    assert not (out / "b.tex").exists()
    (out / "a.tex").write_text("mine")
    with pytest.raises(InputError, match=r"will not replace .*a\.tex"):
        build(folder, {"exhibits": {"a": table}}, "again")
    assert (out / "a.tex").read_text() == "mine"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "there are no exhibits"),
        ("exhibit: {}", "the nearest is 'exhibits'"),
        ("exhibits: [", "line 1"),
        ("exhibits: {a: {table: result, from: d30}}", "exhibit a: table must be results or"),
        ("exhibits: {a: {table: results}}", "say where its results are"),
        ("exhibits: {a: {table: results, from: gone}}", "gone does not exist"),
        ("exhibits: {a: {table: results, from: d30, contol: x}}", "the nearest is 'control'"),
        ("exhibits: {a: {table: results, from: d30, control: min}}", "the nearest is 'mine'"),
        ("exhibits: {a: {table: results, from: d30, dims: 50}}", "a: dims: the inputs have no"),
        ("exhibits: {a: {table: results, from: d30, digits: 0}}", "digits must be a whole"),
        ("exhibits: {a: {table: results, from: d30, statistics: avg}}", "not avg"),
        ("exhibits: {a: {table: designs, from: d30}}", "these results have no designs"),
        ("exhibits: {a: {figure: scalability, from: d30}}", "two dimensions or more"),
        ("exhibits: {a: {figure: box, from: d30, columns: 0}}", "columns must be a whole"),
        ("exhibits: {a: {table: ranking, from: d30, algorithms: mine}}", "two algorithms or more"),
        ("exhibits: {../a: {table: results, from: d30}}", "letters, digits"),
        ("exhibits: {Paper: {table: results, from: d30}}", "Paper.tex is taken"),
        ("exhibits:\n a: {}\n a: {}", "line 3: a is given twice"),
        ("style: {text_width: 190}\nexhibits: {a: {}}", "with mm, cm, in or pt, not 190"),
        ("algorithms: {mine: {name: $x, math: true}}\nexhibits: {a: {}}", "not in pairs"),
        ('algorithms: {mine: {name: "$\\alpha$", math: true}}\nexhibits: {a: {}}', "single quotes"),
        ("algorithms: {mine: L-SHADE}\nexhibits: {a: {table: results, from: d30}}", "both called"),
        (
            "algorithms:\n mine:\n  colour: #fff\nexhibits: {a: {table: tests, from: d30}}",
            "comment",
        ),
    ],
)
def test_a_fault_is_named_and_nothing_is_written(folder, errors, text, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        build(folder, text, "refused")
    assert not list((folder / "refused").glob("*"))
