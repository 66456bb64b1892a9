"""BBOB: the instances, and how a seed picks one."""

import pickle
import sys

import numpy as np
import pytest

import optcore

cocoex = pytest.importorskip("cocoex")


def test_every_function_is_the_one_in_cocos_own_suite():
    rng = np.random.default_rng(0)
    for official in cocoex.Suite("bbob", "instances: 2,71", "dimensions: 2,5"):
        id = f"bbob/f{official.id_function}/i{official.id_instance}"
        problem = optcore.get_problem(id, official.dimension)
        points = rng.uniform(-5, 5, (3, problem.dim))
        assert problem.evaluate(points).f.tolist() == [official(x) for x in points]
        assert problem.evaluate(points[0]).f.tolist() == [official(points[0])]
        assert problem.error(problem.evaluate(problem.details.optimum_x).f[0]) == 0
        assert problem.lower.tolist() == official.lower_bounds.tolist()


@pytest.mark.parametrize(("seed", "instance"), [(0, 0), (3, 3), (71, 71), (10**12 + 4, 4)])
def test_the_seed_picks_the_instance_and_its_optimum(seed, instance):
    own = optcore.get_problem(f"bbob/f8/i{instance}", 5)
    result = optcore.minimize(optcore.get_problem("bbob/f8", 5), "de", 600, seed)
    assert result.f == own.evaluate(result.x).f[0] == optcore.minimize(own, "de", 600, seed).f
    assert result.error == result.f - own.optimum


def test_a_run_records_each_target_and_stops_at_its_instances_optimum():
    problem = optcore.get_problem("bbob/f1", 2)
    result = optcore.minimize(problem, "de", 20_000, seed=2)
    assert (problem.optimum, problem.for_run(2).optimum) == (79.48, 394.48)
    assert (result.error, result.last_improvement) == (0, result.evaluations)
    assert result.evaluations < 20_000


def test_a_wider_box_reaches_every_instance_and_a_narrower_one_needs_a_single_one():
    wide = optcore.get_problem("bbob/f1", 2, bounds=(-6, 6)).for_run(2)
    assert (wide.upper.tolist(), wide.optimum) == ([6, 6], 394.48)
    with pytest.raises(optcore.ConfigError, match="name one instance"):
        optcore.get_problem("bbob/f1", 2, bounds=(-3, 3))
    assert optcore.get_problem("bbob/f1/i2", 2, bounds=(-3, 3)).optimum is None


def test_a_used_problem_pickles():
    problem = optcore.get_problem("bbob/f21", 3)
    copy = pickle.loads(pickle.dumps(problem))
    for a, b in ((problem, copy), (problem.for_run(5), copy.for_run(5))):
        assert a.evaluate([1, 2, 3]).f == b.evaluate([1, 2, 3]).f


@pytest.mark.parametrize("id", ["bbob/f25", "bbob/f25/i1", "bbob/f1/i", "bbob/f1/i03", "bbob/f1/3"])
def test_an_unknown_instance_is_refused(id):
    with pytest.raises(optcore.ConfigError, match="unknown problem"):
        optcore.get_problem(id, 2)


def test_without_the_extra_the_install_command_is_given(monkeypatch):
    monkeypatch.setitem(sys.modules, "cocoex", None)
    with pytest.raises(optcore.ConfigError, match="pip install coco-experiment"):
        optcore.get_problem("bbob/f1", 2)
