"""The deciding test, and that the conclusion says no more than it does."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from stats import InputError
from stats.analysis.across_problems.bayesian import posterior
from stats.analysis.across_problems.verdict import decide, pratt_p, problems_needed, signed_ranks
from stats.analysis.per_problem.signs import Family
from stats.analysis.steps import analyse
from stats.dataset import AlgorithmInfo
from tests.stats.datasets import dataset, infeasible
from tests.validation.verdicts import false_verdicts

pytestmark = pytest.mark.filterwarnings("error")

FAILED, MISSING = {"status": "failed"}, {"status": "missing"}


def p_of(differences):
    r_plus, r_minus, ranks = signed_ranks(np.array(differences, dtype=float))
    return pratt_p(ranks, r_plus - r_minus)


@given(st.lists(st.integers(-3, 3), min_size=1, max_size=9))
def test_p_is_the_share_of_all_sign_patterns(differences):
    signed = np.sign(differences) * stats.rankdata(np.abs(differences))
    sums = np.array(list(product((1, -1), repeat=len(signed)))) @ signed
    assert p_of(differences) == approx(np.mean(np.abs(sums) >= abs(signed.sum())))


def test_p_on_many_problems():
    rng = np.random.default_rng(0)
    exact, large = rng.normal(0.2, 1, 50), rng.normal(0.1, 1, 600)
    assert p_of(exact) == approx(stats.wilcoxon(exact, method="exact").pvalue)
    assert p_of(large) == approx(stats.wilcoxon(large, correction=True).pvalue)
    assert p_of([1] * 530 + [-1] * 470) == approx(stats.binomtest(530, 1000).pvalue)


@pytest.mark.parametrize(("pairs", "alpha"), [(1, 0.05), (3, 0.05), (190, 0.05), (1, 0.0625)])
def test_the_problems_needed_are_the_fewest_for_a_clean_sweep(pairs, alpha):
    needed = problems_needed(pairs, alpha)
    assert pairs * p_of([1] * needed) < alpha <= pairs * p_of([1] * (needed - 1))


def test_equal_fractions_tie_whatever_the_run_counts():
    results = {"p": {"a": [0], "b": [-1, 1, 1]}, "q": {"a": [0, 0, 0], "b": [-1] * 6 + [1] * 3}}
    (pair,) = analyse(dataset(results)).verdict
    assert (pair.r_plus, pair.r_minus, pair.p) == (1.5, 1.5, 1)


def test_the_order_in_which_algorithms_are_named_does_not_matter():
    problems = analyse(dataset({f"p{i}": {"a": [0, 1], "b": [2, 3]} for i in range(7)})).problems
    assert decide(problems, ["b", "a"], Family("all_pairs", 0.05)).champion == "a"


def test_equal_differences_of_means_tie():
    results = {"p": {"a": [0, 0, 0], "b": [0, 0, 1]}, "q": {"a": [7, 7, 8], "b": [7, 7, 7]}}
    (pair,) = analyse(dataset(results)).signed_rank
    assert (pair.r_plus, pair.r_minus) == (1.5, 1.5)


def test_rare_bad_runs_do_not_turn_the_verdict_and_are_mentioned():
    runs = {"a": [*range(9), 1e6], "b": range(10, 20)}
    analysis = analyse(dataset({f"p{i}": runs for i in range(7)}))
    assert (analysis.verdict[0].winner, analysis.signed_rank[0].winner) == ("a", "b")
    assert analysis.findings[0].startswith("a wins") and "90%" in analysis.findings[1]
    assert analysis.caveats[0].startswith("Means and runs point opposite ways")
    assert "on 7 of them, rare bad runs of a" in analysis.caveats[0]
    assert "opposite ways" in " ".join(analyse(dataset({"p": runs})).caveats)


@pytest.mark.parametrize(("lost", "best"), [(FAILED, "steady"), (MISSING, "patchy")])
def test_a_failed_run_ranks_last_and_a_missing_one_does_not(lost, best):
    runs = {"patchy": [1, 2, *[lost] * 8], "steady": [*range(10, 19), infeasible(0, 1e9)]}
    analysis = analyse(dataset({f"p{i}": runs for i in range(7)}))
    assert analysis.verdict[0].winner == analysis.ranking()[0][0] == best
    assert analysis.verdict[0].mean_a12 == approx(0.2 if lost is FAILED else 1)
    assert analysis.problems[0].summary["patchy"].mean == 1.5


def test_failing_every_run_loses_the_problem():
    results = {f"p{i}": {"a": [1, 2] if i < 6 else [FAILED] * 2, "b": [3, 4]} for i in range(26)}
    analysis = analyse(dataset(results))
    assert analysis.findings[0].startswith("b wins") and analysis.friedman.problems == 26
    assert analysis.signed_rank[0].by_mean.losses == 20


def test_too_few_problems_are_concluded_one_by_one():
    low, mid, high = range(10), range(1, 11), range(50, 60)
    results = {
        "p": {"a": low, "b": high, "c": high},
        "q": {"a": high, "b": low, "c": mid},
        "r": {"a": low, "b": mid, "c": mid},
    }
    assert analyse(dataset(results)).findings[:4] == [
        "There are too few problems (3) to name a winner across them.",
        "On p, a (median 4.5) is significantly better than every other algorithm.",
        "On q, b comes first (median 4.5). It is significantly better than a; it cannot be told "
        "apart from c.",
        "With no significant difference, a comes first on r.",
    ]


def test_many_ties_come_with_what_the_runs_could_detect():
    analysis = analyse(dataset({"p": {"a": range(25), "b": range(1, 26)}}))
    assert "A12 of 0.73 or more" in analysis.caveats[-1] and "67 runs" in analysis.caveats[-1]


def test_equal_algorithms_with_many_runs_are_found_equivalent():
    analysis = analyse(dataset({f"p{i}": {"a": range(50), "b": range(50)} for i in range(8)}))
    assert analysis.bayesian[0].equivalent == 1
    assert any(text.startswith("Practically equivalent") for text in analysis.findings)


def test_the_bayesian_test_matches_its_definition():
    differences, rope = np.array([0.0, 0.25, 0.125, -0.125, 0.375, -0.3, 0.125]), 0.125
    d = np.r_[0, differences]
    weights = np.random.default_rng(1).dirichlet(np.r_[0.5, np.ones(len(differences))], 40_000)
    middle = (d[:, None] + d) / 2
    a, b = (((weights @ np.heaviside(m - rope, 0.5)) * weights).sum(1) for m in (middle, -middle))
    expected = np.bincount(np.argmax([a, 1 - a - b, b], axis=0), minlength=3) / len(weights)
    ours, mirrored = posterior(np.array([differences, -differences]), rope)
    assert ours == approx(expected, abs=0.012) and mirrored[::-1] == approx(expected, abs=0.012)


def test_signs_are_adjusted_over_the_comparisons_asked_for():
    runs = {"c": range(10), "x": range(4, 14), "y": range(1, 11), "z": range(-1, 9)}
    p = stats.mannwhitneyu(runs["c"], runs["x"], method="asymptotic").pvalue
    found = [
        analyse(dataset({"p": runs}), control="c", signs=kind).problems[0].signs[0]
        for kind in ("none", "control", "all_pairs")
    ]
    assert [sign.p for sign in found] == approx([p, 3 * p, 5 * p])
    assert [(sign.b, sign.winner) for sign in found] == [("x", "c"), ("x", None), ("x", None)]
    assert analyse(dataset({"p": runs})).signs == "all_pairs"
    assert analyse(dataset({"p": runs}), control="c").signs == "control"
    assert analyse(dataset({"p": runs}, options={"signs": "none"})).signs == "none"
    with pytest.raises(InputError, match="none, control or all_pairs"):
        analyse(dataset({"p": runs}), signs="holm")


def test_sentences_use_papers_names_and_the_data_keeps_the_ids():
    infos = (AlgorithmInfo("lshade", "lshade"), AlgorithmInfo("mine", "pgs_pso", "mine"))
    results = {"p": {"lshade": range(10), "mine": range(20, 30)}}
    analysis = analyse(dataset(results, algorithms=infos))
    assert analysis.findings[0].startswith("L-SHADE wins: it is significantly better than mine")
    assert analysis.to_dict()["verdict"][0]["a"] == "lshade"
    assert list(analysis.to_dict()["run_ranks"].items()) == [("lshade", 1), ("mine", 2)]


def test_a_printed_mean_is_compared_with_our_mean_and_not_with_our_runs():
    printed = {"value": 5.0, "printed": True, "printed_std": 2.0, "printed_runs": 30}
    few = analyse(dataset({p: {"a": [1, 2, 30], "paper": [printed]} for p in "pqrstu"}))
    assert few.verdict[0].leads == (0,) * 6  # Three runs do not show that their mean is worse.
    analysis = analyse(dataset({p: {"a": [1, 2, 30] * 20, "paper": [printed]} for p in "pqrstu"}))
    result = analysis.problems[0]
    assert (analysis.verdict[0].winner, result.rank_sum, result.tukey) == ("paper", [], [])
    assert (result.summary["paper"].std, result.summary["paper"].best) == (2, None)


def test_identical_algorithms_seldom_get_a_verdict():
    assert 0 < 300 * false_verdicts(3, 12, 5, 300) <= stats.binom.ppf(0.999, 300, 0.05)


@st.composite
def studies(draw):
    """Results in which some algorithms are ahead, so that verdicts of every kind occur."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    skills = draw(st.lists(st.sampled_from([0, 1, 4, 9]), min_size=2, max_size=3))

    def run(skill):
        value = float(skill + rng.integers(5) + 40 * (rng.random() < 0.1))
        return value if rng.random() < 0.95 else FAILED

    runs = draw(st.integers(1, 4))
    return {
        f"p{i}": {
            name: [float(skill), *(run(skill) for _ in range(runs - 1))]
            for name, skill in zip("xyz", skills, strict=False)
        }
        for i in range(draw(st.sampled_from([2, 7, 8])))
    }


@settings(max_examples=8)
@given(
    studies(), st.sampled_from([np.exp, np.log1p, lambda v: 1e6 * v - 3, lambda v: -1 / (1 + v)])
)
def test_the_first_sentence_follows_a_test_that_no_increasing_transformation_changes(results, grow):
    changed = {
        name: [run if run is FAILED else grow(run) for run in runs]
        for name, runs in results["p0"].items()
    }
    before, after = analyse(dataset(results)), analyse(dataset(results | {"p0": changed}))
    assert (before.verdict, before.bayesian) == (after.verdict, after.bayesian)
    assert before.findings[0] == after.findings[0]
    assert before.decision.ranks == after.decision.ranks

    names, first = before.algorithms, before.findings[0]
    winners = [pair.winner for pair in before.verdict]
    champions = [name for name in names if winners.count(name) == len(names) - 1]
    assert champions == ([first.split()[0]] if " wins" in first else [])


def test_problems_on_which_a_rival_only_sampled_do_not_make_a_winner():
    sampled = [{"value": 9.0 + run, "first_population_only": True} for run in range(3)]
    results = {f"p{i}": {"a": [1, 2, 3], "b": sampled if i > 2 else [7, 8, 9]} for i in range(12)}
    analysis = analyse(dataset(results))
    assert (analysis.verdict[0].p, analysis.signed_rank[0].problems) == (2 / 2**3, 3)
    assert analysis.decision.champion is None and "wins" not in " ".join(analysis.findings)
