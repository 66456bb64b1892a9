"""A user's objective and constraints may have any unit, and be computed in single precision."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optcore import Problem, get_algorithm, get_problem, minimize
from optcore.algorithms import algorithm_ids
from optcore.constraints import INFEASIBLE, WORST, get_handler
from optcore.run import search
from optcore.running.rechecking import recheck

BOX = [-5] * 4, [5] * 4
UNITS = [(2.0**-66, 2.0**66), (2.0**66, 2.0**-66), (2.0**-7, 2.0**-33)]


def cavity(f_unit, g_unit, radius=0.5, role="constraints"):
    limit = {role: lambda x: g_unit * (((x - 1) ** 2).sum() - radius * abs(radius))}
    return Problem(lambda x: f_unit * x.sum(), *BOX, optimum=f_unit * 3, **limit)


def climb(objf, lb, ub, budget):
    x, step = np.random.uniform(lb, ub), 1.0
    f = objf(x)
    for _ in range(budget):
        y = np.clip(x + step * np.random.normal(size=len(x)), lb, ub)
        x, f, step = (y, g, step * 1.5) if (g := objf(y)) < f else (x, f, step * 0.9)


@pytest.mark.parametrize("algorithm", ["de", "lshade", "cmaes", "pso_grg", "minion:DE", climb])
@pytest.mark.parametrize(
    "form", [{}, {"radius": -0.5}, {"role": "precheck"}], ids=["plain", "impossible", "precheck"]
)
def test_powers_of_two_change_no_run(algorithm, form):
    plain = minimize(cavity(1, 1, **form), algorithm, 1500)
    for f_unit, g_unit in UNITS:
        scaled = minimize(cavity(f_unit, g_unit, **form), algorithm, 1500)
        assert scaled.x.tolist() == plain.x.tolist()
        assert scaled.trace.evaluations.tolist() == plain.trace.evaluations.tolist()
        assert scaled.violation == g_unit * plain.violation
        assert scaled.error == (plain.error and f_unit * plain.error)


@settings(derandomize=True, deadline=None)
@given(st.lists(st.floats(1e-300, 1e300), min_size=2, max_size=2))
def test_violations_of_any_size_keep_their_order(pair):
    handler, violation = get_handler("feasibility", any_unit=True), np.sort(pair)
    low, high = handler.score(np.zeros(2), violation[:, None], violation)
    assert INFEASIBLE <= low <= high < 1e200
    assert low < high or violation[1] < violation[0] * (1 + 1e-12)
    assert handler.score_one(0.0, [violation[0]], violation[0]) == low
    assert handler.score_one(0.0, [np.nan], np.inf) == WORST


def test_a_built_in_problem_keeps_its_fitness():
    evaluator = search(get_problem("design/spring"), get_algorithm("de"), 1, 1)
    evaluator.accounts.finished, evaluator.accounts.budget = False, 10
    violation = evaluator.problem.describe(evaluator.lower)["violation"]
    assert evaluator(evaluator.lower) == 1e100 * (1 + violation)


@pytest.mark.parametrize("unit", [1e-20, 1, 1e20])
def test_only_rounding_beyond_the_optimum_is_no_error(unit):
    problem = Problem(sum, *BOX, optimum=unit)
    assert problem.error(unit * (1 - 1e-12)) == 0
    assert problem.error(unit / 2) == -unit / 2
    at_zero = Problem(sum, *BOX, optimum=0)
    assert at_zero.error(-1e-15 * unit, scale=unit) == 0 > at_zero.error(-1e-6 * unit, scale=unit)


@pytest.mark.parametrize("unit", [1e-20, 1, 1e20])
@pytest.mark.parametrize(("drift", "noticed"), [(1e-15, False), (1e-3, True)])
def test_the_second_evaluation_tells_rounding_from_change(unit, drift, noticed):
    moved = Problem(sum, *BOX, lambda x: unit * (x[0] + drift))
    assert recheck(moved, [0] * 4, 0.0, 0.0).feasible != noticed
    moved = Problem(lambda x: unit * (x @ x + drift), *BOX)
    assert bool(recheck(moved, [0] * 4, 0.0, 0.0, scale=unit).value_changed) == noticed


DIFFERENCING = [
    *("pso_grg", "scipy:basinhopping", "scipy:dual_annealing", "scipy:shgo"),
    *(id for id in ("minion:L_BFGS_B", "minion:L_BFGS", "minion:DA") if id in algorithm_ids()),
]


@pytest.mark.parametrize("algorithm", DIFFERENCING)
@pytest.mark.parametrize("x0", [None, [0] * 4])
@pytest.mark.parametrize("returned", [np.float32, float])
def test_finite_differences_suit_single_precision(algorithm, x0, returned):
    problem = Problem(lambda x: returned(((x.astype(np.float32) - 1.3) ** 2).sum()), *BOX, x0=x0)
    options = {"population": 10, "reserve": 0.8} if algorithm == "pso_grg" else {}
    assert minimize(problem, algorithm, 200, **options).f < 1e-4


@pytest.mark.parametrize("algorithm", DIFFERENCING)
def test_a_round_first_value_does_not_cost_double_precision_its_accuracy(algorithm):
    problem = Problem(lambda x: ((x - 1) ** 2).sum(), *BOX, x0=[0] * 4)
    options = {"population": 10, "reserve": 0.8} if algorithm == "pso_grg" else {}
    assert minimize(problem, algorithm, 200, **options).f < 1e-10


@pytest.mark.parametrize(("kind", "error"), [(np.float32, 1e-4), (np.float64, 1e-7)])
@pytest.mark.parametrize("unit", [1e-20, 1e20])
def test_grg_reaches_an_active_constraint(kind, error, unit):
    problem = Problem(
        lambda x: unit * x.astype(kind).sum(),
        *BOX,
        lambda x: (((x.astype(kind) - 1) ** 2).sum() - 0.25) / unit,
        optimum=3 * unit,
    )
    result = minimize(problem, "pso_grg", 800, population=10, reserve=0.9)
    assert result.feasible and abs(result.error) < error * unit
