import random
from functools import partial

import numpy as np
import pytest

from optcore import ConfigError, Problem, get_algorithm, minimize
from optcore.testing import check_algorithm
from tests.optcore.algorithms.foreign.problems import LOWER, UPPER, cube, uneven


def climb(f, low, high, steps, better=lambda a, b: a < b):
    low, high = np.asarray(low, float), np.asarray(high, float)
    x = np.random.uniform(low, high)
    value = f(x)
    for t in range(steps):
        y = np.clip(
            x + 0.3 * (1 - t / steps) ** 3 * (high - low) * np.random.randn(len(x)), low, high
        )
        if better(new := f(y), value):
            x, value = y, new


def with_arrays(fobj, lb, ub, max_iter):
    climb(fobj, lb, lb + (ub - lb), max_iter)


def with_lists(objf, lb, ub, dim, iters):
    if not isinstance(lb, list):
        lb, ub = [lb] * dim, [ub] * dim
    print(objf.__name__, random.random())
    climb(objf, [float(side) for side in lb], ub, iters)


def with_numbers(fitness, max_iter, dim, minx, maxx):
    climb(fitness, [float(minx)] * dim, [float(maxx)] * dim, max_iter)


def with_the_first_bound_for_all(func, lb, ub, dim, n_iter=10):
    climb(func, np.full(dim, lb[0]), np.full(dim, ub[0]), n_iter)


def with_pairs(f, bounds, its=1000):
    climb(f, [pair[0] for pair in bounds], [pair[1] for pair in bounds], its)
    yield "done"


def with_sides(f, bounds, epochs, /):
    climb(f, bounds[0], bounds[1], epochs)


def with_structures(problem, params):
    assert params["beta"] == 2 and params.get("gamma", 3) == 3
    climb(problem.costfunc, problem.varmin, problem.varmax, params["maxit"])


def maximising(fitness_func, lower, upper, generations):
    climb(fitness_func, lower, upper, generations, better=lambda a, b: a > b)


def maximising_a_positive_value(fitness_func, lower, upper, generations):
    climb(lambda x: np.log(max(fitness_func(x), 1e-9)), lower, upper, generations, np.greater)


def assuming_a_box(func, dim, max_evals):
    climb(func, [-5] * dim, [5] * dim, max_evals)


class BuiltThenRun:
    def __init__(self, cost_function, x_min, x_max, max_iter=10):
        self.task = cost_function, x_min, x_max, max_iter

    def fit(self):
        climb(*self.task)

    def hunt(self):
        self.fit()


class Generated:
    def __init__(self, budget=10000, dim=10, lower_bound=-5.0, upper_bound=5.0):
        self.budget, self.box = budget, ([lower_bound] * dim, [upper_bound] * dim)

    def __call__(self, func):
        assert func.bounds.lb.tolist() == self.box[0] and func.bounds.ub.tolist() == self.box[1]
        climb(func, *self.box, self.budget - 1)


class Generations:
    def __init__(self, mean, sigma, bounds, seed=None, population_size=12):
        self.mean, self.sigma, self.bounds = mean, sigma, bounds
        self.population_size, self.rng = population_size, np.random.default_rng(seed)

    def ask(self):
        return np.clip(self.rng.normal(self.mean, self.sigma), *self.bounds.T)

    def tell(self, solutions):
        assert len(solutions) == self.population_size
        self.mean, self.sigma = min(solutions, key=lambda pair: pair[1])[0], 0.85 * self.sigma

    def should_stop(self):
        return self.sigma < 1e-3


class Batches(Generations):
    def ask(self):
        self.asked = np.array([Generations.ask(self) for _ in range(self.population_size)])
        return self.asked

    def tell(self, X, values):
        super().tell(list(zip(X, values, strict=True)))


class Rewards(Batches):
    def tell(self, rewards):
        super().tell(self.asked, -rewards)


class Singly:
    def __init__(self, lb, ub):
        self.box, self.best, self.reach = (lb, ub), (np.inf, np.random.uniform(lb, ub)), 0.3

    def ask(self):
        step = self.reach * np.subtract(*self.box) * np.random.randn(len(self.best[1]))
        return np.clip(self.best[1] + step, *self.box)

    def tell(self, x, y):
        self.best = min(self.best, (y, x), key=lambda pair: pair[0])
        self.reach *= 0.99


FORMS = [
    with_arrays, with_lists, with_numbers, with_the_first_bound_for_all, with_pairs, with_sides,
    maximising, maximising_a_positive_value, assuming_a_box, BuiltThenRun, Generated, Generations,
    Batches, Rewards, Singly,
]  # fmt: skip


@pytest.mark.parametrize("form", FORMS)
def test_each_form_finds_the_minimum_of_an_uneven_box(form, capsys):
    result = minimize(uneven(), form, 500)
    assert result.f < 1e-4
    assert (result.evaluations, result.outside_box) == (500, 0)
    assert minimize(uneven(), form, 500).f == result.f != minimize(uneven(), form, 500, 2).f
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("form", [with_lists, Generated, Generations])
def test_the_forms_keep_the_contract(form):
    check_algorithm(form)


@pytest.mark.parametrize(
    ("form", "words"),
    [
        (with_arrays, "fobj = objective, lb = lower bounds, ub = upper bounds, max_iter = iter"),
        (with_numbers, "sees an uneven box as [-5, 5]"),
        (maximising, "it maximises, so it is given -f"),
        (maximising_a_positive_value, "1/(1 + f)"),
        (Generated, "sees every box as [-5, 5]"),
    ],
)
def test_the_reading_says_what_was_found(form, words):
    assert words in get_algorithm(form).facts()["reading"]


def test_the_fields_of_structures_are_read_and_set():
    with pytest.raises(ConfigError, match="needs beta: give each a value"):
        get_algorithm(with_structures)
    assert minimize(uneven(), with_structures, 500, beta=2).f < 1e-4


def test_a_mapping_of_defaults_keeps_those_that_have_no_role():
    def code(f, lb, ub, options={"max_iter": 5, "beta": 2}):  # noqa: B006
        climb(f, lb, ub, options["max_iter"] + options["beta"] - 2)

    assert minimize(uneven(), code, 50).iterations == 49


def test_a_cube_reaches_code_that_wants_numbers_as_it_is():
    seen = []

    def spy(f, dim, low, high, max_evals):
        seen.append((low + 0, high + 0))
        climb(f, [float(low)] * dim, [float(high)] * dim, max_evals)

    minimize(cube(4), spy, 10)
    assert seen[-1] == (-100, 100)


@pytest.mark.parametrize("columns", [False, True])
def test_a_square_batch_is_read_the_way_the_code_means_it(columns):
    def vectorised(fhd, D, pop_size, Max_Gen, Xmin, Xmax):
        best = np.random.uniform(Xmin, Xmax)
        for t in range(Max_Gen):
            x = best + (1 - t / Max_Gen) ** 3 * 0.2 * (Xmax - Xmin) * np.random.randn(pop_size, D)
            x = np.clip(np.vstack([best, x[1:]]), Xmin, Xmax)
            best = x[np.argmin(fhd(x.T if columns else x))]

    assert minimize(cube(5), vectorised, 2000, population=5).f < 1e-4


def test_a_point_with_a_nan_loses_and_is_counted():
    values = []

    def stumbling(f, lb, ub):
        values[:] = f(np.random.uniform(lb, ub)), f(lb * np.nan), f(ub + 1)

    result = minimize(Problem(np.sum, [0, 0], [1, 1]), stumbling, 10)
    assert (result.evaluations, result.outside_box) == (3, 2)
    assert values[1] > 1e100 and values[2] > 2 >= result.f


def test_code_that_chooses_to_stop_is_restarted_only_on_request():
    def brief(f, lb, ub):
        climb(f, lb, ub, 9)

    assert minimize(uneven(), brief, 100).evaluations == 10
    assert minimize(uneven(), brief, 100, restart=True).evaluations == 100


def test_starts_are_random_unless_the_problem_has_its_own():
    def from_a_point(fun, x0):
        fun(x0)

    first, second = (minimize(uneven(), from_a_point, 5, seed).x for seed in (1, 2))
    assert (first != second).all() and (first > LOWER).all() and (first < UPPER).all()
    given = [-200.0, 0.005, 21.0]
    assert minimize(uneven(x0=given), from_a_point, 5).x.tolist() == given


def test_a_loop_that_swallows_the_stop_ends_when_the_problem_is_solved():
    from optcore import get_problem

    class Stubborn:
        def __init__(self, budget, dim):
            self.budget, self.dim = budget, dim

        def __call__(self, func):
            while func.state.evaluations < self.budget:
                try:  # noqa: SIM105
                    func(best)
                except:  # noqa: E722
                    pass

    problem = get_problem("cec2017/f1", dim=10)
    best = np.asarray(problem.details.optimum_x) / 20
    assert minimize(problem, Stubborn, 1000).evaluations == 1


def test_an_error_comes_out_with_what_was_printed_and_no_window_opens():
    import matplotlib.pyplot as plt

    def faulty(f, lb, ub):
        print("best so far", f(lb))
        plt.plot([1, 2])
        plt.pause(1000)
        raise IndexError("off by one")

    with pytest.raises(IndexError, match=r"(?s)off by one.*best so far"):
        minimize(uneven(), faulty, 10)
    assert not plt.get_fignums()


def test_facts_tell_a_method_that_needs_no_seed_and_one_that_no_seed_reaches():
    def grid(f, lb, ub):
        for share in np.linspace(0, 1, 20):
            f(lb + share * (ub - lb))

    def seeded(f, lb, ub):
        f(np.random.default_rng(42).uniform(lb, ub))

    def unseeded(f, lb, ub):
        f(lb + random.SystemRandom().random() * (ub - lb))

    facts = [get_algorithm(code).facts() for code in (grid, seeded, unseeded, with_arrays)]
    assert [fact.get("deterministic", False) for fact in facts] == [True, False, False, False]
    assert [fact.get("repeatable", True) for fact in facts] == [True, True, False, True]
    with pytest.raises(AssertionError, match="same seed differ"):
        check_algorithm(unseeded)


def test_spellings_of_the_same_settings_have_one_identity():
    def code(f, lb, ub, nPop=20, beta=2.0, weights=(1, 2)):
        pass

    same = [{}, {"population": 20}, {"nPop": 20.0, "beta": 2, "weights": [1, 2]}]
    identities = [get_algorithm(code, **settings).identity() for settings in same]
    assert identities == [("2", {"population": 20, "beta": 2.0, "weights": (1, 2)})] * 3
    assert get_algorithm(get_algorithm(code, nPop=5), beta=3).identity()[1]["population"] == 5
    assert get_algorithm(partial(code, beta=4.0)).settings()["beta"] == 4


def obscure(quality, here, there, laps):
    climb(quality, here, there, laps)


def boundless(f, dim, n_iter):
    climb(f, [0] * dim, [1] * dim, n_iter)


def test_a_map_or_a_box_makes_obscure_code_run():
    roles = {"quality": "objective", "here": "lower", "there": "upper", "laps": "iterations"}
    assert minimize(uneven(), obscure, 500, arguments=roles).f < 1e-4
    assert minimize(uneven(), boundless, 500, box=(0, 1)).f < 1e-4


@pytest.mark.parametrize(
    ("algorithm", "settings", "advice"),
    [
        (obscure, {}, "arguments={quality: objective}"),
        (obscure, {"arguments": {"quality": "objective"}}, "needs here, there, laps"),
        (boundless, {"box": -1}, "[[0, 1]]"),
        (with_arrays, {"lb": 3}, "arguments={lb: setting}"),
        (with_arrays, {"population": 3}, "no argument that was read as its population"),
        (with_arrays, {"max_itr": 3}, "the nearest is 'max_iter'"),
        (Generated(), {}, "give the class Generated"),
        (dict, {}, "optrial wrap"),
        (3, {}, "an algorithm is an id"),
        ([], {}, "an algorithm is an id"),
    ],
)
def test_what_cannot_be_understood_gets_one_line_of_advice(algorithm, settings, advice):
    with pytest.raises(ConfigError) as caught:
        get_algorithm(algorithm, **settings)
    assert advice in str(caught.value) and "\n" not in str(caught.value)
