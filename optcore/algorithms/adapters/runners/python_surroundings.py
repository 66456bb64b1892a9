"""What published Python code expects around it: NumPy 1's names, its objective, and no plots."""

import math
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from importlib import import_module
from typing import Any

import numpy as np

from optcore.algorithms.adapters.inspection.bytecode import reachable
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


_running = threading.local()


@contextmanager
def objective_by_name(
    target: Any, names: Sequence[str], objective: Callable[..., Any]
) -> Iterator[None]:
    """Let the code's calls of these global functions reach the objective of this thread's run."""
    if not names:
        yield
        return
    namespaces = {id(f.__globals__): f.__globals__ for f in reachable(target)}
    with ExitStack() as stack:
        for namespace in namespaces.values():
            own = {name: _Replaced(namespace[name]) for name in names if name in namespace}
            stack.enter_context(patched(namespace, own))
        stack.enter_context(patched(vars(_running), {"objective": objective}))
        yield


class _Replaced:
    """Stands for a function, which the study's problem may itself be made of."""

    def __init__(self, function: Any) -> None:
        self._function: Any = function._function if isinstance(function, _Replaced) else function
        self.__name__ = getattr(function, "__name__", "objective")

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        objective = getattr(_running, "objective", None)
        if objective is None:
            return self._function(*arguments, **named)
        _running.objective = None
        try:
            return objective(*arguments, **named)
        finally:
            _running.objective = objective
