"""CEC 2022, 2020, 2019, 2006 and BBOB against the values of the organisers' code."""

import json
import re

import numpy as np
import pytest

import optcore
from optcore.checkpoints import official_checkpoints


def _cases(reference, name):
    """Yield each function's number, instance and dimension, and its arrays by suffix."""
    with np.load(reference / "suites" / f"{name}.npz") as file:
        for key in file.files:
            if match := re.fullmatch(rf"({name}_f(\d+)(?:_i(\d+))?_D(\d+)_)x", key):
                stem = match[1]
                arrays = {k.removeprefix(stem): file[k] for k in file.files if k.startswith(stem)}
                yield int(match[2]), match[3], int(match[4]), arrays


def _gap(values, expected):
    return np.max(np.abs(values - expected) / np.maximum(1, np.abs(expected)))


def largest_gap(reference, suite):
    """The largest |value - reference| / max(1, |reference|) in a suite, and its points."""
    gaps, points = [], 0
    for number, instance, dim, arrays in _cases(reference, suite.removesuffix("_early")):
        name = f"g{number:02}" if suite == "cec2006" else f"f{number}"
        id = f"{suite}/{name}" + (f"/i{instance}" if instance else "")
        f, g = optcore.get_problem(id, dim).evaluate(arrays["x"])
        early = suite.endswith("_early") and "f2019" in arrays
        gaps.append((_gap(f, arrays["f2019" if early else "f"]), id, dim))
        if suite == "cec2006":
            expected = np.hstack([arrays["g"], np.abs(arrays["h"]) - 1e-4])
            gaps.append((_gap(g, expected), id, dim))
        points += len(f)
    return max(gaps, key=lambda gap: np.nan_to_num(gap[0], nan=np.inf)), points


@pytest.mark.parametrize(
    ("suite", "points", "tolerance"),
    [
        ("cec2022", 374, 1e-10),
        ("cec2020", 606, 1e-10),
        ("cec2020_early", 606, 1e-10),
        ("cec2019", 140, 1e-10),
        ("cec2006", 312, 1e-8),
        ("bbob", 3024, 1e-10),
    ],
)
def test_every_reference_value_matches(reference, suite, points, tolerance):
    if suite == "bbob":
        pytest.importorskip("cocoex")
    (gap, *where), count = largest_gap(reference, suite)
    assert count == points
    assert gap <= tolerance, where


def test_cec2006_has_the_official_boxes_counts_and_best_values(reference):
    official = json.loads((reference / "suites" / "problems.json").read_bytes())["cec2006"]
    for number, facts in official.items():
        problem = optcore.get_problem(f"cec2006/g{int(number):02}")
        assert (problem.lower.tolist(), problem.upper.tolist()) == (facts["lower"], facts["upper"])
        kinds = "".join(name[0] for name in problem.constraint_names)
        assert kinds == "g" * facts["inequalities"] + "h" * facts["equalities"]
        assert problem.optimum == facts["best_f"]


def test_the_checkpoints_are_the_official_ones(reference):
    official = json.loads((reference / "suites" / "problems.json").read_bytes())["checkpoints"]
    for suite, by_dim in official.items():
        for dim, counts in by_dim.items():
            protocol = optcore.get_problem(f"{suite}/f1", int(dim)).details.protocol
            assert official_checkpoints(counts[-1], protocol) == counts
