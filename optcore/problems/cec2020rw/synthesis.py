"""RC08 to RC14: process synthesis and design. The variables named y and n are whole numbers."""

import numpy as np

from optcore.jit import Array
from optcore.problems.cec2020rw.definition import Definition, Values


def synthesis_1(points: Array) -> Values:
    x, y = points.T
    return 2 * x + y, [1.25 - x**2 - y, x + y - 1.6], ()


def synthesis_and_design(points: Array) -> Values:
    x1, x2, y = points.T
    return 2 * x1 + x2 - y, [x2 - x1 + y], [x1 - 2 * np.exp(-x2)]


def flow_sheet(points: Array) -> Values:
    x1, x2, y = points.T
    g = [-np.exp(x1 - 0.2) - x2, x2 + 1.1 * y + 1, x1 - y - 0.2]
    return 5 * (x1 - 0.5) ** 2 - 0.7 * y + 0.8, g, ()


def two_reactors(points: Array) -> Values:
    x1, x2, v1, v2, y1, y2, feed = points.T
    z1, z2 = 0.9 * (1 - np.exp(-0.5 * v1)) * x1, 0.8 * (1 - np.exp(-0.4 * v2)) * x2
    g = [v1 - 10 * y1, v2 - 10 * y2, x1 - 20 * y1, x2 - 20 * y2]
    h = [y1 + y2 - 1, z1 + z2 - 10, x1 + x2 - feed, z1 * y1 + z2 * y2 - 10]
    return 7.5 * y1 + 5.5 * y2 + 7 * v1 + 6 * v2 + 5 * feed, g, h


def synthesis_2(points: Array) -> Values:
    x1, x2, x3, y1, y2, y3, y4 = points.T
    f = (y1 - 1) ** 2 + (y2 - 1) ** 2 + (y3 - 1) ** 2 - np.log(y4 + 1)
    f += (x1 - 1) ** 22 + (x2 - 2) ** 2 + (x3 - 3) ** 2
    g = [
        x1 + x2 + x3 + y1 + y2 + y3 - 5,
        y3**2 + x1**2 + x2**2 + x3**2 - 5.5,
        x1 + y1 - 1.2,
        x2 + y2 - 1.8,
        x3 + y3 - 2.5,
        x1 + y4 - 1.2,
        y2**2 + x2**2 - 1.64,
        y3**2 + x3**2 - 4.25,
        y2**2 + x3**2 - 4.64,
    ]
    return f, g, ()


def process_design(points: Array) -> Values:
    x1, x2, x3, y1, y2 = points.T
    f = 40792.141 - 5.357854 * x1**2 - 0.835689 * y1 * x3 - 37.29329 * y1
    g = [
        85.334407 + 0.0056858 * y2 * x3 + 0.0006262 * y1 * x2 - 0.0022053 * y1**2 * x3 - 92,
        80.51249 + 0.0071317 * y2 * x3 + 0.0029955 * y1 * x2 + 0.0021813 * x1**2 - 110,
        9.300961 + 0.0047026 * y1 * x2 + 0.0012547 * y1 * x1 + 0.0019085 * x1 * x2 - 25,
    ]
    return f, g, ()


def batch_plant(points: Array) -> Values:
    n1, n2, n3, v1, v2, v3, cycle_1, cycle_2, batch_1, batch_2 = points.T
    g = [
        40000 * cycle_1 / batch_1 + 20000 * cycle_2 / batch_2 - 6000,
        2 * batch_1 + 4 * batch_2 - v1,
        3 * batch_1 + 6 * batch_2 - v2,
        4 * batch_1 + 3 * batch_2 - v3,
        *(time - n * cycle_1 for time, n in ((8, n1), (20, n2), (8, n3))),
        *(time - n * cycle_2 for time, n in ((16, n1), (4, n2), (4, n3))),
    ]
    return 250 * (n1 * v1**0.6 + n2 * v2**0.6 + n3 * v3**0.6), g, ()


# fmt: off
DEFINITIONS = {
    8: Definition(synthesis_1, 2, 0, (0, -0.51), (1.6, 1.49), 2, [1]),
    9: Definition(
        synthesis_and_design, 1, 1, (0.5, 0.5, -0.51), (1.4, 1.4, 1.49), 2.557654574, [2]
    ),
    10: Definition(flow_sheet, 3, 0, (0.2, -2.22554, -0.51), (1, -1, 1.49), 1.0765430833, [2]),
    11: Definition(
        two_reactors, 4, 4, (0, 0, 0, 0, -0.51, -0.51, 0), (20, 20, 10, 10, 1.49, 1.49, 40),
        99.238463653, [4, 5],
    ),
    12: Definition(
        synthesis_2, 9, 0, [0] * 3 + [-0.51] * 4, [100] * 3 + [1.49] * 4, 2.9248305537, [3, 4, 5, 6]
    ),
    13: Definition(
        process_design, 3, 0, (27, 27, 27, 77.51, 32.51), (45, 45, 45, 102.49, 45.49),
        26887.422211, [3, 4],
    ),
    14: Definition(
        batch_plant, 10, 0, (0.51, 0.51, 0.51, 250, 250, 250, 6, 4, 40, 10),
        (3.49, 3.49, 3.49, 2500, 2500, 2500, 20, 16, 700, 450), 53638.942722, [0, 1, 2],
    ),
}
# fmt: on
