"""`remember=True`: the same run, with one call for each design."""

import numpy as np
import pytest

from optcore import Problem, minimize
from optcore.algorithms import get_algorithm
from optcore.errors import ConfigError
from optcore.run import run_trial


def levels(calls, **keywords):
    def simulate(x):
        calls.extend(map(tuple, np.atleast_2d(x)))
        return ((x - 2.4) ** 2).sum(axis=-1)

    return Problem(simulate, [-4] * 3, [4] * 3, integers=range(3), **keywords)


@pytest.mark.parametrize("algorithm", ["pso", "annealing"])
@pytest.mark.parametrize(
    "keywords",
    [
        {},
        {"batch": True, "constraints": lambda x: x[:, 0] - 1},
        {"precheck": lambda x: x[1] - 1, "equalities": lambda x: x[0] - x[2]},
    ],
)
def test_the_run_is_the_same_and_no_design_is_simulated_twice(algorithm, keywords):
    every, once = [], []
    plain = minimize(levels(every, **keywords), algorithm, 600)
    quick = minimize(levels(once, remember=True, **keywords), algorithm, 600)
    assert sorted(once) == sorted(set(every))
    assert len(once) < len(every)
    assert (quick.evaluations, quick.last_improvement) == (600, plain.last_improvement)
    np.testing.assert_equal(vars(quick.trace), vars(plain.trace))
    np.testing.assert_equal((quick.x, quick.g), (plain.x, plain.g))


def test_a_log_sees_the_real_calls_without_gaps_and_the_check_is_a_real_call():
    calls, numbers = [], []

    def log(call_each, points, first):
        numbers.extend(range(first, first + len(points)))

    problem = levels(calls, remember=True)
    run_trial(problem, get_algorithm("pso"), 600, 1, "feasibility", interceptor=log, verify=True)
    assert numbers == list(range(len(set(calls))))
    assert len(calls) == len(numbers) + 1


def test_a_failure_is_tried_again():
    outcomes = iter([None, 1.0])
    problem = Problem(lambda x: next(outcomes), [1], [1], on_error="skip", remember=True)
    result = minimize(problem, "annealing", 50)
    assert result.f == 1
    assert 0 < result.failed_evaluations < 50


@pytest.mark.parametrize(("objective", "noisy"), [(sum, True), (lambda x, rng: 0, False)])
def test_noise_cannot_be_remembered(objective, noisy):
    with pytest.raises(ConfigError, match="noisy design"):
        Problem(objective, [0], [1], noisy=noisy, remember=True)
