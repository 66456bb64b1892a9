"""The model of a function that has a kernel of its own."""

from collections.abc import Callable
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any

import numpy as np

from optcore.jit import Array, in_place_kernel
from optcore.model import Model
from optcore.problem import EQUALITY_TOLERANCE


@dataclass(frozen=True)
class FormulaModel(Model):
    """A model whose formulas are one kernel.

    `formulas(X, f)` fills in each row's value; with `constraints`, `formulas(X, f, g)` does. The
    flags in `variant` follow those arguments. The formulas give the last `equalities` of the
    constraints with their signs.
    """

    formulas: Callable[..., None]
    constraints: int = 0
    variant: tuple[bool, ...] = ()
    equalities: int = 0

    def __reduce__(self) -> tuple[Any, ...]:
        """Numba would pickle the kernel's code, and the copy would compile without the cache."""
        name = f"{self.formulas.__module__}:{self.formulas.__name__}"
        # Stored keys hash these arguments, so a model without equalities does not mention them.
        more = (self.equalities,) if self.equalities else ()
        return _by_name, (name, self.constraints, self.variant, *more)

    def analyse(self, points: Array, rng: np.random.Generator | None) -> tuple[Array, Array | None]:
        f = np.empty(len(points))
        if not self.constraints:
            self.formulas(points, f, *self.variant)
            return f, None
        g = np.empty((len(points), self.constraints))
        self.formulas(points, f, g, *self.variant)
        if self.equalities:
            _equalities_as_inequalities(g, self.equalities)
        return f, g

    def signed_equalities(self, points: Array) -> Array | None:
        if not self.equalities:
            return None
        g = np.empty((len(points), self.constraints))
        self.formulas(points, np.empty(len(points)), g, *self.variant)
        return g[:, -self.equalities :]


@in_place_kernel
def _equalities_as_inequalities(g: Array, equalities: int) -> None:
    """Replace each h in the last columns by abs(h) - tolerance."""
    for i in range(len(g)):
        for j in range(g.shape[1] - equalities, g.shape[1]):
            g[i, j] = abs(g[i, j]) - EQUALITY_TOLERANCE


def _by_name(formulas: str, *fields: Any) -> FormulaModel:
    return FormulaModel(resolve_name(formulas), *fields)
