"""Following a study's stored runs, with a few numbers in memory for each."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.store.journal import list_journals, read_journal
from pipeline.tracking.search_runs import search_labels
from stats.colours import algorithm_colours
from stats.dataset import Dataset
from stats.store import StoreError
from stats.store.conditions import read_conditions
from stats.store.manifest import read_manifest
from stats.store.parts import Part, list_parts, read_part
from stats.store.schema import SCHEMA
from stats.store.standing import read_checks, standing_runs
from stats.studies.reader import planned_algorithms
from stats.studies.stored_rows import read_stored_rows


class StoredStudy:
    """A study folder that may still grow.

    Attributes:
        index: A line for each planned run that has a result, oldest first, as of the last
            `refresh`. The runs that still wait in a journal are among them.
        singles: The same with the `searched` runs, which are a tuning's, by their keys and seeds.
        planned: The number of runs that the study asks for.
        colours: The report's colour for each algorithm's label.
    """

    def __init__(self, folder: Path, *, with_search: bool = False) -> None:
        self.folder = folder
        self.manifest = read_manifest(folder)
        self.colours = algorithm_colours(planned_algorithms(self.manifest))
        self.searched = search_labels(folder, self.manifest, self.colours) if with_search else {}
        seeds = defaultdict(list)
        for cell in self.manifest["cells"]:
            seeds[cell["key"]].append(np.array(cell["seeds"], np.int64))
        self._seeds = {key: np.unique(np.concatenate(lists)) for key, lists in seeds.items()}
        self.planned = sum(map(len, self._seeds.values()))
        self._files: list[Path] = []
        self._journal_sizes: dict[Path, int] = {}
        self._parts: list[Part] = []  # the files, and then the rows of the journals
        self._checks, self._conditions = read_checks(folder), read_conditions(folder)
        self.index, self.singles = self._read_index()

    def refresh(self) -> pd.DataFrame | None:
        """Take in new runs and checks. Return the `singles` that may have changed, if any has."""
        sizes = {}
        for path in list_journals(self.folder):  # first, since each may become a part at any time
            with suppress(FileNotFoundError):
                sizes[path] = path.stat().st_size
        rules = read_checks(self.folder), read_conditions(self.folder)
        same_rules = rules == (self._checks, self._conditions)
        if same_rules and sizes == self._journal_sizes and not self._new_files():
            return None
        journals = [read_journal(path) for path in sizes]
        known = len(self._files) if same_rules else 0
        self._files += self._new_files()
        self._parts = [*self._files, *journals]
        self._checks, self._conditions = rules
        self.index, self.singles = self._read_index()
        self._journal_sizes = sizes
        return self.singles[self.singles["part"] >= known]

    def rows(self, lines: pd.DataFrame, columns: Sequence[str] = SCHEMA.names) -> pa.Table:
        """The stored rows for some lines of the index, in its order."""
        tables = [SCHEMA.empty_table().select(columns)]
        for number, wanted in lines.groupby("part")["row"]:
            part = self._standing([self._parts[number]], columns)
            tables.append(part.filter(pc.is_in(part["row"], pa.array(wanted))).select(columns))
        return pa.concat_tables(tables)

    def dataset(self) -> Dataset:
        """The results so far, as the report would read them."""
        return read_stored_rows(self.folder, self.manifest, self._parts)

    def excerpt(self, cells: list[dict[str, Any]], rows: pa.Table) -> Dataset:
        """The same for some of the manifest's cells, given their rows."""
        return read_stored_rows(self.folder, self.manifest | {"cells": cells}, [rows])

    def _new_files(self) -> list[Path]:
        whole = []
        for path in sorted(set(list_parts(self.folder)).difference(self._files)):
            with suppress(StoreError):  # the driver reports a damaged part
                read_part(path, ["key"])
                whole.append(path)
        return whole

    def _standing(self, parts: list[Part], columns: Sequence[str]) -> pa.Table:
        return standing_runs(parts, columns, None, self._conditions, self.folder)

    def _read_index(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        runs = self._standing(self._parts, ["feasible", "value_changed"])
        changed = pc.not_equal(runs["value_changed"].fill_null(""), "")
        infeasible = pc.invert(runs["feasible"].fill_null(True))
        runs = runs.drop_columns(["feasible", "value_changed"])
        runs = runs.append_column("value_changed", changed).append_column("infeasible", infeasible)
        index = runs.to_pandas(strings_to_categorical=True)
        seeds, is_planned = index["seed"].to_numpy(), np.zeros(len(index), bool)
        for key, lines in index.groupby("key", observed=True).indices.items():
            is_planned[lines] = np.isin(seeds[lines], self._seeds.get(key, []))
        planned = index[is_planned]
        if not self.searched:
            return planned, planned
        runs_of_lines = zip(index["key"], seeds.tolist(), strict=True)
        is_searched = np.array([run in self.searched for run in runs_of_lines], bool)
        return planned, index[is_planned | is_searched]
