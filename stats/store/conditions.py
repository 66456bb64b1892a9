"""``conditions.json``: which stored rows count, given the user's files as a command last saw them.

A cell's key covers what is known before a run. What the run then turns out to import and read is
stored in its row, and this file lets a reader without the user's project tell the current rows.
"""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from optcore.wording import one_line
from stats.errors import reading
from stats.store import StoreError
from stats.store.dependencies import Dependencies, Dependency, changed, decode, from_lists, to_lists

CONDITIONS = "conditions.json"


@dataclass
class Conditions:
    """The content of the file.

    Attributes:
        current: The state of each dependency of a stored row, unless it is absent.
        void: The cell keys and rounds whose rows the last command found not to count.
        assumed: What rows that were stored without their dependencies are taken to have used:
            each as it was first seen afterwards.
        outputs: The files that some run has read and then changed. They are no dependencies.
        colliding: The problems and algorithms whose workers were seen to share a file.
    """

    current: Dependencies = field(default_factory=dict)
    void: set[tuple[str, str]] = field(default_factory=set)
    assumed: Dependencies = field(default_factory=dict)
    outputs: set[Dependency] = field(default_factory=set)
    colliding: set[str] = field(default_factory=set)

    def as_json(self) -> dict[str, Any]:
        return {
            "current": to_lists(self.current),
            "void": sorted(self.void),
            "assumed": to_lists(self.assumed),
            "outputs": sorted(self.outputs),
            "colliding": sorted(self.colliding),
        }

    @property
    def columns(self) -> list[str]:
        """The columns that `counting` needs."""
        return ["key", "round", "dependencies"] if self.current or self.void else []

    def counting(self, rows: pa.Table) -> pa.Table:
        """The rows that count."""
        if self.current:
            texts = pc.unique(rows["dependencies"]).drop_null().to_pylist()
            outdated = [t for t in texts if changed(decode(t), self.current)]
            rows = _without(rows, rows["dependencies"], outdated)
        if self.void:
            places = pc.binary_join_element_wise(rows["key"], rows["round"].fill_null(""), " ")
            rows = _without(rows, places, [" ".join(place) for place in self.void])
        return rows


def read_conditions(folder: Path) -> Conditions:
    """The study's conditions. A study without users' code has none."""
    path = folder / CONDITIONS
    with reading(path):
        if not path.exists():
            return Conditions()
        text = path.read_bytes()
    try:
        content = json.loads(text)
        return Conditions(
            current=from_lists(content["current"]),
            void={(key, round) for key, round in content["void"]},
            assumed=from_lists(content["assumed"]),
            outputs={Dependency(*fields) for fields in content["outputs"]},
            colliding=set(content["colliding"]),
        )
    except (ValueError, KeyError, TypeError) as error:
        raise StoreError(
            f"{path} is damaged ({one_line(error)}); move it away, and the next run writes it again"
        ) from error


def _without(rows: pa.Table, column: pa.ChunkedArray, values: list[str]) -> pa.Table:
    return rows.filter(pc.invert(pc.is_in(column, pa.array(values, pa.string()))))
