import itertools

import numpy as np
import pytest

from optcore import Problem, get_algorithm, get_problem
from optcore.run import run_trial
from optcore.running.rechecking import recheck

BOX = [-5, -5], [5, 5]


def verified(problem, budget=200, algorithm="de"):
    return run_trial(problem, get_algorithm(algorithm), budget, 1, "feasibility", verify=True)


def after(count, first, later):
    """A function that changes its mind after so many calls."""
    calls = itertools.count()
    return lambda x: (first if next(calls) < count else later)(x)


def test_a_steady_model_is_called_once_more_and_agrees():
    calls = []
    result = verified(Problem(lambda x: calls.append(x) or x @ x, *BOX))
    assert (result.value_changed, len(calls), result.evaluations) == ("", 201, 200)
    assert np.array_equal(calls[-1], result.x)


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("second", [-7.0, 7.0])
def test_the_worse_value_stands(second, maximize):
    objective = after(200, lambda x: 1.0, lambda x: second)
    result = verified(Problem(objective, *BOX, maximize=maximize, optimum=9 if maximize else -9))
    assert result.f == (min if maximize else max)(1, second)
    assert result.error == 9 + (-result.f if maximize else result.f)
    assert (result.trace.best == result.f).all()
    assert "gave 1 " in result.value_changed and f"gave {second:g} " in result.value_changed
    assert "noise" in result.value_changed


def test_a_run_is_not_feasible_on_its_first_evaluation_alone():
    result = verified(Problem(sum, *BOX, after(200, lambda x: -1, lambda x: 2), optimum=-10))
    assert (result.feasible, result.violation, result.error) == (False, 2, None)
    assert (result.trace.violation == 2).all()


def test_a_second_evaluation_that_fails_voids_the_result_but_keeps_the_run():
    result = verified(Problem(after(200, sum, lambda x: 1 / 0), *BOX))
    assert not result.feasible and "ZeroDivisionError" in result.value_changed


def test_a_passing_failure_of_a_flaky_model_raises_no_alarm():
    objective = after(1, lambda x: None, sum)
    assert recheck(Problem(objective, *BOX, on_error="skip"), [1, 2], 3.0, 0.0).value_changed == ""


def test_output_left_by_an_earlier_point_is_noticed():
    def stale(x, workdir):
        if x[0] > 0:  # elsewhere the solver fails, and writes nothing
            (workdir / "out").write_text(str(x[0]))
        return float((workdir / "out").read_text()) + x[0] if (workdir / "out").exists() else 99.0

    assert verified(Problem(stale, *BOX)).f == 99


@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_rounding_that_depends_on_the_batch_raises_no_alarm(kind):
    matrix = np.random.default_rng(0).normal(size=(20, 20)).astype(kind)

    def both(X):
        turned = X.astype(kind) @ matrix
        return (turned**2).sum(axis=1), 1 - turned[:, 0]

    result = verified(Problem(both, [-5] * 20, 5, True, batch=True), 40_000, "jade")
    assert result.value_changed == "" and result.feasible


@pytest.mark.parametrize(
    "problem",
    [
        get_problem("classic/quartic_noise", 2),
        Problem(lambda x, rng: rng.random(), *BOX, noisy=True),
        Problem(lambda x: np.nan, *BOX),
        Problem(lambda x: np.inf, *BOX),
        Problem(sum, *BOX, precheck=lambda x: 9 + x[0]),
    ],
)
def test_known_noise_and_undefined_values_raise_no_alarm(problem):
    assert verified(problem).value_changed == ""


@pytest.mark.parametrize(
    ("stored", "now"), [(1e6, 1e6 + 0.5), (3e-19, 4e-19), (100_000.0, 100_001.0)]
)
def test_small_real_changes_are_noticed(stored, now):
    assert recheck(Problem(lambda x: now, *BOX), [0, 0], stored, 0.0, scale=stored).value_changed


def test_undeclared_noise_is_noticed():
    assert "noisy=True" in verified(Problem(lambda x: np.random.normal(), *BOX)).value_changed
