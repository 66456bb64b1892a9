"""Problems whose designs are orders."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optcore import Problem, minimize
from optcore.errors import ConfigError
from optcore.library_problems import as_problem

WEIGHTS = np.array([3, 1, 4, 6, 5, 9])


def weighted(order):
    return WEIGHTS[order] @ np.arange(6)


def problem(objective=weighted, first=0, **keywords):
    return Problem(objective, [first] * 6, [first + 5] * 6, permutation=True, **keywords)


@pytest.mark.parametrize("algorithm", ["de", "annealing", "pso_grg"])
@pytest.mark.parametrize("batch", [False, True])
def test_every_function_gets_only_orders_and_the_best_is_found(algorithm, batch):
    seen = []

    def first_is_not_five(order):
        seen.extend(np.atleast_2d(order))
        return np.where(order[..., 0] == 5, 1.0, -1.0)

    result = minimize(problem(constraints=first_is_not_five, batch=batch), algorithm, 3000)
    assert (np.sort(seen) == np.arange(6)).all()
    assert result.f == weighted(result.x.astype(int))
    if algorithm == "de":
        assert result.f == min(weighted(list(o)) for o in permutations(range(6)) if o[0] != 5)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.permutations(range(1, 7)), st.integers(0, 5), st.floats(1, 6))
def test_an_order_has_keys_and_a_changed_key_moves_one_item(order, item, key):
    space = problem(first=1).space
    keys = space.to_search(np.array([order], float))
    assert ((space.lower < keys) & (keys < space.upper)).all()
    assert space.to_design(keys)[0].tolist() == space.decode(order) == order
    keys[0, item] = key
    moved = space.to_design(keys)[0].tolist()
    assert [i for i in moved if i != item + 1] == [i for i in order if i != item + 1]


def test_a_start_is_an_order():
    assert minimize(problem(x0=[5, 3, 4, 2, 0, 1]), "de", 1).x.tolist() == [5, 3, 4, 2, 0, 1]


def test_bounds_from_zero_need_only_give_the_size():
    assert Problem(weighted, [0] * 6, [1] * 6, permutation=True).upper.tolist() == [5] * 6


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: problem(x0=[0, 0, 1, 2, 3, 4]), "x0: x2 cannot be 0"),
        (lambda: problem().evaluate([2] * 6), "each whole number from 0 to 5 once"),
        (lambda: problem().with_bounds(0, 3), "cannot be changed"),
        (lambda: problem(integers=[1]), "every variable is a place in the order"),
        (lambda: Problem(weighted, [-5] * 6, 5, permutation=True), "0 and 5, or 1 and 6"),
        (lambda: Problem(weighted, 0, 5, permutation=True), "at least two items"),
    ],
)
def test_what_is_no_order_is_refused(attempt, message):
    with pytest.raises(ConfigError, match=message):
        attempt()


def test_pymoos_flow_shop_and_tour_come_out_as_by_enumeration():
    pytest.importorskip("pymoo")
    from pymoo.problems.single.flowshop_scheduling import FlowshopScheduling
    from pymoo.problems.single.traveling_salesman import create_random_tsp_problem

    shop = FlowshopScheduling(np.array([[4.0, 9, 2, 7, 5], [6, 8, 1, 9, 3], [5, 7, 2, 8, 6]]))
    for theirs in (shop, create_random_tsp_problem(6)):
        result = minimize(theirs, "de", 1000)
        assert sorted(result.x) == list(range(theirs.n_var))
        every = np.array(list(permutations(range(theirs.n_var))))
        assert result.f == pytest.approx(theirs.evaluate(every).min())


def test_another_pymoo_problem_that_may_be_an_order_must_say():
    pytest.importorskip("pymoo")
    from pymoo.core.problem import ElementwiseProblem

    class Jobs(ElementwiseProblem):
        def _evaluate(self, x, out):
            out["F"] = weighted(x)

    jobs = Jobs(n_var=6, xl=0, xu=5, vtype=int)
    with pytest.raises(ConfigError, match=r"problem\.permutation = True"):
        as_problem(jobs)
    for jobs.permutation in (True, False):
        assert as_problem(jobs).permutation is jobs.permutation
    assert not as_problem(Jobs(n_var=6, xl=0, xu=3, vtype=int)).permutation
