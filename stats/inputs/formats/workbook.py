"""XLSX workbooks and DataFrames."""

import warnings
import zipfile
from pathlib import Path

import pandas as pd

from stats.inputs.formats.grid import Grid, grid_of, refusing
from stats.limits import check_limit


def workbook_grids(path: Path) -> list[Grid]:
    """Return the sheets that hold anything. A formula gives its saved result."""
    import openpyxl

    grids = []
    cause = f"{path} is damaged, has a password or is not an XLSX workbook"
    # openpyxl lets the errors of zip, zlib and XML parsers through.
    with refusing(Exception, f"{cause} (<error>); save it as plain XLSX or CSV"):
        with zipfile.ZipFile(path) as archive:
            check_limit("MB", sum(entry.file_size for entry in archive.infolist()) / 1e6, path)
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # some writers state a size that leaves rows out
                rows, hidden = sheet.iter_rows(values_only=True), sheet.sheet_state != "visible"
                grids.append(grid_of(rows, path, sheet=sheet.title, hidden=hidden))
    return [grid for grid in grids if grid.rows]


def frame_grid(frame: pd.DataFrame, name: str) -> Grid:
    """Return a DataFrame's header and rows, with any index that is more than a row number."""
    check_limit("cells", frame.size, name)
    if frame.index.names != [None] or frame.index.dtype.kind not in "iu":
        names = ["" if level is None else level for level in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    header = [list(frame.columns.get_level_values(i)) for i in range(frame.columns.nlevels)]
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return grid_of([*header, *rows], name, first=1 - len(header))
