"""The benchmark trusses, generated from their rules. Units are inches, kips, ksi and pounds.

Nodes, members and groups count from 1 here, as in the literature. The 72-, 200- and 942-bar trusses
follow Ravan, Rahami and Shokoohfar (2026), as corrected in docs/reference/structures.md.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate

import numpy as np

from optcore.problems.structures.sizing.truss_model import Truss
from optcore.problems.structures.solver.skeleton import Skeleton, numbered

Bar = tuple[int, int, int]  # two nodes and the group
Point = Sequence[float]


def skeleton_of(
    nodes: Sequence[Point],
    bars: Sequence[Bar],
    supports: Sequence[int],
    cases: Sequence[Mapping[int, Point]] = (),
) -> Skeleton:
    """Return a skeleton that is pinned at `supports`, from tables that count from 1."""
    points, table = np.array(nodes, dtype=float), np.array(bars) - 1
    groups = int(table[:, 2].max()) + 1
    fixed = np.zeros(points.shape, dtype=bool)
    fixed[np.array(supports) - 1] = True
    loads = np.zeros((len(cases), *points.shape))
    for forces, case in zip(loads, cases, strict=True):
        forces[np.array(list(case)) - 1] = list(case.values())
    return Skeleton(
        nodes=points,
        members=table[:, :2],
        groups=table[:, 2],
        fixed=fixed,
        loads=loads,
        node_names=numbered(len(nodes)),
        member_names=numbered(len(bars)),
        group_names=numbered(groups, "A"),
        case_names=numbered(len(cases)),
    )


def _truss(
    nodes: Sequence[Point],
    bars: Sequence[Bar],
    cases: Sequence[Mapping[int, Point]],
    *,
    supports: Sequence[int],
    tension: float,
    compression: Sequence[float] | None = None,
    displacement: float = np.inf,
    limited_nodes: slice = slice(None),
    modulus: float = 10_000.0,
    density: float = 0.1,
) -> Truss:
    skeleton = skeleton_of(nodes, bars, supports, cases)
    stress_limits = np.full((len(skeleton.group_names), 2), tension)
    if compression is not None:
        stress_limits[:, 1] = compression
    displacement_limits = np.full(skeleton.nodes.shape, np.inf)
    displacement_limits[limited_nodes] = displacement
    return Truss(skeleton, modulus, density, stress_limits, displacement_limits)


def ten_bar() -> Truss:
    """The two-panel plane cantilever."""
    nodes = [(x, y) for x in (720, 360, 0) for y in (360, 0)]
    pairs = [(3, 5), (1, 3), (4, 6), (2, 4), (3, 4), (1, 2), (4, 5), (3, 6), (2, 3), (1, 4)]
    bars = [(i, j, group) for group, (i, j) in enumerate(pairs, 1)]
    case = {2: (0, -100), 4: (0, -100)}
    return _truss(nodes, bars, [case], supports=(5, 6), tension=25.0, displacement=2.0)


def twenty_five_bar() -> Truss:
    """The transmission tower, whose compression limits stand in for buckling."""
    nodes = [(-37.5, 0.0, 200.0), (37.5, 0.0, 200.0)]
    for a, z in ((37.5, 100.0), (100.0, 0.0)):
        nodes += [(-a, a, z), (a, a, z), (a, -a, z), (-a, -a, z)]
    groups = [
        (35.092, [(1, 2)]),
        (11.590, [(1, 4), (2, 3), (1, 5), (2, 6)]),
        (17.305, [(2, 5), (2, 4), (1, 3), (1, 6)]),
        (35.092, [(3, 6), (4, 5)]),
        (35.092, [(3, 4), (5, 6)]),
        (6.759, [(3, 10), (6, 7), (4, 9), (5, 8)]),
        (6.959, [(3, 8), (4, 7), (6, 9), (5, 10)]),
        (11.082, [(3, 7), (4, 8), (5, 9), (6, 10)]),
    ]
    cases: list[Mapping[int, Point]] = [
        {1: (0, 20, -5), 2: (0, -20, -5)},
        {1: (1, 10, -5), 2: (0, 10, -5), 3: (0.5, 0, 0), 6: (0.5, 0, 0)},
    ]
    return _truss(
        nodes,
        [(i, j, group) for group, (_, pairs) in enumerate(groups, 1) for i, j in pairs],
        cases,
        supports=range(7, 11),
        tension=40.0,
        compression=[limit for limit, _ in groups],
        displacement=0.35,
    )


def seventy_two_bar() -> Truss:
    """The four-storey tower. Nodes count from the ground, but groups from the top."""
    square = ((0, 0), (120, 0), (120, 120), (0, 120))
    nodes = [(x, y, 60 * level) for level in range(5) for x, y in square]
    bars: list[Bar] = []
    for storey in range(4):
        up, down, group = ring(17 - 4 * storey, 4), ring(13 - 4 * storey, 4), 4 * storey
        bars += [(up(i), down(i), group + 1) for i in range(4)]
        bars += [(up(i), down(i + side), group + 2) for i in range(4) for side in (1, -1)]
        bars += [(up(i), up(i + 1), group + 3) for i in range(4)]
        bars += [(up(i), up(i + 2), group + 4) for i in range(2)]
    cases = [{17: (5, 5, -5)}, dict.fromkeys(range(17, 21), (0, 0, -5))]
    return _truss(nodes, bars, cases, supports=range(1, 5), tension=25.0, displacement=0.25)


def two_hundred_bar() -> Truss:
    """The five-tier plane truss on two legs."""
    nodes = [
        (x, 1800 - 144 * row) for row in range(11) for x in range(0, 961, 120 if row % 2 else 240)
    ]
    nodes += [(240, 0), (720, 0)]

    def web(middle: int, chord: int, verticals: int, diagonals: int) -> Iterator[Bar]:
        for i in range(9):
            if i % 2:
                yield middle + i, chord + i // 2, diagonals
                yield middle + i, chord + i // 2 + 1, diagonals
            else:
                yield middle + i, chord + i // 2, verticals

    bars: list[Bar] = []
    for tier in range(5):
        top, middle, bottom = 14 * tier + 1, 14 * tier + 6, 14 * tier + 15
        groups = range(5 * tier + 2, 5 * tier + 7) if tier else (1, 2, 3, 5, 6)
        chords, upper, inner, lower, diagonals = groups
        bars += [(top + i, top + i + 1, chords) for i in range(4)]
        bars += web(middle, top, upper, diagonals)
        bars += [(middle + i, middle + i + 1, 4 if i in (0, 7) else inner) for i in range(8)]
        bars += web(middle, bottom, lower, diagonals)
    bars += [(i, i + 1, 27) for i in range(71, 75)]
    bars += [(71, 76, 28), (72, 76, 29), (73, 76, 28), (73, 77, 28), (74, 77, 29), (75, 77, 28)]

    free = list(enumerate(nodes[:75], 1))
    cases = [
        {node: (wind * (x == 0), gravity * (x % 240 == 0)) for node, (x, _) in free}
        for wind, gravity in ((1, 0), (0, -10), (1, -10))
    ]
    return _truss(
        nodes, bars, cases, supports=(76, 77), tension=10.0, modulus=30_000.0, density=0.283
    )


def tower(centre_load: float) -> Truss:
    """The 942-bar, 26-storey tower, with this load in x on the 16 nodes of the plane x = 0."""
    quarters = (
        6 * [[(84, -84)]]
        + 8 * [[(168, -168), (210, 0)]]
        + 12 * [[(252, -252), (294, -84), (294, 84)]]
        + [[(336, -336), (378, -84), (378, 84)]]
    )
    nodes: list[Point] = []
    loads: dict[int, Point] = {}
    for level, quarter in enumerate(quarters):
        for turn in (1, 1j, -1, -1j):
            for point in (complex(*corner) * turn for corner in quarter):
                nodes.append((point.real, point.imag, 144 * (26 - level)))
                if level < 26:
                    wind = centre_load if point.real == 0 else 1.5 if point.real < 0 else 1.0
                    loads[len(nodes)] = (wind, 1.0, -3.0 * len(quarter))

    sizes = [4 * len(quarter) for quarter in quarters]
    rings = list(map(ring, accumulate(sizes, initial=1), sizes))
    bars = [(1, 3, 1), (2, 4, 1)]
    for storey in range(26):
        bars += _tower_storey(storey, sizes[storey], rings[storey], rings[storey + 1])
    return _truss(
        nodes,
        bars,
        [loads],
        supports=range(233, 245),
        tension=25.0,
        displacement=15.0,
        limited_nodes=slice(4),
    )


def ring(first: int, size: int) -> Callable[[int], int]:
    """Return the function from a position, which wraps around, to its node."""
    return lambda position: first + position % size


# The tower's first group in each run of storeys that share groups, by the run's top storey.
_TOWER_GROUPS = {0: 2, 2: 5, 6: 12, 8: 16, 10: 20, 14: 29, 16: 35, 19: 41, 22: 47, 25: 53}
# Added to that for the edge, post and two braces at each position of a quarter ring, by ring size.
_TOWER_OFFSETS = {
    4: [(0, 1, 2, 2)],
    8: [(0, 1, 2, 2), (0, 3, 2, 2)],
    12: [(0, 2, 3, 3), (1, 4, 5, 5), (0, 4, 3, 3)],
}
_GROUND_OFFSETS = [(0, 2, 4, 3), (1, 5, 6, 6), (0, 5, 3, 4)]


def _tower_storey(
    storey: int, size: int, up: Callable[[int], int], down: Callable[[int], int]
) -> Iterator[Bar]:
    """Yield the edges of the storey's upper ring, of `size` nodes, and the bars below it."""
    for i in range(size):
        if storey == 5:  # from 4 nodes to 8
            yield up(i), up(i + 1), 8
            for step, group in ((0, 9), (-2, 10), (2, 10), (-1, 11), (1, 11)):
                yield up(i), down(2 * i + step), group
        elif storey == 13:  # from 8 nodes to 12
            yield up(i), up(i + 1), 24
            side, corner = ((0, 26), (3, 26), (1, 28), (2, 28)), ((0, 25), (-1, 27), (1, 27))
            for step, group in side if i % 2 else corner:
                yield up(i), down(3 * (i // 2) + step), group
        else:
            first = _TOWER_GROUPS[max(top for top in _TOWER_GROUPS if top <= storey)]
            offsets = _GROUND_OFFSETS if storey == 25 else _TOWER_OFFSETS[size]
            edge, post, forward, backward = offsets[i % len(offsets)]
            yield up(i), up(i + 1), first + edge
            yield up(i), down(i), first + post
            yield up(i), down(i + 1), first + forward
            yield up(i + 1), down(i), first + backward
