"""Shape variables, fixed areas, masses and frequency limits in a user's truss file."""

import copy
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import optcore
from optcore.errors import ConfigError

BAR = {
    "type": "truss",
    "units": {"length": "m", "force": "N", "mass": "kg"},
    "material": {"modulus": 2e11, "density": 8000},
    "nodes": {"wall": [0, 0], "tip": [2, 0]},
    "members": [["wall", "tip", "bar"]],
    "groups": {"bar": {"min_area": 1e-5, "max_area": 1e-2}},
    "supports": {"wall": "pinned", "tip": "y"},
    "masses": {"tip": 50},
    "limits": {"frequency": {"mode": 1, "min": 100, "max": 400}},
}
ROOF = {
    "type": "truss",
    "material": {"modulus": 2e8, "density": 7850},
    "nodes": [[0, 0, 0], [8, 0, 0], [4, 6, 0], [3, 2, 3], [5, 2, 3]],
    "members": [[1, 4, 1], [2, 5, 1], [3, 4, 2], [3, 5, 2], [4, 5, 3], [2, 4, 3], [1, 5, 3]],
    "groups": [
        {"min_area": 1e-4, "max_area": 1e-2, "compression": 5e4},
        {"area": 2e-3},
        {"areas": [1e-3, 3e-3]},
    ],
    "supports": [1, 2, 3],
    "loads": [{"nodes": {"4": [10, 0, -50]}}, {"nodes": {"5": [0, 30, 5]}}],
    "limits": {"stress": 1e5, "displacement": 0.01},
    "shape": {
        "h": {"min": 0, "max": 5, "sets": {"4": "z", "5": {"z": 0.5}}},
        "a": {"min": 1, "max": 4, "sets": {"4": ["x"], "5": {"x": {"times": -1, "plus": 8}}}},
    },
}


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("trusses") / "truss.json"

    def load(base, **changes):
        content = {key: value for key, value in (base | changes).items() if value is not None}
        path.write_text(json.dumps(content))
        return optcore.get_problem(path)

    return load


def test_a_bar_with_a_mass_has_the_textbooks_frequency(load):
    problem = load(BAR)
    hertz = np.sqrt(2e11 * 1e-3 / 2 / (50 + 16 / 3)) / (2 * np.pi)
    design = problem.describe([1e-3])
    assert (design["objective"], problem.details.unit) == (pytest.approx(16), "kg")
    assert design["constraints"] == pytest.approx(
        {
            "frequency of mode 1 (at least 100 Hz)": 1 - hertz / 100,
            "frequency of mode 1 (at most 400 Hz)": hertz / 400 - 1,
        }
    )
    assert [mode["frequency"] for mode in design["drawing"]["modes"]] == pytest.approx([hertz])


def test_the_same_bar_in_inches_and_pounds_has_the_same_frequency(load):
    inch, pound = 0.0254, 0.45359237
    imperial = load(
        BAR,
        units={"length": "in", "force": "kip", "mass": "lb"},
        material={"modulus": 2e11 / 6894757.293168, "density": 8000 * inch**3 / pound},
        nodes={"wall": [0, 0], "tip": [2 / inch, 0]},
        masses={"tip": 50 / pound},
    )
    assert imperial.evaluate([1e-3 / inch**2]).g == pytest.approx(load(BAR).evaluate([1e-3]).g)


def test_the_same_bar_in_meganewtons_has_the_same_frequency(load):
    units, material = BAR["units"] | {"force": "MN"}, BAR["material"] | {"modulus": 2e5}
    mega = load(BAR, units=units, material=material)
    assert mega.evaluate([1e-3]).g == pytest.approx(load(BAR).evaluate([1e-3]).g)


@settings(max_examples=10, deadline=None, derandomize=True)
@given(h=st.floats(1, 5), a=st.floats(1, 3.5), area=st.floats(1e-4, 1e-2))
def test_a_shape_is_analysed_as_the_truss_that_is_written_so(load, h, a, area):
    shaped = load(ROOF)
    assert shaped.space.names == ("h", "a", "1", "3")
    groups = copy.deepcopy(ROOF["groups"])
    groups[1] = {"areas": [2e-3]}
    nodes = [*ROOF["nodes"][:3], [a, 2, h], [8 - a, 2, h / 2]]
    written = load(ROOF, shape=None, groups=groups, nodes=nodes).describe([area, 2e-3, 3e-3])
    design = shaped.describe([h, a, area, 3e-3])
    assert design["objective"] == pytest.approx(written["objective"])
    assert design["constraints"] == pytest.approx(written["constraints"], abs=1e-9)
    assert design["drawing"]["nodes"] == written["drawing"]["nodes"]
    assert design["drawing"]["utilisation"] == pytest.approx(written["drawing"]["utilisation"])


def test_a_flat_or_collapsed_shape_is_infeasible_and_a_search_goes_on(load):
    problem = load(
        ROOF, units=BAR["units"], limits=ROOF["limits"] | {"frequency": {"mode": 2, "min": 1}}
    )
    assert problem.constraint_names[-1].startswith("frequency of mode 2")
    for x in ([0, 2, 1e-2, 3e-3], [0, 4, 1e-2, 3e-3]):
        assert not problem.describe(x)["feasible"]
    result = optcore.minimize(problem, "de", 1000)
    assert result.feasible
    assert result.x[3] in (1e-3, 3e-3)


def test_stored_runs_are_kept_only_while_the_meaning_is(load):
    changes = [{}, {"masses": {"tip": 51}}, {"units": BAR["units"] | {"force": "kN"}}]
    assert len({load(BAR, **change).details.revision for change in changes}) == 3
    assert load(BAR, masses={"tip": "5e1"}).details.revision == load(BAR).details.revision


def frequency(*rules):
    return {"limits": {"frequency": list(rules)}}


def shape(**variables):
    return {"shape": {name: {"min": 1, "max": 3} | rule for name, rule in variables.items()}}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"units": None}, "units: frequencies in Hz need the units of length, force and mass"),
        ({"units": BAR["units"] | {"weight": "N"}}, "the objective is the mass, in kg"),
        ({"units": BAR["units"] | {"force": "mN"}}, "units.force: .* convert millinewtons"),
        ({"masses": {"top": 1}}, "node 'top' is not defined"),
        ({"masses": {"tip": -1}}, "masses.tip: expected a number above 0"),
        (frequency({"mode": 2, "min": 1}), "mode: expected a whole number from 1 to 1"),
        (frequency({"mode": 1}), "give mode 1 a min, a max or both"),
        (frequency({"mode": 1, "min": 1}, {"mode": 1, "min": 2}), "mode 1 has a min already"),
        (frequency({"mode": 1, "min": 3, "max": 2}), "no design has mode 1 above 3 Hz"),
        ({"limits": BAR["limits"] | {"stress": 1}}, "the key 'loads' is missing"),
        ({"loads": [{"nodes": {"tip": [1, 0]}}]}, "loads do not change frequencies"),
        ({"loads": [{"nodes": {"tip": [1, 0]}}], "limits": {"stress": 1}}, "are not loads"),
        ({"groups": {"bar": {"area": 1}}}, "nothing can vary"),
        (shape(bar={"sets": {"tip": "x"}}), "a group has this name too"),
        (shape(a={"sets": {"tip": "z"}}), "axis 'z'"),
        (shape(a={"sets": {"tip": "x"}, "min": 4}), "min 4 is above max 3"),
        (shape(a={"sets": {"tip": "x"}}, b={"sets": {"tip": "x"}}), "is set by 'a' already"),
        ({"type": "frame"}, "'masses'"),
    ],
)
def test_a_fault_is_named(load, changes, message):
    with pytest.raises(ConfigError, match=message):
        load(BAR, **changes)
