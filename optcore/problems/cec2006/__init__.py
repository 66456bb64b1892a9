"""The CEC 2006 suite of constrained problems (Liang et al. 2006)."""

import numpy as np

from optcore.details import Details
from optcore.problem import Problem
from optcore.problems.cec2006 import formulas
from optcore.problems.cec2006.definitions import DEFINITIONS
from optcore.problems.functions.formula_model import FormulaModel


def build(name: str, dim: int) -> Problem:
    inequalities, equalities, lower, upper, optimum, best = DEFINITIONS[name]
    names = [f"g{j + 1}" for j in range(inequalities)] + [f"h{j + 1}" for j in range(equalities)]
    return Problem(
        FormulaModel(getattr(formulas, name), len(names), equalities=equalities),
        np.full(dim, lower, dtype=float),
        np.full(dim, upper, dtype=float),
        optimum=optimum,
        name=f"cec2006/{name}",
        constraint_names=names,
        details=Details(optimum_x=best),
    )
