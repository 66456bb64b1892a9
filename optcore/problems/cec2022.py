"""The CEC 2022 suite (Kumar, Price, Mohamed, Hadi and Suganthan 2021)."""

from optcore.problem import Problem
from optcore.problems.functions.cec import CecFunctions, Hybrid, Part, Simple
from optcore.suites.cec2022 import SUITE

_SIMPLE = {
    1: Simple("zakharov"),
    2: Simple("rosenbrock"),
    3: Simple("schaffer7", rotated=False),
    4: Simple("rastrigin"),
    5: Simple("levy", recentred=True),
}
_HYBRIDS = {
    6: Hybrid(cigar=0.4, hgbat=0.4, rastrigin=0.2),
    7: Hybrid(hgbat=0.1, katsuura=0.2, ackley=0.2, rastrigin=0.2, schwefel=0.1, schaffer7=0.2),
    8: Hybrid(katsuura=0.3, happycat=0.2, griewank_rosenbrock=0.2, schwefel=0.1, ackley=0.2),
}
_COMPOSITIONS = {
    9: [
        Part("rosenbrock", 10),
        Part("elliptic", 20, 1e-6, bias=200),
        Part("cigar", 30, 1e-26, bias=300),
        Part("discus", 40, 1e-6, bias=100),
        Part(Simple("elliptic", rotated=False), 50, 1e-6, bias=400),
    ],
    10: [
        Part(Simple("schwefel", rotated=False), 20),
        Part("rastrigin", 10, bias=200),
        Part("hgbat", 10, bias=100),
    ],
    11: [
        Part("scaffer6", 20, 5e-4),
        Part("schwefel", 20, bias=200),
        Part("griewank", 30, 10, bias=300),
        Part("rosenbrock", 30, bias=400),
        Part("rastrigin", 20, 10, bias=200),
    ],
    12: [
        Part("hgbat", 10, 10),
        Part("rastrigin", 20, 10, bias=300),
        Part("schwefel", 30, 2.5, bias=500),
        Part("cigar", 40, 1e-26, bias=100),
        Part("elliptic", 50, 1e-6, bias=400),
        Part("scaffer6", 60, 5e-4, bias=200),
    ],
}

FUNCTIONS = CecFunctions(SUITE, {**_SIMPLE, **_HYBRIDS, **_COMPOSITIONS})


def build(name: str, dim: int) -> Problem:
    return FUNCTIONS.problem(int(name[1:]), dim)
