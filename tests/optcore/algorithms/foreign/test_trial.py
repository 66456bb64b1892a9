import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optcore import Algorithm, ConfigError, Problem, get_algorithm, minimize
from optcore.run import search
from tests.optcore.algorithms.foreign.problems import cube, uneven


def contract(f, low, high, size, steps, first=0.3, sign=1, clip=True):
    """A cloud that moves to its best points while it shrinks."""
    centre = np.random.uniform(low, high)
    for t in range(steps):
        radius = first * (high - low) * (1e-5 / first) ** (t / steps)
        cloud = centre + radius * np.random.randn(size, len(centre))
        cloud = np.clip(cloud, low, high) if clip else cloud
        centre = cloud[np.argsort(sign * f(cloud))[: size // 4]].mean(axis=0)


def proved(code, problem=None, budget=2000, **given):
    algorithm = get_algorithm(code, **given)
    algorithm.prove(problem or cube(4), budget)
    return algorithm


def refusal(code, **given):
    with pytest.raises(ConfigError, match=r"optrial wrap \S+ --out") as caught:
        proved(code, **given)
    assert "\n" not in str(caught.value)
    return str(caught.value)


def solves(algorithm, problem=None):
    return minimize(problem or cube(4), algorithm, 2000).f < 1e-7


@pytest.mark.parametrize(
    ("low", "high", "clip"),
    [(-100, 100, True), (-5.12, 5.12, True), (0, 1, True), (-30, 30, False)],
)
def test_the_box_that_code_assumes_is_found(low, high, clip):
    def boundless(f, dim, N, T):
        f(np.random.uniform(low, high, (N, dim)))
        contract(f, np.full(dim, float(low)), np.full(dim, float(high)), N, T, clip=clip)

    algorithm = proved(boundless)
    assert f"sees every box as [{low}, {high}]" in algorithm.facts()["reading"]
    assert solves(algorithm)


def test_a_box_that_overrules_the_given_bounds_is_found():
    def deaf(f, lb, ub, N, T):
        contract(f, 0 * lb - 10, 0 * ub + 10, N, T)

    assert solves(proved(deaf))


def test_a_box_that_does_not_show_is_asked_for():
    def anywhere(f, dim, T):
        for _ in range(T):
            f(np.random.standard_cauchy(dim))

    assert "box=100" in refusal(anywhere)


def test_a_maximiser_with_tiny_steps_is_found():
    def creep(reward, lb, ub, T):
        x, best, step = (lb + ub) / 2, -np.inf, 1e-7
        for _ in range(T):
            cloud = np.clip(x + step * (ub - lb) * np.random.randn(10, len(x)), lb, ub)
            rewards = reward(cloud)
            step *= 1.4 if (rewards > best).mean() > 0.2 else 0.6
            if rewards.max() > best:
                x, best = cloud[rewards.argmax()], rewards.max()

    assert solves(proved(creep, arguments={"reward": "objective"}))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_generation_that_dwells_on_its_worst_members_does_not_decide_the_sign(sign):
    def fireflies(f, lb, ub, N, T):
        swarm = np.random.uniform(lb, ub, (N, len(lb)))
        light = sign * f(swarm)
        for t in range(T):
            dimmer = swarm[np.nonzero(light[:, None] > light)[0]]  # once for each brighter one
            moved = np.clip(
                dimmer + 0.05 * 0.6**t * (ub - lb) * np.random.randn(*dimmer.shape), lb, ub
            )
            values = np.r_[light, [sign * f(x) for x in moved]]
            kept = values.argsort()[:N]
            swarm, light = np.r_[swarm, moved][kept], values[kept]

    reading = proved(fireflies, budget=4000).facts()["reading"]
    assert ("maximises" in reading) == (sign < 0)


def test_code_that_needs_too_many_iterations_is_refused_only_if_it_has_a_schedule():
    def scheduled(f, lb, ub, N, T):
        contract(f, lb, ub, N, T)
        return range(T)[499]

    def steady(f, lb, ub, N, T):
        for _ in range(T):
            f(np.random.uniform(lb, ub, (N, len(lb))))
        return range(T)[499]

    assert "fails with 256 iterations, and 512 take 15,360" in refusal(scheduled)
    assert solves(proved(scheduled, iterations=67))
    assert minimize(cube(4), proved(steady), 2000).evaluations == 2000


def test_a_search_that_ignores_its_values_runs():
    def blind(f, lb, ub, N, T):
        for _ in range(T):
            f(np.random.uniform(lb, ub, (N, len(lb))))

    assert "maximises" not in proved(blind).facts()["reading"]


@pytest.mark.parametrize("columns", [False, True])
def test_a_square_batch_is_oriented_at_the_only_dimension_that_the_code_accepts(columns):
    def four(fhd, D, T):
        assert D == 4
        contract(lambda x: fhd(x.T if columns else x), np.full(4, -100.0), np.full(4, 100.0), 4, T)

    algorithm = proved(four, box=100)
    assert ("in each column" in algorithm.facts()["reading"]) == columns


def test_code_that_stops_at_zero_searches_a_negative_problem():
    def impatient(f, lb, ub, N, T):
        def checked(x):
            if (values := f(x)).min() < 1e-8:
                raise StopIteration
            return values

        try:
            contract(checked, lb, ub, N, T)
        except StopIteration:
            return

    below = Problem(lambda x: ((x - 1) ** 2).sum(axis=1) - 50, [-5] * 3, [5] * 3, batch=True)
    assert minimize(below, impatient, 2000, restart=False).f < -50 + 1e-4


def test_a_failure_stops_the_plan_with_the_codes_own_error_and_line():
    def faulty(f, lb, ub, T):
        f(np.random.uniform(lb, ub))
        return [][T]

    assert "faulty fails in a trial with 4 variables: test_trial.py, line" in refusal(faulty)
    assert "IndexError: list index out of range" in refusal(faulty)


def test_repeated_searches_are_refused_until_the_user_chooses():
    def tally(f, lb, ub, N, T):
        for _ in range(10):
            contract(f, lb, ub, N, T)

    assert "repeats its whole search about 10 times" in refusal(tally)
    assert "about 10 times" in refusal(tally, budget=500)  # which two iterations would spend
    assert solves(proved(tally, one_search=True))
    assert minimize(cube(4), proved(tally, one_search=False), 3000).iterations == 10


@pytest.mark.parametrize("searches", [1, 25])
def test_the_repeats_of_a_slow_and_noisy_search_are_found(searches):
    def bees(f, lb, ub, T):
        for _ in range(searches):
            food = np.random.uniform(lb, ub, (50, len(lb)))
            values = f(food)
            for _ in range(T):
                for i in np.arange(50), np.random.choice(values.argsort()[:20], 50):
                    steps = np.random.uniform(-1, 1, food.shape) * (
                        food[i] - np.random.permutation(food)
                    )
                    tried = f(food[i] + steps)
                    better = tried < values[i]
                    food[i[better]], values[i[better]] = (food[i] + steps)[better], tried[better]

    assert minimize(cube(5), bees, 3000).iterations == 30


def test_a_count_of_iterations_under_the_name_of_a_budget_is_refused():
    def misnamed(f, lb, ub, N, MaxFES):
        contract(f, lb, ub, N, MaxFES)

    assert "arguments={MaxFES: iterations}" in refusal(misnamed)
    assert solves(proved(misnamed, arguments={"MaxFES": "iterations"}))


def test_a_second_phase_is_no_second_search():
    def phases(f, lb, ub, T):
        centre = np.random.uniform(lb, ub)
        for t in range(T):
            cloud = centre + (0.05 if 2 * t < T else 0.005) * (ub - lb) * np.random.randn(20, 4)
            centre = cloud[f(cloud).argmin()]

    assert minimize(cube(4), phases, 2000).iterations == 100


@pytest.mark.parametrize("steps", [20, 300])
def test_a_length_of_its_own_is_refused_until_the_user_accepts_it(steps):
    def fixed(f, lb, ub):
        contract(f, lb, ub, 20, steps)

    assert f"makes about {20 * steps:,} evaluations" in refusal(fixed)
    assert minimize(cube(4), proved(fixed, restart=True), 2000).evaluations == 2000


def test_a_token_need_not_change_the_search():
    def remote(f, lb, ub, T, token=""):
        contract(f, lb, ub, 20, T)

    assert minimize(cube(4), proved(remote, token="abc"), 2000).evaluations == 2000


def test_a_setting_that_is_overwritten_is_refused_and_a_late_one_is_not():
    def crowd(f, lb, ub, T, pop_size=20, first=0.3, polish=0):
        pop_size, first = 24, 0.3
        contract(f, lb, ub, pop_size, T, first)
        for _ in range(polish):
            f(lb)

    assert "overwrites or never reads pop_size" in refusal(crowd, pop_size=50)
    assert "overwrites or never reads first" in refusal(crowd, first=0.1)
    assert "pop_size = ignored by the code" in proved(crowd, polish=3).facts()["reading"]


def by_numpy(f, lb, ub, N, T):
    np.random.seed(42)
    contract(f, lb, ub, N, T)


def by_a_generator(f, lb, ub, T):
    rng = np.random.default_rng(42)
    for _ in range(T):
        f(rng.uniform(lb, ub, (20, len(lb))))


def by_the_system(f, lb, ub, T):
    generator = random.Random()
    for _ in range(T):
        f(lb + generator.random() * (ub - lb))


@pytest.mark.parametrize("code", [by_numpy, by_a_generator, by_the_system])
def test_a_seeding_call_inside_the_code_follows_the_runs_seed(code):
    first, again, other = (minimize(cube(4), code, 200, seed).f for seed in (1, 1, 2))
    assert first == again != other


def test_each_seeding_call_gets_another_seed_unless_the_code_draws_its_own():
    drawn = []

    def constant(f, lb, ub):
        drawn[:] = [np.random.default_rng(7).random() for _ in range(2)]
        f(lb + drawn[0] * (ub - lb))

    def common(f, lb, ub):
        own = np.random.randint(10**9)
        drawn[:] = [np.random.default_rng(own).random() for _ in range(2)]
        f(lb + drawn[0] * (ub - lb))

    minimize(cube(2), constant, 5)
    assert drawn[0] != drawn[1]
    minimize(cube(2), common, 5)
    assert drawn[0] == drawn[1]


def test_one_run_under_every_seed_is_refused_unless_it_is_deterministic():
    def congruential(f, lb, ub, T, state=1):
        seed = state
        for _ in range(T):
            seed = seed * 16807 % 2147483647
            f(lb + np.random.random() * 0 + seed / 2147483647 * (ub - lb))

    assert "deterministic=true" in refusal(congruential)
    assert proved(congruential, deterministic=True).facts()["deterministic"]


def test_a_subclass_of_algorithm_gets_no_trial_and_keeps_its_seeds():
    runs = []

    class Own(Algorithm):
        def search(self, evaluator, rng):
            runs.append(np.random.default_rng(42).random())
            evaluator(evaluator.lower)

    minimize(cube(2), Own, 5)
    assert runs == [np.random.default_rng(42).random()]


def test_a_search_that_leaves_the_box_is_led_back_without_leaving_it_for_the_model():
    def roam(f, lb, ub, N, T):
        contract(f, lb, ub, N, T, first=10, clip=False)

    points = []
    problem = uneven(points)
    result = minimize(problem, roam, 3000)
    assert result.f < 1e-7 and result.outside_box > 300
    assert (problem.lower <= points).all() and (points <= problem.upper).all()
    assert result.f == problem.evaluate(result.x).f[0]


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(-9, 9), st.floats(0.01, 100))
def test_the_value_outside_worsens_with_distance_in_the_objectives_own_unit(power, distance):
    from optcore.algorithms.adapters.steering import SteeredObjective

    unit, seen = 10.0**power, []

    class Stepping(Algorithm):
        def search(self, evaluator, rng):
            objective = SteeredObjective(evaluator)
            objective([[0.0], [2.0]])
            seen[:] = objective.at([2 + 2 * distance]), *objective([[-2 * distance]])

    evaluator = search(Problem(lambda x: -unit * x[0], [0], [2]), Stepping(), 10, 1)
    assert seen == pytest.approx([2 * unit * (distance - 1), 2 * unit * distance], abs=1e-9 * unit)
    assert evaluator.best()[1] == -2 * unit


def test_numpys_old_names_are_there_only_during_a_run():
    def relic(f, lb, ub):
        f(np.minimum(lb, np.Inf) * np.product([np.float(1)]))

    assert minimize(cube(2), relic, 5).evaluations == 1
    assert not hasattr(np, "Inf")


def test_a_tensor_is_answered_with_a_tensor():
    torch = pytest.importorskip("torch")

    def pull(func, lb, ub, N, T):
        low, high = torch.as_tensor(lb), torch.as_tensor(ub)
        best = low + torch.rand(len(low)) * (high - low)
        for t in range(T):
            cloud = best + 0.3 * 1e-5 ** (t / T) * (high - low) * torch.randn(N, len(low))
            best = cloud[torch.argmin(func(cloud))]

    assert solves(pull)


def test_the_method_that_evaluates_is_found():
    class Herd:
        def __init__(self, func, lb, ub, N, T):
            self.task = func, lb, ub, N, T

        def describe(self):
            print(self.task)

        def graze(self):
            contract(*self.task)

    assert solves(proved(Herd))


def sphere(x):
    return (x * x).sum(axis=-1)


def test_an_objective_that_is_called_by_name_is_replaced_but_not_inside_the_problem():
    def closed(lb, ub, N, T):
        contract(lambda x: sphere(x), lb, ub, N, T)

    shifted = Problem(lambda x: sphere(x - 1), [-5] * 3, [5] * 3, batch=True)
    algorithm = proved(closed, shifted)
    assert "sphere (its own function) = objective" in algorithm.facts()["reading"]
    assert solves(algorithm, shifted) and sphere(np.ones(2)) == 2


def test_the_first_of_many_runs_for_a_table_gets_the_budget():
    def table(f, lb, ub, N, T):
        for _ in range(30):
            contract(f, lb, ub, N, T)

    assert solves(proved(table))


def test_code_whose_count_of_evaluations_stands_still_is_refused():
    def counted_elsewhere(f, lb, ub, max_fes):
        used = 0
        while used < max_fes:
            f(np.random.uniform(lb, ub, (50, len(lb))) * (1 - used / max_fes))

    assert "never reaches the max_fes" in refusal(counted_elsewhere)
