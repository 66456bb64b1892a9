"""The rows of ``runs.csv`` as a DataFrame, read from the store: the file may be out of date."""

from pathlib import Path

import numpy as np
import pandas as pd

from pipeline.errors import StudyError
from pipeline.outputs.runs_csv import COLUMNS
from stats.store.manifest import MANIFEST, has_manifest, read_manifest
from stats.store.parts import list_parts
from stats.store.standing import standing_runs

_IDENTITY = ["algorithm", "problem", "dim"]


def read_study(folder: Path) -> tuple[pd.DataFrame, bool]:
    """The runs, and whether the study asks for a report."""
    if not has_manifest(folder):
        raise StudyError(f"{folder} is not a study folder: it has no {MANIFEST}")
    manifest = read_manifest(folder)
    cells = pd.DataFrame(manifest["cells"], columns=["key", *_IDENTITY, "seeds"])
    asked = cells.loc[cells.index.repeat(cells["seeds"].map(len)), ["key", *_IDENTITY]]
    asked["seed"] = np.concatenate(list(cells["seeds"]))
    outcome = [name for name in COLUMNS if name not in _IDENTITY]
    stored = standing_runs(list_parts(folder), outcome, set(cells["key"])).select(["key", *outcome])
    runs = asked.merge(stored.to_pandas(), on=["key", "seed"])
    return runs[list(COLUMNS)], manifest["config"]["report"]["enabled"]


def no_runs() -> pd.DataFrame:
    return pd.DataFrame(columns=list(COLUMNS))
