"""What a truss file may add to a static truss: shape variables, masses and frequency limits."""

from collections.abc import Iterator, Mapping

from optcore.problems.structures.files.checked_value import CheckedValue
from optcore.problems.structures.files.skeleton_file import indices
from optcore.problems.structures.sizing.general_truss import (
    Coordinate,
    FrequencyLimit,
    GeneralTruss,
    ShapeVariable,
)
from optcore.problems.structures.sizing.truss_model import Truss
from optcore.problems.structures.sizing.units import KILOGRAMS, METRES, NEWTONS
from optcore.problems.structures.solver.skeleton import Skeleton
from optcore.problems.structures.solver.vibration import MOST_UNKNOWNS

_UNITS = {"length": METRES, "force": NEWTONS, "mass": KILOGRAMS}


def read_general_truss(
    top: Mapping[str, CheckedValue],
    truss: Truss,
    frequency: CheckedValue | None,
    fixed_areas: Mapping[int, float],
) -> GeneralTruss:
    skeleton = truss.skeleton
    shape = _shape(top["shape"], skeleton) if "shape" in top else []
    if not shape and len(fixed_areas) == len(skeleton.group_names):
        raise top["groups"].error("every area is fixed and there is no shape, so nothing can vary")
    if frequency is None:
        if "masses" in top:
            raise top["masses"].error(
                "masses only change the frequencies, and are not loads; give limits.frequency, "
                "or put their weights under loads"
            )
        return GeneralTruss(truss, shape=shape, fixed_areas=fixed_areas)

    masses = {}
    if "masses" in top:
        given = top["masses"].referring("node", indices(skeleton.node_names), "masses")
        masses = {node: given[node].positive() for node in sorted(given)}
    limits = list(_frequency_limits(frequency, int((~skeleton.fixed).sum())))
    units = read_units(top["units"])
    if not units.keys() >= _UNITS.keys():
        raise top["units"].error(
            "frequencies in Hz need the units of length, force and mass, as in "
            "{length: m, force: N, mass: kg}; the density is then a mass per volume"
        )
    length, force, mass = (sizes[units[kind]] for kind, sizes in _UNITS.items())
    return GeneralTruss(truss, limits, masses, shape, fixed_areas, force / (length * mass))


def read_units(entry: CheckedValue) -> dict[str, str]:
    """Return the units that a truss file states. That of its `weight` is only a label."""
    fields = entry.fields(optional=f"weight {' '.join(_UNITS)}")
    units = {
        kind: value.choice(f"unit of {kind}", _UNITS[kind]) if kind in _UNITS else value.text()
        for kind, value in fields.items()
    }
    if units.get("force") == "MN" and fields["force"].text().startswith("m"):
        raise fields["force"].error("write MN for meganewtons, or convert millinewtons to N")
    if "mass" in units and units.setdefault("weight", units["mass"]) != units["mass"]:
        raise entry.error(f"the objective is the mass, in {units['mass']}; leave out weight")
    return units


def _frequency_limits(entry: CheckedValue, unknowns: int) -> Iterator[FrequencyLimit]:
    if unknowns > MOST_UNKNOWNS:
        raise entry.error(
            f"the truss has {unknowns:,} degrees of freedom; with frequencies the limit is "
            f"{MOST_UNKNOWNS:,}"
        )
    seen: dict[tuple[int, bool], float] = {}
    for item in entry.several():
        rule = item.fields("mode", "min max")
        number = rule["mode"].number()
        if not number.is_integer() or not 1 <= number <= unknowns:
            raise rule["mode"].expected(f"a whole number from 1 to {unknowns}")
        mode = int(number)
        if len(rule) == 1:
            raise item.error(f"give mode {mode} a min, a max or both, in Hz")
        for key, upper in (("min", False), ("max", True)):
            if key in rule:
                if (mode, upper) in seen:
                    raise item.error(f"mode {mode} has a {key} already")
                seen[mode, upper] = rule[key].positive()
                yield FrequencyLimit(mode, seen[mode, upper], upper)
    for (low, low_is_upper), least in seen.items():
        for (high, is_upper), most in seen.items():
            if is_upper and not low_is_upper and low <= high and least > most:
                raise entry.error(
                    f"no design has mode {low} above {least:g} Hz and mode {high} below {most:g} Hz"
                )


def _shape(entry: CheckedValue, skeleton: Skeleton) -> list[ShapeVariable]:
    variables = []
    setters: dict[tuple[int, int], str] = {}
    for name, item in entry.named("names to shape variables").items():
        if name in skeleton.group_names:
            raise item.error("a group has this name too")
        fields = item.fields("min max sets")
        lower, upper = fields["min"].number(), fields["max"].number()
        if lower > upper:
            raise item.error(f"min {lower:g} is above max {upper:g}")
        coordinates = sorted(_coordinates(fields["sets"], skeleton))
        for node, axis, *_ in coordinates:
            if (node, axis) in setters:
                raise fields["sets"].error(
                    f"{'xyz'[axis]} of node {skeleton.node_names[node]!r} is set by "
                    f"{setters[node, axis]!r} already"
                )
            setters[node, axis] = name
        variables.append(ShapeVariable(name, lower, upper, coordinates))
    return variables


def _coordinates(entry: CheckedValue, skeleton: Skeleton) -> Iterator[Coordinate]:
    """Read, for each node, its axes or a mapping of them to a factor, or to `times` and `plus`."""
    axes = ["x", "y", "z"][: skeleton.nodes.shape[1]]
    for node, item in entry.referring("node", indices(skeleton.node_names), "axes").items():
        if not isinstance(item.value, dict) or not item.value:
            for axis in item.several():
                yield Coordinate(node, axes.index(axis.choice("axis", axes)))
            continue
        for name, rule in item.fields(optional=" ".join(axes)).items():
            parts = {"times": rule}
            if isinstance(rule.value, dict):
                parts = rule.fields(optional="times plus")
            numbers = {key: part.number() for key, part in parts.items()}
            yield Coordinate(node, axes.index(name), **numbers)
