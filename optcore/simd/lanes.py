"""`Lanes`: a Numba type that holds one number of each of eight points.

Code written as if for one point then works on eight, whether or not the compiler would have
vectorised it. LLVM maps the type to one AVX-512 register, two of AVX2 or four of NEON. Every lane
goes through the same instructions, so a point's value does not depend on the rest of its batch.
Plain numbers mix freely with lanes. The functions here can be called only from compiled code.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_cast,
    models,
    register_model,
    type_callable,
)

from optcore.compilation.numba_internals import Conversion, cgutils

WIDTH = 8

# For annotations only.
Lanes = Any
Pointer = Any

DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)
_FUSE = ("contract",)  # allow fused multiply-add, and no other liberty


class _LanesType(types.Type):
    llvm_type = DOUBLES

    def can_convert_from(self, context: Any, other: types.Type) -> Any:
        return Conversion.safe if isinstance(other, types.Float | types.Integer) else None


class _MaskType(types.Type):
    llvm_type = ir.VectorType(ir.IntType(1), WIDTH)


@register_model(_LanesType)
@register_model(_MaskType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, numba_type.llvm_type)


LANES, MASK = _LanesType("Lanes"), _MaskType("LanesMask")


@lower_cast(types.Float, _LanesType)
@lower_cast(types.Integer, _LanesType)
def _broadcast(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    number = context.cast(builder, value, source, types.float64)
    first = builder.insert_element(DOUBLES(ir.Undefined), number, cgutils.int32_t(0))
    return builder.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, WIDTH)(None))


def _define(function: Any, result: Any, arguments: tuple[Any, ...], emit: Callable) -> None:
    """Let compiled code call `function` on lanes; `emit(builder, *values)` writes the LLVM."""

    def match(*given: Any) -> Any:
        return result(*arguments) if LANES in given or MASK in given else None

    typers = {1: lambda a: match(a), 2: lambda a, b: match(a, b)}
    type_callable(function)(lambda context: typers[len(arguments)])
    lower_builtin(function, *arguments)(lambda _, builder, __, values: emit(builder, *values))


def _intrinsic(result: Any, arguments: tuple[Any, ...], emit: Callable) -> Any:
    """A new function for compiled code; `emit(builder, *values)` writes the LLVM."""
    typed = result(*arguments), lambda _, builder, __, values: emit(builder, *values)
    typers = {1: lambda _, a: typed, 2: lambda _, a, b: typed, 3: lambda _, a, b, c: typed}
    return intrinsic(typers[len(arguments)])


def _llvm(name: str) -> Callable:
    def emit(builder: Any, x: Any) -> Any:
        signature = ir.FunctionType(DOUBLES, [DOUBLES])
        full_name = f"llvm.{name}.v{WIDTH}f64"
        return builder.call(
            cgutils.get_or_insert_function(builder.module, signature, full_name), [x]
        )

    return emit


def _define_operators() -> None:
    pair = (LANES, LANES)
    for functions, emit in {
        (operator.add, operator.iadd): lambda b, x, y: b.fadd(x, y, flags=_FUSE),
        (operator.sub, operator.isub): lambda b, x, y: b.fsub(x, y, flags=_FUSE),
        (operator.mul, operator.imul): lambda b, x, y: b.fmul(x, y, flags=_FUSE),
        (operator.truediv,): lambda b, x, y: b.fdiv(x, y),
    }.items():
        for function in functions:
            _define(function, LANES, pair, emit)
    _define(operator.lt, MASK, pair, lambda b, x, y: b.fcmp_ordered("<", x, y))
    _define(operator.gt, MASK, pair, lambda b, x, y: b.fcmp_ordered(">", x, y))
    _define(operator.le, MASK, pair, lambda b, x, y: b.fcmp_ordered("<=", x, y))
    _define(operator.and_, MASK, (MASK, MASK), lambda b, x, y: b.and_(x, y))
    _define(operator.or_, MASK, (MASK, MASK), lambda b, x, y: b.or_(x, y))
    _define(operator.invert, MASK, (MASK,), lambda b, x: b.not_(x))
    _define(operator.neg, LANES, (LANES,), lambda b, x: b.fneg(x))
    _define(abs, LANES, (LANES,), _llvm("fabs"))


_define_operators()

# The low bits of the float 2^52 + k are the integer k, which converts between the two without
# instructions that AVX2 lacks.
_MAGIC = 2.0**52 + 1023


def _power_of_two(builder: Any, k: Any) -> Any:
    biased = builder.bitcast(builder.fadd(k, DOUBLES([_MAGIC] * WIDTH)), INTEGERS)
    return builder.bitcast(builder.shl(biased, INTEGERS([52] * WIDTH)), DOUBLES)


def _exponent(builder: Any, x: Any) -> Any:
    biased = builder.lshr(builder.bitcast(x, INTEGERS), INTEGERS([52] * WIDTH))
    padded = builder.or_(biased, builder.bitcast(DOUBLES([2.0**52] * WIDTH), INTEGERS))
    return builder.fsub(builder.bitcast(padded, DOUBLES), DOUBLES([_MAGIC] * WIDTH))


def _remainder(builder: Any, x: Any) -> Any:
    # Not to be fused with a product that gave x, whose rounding error can exceed 1/2.
    return builder.fsub(x, _llvm("rint")(builder, x))


def _product(builder: Any, x: Any, y: Any) -> Any:
    # Numba would let an operation without flags be fused. This one says nothing about a product.
    return builder.fmul(x, y, flags=("arcp",))


def _lane_sum(builder: Any, x: Any) -> Any:
    for step in (4, 2, 1):
        swapped = ir.VectorType(cgutils.int32_t, WIDTH)([k ^ step for k in range(WIDTH)])
        x = builder.fadd(x, builder.shuffle_vector(x, x, swapped))
    return builder.extract_element(x, cgutils.int32_t(0))


lanes = _intrinsic(LANES, (LANES,), lambda builder, x: x)  # a number, in every lane
sqrt = _intrinsic(LANES, (LANES,), _llvm("sqrt"))
floor = _intrinsic(LANES, (LANES,), _llvm("floor"))
rint = _intrinsic(LANES, (LANES,), _llvm("rint"))
remainder = _intrinsic(LANES, (LANES,), _remainder)  # x - rint(x), exactly
product = _intrinsic(LANES, (LANES, LANES), _product)  # rounded before any sum, as in NumPy
lane_sum = _intrinsic(types.float64, (LANES,), _lane_sum)
power_of_two = _intrinsic(LANES, (LANES,), _power_of_two)  # for whole k in [-1022, 1023]
exponent = _intrinsic(LANES, (LANES,), _exponent)  # floor(log2(x)), for normal x > 0
where = _intrinsic(LANES, (MASK, LANES, LANES), lambda b, mask, x, y: b.select(mask, x, y))


@intrinsic
def pointer(context: Any, array: Any) -> Any:
    """A pointer to the first element of a contiguous array, which the caller must keep alive."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return context.make_array(array)(context, builder, values[0]).data

    return types.CPointer(array.dtype)(array), emit


@intrinsic
def lanes_pointer(context: Any, address: Any) -> Any:
    """Use memory for lanes. Aligning the address skips less than the room of one."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        padded = builder.add(values[0], cgutils.intp_t(8 * WIDTH - 1))
        aligned = builder.and_(padded, cgutils.intp_t(-8 * WIDTH))
        return builder.inttoptr(aligned, DOUBLES.as_pointer())

    return types.CPointer(LANES)(types.intp), emit


@intrinsic
def load_half(context: Any, numbers: Any) -> Any:
    """Lanes whose first half are the numbers at a pointer. The others repeat them."""
    half = ir.VectorType(ir.DoubleType(), WIDTH // 2)
    twice = ir.VectorType(cgutils.int32_t, WIDTH)([*range(half.count)] * 2)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        loaded = builder.load(builder.bitcast(values[0], half.as_pointer()), align=8)
        return builder.shuffle_vector(loaded, loaded, twice)

    return LANES(types.CPointer(types.float64)), emit


@intrinsic
def skip(context: Any, start: Any, count: Any) -> Any:
    """The pointer `count` elements after `start`."""
    return start(start, types.intp), lambda _, builder, __, v: builder.gep(v[0], [v[1]])


# Working memory for a kernel that makes no array. `allocate` takes bytes, and gives 0 if it fails.
allocate = types.ExternalFunction("PyMem_RawMalloc", types.intp(types.intp))
release = types.ExternalFunction("PyMem_RawFree", types.void(types.intp))


@intrinsic
def lane(context: Any, x: Any, index: Any) -> Any:
    """The number in one lane."""
    return types.float64(LANES, types.intp), lambda _, builder, __, v: builder.extract_element(*v)
