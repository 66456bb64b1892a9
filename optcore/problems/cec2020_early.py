"""The edition of CEC 2020 that the competition's entries ran. It differs in F4 and F6."""

from dataclasses import replace

from optcore.problem import Problem
from optcore.problems import cec2017, cec2020
from optcore.problems.functions.cec import Simple
from optcore.suites.cec2020_early import SUITE

FUNCTIONS = replace(
    cec2020.FUNCTIONS,
    suite=SUITE,
    functions={
        **cec2020.FUNCTIONS.functions,
        4: Simple("griewank_rosenbrock", rotated=False, shifted=False),
        6: cec2020.hybrid(cec2017.FUNCTIONS, 16, {5: (1, 1, 2, 1), 15: (3, 3, 5, 4)}),
    },
)


def build(name: str, dim: int) -> Problem:
    return FUNCTIONS.problem(int(name[1:]), dim)
