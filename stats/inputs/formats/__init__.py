"""File formats. Each turns a file into grids of text cells, and knows nothing of layouts."""

import zipfile
from dataclasses import replace
from pathlib import Path

from stats.errors import InputError
from stats.inputs.formats.delimited import delimited_grid
from stats.inputs.formats.grid import Grid, read_text
from stats.inputs.formats.latex import latex_grids
from stats.inputs.formats.matlab import matlab_grids
from stats.inputs.formats.nested import json_grids
from stats.inputs.formats.pairs import is_pairs, pairs_grid
from stats.inputs.formats.workbook import workbook_grids

_BINARY = {".xlsx": workbook_grids, ".xlsm": workbook_grids, ".mat": matlab_grids}
_TEXT = {".json": json_grids, ".jsonl": json_grids, ".tex": latex_grids}
_REFUSED = {
    **dict.fromkeys((".xls", ".ods"), "is a kind of workbook that is not read; save it as XLSX"),
    **dict.fromkeys((".zip", ".gz"), "is an archive; unpack it, and give the folder or the files"),
}
SUFFIXES = (*_BINARY, *_TEXT, ".csv", ".tsv", ".txt", ".dat", ".md", ".xls", ".ods", "")
"""The endings of the files in a folder that may be tables."""


def read_grids(path: Path, encoding: str | None) -> list[Grid]:
    """Read a file in the format that its ending names. Any other is delimited text."""
    suffix = path.suffix.lower()
    if suffix in _REFUSED:
        raise InputError(f"{path} {_REFUSED[suffix]}")
    if suffix in _BINARY or zipfile.is_zipfile(path):
        return _BINARY.get(suffix, workbook_grids)(path)
    text, note = read_text(path, encoding)
    read = _TEXT.get(".tex" if "\\begin{tabular" in text else suffix)
    plain = pairs_grid if not read and suffix != ".md" and is_pairs(text) else delimited_grid
    grids = read(text, path) if read else [plain(text, path)]
    return [replace(grid, note=note) for grid in grids]
