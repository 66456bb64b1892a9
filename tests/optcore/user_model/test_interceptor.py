"""What logging, replaying and spreading a run rely on."""

import pickle
import random

import numpy as np
import pytest

from optcore import Algorithm, Problem, get_algorithm, minimize
from optcore.run import caller_of_run, run_trial


def rough(x, rng):
    if x[0] > 0.8:
        raise RuntimeError("no mesh")
    return x @ x + rng.normal() + np.random.normal() + random.random(), [x[1] - 0.5]


ROUGH = Problem(
    rough, [0, 0], [1, 1], True, precheck=lambda x: 0.1 - x[0], on_error="skip", noisy=True
)


class Global(Algorithm):
    def search(self, evaluator, rng):
        while True:
            evaluator(np.random.rand(7, 2) * random.random())


def outcome(result):
    return result.x.tolist(), result.f, result.failed_evaluations, result.trace.best.tolist()


@pytest.mark.parametrize("algorithm", [Global, "pso"])
def test_a_run_is_the_same_logged_replayed_or_spread(algorithm):
    algorithm, log = get_algorithm(algorithm), {}

    def logged(respond, points, first):
        for i, x in enumerate(points):
            if first + i not in log:
                log[first + i] = pickle.dumps((x, *respond(x[None], first + i)))
            assert np.array_equal(pickle.loads(log[first + i])[0], x)
        return [pickle.loads(log[first + i])[1] for i in range(len(points))]

    def spread(_respond, points, first):
        with caller_of_run(ROUGH, algorithm.id, 3) as other:
            return [other(points[[i]], first + i)[0] for i in reversed(range(len(points)))][::-1]

    def through(interceptor):
        return outcome(run_trial(ROUGH, algorithm, 150, 3, "feasibility", interceptor=interceptor))

    expected = outcome(minimize(ROUGH, algorithm, 150, 3))
    assert expected[2] > 0
    np.testing.assert_equal(through(logged), expected)
    for number in range(80, len(log)):
        del log[number]
    for interceptor in (logged, spread, lambda *_: None):
        np.testing.assert_equal(through(interceptor), expected)


def test_a_batch_model_gives_the_same_run_through_an_interceptor():
    problem = Problem(
        lambda X: X.sum(axis=1),
        [0, 0],
        [1, 1],
        lambda X: 0.5 - X,
        precheck=lambda X: X[:, 0] - 0.9,
        batch=True,
    )
    intercepted = run_trial(
        problem,
        get_algorithm("de"),
        500,
        1,
        "static",
        interceptor=lambda respond, *call: respond(*call),
    )
    assert outcome(intercepted) == outcome(
        minimize(problem, "de", 500, constraint_handler="static")
    )
