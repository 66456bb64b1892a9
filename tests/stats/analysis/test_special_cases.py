"""Degenerate, incomplete and constrained results: explained in words, never NaN."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from stats import InputError
from stats.analysis.steps import analyse
from stats.dataset import CellInfo, ProblemInfo
from tests.stats.datasets import dataset, infeasible

pytestmark = pytest.mark.filterwarnings("error")

LOW, HIGH = list(range(10)), list(range(20, 30))


def text(analysis):
    return " ".join(analysis.conclusion)


def test_all_values_equal():
    analysis = analyse(dataset({p: {"a": [0.1] * 3, "b": [0.1] * 7, "c": [0.1] * 7} for p in "pq"}))
    result = analysis.to_dict()["problems"][0]
    assert analysis.ranking() == [("a", 2), ("b", 2), ("c", 2)]
    assert (analysis.friedman.statistic, analysis.friedman.p_tie_corrected) == (0, None)
    assert result["anova"]["F"] is None and result["summary"]["b"]["std"] == 0
    assert {(pair["p"], pair["winner"]) for pair in result["rank_sum"]} == {(1, None)}
    assert [pair["difference"] for pair in result["tukey"]] == [0, 0, 0]
    assert "share first place" in text(analysis) and "same result" in text(analysis)


def test_constant_but_different_results_have_a_winner_and_no_anova():
    (result,) = analyse(dataset({"p": {"a": [0] * 10, "b": [1] * 10}})).problems
    assert (result.rank_sum[0].winner, result.anova.F) == ("a", None)
    assert "no_spread" in result.flags


@pytest.mark.parametrize(
    ("results", "words"),
    [
        ({"p": {"a": [1], "b": [2]}}, "one value per algorithm"),
        ({"p": {"a": LOW}}, "nothing to compare"),
        ({"p": {"a": LOW, "b": HIGH}}, "rank-sum test on p alone"),
        ({"p": {"a": LOW, "b": HIGH[:6]}}, "unequal numbers of runs"),
        ({"p": {"a": [1, 2, 3], "b": [4, 5, 6]}}, "too few runs"),
        ({p: {"a": LOW, "b": HIGH} for p in "pqrst"}, "too few problems"),
        ({p: {"a": LOW, "b": HIGH} for p in "pqrstu"}, "wins: it is significantly better than b"),
        ({"p": {"a": [*LOW, np.inf], "b": HIGH}}, "infinite value"),
        ({"p": {"a": [100] * 10, "b": [100 + 4.5e-13] * 10}}, "may reflect rounding"),
        ({"p": {"a": [*LOW, {"status": "failed"}], "b": HIGH}}, "1 failed run (1 of a)"),
        ({"p": {"a": LOW, "b": [{"status": "missing"}]}}, "no rank, for b"),
        ({"p": {"a": LOW}, "q": {"a": [{"status": "failed"}]}}, "No run finished on q"),
        ({"p": {"a": [{"value": -3, "error": -3}], "b": [1]}}, "better than the known optimum"),
        (
            {"p": {n: [{"value": 1, "budget": b}] for n, b in zip("ab", (9, 8), strict=True)}},
            "unequal budgets",
        ),
        (
            {"p": {n: [{"value": 1, "evaluations": e}] for n, e in zip("ab", (9, 5), strict=True)}},
            "unequal budgets",
        ),
    ],
)
def test_special_cases_are_put_into_words(results, words):
    assert words in text(analyse(dataset(results)))


@pytest.mark.parametrize(
    ("error", "spent", "unequal"), [(0, 300, False), (2e-9, 300, False), (0, 900_000, True)]
)
def test_a_solved_run_shows_a_larger_budget_but_not_a_smaller_one(error, spent, unequal):
    runs = {
        "a": [{"value": error, "error": error, "evaluations": spent}],
        "b": [{"value": 1, "error": 1, "evaluations": 1000}],
    }
    assert ("budget" in text(analyse(dataset({"p": runs})))) == unequal


@pytest.mark.parametrize("size", [1e-14, 1e-20, 1e-100])
def test_anova_keeps_a_tiny_spread_beside_a_large_constant(size):
    runs = {"a": [size, 2 * size, 3 * size], "b": [200] * 3, "c": [200] * 3}
    (result,) = analyse(dataset({"p": runs})).problems
    between, within = 2 * 200**2 / 2, 2 * size**2 / 6
    assert (result.anova.df_between, result.anova.df_within) == (2, 6)
    assert approx(between / within, rel=1e-9) == result.anova.F
    assert [pair.winner for pair in result.tukey] == ["a", "a", None]


def test_notes_and_the_origin_caveat_reach_the_conclusion():
    infos = [ProblemInfo("p", note="A stand-in."), ProblemInfo("q", centred=True)]
    analysis = analyse(dataset({p: {"a": LOW, "b": HIGH} for p in "pq"}, infos=infos))
    assert "p: A stand-in." in analysis.caveats
    assert any(c.startswith("On q:") and "origin" in c for c in analysis.caveats)


def test_infeasible_runs_rank_last_by_violation_and_enter_no_mean():
    runs = {
        "feasible": HIGH,
        "mixed": [*LOW[:9], infeasible(-50, 0.1)],
        "near": [infeasible(-10, 1 + i) for i in range(10)],
        "far": [infeasible(-99, 100 + i) for i in range(10)],
    }
    analysis = analyse(dataset({"p": runs}))
    (result,) = analysis.problems
    assert [name for name, _ in analysis.ranking()] == list(runs)
    winners = {(pair.a, pair.b): pair.winner for pair in result.rank_sum}
    assert (winners["far", "near"], winners["feasible", "near"]) == ("near", "feasible")
    mixed, near = result.summary["mixed"], result.summary["near"]
    assert (mixed.runs, mixed.feasibility_rate, mixed.best, mixed.mean) == (10, 0.9, 0, 4)
    assert (near.mean, near.best, near.least_violation) == (None, None, 1)
    assert len(result.tukey) == 6 and not any(pair.winner for pair in result.tukey)
    assert "no feasible point" in text(analysis)


def test_a_lead_in_feasibility_outweighs_any_lead_in_value():
    results = {"p": {"a": [1], "b": [infeasible(0, 1e-9)]}, "q": {"a": [1e9], "b": [0]}}
    (pair,) = analyse(dataset(results)).signed_rank
    assert (pair.r_plus, pair.r_minus) == (2, 1)


def test_minimised_and_maximised_problems_mix():
    results = {"cost": {"a": LOW, "b": HIGH}, "load": {"a": HIGH, "b": LOW}}
    analysis = analyse(dataset(results, infos=[ProblemInfo("load", maximize=True)]))
    assert analysis.ranking() == [("a", 1), ("b", 2)]
    assert analysis.signed_rank[0].rank_sum.wins == 2
    load = analysis.problems[1]
    assert (load.summary["a"].best, load.summary["a"].worst, load.tukey[0].difference) == (
        29,
        20,
        20,
    )


def test_an_incomplete_matrix_ranks_only_common_problems():
    results = {"p": {"a": [1], "b": [2], "c": [0]}} | {p: {"a": [2], "b": [1]} for p in "qr"}
    analysis = analyse(dataset(results))
    assert analysis.ranking() == [("c", 1), ("a", 2), ("b", 3)]
    assert [pair.problems for pair in analysis.signed_rank] == [3, 1, 1]
    assert "1 of 3 problems" in text(analysis)
    (complete,) = analysis.breakdowns
    assert complete.friedman.mean_ranks == approx({"a": 5 / 3, "b": 4 / 3})


def test_parts_with_different_algorithms_are_ranked_apart():
    results = {p: {"a": LOW, "b": HIGH} for p in "pq"} | {"r": {"c": HIGH, "d": LOW}}
    cells = {
        (name, (problem, None)): CellInfo(100, 10, "second" if problem == "r" else "first")
        for problem, runs in results.items()
        for name in runs
    }
    analysis = analyse(dataset(results, cells=cells))
    assert analysis.ranking() == []
    assert analysis.to_dict()["friedman"]["mean_ranks"] == dict.fromkeys("abcd")
    assert "In first, there are too few problems (2)" in text(analysis)
    assert "On q, a (median 4.5) is significantly better than b." in text(analysis)
    assert "In second, d wins: it is significantly better than c on r." in text(analysis)


def test_ranks_by_dimension_and_group():
    infos = [ProblemInfo(f"p{i}", 10 if i < 2 else 30, group="xy"[i % 2]) for i in range(4)]
    results = {info.label: {"a": [info.dim], "b": [20]} for info in infos}
    breakdowns = analyse(dataset(results, infos=infos)).breakdowns
    ranks = {subset.name: subset.friedman.mean_ranks["a"] for subset in breakdowns}
    assert ranks == {"D = 10": 1, "D = 30": 2, "x": 1.5, "y": 1.5}


def test_large_margins_on_a_minority_of_problems_win_no_verdict():
    results = {f"p{i}": {"a": [1], "b": [0.999 if i < 21 else 100 + i]} for i in range(40)}
    analysis = analyse(dataset(results))
    assert (analysis.signed_rank[0].winner, analysis.verdict[0].winner) == ("a", None)
    assert analysis.findings[0].startswith("There is no clear winner")
    assert "those of a on 21 of 40 problems" in analysis.caveats[0]


@pytest.mark.parametrize("scale", [1e-250, 1e250])
def test_the_size_of_the_values_does_not_matter(scale):
    runs = {"a": np.sqrt(LOW), "b": np.sqrt(HIGH)}
    plain, scaled = (
        analyse(dataset({"p": {name: factor * v for name, v in runs.items()}})).problems[0]
        for factor in (1, scale)
    )
    assert (scaled.anova.F, scaled.tukey[0].p) == approx(
        (plain.anova.F, plain.tukey[0].p), rel=1e-12
    )
    assert scaled.summary["a"].std / scale == approx(plain.summary["a"].std)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"control": "JADE"}, "the nearest is 'jade'"),
        ({"alpha": 5}, "alpha"),
        ({"alpha": np.nan}, "alpha"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        analyse(dataset({"p": {"jade": LOW, "de": HIGH}}), **options)


def test_a_study_keeps_its_report_when_its_control_failed():
    results = {"p": {"a": LOW, "b": HIGH, "c": [{"status": "failed"}]}}
    analysis = analyse(dataset(results, options={"control": "c", "alpha": 0.01}))
    assert (analysis.control, analysis.alpha) == (None, 0.01)
    assert "The control, c, has no results" in text(analysis)


def test_nothing_finished_and_too_many_comparisons_are_refused():
    with pytest.raises(InputError, match="no run finished"):
        analyse(dataset({"p": {"a": [{"status": "failed"}]}}))
    with pytest.raises(InputError, match="limit is 600,000"):
        analyse(dataset({f"p{i}": {f"a{j}": [1] for j in range(200)} for i in range(31)}))


VALUES = st.floats(allow_nan=False) | st.sampled_from([0.0, 0.1, 1.0])
RUNS = st.lists(VALUES | st.builds(infeasible, VALUES, st.floats(1e-9)), min_size=1, max_size=6)
RESULTS = st.dictionaries(
    st.sampled_from("pqr"), st.dictionaries(st.sampled_from("abc"), RUNS, min_size=1), min_size=1
)


@given(RESULTS, st.randoms(use_true_random=False))
def test_any_results_give_strict_json_whatever_their_order(results, random):
    def shuffled(items):
        return random.sample(list(items), len(items))

    other = {
        problem: {name: shuffled(runs) for name, runs in shuffled(samples.items())}
        for problem, samples in shuffled(results.items())
    }
    first, second = (analyse(dataset(r)).to_dict() for r in (results, other))
    assert json.dumps(first, allow_nan=False) == json.dumps(second, allow_nan=False)


@given(RESULTS)
def test_maximising_the_negated_values_changes_no_verdict(results):
    def verdicts(analysis):
        tests = [test for result in analysis.problems for test in (result.rank_sum, result.dunn)]
        return analysis.ranking(), analysis.signed_rank, tests

    lower = dataset(results)
    higher = dataset(results, maximize=True)
    higher = replace(higher, runs=higher.runs.assign(value=-higher.runs["value"]))
    assert verdicts(analyse(lower)) == verdicts(analyse(higher))
