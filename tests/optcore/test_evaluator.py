import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optcore import Algorithm, ConfigError, Problem, get_problem, minimize
from optcore.checkpoints import official_checkpoints
from optcore.constraints import HANDLERS


def replay(problem, *batches, budget=10**6, **options):
    """Evaluate the given batches, and return the result with the fitness of each."""
    scores = []

    class Replay(Algorithm):
        def search(self, evaluator, rng):
            scores.extend(evaluator(batch) for batch in batches)

    return minimize(problem, Replay, budget, **options), scores


def first_is_f_second_is_g(**options):
    return Problem(lambda x: x[0], [-9, -9], [9, 9], lambda x: x[1], **options)


def test_the_budget_ends_a_run_in_mid_batch():
    seen = []
    problem = Problem(lambda x: seen.append(x[0]) or x[0], [0], [9])
    result, _ = replay(problem, [[8], [7]], [[6], [5], [0]], budget=4)
    assert seen == [8, 7, 6, 5]
    assert (result.f, result.evaluations, result.last_improvement) == (5, 4, 4)


def test_a_search_cannot_catch_the_end_of_the_run():
    class Stubborn(Algorithm):
        def search(self, evaluator, rng):
            for _ in range(100):
                try:
                    evaluator(evaluator.sample(3, rng))
                except Exception:
                    pytest.fail("the end of the run was caught")

    assert minimize(Problem(np.sum, [0], [1]), Stubborn, budget=10).evaluations == 10


@pytest.mark.parametrize("handler", HANDLERS)
@given(st.lists(st.tuples(st.integers(-9, 9), st.integers(-3, 3)), min_size=1, max_size=20))
def test_the_result_is_the_best_feasible_or_least_violating_point(handler, points):
    result, _ = replay(first_is_f_second_is_g(), points, constraint_handler=handler)
    violation, f = min((max(g, 0), f) for f, g in points)
    assert (result.f, result.violation, result.feasible) == (f, violation, violation == 0)
    assert result.x[0] == f


@pytest.mark.parametrize("handler", HANDLERS)
def test_nan_is_worse_than_anything(handler):
    table = {0: (np.nan, -1), 1: (1, np.nan), 2: (5, 3), 3: (7, -1)}
    problem = Problem(lambda x: table[x[0]][0], [0], [3], lambda x: table[x[0]][1])
    result, (scores,) = replay(problem, [[0], [1], [2], [3]], constraint_handler=handler)
    assert np.isfinite(scores).all()
    assert min(scores[:2]) > scores[2] > scores[3]
    assert result.f == 7


def test_an_objective_that_is_never_a_number_is_not_a_feasible_result():
    result = minimize(Problem(lambda x: np.nan, [0], [1]), "de", budget=200)
    assert np.isnan(result.f)
    assert not result.feasible


def test_an_impossible_constraint_gives_the_least_violating_point():
    problem = Problem(np.sum, [-5, -5], [5, 5], lambda x: 1 + (x - 2) @ (x - 2), optimum=0)
    result = minimize(problem, "lshade", budget=3000)
    assert not result.feasible
    assert result.error is None
    assert result.x == pytest.approx([2, 2], abs=1e-3)
    assert result.f == result.x.sum()


def test_a_maximisation_is_reported_in_its_own_sense():
    problem = Problem(lambda x: x[0], [0], [9], maximize=True, optimum=9)
    result, (scores,) = replay(problem, [[1], [7], [3]])
    assert scores.argmin() == 1
    assert (result.f, result.error) == (7, 2)
    assert result.trace.best.tolist() == [1, 7, 7]


def test_points_are_clipped_and_snapped_on_a_copy():
    problem = Problem(np.sum, [0, 0.5, 0], [9, 3.5, 1], integers=[1], choices={2: [0.2, 0.7]})
    asked = np.array([[-4, 0.5, 0.5]])
    result, _ = replay(problem, asked)
    assert result.x.tolist() == [0, 1, 0.7]
    assert asked.tolist() == [[-4, 0.5, 0.5]]


def test_an_objective_that_changes_its_argument_does_not_change_the_result():
    def objective(x):
        x -= 1
        return x @ x

    result = minimize(Problem(objective, [-5, -5], [5, 5]), "jade", budget=5000)
    assert result.x == pytest.approx([1, 1], abs=1e-2)


def test_a_single_point_gets_a_float_and_an_empty_batch_nothing():
    result, scores = replay(Problem(np.sum, [0, 0], [9, 9]), [1, 2], np.empty((0, 2)))
    assert scores[0] == 3 and isinstance(scores[0], float)
    assert len(scores[1]) == 0
    assert result.evaluations == 1


@pytest.mark.parametrize(
    ("batch", "message"), [([[1, 2, 3]], r"shape \(n, 2\)"), ([[1, np.nan]], "NaN coordinate")]
)
def test_malformed_points_are_refused(batch, message):
    with pytest.raises(ConfigError, match=message):
        replay(Problem(np.sum, [0, 0], [9, 9]), batch)


def test_a_cec_run_ends_at_the_evaluation_whose_error_is_below_1e_8():
    problem = get_problem("cec2017/f1", 10)
    batch = [np.zeros(10), problem.details.optimum_x, np.ones(10)]
    result, scores = replay(problem, batch)
    assert (result.error, result.evaluations, scores) == (0, 2, [])


def test_the_trace_is_exact_at_checkpoints_and_first_hits():
    values = []
    problem = Problem(lambda x: values.append(x @ x) or values[-1], [-5] * 3, 5, optimum=0)
    trace = minimize(problem, "de", budget=5000, population=20).trace
    best = np.minimum.accumulate(values)
    assert np.array_equal(trace.best, best[trace.evaluations - 1])
    assert len(set(official_checkpoints(5000)) & set(trace.evaluations)) == 14
    assert {np.argmax(best <= level) + 1 for level in (1, 1e-3, 1e-8)} <= set(trace.evaluations)
    assert trace.diversity[0] == pytest.approx(12**-0.5, rel=0.2)
    assert trace.diversity[-1] < 1e-4
    assert 0 < trace.mean_fitness[-1] < 1e-4 < trace.mean_fitness[0]


def test_a_long_history_of_improvements_is_kept():
    result, _ = replay(Problem(np.sum, [0], [5000]), np.arange(5000.0)[::-1, None])
    assert np.array_equal(result.trace.best, 5000 - result.trace.evaluations)


def everything_about(problem, points, **options):
    """What a run returns and records, when given the points alone and as batches of one."""

    def seen(batches):
        result, scores = replay(problem, *batches, **options)
        facts = vars(result) | vars(result.trace) | {"scores": np.ravel(scores)}
        return {name: value for name, value in facts.items() if name != "trace"}

    return seen(points), seen(np.array(points)[:, None])


@pytest.mark.parametrize("id", ["cec2017/f1", "cec2017/f30", "classic/quartic_noise"])
@pytest.mark.parametrize("budget", [150, 1000])
def test_a_single_point_has_the_digits_of_a_batch(id, budget):
    problem = get_problem(id, 10)
    points = np.random.default_rng(1).uniform(problem.lower * 1.02, problem.upper, (200, 10))
    alone, batched = everything_about(problem, points, budget=budget)
    np.testing.assert_equal(alone, batched)
    _, (whole,) = replay(problem, points)
    np.testing.assert_equal(alone["scores"], whole[: min(budget - 1, 200)])


ODD_VALUES = st.sampled_from([np.nan, np.inf, -np.inf, 1e305, -1e305, 0, 3]) | st.floats(-9, 9)


@given(
    st.lists(st.lists(ODD_VALUES, min_size=6, max_size=6), min_size=1, max_size=12),
    st.sampled_from(sorted(HANDLERS)),
    st.sampled_from([0, 1, 5]),
    st.fixed_dictionaries(
        {},
        optional={
            "maximize": st.just(True),
            "on_error": st.just("skip"),
            "integers": st.just([0]),
            "x0": st.just([1]),
            "equalities": st.just(lambda x: x[0] % 2),
        },
    ),
)
def test_a_users_functions_give_a_single_point_what_they_give_a_batch(rows, handler, m, options):
    def row(x):
        return rows[int(x[0]) % len(rows)]

    limits = (lambda x: row(x)[1 : 1 + m]) if m else None
    problem = Problem(lambda x: row(x)[0], [0], [60], limits, **options)
    # The first 32 calls are watched for random draws, and take another path than the later ones.
    points = [[0.25]] * 33 + [[k + 0.25] for k in range(2 * len(rows))] + [[61]]
    np.testing.assert_equal(*everything_about(problem, points, constraint_handler=handler))


def test_a_single_point_that_solves_the_problem_ends_the_run():
    problem = get_problem("cec2017/f1", 10)
    far = np.zeros(10)
    result, scores = replay(problem, far, far, far, problem.details.optimum_x, far)
    assert (result.error, result.evaluations, len(scores)) == (0, 4, 3)


@pytest.mark.parametrize(
    ("point", "cause"),
    [([0] * 9, "takes shape"), ([0] * 11, "takes shape"), ([np.nan] * 10, "NaN")],
)
def test_a_bad_point_is_refused_after_good_ones(point, cause):
    with pytest.raises(ConfigError, match=cause):
        replay(get_problem("cec2017/f1", 10), np.zeros(10), np.zeros(10), point)
