import dataclasses

import numpy as np
import pytest
from scipy import stats

from optcore import get_algorithm, get_problem, minimize
from optcore.algorithms.pgs_pso import draw_guides
from optcore.operators.random_stream import new_stream
from tests.optcore.algorithms.recording import recorded, squares
from tests.validation.bands import BANDS

each_band = pytest.mark.parametrize(
    "band", [band for band in BANDS if band.tested], ids=lambda b: f"{b.algorithm}-{b.label}"
)


@each_band
def test_results_land_in_the_band_of_an_independent_prototype(band):
    for statistic, value in band.measure().items():
        low, high = band.limits[statistic]
        assert low <= value <= high, statistic


@pytest.mark.slow
@each_band
def test_random_search_misses_the_band(band):
    options = {key: value for key, value in band.options.items() if key == "constraint_handler"}
    spent = min(band.budget, 10_500) if "iterations" in band.options else band.budget
    random = dataclasses.replace(band, algorithm="random_search", options=options, budget=spent)
    found = random.measure()
    assert not all(low <= found[name] <= high for name, (low, high) in band.limits.items())


def batch_sizes(algorithm, budget, **settings):
    batches = recorded(lambda x: squares(x - 1), [-5] * 3, 5, algorithm, budget, **settings)
    return list(map(len, batches))


def test_pgs_pso_has_the_worked_omega():
    algorithm = get_algorithm("pgs_pso")
    assert algorithm.rank_weights()[-2] == pytest.approx(0.947895, abs=1e-6)
    assert algorithm.omega(100) == pytest.approx(1.034979, abs=1e-6)


def test_pgs_pso_draws_guides_by_weight_among_the_others():
    stream, order = new_stream(np.random.default_rng(1)), np.array([2, 0, 3, 1])
    weights = np.array([0.1, 0.4, 0.7, 1.0])
    guides = np.array([draw_guides(stream, order, np.log(weights), 2.0) for _ in range(5000)])
    odds = np.empty(4)
    odds[order] = weights[::-1] ** 2
    for particle in range(4):
        counts, others = np.bincount(guides[:, particle], minlength=4), np.arange(4) != particle
        expected = 5000 * odds[others] / odds[others].sum()
        assert counts[particle] == 0
        assert stats.chisquare(counts[others], expected).pvalue > 1e-3


def test_lshade_shrinks_linearly_with_the_evaluations():
    sizes = batch_sizes("lshade", 3000)
    used = np.cumsum(sizes)
    assert sizes[:2] == [54, 54]
    assert sizes[2:-1] == [round(54 - 50 * at / 3000) for at in used[1:-2]]


def test_mhde_without_its_additions_makes_one_batch_a_generation():
    plain = {"fallback": False, "m": 0, "d_max": 0}
    assert batch_sizes("mhde", 500, **plain) == [50] * 10
    assert batch_sizes("mhde", 500, update="sequential", **plain) == [50] + [1] * 450
    assert batch_sizes("mhde", 5000, fallback=False, m=0)[-2] == 20


@pytest.mark.parametrize("algorithm", ["pso_grg", "pgp"])
def test_the_last_grg_call_fits_in_the_budget_and_polishes_the_result(algorithm):
    problem = get_problem("design/three_bar_truss")
    result = minimize(problem, algorithm, budget=2000, stall=10**6)
    assert result.evaluations == 2000
    assert result.f == pytest.approx(problem.optimum, rel=1e-7)


@pytest.mark.parametrize(
    ("name", "budget"),
    [
        ("design/spring", 30_000),
        ("design/welded_beam", 40_000),
        ("design/speed_reducer", 70_000),
        ("design/pressure_vessel_continuous", 40_000),
    ],
)
def test_lshade_reaches_the_best_known_design(name, budget):
    problem = get_problem(name)
    result = minimize(problem, "lshade", budget)
    assert result.feasible
    assert result.f == pytest.approx(problem.optimum, rel=1e-6)


def test_lshade_reaches_the_best_known_72_bar_truss():
    result = minimize(get_problem("truss/72"), "lshade", budget=160_000)
    assert result.feasible
    assert 379.61 < result.f <= 379.62


def test_mhde_can_take_the_weibull_density_as_printed():
    density = stats.weibull_min(2, scale=6000).pdf
    printed, normalised = get_algorithm("mhde", weibull="printed"), get_algorithm("mhde")
    assert printed.crossover_rate(0.25, 300_000) == pytest.approx(density(1500))
    assert normalised.crossover_rate(0.25, 300_000) == pytest.approx(6000 * density(1500))
    assert printed.identity() != normalised.identity()
