"""Every statistic against an independent implementation."""

import numpy as np
import pandas as pd
import pytest
import scikit_posthocs
from pytest import approx
from scipy import stats
from statsmodels.stats.multicomp import pairwise_tukeyhsd
from statsmodels.stats.multitest import multipletests
from statsmodels.stats.oneway import anova_oneway

from stats.analysis.p_values import (
    holm,
    studentized_range_critical,
    studentized_range_criticals,
    studentized_range_tail,
)
from stats.analysis.steps import analyse
from tests.stats.datasets import dataset, wide


@pytest.fixture(scope="module")
def groups():
    rng = np.random.default_rng(3)
    sizes = {"a": 12, "b": 7, "c": 12, "d": 20}
    return {name: rng.normal(0.6 * i, 1, n).round(1) for i, (name, n) in enumerate(sizes.items())}


@pytest.fixture(scope="module")
def result(groups):
    return analyse(dataset({"p": groups})).problems[0]


def test_holm():
    p = [0.04, 0.001, 0.3, 0.012, 0.012, 0.9, 0.011]
    assert holm(p) == approx(multipletests(p, method="holm")[1])
    assert holm([]) == []


@pytest.mark.parametrize(("k", "df"), [(2, 1), (20, 2), (3, 5), (4, 16), (10, 500), (200, 10_000)])
def test_studentized_range(k, df):
    q = np.array([0, 0.5, 2, 3.5, 6])
    assert studentized_range_tail(q, k, df) == approx(
        stats.studentized_range.sf(q, k, df), abs=1e-7
    )
    critical = studentized_range_critical(0.05, k, df)
    assert stats.studentized_range.sf(critical, k, df) == approx(0.05, abs=1e-7)


@pytest.mark.parametrize("df", [1, 8, 100, 100_000])
def test_the_far_tail_of_two_groups_is_that_of_students_t(df):
    q = np.array([10.0, 25.0, 45.0])
    expected = 2 * stats.t.sf(q / np.sqrt(2), df)
    assert studentized_range_tail(q, 2, df) == approx(expected, rel=1e-5, abs=0)


def test_summary(groups, result):
    for name, runs in groups.items():
        s = result.summary[name]
        expected = len(runs), runs.min(), runs.max(), np.median(runs), runs.mean(), runs.std(ddof=1)
        assert (s.runs, s.best, s.worst, s.median, s.mean, s.std) == approx(expected)


def test_rank_sum_and_effect_size(groups, result):
    pairs = [(groups[pair.a], groups[pair.b]) for pair in result.rank_sum]
    p = [stats.mannwhitneyu(a, b, method="asymptotic").pvalue for a, b in pairs]
    assert [pair.p for pair in result.rank_sum] == approx(p)
    assert [pair.p_adjusted for pair in result.rank_sum] == approx(multipletests(p, method="h")[1])
    chances = [np.mean((a[:, None] < b) + 0.5 * (a[:, None] == b)) for a, b in pairs]
    assert [pair.a12 for pair in result.rank_sum] == approx(chances)


def test_anova_and_tukey_kramer(groups, result):
    anova, samples = result.anova, list(groups.values())
    assert (anova.F, anova.p) == approx(tuple(stats.f_oneway(*samples)))
    assert anova.equal_variance_p == approx(stats.levene(*samples, center="median").pvalue)
    residuals = np.concatenate([runs - runs.mean() for runs in samples])
    assert anova.normality_p == approx(stats.shapiro(residuals).pvalue)
    labels = np.repeat(list(groups), [len(runs) for runs in samples])
    theirs = pairwise_tukeyhsd(np.concatenate(samples), labels)  # its differences are b - a
    assert [pair.difference for pair in result.tukey] == approx(-theirs.meandiffs)
    assert np.array([(-p.high, -p.low) for p in result.tukey]) == approx(theirs.confint, abs=1e-6)
    assert [pair.p for pair in result.tukey] == approx(theirs.pvalues, abs=1e-7)


@pytest.mark.parametrize(("k", "alpha"), [(2, 0.05), (10, 0.001), (200, 0.1)])
def test_critical_values_between_whole_degrees_of_freedom(k, alpha):
    df = np.array([1, 1.3, 4.7, 63.2, 2e6])
    criticals = studentized_range_criticals(alpha, k, df)
    assert studentized_range_tail(criticals, k, df) == approx(alpha, rel=1e-5)
    assert stats.studentized_range.sf(criticals[2], k, df[2]) == approx(alpha, rel=1e-5)


def test_welch_and_games_howell(groups, result):
    samples = list(groups.values())
    assert (result.welch.F, result.welch.p) == approx(
        tuple(anova_oneway(samples, use_var="unequal"))
    )
    for pair in result.games_howell:
        test = stats.ttest_ind(groups[pair.a], groups[pair.b], equal_var=False)
        tail = stats.studentized_range.sf(abs(test.statistic) * np.sqrt(2), 4, test.df)
        end = (pair.high - pair.difference) / pair.difference * test.statistic * np.sqrt(2)
        assert (pair.p, stats.studentized_range.sf(end, 4, test.df)) == approx(
            (tail, 0.05), abs=1e-6
        )


def test_kruskal_wallis_and_dunn(groups, result):
    assert (result.kruskal.H, result.kruskal.p) == approx(tuple(stats.kruskal(*groups.values())))
    theirs = scikit_posthocs.posthoc_dunn(list(groups.values()), p_adjust="holm").to_numpy()
    assert [pair.p_adjusted for pair in result.dunn] == approx(theirs[np.triu_indices(4, 1)])


def test_friedman_nemenyi_and_signed_rank():
    values = np.random.default_rng(4).integers(0, 8, (25, 4)) + np.arange(4)
    analysis = analyse(wide(pd.DataFrame(values, columns=list("abcd"))))
    friedman = analysis.friedman
    ours = friedman.statistic_tie_corrected, friedman.p_tie_corrected
    assert ours == approx(tuple(stats.friedmanchisquare(*values.T)))
    nemenyi = scikit_posthocs.posthoc_nemenyi_friedman(values).to_numpy()
    assert [gap.p_nemenyi for gap in friedman.pairs] == approx(nemenyi[np.triu_indices(4, 1)])
    for pair, i, j in zip(analysis.signed_rank, *np.triu_indices(4, 1), strict=True):
        test = stats.wilcoxon(values[:, i], values[:, j], "zsplit", method="asymptotic")
        assert (min(pair.r_plus, pair.r_minus), pair.p) == approx(tuple(test))
    ranks = stats.rankdata(values, axis=1)
    theirs = stats.bootstrap((ranks,), np.mean, method="percentile", rng=1).confidence_interval
    assert np.array(list(friedman.intervals.values())) == approx(np.transpose(theirs), abs=0.05)


def test_the_signed_rank_test_is_exact_on_few_problems():
    differences = np.array([3, -1, 0, 3, 5, 2, 7, 4])
    (pair,) = analyse(wide(pd.DataFrame({"a": 0, "b": differences}))).signed_rank
    exact = stats.wilcoxon(differences, zero_method="zsplit", method=stats.PermutationMethod())
    assert pair.p == approx(exact.pvalue)
    assert (pair.r_plus, pair.r_minus) == (33.5, 2.5)
