"""What the report needs to draw a design, with the names of what was checked."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from optcore.problems.structures.solver.skeleton import Skeleton


def drawing(
    skeleton: Skeleton,
    kind: str,
    areas: np.ndarray,
    g: np.ndarray,
    member_check: str | None,
    movements: Sequence[tuple[str, np.ndarray]],
) -> dict[str, Any]:
    """Describe a design with these group areas and constraint values.

    In each load case `g` has one value per member, if there is a `member_check`, and then one for
    each of `movements`: a limit's name and the degrees of freedom that it watches.

    `utilisation_of` names what `utilisation` is a share of. Where members are not checked, that is
    the tightest limit on movement, which holds for the structure as a whole.
    A structure without load cases has neither.
    """
    drawn = {
        "kind": kind,
        "nodes": skeleton.nodes.tolist(),
        "members": skeleton.members.tolist(),
        "node_names": list(skeleton.node_names),
        "member_names": list(skeleton.member_names),
        "size": areas[skeleton.groups].tolist(),
        "supports": np.flatnonzero(skeleton.fixed.any(axis=1)).tolist(),
    }
    if not skeleton.case_names:
        return drawn
    ratios = g.reshape(len(skeleton.case_names), -1) + 1.0
    count = len(skeleton.members)
    tightest: list[dict[str, Any]] = []
    if movements:
        moved = ratios[:, -len(movements) :]
        name, dofs = movements[moved.argmax() % len(movements)]
        nodes = np.unique(dofs // skeleton.fixed.shape[1]).tolist()
        tightest.append({"name": name, "nodes": nodes, "ratio": float(moved.max())})
    utilisation = ratios[:, :count].max(axis=0) if member_check else np.full(count, ratios.max())
    return drawn | {
        "utilisation": utilisation.tolist(),
        "utilisation_of": member_check or tightest[0]["name"],
        "movements": tightest,
    }
