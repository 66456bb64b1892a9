"""What published Python code expects around it: NumPy 1's names, and plots that do not wait."""

import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import numpy as np

from optcore.algorithms.adapters.runners.patching import patched

_BLOCKING_PLOTS = ("show", "pause")
_NUMPY_1: dict[str, Any] = {
    **dict.fromkeys(("Inf", "Infinity", "infty", "PINF"), np.inf),
    **dict.fromkeys(("NaN", "NAN"), np.nan),
    "float_": np.float64,
    "NINF": -np.inf,
    "PZERO": 0.0,
    "NZERO": -0.0,
    "math": math,
    "longfloat": np.longdouble,
    "int": int,
    "float": float,
    "complex": complex,
    "object": object,
    "str": str,
    "complex_": np.complex128,
    "string_": np.bytes_,
    "unicode_": np.str_,
    "bool8": np.bool_,
    "product": np.prod,
    "cumproduct": np.cumprod,
    "alltrue": np.all,
    "sometrue": np.any,
    "round_": np.round,
    "mat": np.asmatrix,
    "row_stack": np.vstack,
    "trapz": np.trapezoid,
    "in1d": lambda first, second, **named: np.isin(np.ravel(first), second, **named),
    "asfarray": lambda values, dtype=float: np.asarray(values, dtype),
    "asscalar": lambda array: array.item(),
    "msort": lambda values: np.sort(values, axis=0),
}
_REMOVED = {name: value for name, value in _NUMPY_1.items() if name not in vars(np)}


@contextmanager
def expected_surroundings(shows_plots: bool) -> Iterator[None]:
    """Supply the names that NumPy has removed, and keep windows from opening or piling up."""
    with patched(vars(np), _REMOVED):
        name = "matplotlib.pyplot"
        pyplot = import_module(name) if shows_plots else sys.modules.get(name)
        if pyplot is None:
            yield
            return
        figures = set(pyplot.get_fignums())
        try:
            with patched(vars(pyplot), dict.fromkeys(_BLOCKING_PLOTS, lambda *_, **__: None)):
                yield
        finally:
            for number in set(pyplot.get_fignums()) - figures:
                pyplot.close(number)
