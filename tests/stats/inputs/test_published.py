import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats as scipy_stats

import stats
from optcore.suites import SUITES
from stats.analysis.steps import analyse
from stats.inputs import read_inputs
from stats.inputs.published.competitions import COMPETITIONS


def mine(problems, values, dim=30, column="error", **columns):
    rows = [
        {"algorithm": "mine", "problem": problem, "dim": dim, "run": run, column: value}
        for problem in problems
        for run, value in enumerate(values, 1)
    ]
    return pd.DataFrame(rows).assign(**columns)


def figures(name, problem, dim):
    runs = read_inputs(name).runs
    (row,) = runs[(runs["problem"] == problem) & (runs["dim"] == dim)].itertuples()
    return row


def test_jso_has_the_figures_that_its_paper_prints():
    """Brest et al. (2017), F5 at D = 30."""
    row = figures("published:cec2017/jso", "cec2017/f5", 30)
    assert (row.algorithm, row.printed_runs, row.budget) == ("jSO", 51, 300_000)
    assert (row.value, row.printed_std) == pytest.approx((8.5568, 2.0980), abs=1e-4)


@pytest.mark.parametrize("key", COMPETITIONS)
def test_the_figures_are_those_of_the_entrants_runs(reference, key):
    (file,) = reference.glob(f"*/{key}_runs.csv")
    runs = pd.read_csv(file)
    ours = read_inputs(f"published:{key}").runs.query("algorithm != 'LSHADE-cnEpSin'")
    ours = ours.assign(
        problem=ours["problem"].str.replace("_early", ""), dim=ours["dim"].astype(int)
    )
    keys = [name for name in ("algorithm", "problem", "dim") if name in runs]
    if "error" in runs:
        runs["best"] = runs["error"].where(runs["error"] > 1e-8, 0)
    else:
        runs["best"] = runs["best"].where(runs["violation"] == 0)
    theirs = runs.groupby(keys)["best"].agg(["min", "max", "median", "mean", "size", "count"])
    both = ours.join(theirs, on=keys)
    ours = ["best", "worst", "median", "mean", "runs", "feasible"]
    both["printed_mean"] = both["value"].where(both["feasible"])
    np.testing.assert_allclose(
        both[[f"printed_{n}" for n in ours]], both[theirs.columns], 1e-8, 1e-8
    )


@pytest.mark.parametrize("key", COMPETITIONS)
def test_what_is_said_to_be_left_out_is_left_out(key):
    competition, runs = COMPETITIONS[key], read_inputs(f"published:{key}").runs
    for entries, functions, _, dim in competition.omissions:
        rows = runs[runs["algorithm"].isin(entries) & ((runs["dim"] == dim) if dim else True)]
        labels = set(map(SUITES[competition.suite].label, functions))
        assert rows["problem"].isin(labels).sum() == 0 if functions else rows.empty


def test_only_the_problems_of_the_other_inputs_are_taken_and_omissions_are_named():
    data = read_inputs([mine(["cec2017/f5", "cec2017/f29"], [1, 2]), "published:cec2024"])
    assert [problem.key for problem in data.problems] == [("cec2017/f5", 30), ("cec2017/f29", 30)]
    assert data.runs["printed"].sum() == 5 + 3
    assert any("L-SRTDE and RDE on function 29 are left out" in text for text in data.caveats)
    assert any("CEC-2024-Results" in text for text in data.caveats)


def test_the_functions_that_both_editions_share_are_compared():
    data = read_inputs([mine(["cec2020/f2"], [1, 2], dim=10), "published:cec2020"])
    assert data.runs["problem"].unique().tolist() == ["cec2020/f2"]
    assert len(data.algorithms) == 4


@pytest.mark.parametrize(
    ("table", "name", "cause"),
    [
        (mine(["cec2017/f5"], [1, 2], budget=1000), "cec2017", "budget of 300,000 .* has 1,000"),
        (mine(["cec2017/f5"], [1, 2], evaluations=10**6), "cec2017", "different budgets"),
        (mine(["cec2017/f5"], [1, 2], dim=10), "cec2024/RDE", "at D = 10; .* are 30"),
        (mine(["cec2020/f4"], [1, 2], dim=10), "cec2020", "earlier edition .*cec2020_early"),
        (mine(["cec2014/f5"], [1, 2]), "cec2017", "none on cec2014/f5"),
        (mine(["F5"], [1, 2]), "cec2017", "--cec-suite cec2017"),
        (mine(["cec2022/f9"], [1, 2], dim=10), "cec2022/EA4eig", "ended outside the box"),
        (mine(["cec2017/f5"], [1, 2]), "cec2017/jS0", "nearest is 'jSO'"),
        (mine(["cec2017/f5"], [1, 2]), "cec2024/BlockEA", "left out, because"),
        (mine(["cec2017/f5"], [1, 2]), "cec2016", "published:cec2017, published:cec2024"),
    ],
)
def test_what_does_not_compare_is_refused_by_its_cause(table, name, cause):
    with pytest.raises(stats.InputError, match=cause):
        read_inputs([table, f"published:{name}"])


@pytest.mark.parametrize("shift", [-3, -0.3, 0.3, 3])
def test_a_difference_counts_only_if_welchs_test_finds_it(shift):
    row = figures("published:cec2017/jSO", "cec2017/f5", 30)
    errors = row.value + shift + np.linspace(-2, 2, 10)
    analysis = stats.analyse_inputs([mine(["cec2017/f5"], errors), "published:cec2017/jSO"])
    test = scipy_stats.ttest_ind_from_stats(
        row.value, row.printed_std, 51, errors.mean(), errors.std(ddof=1), 10, equal_var=False
    )
    assert (test.pvalue < 0.05) == (abs(shift) == 3)
    expected = np.sign(shift) / 2 if test.pvalue < 0.05 else 0
    assert analysis.problems[0].leads == {("jSO", "mine"): expected}
    assert any("rest on means" in text for text in analysis.findings)


def test_a_difference_within_the_printed_digits_is_a_tie_whatever_the_test_says():
    def lead(value):
        table = mine(["cec2020rw/f15"], [value] * 25, dim=7, column="best")
        return stats.analyse_inputs([table, "published:cec2020rw/COLSHADE"]).problems[0].leads

    assert lead(2994.424466) == {("COLSHADE", "mine"): 0}  # It reported 2994.4245 every time.
    assert lead(2994.4240) == {("COLSHADE", "mine"): -0.5}


@pytest.mark.parametrize(("feasible", "lead"), [(25, -0.5), (7, 0), (0, 0.5)])
def test_shares_of_feasible_runs_decide_where_they_differ(feasible, lead):
    """Gurrola-Ramos et al. (2020) report 24% of feasible runs on RC11."""
    mean = figures("published:cec2020rw/COLSHADE", "cec2020rw/f11", 7).value
    violation = [0] * feasible + [0.1] * (25 - feasible)
    table = mine(["cec2020rw/f11"], mean + np.sin(range(25)), 7, "best", violation=violation)
    (result,) = stats.analyse_inputs([table, "published:cec2020rw/COLSHADE"]).problems
    assert result.summary["COLSHADE"].feasibility_rate == 0.24
    assert result.leads == {("COLSHADE", "mine"): lead}


def test_entries_alone_make_a_report_with_their_best_and_worst(tmp_path):
    problems = "cec2020rw/f6,cec2020rw/f11,cec2020rw/f15,cec2020rw/f28"
    stats.analyse_inputs("published:cec2020rw", tmp_path, problems=problems, figures="summary")
    numbers = json.loads((tmp_path / "stats.json").read_text())
    assert numbers["problems"][1]["summary"]["COLSHADE"]["best"] == 107.78178
    assert "rest on means" in (tmp_path / "index.html").read_text()


def test_a_rounded_mean_neither_beats_the_mean_nor_the_optimum_that_it_stands_for():
    table = mine(["cec2020rw/f28"], [16958.202287] * 3, 10, "best")
    data = read_inputs([table, "published:cec2020rw/COLSHADE"])
    data.runs["error"] = data.runs["value"] - 16958.202287  # as beside a study, which knows it
    (result,) = analyse(data).problems
    assert result.summary["COLSHADE"].mean == 16958.202
    assert result.ranks == {"COLSHADE": 1.5, "mine": 1.5}
    assert "beyond_optimum" not in result.flags
