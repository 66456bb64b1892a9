import csv
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import yaml
from scipy import stats

from stats import InputError
from stats.analysis.papers import prediction_intervals
from stats.analysis.papers.reproduction import published
from stats.analysis.steps import analyse
from stats.dataset import CellInfo, ProblemInfo, Traces
from stats.printed_figures import read_printed
from stats.report.sections.published import published as section
from stats.report.view import View
from tests.stats.datasets import dataset
from tests.validation.verdicts import reproductions

PRINTED = Path(__file__).parents[3] / "conf" / "published"
VALUES = stats.norm.ppf((np.arange(30) + 0.5) / 30, 100, 1)


def study(statistics, row, runs=VALUES, info=None, fields=None, **table):
    runs = [run if isinstance(run, dict) else {"value": run, "best": run} for run in runs]
    table = {"name": "T", "statistics": statistics, "figures": {"a": {"p": row}}} | table
    options = {"published": {"paper": "Doe (2020)", "tables": [table]}}
    runs = [{"budget": 1000} | run for run in runs]
    return dataset(
        {"p": {"a": runs}}, infos=[info] if info else [], options=options, **fields or {}
    )


def judge(*args, **options):
    return published(study(*args, **options), 0.05).figures[0]


def test_the_interval_of_a_mean_ends_where_students_test_is_significant():
    for end in prediction_intervals.mean_interval(VALUES[:12], 51, 2.5, 0.05):
        ours = VALUES[:12].mean(), VALUES[:12].std(ddof=1), 12
        test = stats.ttest_ind_from_stats(*ours, end, 2.5, 51, equal_var=True)
        assert test.pvalue == pytest.approx(0.05)


def test_the_interval_of_a_spread_seldom_misses_a_second_skewed_study():
    misses = 0
    for sample in np.random.default_rng(1).exponential(size=(200, 40)):
        low, high = prediction_intervals.std_interval(sample[:15], 25, 0.05)
        misses += not low <= sample[15:].std(ddof=1) <= high
    assert 0 < misses <= stats.binom.ppf(0.999, 200, 0.05)
    assert prediction_intervals.spread(VALUES * 1e-250) / 1e-250 == pytest.approx(
        VALUES.std(ddof=1)
    )


@pytest.mark.parametrize("draw", ["normal", "exponential", "uniform"])
@pytest.mark.parametrize("rank", [1, 13, 25])
def test_order_intervals_seldom_miss_a_second_study_of_the_same_algorithm(draw, rank):
    samples = getattr(np.random.default_rng(rank), draw)(size=(200, 40))
    misses = 0
    for sample in samples:
        low, high = prediction_intervals.order_interval(sample[:15], rank, 25, 0.05)
        misses += not low <= np.sort(sample[15:])[rank - 1] <= high
    assert misses <= stats.binom.ppf(0.999, 200, 0.05)


@pytest.mark.parametrize(
    ("statistic", "printed", "minimising", "maximising"),
    [
        ("mean", "100.3", "reproduced", "reproduced"),
        ("mean", "101.0", "better", "worse"),
        ("mean", "101", "reproduced", "reproduced"),  # it may be 100.5
        ("mean", "99.0", "worse", "better"),
        ("median", "98.0", "worse", "better"),
        ("best", "97.5", "reproduced", "better"),
        ("best", "90.0", "worse", "better"),
        ("worst", "97.5", "worse", "reproduced"),
        ("std", "1.2", "reproduced", "reproduced"),
        ("std", "3.0", "better", "better"),
        ("std", "0.00E+00", "worse", "worse"),
    ],
)
def test_verdicts_follow_the_interval_the_rounding_and_the_sense(
    statistic, printed, minimising, maximising
):
    for maximize, verdict in ((False, minimising), (True, maximising)):
        figure = judge([statistic], printed, info=ProblemInfo("p", maximize=maximize))
        assert figure.verdict == verdict
        assert figure.low <= figure.ours <= figure.high


def test_a_smaller_study_in_the_paper_widens_the_interval():
    def verdict(runs):
        data = study(["mean", "std"], "100.90 1.0")
        data.options["published"]["tables"][0]["runs"] = runs
        return published(data, 0.05).figures[0].verdict

    assert (verdict(3), verdict(100)) == ("reproduced", "better")


def test_errors_are_compared_with_errors_and_the_stopping_rule_is_a_tie():
    info = ProblemInfo("p", measure="error", optimum=300.0, stop_error=1e-8)
    runs = [{"value": 0.0, "error": 0.0, "best": 300.0}] * 3
    assert judge(["mean"], "5.2E-14", runs, info, errors=True).verdict == "reproduced"
    assert judge(["mean"], "5.2E-04", runs * 4, info, errors=True).verdict == "better"
    assert judge(["mean"], "5.2E-04", runs, info, errors=True).verdict == "inconclusive"
    assert judge(["mean"], "300", runs, info).verdict == "reproduced"


def test_an_interval_does_not_pass_the_optimum():
    assert judge(["best"], "97", info=ProblemInfo("p", optimum=97.7)).low == 97.7


def test_what_cannot_be_compared_says_why():
    bad = {"value": 1.0, "best": 1.0, "feasible": False}
    changed = {"cells": {("a", ("p", None)): CellInfo(10, 30, overridden=True)}}
    notes = [{"problems": ["q"], "remark": "No."}, {"not_comparable": "Another model."}]
    cases = {
        "Another model.": judge(["mean"], "100", notes=notes),
        "Not run": judge(["mean"], "100", dim=30),
        "at least 3 runs": judge(["mean"], "100", VALUES[:2]),
        "at least 10 runs": judge(["best"], "100", VALUES[:9]),
        "1 of our runs have no feasible": judge(["mean"], "100", [bad, *VALUES]),
        "command line changed": judge(["mean"], "100", fields=changed),
    }
    for reason, figure in cases.items():
        assert (figure.verdict, figure.remarks) == ("not comparable", [])
        assert reason in figure.reason
        assert figure.ours is None or figure.ours > 90


def test_one_run_is_judged_by_the_printed_spread():
    assert judge(["mean", "std"], "100.0 1.0", [101.5]).verdict == "reproduced"
    assert judge(["mean", "std"], "100.0 1.0", [102.5]).verdict == "worse"


@pytest.mark.parametrize("runs", [1, 3, 10])
def test_a_far_worse_result_never_reproduces_and_a_true_one_is_seldom_rejected(runs):
    assert not any(counts["reproduced"] for counts in reproductions(runs, 1000, 25).values())
    true = reproductions(runs, 1, 25)["mean"]
    assert true["better"] + true["worse"] <= stats.binom.ppf(0.999, 25, 0.05) < true["reproduced"]


@pytest.mark.parametrize(("runs", "statistics"), [(3, 1), (10, 3)])
def test_a_few_skewed_runs_seldom_reject_a_true_mean_worst_value_or_spread(runs, statistics):
    counts = reproductions(runs, 1, 80)
    for kind in ["mean without std", "worst", "std"][:statistics]:
        assert (
            counts[kind]["better"] + counts[kind]["worse"]
            <= 0.075 * 80
            < counts[kind]["reproduced"]
        )


@pytest.mark.parametrize("runs", [3, 5, 10])
def test_a_very_long_tail_seldom_rejects_a_true_reproduction(runs):
    for counts in reproductions(runs, 1, 400, "lognormal 3.5").values():
        assert counts["better"] + counts["worse"] <= 0.075 * 400


@pytest.mark.parametrize("statistic", ["mean", "std", "worst"])
def test_the_interval_for_skewed_runs_holds_at_any_shift_and_scale(statistic):
    printed = {"mean": np.mean, "std": lambda x: x.std(ddof=1), "worst": np.max}[statistic]
    misses = 0
    for sample in 5060 + 0.01 * np.random.default_rng(2).lognormal(0, 1.5, (400, 35)):
        low, high = prediction_intervals.skewed_interval(sample[:5], statistic, 30, 0.05)
        misses += not low <= printed(sample[5:]) <= high
    assert 0 < misses <= stats.binom.ppf(0.999, 400, 0.05)


@pytest.mark.parametrize(
    ("printed", "verdict"),
    [
        ("1.0E-03", "inconclusive"),
        ("1.5E+03", "reproduced"),
        ("2E+04", "inconclusive"),
        ("9E+04", "inconclusive"),  # as three runs are too few to rule out a very long tail
        ("9E+07", "better"),
    ],
)
@pytest.mark.parametrize("optimum", [0.0, None])
def test_an_interval_that_reaches_the_optimum_proves_nothing(printed, verdict, optimum):
    figure = judge(["mean"], printed, [120, 950, 4300], ProblemInfo("p", optimum=optimum))
    assert figure.verdict == verdict and bool(figure.reason) == (verdict == "inconclusive")


def test_an_interval_that_spans_the_budget_proves_nothing():
    runs = [{"value": i, "best": i, "last_improvement": 50 + 100 * i} for i in range(10)]
    assert judge(["last_improvement"], "900", runs).verdict == "inconclusive"
    assert judge(["last_improvement"], "60", runs).verdict == "reproduced"


def test_counts_of_evaluations_come_from_the_best_run_and_from_feasible_points():
    runs = [
        {"value": best, "best": best, "last_improvement": last, "trace": trace}
        for trace, (best, last) in enumerate([(5.0, 30), (1.01, 40), (1.02, 90)])
    ]
    traces = Traces(
        offsets=np.array([0, 1, 4, 6]),
        evaluations=np.array([30, 10, 20, 40, 5, 90]),
        value=np.array([5, 0.5, 1.05, 1.01, 3, 1.02]),
        violation=np.array([0, 1.0, 0, 0, 0, 0]),
    )
    options = {"info": ProblemInfo("p", optimum=1.0), "fields": {"traces": traces}}
    assert judge(["last_improvement"], "50", runs, **options).ours == 40
    figure = judge(["evaluations_to_target"], "50", runs, target=0.1, **options)
    assert (figure.ours, figure.remarks) == (55, ["2 of 3 runs reached an error of 0.1."])


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"statistics": ["average"]}, "unknown key or statistic 'average'"),
        ({"run": 5}, "unknown key or statistic 'run'"),
        ({"figures": {"a": {"p": "1 2"}}}, "a on p needs a number or -"),
        ({"figures": {"a": {"p": "1,5"}}}, "a on p needs a number or -"),
        ({"statistics": ["evaluations_to_target"]}, "lacks the key 'target'"),
        ({"figures": None}, "malformed"),
    ],
)
def test_malformed_figures_are_refused(table, message):
    table = {"name": "T", "statistics": ["mean"], "figures": {"a": {"p": "1"}}} | table
    with pytest.raises(InputError, match=message):
        read_printed({"paper": "Doe", "tables": [table]})


def test_the_verdicts_reach_the_conclusion_the_json_and_the_page():
    data = study(["mean", "std"], "100.0 3.0", notes=[{"statistics": ["std"], "remark": "Odd."}])
    analysis = analyse(data)
    assert "Doe (2020): 1 reproduced, 1 where this study is better" in analysis.conclusion[0]
    assert analysis.to_dict()["published"]["figures"][1]["verdict"] == "better"
    view = type("View", (), {"analysis": analysis})
    (table,) = section(view).blocks[-1].blocks
    row = [cell.text for cell in table.cells()[1]]
    assert row[2:5] + row[-3:] == ["std", "3.0", "0.9958", "30", "better", "(1)"]
    assert table.notes[0] == "(1) Odd."
    assert analyse(replace(data, options={})).published is None


def two_algorithms(table, other=VALUES + 5, **options):
    runs = {"a": VALUES, "b": other}
    runs = {
        name: [{"value": v, "best": v, "budget": 1000} for v in own] for name, own in runs.items()
    }
    paper = {"paper": "Doe (2020)", "tables": [{"name": "T", "runs": 30} | table]}
    return dataset({"p": runs}, options={"published": paper}, **options)


@pytest.mark.parametrize(
    ("row", "shift", "verdict"),
    [
        ("465 3E-11", 1, "reproduced"),
        ("465 3E-11", 0.1, "worse"),
        ("465 3E-11", -1, "worse"),
        ("900 0.83", 0.1, "reproduced"),
        ("915 -", 1, "better"),
        ("1133 0.0013", -1, "reproduced"),
        ("1133 0.0013", 0.1, "better"),
    ],
)
def test_a_printed_test_is_judged_by_its_outcome(row, shift, verdict):
    table = {"statistics": ["rank_sum", "p"], "against": "a", "figures": {"b": {"p": row}}}
    (figure,) = published(two_algorithms(table, VALUES + shift), 0.05).figures
    assert figure.verdict == verdict
    assert figure.ours == pytest.approx(stats.rankdata([*VALUES, *VALUES + shift])[:30].sum())
    (fewer,) = published(two_algorithms(table, VALUES[:20]), 0.05).figures
    assert (fewer.verdict, fewer.runs) == ("not comparable", 20)


def test_a_quoted_rival_is_shown_and_tested_but_neither_judged_nor_ranked():
    figures = {"Q": {"p": "99.0 2.0"}, "Odd": {"p": "1.0 2.0"}}
    notes = [{"algorithms": ["Odd"], "not_comparable": "A misprint."}]
    table = {"statistics": ["mean", "std"], "quoted": True, "figures": figures, "notes": notes}
    analysis = analyse(two_algorithms(table))
    assert not analysis.published.figures
    assert analysis.algorithms == list(analysis.decision.ranks) == ["a", "b"]
    assert analysis.printed_rivals.tally("a") == {"Q": (0, 0, 1)}
    welch = stats.ttest_ind_from_stats(100, VALUES.std(ddof=1), 30, 99, 2, 30, equal_var=False)
    assert analysis.printed_rivals.tests[0].p == pytest.approx(welch.pvalue)
    (shown,) = section(View(analysis)).blocks[-1].blocks
    assert [row[1] for row in shown.rows] == ["a", "b", "Q", "Odd"]
    assert [cell.text for cell in shown.cells()[-1]] == ["p", "Odd", "printed only", "1.0", "2.0"]


def test_a_quoted_objective_is_tested_against_our_errors_on_one_scale():
    table = {"statistics": ["mean", "std"], "quoted": True, "figures": {"Q": {"p": "399.0 2.0"}}}
    info = ProblemInfo("p", measure="error", optimum=300.0)
    test = analyse(two_algorithms(table, infos=[info])).printed_rivals.tests[0]
    assert test.difference == pytest.approx(1)


def test_every_reference_figure_is_carried_as_printed(reference):
    with (reference / "published.csv").open() as file:
        rows = list(csv.DictReader(file))
    for paper in {row["paper"] for row in rows}:
        _, figures = read_printed(yaml.safe_load((PRINTED / f"{paper.lower()}.yaml").read_text()))
        ours = Counter((f.algorithm.replace("_", ""), f.text, f.runs) for f in figures)
        theirs = Counter(
            (row["algorithm"].lower().replace("-", ""), row["value"], int(row["runs"] or 0) or None)
            for row in rows
            if row["paper"] == paper
        )
        assert not theirs - ours


@pytest.mark.parametrize("file", sorted(PRINTED.glob("*.yaml")), ids=lambda file: file.stem)
def test_every_figure_stands_in_the_papers_text(reference, file):
    (paper,) = (reference.parent / "papers").glob(f"{file.stem}*.txt")
    text = paper.read_text().replace("–", "-").replace("−", "-")
    _, figures = read_printed(yaml.safe_load(file.read_text()))
    digits = text + text.replace(",", "")
    assert not [figure.text for figure in figures if figure.text.lstrip("-") not in digits]


@pytest.mark.parametrize(("limit", "remarks"), [("p", ("Odd.",)), ("p10", ()), (["p10"], ())])
def test_a_note_may_name_one_problem_without_a_list(limit, remarks):
    table = {"name": "T", "statistics": ["mean"], "figures": {"a": {"p": "1"}}}
    table["notes"] = [{"problems": limit, "remark": "Odd."}]
    assert read_printed({"paper": "P", "tables": [table]})[1][0].remarks == remarks
