"""What some exhibits need of the studies' problems and algorithms, which `stats` cannot run."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from optcore.behaviour import Behaviour
from stats.behaviour_keys import BehaviourKeys
from stats.dataset import AlgorithmInfo, CellInfo, ProblemInfo


class RecomputedDesign(NamedTuple):
    """A printed design, evaluated as `optrial check` does.

    `printed` has each variable's text, and `design` is as `Problem.describe` returns it. `faults`
    are the variables out of bounds or off the grid. A design that is `nearly_feasible` is not
    feasible, but one within a unit of its last digits is.
    """

    printed: Mapping[str, str]
    design: Mapping[str, Any]
    faults: Mapping[str, str]
    nearly_feasible: bool


class StudyCode(Protocol):
    """Built-in problems and algorithms, and those that some study folders keep."""

    def recompute(
        self, studies: Sequence[Path], problem: ProblemInfo, text: str
    ) -> RecomputedDesign:
        """Evaluate a design that is written as `optrial check` takes it."""

    def behaviours(
        self, studies: Sequence[Path], cells: Sequence[str], keys: BehaviourKeys
    ) -> list[Behaviour]:
        """Replay a run of each of the cells with these keys, or raise `ConfigError`."""

    def evaluation_seconds(self, function: str, dim: int, evaluations: int) -> float:
        """Return the CPU time of so many evaluations of a built-in function."""

    def run_seconds(
        self,
        studies: Sequence[Path],
        algorithm: AlgorithmInfo,
        cell: CellInfo,
        function: str,
        dim: int,
        evaluations: int,
        repeats: int,
    ) -> float:
        """Return the mean CPU time of a run on a built-in function, with a cell's settings."""
