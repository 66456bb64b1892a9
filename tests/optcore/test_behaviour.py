"""The measures of behaviour, against values that are worked out without the recorder."""

import json
import statistics
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import optcore
from optcore import Behaviour, ConfigError, Problem
from optcore.run import run_trial
from optcore.running.behaviour_recorder import BehaviourRecorder

NONE = np.empty(0)


def observed(problem, algorithm, budget, generation, **options):
    recorder = BehaviourRecorder(problem, budget, generation, **options)
    result = run_trial(
        problem,
        optcore.get_algorithm(algorithm),
        budget,
        1,
        "feasibility",
        on_start=lambda evaluator: evaluator.observe(recorder),
    )
    return result, recorder


def diversity(points, ranges):
    """The formula of Hussain et al. (2019), in plain Python."""
    columns = [
        (column, width)
        for column, width in zip(zip(*points, strict=True), ranges, strict=True)
        if width
    ]
    return statistics.fmean(
        statistics.fmean(abs(statistics.median(column) - x) for x in column) / width
        for column, width in columns
    )


def test_a_small_case_by_hand():
    # The medians are (1, 10) and (4, 5), and the mean distances from them (3, 20/3) and (1, 0).
    points = np.array([[0, 0], [1, 10], [9, 20], [3, 5], [4, 5], [6, 5], [10, 20.0]])
    recorder = BehaviourRecorder(Problem(sum, [0, 0], [10, 20]), 7, 3)
    recorder(points, np.array([5, 2, 8, 4, 9, 5, 1.0]), NONE)
    found = recorder.finish(1, points[-1])
    first = (3 / 10 + 1 / 3) / 2
    assert found.evaluations.tolist() == [3, 6]
    assert found.diversity == pytest.approx([first, 0.05])
    assert found.exploration == pytest.approx([100, 5 / first])
    assert found.exploitation == pytest.approx([0, 100 * abs(0.05 - first) / first])
    assert found.mean_exploration == pytest.approx((100 + 5 / first) / 2)
    assert (found.average.tolist(), found.best.tolist()) == ([5, 6], [2, 2])
    assert found.trajectory.tolist() == [[1, 10], [3, 5]]
    assert found.history.tolist() == points.tolist()
    again = Behaviour.from_dict(json.loads(json.dumps(found.to_dict())))
    assert again.to_dict() == found.to_dict() and again.history.shape == (7, 2)


def test_uniform_points_lie_a_quarter_of_the_range_from_their_median():
    problem = optcore.get_problem("cec2017/f5", 10)
    result, recorder = observed(problem, "random_search", 20_000, 2000)
    found = recorder.finish(1, result.x)
    assert found.diversity == pytest.approx(0.25, abs=0.004)
    assert found.mean_exploration > 98


@settings(max_examples=12)
@given(st.integers(2, 9), st.sampled_from([1, 3, 300]), st.integers(20, 2600), st.integers(0, 99))
def test_the_measures_do_not_depend_on_how_points_are_batched(size, dim, count, seed):
    rng = np.random.default_rng(seed)
    ranges = rng.uniform(1, 9, dim) * (np.arange(dim) != 1)
    points, f = ranges * rng.random((count, dim)), rng.normal(size=count)
    violation = rng.random(count) * (rng.random(count) < 0.7)
    recorder = BehaviourRecorder(Problem(sum, 0 * ranges, ranges), count, size)
    for rows in np.split(np.arange(count), np.sort(rng.integers(1, count, 30))):
        recorder(points[rows], f[rows], violation[rows])
    found = recorder.finish(1, points[0])
    shown = [0, 2] if dim > 1 else [0, 0]
    assert len(found.evaluations) == min(count // size, 1000)
    assert found.evaluations[[0, -1]].tolist() == [size, count // size * size]
    for row in rng.integers(len(found.evaluations), size=5):
        end = int(found.evaluations[row])
        own = range(end - size, end)
        leader = min(own, key=lambda i: (violation[i], f[i]))
        best = min(f[:end][violation[:end] == 0], default=np.nan)
        assert found.diversity[row] == pytest.approx(diversity(points[own].tolist(), ranges))
        assert found.trajectory[row].tolist() == points[leader, shown].tolist()
        assert found.average[row] == pytest.approx(statistics.fmean(f[own]))
        assert found.best[row] == pytest.approx(best, nan_ok=True)
    places = found.history_evaluations.astype(int) - 1
    assert len(set(places)) == min(count, 1000)
    assert np.array_equal(found.history, points[places][:, shown])


def test_the_share_counts_the_generations_that_are_thinned_out():
    points = np.tile([[0.0], [0.2]], (5000, 1))
    points[3] = 1.0  # in the second generation, which has no row
    recorder = BehaviourRecorder(Problem(sum, [0], [1]), len(points), 2)
    recorder(points, points[:, 0], NONE)
    found = recorder.finish(1, points[0])
    assert found.exploration == pytest.approx(20)
    assert found.mean_exploration == pytest.approx((4999 * 20 + 100) / 5000)


@pytest.mark.parametrize("algorithm", ["annealing", "de", "minion:NelderMead"])
def test_every_point_is_seen_and_the_run_is_the_same(algorithm):
    calls = []

    def height(x):
        calls.append(x.copy())
        return -float(x @ x)

    own = Problem(height, [-5] * 3, [5] * 3, maximize=True, x0=[1, 2, 3])
    for problem in optcore.get_problem("cec2017/f5", 10), own:
        plain = optcore.minimize(problem, algorithm, 610)
        calls.clear()
        result, recorder = observed(problem, algorithm, 610, 10)
        found = recorder.finish(1, result.x)
        assert np.array_equal(result.trace.best, plain.trace.best)
        assert len(found.history) == 610 and found.best[-1] == plain.f
    assert np.array_equal(found.history, np.array(calls)[:, :2])


def test_memory_does_not_grow_with_the_run():
    batch = np.random.default_rng(1).random((100, 500))
    recorder = BehaviourRecorder(Problem(sum, [0] * 500, [1] * 500), 30_000, 20)
    tracemalloc.start()
    for _ in range(300):  # 120 MB of points
        recorder(batch, batch[:, 0], NONE)
    recorder.finish(1, batch[0])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6


def test_the_landscape_is_the_plane_through_the_result_on_each_variables_scale():
    problem = Problem(
        lambda x: x[0] + 2 * x[1] + np.log10(x[2]),
        [0, 0, 1e-2],
        [4, 1, 1e2],
        lambda x: [1 - x[0]],
        log_scale=[2],
        variables=["a", "b", "rate"],
    )
    result, recorder = observed(problem, "de", 200, 20, variables=["rate", 1])
    found = recorder.with_landscape(recorder.finish(1, result.x), result.x, 5)
    assert found.variables == ("log10 of rate", "a") and found.box.tolist() == [[-2, 0], [2, 4]]
    assert np.abs(found.history[:, 0]).max() <= 2
    expected = np.add.outer(np.arange(5), np.arange(-2, 3)) + 2 * result.x[1]
    assert found.landscape == pytest.approx(expected)
    assert found.infeasible.sum(axis=1).tolist() == [5, 0, 0, 0, 0]


def test_where_a_model_fails_the_landscape_is_infeasible():
    problem = Problem(lambda x: x[1] if x[0] < 3 else 1 // 0, [0, 0], [4, 1], on_error="skip")
    result, recorder = observed(problem, "de", 100, 20)
    found = recorder.with_landscape(recorder.finish(1, result.x), result.x, 5)
    assert found.infeasible.sum(axis=0).tolist() == [0, 0, 0, 5, 5]
    assert len(found.history) == 100 and found.average.max() < 1


def test_orders_are_measured_by_their_items_places():
    recorder = BehaviourRecorder(Problem(sum, [1] * 3, [3] * 3, permutation=True), 4, 2)
    orders = np.array([[2, 3, 1], [1, 2, 3]] * 2, float)
    recorder(orders, np.arange(4.0), NONE)
    found = recorder.finish(1, orders[0])
    assert (found.variables[0], found.best_point.tolist()) == ("Place of item 1", [3, 1])
    assert found.diversity == pytest.approx((1 + 0.5 + 0.5) / 3 / 2)


@pytest.mark.parametrize(
    ("generation", "variables", "cause"),
    [(51, (), "fewer than two generations"), (5, [3], "from 1 to 2"), (5, ["x9"], "x9")],
)
def test_what_cannot_be_measured_is_refused(generation, variables, cause):
    with pytest.raises(ConfigError, match=cause):
        BehaviourRecorder(Problem(sum, [0, 0], [1, 1]), 100, generation, variables)
