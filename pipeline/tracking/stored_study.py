"""Following a study's parts, with a few numbers in memory for each run."""

from contextlib import suppress
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.tracking.location import STATE
from stats.store import StoreError
from stats.store.conditions import read_conditions
from stats.store.manifest import read_manifest
from stats.store.parts import list_parts, read_part
from stats.store.schema import SCHEMA
from stats.store.standing import read_checks, standing_runs


class StoredStudy:
    """A study folder that may still grow. `index` has a line for each run, oldest first."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.scratch = folder, folder / STATE / "scratch"
        self.manifest = read_manifest(folder)
        self._parts: list[Path] = []
        self._checks, self._conditions = read_checks(folder), read_conditions(folder)
        self.index = self._read_index()

    def refresh(self) -> pd.DataFrame:
        """Take in new parts and checks, and return the lines that may have changed."""
        known, checks = len(self._parts), read_checks(self.folder)
        for part in sorted(set(list_parts(self.folder)).difference(self._parts)):
            with suppress(StoreError):  # the driver reports a damaged part
                read_part(part, ["key"])
                self._parts.append(part)
        conditions = read_conditions(self.folder)
        if (checks, conditions) != (self._checks, self._conditions):
            known, self._checks, self._conditions = 0, checks, conditions
        if known < len(self._parts):
            self.index = self._read_index()
        return self.index[self.index["part"] >= known]

    def rows(self, lines: pd.DataFrame) -> pa.Table:
        """The whole rows for some lines of the index, in its order."""
        tables = []
        for number, wanted in lines.groupby("part")["row"]:
            part = standing_runs([self._parts[number]], SCHEMA.names, None, self._conditions)
            tables.append(part.filter(pc.is_in(part["row"], pa.array(wanted))))
        return pa.concat_tables(tables).select(SCHEMA.names)

    def _read_index(self) -> pd.DataFrame:
        runs = standing_runs(self._parts, ["value_changed"], None, self._conditions)
        changed = pc.not_equal(runs["value_changed"].fill_null(""), "")
        runs = runs.drop_columns("value_changed").append_column("value_changed", changed)
        return runs.to_pandas(strings_to_categorical=True)
