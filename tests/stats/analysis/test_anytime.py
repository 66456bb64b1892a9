"""Targets, running times, curves and ranks by budget, on traces small enough to work out."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from stats.analysis.steps import analyse
from stats.dataset import ProblemInfo
from tests.stats.datasets import traced

ERRORS = ProblemInfo("p", measure="error")
RUNS = {
    "quick": [[(10, 50), (100, 0)], [(10, 50), (300, 0)], [(10, 50), (1000, 0.5)]],
    "late": [[(10, 500), (600, 0)]] * 3,
}


@pytest.fixture(scope="module")
def analysis():
    return analyse(traced(ERRORS, RUNS, budget=1000))


def test_expected_running_time_charges_failed_runs_to_the_successes(analysis):
    quick = analysis.problems[0].attainment["quick"]
    assert quick.targets == approx(10.0 ** np.arange(2, -9, -1))
    assert quick.success_rate == approx([1, 1, 1] + [2 / 3] * 8)
    assert quick.ert == approx([10, 1400 / 3, 1400 / 3] + [(100 + 300 + 1000) / 2] * 8)


def test_ecdf_counts_run_and_target_pairs(analysis):
    ecdf = analysis.anytime.ecdf
    quick, late = (dict(zip(ecdf.shares, ecdf.values[name], strict=True)) for name in RUNS)
    assert (quick[0.001], quick[0.01]) == (0, approx(2 / 51))  # 50 meets 100 and 63.1
    assert quick[0.1] == approx((51 + 2 + 2) / 153)
    assert quick[1.0] == approx((51 + 51 + 12) / 153)  # 0.5 meets 10^(10/5) to 10^(-1/5)
    assert (late[0.5], late[0.6]) == (0, 1)


def test_ranks_by_budget_end_at_the_final_ranking(analysis):
    ranks = analysis.anytime.mean_ranks
    assert ranks.values["late"] == [2] * 9 + [1] * 5
    assert {name: row[-1] for name, row in ranks.values.items()} == dict(analysis.ranking())


def test_a_run_that_stopped_early_holds_its_value(analysis):
    curves = analysis.problems[0].curves["quick"]
    assert curves.evaluations.tolist() == [10, 1000]
    assert curves.quartiles.T.tolist() == [[50, 50, 50], [0, 0, 0.25]]


def test_infeasible_points_meet_no_target_and_join_no_curve():
    info = ProblemInfo("p", maximize=True, optimum=850.0, constrained=True)
    runs = {"a": [[(10, 2000, 5.0), (50, 849.5, 0.0), (80, 849.995, 0.0)]], "b": [[(10, 1, 0.0)]]}
    analysis = analyse(traced(info, runs, budget=100))
    (result,) = analysis.problems
    assert result.attainment["a"].targets == approx([100, 10, 1, 0.1, 0.01])
    assert result.attainment["a"].ert == [50, 50, 50, 80, 80]
    assert result.attainment["b"].ert == [None] * 5
    assert result.curves["a"].quartiles[1].tolist() == [-np.inf, 849.5, 849.995, 849.995]
    assert analysis.anytime.mean_ranks.values["a"][4:] == [2] * 4 + [1] * 6


@pytest.mark.parametrize(
    ("info", "sign", "target"),
    [(ERRORS, 1, 10**4.4), (ProblemInfo("p"), 1, 2e4), (ProblemInfo("p", maximize=True), -1, -2e4)],
)
def test_the_running_time_is_to_a_target_that_half_of_all_runs_reach(info, sign, target):
    ends = {"a": [(100, 1e4), (300, 2e4)], "b": [(50, 5e4), (70, 9e4)]}
    runs = {
        name: [[(10, sign * 1e6), (at, sign * v)] for at, v in own] for name, own in ends.items()
    }
    (found,) = analyse(traced(info, runs, budget=1000)).running_times.values()
    assert (found.target, found.ert) == (approx(target), {"a": 200, "b": np.inf})


def test_a_failed_run_is_unsuccessful_and_costs_its_budget():
    data = traced(ERRORS, {"a": [[(100, 0)]] * 2, "b": [[(100, 0)]] * 2}, budget=1000)
    runs = data.runs.assign(status=["failed", "ok", "ok", "ok"])
    analysis = analyse(replace(data, runs=runs))
    found = analysis.problems[0].attainment["a"]
    assert (found.success_rate[-1], found.ert[-1]) == (0.5, 1100)
    assert analysis.anytime.ecdf.values["a"][-1] == 0.5
    assert analysis.anytime.mean_ranks.values["a"][-1] == 2
