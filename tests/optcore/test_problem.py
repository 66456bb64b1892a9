import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optcore import ConfigError, Problem, get_problem, minimize

MIXED = Problem(
    np.sum,
    [0, 1, 0, 0],
    [1, 6, 2, 1],
    integers=[1],
    choices={2: ["W8X10", "W14X90", "W6X8.5"], 3: [0.1, 0.15, 0.9]},
    variables=["t", "n", "shape", "gap"],
)


def test_plain_and_batch_functions_give_the_same_run():
    plain = Problem(lambda x: x[0] * x[1], [0, 0], [3, 3], [lambda x: 1 - x[0], lambda x: 2 - x[1]])
    batch = Problem(lambda x: x[:, 0] * x[:, 1], [0, 0], [3, 3], lambda x: [1, 2] - x, batch=True)
    assert np.array_equal(minimize(plain, "jade", 500).x, minimize(batch, "jade", 500).x)


def test_an_unconstrained_problem_has_no_columns_of_g():
    out = Problem(np.sum, [0, 0], [1, 1]).evaluate(np.ones((3, 2)))
    assert out.f.tolist() == [2, 2, 2]
    assert out.g.shape == (3, 0)


def test_an_equality_holds_within_its_tolerance():
    problem = Problem(np.sum, [0], [2], equalities=lambda x: x - 1, equality_tolerance=0.01)
    feasible = problem.evaluate([[0.98], [0.995], [1.005], [1.02]]).g[:, 0] <= 0
    assert feasible.tolist() == [False, True, True, False]


def test_designs_are_read_in_order_or_by_name_in_any_letter_case():
    assert MIXED.encode(["−0.5", 3, "w14 × 90", 0.2]).tolist() == [-0.5, 3, 1, 0.2]
    named = {"gap": 0.9, "shape": "W6X8.5", "n": 2, "t": 0}
    assert MIXED.decode(MIXED.encode(named)) == [0, 2, "W6X8.5", 0.9]


@given(st.lists(st.floats(0, 1), min_size=4, max_size=4))
def test_decoding_gives_the_nearest_allowed_design(shares):
    x = MIXED.lower + np.array(shares) * (MIXED.upper - MIXED.lower)
    snapped = MIXED.encode(MIXED.decode(x))
    for index, levels in {1: range(1, 7), 2: range(3), 3: [0.1, 0.15, 0.9]}.items():
        assert snapped[index] in levels
        assert abs(snapped[index] - x[index]) == min(abs(level - x[index]) for level in levels)
    assert snapped[0] == x[0]


def test_a_value_clearly_better_than_the_optimum_has_a_negative_error():
    problem = Problem(np.sum, [0], [1], optimum=100)
    assert [problem.error(f) for f in (101, 100 - 1e-10, 99)] == [1, 0, -1]


def test_another_box_keeps_the_optimum_only_if_it_is_inside():
    assert get_problem("classic/sphere", 3, bounds=(-1, 2)).optimum == 0
    outside = get_problem("classic/sphere", 3, bounds=(1, 2))
    assert outside.optimum is None
    assert outside.upper.tolist() == [2, 2, 2]


def test_constraints_that_share_a_name_all_appear_in_a_design():
    problem = Problem(np.sum, [0], [1], lambda x: [x[0], -1, -2], constraint_names=["stress"] * 2)
    assert problem.describe([0.5])["constraints"] == {"stress": 0.5, "stress (2)": -1, "g3": -2}


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Problem(np.sum, [0, 2], [1, 1]), "variable 2 has lower bound 2.0 above"),
        (lambda: Problem(np.sum, [0, 0], [1]), "lower has 2 values but upper has 1"),
        (lambda: Problem(np.sum, [0], [np.inf]), "must be finite"),
        (lambda: Problem(np.sum, [], []), "one number per variable"),
        (lambda: Problem(np.sum, [0, 0], [1, 1], integers=[False, True]), "not a mask"),
        (lambda: Problem(np.sum, [0], [1], lambda x: x[0] >= 1).evaluate([0]), "at most 0"),
        (lambda: Problem(np.sum, [0], [1], np.sum, constraint_names="sway"), r"\['sway'\]"),
        (lambda: Problem(3, [0], [1]), "must be a function"),
        (lambda: Problem(np.sum, [0.2], [0.8], integers=[0]), "x1 has no allowed value"),
        (lambda: Problem(lambda x: None, [0], [1]).evaluate([0]), "must return real numbers"),
        (lambda: Problem(lambda x: x, [0, 0], [1, 1]).evaluate([0, 0]), "one number per point"),
        (lambda: Problem(np.sum, [0], [1], batch=True).evaluate([[0], [1]]), "one row per point"),
        (lambda: MIXED.evaluate(np.zeros((2, 3))), r"shape \(n, 4\)"),
        (lambda: MIXED.encode([1, 2, "W14X91", 0]), "nearest is 'W14X90'"),
        (lambda: MIXED.encode([1, 2]), "expected 4 values"),
        (lambda: get_problem("cec2017/f31", 10), "nearest is 'cec2017/f3"),
        (lambda: get_problem("cec217/f5", 10), "nearest is 'cec2017/f5'"),
        (lambda: get_problem("cec2017/f5", 25), "no dim 25; the nearest is 30"),
        (lambda: get_problem("cec2017/f5"), "needs a dim"),
    ],
)
def test_bad_input_is_refused_with_its_cause(build, message):
    with pytest.raises(ConfigError, match=message):
        build()


def test_a_rejected_points_prechecks_do_not_take_the_names_of_other_constraints():
    problem = Problem(
        sum,
        [0],
        [4],
        constraints=lambda x: [x[0] - 1, -1],
        precheck=lambda x: [x[0] - 2],
        constraint_names=["stress", "sway", "fit"],
    )
    assert problem.describe([3])["constraints"] == {"precheck 1": 1}
    assert problem.describe([2])["constraints"] == {"stress": 1, "sway": -1, "fit": 0}
