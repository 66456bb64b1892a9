"""The record of one real-world problem, and the model that evaluates it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from optcore.jit import Array, in_place_kernel
from optcore.model import Model
from optcore.problem import EQUALITY_TOLERANCE

Values: TypeAlias = tuple[Array, Sequence[Array] | Array, Sequence[Array] | Array]
"""The objective of n points, then a row of n values for each inequality and each equality."""


@dataclass(frozen=True)
class Definition(Model):
    """A problem's formulas, box and best known value. A single bound holds for every variable.

    A point's value must not depend on the rest of its batch, even in the last digit, because runs
    end on the edge of the feasible region. The formulas therefore use no matrix product of BLAS.

    Attributes:
        formulas: A function of (n, dim) points.
        rounded: The indices of the variables that the organisers' code rounds.
    """

    formulas: Callable[[Array], Values]
    inequalities: int
    equalities: int
    lower: ArrayLike
    upper: ArrayLike
    best_known: float | None
    rounded: Sequence[int] = ()

    def analyse(self, points: Array, rng: np.random.Generator | None) -> tuple[Array, Array | None]:
        f, inequalities, equalities = self._values(points)
        if not (self.inequalities or self.equalities):
            return f, None
        g = np.empty((len(points), self.inequalities + self.equalities))
        if self.inequalities:
            g.T[: self.inequalities] = inequalities
        if self.equalities:
            np.subtract(np.abs(equalities).T, EQUALITY_TOLERANCE, out=g[:, self.inequalities :])
        return f, g

    def signed_equalities(self, points: Array) -> Array | None:
        return np.array(self._values(points)[2], float).T if self.equalities else None

    def _values(self, points: Array) -> Values:
        if self.rounded:
            given, points = points[:, self.rounded], points.copy()
            points[:, self.rounded] = np.trunc(given + np.copysign(0.5, given))  # halves go outward
        with np.errstate(all="ignore"):
            return self.formulas(points)

    def violation(self, g: Array) -> Array:
        """Return the competition's mean violation, in which an unmet equality counts in full."""
        violation = np.empty(len(g))
        _mean_violation(g, self.inequalities, violation)
        return violation


@in_place_kernel
def _mean_violation(g: Array, inequalities: int, violation: Array) -> None:
    for i in range(len(g)):
        total = 0.0
        for j in range(g.shape[1]):
            excess = g[i, j] if j < inequalities else g[i, j] + EQUALITY_TOLERANCE
            total += 0.0 if g[i, j] <= 0 else excess
        violation[i] = total / max(g.shape[1], 1) if total == total else np.inf
