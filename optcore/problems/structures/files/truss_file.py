"""A truss from a file's entries."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from optcore.errors import ConfigError
from optcore.problems.structures.files.checked_value import CheckedValue
from optcore.problems.structures.files.general_truss_file import read_general_truss
from optcore.problems.structures.files.skeleton_file import read_displacement_limits, read_skeleton
from optcore.problems.structures.sizing.general_truss import GeneralTruss
from optcore.problems.structures.sizing.truss_model import Truss

_STRESS_KEYS = "stress tension compression"


class Areas(NamedTuple):
    """Each group's bounds, and the allowed values of those that are discrete."""

    lower: list[float]
    upper: list[float]
    choices: dict[int, list[float]]


def read_truss(top: Mapping[str, CheckedValue]) -> tuple[Truss | GeneralTruss, Areas]:
    """Return a plain `Truss` where that can say everything, since its solver is the quickest."""
    skeleton, _ = read_skeleton(top, frame=False)
    material = top["material"].fields("modulus density")
    limits = top["limits"].fields(optional=f"{_STRESS_KEYS} displacement frequency")

    areas = Areas([], [], {})
    stresses, fixed = [], {}
    groups = list(top["groups"].numbered("groups").values())
    for index, group in enumerate(groups):
        fields = group.fields(optional=f"min_area max_area areas area {_STRESS_KEYS}")
        given = {key for key in fields if "area" in key}
        if given == {"area"}:
            fixed[index] = fields["area"].positive()
            allowed = [fixed[index]]
        elif given == {"areas"}:
            allowed = _catalogue(fields["areas"])
            areas.choices[index] = allowed
        elif given == {"min_area", "max_area"}:
            allowed = [fields["min_area"].positive(), fields["max_area"].positive()]
            if allowed[0] > allowed[1]:
                raise group.error(f"min_area {allowed[0]:g} is above max_area {allowed[1]:g}")
        else:
            raise group.error("give either min_area and max_area, or a list of areas, or one area")
        areas.lower.append(allowed[0])
        areas.upper.append(allowed[-1])
        stresses.append(
            [_stress_limit(sign, fields, limits) for sign in ("tension", "compression")]
        )

    missing = np.isnan(stresses)
    has_static_limit = not missing.all() or "displacement" in limits
    if "loads" in top and not has_static_limit:
        advice = "; loads do not change frequencies" if "frequency" in limits else ""
        raise top["limits"].error(f"give a stress limit, a displacement limit or both{advice}")
    if "loads" not in top and (has_static_limit or "frequency" not in limits):
        raise ConfigError("the key 'loads' is missing")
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
    if fixed or "frequency" in limits or top.keys() & {"shape", "masses"}:
        return read_general_truss(top, truss, limits.get("frequency"), fixed), areas
    return truss, areas


def _catalogue(entry: CheckedValue) -> list[float]:
    """Return the distinct areas in order. Refuse decimal commas, as in [1,62,1,80]."""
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
