"""The CEC 2020 suite (Yue et al. 2020), as in the organisers' code of January 2020.

It gathers functions of CEC 2014 and 2017, on data of its own.
"""

from optcore.problem import Problem
from optcore.problems import cec2014, cec2017
from optcore.problems.functions.cec import CecFunctions, Hybrid, Simple
from optcore.suites.cec2020 import SUITE

_FILES = (1, 2, 3, 7, 4, 16, 6, 22, 24, 25)


def hybrid(source: CecFunctions, number: int, cuts: dict[int, tuple[int, ...]]) -> Hybrid:
    """An older suite's hybrid, with the lengths of its blocks at D = 5 and 15."""
    function = source.functions[number]
    assert isinstance(function, Hybrid)
    return Hybrid(cuts, **function.shares)


FUNCTIONS = CecFunctions(
    SUITE,
    {
        1: Simple("cigar"),
        2: Simple("schwefel"),
        3: Simple("lunacek"),
        4: Simple("griewank_rosenbrock"),
        5: hybrid(cec2014.FUNCTIONS, 17, {5: (1, 2, 2), 15: (4, 5, 6)}),
        6: hybrid(cec2017.FUNCTIONS, 16, {5: (1, 1, 1, 2), 15: (2, 3, 5, 5)}),
        7: hybrid(cec2014.FUNCTIONS, 21, {15: (1, 3, 3, 3, 5)}),
        8: cec2017.FUNCTIONS.functions[22],
        9: cec2017.FUNCTIONS.functions[24],
        10: cec2017.FUNCTIONS.functions[25],
    },
    files=dict(enumerate(_FILES, 1)),
)


def build(name: str, dim: int) -> Problem:
    return FUNCTIONS.problem(int(name[1:]), dim)
