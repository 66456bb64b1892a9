"""Discrete and logarithmic variables, and start points."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from optcore import Algorithm, ConfigError, Problem, minimize
from optcore.algorithms import algorithm_ids

RATES = [1e-5, 1e-4, 1e-3, 1e-2, 1e-1]
MIXED = {
    "lower": [1e-5, 0, 0, 1e-6, -2],
    "upper": [0.1, 9, 2, 7, 2],
    "integers": [1],
    "choices": {0: RATES, 2: ["linear", "rbf", "poly"]},
    "log_scale": [3],
}
START = [1e-3, 7, "rbf", 3.3e-4, 0.1]


def evaluated(algorithm, budget, settings=None, **keywords):
    points = []
    problem = Problem(lambda x: points.append(x) or x @ x, **keywords)
    result = minimize(problem, algorithm, budget, **settings or {})
    assert result.evaluations == len(points)
    return np.array(points)


@pytest.mark.parametrize(
    ("algorithm", "settings"),
    [("de", {"population": 3000}), ("scipy:differential_evolution", {"popsize": 600})],
)
def test_a_first_population_is_even_over_allowed_values_and_logarithms(algorithm, settings):
    points = evaluated(algorithm, 3000, settings, **MIXED)
    for index, levels in enumerate([RATES, range(10), range(3)]):
        counts = Counter(points[:, index])
        assert sorted(counts) == list(levels)
        assert stats.chisquare(list(counts.values())).pvalue > 1e-3
    assert stats.kstest(points[:, 3], stats.loguniform(1e-6, 7).cdf).pvalue > 1e-3


def test_a_logarithmic_variable_is_found_in_its_own_units_and_reaches_its_bounds():
    def objective(x):
        return np.log(x[0] / 3e-7) ** 2 + np.log(x[1]) - np.log(x[2])

    problem = Problem(objective, [1e-9, 0.3, 1], [1e3, 7, 70], log_scale=[0, 1, 2], integers=[2])
    result = minimize(problem, "de", 2000, population=20)
    assert result.x[0] == pytest.approx(3e-7, rel=1e-3)
    assert result.x[1:].tolist() == [0.3, 70]


@given(
    st.lists(st.integers(-40, 40), min_size=1, max_size=9, unique=True),
    st.floats(0, 5),
    st.booleans(),
)
def test_every_allowed_value_can_be_asked_for(levels, margin, whole):
    kind = {"integers": [0]} if whole else {"choices": {0: levels}}
    space = Problem(sum, [min(levels) - margin], [max(levels) + margin], **kind).space
    designs = np.array(levels, dtype=float)[:, None]
    assert np.array_equal(space.to_design(designs), designs)
    assert np.array_equal(space.to_design(space.to_search(designs)), designs)


@pytest.mark.parametrize("algorithm", [id for id in algorithm_ids() if ":" not in id])
def test_a_start_point_is_evaluated_first_exactly_and_once(algorithm):
    points = evaluated(algorithm, 12, **MIXED, x0=START).tolist()
    assert points[0] == [1e-3, 7, 1, 3.3e-4, 0.1]
    assert points[0] not in points[1:4]


def test_start_points_join_the_first_population_only():
    class Twice(Algorithm):
        def search(self, evaluator, rng):
            for _ in range(2):
                for x in evaluator.sample(4, rng):
                    evaluator(x)

    points = evaluated(Twice, 99, lower=[0], upper=[1], x0=[0.25, 0.5, 0.25]).ravel().tolist()
    assert points[:2] == [0.25, 0.5] and len(points) == len(set(points)) == 8


def test_start_points_that_a_search_ignores_are_evaluated_within_the_budget():
    class Own(Algorithm):
        def search(self, evaluator, rng):
            while True:
                assert len(evaluator(rng.random((3, 2)))) == 3

    x0 = [{"a": 0, "b": 1}, {"b": 0, "a": 1}]
    points = evaluated(Own, 10, lower=[0, 0], upper=1, variables=["a", "b"], x0=x0)
    assert points[:2].tolist() == [[0, 1], [1, 0]] and len(points) == 10


def test_start_points_in_a_table_are_read_by_name():
    designs = pd.DataFrame({"b": [0.1, 0.2], "a": [0.7, 0.8]})
    for x0, expected in ((designs, [[0.7, 0.1], [0.8, 0.2]]), (designs.iloc[1], [[0.8, 0.2]])):
        assert Problem(sum, [0, 0], 1, variables=["a", "b"], x0=x0).x0.tolist() == expected


def test_choices_that_differ_only_in_case_are_told_apart():
    problem = Problem(sum, [0], [2], choices={0: ["Co", "CO", "Fe"]}, x0=["CO"])
    assert problem.x0.tolist() == [[1]]
    assert [problem.encode([name]).item() for name in ("Co", "CO", "fe")] == [0, 1, 2]
    with pytest.raises(ConfigError, match="'co' fits the choices 'Co' and 'CO' of x1"):
        problem.encode(["co"])


@pytest.mark.parametrize(
    ("lower", "upper", "keywords", "message"),
    [
        (1, 3, {"choices": {0: ["linear", "rbf", "poly"]}}, r"never be linear.*\[0, 2\]"),
        (0, 3, {"choices": {0: [1, 2, 4, 8]}}, "never be 4, 8"),
        (0, 10, {"choices": {0: [None, 5, 10]}}, "not None"),
        (0, 10, {"choices": {0: [5, "auto"]}}, "not 'auto'"),
        (0, 10, {"choices": {0: "abc"}}, "must be a list"),
        (0, 2, {"choices": [[0, 1, 2]]}, "mapping from a variable's index"),
        (0, 1, {"log_scale": [0]}, "above 0"),
        (1, 2, {"log_scale": [1]}, "no variable has index 1"),
        (1, 2, {"log_scale": True}, "list of indices"),
        (0, 1, {"x0": [2]}, "x0: x1 cannot be 2"),
        (0, 5, {"x0": 2.4, "integers": [0]}, "nearest allowed value is 2"),
        (0, 1, {"x0": [[0, 1]]}, "x0: expected 1 values"),
        (0, 1, {"x0": [np.nan]}, "finite"),
        (0, 1, {"on_error": "ignore"}, "'raise' or 'skip'"),
    ],
)
def test_what_could_never_be_tried_is_refused(lower, upper, keywords, message):
    with pytest.raises(ConfigError, match=message):
        Problem(sum, [lower], [upper], **keywords)
