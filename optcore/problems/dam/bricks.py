"""Linear elastic 27-node bricks whose edges through the thickness are straight and parallel to y.

A brick is a 3 x 3 grid of stations, as an array (9, 4). A station has the position (x, z, m + hζ),
for ζ from -1 to 1, and holds x, z, m and h. Its three nodes are stood for by the displacement
u0 + u1 ζ + u2 ζ², so its nine unknowns are the three components of each mode c in turn.

With N the station's shape function on the grid, the gradient of N ζ^c is

    ζ^c s_c + c ζ^(c-1) t,    s_c = ∇N - c N ∇h / h,    t = N (e_y - ∇m) / h.

No s has a y component, so that is nine *fields*, none of which depends on ζ. Integrals through the
thickness are then exact in closed form, and only the grid needs Gauss points.
"""

import math
from typing import NamedTuple

import numpy as np

from optcore.jit import Array, helper, kernel
from optcore.problems.dam.block_algebra import BLOCK, set_products
from optcore.simd.blocks import blocks
from optcore.simd.lanes import WIDTH, Lanes, lane, lanes

_T = 6  # the field where t starts; s_c starts at 2c


class ElasticMaterial(NamedTuple):
    modulus: float
    poisson: float
    unit_weight: float

    def lame(self) -> tuple[float, float]:
        shear = self.modulus / (2 * (1 + self.poisson))
        return 2 * shear * self.poisson / (1 - 2 * self.poisson), shear


def _shape_functions(points: Array) -> Array:
    """(point, kind, station) on a square of points: the values, and the slopes along each axis."""
    s = points[:, None]
    value = np.hstack([s * (s - 1) / 2, 1 - s**2, s * (s + 1) / 2])
    slope = np.hstack([s - 0.5, -2 * s, s + 0.5])
    return np.stack([np.kron(value, value), np.kron(slope, value), np.kron(value, slope)], axis=1)


_points, _weights = np.polynomial.legendre.leggauss(3)
_BODY, _BODY_WEIGHTS = _shape_functions(_points), np.kron(_weights, _weights)
_SAMPLES = _shape_functions(np.polynomial.legendre.leggauss(2)[0])


@helper
def _interpolated(N: Array, brick: Array) -> Lanes:
    """x, z, m and h, or their slopes, in the first four lanes."""
    total = lanes(0.0)
    for j in blocks(4):
        for a in range(9):
            total += N[a] * brick[a, j]
    return total


@helper
def _field_table(N: Array, brick: Array, table: Array) -> tuple[float, float, float]:
    """Set the table (3, 9) that turns a shape function's value and slopes into its fields.

    Return the area, z and h at the point.
    """
    at, across = _interpolated(N[0], brick), _interpolated(N[1], brick)
    down = _interpolated(N[2], brick)
    area = lane(across, 0) * lane(down, 1) - lane(down, 0) * lane(across, 1)
    per_area, per_h = 1 / area, 1 / lane(at, 3)
    for i in range(2):  # x, then z
        signed = (1 - 2 * i) * per_area
        by_across, by_down = lane(down, 1 - i) * signed, -lane(across, 1 - i) * signed
        slopes = (by_across * across + by_down * down) * per_h
        for c in range(3):
            table[0, 2 * c + i] = -c * lane(slopes, 3)
            table[1, 2 * c + i], table[2, 2 * c + i] = by_across, by_down
        table[0, _T + i] = -lane(slopes, 2)
    table[0, _T + 2] = per_h
    return area, lane(at, 1), lane(at, 3)


@helper
def _set_fields(N: Array, table: Array, scale: float, fields: Array) -> None:
    """Set the scaled fields of one shape function, whose value and slopes are `N`."""
    for j in blocks(WIDTH):
        fields[j] = scale * (N[0] * table[0, j] + N[1] * table[1, j] + N[2] * table[2, j])
    fields[WIDTH] = scale * N[0] * table[0, WIDTH]


@helper
def _power(n: int) -> float:
    """The integral of ζ^n."""
    return 0.0 if n % 2 else 2 / (n + 1)


@kernel
def integrands(bricks: Array, weight: float, water: float) -> tuple[Array, Array, Array]:
    """Return the fields, the same weighted for integration, and the forces on the unknowns.

    The fields are a block (Gauss point, field) for each station of each brick. `weight` and `water`
    are unit weights; the water presses on the face ζ = -1, and z is the depth below its surface.
    """
    fields = np.empty((9 * len(bricks), 9, BLOCK))
    weighted, forces = np.empty_like(fields), np.empty((len(bricks), 9, BLOCK))
    tables, volumes, loads = np.zeros((9, 3, BLOCK)), np.empty(9), np.empty((1, 9, BLOCK))
    values, only = _BODY[:, 0].copy().reshape(1, 9, 9), np.zeros((1, 2), np.int64)
    for e in range(len(bricks)):
        for p in range(9):
            area, z, h = _field_table(_BODY[p], bricks[e], tables[p])
            volumes[p] = volume = _BODY_WEIGHTS[p] * area * h
            for i in range(3):
                inward = tables[p, 0, _T + i] - (tables[p, 0, 2 + i] if i < 2 else 0.0)  # ∇ζ
                for c in range(3):
                    thrust = (1 - 2 * (c % 2)) * water * z * inward
                    loads[0, p, 3 * c + i] = volume * (thrust + (i == 1) * weight * _power(c))
        set_products(forces, e, values, loads, only)
        for a in range(9):
            for p in range(9):
                _set_fields(_BODY[p, :, a], tables[p], 1.0, fields[9 * e + a, p])
                _set_fields(_BODY[p, :, a], tables[p], volumes[p], weighted[9 * e + a, p])
    return fields, weighted, forces


@helper
def _moment(G: Array, c: int, i: int, d: int, j: int, factor: float, total: float) -> float:
    """Add to `total` a multiple of M[ci, dj], the integral of the product of two gradients.

    They are d/dx_i of one station's mode c and d/dx_j of another's mode d. G holds the integrals
    over the grid of the products of the two stations' fields.
    """
    if (c + d) % 2:
        if d and i < 2:
            total += factor * (d * _power(c + d - 1)) * G[2 * c + i, _T + j]
        if c and j < 2:
            total += factor * (c * _power(c + d - 1)) * G[_T + i, 2 * d + j]
    else:
        if i < 2 and j < 2:
            total += factor * _power(c + d) * G[2 * c + i, 2 * d + j]
        if c and d:
            total += factor * (c * d * _power(c + d - 2)) * G[_T + i, _T + j]
    return total


@helper
def _stiffness_of_mode(G: Array, c: int, lame: float, shear: float, K: Array) -> None:
    for d in range(3):
        trace = -0.0  # Unlike 0.0, it changes no sum, so the compiler drops the addition.
        for k in range(3):
            trace = _moment(G, c, k, d, k, shear, trace)
        for i in range(3):
            for j in range(3):
                entry = _moment(G, c, i, d, j, lame, trace if i == j else -0.0)
                K[3 * c + i, 3 * d + j] = _moment(G, c, j, d, i, shear, entry)


@kernel
def stiffness(
    fields: Array, weighted: Array, lame: float, shear: float, pairs: Array, starts: Array
) -> Array:
    """Return a 9 x 9 block for each list of a `pair_table`: the sum over its pairs of stations.

    K[ci, dj] = lame M[ci, dj] + shear (M[cj, di] + [i = j] M[ck, dk]), where M is `_moment`.
    """
    K, G = np.empty((len(starts) - 1, BLOCK, BLOCK)), np.empty((1, BLOCK, BLOCK))
    for b in range(len(K)):
        if starts[b] == starts[b + 1]:
            K[b] = 0.0
            continue
        set_products(G, 0, weighted, fields, pairs[starts[b] : starts[b + 1]])
        _stiffness_of_mode(G[0], 0, lame, shear, K[b])
        _stiffness_of_mode(G[0], 1, lame, shear, K[b])
        _stiffness_of_mode(G[0], 2, lame, shear, K[b])
    return K


@kernel
def face_stresses(bricks: Array, unknowns: Array, lame: float, shear: float) -> Array:
    """Stress tensors (brick, 8, 3, 3) at 2 x 2 Gauss positions, on the faces ζ = -1 and 1 in turn.

    `unknowns` is (brick, station, 9).
    """
    stresses = np.empty((len(bricks), 8, 3, 3))
    table, fields, T = np.zeros((3, BLOCK)), np.empty((4, 9, BLOCK)), np.empty((4, BLOCK, BLOCK))
    pairs = np.empty((4, 2), np.int64)
    for e in range(len(bricks)):
        for p in range(4):
            _field_table(_SAMPLES[p], bricks[e], table)
            for a in range(9):
                _set_fields(_SAMPLES[p, :, a], table, 1.0, fields[p, a])
            pairs[p, 0], pairs[p, 1] = p, e
        for p in range(4):
            set_products(T, p, fields, unknowns, pairs[p : p + 1])
        for point in range(8):
            sums, zeta, stress = T[point // 2], 2.0 * (point % 2) - 1, stresses[e, point]
            dilatation = 0.0
            for i in range(3):
                dilatation += _slope(sums, zeta, i, i)
            for i in range(3):
                for j in range(i + 1):
                    entry = shear * (_slope(sums, zeta, i, j) + _slope(sums, zeta, j, i))
                    stress[i, j] = stress[j, i] = entry + lame * dilatation if i == j else entry
    return stresses


@helper
def _slope(T: Array, zeta: float, i: int, j: int) -> float:
    """du_i/dx_j on a face, from T[field, unknown], their products summed over the stations."""
    slope = T[_T + j, 3 + i] + 2 * zeta * T[_T + j, 6 + i]
    return slope + T[j, i] + zeta * T[2 + j, 3 + i] + T[4 + j, 6 + i] if j < 2 else slope


def extreme_principal(stresses: Array) -> tuple[Array, Array]:
    """The least and the greatest eigenvalue of symmetric 3 x 3 tensors."""
    extremes = _by_lode_angle(stresses.reshape(-1, 3, 3)).reshape(2, *stresses.shape[:-2])
    return extremes[0], extremes[1]


@kernel
def _by_lode_angle(S: Array) -> Array:
    extremes = np.empty((2, len(S)))
    for n in range(len(S)):
        mean = (S[n, 0, 0] + S[n, 1, 1] + S[n, 2, 2]) / 3
        a, b, c = S[n, 0, 0] - mean, S[n, 1, 1] - mean, S[n, 2, 2] - mean
        d, e, f = S[n, 1, 2], S[n, 0, 2], S[n, 0, 1]
        radius = math.sqrt((a * a + b * b + c * c + 2 * (d * d + e * e + f * f)) * (2 / 3))
        determinant = a * b * c + 2 * d * e * f - a * d * d - b * e * e - c * f * f
        cosine = 4 * determinant / radius**3 if radius > 0 else 0.0
        angle = math.acos(min(max(cosine, -1.0), 1.0)) / 3
        extremes[0, n] = mean + radius * math.cos(angle + 2 * math.pi / 3)
        extremes[1, n] = mean + radius * math.cos(angle)
    return extremes
