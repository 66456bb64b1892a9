"""Readings that a trial cannot check, because the code still searches under a wrong one."""

import json

import pytest

from optcore.algorithms.adapters.inspection.matlab import syntax
from optcore.algorithms.adapters.inspection.matlab.constants import constants_of
from optcore.algorithms.adapters.inspection.matlab.reader import _platemo_parameters
from optcore.algorithms.adapters.inspection.notebooks import module_of_notebook

SEARCH = "def pso(fobj, lb, ub):\n    return W"
SET_UP = "def set_up():\n    global W\n    W = 0.7"


@pytest.mark.parametrize(
    "cells",
    [
        ["W = 0.7", SEARCH, "pso(abs, 0, 1)", "W = 0.1\npso(abs, 0, 1)"],
        ["W = 0", SET_UP, SEARCH, "set_up()", "pso(abs, 0, 1)"],
        ["W = 0.1", SEARCH, "pso(abs, 0, 1)", SEARCH, "W = 0.7", "pso(abs, 0, 1)"],
    ],
)
def test_a_notebook_has_the_globals_of_its_algorithms_first_call(cells):
    notebook = json.dumps({"cells": [{"cell_type": "code", "source": cell} for cell in cells]})
    exec(module_of_notebook("a.ipynb", notebook.encode(), "pso"), names := {})
    assert names["pso"](abs, 0, 1) == 0.7


def test_a_list_among_platemos_defaults_does_not_shift_the_others():
    found = _platemo_parameters("[a,b] = Algorithm.ParameterSet([1,2,3],7);")
    assert (found[-1].name, found[-1].default) == ("b", 7)


@pytest.mark.parametrize(
    ("code", "counts_runs"),
    [
        ("for t=1:T\nfor run=1:4\nfobj(x);\nend\nend", False),
        ("for t=1:T\nnRuns=4;\nfobj(x);\nend", False),
        ("while n<T\nif t>1\nfor run=1:4\nfobj(x);\nend\nend\nend", False),
        ("for run=1:4\nfor t=1:T\nfobj(x);\nend\nend", True),
        ("for i=1:30\nfor run=1:4\nfobj(x);\nend\nend", True),
    ],
)
def test_only_a_loop_around_the_search_counts_runs(code, counts_runs):
    found = constants_of("a.m", syntax.statements_of(code), ["fobj", "T"], stands_alone=False)
    assert any(one.parameter.role == "runs" for one in found) == counts_runs
