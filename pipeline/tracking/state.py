"""What tracking keeps in a study's `.tracking/`: the study's id, and its page on a server."""

import re
from pathlib import Path

from pipeline.store.files import replace_when_whole
from pipeline.tracking.location import STATE
from stats.errors import reading


def read_id(folder: Path) -> str | None:
    """The id of the study in `folder`, if it has one. Always hexadecimal, so safe in a query."""
    found = _read(folder / STATE / "id")
    return found if re.fullmatch("[0-9a-f]{16}", found) else None


def write_id(folder: Path, study_id: str) -> None:
    _write(folder / STATE / "id", study_id)


def read_page(folder: Path, server: str) -> str:
    """The address of the study's page on that server, or else the server's own."""
    page = _read(folder / STATE / "page")
    return page if page.startswith(f"{server}/#/") and page.isprintable() else f"{server}/"


def write_page(folder: Path, page: str) -> None:
    _write(folder / STATE / "page", page)


def _read(path: Path) -> str:
    with reading(path):
        return path.read_text("utf-8", "replace").strip() if path.exists() else ""


def _write(path: Path, line: str) -> None:
    with replace_when_whole(path) as file:
        file.write(f"{line}\n".encode())
