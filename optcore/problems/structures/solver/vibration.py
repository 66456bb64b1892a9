"""Free vibration of a batch of trusses, K φ = λ M φ, with one design in each vector lane.

M is factorised as L L', the matrix inv(L) K inv(L') is made tridiagonal by Householder's
reflections, and each root that is asked for is found by bisection on Sturm's count (Wilkinson
1965). Unlike an iteration on a few vectors, this cannot miss one of the repeated roots of a
symmetric structure, and K may be singular, as it is for a shape that is a mechanism.
"""

import numpy as np

from optcore.jit import Array, helper, in_place_kernel
from optcore.problems.structures.solver.bars import Bars
from optcore.problems.structures.solver.ordering import number_unknowns
from optcore.problems.structures.solver.skeleton import Skeleton
from optcore.simd.blocks import blocks
from optcore.simd.lanes import WIDTH, Pointer, lanes, lanes_pointer, skip, sqrt, where

MOST_UNKNOWNS = 2000  # for which the dense matrices of eight designs take 256 MB

_HALVINGS = 60  # which leave less than the rounding error of the largest root
_TINY = 1e-280


class Vibration:
    """Gives a skeleton's eigenvalues and modes, with consistent mass and masses at its nodes."""

    def __init__(self, skeleton: Skeleton, node_masses: Array) -> None:
        axes = skeleton.nodes.shape[1]
        banded, _ = number_unknowns(skeleton)
        free = np.flatnonzero(banded >= 0)
        # M joins no two directions, so numbering one after another makes its band narrower.
        self._dofs = free[np.lexsort((banded[free], free % axes))]
        self._shape, size = skeleton.nodes.shape, len(free)
        equations = np.full(len(banded), -1)
        equations[self._dofs] = np.arange(size)

        at = equations[skeleton.member_dofs]
        member, a, b = np.nonzero((at[:, :, None] >= 0) & (at[:, None, :] >= 0))
        row, column, first = at[member, a], at[member, b], member * at.shape[1]
        self._k_terms = np.column_stack([row * size + column, member, first + a, first + b])

        # Of M, row i is stored from column `_first[i]` to the diagonal, at `_base[i] + column`.
        joined = (a % axes == b % axes) & (column <= row)
        row, column, member = row[joined], column[joined], member[joined]
        self._first = np.arange(size)
        np.minimum.at(self._first, row, column)
        self._base = np.cumsum(np.arange(size) - self._first + 1) - np.arange(size) - 1
        self._m_terms = np.column_stack([self._base[row] + column, member, 1 + (row == column)])
        self._added = np.zeros(self._base[-1] + size)
        self._added[self._base + np.arange(size)] = node_masses[self._dofs // axes]

    def eigenvalues(self, bars: Bars, modes: Array) -> Array:
        """Return (mode, n) roots, for modes that count from 0 and include repeated roots."""
        size, roots = len(self._dofs), np.empty((len(modes), bars.mass.shape[1]))
        scratch = np.empty(WIDTH * (size * (size + 6) + len(self._added) + 3 * len(modes) + 1))
        layout = self._k_terms, self._m_terms, self._added, self._first, self._base
        _eigenvalues(*bars, *layout, modes, scratch, roots)
        return roots

    def modes(self, bars: Bars, count: int) -> tuple[Array, Array]:
        """Return the lowest roots of the first design, and their (mode, node, axis) shapes."""
        from scipy.linalg import eigh

        size = len(self._dofs)
        stretch, stiffness, mass = (values[:, 0] for values in bars)
        slots, member, a, b = self._k_terms.T
        k = np.bincount(slots, stiffness[member] * stretch[a] * stretch[b], size**2)
        slots, member, sixths = self._m_terms.T
        stored = self._added + np.bincount(slots, mass[member] * sixths / 6, len(self._added))
        m = np.zeros((size, size))
        m[np.tri(size, dtype=bool) & (np.arange(size) >= self._first[:, None])] = stored
        roots, vectors = eigh(k.reshape(size, size), m, subset_by_index=(0, min(count, size) - 1))
        shapes = np.zeros((len(roots), np.prod(self._shape)))
        shapes[:, self._dofs] = vectors.T
        return np.maximum(roots, 0), shapes.reshape(-1, *self._shape)


@helper
def _factorise(m: Pointer, first: Array, base: Array) -> None:
    """Replace M by its Cholesky factor, with the reciprocals of the pivots on the diagonal."""
    for i in range(len(first)):
        row = skip(m, base[i])
        for j in range(first[i], i + 1):
            other, value = skip(m, base[j]), row[j]
            for k in range(max(first[i], first[j]), j):
                value -= row[k] * other[k]
            row[j] = value * other[j] if j < i else 1.0 / sqrt(value)


@helper
def _standardise(a: Pointer, m: Pointer, first: Array, base: Array) -> None:
    """Replace the lower triangle of the full matrix K by that of inv(L) K inv(L')."""
    size = len(first)
    for i in range(size):
        row, factor = skip(a, i * size), skip(m, base[i])
        for j in range(size):
            value = row[j]
            for k in range(first[i], i):
                value -= factor[k] * a[k * size + j]
            row[j] = value * factor[i]
    for j in range(size):
        factor = skip(m, base[j])
        for i in range(j, size):
            row = skip(a, i * size)
            value = row[j]
            for k in range(first[j], j):
                value -= factor[k] * row[k]
            row[j] = value * factor[j]


@helper
def _tridiagonalise(a: Pointer, size: int, diagonal: Pointer, squares: Pointer, v: Pointer) -> None:
    """Give the diagonal, and the square of the entry left of it. `v` has room for four vectors.

    Each reflection's update, A - v q' - q v', is made in the same pass over the matrix as the
    product with the next reflection's vector w.
    """
    q, w, p = skip(v, size), skip(v, 2 * size), skip(v, 3 * size)
    for j in range(size):
        v[j], q[j] = lanes(0.0), lanes(0.0)
    for i in range(size - 1, -1, -1):
        row, square = skip(a, i * size), lanes(0.0)
        for j in range(i):
            w[j] = row[j] - v[i] * q[j] - q[i] * v[j]
            square += w[j] * w[j]
        diagonal[i], squares[i] = row[i] - 2.0 * v[i] * q[i], square + _TINY
        if i == 0:
            break
        norm = where(w[i - 1] < 0.0, -sqrt(square), sqrt(square))
        scale = where(square > _TINY, 1.0 / (square + norm * w[i - 1]), 0.0)
        w[i - 1] += norm
        for r in range(i):
            row, vr, qr, wr, total = skip(a, r * size), v[r], q[r], w[r], lanes(0.0)
            for j in range(r):
                entry, wj = row[j] - vr * q[j] - qr * v[j], w[j]
                row[j] = entry
                total += entry * wj
                p[j] += entry * wr
            row[r] -= 2.0 * vr * qr
            p[r] = total + row[r] * wr
        along = lanes(0.0)
        for j in range(i):
            along += p[j] * w[j]
        for j in range(i):
            v[j], q[j] = w[j], scale * (p[j] - 0.5 * scale * along * w[j])


@helper
def _bisect(diagonal: Pointer, squares: Pointer, size: int, modes: Array, low: Pointer) -> None:
    """Put the roots in `low`, which has room for three values a mode. No root is below 0."""
    pivot, below = skip(low, len(modes)), skip(low, 2 * len(modes))
    step = lanes(0.0)
    for i in range(size):  # Three times the largest entry is above every root.
        step = where(1.5 * diagonal[i] > step, 1.5 * diagonal[i], step)
    for k in range(len(modes)):
        low[k] = lanes(0.0)
    for _ in range(_HALVINGS):
        for k in range(len(modes)):
            pivot[k], below[k] = lanes(1.0), lanes(0.0)
        for i in range(size):
            for k in range(len(modes)):
                pivot[k] = diagonal[i] - (low[k] + step) - squares[i] / pivot[k]
                below[k] += where(pivot[k] < 0.0, 1.0, 0.0)
        for k in range(len(modes)):
            low[k] += where(below[k] <= modes[k], step, 0.0)
        step *= 0.5


@in_place_kernel
def _eigenvalues(
    stretch: Array,
    stiffness: Array,
    mass: Array,
    k_terms: Array,
    m_terms: Array,
    added: Array,
    first: Array,
    base: Array,
    modes: Array,
    scratch: Array,
    roots: Array,
) -> None:
    size, a = len(first), lanes_pointer(scratch.ctypes.data)
    m = skip(a, size * size)
    diagonal = skip(m, len(added))
    squares, vectors, found = (
        skip(diagonal, size),
        skip(diagonal, 2 * size),
        skip(diagonal, 6 * size),
    )
    for j in blocks(roots.shape[1]):
        for slot in range(size * size):
            a[slot] = lanes(0.0)
        for t in range(len(k_terms)):
            product = stretch[k_terms[t, 2], j] * stretch[k_terms[t, 3], j]
            a[k_terms[t, 0]] += stiffness[k_terms[t, 1], j] * product
        for slot in range(len(added)):
            m[slot] = lanes(added[slot])
        for t in range(len(m_terms)):
            m[m_terms[t, 0]] += m_terms[t, 2] / 6 * mass[m_terms[t, 1], j]
        _factorise(m, first, base)
        _standardise(a, m, first, base)
        _tridiagonalise(a, size, diagonal, squares, vectors)
        _bisect(diagonal, squares, size, modes, found)
        for k in range(len(modes)):
            roots[k, j] = found[k]
