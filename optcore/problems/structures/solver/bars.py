"""Static analysis of a batch of trusses whose nodes move from one design to the next.

`fem.Solver` works out the geometry once, and so is quicker where only the sections vary.
"""

from typing import NamedTuple

import numpy as np

from optcore.jit import Array, in_place_kernel
from optcore.problems.structures.solver.banded import back_substitute, factor_row, forward_row
from optcore.problems.structures.solver.ordering import number_unknowns
from optcore.problems.structures.solver.skeleton import Skeleton
from optcore.simd.blocks import blocks
from optcore.simd.lanes import WIDTH, lanes, lanes_pointer, skip


class Bars(NamedTuple):
    """The members of n designs, in C-ordered arrays whose last axis is the design."""

    stretch: Array  # (member * end * axis, n): the elongation for a unit movement of each end
    stiffness: Array  # (member, n)
    mass: Array  # (member, n)


class Statics:
    """Gives the displacements under a skeleton's load cases."""

    def __init__(self, skeleton: Skeleton) -> None:
        self._equations, self._band = number_unknowns(skeleton)
        at, free = self._equations[skeleton.member_dofs], self._equations >= 0
        member, a, b = np.nonzero((at[:, :, None] >= at[:, None, :]) & (at[:, None, :] >= 0))
        slots, first = self._band.slots(at[member, a], at[member, b]), member * at.shape[1]
        self._terms = np.column_stack([slots, member, first + a, first + b])
        padding = np.arange(free.sum(), self._band.unknowns)
        self._constants = np.zeros(self._band.length)
        self._constants[self._band.slots(padding, padding)] = 1.0
        self._loads = np.zeros((len(skeleton.loads), self._band.unknowns))
        self._loads[:, self._equations[free]] = skeleton.loads.reshape(-1, len(free))[:, free]

    def displacements(self, bars: Bars) -> Array:
        """Return (case, degree of freedom, n) values, which are not finite for a mechanism."""
        band, loads = self._band, self._loads
        u = np.empty((loads.size, bars.mass.shape[1]))
        scratch = np.empty(WIDTH * (band.length + band.unknowns + 1))
        layout = self._terms, self._constants, band.first, band.base
        _solve(bars.stretch, bars.stiffness, *layout, loads, scratch, u)
        by_equation = u.reshape(*loads.shape, -1)
        return np.where(self._equations[:, None] >= 0, by_equation[:, self._equations], 0.0)


@in_place_kernel
def _solve(
    stretch: Array,
    stiffness: Array,
    terms: Array,
    constants: Array,
    first: Array,
    base: Array,
    loads: Array,
    scratch: Array,
    out: Array,
) -> None:
    band, unknowns = lanes_pointer(scratch.ctypes.data), loads.shape[1]
    u = skip(band, len(constants))
    for j in blocks(out.shape[1]):
        for slot in range(len(constants)):
            band[slot] = lanes(constants[slot])
        for t in range(len(terms)):
            product = stretch[terms[t, 2], j] * stretch[terms[t, 3], j]
            band[terms[t, 0]] += stiffness[terms[t, 1], j] * product
        for row in range(len(first)):
            factor_row(band, first, base, row)
        for case in range(len(loads)):
            for i in range(unknowns):
                u[i] = lanes(loads[case, i])
            for row in range(len(first)):
                forward_row(band, first, base, row, u)
            back_substitute(band, first, base, u)
            for i in range(unknowns):
                out[case * unknowns + i, j] = u[i]
