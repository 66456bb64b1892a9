"""Runs whose budget ends inside the first population."""

import tracemalloc

import numpy as np
import pytest

from optcore import Algorithm, ConfigError, Problem, get_algorithm, minimize
from optcore.algorithm_catalogue import NATIVE_IDS
from optcore.algorithms import algorithm_ids


def recording(dim):
    batches = []
    problem = Problem(lambda X: batches.append(X) or (X**2).sum(axis=1), [-1] * dim, 2, batch=True)
    return problem, batches


@pytest.mark.parametrize("id", [id for id in algorithm_ids() if id != "scipy:shgo"])
def test_a_stated_size_is_that_of_the_first_batch(id):
    for dim in 3, 12:
        if size := get_algorithm(id).size_of_first_population(dim):
            problem, batches = recording(dim)
            assert not minimize(problem, id, size + 1).first_population_only
            assert len(batches[0]) == size
            assert minimize(problem, id, size).first_population_only


@pytest.mark.parametrize("id", [id for id in NATIVE_IDS if id != "annealing"])
def test_a_population_that_is_cut_gives_the_same_points(id):
    problem, batches = recording(3)
    for budget in 70, 201:
        minimize(problem, id, budget, population=200)
    assert np.array_equal(batches[0], batches[1][:70])


@pytest.mark.parametrize("id", ["lshade", "lshade_spacma", "jso", "pso_grg"])
def test_memory_follows_the_budget(id):
    problem, _ = recording(3000)
    minimize(recording(2)[0], id, 10)
    tracemalloc.start()
    try:
        minimize(problem, id, 100)
        assert tracemalloc.get_traced_memory()[1] < 10 * (100 * 3000 * 8)
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("id", ["pgp", "scipy:differential_evolution"])
def test_a_vast_population_that_cannot_be_cut_is_refused(id):
    with pytest.raises(ConfigError, match="smaller population"):
        minimize(recording(20_000)[0], id, 100)


class Screening(Algorithm):
    evaluated: int = 10

    def search(self, evaluator, rng):
        while True:
            candidates = evaluator.sample(500, rng)
            assert len(candidates) == 500
            evaluator(candidates[: self.evaluated])


@pytest.mark.parametrize(("evaluated", "inside"), [(10, False), (500, True)])
def test_without_a_stated_size_the_first_batch_tells(evaluated, inside):
    result = minimize(recording(2)[0], Screening, 25, evaluated=evaluated)
    assert result.first_population_only == inside


def test_random_search_has_no_population_to_get_past():
    assert not minimize(recording(2)[0], "random_search", 25).first_population_only
