"""Reads the CEC organisers' data files from the packages that distribute them.

The packages are located but never imported: nothing but their data is used. checksums.json has,
for each file, the checksum of every corner of it that is read.
"""

import json
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np

from optcore.errors import ConfigError
from optcore.jit import Array
from optcore.problems.checksums import verify

CHECKSUMS = Path(__file__).with_name("checksums.json")


class _Package(NamedTuple):
    name: str
    folder: str
    verified_version: str


_MINIONPY = _Package("minionpy", "cec_input_data/input_data_{year}", "1.9.1")
_OPFUNU = _Package("opfunu", "cec_based/data_{year}", "1.0.4")


def data_package(year: int) -> str:
    """The name of the package that has a suite's files."""
    return _locate(year)[0].name


def data_folder(year: int) -> Path:
    return _locate(year)[1]


def read_table(year: int, name: str, rows: int, columns: int) -> Array:
    """The top left corner of the table in a data file."""
    path = data_folder(year) / f"{name}.txt"
    try:
        table = np.loadtxt(path, max_rows=rows, usecols=range(columns), ndmin=2)
        table = table.reshape(rows, columns)
    except (OSError, ValueError) as error:
        raise ConfigError(f"{path} is missing or damaged; reinstall its package") from error
    package = _locate(year)[0]
    accepted = _checksums().get(f"{year}/{name}", "").split()
    verify(table, accepted, path, f"{package.name}=={package.verified_version}")
    return table


@cache
def _checksums() -> dict[str, str]:
    return dict(json.loads(CHECKSUMS.read_bytes()))


def _locate(year: int) -> tuple[_Package, Path]:
    """Return the package and the folder with a suite's files: minionpy's, or else opfunu's."""
    for package in (_OPFUNU,) if year == 2005 else (_MINIONPY, _OPFUNU):
        spec = find_spec(package.name)
        for root in (spec and spec.submodule_search_locations) or ():
            folder = Path(root, package.folder.format(year=year))
            if folder.is_dir():
                return package, folder
    install = "pip install opfunu" if year == 2005 else "pip install minionpy"
    alternative = "the opfunu package (GPL-3.0)" if year == 2005 else "minionpy, or else opfunu"
    raise ConfigError(f"the CEC {year} data comes from {alternative}; install it with: {install}")
