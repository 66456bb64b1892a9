"""The deep-groove ball bearing of greatest dynamic load capacity."""

from dataclasses import replace
from math import acos, asin, pi

from optcore.jit import Array, kernel
from optcore.problems.design.definition import Design

OUTSIDE, BORE, WIDTH = 160.0, 90.0, 30.0  # mm


@kernel
def rolling_bearing(X: Array, f: Array, g: Array, lost_brackets: bool) -> None:
    """Pitch and ball diameters Dm and Db, ball count Z, raceway curvatures fi and fo.

    The other five variables are coefficients of the constraints.
    """
    gap, span = OUTSIDE - BORE, OUTSIDE + BORE
    for i in range(len(X)):
        Dm, Db, Z, fi, fo, KDmin, KDmax, eps, e, zeta = X[i]
        gamma = Db / Dm
        if lost_brackets:  # the line below, without the brackets round its denominators
            A = (fi / fo * (2 * fo - 1) * (2 * fi - 1)) ** 0.41
        else:
            conformity = fi * (2 * fo - 1) / (fo * (2 * fi - 1))
            A = ((1 - gamma) / (1 + gamma)) ** 1.72 * conformity**0.41
        fc = (
            37.91
            * (1 + (1.04 * A) ** (10 / 3)) ** -0.3
            * (gamma**0.3 * (1 - gamma) ** 1.39 / (1 + gamma) ** (1 / 3))
            * (2 * fi / (2 * fi - 1)) ** 0.41
        )
        f[i] = fc * Z ** (2 / 3) * (Db**1.8 if Db <= 25.4 else 3.647 * Db**1.4)

        # The papers apply the cosine rule to a triangle that is always isosceles. Reduced, it has
        # no 0 / 0 where the base vanishes.
        T = gap - 2 * Db
        base, side = gap / 2 - 3 * T / 4, BORE / 2 + T / 4
        assembly_angle = 2 * pi - 2 * acos(base / (2 * side))

        g[i, 0] = 2 * (Z - 1) * asin(gamma) / assembly_angle - 1
        g[i, 1] = gap * KDmin / (2 * Db) - 1
        g[i, 2] = 2 * Db / (gap * KDmax) - 1
        g[i, 3] = WIDTH * zeta / Db - 1
        g[i, 4] = 1 - Dm / (span / 2)
        g[i, 5] = Dm / (span * (0.5 + e)) - 1
        g[i, 6] = (Dm + Db + 2 * eps * Db) / OUTSIDE - 1
        g[i, 7] = 1 - fi / 0.515
        g[i, 8] = 1 - fo / 0.515


ROLLING_BEARING = Design(
    rolling_bearing,
    variant=(False,),
    bounds={
        "Dm": (125, 150),
        "Db": (10.5, 31.5),
        "Z": (4, 50),
        "fi": (0.515, 0.6),
        "fo": (0.515, 0.6),
        "KDmin": (0.4, 0.5),
        "KDmax": (0.6, 0.7),
        "eps": (0.3, 0.4),
        "e": (0.02, 0.1),
        "zeta": (0.6, 0.85),
    },
    integers=("Z",),
    constraints=(
        "assembly angle",
        "least ball diameter",
        "greatest ball diameter",
        "ball to bearing width",
        "least pitch diameter",
        "greatest pitch diameter",
        "outer ring thickness",
        "inner raceway curvature",
        "outer raceway curvature",
    ),
    maximize=True,
    optimum=81859.7415972,
    optimum_x=(125.7190556147, 21.4255902408, 11, 0.515, 0.515, 0.45, 0.65, 0.3, 0.05, 0.65),
    unit="N",
)

ROLLING_BEARING_85549 = replace(
    ROLLING_BEARING,
    variant=(True,),
    optimum=85549.2391463,
)
