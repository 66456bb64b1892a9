"""The classical functions against their textbook formulas, written out in NumPy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy import cos, exp, pi, sin, sqrt
from scipy.optimize import minimize, rosen

import optcore
from optcore.errors import ConfigError
from optcore.problems import problem_dims, suite_ids


def _count(x):
    return np.arange(1, len(x) + 1)


def _wall(x, edge):
    return np.sum(100 * np.maximum(abs(x) - edge, 0) ** 4)


def _penalized_1(x):
    y = 1 + (x + 1) / 4
    middle = np.sum((y[:-1] - 1) ** 2 * (1 + 10 * sin(pi * y[1:]) ** 2))
    return pi / len(x) * (10 * sin(pi * y[0]) ** 2 + middle + (y[-1] - 1) ** 2) + _wall(x, 10)


def _penalized_2(x):
    middle = np.sum((x[:-1] - 1) ** 2 * (1 + sin(3 * pi * x[1:]) ** 2))
    last = (x[-1] - 1) ** 2 * (1 + sin(2 * pi * x[-1]) ** 2)
    return 0.1 * (sin(3 * pi * x[0]) ** 2 + middle + last) + _wall(x, 5)


def _goldstein_price(x):
    a, b = x
    first = 19 - 14 * a + 3 * a**2 - 14 * b + 6 * a * b + 3 * b**2
    second = 18 - 32 * a + 12 * a**2 + 48 * b - 36 * a * b + 27 * b**2
    return (1 + (a + b + 1) ** 2 * first) * (30 + (2 * a - 3 * b) ** 2 * second)


def _ackley(x):
    return -20 * exp(-0.2 * sqrt(np.mean(x**2))) - exp(np.mean(cos(2 * pi * x))) + 20 + np.e


FORMULAS = {
    "sphere": lambda x: x @ x,
    "schwefel_2_22": lambda x: np.sum(abs(x)) + np.prod(abs(x)),
    "schwefel_1_2": lambda x: np.sum(np.cumsum(x) ** 2),
    "schwefel_2_21": lambda x: np.max(abs(x)),
    "rosenbrock": rosen,
    "step": lambda x: np.sum(np.floor(x + 0.5) ** 2),
    "step_smooth": lambda x: np.sum((x + 0.5) ** 2),
    "quartic_noise": lambda x: _count(x) @ x**4,
    "rastrigin": lambda x: np.sum(x**2 - 10 * cos(2 * pi * x) + 10),
    "ackley": _ackley,
    "griewank": lambda x: x @ x / 4000 - np.prod(cos(x / sqrt(_count(x)))) + 1,
    "penalized_1": _penalized_1,
    "penalized_2": _penalized_2,
    "goldstein_price": _goldstein_price,
    "sum_of_powers": lambda x: np.sum(abs(x) ** (_count(x) + 1)),
    "zakharov": lambda x: x @ x + (_count(x) @ x / 2) ** 2 + (_count(x) @ x / 2) ** 4,
}
SUITE = suite_ids("classic")


def _problem(id, dim):
    return optcore.get_problem(id, None if problem_dims(id) else dim)


def _points(problem, seed):
    return np.random.default_rng(seed).uniform(problem.lower, problem.upper, (5, problem.dim))


def test_the_suite_is_the_eighteen_unshifted_functions():
    assert set(SUITE) == {f"classic/{name}" for name in (*FORMULAS, "hartmann_3", "hartmann_6")}


@pytest.mark.parametrize("name", FORMULAS)
@given(dim=st.sampled_from([1, 2, 3, 30, 200]), zoom=st.integers(0, 3), seed=st.integers(0, 99))
def test_values_follow_the_formula(name, dim, zoom, seed):
    problem = _problem(f"classic/{name}", dim)
    points = _points(problem, seed) / 10**zoom
    expected = [FORMULAS[name](x) for x in points]
    assert problem.evaluate(points).f == pytest.approx(expected, rel=1e-11, abs=1e-11)


@pytest.mark.parametrize(
    ("name", "best", "optimum"),
    [
        ("hartmann_3", [0.114614, 0.555649, 0.852547], -3.8627821478),
        ("hartmann_6", [0.20169, 0.150011, 0.476874, 0.275332, 0.311652, 0.657301], -3.3223680114),
    ],
)
def test_hartmann_has_its_published_minimum(name, best, optimum):
    problem = optcore.get_problem(f"classic/{name}")
    found = minimize(lambda x: problem.evaluate(x).f[0], np.round(best, 1), tol=1e-9)
    assert found.x == pytest.approx(best, abs=1e-5)
    assert found.fun == pytest.approx(optimum, abs=1e-9)
    assert problem.optimum == pytest.approx(optimum, abs=1e-10)


@pytest.mark.parametrize("id", SUITE + [f"{id}_shifted" for id in SUITE])
@pytest.mark.parametrize("dim", [1, 30])
def test_the_optimum_is_reached_inside_the_box(id, dim):
    problem = _problem(id, dim)
    best = problem.details.optimum_x
    assert np.all((problem.lower < best) & (best < problem.upper))
    assert problem.evaluate(best).f[0] == pytest.approx(problem.optimum, rel=1e-15, abs=0)


@pytest.mark.parametrize("id", SUITE)
def test_a_shifted_function_is_the_plain_one_moved_off_centre(id):
    plain, shifted = _problem(id, 7), _problem(f"{id}_shifted", 7)
    shift = shifted.details.optimum_x - plain.details.optimum_x
    points = _points(plain, 0)
    assert shifted.evaluate(points + shift).f == pytest.approx(plain.evaluate(points).f, rel=1e-11)
    assert shifted.optimum == plain.optimum
    np.testing.assert_equal([shifted.lower, shifted.upper], [plain.lower, plain.upper])
    place = (shifted.details.optimum_x - plain.lower) / (plain.upper - plain.lower)
    assert np.all((abs(place - 0.5) >= 0.1) & (abs(place - 0.5) <= 0.4))
    assert not shifted.details.centred
    assert plain.details.centred == (problem_dims(id) is None)


def test_the_shift_comes_from_park_and_millers_generator():
    # The C++ standard gives 399268537 as the 10,000th value of this generator.
    draw = 2 * 399268537 / (2**31 - 1) - 1
    best = optcore.get_problem("classic/sphere_shifted", 9991).details.optimum_x
    assert best[-1] == pytest.approx(100 * (-0.2 + 0.6 * draw), rel=1e-15)


@pytest.mark.parametrize("name", ["quartic_noise", "quartic_noise_shifted"])
def test_noise_is_uniform_and_comes_from_the_given_generator(name):
    problem = optcore.get_problem(f"classic/{name}", 4)
    points = _points(problem, 0)
    noise = problem.evaluate(points, np.random.default_rng(3)).f - problem.evaluate(points).f
    assert noise == pytest.approx(np.random.default_rng(3).random(5))


def test_hartmann_3_away_from_its_minimum():
    problem = optcore.get_problem("classic/hartmann_3")
    diagonal = problem.evaluate(np.linspace([0, 0, 0], [1, 1, 1], 2001)).f
    assert [diagonal.min(), diagonal[-1]] == pytest.approx([-1.8997, -0.3005], abs=1e-4)


def test_bounds_given_as_a_pair_for_each_variable_are_refused():
    with pytest.raises(ConfigError, match=r"a single point; give \[lower, upper\], not a pair"):
        optcore.get_problem("classic/sphere", 2, bounds=[(-5, 5), (-5, 5)])
    one_fixed = optcore.get_problem("classic/sphere", 2, bounds=[(-5, 0), (5, 0)])
    assert (one_fixed.lower.tolist(), one_fixed.upper.tolist()) == ([-5, 0], [5, 0])


def test_such_bounds_are_refused_on_a_users_problem_too():
    with pytest.raises(ConfigError, match="leave bowl a single point"):
        optcore.Problem(sum, [-1, -1], [1, 1], name="bowl").with_bounds((-5, 5), (-5, 5))
