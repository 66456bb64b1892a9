"""One report with every kind of table and figure, under names chosen to break things."""

import warnings
from dataclasses import replace

import numpy as np
import pytest

from stats.analysis.steps import analyse
from stats.dataset import AlgorithmInfo, ProblemInfo
from stats.report import write_report
from tests.stats.datasets import cec_like

NAMES = ["<b>A&B_1%", "=1+1", r"[$x^2$]\{#~}", "_Ünï α 粒\x07"]
NOTE = "A stand-in for <i>the</i> model & 100% assumed."
TRUSS = "</summary><script>alert(1)</script>"
DRAWING = {
    "kind": "truss",
    "nodes": [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0.3, 0.3, 2]],
    "members": [[0, 3], [1, 3], [2, 3]],
    "utilisation": [0.1, 1.0, 1.4],
    "size": [1, 2, 3],
    "supports": [0, 1, 2],
}


def _design(algorithm, objective, feasible):
    design = {
        "objective": objective,
        "feasible": feasible,
        "violation": 0.0 if feasible else 0.4,
        "variables": {"@area": 1 / 3, "beams": "W14X90"},
        "constraints": {"stress of member 1 (a)": -0.1 if feasible else 0.4},
        "drawing": DRAWING,
    }
    return {"algorithm": algorithm, "problem": TRUSS, "dim": 30, "seed": 1, "design": design}


@pytest.fixture(scope="session")
def analysis():
    data = cec_like(NAMES, 3, 12, budget=2000)
    infos = (
        ProblemInfo("sphere", 30, measure="error", centred=True),
        ProblemInfo("sphere_shifted", 30, measure="error"),
        ProblemInfo(TRUSS, 30, maximize=True, optimum=1e7, constrained=True, unit="m³", note=NOTE),
    )
    labels = {old.label: new.label for old, new in zip(data.problems, infos, strict=True)}
    runs = data.runs.assign(problem=data.runs["problem"].map(labels))
    on_truss = runs["problem"] == TRUSS
    broken = (runs["algorithm"] == NAMES[0]) | (runs["algorithm"] == NAMES[1]) & (
        runs["run"] == "1"
    )
    runs = runs.assign(feasible=~(on_truss & broken), violation=np.where(on_truss & broken, 0.4, 0))
    grid = [
        AlgorithmInfo(n, "de", "$de$", {"cr": i % 2, "f_%": i // 2}) for i, n in enumerate(NAMES)
    ]
    designs = (
        _design(NAMES[0], 99.0, False),
        _design(NAMES[1], 5.0, True),
        _design(NAMES[2], 7.0, True),
    )
    data = replace(
        data, runs=runs, problems=infos, algorithms=tuple(grid), designs=designs, name=TRUSS
    )
    return analyse(data, control=NAMES[1])


@pytest.fixture(scope="session")
def report(analysis, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    with warnings.catch_warnings(action="error"):
        write_report(analysis, folder)
    return folder
