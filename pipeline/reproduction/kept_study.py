"""A study folder with its sources, as replaying, packing and verifying read it."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pyarrow as pa

from optcore.errors import ConfigError, unknown
from optcore.wording import listed
from pipeline.plan.outline import stored_outline
from pipeline.plan.partition import seeds_to_compute
from pipeline.sources.index import required_index
from pipeline.sources.settings import Settings
from stats.store.conditions import read_conditions
from stats.store.dependencies import Dependencies, decode
from stats.store.manifest import read_manifest
from stats.store.parts import list_parts, read_part
from stats.store.schema import SCHEMA
from stats.store.standing import standing_runs

if TYPE_CHECKING:
    from optcore import Algorithm


class KeptCell(NamedTuple):
    """One algorithm on one problem, by the fields of ``study.yaml``."""

    key: str
    algorithm: str
    problem: str
    dim: int
    budget: int
    seeds: list[int]
    settings: dict[str, Any]
    constraint_handler: dict[str, Any]

    def describe(self, seed: int) -> str:
        return f"{self.algorithm} on {self.problem} (dim {self.dim}), seed {seed}"


class KeptStudy:
    """The study in a folder. Reading it runs none of its code.

    Attributes:
        by_key: A cell for each key. Cells that differ only in their labels share one.
        seeds: The seeds that are asked for under each key.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.index = required_index(folder)
        self.manifest = read_manifest(folder)
        self.settings = Settings.read(self.index)
        self.cells = [
            KeptCell._make(cell[name] for name in KeptCell._fields)
            for cell in self.manifest["cells"]
        ]
        self.by_key = {cell.key: cell for cell in reversed(self.cells)}
        self.seeds = seeds_to_compute(stored_outline(self.manifest), None)
        if self.by_key.keys() - self.index.cells.keys():
            raise ConfigError(
                f"the sources in {folder} are not those of its study.yaml, as after a command that "
                "was killed; run the study again"
            )

    @property
    def size(self) -> int:
        """The number of distinct runs that it asks for."""
        return sum(map(len, self.seeds.values()))

    @cached_property
    def runs(self) -> pa.Table:
        """The row that stands for each of those, as `standing_runs` gives it."""
        columns = ["best", "error", "violation", "evaluations", "seconds", "value_changed"]
        runs = standing_runs(self._parts, columns, self.by_key)
        pairs = zip(runs["key"].to_pylist(), runs["seed"].to_pylist(), strict=True)
        return runs.filter(pa.array([seed in self.seeds[key] for key, seed in pairs], pa.bool_()))

    def tables(
        self, columns: Sequence[str] = SCHEMA.names, runs: pa.Table | None = None
    ) -> Iterator[pa.Table]:
        """Yield those rows, or these of them, as they were stored, one part at a time."""
        runs = self.runs if runs is None else runs
        parts, rows = runs["part"].to_numpy(), runs["row"].to_numpy()
        for part in np.unique(parts):
            yield read_part(self._parts[part], columns).take(rows[parts == part])

    @cached_property
    def dependencies(self) -> Dependencies:
        """All that its code has used in those runs."""
        digests = {code.digest for code in self.index.codes_in_use()}
        if not digests:
            return {}
        conditions = read_conditions(self.folder)
        used = dict(conditions.assumed)
        for table in self.tables(["dependencies"]):
            for text in table["dependencies"].unique().drop_null().to_pylist():
                used |= decode(text)
        return {d: s for d, s in used.items() if d.code in digests and d not in conditions.outputs}

    def cell(
        self, algorithm: str, problem: str, seed: int | None, dim: int | None = None
    ) -> KeptCell:
        """Return the cell that has this run, or raise `ConfigError`."""
        cells = self.cells
        for name, value in (("algorithm", algorithm), ("problem", problem), ("dim", dim)):
            known = [getattr(cell, name) for cell in cells]
            if value is not None and value not in known:
                raise unknown(name, str(value), set(map(str, known)))
            cells = [cell for cell in cells if value in (None, getattr(cell, name))]
        if len(cells) > 1:
            dims = listed(str(cell.dim) for cell in cells)
            raise ConfigError(f"the study has {problem} at dim {dims}; say which is meant")
        if seed is not None and seed not in cells[0].seeds:
            raise ConfigError(f"the study has no run of {cells[0].describe(seed)}")
        return cells[0]

    def other_programs(self, cell: KeptCell, algorithm: "Algorithm") -> list[str]:
        """Return the libraries and programs whose versions are not those of the study."""
        entry = next(a for a in self.manifest["algorithms"] if a["label"] == cell.algorithm)
        then, now = (
            f.get("programs", {}) | f.get("packages", {})
            for f in (entry.get("facts", {}), algorithm.facts())
        )
        return [
            f"{name} was {version} and is {now.get(name, 'not installed')}"
            for name, version in then.items()
            if now.get(name) != version
        ]

    @cached_property
    def _parts(self) -> list[Path]:
        return list_parts(self.folder)
