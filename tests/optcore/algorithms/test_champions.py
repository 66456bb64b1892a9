import numpy as np
import pandas as pd
import pytest
from scipy import stats

from optcore import Problem, get_problem, minimize
from optcore.algorithms import colshade, lsrtde
from optcore.operators.random_stream import new_stream
from optcore.testing import check_algorithm
from tests.optcore.algorithms.recording import recorded, squares
from tests.validation import champions


def stream():
    return new_stream(np.random.default_rng(1))


@pytest.mark.parametrize("update", ["batch", "sequential"])
def test_lsrtde_solves_what_its_entry_always_solves(update):
    for function in (1, 3, 9):
        problem = get_problem(f"cec2017/f{function}", 10)
        assert minimize(problem, "lsrtde", 100_000, update=update).error == 0


def test_sequential_lsrtde_visits_the_points_that_it_would_one_at_a_time(monkeypatch):
    def visited():
        return recorded(squares, [-5] * 3, [4] * 3, "lsrtde", 1500, update="sequential")

    together = visited()
    monkeypatch.setattr(lsrtde, "_independent", lambda picks, start, turn: start + 1)
    singly = visited()
    assert len(together) < len(singly) / 2
    assert np.array_equal(np.concatenate(together), np.concatenate(singly))


def test_lsrtde_draws_the_newest_points_by_an_exponential_law_of_their_rank():
    size = 20_000
    picks, order = np.empty((size, 4), np.int64), np.arange(size)
    lsrtde._pick(stream(), picks, order, order, 100)
    assert picks[:, 1].max() == 99
    assert stats.kstest(picks[:, 2] / size, stats.truncexpon(3, scale=1 / 3).cdf).pvalue > 0.001


def test_the_flights_of_colshade_follow_the_levy_law():
    x = np.zeros((1001, 11))
    x[0] = 1
    mutant = np.empty_like(x)
    colshade._fly(stream(), mutant, x, 1, np.ones(len(x)), np.ones(len(x), np.int64))
    assert stats.kstest(mutant[1:].ravel(), stats.levy(scale=0.01).cdf).pvalue > 0.001


def test_the_tournament_of_colshade_has_the_three_cases_of_its_paper():
    def members(*rows):
        f, inequalities, excess = np.array(rows, float).T
        return colshade._Members(f, f, f, inequalities.copy(), excess[:, None].copy())

    parents = members((5, 0, 0), (5, 4, 0), (5, 0, 0.1), (5, 0, 0.9), (5, 0, 0.1), (5, 0, 0))
    trials = members((1, 0, 0.5), (9, 2, 0), (1, 0, 0.9), (9, 0, 0.4), (9, 0, 0.2), (1, 0, 2))
    gain = colshade._tournament(parents, trials, np.array([1.0]))
    # The first is the best member, whom the wider tolerance does not expose.
    assert gain == pytest.approx([0, 1, 1, 0.25, 0, 0])


@pytest.mark.parametrize("name", ["cec2020rw/f15", "cec2006/g11"])
def test_colshade_reaches_best_known_values_whatever_the_handler(name):
    problem = get_problem(name)
    results = [
        minimize(problem, "colshade", 20_000, constraint_handler=h)
        for h in ("feasibility", "static")
    ]
    assert results[0].feasible
    assert results[0].f == results[1].f == pytest.approx(problem.optimum, rel=1e-5)


def test_colshade_relaxes_a_users_equalities_beside_prechecks_that_reject_its_first_points():
    problem = Problem(
        lambda x: x[0] + x[1],
        [-50, -50],
        [50, 50],
        lambda x: [x[0] - 3],
        equalities=lambda x: [x @ x - 2],
        precheck=lambda x: [np.abs(x).max() - 2],
    )
    result = minimize(problem, "colshade", 20_000)
    assert result.feasible
    assert result.f == pytest.approx(-2, abs=1e-3)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    ("id", "settings"),
    [
        ("lsrtde", {"population": 4, "memory": 1}),
        ("lsrtde", {"update": "batch"}),
        ("colshade", {"population": 4, "archive_rate": 0, "levy_share": 1, "relaxed_until": 0}),
    ],
)
def test_the_contract_holds_at_the_edges_of_the_settings(id, settings):
    check_algorithm(id, **settings)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("id", "problem", "dim"), [("lsrtde", "cec2017/f5", 30), ("colshade", "cec2020rw/f4", 6)]
)
def test_a_champion_is_level_with_its_entry(reference, id, problem, dim):
    runs = [champions.run(id, problem, dim, seed) for seed in range(1, 7)]
    ours = pd.DataFrame(runs, columns=champions.COLUMNS)
    assert champions.compare(ours, champions.entry(reference, id))["p"].item() > 0.01
