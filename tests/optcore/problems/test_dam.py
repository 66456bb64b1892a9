from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from optcore import get_problem
from optcore.problems.dam import bricks
from optcore.problems.dam.block_algebra import pair_table
from optcore.problems.dam.elimination import Pattern
from optcore.problems.dam.geometry import HEIGHT, Depths, Shapes
from optcore.problems.dam.morrow_point import CONCRETE
from optcore.problems.dam.wall import Wall

# Shahrouzi et al. (2026), Table 6: tc, ru, rd, then S1, S2, beta and phi.
DESIGNS = {
    "HPSODE": """7 9.8 12 15 17 20  129 116.1 103.61 88 65 42
        122.06 115.96 103.61 87.99 65 33.12  0.36 0.16 0.9 1""",
    "PSOTCHR": """7 9.81 12 15 17 20  130.9 117.81 100.9 87.98 65 42
        121.98 115.88 100.9 87.98 65 33.12  0.36 0.1 0.84 0.96""",
    "MPSO": """7.02 9.86 12.02 15.03 17.02 20.1  134.41 120.97 108.98 87.86 64.86 41.61
        123.54 117.36 108.19 87.74 64.79 41.42  0.36 0.09 0.73 0.96""",
    "PSO": """7 10.18 13.32 15.03 17.09 21.28  127.42 117.54 102.15 88 65 42
        122.66 116.43 101.25 84.09 60.28 41.99  0.34 0.09 0.51 -0.42""",
    "plateau": """7 8 12 15 17 20  130 116 96.5 76.5 56.5 36.5
        130 116 96.5 76.5 56.5 36.5  0.225 0.225 0.7 0""",
}


def point(name):
    return np.array(DESIGNS[name].split(), dtype=float)


def dam_stations(name, across=8, down=5):
    depths = Depths(np.linspace(0, HEIGHT, 2 * down + 1))
    return Shapes.of(point(name)[None]).stations(np.linspace(-1, 1, 2 * across + 1), depths)[0]


def bricks_of(grid):
    corners = np.ndindex(grid.shape[0] // 2, grid.shape[1] // 2)
    return np.array([grid[2 * i :, 2 * j :][:3, :3].reshape(9, -1) for i, j in corners])


def brick_stiffness(brick):
    """The 81 x 81 matrix of one brick."""
    *fields, _ = bricks.integrands(brick[None], 0.0, 0.0)
    terms = pair_table([[pair] for pair in np.ndindex(9, 9)])
    blocks = bricks.stiffness(*fields, *CONCRETE.lame(), *terms)
    return blocks.reshape(9, 9, 9, 9).swapaxes(1, 2).reshape(81, 81)


@pytest.fixture(scope="module")
def dam():
    return get_problem("dam/morrow_point")


@pytest.mark.parametrize(
    ("name", "volume", "tension", "compression", "feasible"),
    [  # from an independent implementation of the same model
        ("HPSODE", 197_547.96, 1.544, 9.880, False),
        ("PSOTCHR", 198_795.46, 1.494, 9.715, True),
        ("MPSO", 200_454.60, 1.467, 9.697, True),
        ("PSO", 204_832.22, 1.258, 8.843, True),
        ("plateau", 184_506.96, 1.104, 9.583, True),
    ],
)
def test_volume_and_stresses_of_known_designs(dam, name, volume, tension, compression, feasible):
    design = dam.describe(point(name))
    assert design["objective"] == pytest.approx(volume, abs=0.005)
    assert 1.5 * (1 + design["constraints"]["tension"]) == pytest.approx(tension, abs=5e-4)
    assert 10 * (1 + design["constraints"]["compression"]) == pytest.approx(compression, abs=5e-4)
    assert design["feasible"] == feasible


def test_best_known_design_is_feasible_and_limited_by_its_abutments(dam):
    x = np.array(dam.details.optimum_x)
    design = dam.describe(x)
    assert design["feasible"]
    assert design["objective"] == pytest.approx(dam.optimum, rel=1e-11)
    assert design["constraints"]["abutment thickness"] == pytest.approx(0, abs=1e-9)

    x[dam.space.names.index("rd3")] = 104.3642  # where the independent implementation stopped
    design = dam.describe(x)
    assert design["objective"] == pytest.approx(183_225.3, abs=0.05)
    assert 1.5 * (1 + design["constraints"]["tension"]) == pytest.approx(1.27, abs=0.005)


def test_a_finer_mesh_confirms_the_interior_stresses():
    fixed = np.ones((33, 21), dtype=bool)
    fixed[1:-1, :-1] = False
    stresses = Wall(fixed, CONCRETE).stresses(dam_stations("HPSODE", 16, 10), 9810.0)
    least, greatest = bricks.extreme_principal(stresses / 1e6)
    assert greatest[2:-2, :-2].max() == pytest.approx(1.535, abs=5e-4)
    assert -least.min() == pytest.approx(10.37, abs=5e-3)
    assert greatest.max() == pytest.approx(10.9, abs=0.05)


def test_water_thrust_is_the_pressure_on_the_valley_section():
    z = np.linspace(0, HEIGHT, 100_001)
    closed_form = np.trapezoid(9810 * z * 2 * Depths(z).half_width, z)
    thrust = bricks.integrands(bricks_of(dam_stations("PSO")), 0.0, 9810.0)[2][..., 2].sum()
    assert thrust == pytest.approx(closed_form, rel=1e-8)
    assert thrust == pytest.approx(8825e6, abs=0.5e6)


def test_patch_of_curved_bricks_carries_a_uniform_strain_exactly():
    stations = dam_stations("HPSODE")[2:7, 4:9]
    mesh = bricks_of(stations)
    gradient = 1e-4 * np.array([[1.0, 2, -1], [0.5, -3, 1], [2, 0, 1.5]])
    strain = (gradient + gradient.T) / 2
    E, nu = CONCRETE.modulus, CONCRETE.poisson
    hooke = E / (1 + nu) * (strain + nu / (1 - 2 * nu) * np.trace(strain) * np.eye(3))
    modes = np.zeros((5, 5, 3, 3))  # of the position
    modes[..., 0, :], modes[..., 1, 2] = stations[..., :3], stations[..., 3]
    unknowns = (modes @ gradient).reshape(5, 5, 9)
    stresses = bricks.face_stresses(mesh, bricks_of(unknowns), *CONCRETE.lame())
    np.testing.assert_allclose(stresses, np.broadcast_to(hooke, stresses.shape), rtol=1e-9)

    forces = np.zeros(225)
    for brick, rows in zip(mesh, bricks_of(np.arange(225).reshape(5, 5, 9)), strict=True):
        forces[rows.ravel()] += brick_stiffness(brick) @ unknowns.ravel()[rows.ravel()]
    inner = forces.reshape(5, 5, 3, 3)[1:-1, 1:-1]
    on_middle_nodes = inner[:, :, 0] - inner[:, :, 2]  # whose shape function is 1 - ζ²
    assert np.abs(on_middle_nodes).max() < 1e-9 * np.abs(forces).max()
    volume = bricks.integrands(mesh, 1.0, 0.0)[2][..., 1].sum()
    assert forces @ unknowns.ravel() == pytest.approx((hooke * strain).sum() * volume)


def test_a_brick_is_the_textbooks_with_27_nodes_and_27_gauss_points():
    brick = bricks_of(dam_stations("PSO"))[1]
    layers = np.array([-1.0, 0, 1])
    nodes = np.array([(x, z, m + h * zeta) for x, z, m, h in brick for zeta in layers])
    lame, shear = CONCRETE.lame()
    D = np.diag([2 * shear] * 3 + [shear] * 3) + lame * np.outer(*[np.arange(6) < 3] * 2)
    lagrange = np.linalg.inv(np.vander(layers, increasing=True))
    expected = np.zeros((81, 81))
    for gauss in product(zip(*np.polynomial.legendre.leggauss(3), strict=True), repeat=3):
        N = [np.array([[1, s, s * s], [0, 1, 2 * s]]) @ lagrange for s, _ in gauss]
        local = np.array(
            [np.kron(np.kron(N[0][i], N[1][j]), N[2][k]) for i, j, k in np.eye(3, dtype=int)]
        )
        slopes, B = np.linalg.solve(local @ nodes, local), np.zeros((6, 27, 3))
        for strain, (i, j) in enumerate([(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2)]):
            B[strain, :, i], B[strain, :, j] = slopes[j], slopes[i]
        volume = np.linalg.det(local @ nodes) * np.prod([weight for _, weight in gauss])
        expected += volume * B.reshape(6, 81).T @ D @ B.reshape(6, 81)
    at_nodes = np.kron(np.eye(9), np.kron(np.vander(layers, increasing=True), np.eye(3)))
    expected = at_nodes.T @ expected @ at_nodes
    np.testing.assert_allclose(brick_stiffness(brick), expected, atol=1e-12 * expected.max())


def straight_wall(unit_weight, water_unit_weight, height, thickness, down):
    """Vertical stress at the Gauss positions of an upright wall fixed at its base."""
    levels = np.linspace(0, height, 2 * down + 1)
    stations = np.array([[(x, z, 0, thickness / 2) for z in levels] for x in range(3)])
    wall = Wall(stations[..., 1] == height, bricks.ElasticMaterial(1e9, 0.0, float(unit_weight)))
    stresses = wall.stresses(stations, float(water_unit_weight))[0, :, :4, 1, 1].reshape(-1, 2)
    depths = (np.arange(down)[:, None] + (1 + np.array([-1, 1]) / np.sqrt(3)) / 2) * height / down
    return depths.ravel(), stresses


def test_a_column_carries_its_own_weight():
    depths, stresses = straight_wall(25e3, 0, height=30, thickness=2, down=3)
    np.testing.assert_allclose(stresses, np.outer(depths, [-25e3, -25e3]), rtol=1e-9)


def test_a_slender_wall_bends_under_water_as_a_cantilever():
    depths, stresses = straight_wall(0, 9810, height=20, thickness=0.5, down=20)
    bending = 9810 * depths**3 / 0.5**2  # M / W, with M = w z^3 / 6 and W = t^2 / 6
    # A slender quadratic brick bends almost uniformly, so it carries its span's mean moment.
    means = stresses.reshape(-1, 2, 2).mean(axis=1)
    expected = np.outer(bending.reshape(-1, 2).mean(axis=1), [1, -1])
    np.testing.assert_allclose(means, expected, atol=1e-5 * bending.max())


@given(st.lists(st.sets(st.integers(0, 7), min_size=1, max_size=4), max_size=10))
def test_sparse_elimination_agrees_with_a_dense_solve(groups):
    rng = np.random.default_rng(0)
    matrix = np.eye(72)
    for group in groups:
        unknowns = np.arange(72).reshape(8, 9)[list(group)].ravel()
        root = rng.normal(size=(len(unknowns), len(unknowns)))
        matrix[np.ix_(unknowns, unknowns)] += root @ root.T
    pattern = Pattern(8, groups)
    blocks, stored = np.empty((pattern.size, 9, 9)), pattern.slot >= 0
    blocks[pattern.slot[stored]] = matrix.reshape(8, 9, 8, 9).swapaxes(1, 2)[stored]
    loads = rng.normal(size=(8, 9))
    expected = np.linalg.solve(matrix, loads.ravel())
    pattern.solve(blocks, loads)
    np.testing.assert_allclose(loads.ravel(), expected, atol=1e-10)


@given(arrays(float, (3, 3), elements=st.integers(-9, 9)))
def test_principal_stresses_are_eigenvalues(matrix):
    tensor = matrix + matrix.T
    extremes = np.ravel(bricks.extreme_principal(tensor[None]))
    np.testing.assert_allclose(extremes, np.linalg.eigvalsh(tensor)[[0, 2]], atol=1e-6)


@given(shares=arrays(float, 22, elements=st.sampled_from([0.0, 1.0]) | st.floats(0, 1)))
def test_any_design_gives_numbers_and_mirroring_it_changes_nothing(dam, shares):
    x = dam.lower + shares * (dam.upper - dam.lower)
    f, g = dam.evaluate([x, np.append(x[:-1], -x[-1])])
    assert np.isfinite(f).all() and np.isfinite(g).all()
    assert f[0] == f[1]
    np.testing.assert_allclose(g[0], g[1], atol=1e-8)
    assert dam.evaluate(x).g[0].tolist() == g[0].tolist()


def test_a_dam_whose_faces_cross_is_not_analysed(dam):
    x = dam.lower
    x[12:18] = dam.upper[12:18]
    constraints = dam.describe(x)["constraints"]
    assert constraints["tension"] == constraints["compression"] == 1
    assert constraints["abutment thickness"] > 1


def test_the_note_calls_it_a_stand_in(dam):
    assert "stand-in" in dam.details.note
    assert "must not be ranked" in dam.details.note
