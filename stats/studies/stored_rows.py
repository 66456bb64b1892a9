"""Reading part of a study, or one that is still running, as its report will read the whole."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from stats.dataset import Dataset
from stats.joining.join import merge
from stats.joining.source import Account
from stats.store.parts import Part
from stats.studies.reader import read_parts


def read_stored_rows(folder: Path, manifest: dict[str, Any], parts: Sequence[Part]) -> Dataset:
    """The runs of the manifest's cells in `parts`, which may be files or rows in memory."""
    return merge([read_parts(folder, manifest, parts, Account(str(folder)))], maximize=False)
