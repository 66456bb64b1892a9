"""Which files in a report's folder are optrial's, and whether a report can be written there."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from stats.errors import reading
from stats.own_files import ForeignFileError, OwnFiles

PAGE, NUMBERS, METHODS, WORKBOOK = "index.html", "stats.json", "methods.txt", "tables/tables.xlsx"
FIGURES = ("all", "summary", "none")
"""The choices of figures. The summary leaves out those of single problems."""

_USUAL = (PAGE, NUMBERS, METHODS, WORKBOOK, "tables/results.csv")
_EXHIBIT = re.compile(r"tables/[a-z0-9_]*\.(csv|tex)|figures/[a-z0-9_]*\.(svg|pdf)")
_LISTING = ".contents"  # the names of the files, which earlier releases wrote last of all
_COPYING_SECONDS = 60  # a copy's files are not all of one age


def report_files(folder: Path) -> OwnFiles:
    """The report in ``folder``, of any release."""
    files = OwnFiles(folder, "report")
    listing = folder / _LISTING
    with reading(listing), suppress(FileNotFoundError, NotADirectoryError, IsADirectoryError):
        names = listing.read_text("utf-8", "replace").splitlines()
        if PAGE in names and NUMBERS in names:
            latest = listing.stat().st_mtime + _COPYING_SECONDS
            names = [name for name in names if name in _USUAL or _EXHIBIT.fullmatch(name)]
            times = {n: (folder / n).stat().st_mtime for n in names if (folder / n).exists()}
            files.adopt([_LISTING, *names], edited={n for n in times if times[n] > latest})
    return files


def outdated_folder(folder: Path) -> Path:
    """Where a study keeps its report from when that no longer holds until there is a new one."""
    return folder.parent / f"{folder.name}.outdated"


def check_report_folder(folder: Path, inputs: object = ()) -> None:
    """Raise `ForeignFileError` if a report would replace one of its inputs, or a user's file.

    The names of new tables and figures follow from the analysis, so the writer checks those.
    """
    if os.path.lexists(folder) and not os.path.isdir(folder):
        raise ForeignFileError(f"cannot write the report to {folder}, which is not a folder")
    files = report_files(folder)
    names = {*_USUAL, *files.recorded()}
    places = names | {name.rpartition("/")[0] for name in files.recorded() if "/" in name}
    for given in inputs if isinstance(inputs, list | tuple) else [inputs]:
        if isinstance(given, str | os.PathLike) and _is_among(Path(given), folder, places):
            raise ForeignFileError(
                f"will not replace {given}, which is an input; choose another folder for the report"
            )
    files.check(names)


def _is_among(path: Path, folder: Path, names: Iterable[str]) -> bool:
    """Whether ``path`` leads to one of these files, under whatever name."""
    present = (folder / name for name in names if os.path.exists(folder / name))
    return os.path.exists(path) and any(map(path.samefile, present))


def possible_exhibits(folder: Path) -> Iterable[str]:
    """The files in ``folder`` that are named as a report's tables and figures are."""
    names = (path.relative_to(folder).as_posix() for path in folder.glob("*/*"))
    return filter(_EXHIBIT.fullmatch, names)
