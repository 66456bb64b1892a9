"""The runs that a study asks for, as far as they are known without the user's code."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple


class CellOutline(NamedTuple):
    """A cell's key, labels and size. A plan and a manifest give the same."""

    key: str
    algorithm: str
    problem: str
    dim: int
    budget: int
    seeds: Sequence[int]

    def __str__(self) -> str:
        return f"{self.algorithm} on {self.problem} (dim {self.dim})"

    @property
    def place(self) -> tuple[str, str, int]:
        """Where it stands in a report. No two cells of a study have the same."""
        return self.algorithm, self.problem, self.dim


def stored_outline(manifest: Mapping[str, Any]) -> list[CellOutline]:
    return [
        CellOutline(*(cell[name] for name in CellOutline._fields)) for cell in manifest["cells"]
    ]
