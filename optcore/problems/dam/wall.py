"""Static analysis of a wall that is one brick thick, under its own weight and water."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from optcore.jit import Array
from optcore.problems.dam import bricks
from optcore.problems.dam.block_algebra import BLOCK, pair_table
from optcore.problems.dam.bricks import ElasticMaterial
from optcore.problems.dam.elimination import Pattern


class Wall:
    """A grid of stations, each three nodes through the thickness; `fixed` marks those held fast.

    A wall of m bricks across and n down has (2m + 1, 2n + 1) stations. Everything that depends only
    on this grid is prepared here, once for all shapes.
    """

    def __init__(self, fixed: Array, material: ElasticMaterial) -> None:
        self._material = material
        windows = sliding_window_view(np.arange(fixed.size).reshape(fixed.shape), (3, 3))[::2, ::2]
        self._brick_grid = windows.shape[:2]
        self._stations = windows.reshape(-1, 9)

        # The fixed stations share one row after those of the equations.
        self._free = free = int(np.count_nonzero(~fixed))
        rows = np.full(fixed.size, free)
        rows[~fixed.ravel()] = range(free)
        self._rows = rows = rows[self._stations]
        self._unknowns = (rows[..., None] * BLOCK + np.arange(BLOCK)).ravel()
        self._pattern = Pattern(free, (brick[brick < free].tolist() for brick in rows))

        slots = np.pad(self._pattern.slot, (0, 1), constant_values=-1)
        targets = slots[rows[:, :, None], rows[:, None, :]]
        terms: list[list[tuple[int, int]]] = [[] for _ in range(self._pattern.size)]
        for e, s, t in np.argwhere(targets >= 0):
            terms[targets[e, s, t]].append((9 * e + s, 9 * e + t))
        self._terms = pair_table(terms)

    def stresses(self, stations: Array, water_unit_weight: float) -> Array:
        """Stress tensors on both faces, as an array (brick across, brick down, 8 points, 3, 3).

        Each of the `stations` is four numbers, as in `bricks`. The coordinates are x across, z
        below the water's surface, and y away from the water.
        """
        mesh, lame = stations.reshape(-1, 4).take(self._stations, 0), self._material.lame()
        weight = self._material.unit_weight
        fields, weighted, forces = bricks.integrands(mesh, weight, water_unit_weight)
        stiffness = bricks.stiffness(fields, weighted, *lame, *self._terms)
        solution = np.bincount(self._unknowns, forces.ravel()).reshape(-1, BLOCK)
        self._pattern.solve(stiffness, solution[: self._free])
        solution[self._free :] = 0
        stresses = bricks.face_stresses(mesh, solution.take(self._rows, 0), *lame)
        return stresses.reshape(*self._brick_grid, 8, 3, 3)
