"""RC15 to RC33: mechanical design.

Several have a namesake in `optcore.problems.design`, with other constants, scaling or bounds.
"""

from functools import cache

import numpy as np
from numpy import pi, sqrt

from optcore.jit import Array
from optcore.model import Model
from optcore.problems.cec2020rw.definition import Definition, Values
from optcore.problems.cec2020rw.gears import four_stage_gearbox, gear_train, planetary_gears
from optcore.problems.cec2020rw.gripper import robot_gripper
from optcore.problems.cec2020rw.topology import topology

# In inches. The 25th is 0.0105 in the organisers' code, where the series has 0.105.
_WIRES = np.array([
    0.009, 0.0095, 0.0104, 0.0118, 0.0128, 0.0132, 0.014, 0.015, 0.0162, 0.0173, 0.018, 0.02, 0.023,
    0.025, 0.028, 0.032, 0.035, 0.041, 0.047, 0.054, 0.063, 0.072, 0.08, 0.092, 0.0105, 0.12, 0.135,
    0.148, 0.162, 0.177, 0.192, 0.207, 0.225, 0.244, 0.263, 0.283, 0.307, 0.331, 0.362, 0.394,
    0.4375, 0.5,
])  # fmt: skip


def speed_reducer(points: Array) -> Values:
    width, module, teeth, l1, l2, d1, d2 = points.T
    f = 0.7854 * width * module**2 * (3.3333 * teeth**2 + 14.9334 * teeth - 43.0934)
    f += 7.477 * (d1**3 + d2**3) - 1.508 * width * (d1**2 + d2**2)
    f += 0.7854 * (l1 * d1**2 + l2 * d2**2)
    pinion = module * teeth
    g = [
        27 - width * module * pinion,
        397.5 - width * pinion**2,
        1.93 - pinion * d1**4 / l1**3,
        1.93 - pinion * d2**4 / l2**3,
        10 * sqrt(16.91e6 + (745 * l1 / pinion) ** 2) / d1**3 - 1100,
        10 * sqrt(157.5e6 + (745 * l2 / pinion) ** 2) / d2**3 - 850,
        pinion - 40,
        5 - width / module,
        width / module - 12,
        1.5 * d1 - l1 + 1.9,
        1.1 * d2 - l2 + 1.9,
    ]
    return f, g, ()


def refrigeration(points: Array) -> Values:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13, x14 = points.T
    first, second = x7**1.893 * x11**0.316, x8**1.8812 * x12**0.3424 * x10
    f = (
        x12 * x2 * (63098.88 * x4 + 5441.5 * x2)
        + x11 * x1 * (63098.88 * x3 + 5441.5 * x1)
        + x6 * (115055.5 * x2**1.664 + 6172.27 * x2**2)
        + x5 * (115055.5 * x1**1.664 + 6172.27 * x1**2)
        + 140.53 * x1 * x11
        + 281.29 * x3 * (x11 + x1 + x3)
        + x1**2 * (70.26 + x7 * (14437 * second / (x14 * x9) + 20470.2 * first))
    )
    ratios = [
        1.524 / x7,
        1.524 / x8,
        0.07789 * x1 - 2 * x9 / x7,
        7.05305 * x1**2 * x10 / (x9 * x8 * x2 * x14),
        0.0833 * x14 / x13,
        0.04771 * second,
        0.0488 * x9 * first,
        0.0099 * x1 / x3,
        0.0193 * x2 / x4,
        0.0298 * x1 / x5,
        47.136 * x2**0.333 * x12 / x10 + x13**2.1195 * (62.08 * x8**0.2 / (x12 * x10) - 1.333 * x8),
        0.056 * x2 / x6,
        2 / x9,
        2 / x10,
        x12 / x11,
    ]
    return f, np.array(ratios) - 1, ()


def spring_1(points: Array) -> Values:
    wire, coil, turns = points.T
    g = [
        1 - coil**3 * turns / (71785 * wire**4),
        coil * (4 * coil - wire) / (12566 * wire**3 * (coil - wire)) + 1 / (5108 * wire**2) - 1,
        1 - 140.45 * wire / (coil**2 * turns),
        (wire + coil) / 1.5 - 1,
    ]
    return wire**2 * coil * (turns + 2), g, ()


def pressure_vessel(points: Array) -> Values:
    shell, head = points.T[:2] / 16
    radius, length = points.T[2:]
    f = 0.6224 * shell * radius * length + 1.7781 * head * radius**2
    f += shell**2 * (3.1661 * length + 19.84 * radius)
    volume = pi * radius**2 * (length + 4 / 3 * radius)
    return f, [0.0193 * radius - shell, 0.00954 * radius - head, 1296000 - volume, length - 240], ()


def welded_beam(points: Array) -> Values:
    weld, length, depth, width = points.T
    load, span, young, shear_modulus = 6000, 14, 30e6, 12e6
    throat, radius = sqrt(2) * weld * length, np.hypot(length, weld + depth) / 2
    direct, twisting = load / throat, load * (span + length / 2) / (2 * throat * radius)
    buckling = 4.013 * young * depth * width**3 / (sqrt(30) * span**2)
    buckling *= 1 - depth / (2 * span) * sqrt(young / (4 * shear_modulus))
    bending = 6 * load * span / (width * depth**2)
    g = [
        sqrt(direct**2 + direct * twisting * length / radius + twisting**2) - 13600,
        bending - 30000,
        weld - width,
        bending * span**2 / young - 0.25,
        load - buckling,
    ]
    return 1.10471 * weld**2 * length + 0.04811 * depth * width * (span + length), g, ()


def three_bar_truss(points: Array) -> Values:
    outer, middle = points.T
    stiffness = sqrt(2) * outer**2 + 2 * outer * middle
    g = [
        2 * (sqrt(2) * outer + middle) / stiffness - 2,
        2 * middle / stiffness - 2,
        2 / (sqrt(2) * middle + outer) - 2,
    ]
    return 100 * (2 * sqrt(2) * outer + middle), g, ()


def clutch_brake(points: Array) -> Values:
    inner, outer, thickness, force, surfaces = points.T
    squares, cubes, turning = outer**2 - inner**2, outer**3 - inner**3, pi * 250 / 30
    speed = turning * 2 / 3 * cubes / (outer * inner) ** 2
    pressure = force / (pi * squares)
    torque = 2 / 3 * 0.6 * force * surfaces * cubes / squares
    stopping_time = 55 * turning / (torque + 3)
    g = [
        inner - outer + 20,
        (surfaces + 1) * (thickness + 0.5) - 30,
        pressure - 1,
        pressure * speed - 10,
        speed - 10,
        stopping_time - 15,
        60 - torque,
        -stopping_time,
    ]
    return pi * squares * thickness * (surfaces + 1) * 7.8e-6, g, ()


def step_cone_pulley(points: Array) -> Values:
    metres = np.ascontiguousarray(points.T) * 1e-3
    diameters, width = metres[:4], metres[4]
    speeds = np.array([[750], [450], [250], [150]])
    ratios, distance = speeds / 350, 3
    belts = pi * diameters / 2 * (1 + ratios) + ((ratios - 1) * diameters) ** 2 / (4 * distance)
    tension = np.exp(0.35 * (pi - 2 * np.arcsin((ratios - 1) * diameters / (2 * distance))))
    power = 1.75e6 * 8e-3 * width * (1 - 1 / tension) * pi * diameters * speeds / 60
    f = 7200 * width * pi / 4 * sum(diameters**2 * (1 + ratios**2))
    return f, [*(2 - tension), *(0.75 * 745.6998 - power)], belts[0] - belts[1:]


def thrust_bearing(points: Array) -> Values:
    outer, recess, viscosity, flow = points.T
    density = 0.0307
    heating = 2 * (10 ** ((10.04 - np.log10(np.log10(8.122e6 * viscosity + 0.8))) / 3.55) - 560)
    friction = 9336 * flow * density * 0.5 * heating
    film = (25 * pi) ** 2 * 2 * pi * viscosity / friction * (outer**4 - recess**4) / 4 - 1e-5
    logarithm, area = np.log(outer / recess), pi * (outer**2 - recess**2)
    pressure = 6 * viscosity * flow / (pi * film**3) * logarithm
    load = pressure / 2 * area / (logarithm - 1e-5)
    g = [
        101000 - load,
        pressure - 1000,
        heating - 50,
        0.001 - film,
        recess - outer,
        density / (386.4 * pressure) * flow / (2 * pi * outer * film) - 0.001,
        load / (area + 1e-5) - 5000,
    ]
    return (flow * pressure / 0.7 + friction) / 12, g, ()


@cache
def _ten_bars() -> Model:
    from optcore.problems.structures.benchmarks.frequency_trusses import ten_bar

    return ten_bar()


def ten_bar_truss(points: Array) -> Values:
    """truss_frequency/10, with limit / frequency - 1 where that has 1 - frequency / limit."""
    mass, g = _ten_bars().analyse(points, None)
    assert g is not None
    return mass, (g / (1 - g)).T, ()


def rolling_bearing(points: Array) -> Values:
    pitch, ball, balls, inner, outer, least, most, margin, play, share = points.T
    outside, bore = 160, 90
    gap = outside - bore - 2 * ball
    a, b, c = (outside - bore) / 2 - 0.75 * gap, outside / 2 - gap / 4 - ball, bore / 2 + gap / 4
    arc = 2 * pi - 2 * np.arccos((a**2 + b**2 - c**2) / (2 * a * b))
    gamma = ball / pitch
    conformity = (inner * (2 * outer - 1) / (outer * (2 * inner - 1))) ** 0.41
    factor = (1 + (1.04 * ((1 - gamma) / (1 + gamma)) ** 1.72 * conformity) ** (10 / 3)) ** -0.3
    factor *= 37.91 * gamma**0.3 * (1 - gamma) ** 1.39 / (1 + gamma) ** (1 / 3)
    factor *= (2 * inner / (2 * inner - 1)) ** 0.41
    g = [
        balls - 1 - arc / (2 * np.arcsin(gamma)),
        least * (outside - bore) - 2 * ball,
        2 * ball - most * (outside - bore),
        30 * share - ball,
        (outside + bore) / 2 - pitch,
        pitch - (0.5 + play) * (outside + bore),
        margin * ball - (outside - pitch - ball) / 2,
        0.515 - inner,
        0.515 - outer,
    ]
    return factor * balls ** (2 / 3) * np.where(ball > 25.4, 3.647 * ball**1.4, ball**1.8), g, ()


def gas_compressor(points: Array) -> Values:
    x1, x2, x3, x4 = points.T
    f = 8.61e5 * sqrt(x1 / x4) * x2 * x3 ** (-2 / 3) + 3.69e4 * x3
    f += (7.72e8 * x2**0.219 - 765.43e6) / x1
    return f, [(x4 + 1) / x2**2 - 1], ()


def spring_2(points: Array) -> Values:
    turns, coil, size = points.T
    wire = _WIRES.take(size.astype(int) - 1, mode="clip")
    index = coil / wire
    wahl = (4 * index - 1) / (4 * index - 4) + 0.615 / index
    stiffness = 11.5e6 * wire**4 / (8 * turns * coil**3)
    solid = 1.05 * (turns + 2) * wire
    free_length, preloaded = 1000 / stiffness + solid, 300 / stiffness
    g = [
        8000 * wahl * coil / (pi * wire**3) - 189000,
        free_length - 14,
        0.2 - wire,
        coil - 3,
        3 - index,
        preloaded - 6,
        preloaded + 700 / stiffness + solid - free_length,  # 0 but for rounding, as in their code
        1.25 - 700 / stiffness,
    ]
    return pi**2 * coil * wire**2 * (turns + 2) / 4, g, ()


def himmelblau(points: Array) -> Values:
    x1, x2, x3, x4, x5 = points.T
    f = 5.3578547 * x3**2 + 0.8356891 * x1 * x5 + 37.293239 * x1 - 40792.141
    u = 85.334407 + 0.0056858 * x2 * x5 + 0.0006262 * x1 * x4 - 0.0022053 * x3 * x5
    v = 80.51249 + 0.0071317 * x2 * x5 + 0.0029955 * x1 * x2 + 0.0021813 * x3**2
    w = 9.300961 + 0.0047026 * x3 * x5 + 0.0012547 * x1 * x3 + 0.0019085 * x3 * x4
    return f, [u - 92, -u, v - 110, 90 - v, w - 25, 20 - w], ()


# fmt: off
DEFINITIONS = {
    15: Definition(
        speed_reducer, 11, 0, (2.6, 0.7, 17, 7.3, 7.3, 2.9, 5), (3.6, 0.8, 28, 8.3, 8.3, 3.9, 5.5),
        2994.4244658,
    ),
    16: Definition(refrigeration, 15, 0, 0.001, 5, 0.032213000814),
    17: Definition(spring_1, 4, 0, (0.05, 0.25, 2), (2, 1.3, 15), 0.012665232788),
    18: Definition(
        pressure_vessel, 4, 0, (0.51, 0.51, 10, 10), (99.49, 99.49, 200, 200), 6059.714335048,
        [0, 1],
    ),
    19: Definition(welded_beam, 5, 0, (0.125, 0.1, 0.1, 0.1), (2, 10, 10, 2), 1.6702177263),
    20: Definition(three_bar_truss, 3, 0, 0, 1, 263.89584338),
    21: Definition(clutch_brake, 8, 0, (60, 90, 1, 0, 2), (80, 110, 3, 1000, 9), 0.2352424579),
    22: Definition(
        planetary_gears, 10, 1, (16.51, 13.51, 13.51, 16.51, 13.51, 47.51, 0.51, 0.51, 0.51),
        (96.49, 54.49, 51.49, 46.49, 51.49, 124.49, 3.49, 6.49, 6.49), 0.52325, range(9),
    ),
    23: Definition(step_cone_pulley, 8, 3, 0, (60, 60, 90, 90, 90), 16.069868725),
    24: Definition(
        robot_gripper, 7, 0, (10, 10, 100, 0, 10, 100, 1), (150, 150, 200, 50, 150, 300, 3.14),
        2.5287918415,
    ),
    25: Definition(thrust_bearing, 7, 0, (1, 1, 1e-6, 1), (16, 16, 1.6e-5, 16), 1616.1197651),
    26: Definition(
        four_stage_gearbox, 86, 0, [6.51] * 8 + [0.51] * 14, [76.49] * 8 + [4.49] * 4 + [9.49] * 10,
        35.359231973, range(22),
    ),
    27: Definition(ten_bar_truss, 3, 0, 6.45e-5, 5e-3, 524.45076066),
    28: Definition(
        rolling_bearing, 9, 0, (125, 10.5, 4.51, 0.515, 0.515, 0.4, 0.6, 0.3, 0.02, 0.6),
        (150, 31.5, 50.49, 0.6, 0.6, 0.5, 0.7, 0.4, 0.1, 0.85), 16958.202287, [2],
    ),
    29: Definition(gas_compressor, 1, 0, (20, 1, 20, 0.1), (50, 10, 50, 60), 2964895.4173),
    30: Definition(spring_2, 8, 0, (0.51, 0.6, 0.51), (70.49, 3, 42.49), 2.658559166, [0, 2]),
    31: Definition(gear_train, 0, 0, 12, 60, 0),
    32: Definition(himmelblau, 6, 0, (78, 33, 27, 27, 27), (102, 45, 45, 45, 45), -30665.538672),
    33: Definition(topology, 30, 0, 0.001, 1, 2.639346497),
}
# fmt: on
