"""The CEC 2014 suite (Liang, Qu and Suganthan 2013), numbered as in its code."""

from optcore.problem import Problem
from optcore.problems.functions.cec import CecFunctions, Hybrid, Part, Simple
from optcore.suites.cec2014 import SUITE

_SIMPLE = {
    1: Simple("elliptic"),
    2: Simple("cigar"),
    3: Simple("discus"),
    4: Simple("rosenbrock"),
    5: Simple("ackley"),
    6: Simple("weierstrass"),
    7: Simple("griewank"),
    8: Simple("rastrigin", rotated=False),
    9: Simple("rastrigin"),
    10: Simple("schwefel", rotated=False),
    11: Simple("schwefel"),
    12: Simple("katsuura"),
    13: Simple("happycat"),
    14: Simple("hgbat"),
    15: Simple("griewank_rosenbrock"),
    16: Simple("scaffer6"),
}
_HYBRIDS = {
    17: Hybrid(schwefel=0.3, rastrigin=0.3, elliptic=0.4),
    18: Hybrid(cigar=0.3, hgbat=0.3, rastrigin=0.4),
    19: Hybrid(griewank=0.2, weierstrass=0.2, rosenbrock=0.3, scaffer6=0.3),
    20: Hybrid(hgbat=0.2, discus=0.2, griewank_rosenbrock=0.3, rastrigin=0.3),
    21: Hybrid(scaffer6=0.1, hgbat=0.2, rosenbrock=0.2, schwefel=0.2, elliptic=0.3),
    22: Hybrid(katsuura=0.1, happycat=0.2, griewank_rosenbrock=0.2, schwefel=0.2, ackley=0.3),
}
_COMPOSITIONS = {
    23: [
        Part("rosenbrock", 10),
        Part("elliptic", 20, 1e-6),
        Part("cigar", 30, 1e-26),
        Part("discus", 40, 1e-6),
        Part(Simple("elliptic", rotated=False), 50, 1e-6),
    ],
    24: [Part(Simple("schwefel", rotated=False), 20), Part("rastrigin", 20), Part("hgbat", 20)],
    25: [Part("schwefel", 10, 0.25), Part("rastrigin", 30), Part("elliptic", 50, 1e-7)],
    26: [
        Part("schwefel", 10, 0.25),
        Part("happycat", 10),
        Part("elliptic", 10, 1e-7),
        Part("weierstrass", 10, 2.5),
        Part("griewank", 10, 10),
    ],
    27: [
        Part("hgbat", 10, 10),
        Part("rastrigin", 10, 10),
        Part("schwefel", 10, 2.5),
        Part("weierstrass", 20, 25),
        Part("elliptic", 20, 1e-6),
    ],
    28: [
        Part("griewank_rosenbrock", 10, 2.5),
        Part("happycat", 20, 10),
        Part("schwefel", 30, 2.5),
        Part("scaffer6", 40, 5e-4),
        Part("elliptic", 50, 1e-6),
    ],
    29: [Part(_HYBRIDS[17], 10), Part(_HYBRIDS[18], 30), Part(_HYBRIDS[19], 50)],
    30: [Part(_HYBRIDS[20], 10), Part(_HYBRIDS[21], 30), Part(_HYBRIDS[22], 50)],
}

FUNCTIONS = CecFunctions(SUITE, {**_SIMPLE, **_HYBRIDS, **_COMPOSITIONS})


def build(name: str, dim: int) -> Problem:
    return FUNCTIONS.problem(int(name[1:]), dim)
