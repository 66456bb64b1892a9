"""The kernel of the recipes as a function that C can call."""

from typing import Any

from numba import carray, types
from numba.extending import intrinsic

from optcore.compilation.numba_internals import c_address
from optcore.jit import Array, kernel
from optcore.model import CFunction
from optcore.problems.functions.kernel import evaluate


def c_function(plan: Array, numbers: Array, result: Array) -> CFunction:
    """Return the function of a packed recipe. The three arrays must outlive its calls."""
    tables = plan.ctypes.data, numbers.ctypes.data, result.ctypes.data
    return CFunction(c_address(_value_at, (types.intp,) * 5), tables)


@intrinsic
def _as_pointer(context: Any, address: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.inttoptr(values[0], context.get_value_type(signature.return_type))

    return types.voidptr(types.intp), emit


@kernel
def _value_at(x: int, dim: int, plan: int, numbers: int, result: int) -> float:
    return evaluate(
        carray(_as_pointer(x), (1, dim), types.float64),
        carray(_as_pointer(plan), 1, types.int64),
        carray(_as_pointer(numbers), 1, types.float64),
        carray(_as_pointer(result), 1, types.float64),
    )
