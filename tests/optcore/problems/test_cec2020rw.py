"""The real-world constrained problems of CEC 2020, their measure of violation and their score."""

import csv
import json
import pickle

import numpy as np
import pytest
from scipy.optimize import linprog

import optcore
import stats
from optcore.running.rechecking import recheck

NUMBERS = range(1, 58)


def problem(number):
    return optcore.get_problem(f"cec2020rw/f{number}")


@pytest.mark.parametrize("number", NUMBERS)
def test_values_and_boxes_are_the_organisers(reference, number):
    facts = json.loads((reference / "suites/problems.json").read_bytes())["cec2020rw"][str(number)]
    own = problem(number)
    with np.load(reference / "suites/cec2020rw.npz") as file:
        x, f, g, h = (file[f"cec2020rw_f{number}_D{own.dim}_{part}"] for part in "xfgh")
    expected = np.column_stack([f, g, np.abs(h) - 1e-4])
    tolerance = 1e-5 if number == 24 else 1e-8
    assert np.column_stack(own.evaluate(x)) == pytest.approx(expected, tolerance, tolerance)
    assert (own.lower.tolist(), own.upper.tolist()) == (facts["lower"], facts["upper"])
    assert optcore.suites.SUITES["cec2020rw"].budget(own.dim) == facts["budget"]
    if number in (13, 18, 22, 28, 30, 51, 54, 56):
        assert f"{facts['best_known']:.8g}" in own.details.note
    else:
        assert own.optimum == pytest.approx(facts["best_known"], rel=1e-9)


@pytest.mark.parametrize("number", NUMBERS)
def test_a_value_does_not_depend_on_its_batch_in_any_digit(number):
    own = problem(number)
    points = np.random.default_rng(number).uniform(own.lower, own.upper, (19, own.dim))
    points[:2] = own.lower, own.upper
    together = np.column_stack(own.evaluate(points))
    copy = pickle.loads(pickle.dumps(own))
    np.testing.assert_array_equal(together, [np.column_stack(copy.evaluate(x))[0] for x in points])
    assert together.shape[1] == 1 + len(own.constraint_names)
    assert np.isfinite(together[2:]).all()


@pytest.mark.parametrize(
    ("number", "x"),
    [
        (8, [0.5, 1]),
        (13, [38.79193231951, 27, 45, 78, 43]),
        (18, [13, 7, 42.09844559585, 176.636595843]),
        (21, [70, 90, 1, 1000, 2]),
        (22, [25, 15, 16, 19, 14, 69, 3, 3, 1]),
        (28, [131.1999999999, 18, 5, 0.6, 0.6, 0.45, 0.68, 0.3, 0.05, 0.6]),
        (30, [9, 1.223041009964, 36]),
        (32, [78, 33, 29.995256025685, 45, 36.77581290577]),
        (33, [1] * 30),
    ],
)
def test_a_known_design_gives_the_best_known_value(number, x):
    own = problem(number)
    design = own.describe(x)
    assert design["violation"] < 1e-11
    assert design["objective"] == pytest.approx(own.optimum, rel=1e-9)


@pytest.mark.parametrize("number", range(51, 58))
def test_a_rations_best_value_is_that_of_its_linear_programme(number):
    own = problem(number)
    units = np.eye(own.dim)
    (cost, g, h), (_, g_twice, h_twice) = own.model.formulas(units), own.model.formulas(2 * units)
    h, h_twice = np.array(h), np.array(h_twice)
    rows, needs = h_twice - h, (h_twice - 2 * h)[:, 0]
    a, b = [rows, -rows], [needs + 1e-4, 1e-4 - needs]
    if len(g):
        slopes, limits = g_twice - g, (g_twice - 2 * g)[:, 0]
        slopes[8:12], limits[8:12] = g[8:12], 0  # shares of the weight, multiplied by it
        a, b = [*a, slopes], [*b, limits]
    solved = linprog(cost, np.vstack(a), np.concatenate(b), bounds=(0, 10))
    assert solved.fun == (None if number == 51 else pytest.approx(own.optimum, rel=1e-9))


def test_the_violation_is_a_mean_in_which_an_equality_counts_in_full():
    own = problem(9)  # g = x2 - x1 + y and h = x1 - 2 exp(-x2)
    on_the_curve = 2 * np.exp(-1.0)
    assert own.describe([on_the_curve + 5e-5, 1, -0.51])["violation"] == 0
    assert own.describe([on_the_curve + 2e-4, 1, -0.51])["violation"] == pytest.approx(1e-4)
    assert own.describe([0.5, 1, 1])["violation"] == pytest.approx((1.5 + on_the_curve - 0.5) / 2)


def test_a_run_records_that_violation_and_keeps_it_when_checked_again():
    own = problem(37)
    result = optcore.minimize(own, "de", 1000)
    h = own.evaluate(result.x).g[0] + 1e-4
    assert result.violation == pytest.approx(h[h > 1e-4].sum() / 116)
    assert not recheck(own, result.x, result.f, result.violation).value_changed


def test_halves_are_rounded_away_from_zero():
    assert problem(8).evaluate([[0, -0.5], [0, -0.49], [0, 0.5]]).f.tolist() == [-1, 0, 1]


def test_a_gripper_that_cannot_close_is_infeasible():
    design = problem(24).describe([10, 10, 100, 0, 10, 300, 1])
    assert (design["objective"], design["feasible"]) == (1e4, False)


def scores_of(path):
    return stats.analyse_inputs([path]).cec2020rw_score.scores


def test_the_score_scales_weighs_and_counts_a_blank_as_the_worst(tmp_path):
    runs = {
        ("A", 8): ["2,0", "2,0", "5,0"],
        ("B", 8): ["3,0", "4,0", "5,0"],
        ("C", 8): ["6,0", "1,0.5", "1,1"],
        ("A", 34): ["0,3"] * 3,
        ("B", 34): ["9,1"] * 3,
        ("C", 34): [","] * 3,
    }
    lines = [
        f"{name},cec2020rw/f{number},{run},{result}"
        for (name, number), results in runs.items()
        for run, result in enumerate(results, 1)
    ]
    path = tmp_path / "runs.csv"
    path.write_text("\n".join(["algorithm,problem,run,best,violation", *lines]))
    scores = scores_of(path)
    # RC08 weighs 1 and RC34 weighs 4. On RC08, C's mean and median count as 4 + 0.5.
    parts = [1 / 4 / 5, 1 / 1.5 / 5, 2 / 2.5 / 5]
    assert list(scores["B"].values()) == pytest.approx([*parts, np.dot(parts, [0.5, 0.3, 0.2])])
    assert {name: row["Score"] for name, row in scores.items() if name != "B"} == pytest.approx(
        {"A": 0.8, "C": 1}
    )


@pytest.mark.slow
def test_the_entrants_runs_give_the_official_scores_and_order(reference):
    with (reference / "suites/rankings.csv").open() as file:
        official = [row[1:] for row in csv.reader(file) if row[0] == "cec2020rw"]
    scores = scores_of(reference / "suites/cec2020rw_runs.csv")
    assert list(scores) == [name for name, *_ in official]
    for name, _, score, *parts in official:
        assert [f"{value:.4f}" for value in scores[name].values()] == [*parts, score]
