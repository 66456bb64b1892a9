"""The CEC 2017 suite (Awad, Ali, Liang, Qu and Suganthan 2016), numbered as in its code."""

from optcore.problem import Problem
from optcore.problems.functions.cec import CecFunctions, Hybrid, Part, Simple
from optcore.suites.cec2017 import SUITE

_SIMPLE = {
    1: Simple("cigar"),
    2: Simple("powers"),
    3: Simple("zakharov"),
    4: Simple("rosenbrock"),
    5: Simple("rastrigin"),
    6: Simple("schaffer7", rotated=False),
    7: Simple("lunacek"),
    8: Simple("rastrigin"),
    9: Simple("levy"),
    10: Simple("schwefel"),
}
_HYBRIDS = {
    11: Hybrid(zakharov=0.2, rosenbrock=0.4, rastrigin=0.4),
    12: Hybrid(elliptic=0.3, schwefel=0.3, cigar=0.4),
    13: Hybrid(cigar=0.3, rosenbrock=0.3, lunacek=0.4),
    14: Hybrid(elliptic=0.2, ackley=0.2, schaffer7=0.2, rastrigin=0.4),
    15: Hybrid(cigar=0.2, hgbat=0.2, rastrigin=0.3, rosenbrock=0.3),
    16: Hybrid(scaffer6=0.2, hgbat=0.2, rosenbrock=0.3, schwefel=0.3),
    17: Hybrid(katsuura=0.1, ackley=0.2, griewank_rosenbrock=0.2, schwefel=0.2, rastrigin=0.3),
    18: Hybrid(elliptic=0.2, ackley=0.2, rastrigin=0.2, hgbat=0.2, discus=0.2),
    19: Hybrid(cigar=0.2, rastrigin=0.2, griewank_rosenbrock=0.2, weierstrass=0.2, scaffer6=0.2),
    20: Hybrid(hgbat=0.1, katsuura=0.1, ackley=0.2, rastrigin=0.2, schwefel=0.2, schaffer7=0.2),
}
_COMPOSITIONS = {
    21: [Part("rosenbrock", 10), Part("elliptic", 20, 1e-6), Part("rastrigin", 30)],
    22: [Part("rastrigin", 10), Part("griewank", 20, 10), Part("schwefel", 30)],
    23: [
        Part("rosenbrock", 10),
        Part("ackley", 20, 10),
        Part("schwefel", 30),
        Part("rastrigin", 40),
    ],
    24: [
        Part("ackley", 10, 10),
        Part("elliptic", 20, 1e-6),
        Part("griewank", 30, 10),
        Part("rastrigin", 40),
    ],
    25: [
        Part("rastrigin", 10, 10),
        Part("happycat", 20),
        Part("ackley", 30, 10),
        Part("discus", 40, 1e-6),
        Part("rosenbrock", 50),
    ],
    26: [
        Part("scaffer6", 10, 5e-4),
        Part("schwefel", 20),
        Part("griewank", 20, 10),
        Part("rosenbrock", 30),
        Part("rastrigin", 40, 10),
    ],
    27: [
        Part("hgbat", 10, 10),
        Part("rastrigin", 20, 10),
        Part("schwefel", 30, 2.5),
        Part("cigar", 40, 1e-26),
        Part("elliptic", 50, 1e-6),
        Part("scaffer6", 60, 5e-4),
    ],
    28: [
        Part("ackley", 10, 10),
        Part("griewank", 20, 10),
        Part("discus", 30, 1e-6),
        Part("rosenbrock", 40),
        Part("happycat", 50),
        Part("scaffer6", 60, 5e-4),
    ],
    29: [Part(_HYBRIDS[15], 10), Part(_HYBRIDS[16], 30), Part(_HYBRIDS[17], 50)],
    30: [Part(_HYBRIDS[15], 10), Part(_HYBRIDS[18], 30), Part(_HYBRIDS[19], 50)],
}

FUNCTIONS = CecFunctions(SUITE, {**_SIMPLE, **_HYBRIDS, **_COMPOSITIONS})


def build(name: str, dim: int) -> Problem:
    return FUNCTIONS.problem(int(name[1:]), dim)
