"""What a plan consists of. The specs are all that a worker needs to rebuild a run."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from pipeline.config.shard import Shard
from pipeline.plan.outline import CellOutline
from pipeline.plan.partition import seeds_to_compute
from pipeline.user_code.bundle import Bundle


@dataclass(frozen=True)
class Source:
    """Something in a user's file: the key of its bundle, and its name there if it is Python."""

    digest: str
    attribute: str = ""


@dataclass(frozen=True)
class AlgorithmSpec:
    """What a worker needs to build an algorithm.

    Attributes:
        origin: The id with the path by which the user would name its file.
        trials: What the plan's trials of outside code found, so that no worker repeats them.
    """

    id: str
    source: Source | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    origin: str = field(default="", compare=False, repr=False)
    trials: dict[Any, Any] = field(default_factory=dict, compare=False, repr=False)


@dataclass(frozen=True)
class ProblemSpec:
    """What a worker needs to build a problem."""

    id: str
    source: Source | None = None
    dim: int | None = None
    bounds: tuple[Any, ...] | None = None
    arguments: dict[str, Any] = field(default_factory=dict, hash=False)  # of a user's function
    member: str | None = None  # which of the problems in a user's suite

    @property
    def in_python(self) -> bool:
        """Whether it is a user's code, and not built in or a structure file."""
        return ".py:" in self.id or self.id.endswith(".py")


@dataclass(frozen=True)
class RunSpec:
    """Everything about a run but its seed."""

    algorithm: AlgorithmSpec
    problem: ProblemSpec
    budget: int
    handler: dict[str, Any]

    @property
    def codes(self) -> tuple[str, ...]:
        """The digests of the users' code in it, the problem's first."""
        sources = (self.problem.source if self.problem.in_python else None, self.algorithm.source)
        return tuple(dict.fromkeys(source.digest for source in sources if source))


@dataclass(frozen=True)
class PlannedAlgorithm:
    """An algorithm as it appears in the report.

    Attributes:
        family: The label before a grid was expanded.
        varied: This point of the grid.
        settings: Every setting, defaults included, as plain data without secrets.
        identity: The settings that enter a cell's key.
        facts: What the algorithm says of itself.
        clear_identity: `identity` with its secrets in clear, if it has any.
        colour: The colour that the entry gives it in figures, if any.
        files: The entry's patterns of further files.
        space: The entry's own space for tuning, as it was written.
        tuned: How its settings were tuned, if they were.
        components: The settings that its entry ablates, each with the value that turns it off.
        ablation: In a variant, the algorithm that it is `of`, that one's `components`, and those
            that it is `without`.
    """

    label: str
    family: str
    varied: dict[str, Any]
    spec: AlgorithmSpec
    settings: dict[str, Any]
    revision: str
    identity: dict[str, Any]
    facts: dict[str, Any]
    clear_identity: dict[str, Any] | None = field(default=None, repr=False)
    colour: str | None = None
    files: Any = None
    space: Any = None
    tuned: dict[str, Any] | None = None
    components: dict[str, Any] = field(default_factory=dict)
    ablation: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class PlannedProblem:
    """A problem at one dimension as it appears in the report, with the facts that it needs.

    Attributes:
        clear_revision: `revision` with the secrets among its arguments in clear, if there are any.
    """

    label: str
    dim: int
    spec: ProblemSpec
    facts: dict[str, Any]
    revision: str
    clear_revision: str | None = field(default=None, repr=False)


@dataclass(frozen=True, eq=False)
class Cell:
    """One algorithm on one problem.

    Attributes:
        key: A hash of all that is known to decide its results before it has run.
        former_key: Its key in formats 1 and 2, which took secrets in clear, if it has any.
    """

    key: str
    algorithm: PlannedAlgorithm
    problem: PlannedProblem
    spec: RunSpec
    seeds: tuple[int, ...]
    part: str | None
    overridden: bool = False  # the command line has changed what a paper's sweep prescribes
    former_key: str | None = None

    @cached_property
    def codes(self) -> tuple[str, ...]:
        return self.spec.codes


class Run(NamedTuple):
    """One cell at one seed."""

    cell: Cell
    seed: int

    def __str__(self) -> str:
        algorithm, problem = self.cell.algorithm, self.cell.problem
        return f"{algorithm.label} on {problem.label} (dim {problem.dim}), seed {self.seed}"


@dataclass(frozen=True)
class Plan:
    """A study's cells, and the users' files that they need, by digest."""

    cells: list[Cell]
    bundles: dict[str, Bundle]
    notes: tuple[str, ...] = ()  # sentences that the user should read before it runs
    shard: Shard | None = None  # the only part of the runs that is to be computed

    @property
    def outline(self) -> list[CellOutline]:
        return [
            CellOutline(
                c.key, c.algorithm.label, c.problem.label, c.problem.dim, c.spec.budget, c.seeds
            )
            for c in self.cells
        ]

    @cached_property
    def size(self) -> int:
        """The number of distinct runs."""
        shared = defaultdict(list)
        for cell in self.cells:
            shared[cell.key].append(cell.seeds)
        return sum(
            len(set(first).union(*rest) if rest else first) for first, *rest in shared.values()
        )

    @property
    def size_to_compute(self) -> int:
        """The number of distinct runs in its shard, or else in all."""
        return sum(map(len, self._shard_seeds.values())) if self.shard else self.size

    @cached_property
    def _shard_seeds(self) -> dict[str, set[int]]:
        return seeds_to_compute(self.outline, self.shard)

    def missing(self, finished: dict[str, dict[int, float]]) -> dict[Cell, list[int]]:
        """Return the seeds left to run. Cells that differ only in labels share their runs."""
        missing = {}
        claimed: dict[str, list[int]] = {}
        for cell in self.cells:
            earlier = claimed.get(cell.key, [])
            have = {*finished.get(cell.key, ()), *earlier}
            if self.shard:
                have |= set(cell.seeds).difference(self._shard_seeds.get(cell.key, ()))
            if seeds := [seed for seed in cell.seeds if seed not in have]:
                missing[cell] = seeds
                claimed[cell.key] = earlier + seeds if earlier else seeds
        return missing
