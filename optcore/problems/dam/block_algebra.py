"""Arithmetic on 9 x 9 blocks, for use inside kernels."""

from collections.abc import Iterable, Sequence
from typing import Any, cast

import numpy as np
from numba import types
from numba.extending import intrinsic

from optcore.compilation.numba_internals import cgutils
from optcore.jit import Array, helper
from optcore.simd.blocks import blocks
from optcore.simd.lanes import DOUBLES, LANES, WIDTH, where

BLOCK = 9
_IDENTITY = np.eye(BLOCK)
_BLOCKS = types.Array(types.float64, 3, "C")
_PAIRS = types.Array(types.int64, 2, "C")
_FUSE = ("contract",)


def pair_table(sums: Sequence[Iterable[tuple[int, int]]]) -> tuple[Array, Array]:
    """Pack lists of pairs for `add_products`: list n is `pairs[starts[n] : starts[n + 1]]`."""
    lists = [list(pairs) for pairs in sums]
    pairs = np.array([pair for pairs in lists for pair in pairs], dtype=np.int64)
    return pairs.reshape(-1, 2), np.cumsum([0, *map(len, lists)])


@cast(Any, intrinsic)  # callers leave out the first argument
def _products(_context: Any, C: Any, c: Any, A: Any, B: Any, pairs: Any, adding: Any) -> Any:
    """Sum A[a].T @ B[b] over the rows (a, b) of `pairs`, and add it to C[c] or put it there.

    Most of an analysis is this sum. Numba does not vectorise loops of nine, and BLAS is slow on so
    small a matrix, so the sum is kept in LLVM vectors of eight: the start of each row, the start of
    the last column, and the corner that is left.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        C, A, B, pairs = (
            context.make_array(signature.args[n])(context, builder, arguments[n])
            for n in (0, 2, 3, 4)
        )

        def block(stack: Any, index: Any) -> Any:
            return builder.gep(stack.data, [builder.mul(index, index.type(BLOCK * BLOCK))])

        def entry(block: Any, i: int, j: int) -> Any:
            return builder.gep(block, [cgutils.intp_t(i * BLOCK + j)])

        def row(block: Any, i: int) -> Any:
            return builder.bitcast(entry(block, i, 0), DOUBLES.as_pointer())

        def spread(number: Any) -> Any:
            return context.cast(builder, number, types.float64, LANES)

        def add(total: Any, left: Any, right: Any) -> None:
            product = builder.fmul(left, right, flags=_FUSE)
            builder.store(builder.fadd(builder.load(total), product, flags=_FUSE), total)

        target = block(C, arguments[1])
        *rows, column = (
            cgutils.alloca_once_value(builder, DOUBLES(None)) for _ in range(BLOCK + 1)
        )
        corner = cgutils.alloca_once_value(builder, DOUBLES.element(0))
        with cgutils.for_range(builder, builder.extract_value(pairs.shape, 0)) as loop:
            pair = builder.gep(pairs.data, [builder.add(loop.index, loop.index)])
            a, b = (block(S, builder.load(entry(pair, 0, n))) for n, S in enumerate((A, B)))
            for k in range(BLOCK):
                left = [builder.load(entry(a, k, i)) for i in range(BLOCK)]
                right, last = builder.load(row(b, k), align=8), builder.load(entry(b, k, WIDTH))
                for total, number in zip(rows, left, strict=True):
                    add(total, spread(number), right)
                add(column, builder.load(row(a, k), align=8), spread(last))
                add(corner, left[WIDTH], last)

        ends = [builder.extract_element(builder.load(column), cgutils.intp_t(i)) for i in range(8)]
        for i, end in enumerate([*ends, builder.load(corner)]):
            for place, gain in (row(target, i), builder.load(rows[i])), (entry(target, i, 8), end):
                added = builder.fadd(builder.load(place, align=8), gain)
                builder.store(builder.select(arguments[5], added, gain), place, align=8)

    return types.void(_BLOCKS, types.intp, _BLOCKS, _BLOCKS, _PAIRS, types.boolean), generate


@helper
def set_products(C: Array, c: int, A: Array, B: Array, pairs: Array) -> None:
    """C[c] = the sum of A[a].T @ B[b] over the `pairs`, on C-ordered stacks of blocks."""
    _products(C, c, A, B, pairs, False)


@helper
def add_products(C: Array, c: int, A: Array, B: Array, pairs: Array) -> None:
    """C[c] += that sum."""
    if len(pairs):
        _products(C, c, A, B, pairs, True)


@helper
def invert_negated(A: Array, a: int) -> None:
    """A[a] = -inverse(A[a]), by sweeps. A positive definite block needs no pivoting."""
    block = A[a]
    for k in range(BLOCK):
        scale = 1 / block[k, k]
        for j in blocks(WIDTH):
            in_k = _IDENTITY[k, j] > 0.0
            row = where(in_k, -scale, block[k, j] * scale)
            end = -scale if k == WIDTH else block[k, WIDTH] * scale
            for i in range(BLOCK):
                factor = block[i, k]
                block[i, j] = where(in_k, 0.0, block[i, j]) - factor * row
                block[i, WIDTH] = (0.0 if k == WIDTH else block[i, WIDTH]) - factor * end
            block[k, j], block[k, WIDTH] = row, end
