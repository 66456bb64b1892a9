"""MATLAB's .mat files. SciPy reads those up to version 7, and mat73 those of version 7.3."""

import math
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from stats.errors import InputError
from stats.inputs.formats.grid import Grid, refusing
from stats.inputs.formats.nested import nested_grids
from stats.limits import check_limit


def matlab_grids(path: Path) -> list[Grid]:
    """Return the grids in each variable, which is the sheet's name."""
    check_limit("MB", path.stat().st_size / 1e6, path)
    # The libraries let the errors of zlib and their parsers through.
    guard = refusing(Exception, f"{path} is damaged or is not a MAT-file (<error>)")
    with guard, warnings.catch_warnings(action="ignore"):
        variables = {k: _plain(v) for k, v in _load(path).items() if not k.startswith("__")}
    arrays = {name: value for name, value in variables.items() if isinstance(value, list | dict)}
    scalars = {name: value for name, value in variables.items() if name not in arrays}
    grids = [grid for name, value in arrays.items() for grid in nested_grids(value, path, name)]
    return grids + nested_grids(scalars, path, "scalars")


def _load(path: Path) -> dict[str, Any]:
    from scipy.io import loadmat, matlab, whosmat

    with path.open("rb") as stream:
        if stream.read(19) == b"# Created by Octave":
            raise InputError(f"{path} is in Octave's own text format; write it with save -v7")
    if matlab.matfile_version(path)[0] < 2:
        check_limit("cells", sum(math.prod(shape) for _, shape, _ in whosmat(path)), path)
        return loadmat(path, simplify_cells=True)

    import h5py
    import mat73

    sizes = []
    with h5py.File(path) as file:
        file.visititems(lambda name, item: sizes.append(getattr(item, "size", 0)))
    check_limit("cells", sum(sizes), path)
    return mat73.loadmat(path, verbose=False)


def _plain(value: Any) -> Any:
    """Return arrays as lists and structures as dictionaries."""
    if isinstance(value, np.ndarray):
        items = np.squeeze(value).tolist() if value.size else None
        return _plain(items) if value.dtype.kind == "O" else items
    if isinstance(value, list):
        return _plain(value[0]) if len(value) == 1 else list(map(_plain, value))
    if hasattr(value, "_fieldnames"):
        value = {name: getattr(value, name) for name in value._fieldnames}
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    return value
