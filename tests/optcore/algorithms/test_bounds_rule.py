import hashlib
import json

import numpy as np
import pytest

from optcore import ConfigError, Problem, get_algorithm, get_problem, minimize
from optcore.algorithm_catalogue import NATIVE_IDS as NATIVE
from optcore.testing import check_algorithm

RULES = ["clip", "absorb", "halfway", "reflect", "redraw"]
LOWER, UPPER = [-5, -5, -5], [3, 5, 10]

# From version 0.1.0, which had no such setting: the sum of the first 500 points that `visited`
# gives, and a hash of the revision and settings that its stored runs are filed under.
RELEASED = {
    "abc": (-118.929168051, "f5a78d76"),
    "annealing": (2529.56450224, "85764ca2"),
    "aoa": (3348.94048915, "3467ef8c"),
    "bat": (2664.60916983, "260c6272"),
    "cbo": (2697.18055923, "adbf319e"),
    "cuckoo": (1438.66797005, "baba4679"),
    "cultural": (1320.59300747, "0bb4197a"),
    "de": (1357.68851745, "bce03dd4"),
    "firefly": (2333.74342235, "134562f3"),
    "gbo": (2214.87055064, "837804a0"),
    "gwo": (2412.40467027, "c8e28934"),
    "hho": (1427.93799998, "38c5c9fe"),
    "hpsode": (2155.19008081, "5e9f8e85"),
    "jade": (1458.40426662, "8ddbd7e1"),
    "jadegbo": (1896.00525734, "3758c0e6"),
    "jso": (2373.4813597, "2a9ff806"),
    "lshade": (2298.03146176, "d8cd8c99"),
    "lshade_spacma": (1905.9944493, "2facefc9"),
    "mfo": (2335.94517189, "9c652a13"),
    "mhde": (2099.26412586, "bca9612b"),
    "pgp": (2144.87166345, "85374f4f"),
    "pgs_pso": (2004.03938781, "9ec4d8fb"),
    "pso": (2412.45098843, "265efa95"),
    "pso_grg": (1858.54136508, "85374f4f"),
    "random_search": (719.36241985, "1a48a75a"),
    "sade": (1559.28338507, "090ba04d"),
    "sca": (1219.56314298, "c8e28934"),
    "shade": (1597.78715376, "19cd176f"),
    "tlbo": (1721.08635832, "c35f6ba3"),
    "woa": (2409.44180454, "3cef8af3"),
}
# These have a later revision, whose random numbers differ from that version's.
REVISED = {"abc", "bat", "cuckoo", "cultural", "firefly", "gwo", "hho", "mfo", "sca", "woa"}
ONCE_CLIPPED = {
    "hpsode": "halfway",
    "pgp": "absorb",
    "pgs_pso": "absorb",
    "pso": "absorb",
    "pso_grg": "absorb",
}


def visited(algorithm, **settings):
    """The points of a run on a bowl whose bottom is near two bounds."""
    batches = []

    def bowl(x):
        batches.append(x.copy())
        return ((x - [-4.9, 0.3, 9.9]) ** 2).sum(axis=1)

    problem = Problem(bowl, LOWER, UPPER, batch=True, name="edge")
    result = minimize(problem, algorithm, 600, seed=1, **settings)
    assert not result.outside_box
    return np.concatenate(batches)[:500]


def filed_under(algorithm):
    return hashlib.sha256(json.dumps(algorithm.identity(), sort_keys=True).encode()).hexdigest()[:8]


@pytest.mark.parametrize("id", sorted(set(RELEASED) - REVISED))
def test_the_released_rule_gives_the_released_run_and_finds_its_stored_ones(id):
    algorithm = get_algorithm(id, **({"bounds_rule": "clip"} if id in ONCE_CLIPPED else {}))
    total, key = RELEASED[id]
    assert visited(algorithm).sum() == pytest.approx(total, rel=1e-9)
    assert filed_under(algorithm) == key


@pytest.mark.parametrize("id", sorted(REVISED))
def test_a_revised_algorithm_does_not_take_stored_runs_for_its_own(id):
    assert filed_under(get_algorithm(id)) != RELEASED[id][1]


@pytest.mark.parametrize(("id", "rule"), ONCE_CLIPPED.items())
def test_a_changed_default_does_not_take_stored_runs_for_its_own(id, rule):
    algorithm = get_algorithm(id)
    assert algorithm.facts()["bounds_rule"] == algorithm.settings()["bounds_rule"] == rule
    assert filed_under(algorithm) != RELEASED[id][1]


@pytest.mark.parametrize("id", sorted(set(NATIVE) - {"random_search"}))
def test_every_rule_acts_and_is_filed_apart(id):
    bold = {"alpha": 2.0} if id == "firefly" else {}  # or it would never reach a bound
    runs = {rule: visited(id, bounds_rule=rule, **bold) for rule in RULES}
    on_bound = {rule: ((x == LOWER) | (x == UPPER)).sum() for rule, x in runs.items()}
    assert on_bound["clip"] > on_bound["reflect"]
    assert on_bound["halfway"] == on_bound["redraw"] == 0
    has_velocity = id in {*ONCE_CLIPPED, "bat", "csa", "dragonfly", "wso"}
    assert len({x.tobytes() for x in runs.values()}) == (5 if has_velocity else 4)
    assert len({filed_under(get_algorithm(id, bounds_rule=rule)) for rule in RULES}) == 5


@pytest.mark.slow
@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("id", NATIVE)
def test_the_contract_holds_under_every_rule(id):
    for rule in RULES:
        check_algorithm(id, bounds_rule=rule)


def test_jadegbo_gives_each_half_its_own_rule_unless_told():
    assert get_algorithm("jadegbo").facts()["bounds_rule"] == "halfway in JADE and clip in GBO"
    assert get_algorithm("jadegbo", bounds_rule="reflect").facts()["bounds_rule"] == "reflect"


def test_an_unknown_rule_is_refused_with_the_choices():
    with pytest.raises(ConfigError, match=r"'clip' or 'absorb' or .*, not 'wrap'"):
        get_algorithm("pso", bounds_rule="wrap")


def test_a_subclass_inherits_the_rule_and_the_way_it_is_filed():
    class Clipping(type(get_algorithm("jade"))):
        bounds_rule = "clip"

    class Slow(type(get_algorithm("pso"))):
        inertia = 0.4

    assert Clipping().identity()[1]["bounds_rule"] == Clipping().facts()["bounds_rule"] == "clip"
    assert "bounds_rule" not in Clipping(bounds_rule="halfway").identity()[1]
    assert Slow().identity()[1]["bounds_rule"] == "absorb"
    assert "bounds_rule" not in Slow(bounds_rule="clip").identity()[1]


def test_no_rule_is_claimed_for_a_search_of_the_users_own():
    class Own(type(get_algorithm("de"))):
        def search(self, evaluator, rng):
            evaluator(evaluator.sample(self.population, rng))

    assert "bounds_rule" not in Own().facts()


@pytest.mark.parametrize("id", ["pso", "hpsode"])
def test_the_default_frees_what_clipping_holds_on_the_bounds(id):
    problem = get_problem("cec2017/f1", 30)

    def mean_error(**settings):
        return np.mean([minimize(problem, id, 300_000, s, **settings).error for s in (1, 2, 3)])

    assert mean_error() < 1e6 < mean_error(bounds_rule="clip")
