"""How many workers a node's resources have room for."""

import math
from collections.abc import Mapping, Sequence

Resources = Mapping[str, float]
"""Amounts by the names of Ray's resources."""


def room_for_workers(needs: Resources, offered: Resources) -> int:
    """The number of workers that fit. A share of a GPU or the like lies within a single one."""

    def room(need: float, amount: float) -> int:
        if need < 1 <= amount:
            return int(amount) * math.floor(1 / need + 1e-9)
        return math.floor(amount / need + 1e-9)

    return min(room(need, offered.get(name, 0)) for name, need in needs.items())


def describe_unmet(needs: Resources, nodes: Sequence[Resources]) -> str | None:
    """Say what a run needs that no node has, or return None.

    A cluster that offers no cores at all may yet get nodes of any kind, so it lacks nothing.
    """
    nodes = [offered for offered in nodes if offered.get("CPU")]
    if not nodes or any(room_for_workers(needs, offered) for offered in nodes):
        return None
    for name, need in needs.items():
        if (most := max(offered.get(name, 0) for offered in nodes)) < need:
            has = f"more than {_amount(name, most)}" if most else "any"
            return f"a run needs {_key(name)}={_amount(name, need)}, and no node has {has}"
    wanted = " and ".join(f"{_key(name)}={_amount(name, need)}" for name, need in needs.items())
    return f"a run needs {wanted}, and no node has them together"


def _key(name: str) -> str:
    own = {"CPU": "threads", "GPU": "gpus", "memory": "memory"}
    return f"cluster.{own.get(name, f'resources.{name}')}"


def _amount(name: str, amount: float) -> str:
    return f"{round(amount / 2**30, 3):.12g}GB" if name == "memory" else f"{amount:g}"
