"""Reading what a user's function returned.

NumPy would quietly read None as NaN, a masked value as whatever lies under the mask, and text,
True or a complex number as a real number.
"""

import math
from typing import Any

import numpy as np

from optcore.errors import ConfigError
from optcore.jit import Array
from optcore.user_model.failures import FunctionConfigError
from optcore.wording import counted

# The roles of the functions, as messages name them.
OBJECTIVE = "the objective"
CONSTRAINT = "a constraint"
EQUALITY = "an equality"
PRECHECK = "a precheck"

REAL = frozenset({float, np.float64, int})
"""The types that need no closer look."""

_FLOAT64 = np.dtype(float)


def number(returned: Any) -> float:
    """Read the objective's value at one point."""
    if type(returned) in REAL:
        return returned
    if isinstance(returned, tuple) and len(returned) == 2:
        raise FunctionConfigError(
            "the objective must give one number per point, not 2; "
            "if it returns (f, g), pass constraints=True"
        )
    values = numbers(OBJECTIVE, returned)
    if len(values) != 1:
        raise FunctionConfigError(
            f"the objective must give one number per point, not {len(values)}"
        )
    return values[0]


def numbers(role: str, returned: Any) -> list[float]:
    """Read the values at one point into a new list, since a function may use its own again."""
    kind = type(returned)
    if kind in REAL:
        return [returned]
    if kind is list or kind is tuple:
        if REAL.issuperset(map(type, returned)):
            return list(returned)
        return [value for part in returned for value in numbers(role, part)]
    if kind is not np.ndarray or returned.dtype != _FLOAT64:
        returned = array(role, returned)
    return returned.ravel().tolist()


def pair(returned: Any) -> tuple[Any, Any]:
    """Split what the objective returns under `constraints=True`."""
    if isinstance(returned, tuple | list) and len(returned) == 2:
        return returned[0], returned[1]
    if returned is None:
        raise _refusal(OBJECTIVE, None)
    if returned is np.ma.masked or (isinstance(returned, float) and math.isnan(returned)):
        return math.nan, math.nan
    raise FunctionConfigError(
        f"with constraints=True the objective must return (f, g), not {_shown(returned)}"
    )


def rows(role: str, returned: Any, size: int) -> Array:
    """Read the values of a batch of `size` points, with one row for each."""
    values = array(role, returned)
    if values.ndim not in (1, 2) or len(values) != size:
        raise FunctionConfigError(
            f"with batch=True {role} must give one row per point: {counted(size, 'point')} "
            f"gave shape {values.shape}; points are the rows of X, so reduce over axis=1 and "
            "join constraints with numpy.column_stack"
        )
    return values.reshape(size, -1)


def array(role: str, returned: Any) -> Array:
    """Return a new float array, with NaN for masked values."""
    try:
        if isinstance(returned, list | tuple):
            if not REAL.issuperset(map(type, returned)):
                returned = [array(role, part) for part in returned]
            return np.array(returned, dtype=float)
        values = np.asarray(returned)
        if values.dtype.kind in "fiu":
            values = np.array(values, dtype=float, order="C")
        elif values.dtype.kind == "O":
            values = np.array([_real(role, item) for item in values.flat]).reshape(values.shape)
        else:
            raise TypeError
    except ConfigError:
        raise
    except (TypeError, ValueError):
        raise _refusal(role, returned) from None
    if isinstance(returned, np.ma.MaskedArray):
        values[np.ma.getmaskarray(returned)] = np.nan
    return values


def _real(role: str, item: Any) -> float:
    if item is None or isinstance(item, bool | np.bool_ | str | bytes | np.complexfloating):
        raise _refusal(role, item)
    return math.nan if item is np.ma.masked else float(item)


def _refusal(role: str, returned: Any) -> ConfigError:
    message = f"{role} must return real numbers, not {_shown(returned)}"
    if returned is None:
        return ConfigError(message)
    if role in (CONSTRAINT, PRECHECK):
        message += "; write x >= 1 as the number 1 - x, feasible where it is at most 0"
    return FunctionConfigError(message)


def _shown(returned: Any) -> str:
    return " ".join(repr(returned).split())[:80]
