import copy
import json
import re
from pathlib import Path

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

import optcore
from optcore import ConfigError

MANUAL = Path(__file__).parents[4] / "docs/guides/structures.md"
TRUSS, _, FRAME = re.findall(
    r"```yaml .*?\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL
)


def edited(text, old, new):
    assert old in text
    return text.replace(old, new, 1).encode()


def test_the_manuals_truss_reaches_its_fully_stressed_design(load):
    problem = load(TRUSS.encode(), ".yaml")
    result = optcore.minimize(problem, "de", budget=20_000, seed=1)
    # By statics the chords carry 40 and 80 kN, and the web needs 4.002 cm², so it takes 6.
    assert result.feasible
    assert result.x == pytest.approx([40 / 1.6e5, 80 / 9e4, 6e-4], rel=1e-3)
    assert (problem.name, problem.details.unit) == ("footbridge", "kg")


def test_the_manuals_frame_reaches_the_lightest_of_all_its_designs(load):
    problem = load(FRAME.encode(), ".yaml")
    designs = np.indices((problem.upper + 1).astype(int)).reshape(3, -1).T
    f, g = problem.evaluate(designs)
    result = optcore.minimize(problem, "de", budget=6000, seed=1)
    assert result.f == f[(g <= 0).all(axis=1)].min()
    columns, _, roof = problem.decode(result.x)
    assert columns.startswith(("W10X", "W12X", "W14X"))
    assert roof in ("W12X26", "W14X30", "W16X36", "W18X40")


def test_a_frame_gives_the_same_ratios_in_other_units(load):
    metric = yaml.safe_load(FRAME)
    foot, kip = 0.3048, 4.4482216152605
    imperial = copy.deepcopy(metric) | {"units": {"length": "ft", "force": "kip"}}
    imperial["nodes"] = {name: [x / foot, y / foot] for name, (x, y) in metric["nodes"].items()}
    imperial["material"] = {k: float(v) * foot**2 / kip for k, v in metric["material"].items()}
    imperial["limits"]["sway"] /= foot
    for case in imperial["loads"].values():
        for kind, loads in case.items():
            scale = (foot if kind == "members" else 1) / kip
            case[kind] = {name: [scale * part for part in parts] for name, parts in loads.items()}
    expected, found = (load(content).evaluate([30, 80, 1]) for content in (metric, imperial))
    np.testing.assert_allclose(found.g, expected.g, atol=1e-12)
    np.testing.assert_allclose(found.f * kip, expected.f)


SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "tabs": lambda text: text.replace("  ", "\t").replace(": ", ":\t").encode(),
    "one tab": lambda text: text.replace("\n  ", "\n\t", 1).encode(),
    "code page": lambda text: f"# Flächen in m²\n{text}".encode("cp1252"),
    "typographic minus": lambda text: text.replace(" -", " −").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "document markers": lambda text: f"---\n{text}\n---\n".encode(),
    "capitals": lambda text: text.replace("nodes", "Nodes").replace("W1", "w1").encode(),
    "other notation": lambda text: text.replace("[0, 0]", "[-0.0, '0e3']").encode(),
}


@pytest.mark.parametrize("text", [TRUSS, FRAME], ids=["truss", "frame"])
@pytest.mark.parametrize("form", SAVED_AS)
def test_a_file_as_people_save_it_reads_like_a_clean_one(load, text, form):
    clean = load(text.encode(), ".yaml")
    assert load(SAVED_AS[form](text), ".yml").details.revision == clean.details.revision


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_means_the_same_as_yaml(load, encoding):
    text = json.dumps(yaml.safe_load(TRUSS), indent="\t")
    assert load(text.encode(encoding)).details == load(TRUSS.encode(), ".yaml").details


@given(st.randoms())
def test_only_the_order_of_groups_matters(load, random):
    def shuffled(value, key=None):
        if not isinstance(value, dict) or key == "groups":
            return value
        names = random.sample(list(value), len(value))
        return {name: shuffled(value[name], name) for name in names}

    content = yaml.safe_load(TRUSS)
    assert load(shuffled(content)).details == load(content).details


def test_yaml_anchors_and_merge_keys_are_followed(load):
    text = TRUSS.replace("bottom: {", "bottom: &chord {")
    merged = edited(text, "top: {min_area: 1e-4, max_area: 5e-3,", "top: {<<: *chord,")
    assert load(merged, ".yaml").details == load(TRUSS.encode(), ".yaml").details


def test_names_that_yaml_would_convert_stay_names(load):
    text = TRUSS.replace("bottom", "no").replace("top", "010").replace("web", "1e3")
    assert load(text.encode(), ".yaml").space.names == ("no", "010", "1e3")


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        (TRUSS, "[2, 2.5]", "[2, 2.6]"),
        (TRUSS, "12e-4", "13e-4"),
        (TRUSS, "6e-4", "7e-4"),
        (TRUSS, "9e4", "8e4"),
        (FRAME, "W16X36", "W16X40"),
        (FRAME, "1/4", "1/5"),
        (FRAME, "-45", "-46"),
        (FRAME, "1/300", "1/400"),
    ],
    ids=lambda value: value[:11],
)
def test_any_change_of_meaning_changes_the_revision(load, text, old, new):
    before, after = load(text.encode(), ".yaml"), load(edited(text, old, new), ".yaml")
    assert before.details.revision != after.details.revision


TRUSS_FAULTS = [
    ("[D, B, web]", "[D, F, web]", "members.5: node 'F' is not defined"),
    ("[D, B, web]", "[D, B, webb]", "members.5: group 'webb' is not defined"),
    ("[D, B, web]", "[D, B]", "members.5: expected [node, node, group], not a list of 2"),
    ("[D, B, web]", "[D, D, web]", "members.5: this member has zero length"),
    ("E: [6, 2.5]", "E: [2, 2.5]", "members.3: this member has zero length: nodes 'D' and 'E'"),
    ("[D, B, web]", "[E, B, web]", "members.6: member '5' already joins nodes 'B' and 'E'"),
    ("  5: [D, B, web]\n", "", "mechanism: node '"),
    ("A: pinned", "A: [y]", "can move in x"),
    ("  C: [y]", "", "mechanism: node 'C' can move in y"),
    ("E: [6, 2.5]", "E: [6, 2.5]\n  F: [9, 9]", "nodes.F: no member uses this node"),
    ("[D, E, top]", "[D, E, web]", "groups.top: no member uses this group"),
    ("E: [6, 2.5]", "D: [6, 2.5]", "'D' is given twice in the block from line 6"),
    ("E: [6, 2.5]", "E: [6, 2,5]", "nodes.E: expected [x, y], not a list of 3"),
    ("E: [6, 2.5]", "E: [6, 2.5 m]", "nodes.E: expected a number, not '2.5 m'"),
    ("E: [6, 2.5]", "E: [6, .nan]", "nodes.E: expected a number"),
    ("E: [6, 2.5]", "E: [6, 1e300]", "nodes.E: 1e+300 is too large"),
    ("E: [6, 2.5]", "E: [6, 2.5", "is not valid YAML"),
    ("stress: 1.6e5", "stres: 1.6e5", "limits: unknown key 'stres'; the nearest is 'stress'"),
    ("stress: 1.6e5", "tension: 1.6e5", "groups.bottom: no compression limit applies"),
    ("9e4", "-9e4", "groups.top.compression: expected a number above 0"),
    ("max_area: 5e-3}", "max_area: 5e-5}", "groups.bottom: min_area 0.0001 is above max_area"),
    (", max_area: 5e-3}", "}", "groups.bottom: give either min_area and max_area"),
    (", density: 7850", "", "material: the key 'density' is missing"),
    ("C: [y]", "C: [z]", "supports.C: unknown support 'z'"),
    ("{B: [0, -100]}", "{G: [0, -100]}", "loads.crowd.nodes: node 'G' is not defined"),
    ("{B: [0, -100]}", "{C: [0, -100]}", "loads.crowd: this load case loads nothing but"),
    ("nodes: [B]", "nodes: [C]", "limits.displacement: this limits nothing but supports"),
    ("type: truss", "type: trus", "the nearest is 'truss'"),
    ("type: truss", "type: *kind", "undefined alias 'kind'"),
]
FRAME_FAULTS = [
    ("{1: fixed, 2: fixed}", "{1: pinned, 2: x}", "the structure is a mechanism"),
    ("units: {length: m, force: kN}", "", "units: the key 'length' is missing"),
    ("modulus: 2e8", "modulus: 200", "material.modulus: steel has 1.5e+08 to 2.5e+08 kN/m²"),
    ("3.45e5", "345", "material.yield_stress: steel has"),
    ("3.45e5", "3.45e5, density: 7850", "material.density: steel has"),
    (", yield_stress: 3.45e5", "", "material: give yield_stress"),
    ("W16X36", "W16X32", "groups.roof.shapes: unknown shape or series 'W16X32'"),
    ("drift: 1/300", "drift: 300", "limits.drift: expected a share"),
    ("drift: 1/300", "drift: 1/0", "limits.drift: expected a number"),
    ("[40, 0, 0]", "[40, 0]", "loads.wind.nodes.3: expected [Fx, Fy, moment]"),
    ("{B1: [0, -45]", "{B3: [0, -45]", "member 'B3' is not defined"),
    ("B2: [5, 6, roof]", "B2: [5, 4, roof]", "column 'C4' meets no beam or footing at node '6'"),
    ("  drift: 1/300\n  sway: 0.025", "  strength: none", "give drift, sway or displacement"),
]


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        pytest.param(text, *fault, id=fault[2])
        for text, faults in ((TRUSS, TRUSS_FAULTS), (FRAME, FRAME_FAULTS))
        for fault in faults
    ],
)
def test_a_fault_is_named_in_one_line(load, text, old, new, message):
    with pytest.raises(ConfigError, match=r"\A[^\n]*structure\d+\.yaml: [^\n]*\Z") as caught:
        load(edited(text, old, new), ".yaml")
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("content", "suffix", "message"),
    [
        (b" \n", ".yaml", "is empty"),
        (b"- 1\n- 2", ".yaml", "expected a mapping with the keys type"),
        (b"a: 1\n---\nb: 2", ".yaml", "must hold one YAML document, not 2"),
        (b"PK\x03\x04\x14\x01", ".yaml", "is not a text file"),
        (b"[" * 5000, ".yaml", "nest"),
        (b"a: 1\nmaterial: {modulus: 210.000}", ".yaml", "line 2: .* may be 210 or 210000"),
        ("é: 1\nareas: [1,62, 1,80]".encode(), ".yaml", "line 2: '1,62' may be one number or two"),
        (b'{"type": 1,\n"type": 2}', ".json", "'type' is given twice"),
        (b'{"type": 1,\n}', ".json", "is not valid JSON"),
        (b" " * 10_000_001, ".json", "larger than the limit of 10 MB"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_a_file_that_is_no_structure_is_refused(load, content, suffix, message):
    with pytest.raises(ConfigError, match=message):
        load(content, suffix)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(ConfigError, match=r"absent\.yaml: cannot be read"):
        optcore.get_problem(tmp_path / "absent.yaml")


def girder(panels):
    nodes = [[x, y] for x in range(panels + 1) for y in (0, 1)]
    steps = ((0, 2), (1, 3), (0, 3), (2, 3))
    return {
        "type": "truss",
        "material": {"modulus": 1, "density": 1},
        "nodes": nodes,
        "members": [[n + i, n + j, 1] for n in range(1, 2 * panels, 2) for i, j in steps],
        "groups": [{"areas": [1]}],
        "supports": [1, 2],
        "loads": [{"nodes": {len(nodes): [0, 1]}}],
        "limits": {"stress": 1},
    }


def test_decimal_commas_without_spaces_are_not_taken_for_whole_areas(load):
    with pytest.raises(ConfigError, match="1 is listed twice; write decimal points"):
        load(girder(1) | {"groups": [{"areas": [1, 62, 1, 80]}]})
    assert load(girder(1) | {"groups": [{"areas": [308, 379, 379, 480]}]}).decode([1e9]) == [480]


def test_a_very_slender_truss_is_no_mechanism_until_it_loses_a_bar(load):
    content = girder(400)
    assert load(content).evaluate([1]).g.max() + 1 == pytest.approx(400, rel=1e-5)
    del content["members"][802]
    with pytest.raises(ConfigError, match="mechanism"):
        load(content)


def test_a_node_between_two_bars_in_line_is_a_mechanism_despite_round_off(load):
    content = girder(1) | {
        "nodes": [[0, 0], [0.9, 0.3], [0.3, 0.1 + 1e-12]],
        "members": [[1, 3, 1], [3, 2, 1]],
        "loads": [{"nodes": {3: [3, 1]}}],
    }
    with pytest.raises(ConfigError, match="node '3' can move in y"):
        load(content)


def places(content):
    for key in content if isinstance(content, dict) else range(len(content)):
        yield content, key
        if isinstance(content[key], dict | list):
            yield from places(content[key])


@pytest.mark.parametrize("text", [TRUSS, FRAME], ids=["truss", "frame"])
@pytest.mark.parametrize("junk", [None, True, 0, [], [[1]], {"a": None}], ids=repr)
def test_junk_in_any_place_is_refused_or_analysed(load, text, junk):
    content = yaml.safe_load(text)
    for parent, key in list(places(content)):
        original, parent[key] = parent[key], junk
        try:
            problem = load(content)
        except ConfigError as error:
            assert "\n" not in str(error)
        else:
            assert np.isfinite(problem.evaluate(problem.upper).g).all()
        parent[key] = original
