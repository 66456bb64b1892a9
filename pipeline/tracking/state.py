"""What a study's `.tracking/` holds: the study's id, and its pages on a server."""

import re
from pathlib import Path

from pipeline.store.files import replace_when_whole
from pipeline.tracking.internals.pages import Pages
from pipeline.tracking.location import STATE
from stats.errors import reading


def read_id(folder: Path) -> str | None:
    """The id of the study in `folder`, if it has one. Always hexadecimal, so safe in a query."""
    found = _read(folder / STATE / "id")
    return found if re.fullmatch("[0-9a-f]{16}", found) else None


def write_id(folder: Path, study_id: str) -> None:
    _write(folder / STATE / "id", study_id)


def read_pages(folder: Path, server: str) -> Pages | None:
    """The study's pages on that server, if it was last logged there."""
    pattern = rf"{re.escape(server)} ([\w-]+) ([\w-]+) (True|False)"
    found = re.fullmatch(pattern, _read(folder / STATE / "pages"))
    return Pages(found[1], found[2], found[3] == "True") if found else None


def write_pages(folder: Path, server: str, pages: Pages) -> None:
    _write(folder / STATE / "pages", " ".join([server, *map(str, pages)]))


def _read(path: Path) -> str:
    with reading(path):
        return path.read_text("utf-8", "replace").strip() if path.exists() else ""


def _write(path: Path, line: str) -> None:
    with replace_when_whole(path) as file:
        file.write(f"{line}\n".encode())
