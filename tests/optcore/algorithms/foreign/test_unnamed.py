"""What no argument's name gives away: keys of **kwargs, an author's values, and the objective."""

import numpy as np
import pytest

from optcore import ConfigError, get_algorithm, minimize
from optcore.algorithms.adapters.trial import probes
from tests.optcore.algorithms.foreign.problems import cube, uneven
from tests.optcore.algorithms.foreign.test_octave import needs_octave, write
from tests.optcore.algorithms.foreign.test_trial import contract, proved, refusal, solves


def test_the_keys_of_kwargs_are_roles_and_settings():
    def keyed(f, **kwargs):
        size, steps = kwargs.get("pop_size", 12), kwargs.pop("max_iter", 5)
        contract(f, kwargs["lb"], kwargs["ub"], size, steps, kwargs.get("first", 0.3))

    algorithm = proved(keyed)
    assert algorithm.settings() == {"population": 12, "first": 0.3}
    assert solves(algorithm, uneven())
    assert not solves(get_algorithm(keyed, first=1e-6))
    with pytest.raises(ConfigError, match="first"):
        get_algorithm(keyed, frist=0.1)


def test_kwargs_reach_a_base_class_but_for_what_the_subclass_passes_itself():
    class Base:
        def __init__(self, func, lb, ub, name, epochs=3, **options):
            self.func, self.box, self.epochs, self.options = func, (lb, ub), epochs, options

    class Cloud(Base):
        def __init__(self, objective, size=20, **kwargs):
            super().__init__(objective, name="cloud", **kwargs)
            self.size = size

        def run(self):
            contract(self.func, *self.box, self.size, self.epochs, self.options.get("first", 0.3))

    algorithm = proved(Cloud)
    assert algorithm.settings() == {"size": 20, "first": 0.3}
    assert solves(algorithm, uneven())


def walk(value, lb, ub, T):
    contract(lambda cloud: np.array([value(x) for x in cloud]), lb, ub, 20, T)


def terrain(x):
    return np.sum(x**2)


def toll(x):
    return np.sum(np.abs(x))


def tidy(x):
    return np.asarray(x)


def calling(terrain_of, lb, ub, T):
    walk(terrain_of, lb, ub, T)


def by_name(lb, ub, T):
    walk(lambda x: terrain(tidy(x)), lb, ub, T)


class Walker:
    def __init__(self, lb, ub, max_iter):
        self.box, self.steps, self.calls = (lb, ub), max_iter, 0

    def altitude(self, x):
        return terrain(x)

    def run(self):
        walk(self.altitude, *self.box, self.steps)


@pytest.mark.parametrize(
    ("code", "name"), [(calling, "terrain_of"), (by_name, "terrain"), (Walker, "terrain")]
)
def test_the_objective_is_that_whose_values_lead_the_search(code, name):
    algorithm = proved(code)
    assert f"{name} = objective" in algorithm.facts()["reading"]
    assert solves(algorithm, uneven())


def test_the_objective_may_be_an_argument_whose_default_is_none():
    class Hiker:
        def __init__(self, lb, ub, T, log=None, f=None):
            self.box, self.steps, self.f = (lb, ub), T, f

        def run(self):
            contract(self.f, *self.box, 20, self.steps)

    algorithm = proved(Hiker)
    assert "f = objective" in algorithm.facts()["reading"]
    assert solves(algorithm, uneven())


def test_a_method_is_replaced_for_the_run_alone():
    class Climber(Walker):
        def altitude(self, x):
            return -np.sum(x**2)

        def run(self):
            walk(lambda x: -self.altitude(x), *self.box, self.steps)

    assert solves(proved(Climber))
    assert Climber(0, 1, 1).altitude(np.ones(2)) == -2


def test_one_term_of_a_sum_is_not_taken_for_the_objective():
    def two_functions(lb, ub, T):
        walk(lambda x: terrain(x) + toll(x), lb, ub, T)

    def written_out(lb, ub, T):
        walk(lambda x: terrain(x) + np.sum(np.abs(x)), lb, ub, T)

    assert "clearly its objective" in refusal(two_functions)
    assert "arguments={terrain: objective}" in refusal(written_out)


def test_a_search_that_cannot_reach_the_bottom_proves_no_objective():
    def thresholds(lb, ub, T):
        walk(lambda x: terrain(np.sort(x)), lb, ub, T)

    assert "clearly its objective" in refusal(thresholds, problem=cube(5))


def test_a_method_that_does_more_than_give_a_value_must_be_named():
    class Counting(Walker):
        def altitude(self, x):
            self.calls += 1
            return np.sum(x**2)

    assert "altitude" in refusal(Counting)
    assert solves(proved(Counting, arguments={"altitude": "objective"}))


CLOUD = """\
from tests.optcore.algorithms.foreign.test_trial import contract

def cloud(f, lb, ub, N, T, reach):
    contract(f, lb, ub, N, T, reach)
"""


@pytest.mark.parametrize(
    ("own", "driver", "file"),
    [
        ("r = 0.25\ncloud(abs, 0, 1, 5, 5, r)\n", "", "cloud.py"),
        ("", "import cloud\ncloud.cloud(abs, 0, 1, 5, 5, reach=0.25)\n", "main.py"),
        ("for r in 0.25, 0.5:\n    cloud(abs, 0, 1, 5, 5, r)\n", "", None),
        (
            "cloud(abs, 0, 1, 5, 5, 0.25)\n",
            "from cloud import *\ncloud(abs, 0, 1, 5, 5, 1)\n",
            None,
        ),
    ],
)
def test_a_value_on_which_the_authors_calls_agree_is_the_default(tmp_path, own, driver, file):
    entry = write(tmp_path, {"cloud.py": CLOUD + own, "main.py": driver})
    if not file:
        assert "needs reach" in refusal(entry)
        return
    algorithm = proved(entry)
    assert f"reach = 0.25, as {file} calls it" in algorithm.facts()["reading"]
    assert solves(algorithm)
    assert minimize(cube(4), entry, 500, reach=0.25).f == minimize(cube(4), entry, 500).f
    assert get_algorithm(entry, reach=0.5).settings()["reach"] == 0.5


def test_a_class_without_an_objective_gets_its_authors_values_too(tmp_path):
    hop = (
        "class Hop:\n    def __init__(self, lb, ub, max_iter, reach): self.reach = reach\n"
        "    def height(self, x): return 0\n    def run(self): self.height(self.reach)\n"
        "Hop(0, 1, 9, 0.25).run()\n"
    )
    assert get_algorithm(write(tmp_path, {"hop.py": hop})).settings() == {"reach": 0.25}


def test_a_function_that_may_only_repeat_a_search_is_not_taken_for_it(tmp_path):
    once = "def once(f, lb, ub, T):\n    cloud(f, lb, ub, 20, T, 0.3)\n"
    assert get_algorithm(write(tmp_path, {"a.py": CLOUD + once})).id == "once"
    often = "def often(f, lb, ub, T):\n    return [cloud(f, lb, ub, 20, T, 0.3) for _ in 'ab']\n"
    with pytest.raises(ConfigError, match="it has cloud and often"):
        get_algorithm(write(tmp_path, {"b.py": CLOUD + often}))


def test_an_endless_loop_that_evaluates_nothing_is_refused(monkeypatch):
    def stuck(f, lb, ub, T):
        f(lb)
        while True:
            pass

    proved(calling)  # so that nothing is left to compile
    monkeypatch.setattr(probes, "PATIENCE", 0.4)
    assert "after 1 evaluations; it may be in an endless loop" in refusal(stuck)


LOOP = """\
  best = lb + rand(size(lb)) .* (ub - lb); score = inf;
  for t = 1:T
    for i = 1:10
      x = min(max(best + reach * 1e-4 ^ (t / T) * (ub - lb) .* randn(size(lb)), lb), ub);
      value = {};
      if value < score, score = value; best = x; end
    end
  end
"""
MATLAB = {
    "a driver's structure": {
        "hop.m": "function hop(fobj, bounds, T, opts, which)\n"
        "lb = bounds.lb; ub = bounds.ub; reach = opts.reach;\n" + LOOP.format("fobj(x, which)"),
        "main.m": "p.reach = 0.25;\nbest = hop(@(x, k) cec17_func(x, 1), b, max(3, 4), p, k);",
    },
    "an unusual name": {
        "hop.m": "function hop(lb, ub, T)\nreach = 0.25;\n" + LOOP.format("terrain(x)"),
        "terrain.m": "function y = terrain(x)\ny = sum(x .^ 2);",
    },
    "a class": {
        "Hop.m": "classdef Hop < handle\nproperties\nT\nreach\nend\nmethods\n"
        "function obj = Hop(T, reach)\nobj.T = T; obj.reach = reach;\nend\n"
        "function optimize(obj, fobj, lb, ub)\nT = obj.T; reach = obj.reach;\n"
        + LOOP.format("fobj(x)")
        + "end\nend\nend\n",
        "main.m": "h = Hop(100, 0.25);",
    },
}


@needs_octave
def test_matlab_arguments_and_constants_that_are_filled_together(tmp_path):
    optional = "function a(F, CR)\nif nargin < 2, F = 0.5; CR = 0.3; end\nsphere(F * CR);"
    assert get_algorithm(write(tmp_path, {"a.m": optional})).settings() == {"F": 0.5, "CR": 0.3}
    script = "[LB, UB, D, fobj] = details(1);\nfobj(LB + rand(1, D) .* (UB - LB));"
    assert get_algorithm(write(tmp_path, {"b.m": script})).roles["D"] == "dim"


@needs_octave
@pytest.mark.slow
@pytest.mark.parametrize("form", MATLAB)
def test_matlab_code_runs_without_a_setting(tmp_path, form):
    algorithm = proved(write(tmp_path, MATLAB[form]), uneven(), 600)
    assert minimize(uneven(), algorithm, 600).f < 1e-6
    assert ("reach = 0.25, as main.m" in algorithm.facts()["reading"]) == ("main.m" in MATLAB[form])
