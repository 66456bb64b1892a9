"""A steel frame from a file's entries."""

from collections.abc import Mapping

import numpy as np

from optcore.problems.structures.files.checked_value import CheckedValue
from optcore.problems.structures.files.skeleton_file import read_displacement_limits, read_skeleton
from optcore.problems.structures.sizing.frame_model import Frame
from optcore.problems.structures.sizing.member_checks import Strength, support_restraints
from optcore.problems.structures.sizing.units import METRES, NEWTONS, Units
from optcore.problems.structures.sizing.w_shapes import shape_names
from optcore.problems.structures.solver.beams import is_column
from optcore.problems.structures.solver.skeleton import Skeleton


def read_frame(top: Mapping[str, CheckedValue]) -> Frame:
    given = top["units"].fields("length force")
    units = Units(given["length"].choice("unit", METRES), given["force"].choice("unit", NEWTONS))
    skeleton, member_loads = read_skeleton(top, frame=True)
    material = top["material"].fields("modulus", "yield_stress density")
    limits = top["limits"].fields(optional="strength drift sway displacement")
    groups = [
        group.fields(optional="shapes unbraced length_factor")
        for group in top["groups"].numbered("groups").values()
    ]

    stress, MPa = f"{units.force}/{units.length}²", units.megapascal
    modulus = _plausible(material["modulus"], 150_000 * MPa, 250_000 * MPa, stress)
    density = units.steel_density
    if "density" in material:
        unit = f"{units.force}/{units.length}³"
        density = _plausible(material["density"], density / 2, density * 2, unit)

    strength = None
    if "strength" not in limits or limits["strength"].choice("rule", ("lrfd", "none")) == "lrfd":
        if "yield_stress" not in material:
            raise top["material"].error("give yield_stress, or turn limits.strength to none")
        yield_stress = _plausible(material["yield_stress"], 150 * MPa, 700 * MPa, stress)
        unbraced = [_share(g["unbraced"], "1/5") if "unbraced" in g else 1.0 for g in groups]
        factors = [
            g["length_factor"].positive() if "length_factor" in g else np.nan for g in groups
        ]
        strength = Strength(yield_stress, np.array(unbraced), np.array(factors))
        _check_columns(skeleton, strength, top["members"])
    elif limits.keys() == {"strength"}:
        raise top["limits"].error("without strength checks, give drift, sway or displacement")
    if "drift" in limits and not is_column(skeleton).any():
        raise limits["drift"].error("the frame has no columns")

    return Frame(
        skeleton,
        units,
        modulus,
        density,
        shapes=[_shapes(group.get("shapes")) for group in groups],
        member_loads=member_loads,
        strength=strength,
        drift_limit=_share(limits["drift"], "1/300") if "drift" in limits else None,
        sway_limit=limits["sway"].positive() if "sway" in limits else None,
        displacement_limits=read_displacement_limits(limits.get("displacement"), skeleton),
    )


def _plausible(entry: CheckedValue, low: float, high: float, unit: str) -> float:
    """Return a property of steel. One far from its usual value is in the wrong unit."""
    number = entry.positive()
    if not low <= number <= high:
        raise entry.error(f"steel has {low:.3g} to {high:.3g} {unit}, not {number:g}; check units")
    return number


def _share(entry: CheckedValue, example: str) -> float:
    if entry.positive() > 1:
        raise entry.expected(f"a share of the member's length, such as {example}")
    return entry.positive()


def _shapes(entry: CheckedValue | None) -> tuple[str, ...]:
    """Return the shapes that a list of names and series allows, lightest first."""
    names = shape_names()
    if entry is None:
        return names
    options = ["W", *dict.fromkeys(name.partition("X")[0] for name in names), *names]
    chosen: set[str] = set()
    for item in entry.several():
        option = item.choice("shape or series", options)
        chosen.update(shape_names(option) or [option])
    return tuple(name for name in names if name in chosen)


def _check_columns(skeleton: Skeleton, strength: Strength, members: CheckedValue) -> None:
    """Refuse a column to which the formula for the effective length does not apply."""
    computed = is_column(skeleton) & np.isnan(strength.length_factors[skeleton.groups])
    loose = np.isinf(support_restraints(skeleton))[skeleton.members] & computed[:, None]
    if loose.any():
        member, end = np.argwhere(loose)[0]
        node = skeleton.node_names[skeleton.members[member, end]]
        group = skeleton.group_names[skeleton.groups[member]]
        raise members.error(
            f"column {skeleton.member_names[member]!r} meets no beam or footing at node {node!r}, "
            f"so its effective length is unknown; give group {group!r} a length_factor"
        )
