"""The objectives and constraints of g01 to g24, in the order and form of the organisers' code.

Each kernel fills in f and g for the rows of X. Variables have the report's names, x1 upwards.
Equalities keep their signs here.
"""

from math import cos, exp, log, pi, sin, sqrt

import numpy as np

from optcore.jit import Array, helper, kernel


@helper
def _fill(g: Array, i: int, first: int, values: tuple[float, ...]) -> None:
    for j in range(len(values)):
        g[i, first + j] = values[j]


@helper
def _fill_equalities(g: Array, i: int, values: tuple[float, ...]) -> None:
    """Put the values in the last columns of row i."""
    for j in range(len(values)):
        g[i, g.shape[1] - len(values) + j] = values[j]


@kernel
def g01(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13 = X[i]
        linear = x5 + x6 + x7 + x8 + x9 + x10 + x11 + x12 + x13
        f[i] = 5 * (x1 + x2 + x3 + x4) - 5 * (x1**2 + x2**2 + x3**2 + x4**2) - linear
        g[i, 0] = 2 * x1 + 2 * x2 + x10 + x11 - 10
        g[i, 1] = 2 * x1 + 2 * x3 + x10 + x12 - 10
        g[i, 2] = 2 * x2 + 2 * x3 + x11 + x12 - 10
        _fill(g, i, 3, (x10 - 8 * x1, x11 - 8 * x2, x12 - 8 * x3))
        _fill(g, i, 6, (x10 - 2 * x4 - x5, x11 - 2 * x6 - x7, x12 - 2 * x8 - x9))


@kernel
def g02(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        fourths, squares, weighted, total, product = 0.0, 1.0, 0.0, 0.0, 1.0
        for j in range(20):
            x = X[i, j]
            square = cos(x) ** 2
            fourths += square * square
            squares *= square
            weighted += (j + 1) * x * x
            total += x
            product *= x
        f[i] = -abs((fourths - 2 * squares) / sqrt(weighted))
        _fill(g, i, 0, (0.75 - product, total - 150))


@kernel
def g03(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        product, square = 1.0, 0.0
        for j in range(10):
            product *= X[i, j]
            square += X[i, j] ** 2
        f[i] = -1e5 * product
        g[i, 0] = square - 1


@kernel
def g04(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        x1, x2, x3, x4, x5 = X[i]
        f[i] = 5.3578547 * x3**2 + 0.8356891 * x1 * x5 + 37.293239 * x1 - 40792.141
        u = 85.334407 + 0.0056858 * x2 * x5 + 0.0006262 * x1 * x4 - 0.0022053 * x3 * x5
        v = 80.51249 + 0.0071317 * x2 * x5 + 0.0029955 * x1 * x2 + 0.0021813 * x3**2
        w = 9.300961 + 0.0047026 * x3 * x5 + 0.0012547 * x1 * x3 + 0.0019085 * x3 * x4
        _fill(g, i, 0, (u - 92, -u, v - 110, 90 - v, w - 25, 20 - w))


@kernel
def g05(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        x1, x2, x3, x4 = X[i]
        f[i] = 3 * x1 + 1e-6 * x1**3 + 2 * x2 + 2e-6 / 3 * x2**3
        _fill(g, i, 0, (x3 - x4 - 0.55, x4 - x3 - 0.55))
        g[i, 2] = 1000 * sin(-x3 - 0.25) + 1000 * sin(-x4 - 0.25) + 894.8 - x1
        g[i, 3] = 1000 * sin(x3 - 0.25) + 1000 * sin(x3 - x4 - 0.25) + 894.8 - x2
        g[i, 4] = 1000 * sin(x4 - 0.25) + 1000 * sin(x4 - x3 - 0.25) + 1294.8


@kernel
def g06(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        x1, x2 = X[i]
        f[i] = (x1 - 10) ** 3 + (x2 - 20) ** 3
        g[i, 0] = 100 - (x1 - 5) ** 2 - (x2 - 5) ** 2
        g[i, 1] = (x1 - 6) ** 2 + (x2 - 5) ** 2 - 82.81


@kernel
def g07(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        x1, x2, x3, x4, x5, x6, x7, x8, x9, x10 = X[i]
        f[i] = (
            (x1**2 + x2**2 + x1 * x2 - 14 * x1 - 16 * x2 + 45)
            + ((x3 - 10) ** 2 + 4 * (x4 - 5) ** 2 + (x5 - 3) ** 2 + 2 * (x6 - 1) ** 2)
            + (5 * x7**2 + 7 * (x8 - 11) ** 2 + 2 * (x9 - 10) ** 2 + (x10 - 7) ** 2)
        )
        g[i, 0] = 4 * x1 + 5 * x2 - 3 * x7 + 9 * x8 - 105
        g[i, 1] = 10 * x1 - 8 * x2 - 17 * x7 + 2 * x8
        g[i, 2] = -8 * x1 + 2 * x2 + 5 * x9 - 2 * x10 - 12
        g[i, 3] = 3 * (x1 - 2) ** 2 + 4 * (x2 - 3) ** 2 + 2 * x3**2 - 7 * x4 - 120
        g[i, 4] = 5 * x1**2 + 8 * x2 + (x3 - 6) ** 2 - 2 * x4 - 40
        g[i, 5] = x1**2 + 2 * (x2 - 2) ** 2 - 2 * x1 * x2 + 14 * x5 - 6 * x6
        g[i, 6] = 0.5 * (x1 - 8) ** 2 + 2 * (x2 - 4) ** 2 + 3 * x5**2 - x6 - 30
        g[i, 7] = -3 * x1 + 6 * x2 + 12 * (x9 - 8) ** 2 - 7 * x10


@kernel
def g08(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        x1, x2 = X[i]
        f[i] = -(sin(2 * pi * x1) ** 3) * sin(2 * pi * x2) / (x1**3 * (x1 + x2))
        _fill(g, i, 0, (x1**2 - x2 + 1, 1 - x1 + (x2 - 4) ** 2))


@kernel
def g09(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        x1, x2, x3, x4, x5, x6, x7 = X[i]
        first = (x1 - 10) ** 2 + 5 * (x2 - 12) ** 2 + x3**4 + 3 * (x4 - 11) ** 2
        f[i] = first + 10 * x5**6 + 7 * x6**2 + x7**4 - 4 * x6 * x7 - 10 * x6 - 8 * x7
        g[i, 0] = 2 * x1**2 + 3 * x2**4 + x3 + 4 * x4**2 + 5 * x5 - 127
        g[i, 1] = 7 * x1 + 3 * x2 + 10 * x3**2 + x4 - x5 - 282
        g[i, 2] = 23 * x1 + x2**2 + 6 * x6**2 - 8 * x7 - 196
        g[i, 3] = 4 * x1**2 + x2**2 - 3 * x1 * x2 + 2 * x3**2 + 5 * x6 - 11 * x7


@kernel
def g10(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        x1, x2, x3, x4, x5, x6, x7, x8 = X[i]
        f[i] = x1 + x2 + x3
        g[i, 0] = 0.0025 * (x4 + x6) - 1
        g[i, 1] = 0.0025 * (x5 + x7 - x4) - 1
        g[i, 2] = 0.01 * (x8 - x5) - 1
        g[i, 3] = -x1 * x6 + 833.33252 * x4 + 100 * x1 - 83333.333
        g[i, 4] = -x2 * x7 + 1250 * x5 + x2 * x4 - 1250 * x4
        g[i, 5] = -x3 * x8 + 1250000 + x3 * x5 - 2500 * x5


@kernel
def g11(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        x1, x2 = X[i]
        f[i] = x1**2 + (x2 - 1) ** 2
        g[i, 0] = x2 - x1**2


@kernel
def g12(X: Array, f: Array, g: Array) -> None:
    """The point must be in one of 729 balls on a grid; the nearest is found axis by axis."""
    for i in range(len(X)):
        centre = nearest = 0.0
        for x in X[i]:
            centre += (x - 5) ** 2
            nearest += (x - min(max(np.rint(x), 1.0), 9.0)) ** 2
        f[i] = -(100 - centre) / 100
        g[i, 0] = nearest - 0.0625


@kernel
def g13(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        x1, x2, x3, x4, x5 = X[i]
        f[i] = exp(x1 * x2 * x3 * x4 * x5)
        square = x1**2 + x2**2 + x3**2 + x4**2 + x5**2
        _fill_equalities(g, i, (square - 10, x2 * x3 - 5 * x4 * x5, x1**3 + x2**3 + 1))


_ENERGIES = (-6.089, -17.164, -34.054, -5.914, -24.721, -14.986, -24.1, -10.708, -26.662, -22.179)


@kernel
def g14(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        x1, x2, x3, x4, x5, x6, x7, x8, x9, x10 = X[i]
        total = x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 + x9 + x10
        f[i] = 0.0
        for j in range(10):
            f[i] += X[i, j] * (_ENERGIES[j] + log(X[i, j] / total))
        g[i, 0] = x1 + 2 * x2 + 2 * x3 + x6 + x10 - 2
        g[i, 1] = x4 + 2 * x5 + x6 + x7 - 1
        g[i, 2] = x3 + x7 + x8 + 2 * x9 + x10 - 1


@kernel
def g15(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        x1, x2, x3 = X[i]
        f[i] = 1000 - x1**2 - 2 * x2**2 - x3**2 - x1 * x2 - x1 * x3
        _fill_equalities(g, i, (x1**2 + x2**2 + x3**2 - 25, 8 * x1 + 14 * x2 + 7 * x3 - 56))


_RANGES = (
    (213.1, 405.23), (17.505, 1053.6667), (11.275, 35.03), (214.228, 665.585), (7.458, 584.463),
    (0.961, 265.916), (1.612, 7.046), (0.146, 0.222), (107.99, 273.366), (922.693, 1286.105),
    (926.832, 1444.046), (18.766, 537.141), (1072.163, 3247.039), (8961.448, 26844.086),
    (0.063, 0.386), (71084.33, 140000.0), (2802713.0, 12146108.0),
)  # fmt: skip


@kernel
def g16(X: Array, f: Array, g: Array) -> None:
    """Four constraints, and then the lower and upper limit on each of y1 to y17."""
    for i in range(len(X)):
        x1, x2, x3, x4, x5 = X[i]
        y1 = x2 + x3 + 41.6
        y2 = 12.5 / (0.024 * x4 - 4.62) + 12
        c2 = 0.0003535 * x1**2 + 0.5311 * x1 + 0.08705 * y2 * x1
        y3 = c2 / (0.052 * x1 + 78 + 0.002377 * y2 * x1)
        y4 = 19 * y3
        c4 = 0.04782 * (x1 - y3) + 0.1956 * (x1 - y3) ** 2 / x2 + 0.6376 * y4 + 1.594 * y3
        y5 = (x1 - y3 - y4) * (0.95 - c4 / (100 * x2))
        y6 = x1 - y5 - y4 - y3
        c8 = 0.995 * (y5 + y4)
        y7, y8 = c8 / y1, c8 / 3798
        y9 = 96.82 / (y7 - 0.0663 * y7 / y8 - 0.3153) + 0.321 * y1
        y10 = 1.29 * y5 + 1.258 * y4 + 2.29 * y3 + 1.71 * y6
        y11 = 1.71 * x1 - 0.452 * y4 + 0.58 * y3
        c12 = 0.995 * y10 + 1998
        y12 = 12.3 / 752.3 * x1 + 1.75 * y2 * 0.995 * x1 / c12
        y13 = c12 - 1.75 * y2
        y14 = 3623 + 64.4 * x2 + 58.4 * x3 + 146312 / (y9 + x5)
        y15 = y13 / (0.995 * y10 + 60.8 * x2 + 48 * x4 - 0.1121 * y14 - 5095)
        y16 = 148000 - 331000 * y15 + 40 * y13 - 61 * y15 * y13
        y17 = 14130000 - 1328 * y10 - 531 * y11 + (2324 * y10 - 28740000 * y2) / c12
        f[i] = (
            (0.1365 + 0.004324 * y5 + 0.0321 * y12 + 2.358e-5 * y13 + 1.17e-4 * y14)
            + (1.502e-6 * y16 - 5.843e-7 * y17 + 37.48 * y2 / c12)
            + 1e-4 * (y13 / y15 - y13 / 0.52) / (1.104 - 0.72 * y15)
        )
        _fill(g, i, 0, (0.28 / 0.72 * y5 - y4, x3 - 1.5 * x2))
        _fill(g, i, 2, (3496 * y2 / c12 - 21, 110.6 + y1 - 62212 / (y9 + x5)))
        y = (y1, y2, y3, y4, y5, y6, y7, y8, y9, y10, y11, y12, y13, y14, y15, y16, y17)
        for j in range(17):
            _fill(g, i, 4 + 2 * j, (_RANGES[j][0] - y[j], y[j] - _RANGES[j][1]))


@kernel
def g17(X: Array, f: Array, g: Array) -> None:
    """The cost is that of the flows which the first two equalities give, not of x1 and x2."""
    for i in range(len(X)):
        x1, x2, x3, x4, x5, x6 = X[i]
        mutual, own3, own4 = x3 * x4 / 131.078, 0.90798 * x3**2 / 131.078, 0.90798 * x4**2 / 131.078
        first = 300 - mutual * cos(1.48477 - x6) + own3 * cos(1.47588)
        second = -mutual * cos(1.48477 + x6) + own4 * cos(1.47588)
        third = -mutual * sin(1.48477 + x6) + own4 * sin(1.47588)
        fourth = 200 - mutual * sin(1.48477 - x6) + own3 * sin(1.47588)
        f[i] = (30 + (x1 >= 300)) * first + (28 + (x2 >= 100) + (x2 >= 200)) * second
        _fill_equalities(g, i, (first - x1, second - x2, third - x5, fourth))


@kernel
def g18(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        x1, x2, x3, x4, x5, x6, x7, x8, x9 = X[i]
        f[i] = -0.5 * (x1 * x4 - x2 * x3 + x3 * x9 - x5 * x9 + x5 * x8 - x6 * x7)
        _fill(g, i, 0, (x3**2 + x4**2 - 1, x9**2 - 1, x5**2 + x6**2 - 1))
        g[i, 3] = x1**2 + (x2 - x9) ** 2 - 1
        g[i, 4] = (x1 - x5) ** 2 + (x2 - x6) ** 2 - 1
        g[i, 5] = (x1 - x7) ** 2 + (x2 - x8) ** 2 - 1
        g[i, 6] = (x3 - x5) ** 2 + (x4 - x6) ** 2 - 1
        g[i, 7] = (x3 - x7) ** 2 + (x4 - x8) ** 2 - 1
        g[i, 8] = x7**2 + (x8 - x9) ** 2 - 1
        _fill(g, i, 9, (x2 * x3 - x1 * x4, -x3 * x9, x5 * x9, x6 * x7 - x5 * x8))


_A19 = np.array(
    [
        [-16, 0, -3.5, 0, 0, 2, -1, -1, 1, 1],
        [2, -2, 0, -2, -9, 0, -1, -2, 2, 1],
        [0, 0, 2, 0, -2, -4, -1, -3, 3, 1],
        [1, 0.4, 0, -4, 1, 0, -1, -2, 4, 1],
        [0, 2, 0, -1, -2.8, 0, -1, -1, 5, 1],
    ]
)
_B19 = np.array([-40, -2, -0.25, -4, -4, -1, -40, -60, 5, 1])
_C19 = np.array(
    [
        [30.0, -20, -10, 32, -10],
        [-20, 39, -6, -31, 32],
        [-10, -6, 10, -6, -10],
        [32, -31, -6, 39, -20],
        [-10, 32, -10, -20, 30],
    ]
)
_D19, _E19 = (4, 8, 10, 6, 2), (-15, -27, -36, -18, -12)


@kernel
def g19(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        total = 0.0
        for k in range(10):
            total -= _B19[k] * X[i, k]
        for j in range(5):
            y, coupling, load = X[i, 10 + j], 0.0, 0.0
            for k in range(5):
                coupling += _C19[j, k] * X[i, 10 + k]
            for k in range(10):
                load += _A19[j, k] * X[i, k]
            total += coupling * y + 2 * _D19[j] * y**3
            g[i, j] = load - 2 * coupling - 3 * _D19[j] * y**2 - _E19[j]
        f[i] = total


# The report's a, b, c and d for each of 12 substances, which have a variable in either phase.
_SUBSTANCES = np.array(
    [
        [0.0693, 44.094, 123.7, 31.244],
        [0.0577, 58.12, 31.7, 36.12],
        [0.05, 58.12, 45.7, 34.784],
        [0.2, 137.4, 14.7, 92.7],
        [0.26, 120.9, 84.7, 82.7],
        [0.55, 170.9, 27.7, 91.6],
        [0.06, 62.501, 49.7, 56.708],
        [0.1, 84.94, 7.1, 82.7],
        [0.12, 133.425, 2.1, 80.8],
        [0.18, 82.507, 17.7, 64.517],
        [0.1, 46.07, 0.85, 49.4],
        [0.09, 60.097, 0.64, 49.1],
    ]
)
_LIMITED, _E20 = (0, 1, 2, 6, 7, 8), (0.1, 0.3, 0.4, 0.3, 0.6, 0.3)


@kernel
def g20(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        cost = total = first = second = volume = 0.0
        for j in range(12):
            a, b, _, d = _SUBSTANCES[j]
            cost += a * (X[i, j] + X[i, j + 12])
            total += X[i, j] + X[i, j + 12]
            first += X[i, j] / b
            second += X[i, j + 12] / b
            volume += X[i, j] / d
        f[i] = cost
        for j in range(6):
            g[i, j] = (X[i, _LIMITED[j]] + X[i, _LIMITED[j] + 12]) / (total + _E20[j])
        for j in range(12):
            _, b, c, _ = _SUBSTANCES[j]
            g[i, 6 + j] = X[i, j + 12] / (b * second) - c * X[i, j] / (40 * b * first)
        _fill_equalities(g, i, (total - 1, volume + 0.7302 * 530 * 14.7 / 40 * second - 1.671))


@kernel
def g21(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        x1, x2, x3, x4, x5, x6, x7 = X[i]
        f[i] = x1
        g[i, 0] = -x1 + 35 * x2**0.6 + 35 * x3**0.6
        h1 = -300 * x3 + 7500 * x5 - 7500 * x6 - 25 * x4 * x5 + 25 * x4 * x6 + x3 * x4
        h2 = 100 * x2 + 155.365 * x4 + 2500 * x7 - x2 * x4 - 25 * x4 * x7 - 15536.5
        logarithms = (log(900 - x4) - x5, log(x4 + 300) - x6, log(700 - 2 * x4) - x7)
        _fill_equalities(g, i, (h1, h2, *logarithms))


@kernel
def g22(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12 = X[i, :12]
        x13, x14, x15, x16, x17, x18, x19, x20, x21, x22 = X[i, 12:]
        f[i] = x1
        g[i, 0] = -x1 + x2**0.6 + x3**0.6 + x4**0.6
        h = (
            x5 - 1e5 * x8 + 1e7,
            x6 + 1e5 * x8 - 1e5 * x9,
            x7 + 1e5 * x9 - 5e7,
            x5 + 1e5 * x10 - 3.3e7,
            x6 + 1e5 * x11 - 4.4e7,
            x7 + 1e5 * x12 - 6.6e7,
            x5 - 120 * x2 * x13,
            x6 - 80 * x3 * x14,
            x7 - 40 * x4 * x15,
            x8 - x11 + x16,
            x9 - x12 + x17,
            log(x10 - 100) - x18,
            log(300 - x8) - x19,
            log(x16) - x20,
            log(400 - x9) - x21,
            log(x17) - x22,
            -x8 - x10 + x13 * x18 - x13 * x19 + 400,
            x8 - x9 - x11 + x14 * x20 - x14 * x21 + 400,
            x9 - x12 - 4.60517 * x15 + x15 * x22 + 100,
        )
        _fill_equalities(g, i, h)


@kernel
def g23(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        x1, x2, x3, x4, x5, x6, x7, x8, x9 = X[i]
        f[i] = -9 * x5 - 15 * x8 + 6 * x1 + 16 * x2 + 10 * (x6 + x7)
        _fill(g, i, 0, (x9 * x3 + 0.02 * x6 - 0.025 * x5, x9 * x4 + 0.02 * x7 - 0.015 * x8))
        quality = 0.03 * x1 + 0.01 * x2 - x9 * (x3 + x4)
        _fill_equalities(g, i, (x1 + x2 - x3 - x4, quality, x3 + x6 - x5, x4 + x7 - x8))


@kernel
def g24(X: Array, f: Array, g: Array) -> None:
    for i in range(len(X)):
        x1, x2 = X[i]
        f[i] = -x1 - x2
        g[i, 0] = -2 * x1**4 + 8 * x1**3 - 8 * x1**2 + x2 - 2
        g[i, 1] = -4 * x1**4 + 32 * x1**3 - 88 * x1**2 + 96 * x1 + x2 - 36
