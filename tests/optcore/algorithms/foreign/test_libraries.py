import subprocess
import sys
import threading
from importlib.metadata import version

import numpy as np
import pytest

from optcore import ConfigError, get_algorithm, minimize
from optcore.algorithms.adapters import libraries
from optcore.testing import check_algorithm
from tests.optcore.algorithms.foreign.problems import BEST, LOWER, UPPER, cube, uneven

slow = pytest.mark.slow
ONE_OF_EACH = [
    ("pygmo:sade", {"population": 10}),
    ("niapy:DifferentialEvolution", {"population": 10, "differential_weight": 0.6}),
    pytest.param("mealpy:OriginalDE", {"population": 10, "wf": 0.6}, marks=slow),
    pytest.param("pymoo:DE", {"population": 10, "CR": 0.9}, marks=slow),
    pytest.param("nevergrad:TwoPointsDE", {"population": 10}, marks=slow),
    pytest.param("optuna:CmaEsSampler", {}, marks=slow),
]


def needs(id):
    return pytest.importorskip(id.partition(":")[0])


@pytest.mark.parametrize(("id", "settings"), ONE_OF_EACH)
def test_a_library_spends_the_budget_repeats_itself_and_is_silent(id, settings, capfd):
    library = needs(id).__name__
    first, again, other = (minimize(uneven(), id, 401, seed, **settings) for seed in (1, 1, 2))
    assert first.evaluations == 401
    assert first.f == again.f != other.f
    assert min(first.f, other.f) < 1e-3
    assert capfd.readouterr() == ("", "")
    assert get_algorithm(id).revision == f"2+{library}-{version(library)}"
    assert get_algorithm(id).facts()["packages"] == {library: version(library)}


@pytest.mark.parametrize(("id", "settings"), ONE_OF_EACH)
def test_a_start_point_is_in_the_first_population(id, settings):
    needs(id)
    points = []
    assert minimize(uneven(points, x0=BEST), id, 30, **settings).f == 0
    assert sum(np.array_equal(point, BEST) for point in points[:10]) == 1


@pytest.mark.parametrize(("id", "settings"), ONE_OF_EACH)
def test_the_problems_error_comes_out_as_it_is_in_any_thread(id, settings):
    needs(id)
    caught = []

    class Failing(list):
        def extend(self, _points):
            raise OSError("bad mesh")

    def run():
        with pytest.raises(OSError, match="bad mesh"):
            minimize(uneven(Failing()), id, 100, **settings)
        caught.append(True)

    thread = threading.Thread(target=run)
    thread.start()
    thread.join()
    assert caught


@slow
@pytest.mark.parametrize("id", ["nevergrad:OnePlusOne", "nevergrad:Cobyla", "optuna:CmaEsSampler"])
def test_a_library_that_starts_at_the_centre_starts_at_random_and_leaves_no_thread(id):
    needs(id)
    threads, runs = set(threading.enumerate()), [[] for _ in range(8)]
    settings = {"sigma0": 0.01} if id.startswith("optuna") else {}
    for seed, points in enumerate(runs):
        minimize(uneven(points), id, 3, seed, **settings)
    shares = (np.array([points[-1 if settings else 0] for points in runs]) - LOWER) / (
        UPPER - LOWER
    )
    assert shares.std(axis=0).min() > 0.1
    for thread in set(threading.enumerate()) - threads:
        thread.join()


@slow
def test_mealpy_gives_the_points_that_it_gives_by_itself():
    mealpy = pytest.importorskip("mealpy")
    seeds = []

    class Wolves(mealpy.GWO.OriginalGWO):
        def solve(self, *args, seed, **named):
            seeds.append(seed)
            return super().solve(*args, seed=seed, **named)

    ours, own = [], []
    result = minimize(uneven(ours), Wolves, 210, pop_size=10)
    problem = uneven(own)
    mealpy.GWO.OriginalGWO(epoch=20, pop_size=10).solve(
        {
            "obj_func": lambda x: problem.evaluate(x).f[0],
            "bounds": mealpy.FloatVar(LOWER, UPPER),
            "log_to": None,
        },
        seed=seeds[-1],
    )
    assert result.iterations == 20
    assert np.array_equal(ours, own)
    assert get_algorithm(mealpy.GWO.OriginalGWO).id == "mealpy:OriginalGWO"


@slow
def test_mealpys_own_refusals_and_idle_classes_are_reported():
    needs("mealpy")
    with pytest.raises(ConfigError, match="ValueError: 'pop_size' is an integer"):
        minimize(uneven(), "mealpy:OriginalRIME", 100, population=2)
    with pytest.raises(ConfigError, match="no count of iterations would spend the budget"):
        minimize(uneven(), "mealpy:OriginalGA", 100, population=10)


def test_a_class_with_evolve_runs_under_pygmo_and_keeps_the_contract():
    needs("pygmo")

    class Resample:
        def __init__(self, gen=1, seed=0):
            self.gen, self.rng = gen, np.random.default_rng(seed)

        def evolve(self, pop):
            for _ in range(self.gen * len(pop)):
                pop.problem.fitness(self.rng.uniform(*pop.problem.get_bounds()))
            return pop

    result = minimize(cube(2), Resample, 200, population=20)
    assert (result.evaluations, result.iterations) == (200, 9)
    check_algorithm(Resample)


def test_a_schedule_that_follows_niapys_limit_on_iterations_is_given_one():
    needs("niapy")
    assert minimize(cube(2), "niapy:MothFlameOptimizer", 220, population=20).iterations == 10
    assert minimize(cube(2), "niapy:DifferentialEvolution", 220).iterations is None


def test_misspelt_names_are_refused():
    needs("pygmo")
    with pytest.raises(ConfigError, match=r"the nearest is 'sade'.*optrial list pygmo"):
        get_algorithm("pygmo:SADE")
    with pytest.raises(ConfigError, match="the nearest is 'CR'"):
        get_algorithm("pygmo:de", cr=0.5)


def test_no_library_is_imported_until_it_is_named_and_a_missing_one_gets_its_command():
    code = f"""
import sys, optcore
optcore.minimize(optcore.Problem(sum, [0], [1]), lambda f, lb, ub: f(lb), 1)
print([name for name in {list(libraries.INSTALL)} if name in sys.modules])
sys.modules["mealpy"] = None
try:
    optcore.get_algorithm("mealpy:OriginalRIME")
except optcore.ConfigError as error:
    print(error)
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).splitlines() == [
        "[]",
        "mealpy is not installed; install it with: pip install --no-deps mealpy",
    ]
