"""RC33: the compliance of a cantilever plate of 3 x 10 square elements, after Sigmund (2001).

The constraints are the filtered sensitivities, which are never positive.
"""

import numpy as np

from optcore.jit import Array, in_place_kernel
from optcore.problems.cec2020rw.definition import Values

_COLUMNS, _ROWS = 3, 10
_UNKNOWNS = 2 * _COLUMNS * (_ROWS + 1)
_BAND = 2 * _COLUMNS + 4


def _element_stiffness(young: float = 2.06e8, nu: float = 0.3) -> Array:
    """Plane stress in a unit square, by Gauss's rule, with corners anticlockwise from (-1, -1)."""
    elasticity = young / (1 - nu**2) * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    stiffness = np.zeros((8, 8))
    for point in corners / np.sqrt(3):
        dx, dy = (corners * (1 + corners * point)[:, ::-1]).T / 2
        strain = np.zeros((3, 8))
        strain[0, ::2], strain[1, 1::2], strain[2, ::2], strain[2, 1::2] = dx, dy, dy, dx
        stiffness += np.einsum("ki,kl,lj->ij", strain, elasticity, strain) / 4
    return stiffness


def _mesh() -> tuple[Array, Array]:
    """Return each element's equations, negative on the fixed edge, and the filter's weights."""
    column, row = np.divmod(np.arange(_COLUMNS * _ROWS), _ROWS)
    columns, rows = column[:, None] + [0, 1, 1, 0], row[:, None] + [0, 0, 1, 1]
    nodes = np.where(columns > 0, _COLUMNS * rows + columns - 1, -1)
    weights = np.maximum(0, 1.5 - np.hypot(column - column[:, None], row - row[:, None]))
    return (2 * nodes[:, :, None] + [0, 1]).reshape(-1, 8), weights / weights.sum(axis=1)[:, None]


_STIFFNESS = _element_stiffness()
_EQUATIONS, _FILTER = _mesh()


def topology(points: Array) -> Values:
    cubes, energies = points**3, np.empty_like(points)
    _energies(cubes, _EQUATIONS, _STIFFNESS, np.empty((_UNKNOWNS, _BAND + 1)), energies)
    compliances = cubes * energies
    g = -3 * (compliances[:, None, :] * _FILTER).sum(axis=2) / points
    return compliances.sum(axis=1), g.T, ()


@in_place_kernel
def _energies(scales: Array, equations: Array, stiffness: Array, band: Array, out: Array) -> None:
    """Fill in u'Ku of each element. `band[j, k]` is entry (j, j + k), and its last column is u."""
    for i in range(len(scales)):
        for j in range(_UNKNOWNS):
            for k in range(_BAND + 1):
                band[j, k] = 0.0
        for element in range(len(equations)):
            for a in range(8):
                for b in range(8):
                    j, k = equations[element, a], equations[element, b]
                    if 0 <= j <= k:
                        band[j, k - j] += scales[i, element] * stiffness[a, b]
        for j in range(_UNKNOWNS):
            for k in range(1, min(_BAND, _UNKNOWNS - j)):
                factor = band[j, k] / band[j, 0]
                for column in range(k, _BAND):
                    band[j + k, column - k] -= factor * band[j, column]
        # The only load is on the last unknown, so the elimination leaves it as it is.
        for j in range(_UNKNOWNS - 1, -1, -1):
            force = -1e4 if j == _UNKNOWNS - 1 else 0.0
            for k in range(1, min(_BAND, _UNKNOWNS - j)):
                force -= band[j, k] * band[j + k, _BAND]
            band[j, _BAND] = force / band[j, 0]
        for element in range(len(equations)):
            energy = 0.0
            for a in range(8):
                for b in range(8):
                    j, k = equations[element, a], equations[element, b]
                    if min(j, k) >= 0:
                        energy += band[j, _BAND] * stiffness[a, b] * band[k, _BAND]
            out[i, element] = energy
