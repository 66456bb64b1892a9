"""The catalogue of suites agrees with the problems that are built and with the sweeps."""

from pathlib import Path

import pytest
import yaml

from optcore import get_problem
from optcore.suites import SUITES, locate

_SWEEPS = Path(__file__).parents[2] / "conf" / "sweep"
_COMPETITIONS = [name for name, suite in SUITES.items() if suite.has_competition]


@pytest.mark.parametrize("name", SUITES)
def test_each_member_is_built_as_the_catalogue_says(name):
    if name == "bbob":
        pytest.importorskip("cocoex")
    for member in SUITES[name].members:
        id, dim = f"{name}/{member.name}", min(member.dims or (10,))
        problem = get_problem(id, dim)
        assert (problem.name, problem.dim, problem.maximize) == (id, dim, member.maximize)
        assert member.optimum in (None, problem.optimum)
        assert problem.details.optimum_x is None or len(problem.details.optimum_x) == dim


@pytest.mark.parametrize(
    ("name", "problems"), [("cec2022", 24), ("cec2020", 38), ("cec2017", 116), ("cec2006", 24)]
)
def test_a_competition_has_the_problems_that_its_report_counts(name, problems):
    assert SUITES[name].size == problems


@pytest.mark.parametrize("name", _COMPETITIONS)
def test_each_sweep_has_the_official_runs_and_budgets(name):
    suite, sweep = SUITES[name], yaml.safe_load((_SWEEPS / f"{name}.yaml").read_bytes())
    seeds, budget = sweep["seeds"], sweep["budget"]
    assert sweep["problems"] == [name]
    assert (len(seeds) if isinstance(seeds, list) else seeds) == suite.runs
    if isinstance(budget, dict):
        dims = suite.dims or [member.dims[0] for member in suite.members]
        assert budget == {dim: suite.budget(dim) for dim in dims}
        assert tuple(sweep.get("dims", ())) == suite.dims
    elif suite.budget(1):
        assert budget in (suite.budget(1), f"{suite.budget(1)} x dim")


@pytest.mark.parametrize("id", ["cec2022/f13", "cec2022/f0", "cec2022/g01", "cec2022/f1/i2", "f1"])
def test_a_lookalike_belongs_to_no_suite(id):
    assert locate(id) is None


def test_an_instance_is_located_by_its_function():
    assert locate("bbob/f7/i3") == (SUITES["bbob"], 7)
