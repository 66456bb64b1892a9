"""`Model`, the interface of whatever computes a problem's objective and constraints."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from optcore.evaluation.violations import total_violation
from optcore.jit import Array


class CFunction(NamedTuple):
    """The address of `double f(const double *x, intptr_t dim, ...)`, and its last arguments."""

    address: int
    tables: tuple[int, int, int]


class Model(ABC):
    """Computes the objective and the constraints of a batch in one analysis."""

    @abstractmethod
    def analyse(self, points: Array, rng: np.random.Generator | None) -> tuple[Array, Array | None]:
        """Return fresh C-ordered float64 arrays: f (n,), and g (n, m) or None if unconstrained.

        `points` is C-ordered float64 of shape (n, dim), n >= 1, and must not be changed.
        Noise is drawn from `rng`, and is off when that is None.
        """

    def violation(self, g: Array) -> Array:
        """Return how far each row of g is from feasible: by default, the sum of its positive part.

        It must be 0 exactly where all g <= 0, and infinite where one is NaN.
        """
        return total_violation(g)

    def value_at(self, point: Array, rng: np.random.Generator | None) -> Callable[[], float]:
        """Return a function that gives f for whatever the (1, dim) array `point` then holds.

        Only unconstrained models are asked. One that can do it quicker than `analyse` should.
        """
        return lambda: self.analyse(point, rng)[0].item()

    def c_function(self) -> CFunction | None:
        """Return f as a function that C can call for as long as the model lives, if it has one."""
        return None

    def signed_equalities(self, points: Array) -> Array | None:
        """Return h (n, k), if the last k columns of g are equalities, as abs(h) - tolerance."""
        return None

    def drawing(self, point: Array) -> dict[str, Any] | None:
        """Return nodes, members and utilisation of a structure, or None if there is no picture."""
        return None
