"""A stand-in for the Morrow Point arch dam of Shahrouzi et al. (2026), section 3.4.

The paper gives variables, bounds and materials, but neither geometry nor constraints.
docs/reference/design-problems.md says what is assumed in their place.
"""

import numpy as np

from optcore.details import Details
from optcore.jit import Array
from optcore.model import Model
from optcore.problem import Problem
from optcore.problems.dam.bricks import ElasticMaterial, extreme_principal
from optcore.problems.dam.geometry import HEIGHT, VALLEY_HALF_WIDTH, Depths, Shapes
from optcore.problems.dam.wall import Wall

CONCRETE = ElasticMaterial(modulus=27_580e6, poisson=0.2, unit_weight=2483 * 9.81)
WATER_UNIT_WEIGHT = 9810.0
TENSION_LIMIT, COMPRESSION_LIMIT = 1.5e6, 10e6
LEAST_ABUTMENT = 3.66
LEAST_ANALYSED_THICKNESS = 0.5
BRICKS_ACROSS, BRICKS_DOWN = 8, 5

_THICKNESSES = ((7, 10), (8, 15), (12, 20), (15, 25), (17, 30), (20, 35))
_RADII = ((115, 156), (99, 133), (82, 111), (65, 88), (48, 65), (31, 42))
BOUNDS = {
    **{f"tc{level}": bounds for level, bounds in enumerate(_THICKNESSES, 1)},
    **{f"ru{level}": bounds for level, bounds in enumerate(_RADII, 1)},
    **{f"rd{level}": bounds for level, bounds in enumerate(_RADII, 1)},
    "S1": (0.09, 0.36),
    "S2": (0.09, 0.36),
    "beta": (0.5, 0.9),
    "phi": (-1, 1),
}
CONSTRAINTS = (
    *(f"rd{level} within ru{level}" for level in range(1, 7)),
    *(f"tc{level} within tc{level + 1}" for level in range(1, 6)),
    "least central angle",
    "greatest central angle",
    "abutment thickness",
    "tension",
    "compression",
)

BEST_VOLUME = 183_225.080052
BEST_DESIGN = (
    *(7, 8, 12, 15, 17, 20),
    *(115, 99, 111, 65, 65, 31),
    *(115, 99, 104.362500446, 65, 65, 31),
    *(0.112, 0.326, 0.8876, 0.125),
)


class MorrowPoint(Model):
    """Concrete volume in cubic metres, and 16 constraints of which two need a stress analysis."""

    def __init__(self) -> None:
        self._across = np.linspace(-1, 1, 2 * BRICKS_ACROSS + 1)
        self._depths = Depths(np.linspace(0, HEIGHT, 2 * BRICKS_DOWN + 1))
        on_rock = np.ones((len(self._across), len(self._depths.z)), dtype=bool)
        on_rock[1:-1, :-1] = False
        self._wall = Wall(on_rock, CONCRETE)

    def analyse(self, points: Array, rng: np.random.Generator | None) -> tuple[Array, Array]:
        shapes = Shapes.of(points)
        tc, ru, rd = shapes.arches.swapaxes(0, 1)
        with np.errstate(all="ignore"):  # outside the bounds, NaN is the answer
            central_angle = 2 * np.degrees(np.arcsin(VALLEY_HALF_WIDTH[0] / rd[:, 0]))
            stations = shapes.stations(self._across, self._depths)
            thickness = 2 * stations[..., 3]
            stress_constraints = np.ones((len(points), 2))
            for i in np.flatnonzero(thickness.min(axis=(1, 2)) >= LEAST_ANALYSED_THICKNESS):
                stress_constraints[i] = self._stress_constraints(stations[i])
            g = (
                rd / ru - 1,
                tc[:, :-1] / tc[:, 1:] - 1,
                1 - central_angle / 90,
                central_angle / 130 - 1,
                1 - thickness[:, 0].min(axis=1) / LEAST_ABUTMENT,
                stress_constraints,
            )
            return shapes.volumes(), np.ascontiguousarray(np.column_stack(g))

    def _stress_constraints(self, stations: Array) -> tuple[float, float]:
        least, greatest = extreme_principal(self._wall.stresses(stations, WATER_UNIT_WEIGHT))
        # Tension beside the rigid rock is singular: it grows as the mesh is refined.
        tension = greatest[1:-1, :-1].max()
        return tension / TENSION_LIMIT - 1, -least.min() / COMPRESSION_LIMIT - 1


def problem() -> Problem:
    lower, upper = zip(*BOUNDS.values(), strict=True)
    return Problem(
        MorrowPoint(),
        lower,
        upper,
        name="dam/morrow_point",
        optimum=BEST_VOLUME,
        variables=list(BOUNDS),
        constraint_names=CONSTRAINTS,
        details=Details(unit="m³", optimum_x=BEST_DESIGN, revision="2"),
    )
