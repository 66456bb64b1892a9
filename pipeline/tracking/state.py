"""What a study's `.tracking/` holds: the study's id, and its experiments on a server."""

import re
from pathlib import Path
from typing import NamedTuple

from pipeline.store.files import replace_when_whole
from pipeline.tracking.location import STATE
from stats.errors import reading


class ExperimentIds(NamedTuple):
    """MLflow's ids of a study's two experiments."""

    cells: str
    singles: str


def read_id(folder: Path) -> str | None:
    """The id of the study in `folder`, if it has one. Always hexadecimal, so safe in a query."""
    found = _read(folder / STATE / "id")
    return found if re.fullmatch("[0-9a-f]{16}", found) else None


def write_id(folder: Path, study_id: str) -> None:
    _write(folder / STATE / "id", study_id)


def read_experiments(folder: Path, server: str) -> ExperimentIds | None:
    """The study's experiments on that server, if it was last logged there."""
    pattern = rf"{re.escape(server)} ([\w-]+) ([\w-]+)"
    found = re.fullmatch(pattern, _read(folder / STATE / "experiments"))
    return ExperimentIds(*found.groups()) if found else None


def write_experiments(folder: Path, server: str, ids: ExperimentIds) -> None:
    _write(folder / STATE / "experiments", " ".join([server, *ids]))


def _read(path: Path) -> str:
    with reading(path):
        return path.read_text("utf-8", "replace").strip() if path.exists() else ""


def _write(path: Path, line: str) -> None:
    with replace_when_whole(path) as file:
        file.write(f"{line}\n".encode())
