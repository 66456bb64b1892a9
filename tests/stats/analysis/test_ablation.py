import json
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats as scipy_stats

from stats.analysis.across_problems.paired_a12 import PairedRuns, mean_a12
from stats.analysis.p_values import holm
from stats.analysis.steps import analyse
from stats.dataset import ProblemInfo
from stats.report.methods import methods
from stats.report.sections.ablation import ablation, ablation_table
from stats.report.view import View
from tests.stats.datasets import dataset, infeasible
from tests.validation.ablation import Design, false_calls, planted, variants

LOW, HIGH = list(range(12)), list(range(100, 112))


def paired(*problems):
    return [
        PairedRuns.of([(index, seed) for seed in range(len(a))], np.array(a), np.array(b))
        for index, (a, b) in enumerate(problems)
    ]


def a12(first, second):
    return np.mean([(a < b) + (a == b) / 2 for a in first for b in second])


def study(results, components="c", **fields):
    return analyse(dataset(results, algorithms=variants(components), **fields))


runs = st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=1, max_size=6)


@given(st.lists(runs, min_size=1, max_size=3))
def test_the_estimate_is_the_mean_a12_and_turns_with_the_sides(problems):
    sides = [tuple(zip(*pairs, strict=True)) for pairs in problems]
    found = mean_a12(paired(*sides), 0.05)
    turned = mean_a12(paired(*(side[::-1] for side in sides)), 0.05)
    assert found.value == pytest.approx(np.mean([a12(*side) for side in sides]))
    assert 0 <= found.interval[0] <= found.value <= found.interval[1] <= 1
    assert found.least_p <= found.p == turned.p
    assert turned.interval == pytest.approx([1 - end for end in found.interval[::-1]])


def test_the_p_value_is_that_of_scipys_permutation_test():
    first, second = np.random.default_rng(0).integers(0, 6, (2, 8)) + np.array([[0], [1]])

    def lead(a, b):
        return (a12(a[:4], b[:4]) + a12(a[4:8], b[4:8])) / 2

    theirs = scipy_stats.permutation_test((first, second), lead, permutation_type="samples")
    ours = mean_a12(paired((first[:4], second[:4]), (first[4:8], second[4:8])), 0.05)
    assert ours.p == pytest.approx(theirs.pvalue) and ours.p < 1


def test_at_most_one_in_twenty_exchanges_of_the_runs_is_significant():
    values, significant = np.random.default_rng(1).normal(size=(9, 2)), []
    for swaps in product((0, 1), repeat=9):
        a, b = (values[range(9), np.array(swaps) ^ side] for side in (0, 1))
        significant.append(mean_a12(paired((a[:4], b[:4]), (a[4:], b[4:])), 0.05).p < 0.05)
    assert 0.03 < np.mean(significant) <= 0.05


@pytest.mark.parametrize("design", [Design("", 1, 30), Design("", 4, 12, shared=0.8)])
def test_an_idle_component_is_rarely_called_and_a_planted_effect_is_found(design):
    one, any_of_three = false_calls(design, 300)
    assert one <= 0.05
    assert scipy_stats.binomtest(round(300 * any_of_three), 300, 0.05, "greater").pvalue > 0.01
    found, _, covered = planted(design, 60, a12=0.92)
    assert found > 0.8 and covered > 0.9


def test_each_comparison_is_between_the_right_variants():
    """Component a helps only beside another, b harms, and c does nothing."""

    def shift(label):
        return 100 * ("b" not in label) - 1000 * ("a" not in label and label != "A-bc")

    results = {info.label: np.add(LOW, shift(info.label)) for info in variants("abc")}
    numbers = json.loads(json.dumps(study({"f": results}, "abc").to_dict()))
    a, b, c = numbers["ablation"]
    p = pytest.approx(6 * 2**-11)
    assert a == {
        "algorithm": "A",
        "component": "a",
        "removed": {"mean_a12": 1, "p_adjusted": p, "effect": "helps"},
        "alone": {"mean_a12": 0.5, "p_adjusted": 1, "effect": "none"},
    }
    assert (b["removed"]["effect"], b["alone"]["effect"]) == ("harms", "harms")
    assert (c["removed"]["effect"], c["alone"]["effect"]) == ("none", "none")
    assert numbers["findings"][0] == (
        "In the ablation of A on 1 problem, a (A12 1.00) helps; b (A12 0.00) harms; c has no "
        "significant effect. Without the other components, b (A12 0.00) harms; a and c have no "
        "significant effect."
    )


def test_groups_can_differ_and_share_one_adjustment_with_the_whole():
    analysis = study(
        {"f": {"A": LOW, "A-c": HIGH}, "g": {"A": HIGH, "A-c": LOW}},
        infos=[ProblemInfo("f", group="smooth"), ProblemInfo("g", group="rugged")],
    )
    removed = [e for e in analysis.ablation_effects if e.contrast == "removed"]
    assert [(e.group, e.effect) for e in removed] == [
        (None, "none"),
        ("smooth", "helps"),
        ("rugged", "harms"),
    ]
    assert [e.p_adjusted for e in removed] == holm([e.p for e in removed])
    assert "c helps on the smooth problems; c harms on the rugged problems" in analysis.findings[0]
    assert "overall and by function group" in " ".join(methods(analysis))
    rows = ablation_table(View(analysis)).cells()
    assert [row[2].text for row in rows] == ["all", "smooth", "rugged"]
    for row, effect in zip(rows, removed, strict=True):
        assert (row[3].value, row[5].value) == (effect.mean_a12, effect.p_adjusted)
        assert [mark.meaning for mark in row[3].marks] == [effect.effect][: row[5].bold]
        assert json.loads(row[4].value) == pytest.approx(effect.interval, abs=0.005)


@pytest.mark.parametrize(
    ("worse", "fields"),
    [
        ([infeasible(-5.0, 1 + k) for k in LOW], {}),
        ([50, *[{"status": "failed"}] * 11], {}),
        ([-1 - k for k in LOW], {"maximize": True}),
    ],
)
def test_runs_are_ordered_as_in_the_rest_of_the_report(worse, fields):
    analysis = study({"f": {"A": LOW, "A-c": worse}}, **fields)
    (component,) = analysis.ablation
    assert component.removed == component.alone
    assert component.removed.mean_a12 == analysis.verdict[0].mean_a12 == 1
    assert component.removed.effect == "helps"


def test_runs_are_paired_by_seed_and_not_by_their_order():
    values = np.random.default_rng(2).permutation(20) * 10.0
    rows = [{"value": v + 1, "run": str(seed)} for seed, v in enumerate(values, 1)]
    (component,) = study({"f": {"A": values, "A-c": rows[:1:-1]}}).ablation
    assert component.removed.p_adjusted == 2**-17


def test_repeats_of_one_run_are_no_evidence():
    results = {"f": {"A": [1] * 30, "A-c": [2] * 30}}
    fixed = tuple(replace(info, facts={"deterministic": True}) for info in variants("c"))
    analysis = analyse(dataset(results, algorithms=fixed))
    assert analysis.ablation[0].removed.p_adjusted == 1
    assert "too few seeds to test c" in analysis.findings[0]


def test_a_problem_under_two_labels_is_no_more_evidence():
    results = {"A": LOW[:4], "A-c": HIGH[:4]}
    twins = [ProblemInfo(label, id="cec2017/f1") for label in "fg"]
    assert study({"f": results, "g": results}).ablation[0].removed.p_adjusted == 2**-7
    assert study({"f": results, "g": results}, infos=twins).ablation[0].removed.p_adjusted == 2**-3


def test_a_variant_that_never_ran_or_never_started_gives_no_effect():
    idle = [{"value": value, "first_population_only": True} for value in HIGH]
    for runs in [{"status": "failed"}] * 12, idle:
        analysis = study({"f": {"A": LOW, "A-c": runs}})
        assert analysis.ablation[0].removed.mean_a12 is None
        assert analysis.findings[0] == "There are no runs to compare A with and without c."
        assert ablation(View(analysis)) is None
