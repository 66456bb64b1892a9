"""Answers computed with R, baycomp and perprof-py."""

import json

import numpy as np
import pytest
from pytest import approx

from stats.analysis.across_problems.bayesian import posterior
from stats.analysis.anytime import running_time
from stats.analysis.papers.prediction_intervals import mean_interval
from stats.analysis.per_problem import power
from stats.analysis.per_problem.signs import Family
from stats.analysis.steps import analyse
from tests.stats.datasets import dataset, infeasible


@pytest.fixture
def cases(reference):
    return json.loads((reference / "stats" / "more.json").read_text("utf-8"))


def test_verdict(cases):
    def run(given):
        return infeasible(0, given["violation"]) if isinstance(given, dict) else given

    for case in cases["verdict"]:
        results = {
            problem: {name: list(map(run, runs)) for name, runs in samples.items()}
            for problem, samples in case["runs"].items()
        }
        found = analyse(dataset(results, maximize=case["maximize"])).verdict
        for pair, expected in zip(found, case["expected"], strict=True):
            assert np.add(pair.leads, 0.5) == approx(expected.pop("a12"))
            expected["p_adjusted"] = expected.pop("p_holm")
            assert {key: getattr(pair, key) for key in expected} == approx(expected)


def test_signs(cases):
    for case in cases["signs"]:
        (result,) = analyse(dataset({"p": case["runs"]})).problems
        for kind, expected in case["expected"].items():
            found = Family(kind, 0.05, case["control"]).signs(result.rank_sum)
            rivals = ((({s.a, s.b} - {case["control"]}), s.p) for s in found)
            assert {names.pop(): p for names, p in rivals if len(names) == 1} == approx(expected)


def test_bayesian(cases):
    for case in cases["bayesian"]:
        (found,) = posterior(np.array([case["differences"]]), case["rope"])
        assert found == approx(list(case["expected"]["signed_rank"].values()), abs=0.015)


def test_welch(cases):
    for case in cases["welch"]:
        analysis, expected = analyse(dataset({"p": case["runs"]})), case["expected"]
        found = analysis.to_dict()["problems"][0]
        assert found["welch"] == approx({"F": expected["F"], "p": expected["p"]})
        assert analysis.problems[0].welch.df == approx(expected["df"])
        for ours, theirs in zip(found["games_howell"], expected["games_howell"], strict=True):
            assert (ours.pop("a"), ours.pop("b")) == (theirs.pop("a"), theirs.pop("b"))
            assert ours == approx(theirs, rel=1e-3)


def test_run_count(cases):
    for case in cases["run_count"]:
        level = case["comparisons"], case["alpha"]
        assert power.runs_needed(case["a12"], *level) == case["expected"]["runs"]
        least = power.detectable_a12(case["runs_made"], *level)
        assert least == approx(case["expected"]["detectable_a12"])


def test_profiles(cases):
    for case in cases["profiles"]:
        cost, expected = np.nan_to_num(np.array(case["cost"], float), nan=np.inf), case["expected"]
        ratios = running_time.performance_ratios(cost)
        assert running_time.profile(ratios, case["tau"]).tolist() == expected["performance"]
        gradients = running_time.simplex_gradients(cost, case["dims"])
        assert running_time.profile(gradients, case["kappa"]).tolist() == expected["data"]


def test_printed_mean(cases):
    for case in cases["printed_mean"]:
        ours = np.array(case["ours"], float)
        found = mean_interval(ours, case["printed_runs"], case["printed_std"], 0.05)
        assert found == approx((case["expected"]["low"], case["expected"]["high"]))
