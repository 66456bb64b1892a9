"""The welded cantilever of least cost, in two forms that differ in three formulas."""

from math import sqrt

from optcore.jit import Array, kernel
from optcore.problems.design.definition import Design

P, L, E, G = 6000.0, 14.0, 30e6, 12e6  # load, overhang and moduli, in pounds and inches


@kernel
def welded_beam(X: Array, f: Array, g: Array, cec2020: bool) -> None:
    """Weld size h and length l, bar depth t and width b."""
    for i in range(len(X)):
        h, l, t, b = X[i]  # noqa: E741
        bar_cost = 0.04811 * t * b * (L + l)
        f[i] = 1.10471 * h**2 * l + bar_cost

        R = sqrt(l**2 / 4 + (h + t) ** 2 / 4)
        J = 2 * sqrt(2) * h * l * (l**2 / (4 if cec2020 else 12) + (h + t) ** 2 / 4)
        direct = P / (sqrt(2) * h * l)
        torsion = P * (L + l / 2) * R / J
        shear = sqrt(direct**2 + direct * torsion * l / R + torsion**2)
        deflection = 6 * P * L**3 / (E * t**2 * b) if cec2020 else 4 * P * L**3 / (E * t**3 * b)
        section = sqrt(t**2 * b**6 / (30 if cec2020 else 36))
        buckling_load = 4.013 * E * section / L**2 * (1 - t / (2 * L) * sqrt(E / (4 * G)))

        g[i, 0] = shear / 13_600 - 1
        g[i, 1] = 6 * P * L / (b * t**2) / 30_000 - 1
        g[i, 2] = h / b - 1
        g[i, 3] = deflection / 0.25 - 1
        g[i, 4] = 1 - buckling_load / P
        if not cec2020:
            g[i, 5] = 1 - h / 0.125
            g[i, 6] = (0.10471 * h**2 + bar_cost) / 5 - 1


_CONSTRAINTS = ("weld shear", "bending stress", "weld within bar", "tip deflection", "buckling")

WELDED_BEAM = Design(
    welded_beam,
    variant=(False,),
    bounds={"h": (0.1, 2), "l": (0.1, 10), "t": (0.1, 10), "b": (0.1, 2)},
    constraints=(*_CONSTRAINTS, "least weld size", "cost limit"),
    optimum=1.72485230863,
    optimum_x=(0.205729639783, 3.470488665755, 9.036623910426, 0.2057296397871),
)

WELDED_BEAM_CEC2020 = Design(
    welded_beam,
    variant=(True,),
    bounds={**WELDED_BEAM.bounds, "h": (0.125, 2)},
    constraints=_CONSTRAINTS,
    optimum=1.67021772631,
    optimum_x=(0.1988323072214, 3.337365298758, 9.19202432255, 0.1988323072251),
)
