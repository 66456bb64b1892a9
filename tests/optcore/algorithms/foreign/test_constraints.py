import numpy as np
import pytest

from optcore import Algorithm, Problem, get_algorithm, get_problem, minimize
from optcore.library_problems import as_problem
from optcore.run import search


def on_a_line(calls=None, **options):
    """The least of x² + y² where x >= 0.7 and x + y = 1 is 0.58."""

    def objective(x):
        if calls is not None:
            calls.append(1)
        return (x * x).sum(axis=-1)

    return Problem(
        objective,
        [-2, -2],
        [2, 2],
        lambda x: 0.7 - x[..., 0],
        equalities=lambda x: x.sum(axis=-1) - 1,
        equality_tolerance=0.001,
        **options,
    )


def signed_at(problem, points):
    found = []

    class Asking(Algorithm):
        def search(self, evaluator, rng):
            found[:] = evaluator.measure_signed(np.array(points, float))

    search(problem, Asking(), 100, 1)
    return found


@pytest.mark.parametrize("batch", [False, True])
def test_a_users_equalities_keep_their_signs_beside_a_precheck(batch):
    problem = on_a_line(batch=batch, precheck=lambda x: x[..., 1] - 1.5)
    f, g, h = signed_at(problem, [[0, 0], [1, 1], [0, 2]])
    assert f[:2].tolist() == [0, 2] and h[:2].tolist() == [[-1], [1]]
    assert g[:2] == pytest.approx(np.array([[0.7, -1.5], [-0.3, -0.5]]))
    assert np.isnan(h[2]).all() and np.isnan(g[2]).all()


def test_built_in_and_library_equalities_keep_their_signs():
    points = [[0.5, 0.0], [0.5, 1.0]]  # g11 has h = y - x²
    assert signed_at(get_problem("cec2006/g11"), points)[2].tolist() == [[-0.25], [0.75]]
    real = get_problem("cec2020rw/f1")
    _, g, h = signed_at(real, [real.lower])
    assert g.size == 0 and h.min() < 0
    assert np.abs(h) - 1e-4 == pytest.approx(real.evaluate(real.lower).g)

    class Parabola:
        def fitness(self, x):
            return [0, x[1] - x[0] ** 2, -3]

        def get_bounds(self):
            return [-1, -1], [1, 1]

        def get_nec(self):
            return 1

        get_nic = get_nec

    _, g, h = signed_at(as_problem(Parabola()), points)
    assert (g.tolist(), h.tolist()) == ([[-3], [-3]], [[-0.25], [0.75]])


def evolve(cost, lb, ub, T):
    x = np.random.uniform(lb, ub, (20, len(lb)))
    y = np.array([cost(point) for point in x])
    for _ in range(T):
        trial = np.clip(x[y.argmin()] + 0.8 * (np.random.permutation(x) - x), lb, ub)
        won = (new := np.array([cost(point) for point in trial])) <= y
        x[won], y[won] = trial[won], new[won]


def with_a_pair(fobj, lb, ub, T, nonlcon):
    def cost(x):
        g, h = nonlcon(x)
        return fobj(x) + 20 * (np.maximum(g, 0).sum() + np.abs(h).sum())

    evolve(cost, lb, ub, T)


def with_positive_as_feasible(func, lb, ub, T, f_ieqcons=None):
    def cost(x):
        return func(x) + (20 * np.maximum(-f_ieqcons(x), 0).sum() if f_ieqcons else 0)

    evolve(cost, lb, ub, T)


def with_no_use_for_them(func, lb, ub, T, constraints=None):
    evolve(lambda x: (constraints and constraints(x), func(x))[1], lb, ub, T)


@pytest.mark.parametrize(
    ("code", "words"),
    [(with_a_pair, "handles constraints itself"), (with_positive_as_feasible, "given -g")],
)
def test_code_that_handles_constraints_gets_them_at_one_evaluation_a_point(code, words):
    calls, algorithm = [], get_algorithm(code)
    result = minimize(on_a_line(calls), algorithm, 1500)
    assert result.feasible and result.f == pytest.approx(0.58, abs=0.002)
    assert len(calls) == result.evaluations == 1500 and result.iterations == 74
    assert words in algorithm.facts()["reading"]


def test_code_that_ignores_constraints_or_is_told_to_gets_the_studys_handler():
    for algorithm in (
        get_algorithm(with_no_use_for_them),
        get_algorithm(with_a_pair, own_constraints=False),
    ):
        assert minimize(on_a_line(), algorithm, 1500).feasible
        assert "handles constraints" not in algorithm.facts()["reading"]


@pytest.mark.slow
def test_stochastic_ranking_acts_as_it_does_in_pymoo():
    pytest.importorskip("pymoo")
    problem = get_problem("cec2006/g06")
    results = [minimize(problem, "pymoo:SRES", 1500, PF=share) for share in (0.0, 1.0)]
    assert results[0].f != results[1].f


@pytest.mark.parametrize(("id", "is_own"), [("pygmo:ihs", True), ("pygmo:de", False)])
def test_pygmo_gets_constraints_if_its_algorithm_takes_them(id, is_own):
    pytest.importorskip("pygmo")
    algorithm = get_algorithm(id, population=20)
    assert minimize(get_problem("cec2006/g08"), algorithm, 1000).feasible
    assert ("handles constraints" in algorithm.facts()["reading"]) == is_own
