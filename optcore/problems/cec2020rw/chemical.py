"""RC01 to RC07: industrial chemical processes. Variables have the report's names, x1 upwards."""

import numpy as np

from optcore.jit import Array
from optcore.problems.cec2020rw.definition import Definition, Values


def _log(difference: Array) -> Array:
    """The logarithm of a difference in temperature, kept finite at 0."""
    return np.log(np.abs(difference) + 1e-8)


def heat_exchangers_1(points: Array) -> Values:
    x1, x2, x3, x4, x5, x6, x7, x8, x9 = points.T
    h = [
        200 * x1 * x4 - x3,
        200 * x2 * x6 - x5,
        x3 - 1e4 * (x7 - 100),
        x5 - 1e4 * (300 - x7),
        x3 - 1e4 * (600 - x8),
        x5 - 1e4 * (900 - x9),
        x4 * (_log(x8 - 100) - _log(600 - x7)) - x8 + x7 + 500,
        x6 * (_log(x9 - x7) - np.log(600)) - x9 + x7 + 600,
    ]
    return 35 * (x1**0.6 + x2**0.6), (), h


def heat_exchangers_2(points: Array) -> Values:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11 = points.T
    f = (x1 / (120 * x4)) ** 0.6 + (x2 / (80 * x5)) ** 0.6 + (x3 / (40 * x6)) ** 0.6
    h = [
        x1 - 1e4 * (x7 - 100),
        x2 - 1e4 * (x8 - x7),
        x3 - 1e4 * (500 - x8),
        x1 - 1e4 * (300 - x9),
        x2 - 1e4 * (400 - x10),
        x3 - 1e4 * (600 - x11),
        x4 * (_log(x9 - 100) - _log(300 - x7)) - x9 - x7 + 400,
        x5 * (_log(x10 - x7) - _log(400 - x8)) - x10 + x7 - x8 + 400,
        x6 * (_log(x11 - x8) - np.log(100)) - x11 + x8 + 100,
    ]
    return f, (), h


def alkylation(points: Array) -> Values:
    x1, x2, x3, x4, x5, x6, x7 = points.T
    f = 0.063 * x3 * x5 - 1.715 * x1 - 0.035 * x1 * x6 - 4.0565 * x3 - 10 * x2
    g = [
        x1 * (0.0059553571 * x6**2 - 0.1175625 * x6 - 1) + 0.88392857 * x3,
        x1 * (1.1088 + 0.1303533 * x6 - 0.0066033 * x6**2) - x3,
        6.66173269 * x6**2 + 172.39878 * x5 - 56.596669 * x4 - 191.20592 * x6 - 1e4,
        1.08702 * x6 + 0.32175 * x4 - 0.03762 * x6**2 - x5 + 56.85075,
        x3 * x4 * (0.006198 * x7 - 1) + x2 * (2462.3121 - 25.125634 * x4),
        x3 * x4 * (161.18996 - x7) + x2 * (5000 * x4 - 489510),
        0.33 * x7 - x5 + 44.333333,
        0.022556 * x5 - 0.007595 * x7 - 1,
        0.00061 * x3 - 0.0005 * x1 - 1,
        0.819672 * (x1 + 1) - x3,
        x2 * (24500 - 250 * x4) - x3 * x4,
        x2 * (1020.4082 * x4 - 1e5) + 1.2244898 * x3 * x4,
        6.25 * x1 * (x6 + 1) - 7.625 * x3 - 1e5,
        1.22 * x3 - x1 * (x6 + 1) + 1,
    ]
    return f, g, ()


def reactor_network(points: Array) -> Values:
    x1, x2, x3, x4, x5, x6 = points.T
    k1, k3 = 0.09755988, 0.0391908
    h = [
        x1 + k1 * x2 * x5 - 1,
        x2 - x1 + 0.99 * k1 * x2 * x6,
        x3 + x1 + k3 * x3 * x5 - 1,
        x4 - x3 + x2 - x1 + 0.9 * k3 * x4 * x6,
    ]
    return -x4, [np.sqrt(x5) + np.sqrt(x6) - 4], h


def haverly_pooling(points: Array) -> Values:
    x1, x2, x3, x4, x5, x6, x7, x8, x9 = points.T
    f = 6 * x3 + 16 * x4 + 10 * (x5 + x6) - 9 * x1 - 15 * x2
    g = [x9 * x7 + 2 * x5 - 2.5 * x1, x9 * x8 + 2 * x6 - 1.5 * x2]
    h = [x7 + x8 - x3 - x4, x1 - x7 - x5, x2 - x8 - x6, x9 * (x7 + x8) - 3 * x3 - x4]
    return f, g, h


def _from_one(points: Array) -> Array:
    """Return a row for each variable, numbered from 1 as in the report."""
    return np.vstack([np.zeros(len(points)), points.T])


def _splitters(x: Array) -> list[Array]:
    """The balances of total flow that RC06 and RC07 share."""
    return [
        x[1] + x[2] + x[3] + x[4] - 300,
        x[6] - x[7] - x[8],
        x[9] - x[10] - x[11] - x[12],
        x[14] - x[15] - x[16] - x[17],
        x[18] - x[19] - x[20],
    ]


def _product(x: Array, fractions: dict[int, Array]) -> Array:
    """The shortfall of each of the three components in the first product of RC06 and RC07."""
    total = x[3] / 3 + x[7] * fractions[6] + x[11] * fractions[9]
    return total + x[16] * fractions[14] + x[19] * fractions[18] - [[30], [50], [30]]


def blending(points: Array) -> Values:
    x = _from_one(points)
    # The shares of the three components in a stream, by the variable that is its flow.
    first_share = {5: 21, 6: 22, 9: 23, 13: 30, 14: 31, 18: 32}
    share = {stream: x[first : first + 7 : 3] for stream, first in first_share.items()}
    h = [
        *_splitters(x),
        *(x[5] * share[5] - x[6] * share[6] - x[9] * share[9]),
        *(x[13] * share[13] - x[14] * share[14] - x[18] * share[18]),
        *(x[1] / 3 + x[15] * share[14] - x[5] * share[5]),
        *(x[2] / 3 + x[10] * share[9] - x[13] * share[13]),
        *_product(x, share),
        *(a + b + c - 1 for a, b, c in share.values()),
        *x[[25, 28, 23, 37, 32, 35]],
    ]
    return 0.9979 + 0.00432 * x[5] + 0.01517 * x[13], (), h


def nonsharp_separation(points: Array) -> Values:
    x = _from_one(points)
    first = 0.0093514 * x[24] + 0.0077308 * x[28] - 0.0005719 * x[33] + 0.0042656 * x[34]
    second = 0.0338147 * x[26] + 0.0373349 * x[31] + 0.0016371 * x[38] + 0.0288996 * x[39]
    f = 0.23947 + (first - 0.0139904) * x[5] + 0.75835 + (second - 0.0661588) * x[13]
    share = {
        5: x[[33, 34, 36]],
        6: x[[21, 42, 43]],
        9: x[[41, 23, 44]],
        13: x[[38, 39, 40]],
        14: x[[45, 22, 48]],
        18: x[[46, 47, 30]],
    }
    feed_1, feed_2 = x[[25, 29, 35]], x[[37, 27, 32]]  # of each component, to the two columns
    h = [
        *_splitters(x),
        x[6] * x[21] - x[24] * x[25],
        x[14] * x[22] - x[26] * x[27],
        x[9] * x[23] - x[28] * x[29],
        x[18] * x[30] - x[31] * x[32],
        *(feed_1 - x[5] * share[5]),
        *(feed_2 - x[13] * share[13]),
        *(feed_1 - x[6] * share[6] - x[9] * share[9]),
        *(feed_2 - x[14] * share[14] - x[18] * share[18]),
        *(x[1] / 3 + x[15] * share[14] - feed_1),
        *(x[2] / 3 + x[10] * share[9] - feed_2),
        *(a + b + c - 1 for a, b, c in share.values()),
        x[43],
        x[46],
        *_product(x, share),
    ]
    return f, (), h


# fmt: off
DEFINITIONS = {
    1: Definition(
        heat_exchangers_1, 0, 8, (0, 0, 0, 0, 1000, 0, 100, 100, 100),
        (10, 200, 100, 200, 2e6, 600, 600, 600, 900), 189.31162966,
    ),
    2: Definition(
        heat_exchangers_2, 0, 9, [1e4] * 3 + [0] * 3 + [100] * 5,
        (819e3, 1131e3, 2.05 * 1e6, 0.05074, 0.05074, 0.05074, 200, 300, 300, 300, 400),
        7049.036954,
    ),
    3: Definition(
        alkylation, 14, 0, (1000, 0, 2000, 0, 0, 0, 0), (2000, 100, 4000, 100, 100, 20, 200),
        -4529.1197395,
    ),
    4: Definition(
        reactor_network, 1, 4, (0, 0, 0, 0, 1e-5, 1e-5), (1, 1, 1, 1, 16, 16), -0.38826043623
    ),
    5: Definition(
        haverly_pooling, 2, 4, 0, (100, 200, 100, 100, 100, 100, 200, 100, 200), -400.0056
    ),
    6: Definition(
        blending, 0, 32, 0,
        (90, 150, 90, 150, 90, 90, 150, 90, 90, 90, 150, 150, 90, 90, 150, 90, 150, 90, 150, 90,
         1, 1.2, 1, 1, 1, 0.5, 1, 1, 0.5, 0.5, 0.5, 1.2, 0.5, 1.2, 1.2, 0.5, 1.2, 1.2),
        1.8638304088,
    ),
    7: Definition(
        nonsharp_separation, 0, 38,
        [0.849999 if number in (24, 26, 28, 31) else 0 for number in range(1, 49)],
        (35, 90, 90, 140, 90, 35, 35, 35, 35, 35, 35, 35, 90, 90, 90, 35, 35, 35, 35, 35,
         1, 1, 1, 1, 30, 1, 30, 1, 30, 1, 1, 30, 1, 1, 30, 1, 30, *[1] * 11),
        1.5670451,
    ),
}
# fmt: on
