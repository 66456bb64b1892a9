"""The cylindrical pressure vessel with hemispherical heads, of least cost."""

from dataclasses import replace
from math import pi

from optcore.jit import Array, kernel
from optcore.problems.design.definition import Design

PLATES = tuple(0.0625 * sixteenths for sixteenths in range(1, 100))


@kernel
def pressure_vessel(X: Array, f: Array, g: Array) -> None:
    """Shell and head thicknesses Ts and Th, inner radius R and cylinder length L, in inches."""
    for i in range(len(X)):
        Ts, Th, R, L = X[i]
        f[i] = 0.6224 * Ts * R * L + 1.7781 * Th * R**2 + 3.1661 * Ts**2 * L + 19.84 * Ts**2 * R
        g[i, 0] = 0.0193 * R - Ts
        g[i, 1] = 0.00954 * R - Th
        g[i, 2] = 1 - (pi * R**2 * L + 4 / 3 * pi * R**3) / 1_296_000
        g[i, 3] = L / 240 - 1


PRESSURE_VESSEL = Design(
    pressure_vessel,
    bounds={"Ts": (0.0625, 6.1875), "Th": (0.0625, 6.1875), "R": (10, 200), "L": (10, 200)},
    choices={"Ts": PLATES, "Th": PLATES},
    constraints=("shell thickness", "head thickness", "volume", "length"),
    optimum=6059.71433508,
    optimum_x=(0.8125, 0.4375, 42.0984455958, 176.636595844),
)

PRESSURE_VESSEL_CONTINUOUS = replace(
    PRESSURE_VESSEL,
    bounds={**PRESSURE_VESSEL.bounds, "Ts": (0, 99), "Th": (0, 99)},
    choices={},
    optimum=5885.33277387,
    optimum_x=(0.7781686413977, 0.3846491626391, 40.31961872446, 200),
)
