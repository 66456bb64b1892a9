"""A paper's means beside runs."""

import numpy as np
import pandas as pd
import pytest
import scipy.stats

from stats import InputError
from stats.analysis.papers.printed_rivals import printed_rivals
from stats.analysis.steps import analyse
from stats.inputs import read_inputs
from tests.stats.inputs.studies import F5, write_study

RUNS = np.array([4.1, 5.3, 3.8, 4.9, 4.4, 5.0])


def rivals(cells, scale=1.0, **options):
    runs = pd.DataFrame(
        {"algorithm": "mine", "problem": "p", "run": range(6), "value": RUNS * scale}
    )
    return printed_rivals(
        read_inputs([runs, pd.DataFrame([{"problem": "p", **cells}])], **options), 0.05
    )


def test_welch_and_holm_agree_with_scipy():
    found = rivals({"A": "6.00 ± 1.50", "B": "4.70 ± 0.20"}, runs=30)
    ours = RUNS.mean(), RUNS.std(ddof=1), 6
    sides = [(ours, (6, 1.5, 30)), (ours, (4.7, 0.2, 30)), ((6, 1.5, 30), (4.7, 0.2, 30))]
    expected = [scipy.stats.ttest_ind_from_stats(*a, *b, equal_var=False) for a, b in sides]
    assert [(test.a, test.b, test.winner) for test in found.tests] == [
        ("mine", "A", "mine"),
        ("mine", "B", None),
        ("A", "B", "B"),
    ]
    np.testing.assert_allclose([(test.t, test.p) for test in found.tests], expected)
    adjusted = [2 * expected[0].pvalue, expected[1].pvalue, expected[2].pvalue]
    np.testing.assert_allclose([test.p_adjusted for test in found.tests], adjusted)
    assert found.tally("mine") == {"A": (1, 0, 0), "B": (0, 1, 0)}


def test_the_sense_and_the_units_are_respected():
    (usual,) = rivals({"A": "6.00 ± 1.50"}, runs=30, maximize=True).tests
    (tiny,) = rivals({"A": "6.00e-200 ± 1.50e-200"}, 1e-200, runs=30).tests
    assert (usual.winner, tiny.winner, tiny.p) == ("A", "mine", pytest.approx(usual.p))


def test_a_difference_within_the_printed_rounding_has_no_winner():
    runs = pd.DataFrame(
        {"algorithm": "mine", "problem": "p", "run": range(6), "value": 500 + RUNS / 100}
    )
    table = pd.DataFrame([{"problem": "p", "A": "5.00E+02 ± 0", "B": "500.000 ± 0"}])
    tests = printed_rivals(read_inputs([runs, table], runs=30), 0.05).tests
    assert [(test.p < 1e-4, test.winner) for test in tests[:2]] == [(True, None), (True, "B")]


def test_what_cannot_be_tested_is_named():
    found = rivals({"A": "6 ± 1", "B": "7"})
    assert (found.tests, found.untested) == ([], {"A": "count of runs", "B": "deviation"})
    assert "--runs" in found.caveats({})[-1]


def test_a_papers_table_lines_up_with_a_study(tmp_path):
    study, table = write_study(tmp_path / "study", problems=[F5]), tmp_path / "paper.tex"
    table.write_text(
        "\\caption{Over 51 runs}\\begin{tabular}{lcc} & jade & jSO \\\\\n"
        "$F_5$ & $503.5 \\pm 1.0$ & $501.5 \\pm 0.5$ \\\\ \\end{tabular}"
    )
    assert "pass --cec-suite cec2017" in " ".join(read_inputs([study, table]).caveats)
    with pytest.raises(InputError, match="--values errors"):
        read_inputs([study, table], cec_suite="cec2017")
    runs = read_inputs([study, table], cec_suite="cec2017", values="objectives").runs
    printed = runs[runs["printed"]][["algorithm", "dim", "value", "printed_std", "printed_runs"]]
    assert sorted(printed.to_numpy().tolist(), reverse=True) == [
        ["jade (printed)", 10, 3.5, 1, 51],
        ["jSO", 10, 1.5, 0.5, 51],
    ]


@pytest.mark.parametrize(
    ("printed", "ranks"), [("4.50 ± 9.00", "1.50 and 2.00"), ("4.50 ± 0.10", "1.50")]
)
def test_a_weak_third_does_not_break_a_tie_for_first(printed, ranks):
    runs = pd.DataFrame(
        {"algorithm": name, "problem": "p", "run": run, "value": value}
        for name, values in (("mine", RUNS), ("weak", RUNS + 2))
        for run, value in enumerate(values)
    )
    analysis = analyse(read_inputs([runs, pd.DataFrame([{"problem": "p", "A": printed}])], runs=30))
    assert analysis.places == analysis.problems[0].places == {"mine": 1, "A": 1, "weak": 3}
    assert f"share first place among 3 algorithms (mean rank of a run {ranks})" in str(analysis)
