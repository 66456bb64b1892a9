import numpy as np
import pytest

from optcore import ConfigError, get_problem, minimize
from optcore.constraints import HANDLERS, get_handler


def score(handler, f, g):
    g = np.array(g, dtype=float)
    return handler.fitness(np.array(f, dtype=float), g, np.maximum(g, 0).sum(axis=1))


def test_feasibility_rules_order_by_feasibility_then_objective_or_violation():
    fitness = score(get_handler("feasibility"), [1e200, -5, -9, 3], [[0], [2], [3], [-1]])
    assert fitness.argsort().tolist() == [3, 0, 1, 2]


def test_the_multiplicative_penalty_penalises_every_sign_of_objective():
    handler = get_handler({"name": "multiplicative", "k": 10, "exponent": 2})
    assert score(handler, [3, 3], [[0.1, 0.2], [-1, 0]]) == pytest.approx([3 * 4**2, 3])
    assert (score(handler, [0, -3], [[0.1], [0.1]]) > [0, -3]).all()


def test_the_static_penalty_adds_squared_violations():
    handler = get_handler({"name": "static", "k": 100})
    assert score(handler, [3], [[0.1, -5, 2]]) == pytest.approx([3 + 100 * 4.01])


def test_the_dynamic_penalty_has_four_stages_and_rescores_what_is_remembered():
    handler = get_handler("dynamic")
    stages = np.array([0, 10 * 0.0005, 20 * 0.05, 100 * 0.5, 300 * 2**2])
    fitness = score(handler, [1] * 5, [[-1], [0.0005], [0.05], [0.5], [2]])
    assert fitness == pytest.approx(1 + stages)
    for _ in range(4):
        handler.next_generation(fitness)
    assert fitness == pytest.approx(1 + 8 * stages)
    assert score(handler, [1], [[0.5]]) == fitness[3]


@pytest.mark.parametrize("handler", HANDLERS)
def test_every_handler_leads_to_a_good_feasible_design(handler):
    problem = get_problem("design/welded_beam")
    result = minimize(problem, "jade", 20_000, constraint_handler=handler, population=40)
    assert result.feasible
    assert problem.optimum * (1 - 1e-9) <= result.f < problem.optimum * 1.02


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("statik", "nearest is 'static'"),
        ({"k": 1}, "needs a name"),
        ({"name": "static", "k": -1}, "above 0"),
        ({"name": "static", "exponant": 1}, "nearest is 'exponent'"),
    ],
)
def test_a_bad_handler_is_refused(spec, message):
    with pytest.raises(ConfigError, match=message):
        get_handler(spec)


def epsilon_after_first_population(**settings):
    """The first violations are 0 to 100, so that the level starts at 20."""
    handler = get_handler({"name": "epsilon", **settings})
    handler.begin(budget=2020)
    return handler, score(handler, -np.arange(101), np.arange(101)[:, None])


def test_epsilon_orders_by_objective_within_its_level_and_by_violation_beyond():
    handler, fitness = epsilon_after_first_population()
    assert fitness.argsort().tolist() == [*range(20, -1, -1), *range(21, 101)]
    assert handler.level == pytest.approx(20 * (1 - 101 / 404) ** 5)


def test_epsilon_rescores_what_is_announced_and_ends_as_the_feasibility_rules():
    handler, fitness = epsilon_after_first_population()
    handler.next_generation(fitness)
    assert fitness.argsort().tolist() == [4, 3, 2, 1, 0, *range(5, 101)]  # The level is 4.7.
    score(handler, np.zeros(303), np.full((303, 1), 1e3))
    handler.next_generation(fitness)
    rules = get_handler("feasibility", any_unit=True)
    assert np.array_equal(fitness, score(rules, -np.arange(101), np.arange(101)[:, None]))


def test_under_epsilon_a_fitness_that_is_not_rescored_loses_to_a_smaller_violation():
    handler, stale = epsilon_after_first_population()
    assert score(handler, [1e9], [[15]]) < stale.min()


@pytest.mark.parametrize(
    "algorithm", ["lshade", "lsrtde", "pso", "cma", "scipy:differential_evolution"]
)
def test_epsilon_leads_any_algorithm_along_an_equality(algorithm):
    problem = get_problem("cec2006/g11")
    result = minimize(problem, algorithm, 10_000, constraint_handler="epsilon")
    assert result.feasible
    assert result.f == pytest.approx(problem.optimum, abs=5e-3)
