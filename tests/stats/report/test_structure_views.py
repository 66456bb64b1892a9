"""The drawings that name a structure's nodes and members, and show its modes."""

import re

import optcore
from stats.report.figures.structure import Checks
from stats.report.figures.structure_views import Modes, Numbering, can_be_numbered
from tests.stats.report.rendering import render


def best_design(id):
    problem = optcore.get_problem(id)
    return problem.describe(problem.details.optimum_x)


def texts(view, drawing):
    svg = render([view(drawing)], "title", [], False).files["svg"].decode()
    return [text for text in re.findall(r"<text[^>]*>([^<]+)</text>", svg) if text != "title"]


def test_every_node_and_member_is_named_as_text():
    drawing = best_design("truss_frequency/10")["drawing"]
    drawing["node_names"][0] = "$a_1$"
    assert texts(Numbering, drawing) == [*map(str, range(1, 11)), "$a_1$", *"23456"]


def test_a_drawing_that_is_too_large_or_has_no_names_is_not_numbered():
    drawing = best_design("truss/200")["drawing"]
    assert can_be_numbered(drawing)
    assert not can_be_numbered(best_design("truss/942")["drawing"])
    del drawing["node_names"]
    assert not can_be_numbered(drawing)


def test_each_mode_has_its_frequency_and_is_not_taken_for_a_movement():
    design = best_design("truss_frequency/72")
    assert texts(Modes, design["drawing"]) == ["Mode 1: 4 Hz", "Mode 2: 4 Hz", "Mode 3: 6 Hz"]
    assert Checks.of(design) == Checks(None, None, 0.0, [])
