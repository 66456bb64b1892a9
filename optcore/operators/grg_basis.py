"""The linear algebra of GRG: which variables hold the active constraints, and what is left."""

from typing import NamedTuple

import numpy as np

from optcore.jit import Array

_DEPENDENT = 1e-5  # well above the noise of a forward difference
_FAR_FROM_BOUND = 0.1
_PREFERENCE_FOR_BASIC = 10.0


class Basis(NamedTuple):
    """Active constraints, and for each the basic variable that is solved for to keep it at 0."""

    rows: list[int]
    columns: list[int]

    def block(self, jacobian: Array) -> Array:
        """The square part of the Jacobian that belongs to the basis."""
        return jacobian[self.rows][:, self.columns]


def choose_basis(jacobian: Array, rows: list[int], u: Array, previous: Basis) -> Basis:
    """Pick basic variables by Gaussian elimination, dropping rows that depend on earlier ones.

    A pivot counts for more if its variable is far from its bounds, or was basic before.
    """
    basis = Basis([], [])
    if not rows:
        return basis
    merit = np.clip(np.minimum(u, 1 - u), 1e-12, _FAR_FROM_BOUND)
    merit[previous.columns] *= _PREFERENCE_FOR_BASIC
    remaining = jacobian[rows]
    least = _DEPENDENT * np.abs(remaining).max(axis=1)
    for k, row in enumerate(rows):
        size = np.abs(remaining[k])
        score = np.where(size > least[k], size * merit, 0.0)
        column = int(score.argmax())
        if score[column] > 0:
            basis.rows.append(row)
            basis.columns.append(column)
            below = remaining[k + 1 :]
            below -= np.outer(below[:, column] / remaining[k, column], remaining[k])
    return basis


def widen(jacobian: Array, basis: Basis, rows: list[int], u: Array) -> Basis | None:
    """Add the first of `rows` that is independent of the basis; None if there is none.

    Symmetric structures have twin constraints, which hold or fail together.
    """
    joining = [row for row in rows if row not in basis.rows]
    if not joining:
        return None
    size = len(basis.rows) + 1
    wider = choose_basis(jacobian, basis.rows + joining, u, basis)
    return Basis(wider.rows[:size], wider.columns[:size]) if len(wider.rows) >= size else None


def shortest_step(jacobian: Array, excess: Array, u: Array) -> Array | None:
    """The shortest step inside the unit cube with excess + jacobian @ step <= 0, if there is one.

    This is least-distance programming through NNLS (Lawson and Hanson 1974, chapter 23).
    """
    from scipy.optimize import nnls  # slow to import, and needed only from an infeasible start

    unit = np.eye(len(u))
    limits = np.column_stack([np.vstack([-jacobian, unit, -unit]), [*excess, *-u, *u - 1]])
    limits /= np.maximum(np.linalg.norm(limits, axis=1, keepdims=True), 1e-300)
    target = np.append(np.zeros(len(u)), 1.0)
    try:
        residual = limits.T @ nnls(limits.T, target)[0] - target
    except RuntimeError:  # its iteration limit
        return None
    return -residual[:-1] / residual[-1] if residual[-1] < -1e-9 else None


def reduce_gradient(
    gradient: Array, jacobian: Array, active: list[int], u: Array, previous: Basis
) -> tuple[Basis, Array]:
    """Return a basis and the reduced gradient, after releasing constraints that hold f up.

    The reduced gradient is 0 for basic variables and for those it would push through a bound.
    """
    while True:
        basis = choose_basis(jacobian, active, u, previous)
        reduced = gradient.copy()
        if basis.rows:
            multipliers = np.linalg.solve(basis.block(jacobian).T, gradient[basis.columns])
            reduced -= multipliers @ jacobian[basis.rows]
            reduced[basis.columns] = 0
        reduced[np.where(reduced > 0, u <= 0, u >= 1)] = 0
        if not basis.rows:
            return basis, reduced
        gain = multipliers * np.linalg.norm(jacobian[basis.rows], axis=1)
        if not gain.max() > 0.5 * np.abs(reduced).max():
            return basis, reduced
        active = [row for row in active if row != basis.rows[gain.argmax()]]
