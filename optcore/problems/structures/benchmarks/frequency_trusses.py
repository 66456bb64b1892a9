"""The benchmark trusses with limits on their frequencies, in metres, kilograms and pascals.

Nodes, members and groups count from 1 here, as in the literature.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from optcore.problems.structures.benchmarks import standard_trusses
from optcore.problems.structures.benchmarks.standard_trusses import Bar, Point, ring, skeleton_of
from optcore.problems.structures.sizing.general_truss import (
    Coordinate,
    FrequencyLimit,
    GeneralTruss,
    ShapeVariable,
)
from optcore.problems.structures.sizing.truss_model import Truss
from optcore.problems.structures.sizing.units import METRES
from optcore.problems.structures.solver.skeleton import Skeleton

_ALUMINIUM = 6.98e10, 2770.0  # the modulus and the density
_STEEL_MODULUS = 2.1e11


def _truss(
    skeleton: Skeleton,
    material: tuple[float, float],
    masses: Mapping[int, float],
    limits: Sequence[FrequencyLimit],
    **more: Any,
) -> GeneralTruss:
    truss = Truss(skeleton, *material, None, np.full(skeleton.nodes.shape, np.inf))
    return GeneralTruss(truss, limits, {node - 1: mass for node, mass in masses.items()}, **more)


def _at_least(*hertz: float) -> list[FrequencyLimit]:
    return [FrequencyLimit(mode, limit) for mode, limit in enumerate(hertz, 1)]


def _unloaded(static: Truss) -> Skeleton:
    """Return the skeleton of a static benchmark, in metres."""
    old = static.skeleton
    return replace(old, nodes=old.nodes * METRES["in"], loads=old.loads[:0], case_names=())


def _circle(count: int, radius: float, height: float) -> list[Point]:
    """Return evenly spaced nodes, anticlockwise from the x axis."""
    angles = 2 * np.pi * np.arange(count) / count
    return [(radius * np.cos(angle), radius * np.sin(angle), height) for angle in angles]


def ten_bar() -> GeneralTruss:
    masses = dict.fromkeys(range(1, 5), 454.0)
    return _truss(_unloaded(standard_trusses.ten_bar()), _ALUMINIUM, masses, _at_least(7, 15, 20))


def seventy_two_bar() -> GeneralTruss:
    skeleton = _unloaded(standard_trusses.seventy_two_bar())
    limits = [FrequencyLimit(1, 4), FrequencyLimit(3, 6)]
    return _truss(skeleton, _ALUMINIUM, dict.fromkeys(range(17, 21), 2270.0), limits)


def two_hundred_bar() -> GeneralTruss:
    skeleton = _unloaded(standard_trusses.two_hundred_bar())
    masses = dict.fromkeys(range(1, 6), 100.0)
    return _truss(skeleton, (_STEEL_MODULUS, 7860.0), masses, _at_least(5, 10, 15))


def bridge() -> GeneralTruss:
    """The 37-bar Pratt truss. Its lower chord, the last group, has a fixed area."""
    nodes = [(0, 0), *((x, y) for x in range(1, 10) for y in (0, 1)), (10, 0)]
    half = [(1, 3)]
    for low in (2, 4, 6, 8):
        half += [(low, low + 1), (low + 1, low + 2), (low + 1, low + 3)]
    mirror = {1: 20} | {node: 20 - node + 2 * (node % 2) for node in range(2, 12)}
    left = [(i, j, group) for group, (i, j) in enumerate(half, 1)]
    right = sorted((*sorted((mirror[i], mirror[j])), group) for i, j, group in left)
    bars: list[Any] = [*left, (10, 11, 14), *right]
    bars += [(max(node - 2, 1), node, 15) for node in range(2, 21, 2)]
    skeleton = skeleton_of(nodes, bars, supports=(1, 20))
    skeleton.fixed[-1, 0] = False  # a roller
    heights = [
        ShapeVariable(f"Y{top}", 0.1, 3.0, [Coordinate(node - 1, 1) for node in {top, mirror[top]}])
        for top in (3, 5, 7, 9, 11)
    ]
    masses, limits = dict.fromkeys(range(2, 19, 2), 10.0), _at_least(20, 40, 60)
    material = _STEEL_MODULUS, 7800.0
    return _truss(skeleton, material, masses, limits, shape=heights, fixed_areas={14: 4e-3})


def small_dome() -> GeneralTruss:
    """The 52-bar dome, whose apex A and rings B and F move and stay symmetric."""
    nodes = [(0, 0, 6), *_circle(4, 2, 5.7), *_circle(8, 4, 4.5), *_circle(8, 6, 0)]
    b, f, ground = ring(2, 4), ring(6, 8), ring(14, 8)
    bars: list[Bar] = [(1, b(i), 1) for i in range(4)]
    bars += [(b(i), f(2 * i), 2) for i in range(4)]
    bars += [(b(i), f(2 * i + side), 3) for i in range(4) for side in (-1, 1)]
    bars += [(b(i), b(i + 1), 4) for i in range(4)]
    bars += [(f(i), f(i + 1), 5) for i in range(8)]
    bars += [(f(i), ground(i), 6) for i in range(8)]
    for odd in (0, 1):
        bars += [(f(i), ground(i + side), 7 + odd) for i in range(odd, 8, 2) for side in (-1, 1)]

    def radius(first: int, count: int) -> list[Coordinate]:
        around = enumerate(_circle(count, 1, 0), first - 1)
        return [Coordinate(node, axis, point[axis]) for node, point in around for axis in (0, 1)]

    def height(first: int, count: int) -> list[Coordinate]:
        return [Coordinate(first - 1 + i, 2) for i in range(count)]

    shape = [
        ShapeVariable("ZA", 4, 8, height(1, 1)),
        ShapeVariable("XB", 0.01, 4, radius(2, 4)),  # at 0, the ring's bars would have no length
        ShapeVariable("ZB", 3.7, 7.7, height(2, 4)),
        ShapeVariable("XF", 2.01, 6, radius(6, 8)),
        ShapeVariable("ZF", 2.5, 6.5, height(6, 8)),
    ]
    skeleton, masses = skeleton_of(nodes, bars, range(14, 22)), dict.fromkeys(range(1, 14), 50.0)
    limits = [FrequencyLimit(1, 15.916, upper=True), FrequencyLimit(2, 28.648)]
    return _truss(skeleton, (_STEEL_MODULUS, 7800.0), masses, limits, shape=shape)


def large_dome() -> GeneralTruss:
    """The 120-bar dome."""
    nodes = [(0, 0, 7), *_circle(12, 6.94, 5.85), *_circle(24, 12.04, 3), *_circle(12, 15.89, 0)]
    a, b, ground = ring(2, 12), ring(14, 24), ring(38, 12)
    bars: list[Bar] = [(1, a(i), 1) for i in range(12)]
    bars += [(a(i), a(i + 1), 2) for i in range(12)]
    bars += [(a(i), b(2 * i), 3) for i in range(12)]
    bars += [(a(i), b(2 * i + side), 4) for i in range(12) for side in (-1, 1)]
    bars += [(b(i), b(i + 1), 5) for i in range(24)]
    bars += [(b(2 * i), ground(i), 6) for i in range(12)]
    bars += [(b(2 * i + side), ground(i), 7) for i in range(12) for side in (-1, 1)]
    masses = {1: 3000.0} | dict.fromkeys(range(2, 14), 500.0) | dict.fromkeys(range(14, 38), 100.0)
    skeleton = skeleton_of(nodes, bars, range(38, 50))
    return _truss(skeleton, (_STEEL_MODULUS, 7971.81), masses, _at_least(9, 11))
