import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm

from pipeline.tuning.racing import DEFAULTS, Tuner
from pipeline.tuning.space import Categories, Range, SettingSpace
from pipeline.tuning.surrogate import normal_scores

SPACE = SettingSpace(
    {
        "size": Range(2, 2000, log=True, whole=True),
        "pull": Range(0, 1),
        "idle": Range(-5, 5),
        "rule": Categories(("a", "b", "c")),
    }
)
START = {"size": 500, "pull": 0.9, "idle": 0.0, "rule": "a"}


def loss(size, pull, idle, rule):
    """Lowest at a size of 20, a pull of 0.3 and rule b."""
    return math.log10(size / 20) ** 2 + 6 * (pull - 0.3) ** 2 + 0.5 * (rule != "b")


def noisy(values, heat, rng):
    return 0.0, loss(**values) + 0.2 * rng.standard_normal()


def finished(score=noisy, runs=400, space=SPACE, start=START, seed=1, problems=7, **more):
    """Return a tuner that has ended, and the settings and heat of each of its runs."""
    tuner, rng, made = (
        Tuner(space, start, problems, runs, seed, **more),
        np.random.default_rng(0),
        [],
    )
    while heats := tuner.heats:
        made += [(n, heat) for heat in heats for n in heat.entrants]
        tuner.tell([[score(start | tuner.tried[n], h, rng) for n in h.entrants] for h in heats])
    return tuner, made


def test_it_finds_a_planted_optimum_and_says_which_settings_mattered():
    tuner, made = finished()
    assert loss(**tuner.tried[tuner.chosen]) < 0.15 < 4 < loss(**START)
    importance = tuner.importance()
    # Over the space, their terms of the loss have variances of 0, 0.68 and 1.2.
    assert importance["idle"] < 0.03 < importance["pull"] < importance["size"]
    counts = np.bincount([number for number, _ in made])
    assert counts[DEFAULTS] and np.median(counts) <= 3 and counts[tuner.chosen] >= 15


def test_no_setting_matters_where_results_are_chance():
    tuner, _ = finished(lambda values, heat, rng: (0.0, rng.random()))
    assert max(tuner.importance().values()) < 0.15


def test_the_units_of_the_problems_change_no_decision():
    def stretched(values, heat, rng):
        return 0.0, 10.0**heat.problem * math.exp(noisy(values, heat, rng)[1])

    assert finished(stretched, 150)[1] == finished(noisy, 150)[1] != finished(noisy, 150, seed=2)[1]


@settings(max_examples=12, deadline=None)
@given(st.integers(10, 130), st.integers(1, 5), st.sampled_from([("rule",), ("size", "rule")]))
def test_it_makes_exactly_its_runs_and_none_twice(runs, problems, names):
    space = SettingSpace({name: SPACE.axes[name] for name in names})
    tuner, made = finished(runs=runs, space=space, problems=problems)
    assert len({(n, heat.number) for n, heat in made}) == len(made) == runs
    assert all(heat.number < runs and heat.problem < problems for _, heat in made)
    assert tuner.chosen in dict(made)


def test_settings_that_crash_on_one_problem_lose_however_good_they_are_elsewhere():
    def fragile(values, heat, rng):
        crashes = heat.problem == 0 or (values["rule"] == "b" and heat.problem == 1)
        return None if crashes else noisy(values, heat, rng)

    tuner, _ = finished(fragile, problems=4)
    chosen = tuner.tried[tuner.chosen]
    assert chosen["rule"] != "b" and loss(**chosen) < 1.2


def test_a_feasible_run_beats_any_infeasible_one():
    def constrained(values, heat, rng):
        return max(0.6 - values["pull"], 0), noisy(values, heat, rng)[1]

    tuner, _ = finished(constrained)
    assert 0.6 <= tuner.tried[tuner.chosen]["pull"] < 0.8


def test_refused_settings_cost_no_run():
    tuner, made = finished(runs=100, accepts=lambda values: values["pull"] > 0.5)
    assert len(made) == 100 and all(values["pull"] > 0.5 for values in tuner.tried[1:])


@pytest.mark.parametrize("size", [None, 5000])
def test_defaults_outside_the_space_can_win(size):
    def score(values, heat, rng):
        return 0.0, rng.random() - (values["size"] == size)

    assert finished(score, 100, start=START | {"size": size})[0].chosen == DEFAULTS


def test_the_defaults_stay_if_all_runs_tie():
    assert finished(lambda *_: (0.0, 0.0), 100)[0].chosen == DEFAULTS


def test_normal_scores_are_bloms_with_ties_shared():
    low, high = norm.ppf([(1 - 3 / 8) / 4.25, (2 - 3 / 8) / 4.25])
    shared = (low + high) / 2
    assert normal_scores([9, 1, 1, 5]) == pytest.approx([-low, shared, shared, -high])


@given(st.floats(0, 1), st.floats(1e-9, 1e6), st.floats(1.001, 1e4), st.booleans(), st.booleans())
def test_a_range_gives_values_within_it_that_lead_back_to_their_place(at, low, ratio, log, whole):
    ends = (math.ceil(low), math.ceil(low * ratio) + 1) if whole else (low, low * ratio)
    axis = Range(*ends, log, whole)
    value = axis.value(at)
    assert axis.low <= value <= axis.high and isinstance(value, int) == whole
    assert (
        axis.value(axis.position(value)) == value
        if whole
        else abs(axis.position(value) - at) < 0.01
    )
