"""`blocks`: a loop along a row, eight numbers at a time.

    for j in blocks(dim):
        trial[i, j] = x[a, j] + f * (x[b, j] - x[c, j])

reads like the same loop over `range(dim)`, but each `x[a, j]` is `Lanes`. The last block is masked,
so nothing beyond the row is touched. The compiler's own vectoriser starts at 32 numbers on wide
machines, which would leave the usual dimensions to scalar code. Arrays must be C-ordered float64,
and row indices must not be negative.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model

from optcore.compilation.numba_internals import (
    AbstractTemplate,
    RefType,
    cgutils,
    infer_global,
    iternext_impl,
)
from optcore.jit import Array, helper
from optcore.simd.lanes import DOUBLES, INTEGERS, LANES, MASK, WIDTH, Pointer, skip

Block = Any  # for annotations only

_INDEX = ir.IntType(64)


class _BlockType(types.Type):
    """The first column of a block, and which of its lanes lie inside the row."""

    llvm_type = ir.LiteralStructType([_INDEX, MASK.llvm_type])


class _BlocksType(types.SimpleIteratorType):
    """A pointer to the next block's first column, and the length of the row."""

    llvm_type = ir.LiteralStructType([_INDEX.as_pointer(), _INDEX])


@register_model(_BlockType)
@register_model(_BlocksType)
class _PairModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, numba_type.llvm_type)


_block = _BlockType("Block")
_blocks = _BlocksType("Blocks", _block)


def repeated(builder: Any, integer: Any) -> Any:
    """Emit a vector with one 64-bit integer in every lane."""
    first = builder.insert_element(INTEGERS(ir.Undefined), integer, cgutils.int32_t(0))
    return builder.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, WIDTH)(None))


@intrinsic
def blocks(context: Any, length: Any) -> Any:
    """Iterate over the blocks that cover columns 0 .. length - 1."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        cursor = cgutils.alloca_once_value(builder, _INDEX(0))
        return cgutils.make_anonymous_struct(builder, [cursor, values[0]])

    return _blocks(types.int64), emit


@lower_builtin("iternext", _BlocksType)
@iternext_impl(RefType.UNTRACKED)
def _next_block(context: Any, builder: Any, signature: Any, values: Any, result: Any) -> None:
    cursor, length = (builder.extract_value(values[0], k) for k in range(2))
    start = builder.load(cursor)
    left = repeated(builder, builder.sub(length, start))
    inside = builder.icmp_signed("<", INTEGERS(list(range(WIDTH))), left)
    result.set_valid(builder.icmp_signed("<", start, length))
    result.yield_(cgutils.make_anonymous_struct(builder, [start, inside]))
    builder.store(builder.add(start, _INDEX(WIDTH)), cursor)


def _takes_block(array: Any, index: Any) -> bool:
    parts = tuple(index) if isinstance(index, types.BaseTuple) else (index,)
    return (
        isinstance(array, types.Array)
        and (array.dtype, array.layout, array.ndim) == (types.float64, "C", len(parts))
        and parts in ((_block,), (types.int64, _block))
    )


@infer_global(operator.getitem)
class _Read(AbstractTemplate):
    def generic(self, given: Any, keywords: Any) -> Any:
        return LANES(*given) if _takes_block(*given) else None


@infer_global(operator.setitem)
class _Write(AbstractTemplate):
    def generic(self, given: Any, keywords: Any) -> Any:
        return types.none(*given[:2], LANES) if _takes_block(*given[:2]) else None


def _locate(context: Any, builder: Any, signature: Any, values: Any) -> tuple[Any, Any]:
    """Emit the address of `array[index]` and the mask of its lanes."""
    array = context.make_array(signature.args[0])(context, builder, values[0])
    block, offset = values[1], _INDEX(0)
    if signature.args[0].ndim == 2:
        row, block = (builder.extract_value(values[1], k) for k in range(2))
        offset = builder.mul(row, builder.extract_value(array.shape, 1))
    address = builder.gep(array.data, [builder.add(offset, builder.extract_value(block, 0))])
    return builder.bitcast(address, DOUBLES.as_pointer()), builder.extract_value(block, 1)


def _masked(builder: Any, verb: str, result: Any, arguments: list[Any]) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    name = f"llvm.masked.{verb}.v{WIDTH}f64.p0"
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


_ALIGNMENT = cgutils.int32_t(8)
_ROW_AND_BLOCK = types.Tuple((types.int64, _block))


@lower_builtin(operator.getitem, types.Array, _block)
@lower_builtin(operator.getitem, types.Array, _ROW_AND_BLOCK)
def _read(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    address, inside = _locate(context, builder, signature, values)
    return _masked(builder, "load", DOUBLES, [address, _ALIGNMENT, inside, DOUBLES(None)])


@lower_builtin(operator.setitem, types.Array, _block, LANES)
@lower_builtin(operator.setitem, types.Array, _ROW_AND_BLOCK, LANES)
def _write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    address, inside = _locate(context, builder, signature, values)
    _masked(builder, "store", ir.VoidType(), [values[2], address, _ALIGNMENT, inside])
    return context.get_dummy_value()


@intrinsic
def any_lane(context: Any, mask: Any) -> Any:
    """Whether a comparison holds in any lane. Lanes beyond a row's end were read as 0."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = builder.bitcast(values[0], ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(MASK), emit


@intrinsic
def at_column(context: Any, block: Any, column: Any) -> Any:
    """A mask of the lane of this block, if any, that is this column of the row."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        offset = builder.sub(values[1], builder.extract_value(values[0], 0))
        return builder.icmp_signed("==", INTEGERS(list(range(WIDTH))), repeated(builder, offset))

    return MASK(_block, types.int64), emit


@helper
def load_columns(columns: Pointer, x: Array, first: int, count: int) -> None:
    """Make lanes of each column of `count` rows from `first`. Spare lanes repeat the last row.

    Whole blocks are written, so `columns` needs room for up to WIDTH - 1 more.
    """
    last = first + count - 1
    for j in blocks(x.shape[1]):
        rows = (
            x[first, j], x[min(first + 1, last), j], x[min(first + 2, last), j],
            x[min(first + 3, last), j], x[min(first + 4, last), j], x[min(first + 5, last), j],
            x[min(first + 6, last), j], x[last, j],
        )  # fmt: skip
        _store_transposed(columns, rows)
        columns = skip(columns, WIDTH)


@intrinsic
def _store_transposed(context: Any, columns: Any, rows: Any) -> Any:
    """Transpose in three rounds, which swap squares of side 1, 2 and 4 across the diagonal."""
    order = ir.VectorType(cgutils.int32_t, WIDTH)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        square = cgutils.unpack_tuple(builder, values[1], WIDTH)
        for side in (1, 2, 4):
            upper = [k - side + WIDTH if k & side else k for k in range(WIDTH)]
            lower = [k + side for k in upper]
            square = [
                builder.shuffle_vector(
                    square[i & ~side], square[i | side], order(lower if i & side else upper)
                )
                for i in range(WIDTH)
            ]
        for i, column in enumerate(square):
            builder.store(column, builder.gep(values[0], [_INDEX(i)]))
        return context.get_dummy_value()

    return types.none(columns, rows), emit
