"""The parts of a file that trusses and frames share."""

import re
from collections.abc import Iterable, Mapping

import numpy as np

from optcore.problems.structures.files.checked_value import CheckedValue
from optcore.problems.structures.solver.skeleton import Skeleton

MOST_MEMBER_CASES = 500_000


def indices(names: Iterable[str]) -> dict[str, int]:
    return {name: index for index, name in enumerate(names)}


def read_skeleton(top: Mapping[str, CheckedValue], frame: bool) -> tuple[Skeleton, np.ndarray]:
    """Return the skeleton and the (case, member, axis) loads, which only a frame may have."""
    nodes = _by_name(top["nodes"].numbered("names to coordinates"))
    members = _by_name(top["members"].numbered("names to [node, node, group]"))
    groups = top["groups"].numbered("names to sections")
    cases = _by_name(top["loads"].numbered("load cases")) if "loads" in top else {}
    if len(cases) * len(members) > MOST_MEMBER_CASES:
        raise top["loads"].error(f"members times load cases may be at most {MOST_MEMBER_CASES:,}")

    first = next(iter(nodes.values()))
    axes = ("x", "y", "z") if not frame and len(first.several()) > 2 else ("x", "y")
    points = np.array([node.vector(*axes) for node in nodes.values()])
    node_at, member_at = indices(nodes), indices(members)
    table = _members(members, points, node_at, indices(groups))
    _refuse_unused("node", nodes, table[:, :2])
    _refuse_unused("group", groups, table[:, 2])
    fixed = _supports(top["supports"], node_at, axes, (*axes, "rotation") if frame else axes)

    forces = ("Fx", "Fy", "moment") if frame else [f"F{axis}" for axis in axes]
    loads = np.zeros((len(cases), *fixed.shape))
    member_loads = np.zeros((len(cases), len(members), 2))
    for case, on_nodes, on_members in zip(cases.values(), loads, member_loads, strict=True):
        parts = case.fields(optional="nodes members" if frame else "nodes")
        if "nodes" in parts:
            for node, load in parts["nodes"].referring("node", node_at, "forces").items():
                on_nodes[node] = load.vector(*forces)
        if "members" in parts:
            for member, load in parts["members"].referring("member", member_at, "loads").items():
                on_members[member] = load.vector("wx", "wy")
        if not on_nodes[~fixed].any() and not on_members.any():
            raise case.error("this load case loads nothing but supports")

    skeleton = Skeleton(
        nodes=points,
        members=table[:, :2],
        groups=table[:, 2],
        fixed=fixed,
        loads=loads,
        node_names=tuple(nodes),
        member_names=tuple(members),
        group_names=tuple(groups),
        case_names=tuple(cases),
    )
    return skeleton, member_loads


def read_displacement_limits(entry: CheckedValue | None, skeleton: Skeleton) -> np.ndarray:
    """Return the (node, axis) limits from one number, one rule or a list of rules."""
    limits = np.full_like(skeleton.nodes, np.inf)
    node_at, axes = indices(skeleton.node_names), ["x", "y", "z"][: limits.shape[1]]
    for item in entry.several() if entry else []:
        if isinstance(item.value, dict):
            rule = item.fields("limit", "nodes directions")
        else:
            rule = {"limit": item}
        nodes, directions = list(node_at.values()), axes
        if "nodes" in rule:
            nodes = [node.index("node", node_at) for node in rule["nodes"].several()]
        if "directions" in rule:
            directions = [axis.choice("direction", axes) for axis in rule["directions"].several()]
        chosen = np.ix_(nodes, [axes.index(axis) for axis in directions])
        if skeleton.fixed[chosen].all():
            raise item.error("this limits nothing but supports")
        limits[chosen] = np.minimum(limits[chosen], rule["limit"].positive())
    return limits


def _by_name(entries: Mapping[str, CheckedValue]) -> dict[str, CheckedValue]:
    """Sort as people do, 9 before 10, so that the order in the file changes nothing."""

    def key(name: str) -> tuple[str, str]:
        return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name), name

    return {name: entries[name] for name in sorted(entries, key=key)}


def _members(
    members: Mapping[str, CheckedValue],
    points: np.ndarray,
    node_at: Mapping[str, int],
    group_at: Mapping[str, int],
) -> np.ndarray:
    """Return the two nodes and the group of each member."""
    shortest = 1e-9 * np.ptp(points, axis=0).max()
    table = []
    joined: dict[frozenset[int], str] = {}
    for name, member in members.items():
        start, end, group = member.row("node", "node", "group")
        i, j = start.index("node", node_at), end.index("node", node_at)
        ends = f"nodes {start.text()!r} and {end.text()!r}"
        if np.abs(points[i] - points[j]).max() <= shortest:
            raise member.error(f"this member has zero length: {ends} are at the same place")
        if (other := joined.setdefault(frozenset((i, j)), name)) != name:
            raise member.error(f"member {other!r} already joins {ends}")
        table.append((i, j, group.index("group", group_at)))
    return np.array(table)


def _refuse_unused(kind: str, defined: Mapping[str, CheckedValue], used: np.ndarray) -> None:
    unused = np.setdiff1d(np.arange(len(defined)), used)
    if len(unused):
        raise list(defined.values())[unused[0]].error(f"no member uses this {kind}")


def _supports(
    entry: CheckedValue,
    node_at: Mapping[str, int],
    axes: tuple[str, ...],
    directions: tuple[str, ...],
) -> np.ndarray:
    fixed = np.zeros((len(node_at), len(directions)), dtype=bool)
    if isinstance(entry.value, list):
        fixed[[node.index("node", node_at) for node in entry.several()]] = True
        return fixed
    holds = {"fixed": directions, "pinned": axes} | {name: (name,) for name in directions}
    for node, support in entry.referring("node", node_at, "supports").items():
        for word in support.several():
            fixed[node] |= np.isin(directions, holds[word.choice("support", holds)])
    return fixed
