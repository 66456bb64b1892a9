import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optcore import ConfigError, minimize
from optcore.algorithms.adapters.trial.iterations import measure
from tests.optcore.algorithms.foreign.problems import uneven


def fitted(cost, budget):
    return measure("A", lambda count, most: min(cost(count), most), budget, None).iterations(budget)


@given(st.integers(0, 300), st.integers(1, 400), st.integers(1, 10**6))
def test_a_steady_cost_gives_the_least_count_that_spends_the_budget(first, each, budget):
    expected = max(2, math.ceil((budget - first) / each))
    assert fitted(lambda count: first + each * count, budget) == expected


@pytest.mark.parametrize(
    "cost",
    [
        lambda t: 30 * t + 100 * (t // 10),
        lambda t: 30 * (t // 2) + 90 * (t - t // 2),
        lambda t: sum(round(100 - 96 * i / t) for i in range(t)),
        lambda t: 30 * math.ceil(t / 30),
    ],
    ids=["a local search at times", "a dearer second half", "a shrinking swarm", "evaluations"],
)
def test_an_uneven_cost_is_fitted_closely(cost):
    assert cost(fitted(cost, 50_000)) == pytest.approx(50_000, rel=0.03)


def test_a_test_of_convergence_does_not_inflate_the_count():
    assert fitted(lambda count: 20 * min(count, 25), 10_000) == 500


def test_counts_that_are_refused_as_too_low_are_passed_over():
    def cost(count):
        return 10 * count + 0 * (count % (count // 20))

    assert fitted(cost, 5000) == 500
    assert fitted(cost, 100) == 32


def test_a_count_that_decides_nothing_is_refused():
    with pytest.raises(ConfigError, match="no count of iterations would spend the budget"):
        fitted(lambda count: 50, 1000)
    with pytest.raises(ConfigError, match="acts like a temperature"):
        fitted(lambda start: math.ceil(math.log(1e-8 / start, 0.95)), 1000)
    with pytest.raises(ConfigError, match="still going"):
        fitted(lambda count: math.inf, 1000)


def test_the_schedule_ends_with_the_run_and_only_the_run_calls_the_problem():
    reached = []

    def twice(fobj, lb, ub, dim, N, T):
        for _ in range(N):
            fobj(np.random.uniform(lb, ub))
        for t in range(1, T + 1):
            reached.append((t, T))
            for _ in range(2 * N):
                fobj(np.random.uniform(lb, ub))

    points = []
    result = minimize(uneven(points), twice, 1000, N=10)
    assert (result.iterations, reached[-1]) == (50, (50, 50))
    assert result.evaluations == len(points) == 1000

    again = minimize(uneven(), twice, 1000, population=10)
    assert again.x.tolist() == result.x.tolist()
    fixed = minimize(uneven(), twice, 1000, N=10, T=7)
    assert (fixed.iterations, fixed.evaluations) == (7, 150)
