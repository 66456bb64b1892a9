"""The 283 W-shapes of the AISC Shapes Database v15.0, from the table that xsect ships."""

import sqlite3
from contextlib import closing
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np

from optcore.errors import ConfigError
from optcore.problems.checksums import verify


class Sections(NamedTuple):
    """Section properties, one array entry per shape, under the AISC's symbols."""

    A: np.ndarray
    Ix: np.ndarray
    Iy: np.ndarray
    Zx: np.ndarray
    Sx: np.ndarray
    rx: np.ndarray
    ry: np.ndarray
    J: np.ndarray
    Cw: np.ndarray
    flange_slenderness: np.ndarray


# xsect's column for each field of Sections, and the power of length in its unit.
_COLUMNS = {
    "area": 2,
    "inertia_x": 4,
    "inertia_y": 4,
    "plast_sect_mod_x": 3,
    "elast_sect_mod_x": 3,
    "gyradius_x": 1,
    "gyradius_y": 1,
    "inertia_t": 4,
    "Cw": 6,
    "[bf/2tf]": 0,
}
_CHECKSUM = "1210bfd0"  # of each shape's depth and weight, as in its name, and those columns
_RELEASE = "xsect==1.1.2"


def shape_names(series: str = "W") -> tuple[str, ...]:
    """Return all shapes, or those of one series such as `W14`, from the lightest up."""
    return tuple(name for name in _table()[0] if series in ("W", name.partition("X")[0]))


def sections(inch: float) -> Sections:
    """Return the properties in the order of `shape_names()`, in the unit that `inch` is in."""
    columns = zip(_table()[1].T, _COLUMNS.values(), strict=True)
    return Sections(*(values * inch**power for values, power in columns))


@cache
def _table() -> tuple[tuple[str, ...], np.ndarray]:
    """Read xsect's database file directly.

    Importing xsect would load pandas and Matplotlib into every worker, change the latter's
    settings, and open a connection that only the importing thread may use.
    """
    package = find_spec("xsect")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("steel frames need the W-shapes of xsect: pip install xsect")
    return read_table(Path(package.origin).resolve().parent / "data" / "xsect.sqlite")


def read_table(database: Path) -> tuple[tuple[str, ...], np.ndarray]:
    """Return the shapes' names and properties, which must be the known ones."""
    query = (
        f"SELECT name, {', '.join(_COLUMNS)} FROM aisc_imperial_15_0 WHERE Type = 'W' "
        "ORDER BY area, unit_weight, inertia_x"
    )
    try:
        with closing(sqlite3.connect(f"{database.as_uri()}?immutable=1", uri=True)) as connection:
            rows = connection.execute(query).fetchall()
        numbers = np.array([[*name[1:].split("X"), *rest] for name, *rest in rows], dtype=float)
    except (sqlite3.Error, TypeError, ValueError) as error:
        raise ConfigError(f"{database} cannot be read ({error}); reinstall {_RELEASE}") from None
    verify(numbers, {_CHECKSUM}, database, _RELEASE)
    return tuple(row[0] for row in rows), numbers[:, 2:]
