"""A truss from a file's entries."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from optcore.problems.structures.files.checked_value import CheckedValue
from optcore.problems.structures.files.skeleton_file import read_displacement_limits, read_skeleton
from optcore.problems.structures.sizing.truss_model import Truss

_STRESS_KEYS = "stress tension compression"


class Areas(NamedTuple):
    """Each group's bounds, and the allowed values of those that are discrete."""

    lower: list[float]
    upper: list[float]
    choices: dict[int, list[float]]


def read_truss(top: Mapping[str, CheckedValue]) -> tuple[Truss, Areas]:
    skeleton, _ = read_skeleton(top, frame=False)
    material = top["material"].fields("modulus density")
    limits = top["limits"].fields(optional=f"{_STRESS_KEYS} displacement")

    areas = Areas([], [], {})
    stresses = []
    groups = list(top["groups"].numbered("groups").values())
    for index, group in enumerate(groups):
        fields = group.fields(optional=f"min_area max_area areas {_STRESS_KEYS}")
        given = {key for key in fields if "area" in key}
        if given == {"areas"}:
            allowed = _catalogue(fields["areas"])
            areas.choices[index] = allowed
        elif given == {"min_area", "max_area"}:
            allowed = [fields["min_area"].positive(), fields["max_area"].positive()]
            if allowed[0] > allowed[1]:
                raise group.error(f"min_area {allowed[0]:g} is above max_area {allowed[1]:g}")
        else:
            raise group.error("give either min_area and max_area, or a list of areas")
        areas.lower.append(allowed[0])
        areas.upper.append(allowed[-1])
        stresses.append(
            [_stress_limit(sign, fields, limits) for sign in ("tension", "compression")]
        )

    missing = np.isnan(stresses)
    if missing.all() and "displacement" not in limits:
        raise top["limits"].error("give a stress limit, a displacement limit or both")
    if missing.any() and not missing.all():
        index, sign = np.argwhere(missing)[0]
        lacking = ("tension", "compression")[sign]
        raise groups[index].error(f"no {lacking} limit applies; give one here or under limits")
    truss = Truss(
        skeleton,
        modulus=material["modulus"].positive(),
        density=material["density"].positive(),
        stress_limits=None if missing.all() else np.array(stresses),
        displacement_limits=read_displacement_limits(limits.get("displacement"), skeleton),
    )
    return truss, areas


def _catalogue(entry: CheckedValue) -> list[float]:
    """Return the distinct areas in order. [1,62,1,80] betrays its decimal commas."""
    areas = [area.positive() for area in entry.several()]
    [(commonest, count)] = Counter(areas).most_common(1)
    in_order = areas in (sorted(areas), sorted(areas, reverse=True))
    if count > 1 and not in_order and all(area.is_integer() for area in areas):
        raise entry.error(f"{commonest:g} is listed twice; write decimal points, not commas")
    return sorted(set(areas))


def _stress_limit(
    sign: str, group: Mapping[str, CheckedValue], limits: Mapping[str, CheckedValue]
) -> float:
    """Return the most specific limit, or NaN. Those that it overrides are checked as well."""
    given = [
        source[key].positive()
        for source in (group, limits)
        for key in (sign, "stress")
        if key in source
    ]
    return given[0] if given else np.nan
