"""Worked examples with published answers."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from stats.analysis.steps import analyse
from tests.stats.datasets import dataset, wide


@pytest.fixture
def table(reference):
    return lambda name: pd.read_csv(reference / "stats" / f"{name}.csv", index_col=0)


def find(pairs, a, b):
    return next(pair for pair in pairs if {pair.a, pair.b} == {a, b})


def test_demsar_2006_from_the_printed_ranks(table):
    ranks = table("demsar2006_ranks")
    friedman = analyse(wide(ranks), control="C4.5").friedman
    means = [friedman.mean_ranks[name] for name in ranks]
    assert means == approx([3.143, 2.000, 2.893, 1.964], abs=5e-4)
    assert friedman.statistic == approx(9.28, abs=5e-3)
    assert friedman.statistic_tie_corrected == approx(10.228346, abs=1e-6)
    assert (friedman.iman_davenport.F, friedman.iman_davenport.df) == (
        approx(3.69, abs=5e-3),
        (3, 39),
    )
    assert friedman.critical_difference == approx(1.253559, abs=1e-6)
    assert analyse(wide(ranks), alpha=0.1).friedman.critical_difference == approx(
        1.118060, abs=1e-6
    )
    z = {gap.b: -gap.z for gap in friedman.against_control}
    assert z == approx({"C4.5+m": 2.342, "C4.5+cf": 0.512, "C4.5+m+cf": 2.4154}, abs=5e-4)
    rejected = {gap.b for gap in friedman.against_control if gap.p_holm < 0.05}
    assert rejected == {"C4.5+m", "C4.5+m+cf"}


def test_demsar_2006_from_the_scores(table):
    scores = table("demsar2006_auc")
    analysis = analyse(wide(scores, maximize=True))
    friedman = analysis.friedman
    means = [friedman.mean_ranks[name] for name in scores]
    assert means == approx([3.1429, 2.0000, 2.9286, 1.9286], abs=5e-5)
    statistics = friedman.statistic, friedman.statistic_tie_corrected, friedman.iman_davenport.F
    assert statistics == approx((9.857143, 10.952381, 3.986667), abs=1e-6)
    pair = find(analysis.signed_rank, "C4.5", "C4.5+m")
    assert (pair.b, pair.r_minus, pair.r_plus) == ("C4.5+m", 93, 12)
    assert pair.p == approx(0.010968, abs=1e-6)


def test_nist_handbook_anova_and_tukey(table):
    groups = table("nist_handbook_tukey").groupby("group")["value"]
    (result,) = analyse(dataset({"p": {str(name): list(runs) for name, runs in groups}})).problems
    assert (result.anova.F, result.anova.p) == approx((9.723840, 0.00068445), rel=1e-5)
    assert (result.anova.df_between, result.anova.df_within) == (3, 16)
    for a, b, low, high, p in [
        ("2", "1", 0.29, 4.47, 0.023),
        ("3", "1", 1.13, 5.31, 0.002),
        ("1", "4", -2.25, 1.93, 0.996),
        ("2", "3", -2.93, 1.25, 0.664),
        ("2", "4", 0.13, 4.31, 0.035),
        ("3", "4", 0.97, 5.15, 0.003),
    ]:
        pair = find(result.tukey, a, b)
        interval = (pair.low, pair.high) if pair.a == a else (-pair.high, -pair.low)
        assert interval == approx((low, high), abs=5e-3)
        assert pair.p == approx(p, abs=5e-4)


def test_garcia_and_herrera_2008(table):
    accuracy = table("garcia2008_accuracy")
    analysis = analyse(wide(accuracy, maximize=True))
    friedman, f_test = analysis.friedman, analysis.friedman.iman_davenport
    means = [friedman.mean_ranks[name] for name in accuracy]
    assert means == approx([2.1, 3.25, 2.2, 4.333333, 3.116667], abs=1e-6)
    assert (friedman.statistic, f_test.F) == approx((39.647, 14.309), abs=5e-4)
    assert (friedman.p, f_test.p) == approx((5.121e-08, 1.593e-09), rel=5e-4)
    assert friedman.statistic_tie_corrected == approx(39.912752, abs=1e-6)
    assert friedman.critical_difference == approx(1.113609, abs=1e-6)
    for a, b, *expected in table("garcia2008_pairs_expected").itertuples():
        gap, pair = find(friedman.pairs, a, b), find(analysis.signed_rank, a, b)
        assert [gap.p, gap.p_holm, pair.p, pair.p_adjusted] == approx(expected, rel=1e-6)


@pytest.mark.parametrize(("third", "mean_rank_p"), [("CN2", 0.0067), ("Kernel", 0.0707)])
def test_only_the_mean_rank_test_depends_on_the_pool(table, third, mean_rank_p):
    names = ["k-NN(k=1)", "NaiveBayes"]
    analysis = analyse(wide(table("garcia2008_accuracy")[[*names, third]], maximize=True))
    assert find(analysis.friedman.pairs, *names).p == approx(mean_rank_p, abs=5e-5)
    assert find(analysis.signed_rank, *names).p == approx(0.058439, abs=1e-6)


def test_garcia_et_al_2010(table):
    accuracy = table("garcia2010_accuracy")
    friedman = analyse(wide(accuracy, maximize=True)).friedman
    means = [friedman.mean_ranks[name] for name in accuracy]
    assert means == approx([1.7708, 2.4792, 2.4792, 3.2708], abs=5e-5)
    statistics = friedman.statistic, friedman.statistic_tie_corrected, friedman.iman_davenport.F
    assert statistics == approx((16.225, 16.361345, 6.690722), abs=1e-6)
    assert (friedman.p, friedman.iman_davenport.p) == approx((0.00101967, 0.000497), rel=1e-3)


@pytest.mark.parametrize(("maximize", "best"), [(False, "low"), (True, "high")])
def test_thirty_separated_runs_give_the_p_value_that_papers_print(maximize, best):
    runs = {"p": {"low": np.arange(30), "high": 100 + np.arange(30)}}
    analysis = analyse(dataset(runs, maximize=maximize))
    (result,) = analysis.problems
    (pair,) = result.rank_sum
    assert f"{pair.p:.2e}" == "3.02e-11"
    assert pair.winner == result.tukey[0].winner == result.dunn[0].winner == best
    assert pair.a12 == (pair.a == best)
    assert (result.tukey[0].a, result.tukey[0].difference) == ("high", 100)
    assert analysis.ranking()[0] == (best, 1)
    assert analysis.findings[0].startswith(f"{best} wins")


def test_anova_keeps_its_digits_under_thirteen_equal_leading_ones():
    """NIST's reference data set SmLs07, whose certified F is 21 and residual deviation 0.1."""
    centres = [4, 3, 5, 3, 5, 3, 5, 3, 5]
    runs = {
        f"group {index}": [float(f"1000000000000.{d}") for d in [c, *[c - 1, c + 1] * 10]]
        for index, c in enumerate(centres)
    }
    (result,) = analyse(dataset({"p": runs})).problems
    assert approx(21, rel=1e-12) == result.anova.F
    assert result.summary["group 0"].std == approx(0.1, rel=1e-12)
    assert result.tukey[0].difference == approx(0.1, rel=1e-12)
