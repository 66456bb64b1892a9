import random
import subprocess
import sys
import warnings
from importlib.metadata import version
from typing import ClassVar

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optcore import ConfigError, Problem, get_problem, minimize
from optcore.algorithms import adapters, get_algorithm
from optcore.algorithms.adapters.base import Adapter

IDS = adapters.ids()


def installed(*ids):
    return [id for id in ids if id in IDS]


def bowl(objective=lambda x: ((x - 1.5) ** 2).sum(axis=1), dim=3, **options):
    return Problem(objective, [-5] * dim, [5] * dim, batch=True, **options)


@pytest.mark.parametrize("id", IDS)
def test_a_run_spends_its_budget_and_leaves_no_trace(id, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    numpy_state, python_state = str(np.random.get_state()), random.getstate()
    with warnings.catch_warnings(action="error"):
        result = minimize(bowl(), id, 1201, seed=1)
    assert result.evaluations == 1201
    assert result.f < 1
    assert (str(np.random.get_state()), random.getstate()) == (numpy_state, python_state)
    assert capfd.readouterr() == ("", "")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("id", IDS)
@pytest.mark.parametrize("error", [ValueError("bad mesh"), KeyboardInterrupt()], ids=repr)
def test_the_objectives_own_exception_comes_out(id, error, capfd):
    sizes = []

    def objective(x):
        sizes.append(len(x))
        if len(sizes) == 3:
            raise error
        return (x**2).sum(axis=1)

    with pytest.raises(type(error)) as caught:
        minimize(bowl(objective), id, 1000)
    assert caught.value is error
    assert len(sizes) == 3
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("id", [id for id in IDS if id != "scipy:direct"])
def test_another_seed_gives_another_run(id):
    first, second = (minimize(bowl(), id, 4, seed).x for seed in (1, 2))
    assert not np.array_equal(first, second)


@pytest.mark.parametrize("id", [id for id in IDS if id.startswith("minion:")])
def test_budgets_of_one_or_two_populations_do_not_crash_minionpy(id):
    for budget in range(1, 130, 8):
        assert minimize(bowl(dim=2), id, budget).evaluations == budget


def test_the_objectives_own_warnings_are_not_silenced():
    with pytest.warns(RuntimeWarning, match="invalid value"):
        minimize(bowl(lambda x: np.sqrt(x[:, 0])), "cma", 50)


@pytest.mark.parametrize("id", installed("cma", "minion:LSRTDE", "minion:RDEX"))
def test_the_strong_methods_solve_the_rotated_cigar(id):
    """Every CMA-ES and SHADE entry of CEC 2017 solves F1 at D = 10 in all its runs."""
    assert minimize(get_problem("cec2017/f1", dim=10), id, 100_000).error == 0


def test_cma_restarts_with_twice_the_population():
    sizes = []

    def flat(x):
        sizes.append(len(x))
        return np.zeros(len(x))

    minimize(bowl(flat, dim=10), "cma", 1000)
    assert list(dict.fromkeys(sizes))[:3] == [10, 20, 40]


@pytest.mark.parametrize("id", [id for id in IDS if id.startswith("scipy:")])
def test_scipy_finds_the_minimum_of_goldstein_price(id):
    assert minimize(get_problem("classic/goldstein_price"), id, 2000).f == pytest.approx(3, 1e-4)


@pytest.mark.parametrize("id", installed("cma", "scipy:differential_evolution", "minion:LSRTDE"))
def test_feasibility_rules_steer_a_library_into_a_small_feasible_region(id):
    problem = bowl(constraints=lambda x: ((x + 4) ** 2).sum(axis=1) - 0.01)
    result = minimize(problem, id, 3000)
    assert result.feasible
    assert result.f == pytest.approx((5.5 * 3**0.5 - 0.1) ** 2, rel=1e-3)


@given(st.lists(st.floats(-1e300, 1e300), min_size=2, max_size=6))
def test_a_library_sees_the_order_of_the_values_and_can_square_them(values):
    seen = []

    class Spy(Adapter):
        library: ClassVar[str] = "numpy"
        is_deterministic: ClassVar[bool] = True

        def attempt(self, objective, rng, restart):
            seen.extend(objective(objective.sample(len(values), rng)))

    minimize(bowl(lambda x: np.array(values)), Spy, 100)
    ordered = np.array(seen)[np.argsort(values)]
    assert (np.diff(ordered) >= 0).all()
    assert np.isfinite(ordered @ ordered)
    assert all(a == b for a, b in zip(seen, values, strict=True) if abs(b) <= 1e100)


def test_a_box_that_is_a_single_point_is_evaluated_once():
    result = minimize(Problem(np.sum, [1, 2], [1, 2]), "cma", 100)
    assert (result.f, result.evaluations) == (3, 1)


def test_the_revision_names_the_librarys_version():
    assert get_algorithm("cma").revision == f"1+cma-{version('cma')}"
    assert get_algorithm("scipy:direct").revision == f"1+scipy-{version('scipy')}"


def test_listing_the_adapters_imports_none_of_the_libraries():
    code = (
        "import sys; from optcore.algorithms import algorithm_ids, get_algorithm;"
        "[get_algorithm(id) for id in algorithm_ids()];"
        "print([name for name in ('cma', 'minionpy', 'scipy.optimize') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_unsuitable_requests_are_refused():
    with pytest.raises(ConfigError, match="at most 6 variables"):
        minimize(bowl(dim=30), "scipy:shgo", 100)
    with pytest.raises(ConfigError, match="population of at least 20"):
        get_algorithm("cma", parents=10)
    with pytest.raises(ConfigError, match="scipy:direct"):
        get_algorithm("scipy:drect")
