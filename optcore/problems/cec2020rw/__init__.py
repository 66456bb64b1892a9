"""The 57 real-world constrained problems of CEC 2020 (Kumar et al. 2020).

The formulas, and the order of variables and constraints, are those of the organisers' code of July
2020, also where that differs from their report. Each module has the problems of one field.
"""

from importlib import import_module

import numpy as np

from optcore.problem import Problem
from optcore.suites.suite import group_of

# The number of the last problem in each module.
_MODULES = {
    "chemical": 7, "synthesis": 14, "mechanical": 33, "power": 43, "wind_farm": 44,
    "inverters": 50, "rations": 57,
}  # fmt: skip


def build(name: str, dim: int) -> Problem:
    number = int(name.removeprefix("f"))
    definition = import_module(f"{__name__}.{group_of(number, _MODULES)}").DEFINITIONS[number]
    lower = np.full(dim, definition.lower, dtype=float)
    names = [f"g{j + 1}" for j in range(definition.inequalities)]
    names += [f"h{j + 1}" for j in range(definition.equalities)]
    return Problem(
        definition,
        lower,
        np.full(dim, definition.upper, dtype=float),
        optimum=definition.best_known,
        name=f"cec2020rw/{name}",
        # A lower bound of -0.51 rounds to -1, which no integer variable in that box could reach.
        integers=[index for index in definition.rounded if lower[index] > 0],
        constraint_names=names,
    )
