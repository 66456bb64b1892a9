"""What defines a closed-form design problem, and how it becomes a `Problem`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from optcore.details import Details
from optcore.problem import Problem
from optcore.problems.functions.formula_model import FormulaModel


@dataclass(frozen=True)
class Design:
    """A design problem: data, and a kernel that holds its formulas.

    `formulas(X, f, g, *variant)` fills in the objective and the constraints (g <= 0) of each row.
    """

    formulas: Callable[..., None]
    bounds: Mapping[str, tuple[float, float]]
    constraints: tuple[str, ...]
    optimum: float
    optimum_x: tuple[float, ...]
    variant: tuple[bool, ...] = ()
    integers: tuple[str, ...] = ()
    choices: Mapping[str, Sequence[float]] = field(default_factory=dict)
    maximize: bool = False
    unit: str | None = None

    def problem(self, name: str) -> Problem:
        variables = list(self.bounds)
        lower, upper = zip(*self.bounds.values(), strict=True)
        return Problem(
            FormulaModel(self.formulas, len(self.constraints), self.variant),
            lower,
            upper,
            name=name,
            maximize=self.maximize,
            optimum=self.optimum,
            variables=variables,
            constraint_names=self.constraints,
            integers=[variables.index(variable) for variable in self.integers],
            choices={variables.index(key): values for key, values in self.choices.items()},
            details=Details(unit=self.unit, optimum_x=self.optimum_x),
        )
