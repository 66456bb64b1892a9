"""Closed-form design problems. docs/reference/design-problems.md has the variants."""

from optcore.problem import Problem
from optcore.problems.design import (
    bearing,
    car,
    keane,
    reducer,
    small_structures,
    springs,
    vessel,
    weld,
)

_DESIGNS = {
    "belleville_spring": springs.BELLEVILLE_SPRING,
    "cantilever_beam": small_structures.CANTILEVER_BEAM,
    "car_side_impact": car.CAR_SIDE_IMPACT,
    **{f"keane_bump_{dim}": design for dim, design in keane.KEANE_BUMPS.items()},
    "pressure_vessel": vessel.PRESSURE_VESSEL,
    "pressure_vessel_continuous": vessel.PRESSURE_VESSEL_CONTINUOUS,
    "rolling_bearing": bearing.ROLLING_BEARING,
    "rolling_bearing_85549": bearing.ROLLING_BEARING_85549,
    "speed_reducer": reducer.SPEED_REDUCER,
    "spring": springs.SPRING,
    "three_bar_truss": small_structures.THREE_BAR_TRUSS,
    "tubular_column": small_structures.TUBULAR_COLUMN,
    "welded_beam": weld.WELDED_BEAM,
    "welded_beam_cec2020": weld.WELDED_BEAM_CEC2020,
}


def build(name: str, dim: int) -> Problem:
    return _DESIGNS[name].problem(f"design/{name}")
