"""The photovoltaic models, Yao's 23 functions, and CEC 2020 at D = 30, 50 and 100."""

import json

import numpy as np
import pytest

import optcore
from optcore.problems import problem_dims, suite_ids
from optcore.suites import SUITES

MINIMA = {
    "pv/single_diode": 9.8602187789e-4,
    "pv/double_diode": 9.8248485179e-4,
    "pv/module": 2.4250748681e-3,
    "yao/f8": -418.9828872724337 * 30,
    "yao/f14": 0.9980038377944502,
    "yao/f15": 3.0748598780561e-4,
    "yao/f16": -1.0316284534898774,
    "yao/f17": 5 / (4 * np.pi),
    "yao/f21": -10.153199679058227,
    "yao/f22": -10.40294056681866,
    "yao/f23": -10.536409816692043,
}


def get(id):
    return optcore.get_problem(id, None if problem_dims(id) else 30)


def read(reference, name):
    return json.loads((reference / "applications" / f"{name}.json").read_bytes())


@pytest.mark.parametrize("id", suite_ids("pv") + suite_ids("yao"))
def test_every_reference_value_matches(reference, id):
    facts, problem = read(reference, id.partition("/")[0])[id], get(id)
    assert (problem.lower == facts["lower"]).all()
    assert (problem.upper == facts["upper"]).all()
    tolerance = {"rel": 1e-9, "abs": 0} if id.startswith("pv") else {"rel": 1e-10, "abs": 1e-10}
    for point in facts.get("points", []) + facts.get("published", []):
        (f,) = problem.evaluate(point["x"]).f
        assert f == pytest.approx(point["f"], **tolerance)
        assert f == pytest.approx(point.get("printed", f), rel=1e-5)


@pytest.mark.parametrize("id", MINIMA)
def test_the_best_known_point_is_a_minimum_with_the_known_value(id):
    problem = get(id)
    assert problem.optimum == pytest.approx(MINIMA[id], rel=1e-10, abs=0)
    steps = 1 + 1e-4 * np.random.default_rng(0).uniform(-1, 1, (50, problem.dim))
    near = np.clip(problem.details.optimum_x * steps, problem.lower, problem.upper)
    f = problem.evaluate(near).f
    assert f.min() > problem.optimum
    assert f.tolist() == [problem.evaluate(x).f[0] for x in near]


def test_a_diode_without_a_finite_error_has_the_worst():
    no_shunt, overflowing = [1, 1e-6, 1, 0, 40], [1, 5e-5, 0, 1000, 1]
    assert get("pv/module").evaluate([no_shunt, overflowing]).f.tolist() == [np.inf] * 2


def test_schwefels_minimum_holds_only_inside_its_box():
    narrower, wider = (optcore.get_problem("yao/f8", 1, bounds=(0, top)) for top in (450, 800))
    assert (narrower.optimum, wider.optimum) == (pytest.approx(-418.9828872724), None)


def test_a_function_of_two_suites_keeps_its_noise_and_its_warning():
    own, same = get("yao/f7"), get("classic/quartic_noise")
    values = [p.evaluate(np.ones(30), np.random.default_rng(1)).f[0] for p in (own, same)]
    assert 465 < values[0] == values[1] < 466
    assert (own.name, own.details.centred, get("yao/f8").details.centred) == ("yao/f7", True, False)


@pytest.mark.parametrize("id", suite_ids("cec2020"))
def test_cec2020_has_the_organisers_values_in_many_dimensions(reference, id):
    points = read(reference, "cec2020")[id]
    assert {len(point["x"]) for point in points} == {30, 50, 100}
    for point in points:
        problem = optcore.get_problem(id, len(point["x"]))
        assert problem.evaluate(point["x"]).f[0] == pytest.approx(point["f"], rel=1e-10)


def test_those_dimensions_are_outside_the_competition_and_the_early_edition():
    suite = SUITES["cec2020"]
    assert (suite.competes(suite.members[0], 30), suite.budget(30)) == (False, None)
    assert problem_dims("cec2020_early/f1") == (5, 10, 15, 20)
