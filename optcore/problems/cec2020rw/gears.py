"""RC22, RC26 and RC31: gear trains."""

import numpy as np
from numpy import pi

from optcore.jit import Array
from optcore.problems.cec2020rw.definition import Values

_UNDEFINED = 1e6  # what the organisers' code puts for a constraint that has no real, finite value

_WIDTHS = np.array([3.175, 5.715, 8.255, 12.7])
_POSITIONS = np.array([12.7, 25.4, 38.1, 50.8, 63.5, 76.2, 88.9, 101.6, 114.3])
# Each face width allows a range of diametral pitch. The product of the differences from the other
# widths switches that pair of constraints on; it is indexed by [the pair, the width in use].
_SWITCHES = np.diag([abs(np.prod(w - _WIDTHS[w != _WIDTHS])) for w in _WIDTHS])
_LEAST_PITCH = np.array([0.945, 0.646, 0.504, 0.0])[:, None, None]
_MOST_PITCH = np.array([1.812, 0.945, 0.646, 0.504])[:, None, None]


def planetary_gears(points: Array) -> Values:
    n1, n2, n3, n4, n5, n6, planets, m1, m2 = points.T
    planets, m1, m2 = planets + 2, 1.5 + m1 / 4, 1.5 + m2 / 4
    ratios = [
        n6 / n4 - 3.11,
        n6 * (n1 * n3 + n2 * n4) / (n1 * n3 * (n6 - n4)) - 1.84,
        3.11 - n2 * n6 / (n1 * n3),
    ]
    a, b, sine = n6 - n3, n4 + n5, np.sin(pi / planets)
    angle = np.arccos((a**2 + b**2 - (n3 + n5) ** 2) / (2 * a * b))
    clash = (n3 + n5 + 2.5) ** 2 - (a**2 + b**2 - 2 * a * b * np.cos(2 * pi / planets - angle))
    g = [
        m2 * (n6 + 2.5) - 220,
        m1 * (n1 + 2 * n2 + 2) - 220,
        m2 * (n4 + 2 * n5 + 2) - 220,
        np.abs(m1 * (n1 + n2) - m2 * a) - m1 - m2,
        n2 + 2.5 - (n1 + n2) * sine,
        n3 + 2.5 - a * sine,
        n5 + 2.5 - b * sine,
        np.where(np.isnan(angle), _UNDEFINED, clash),
        2 * n3 + n4 + 5 - n6,
        2 * n5 + n4 + 5 - n6,
    ]
    return np.max(ratios, axis=0), g, [np.fmod(n6 - n4, planets)]


def four_stage_gearbox(points: Array) -> Values:
    """RC26, the lightest gearbox. Each array has a row for each of the four stages."""
    whole = np.ascontiguousarray(points.T)
    pinion, gear, choice = whole[0:8:2], whole[1:8:2], whole[8:].astype(int) - 1
    width = _WIDTHS.take(choice[:4], mode="clip")
    x, y = _POSITIONS.take(choice[4:], mode="clip").reshape(2, 5, -1)
    teeth, centres = pinion + gear, np.sqrt((x[1:] - x[0]) ** 2 + (y[1:] - y[0]) ** 2)
    f = pi / 1000 * (width * centres**2 * (pinion**2 + gear**2) / teeth**2).sum(axis=0)

    slowing = np.vstack([np.ones(len(points)), np.cumprod(gear, 0) / np.cumprod(pinion, 0)])
    pinion_size, gear_size = 2 * centres * pinion / teeth, 2 * centres * gear / teeth
    bending = (366000 * slowing[:4] / (pi * 5000) + pinion_size) * teeth**2
    bending /= 4 * width * centres**2 * pinion
    sine, cosine, duty = np.sin(pi / 9), np.cos(pi / 9), 55.9 * 1.5 * 1.6
    contact = sum(n * np.sqrt(sine**2 / 4 + 1 / n + 1 / n**2) for n in (pinion, gear))
    g = [
        bending - 2090 * 0.2 / (0.0167 * duty),
        bending * teeth / (gear * pinion) - (3290 / 464) ** 2 * sine * cosine / (0.0334 * duty),
        1.4 * pi * cosine - contact + sine * teeth / 2,
        25.4 - pinion_size,
        25.4 - gear_size,
    ]
    for count, shafts in ((pinion, [0, 2, 3, 4]), (gear, [1, 2, 3, 4])):
        radius = (count + 2) * centres / teeth
        for position in (x[shafts], y[shafts]):
            g += [position + radius - 127, radius - position]

    switches = _SWITCHES.take(choice[:4], axis=1, mode="clip")
    counted = np.stack([teeth, teeth, pinion[[0, 1, 1, 2]] + gear, teeth])  # a slip in their code
    g += [*((_LEAST_PITCH * centres - teeth) * switches)]
    g += [*((counted - _MOST_PITCH * centres) * switches)]
    speed = 5000 / slowing[4]
    rows = np.vstack([*g, 245 - speed, speed - 255])
    return f, np.where(np.isinf(rows), _UNDEFINED, rows), ()


def gear_train(points: Array) -> Values:
    x1, x2, x3, x4 = points.T
    return (1 / 6.931 - x1 * x2 / (x3 * x4)) ** 2, (), ()
