"""The one kernel that evaluates every recipe. packing.py gives the layout of its tables."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from optcore.compilation.numba_internals import cgutils
from optcore.jit import Array, helper, in_place_kernel
from optcore.problems.functions.basic import BASIC_FUNCTIONS
from optcore.problems.functions.packing import TILE
from optcore.problems.functions.recipe import Blend
from optcore.simd.blocks import load_columns
from optcore.simd.elementary import exp, round_to_halves
from optcore.simd.lanes import (
    WIDTH,
    Lanes,
    Pointer,
    allocate,
    lane,
    lanes,
    lanes_pointer,
    load_half,
    pointer,
    release,
    skip,
    sqrt,
    where,
)


@intrinsic
def _call_basic(context: Any, code: Any, z: Any, n: Any, c: Any) -> Any:
    """BASIC_FUNCTIONS[code](z, n, c), as a jump table."""
    signature = z.dtype(z, types.intp, c)

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        result = cgutils.alloca_once(builder, context.get_value_type(z.dtype))
        end = builder.append_basic_block()
        switch = builder.switch(values[0], end)
        function: Any  # a Numba dispatcher
        for index, function in enumerate(BASIC_FUNCTIONS):
            function.compile(signature.args)
            compiled = function.overloads[signature.args]
            context.add_linking_libs([compiled.library])
            case = builder.append_basic_block()
            switch.add_case(index, case)
            builder.position_at_end(case)
            value = context.call_internal(builder, compiled.fndesc, signature, values[1:])
            builder.store(value, result)
            builder.branch(end)
        builder.position_at_end(end)
        return builder.load(result)

    return z.dtype(types.intp, *signature.args), emit


@helper
def _rotate(y: Pointer, z: Pointer, tiles: int, plan: Pointer, numbers: Pointer) -> tuple:
    """z = M y. Returns the two pointers, moved past the tiles."""
    for _ in range(tiles):
        columns = plan[0]
        z0 = z1 = z2 = z3 = lanes(0.0)
        for j in range(columns):
            value = y[plan[1 + TILE + j]]
            z0 += numbers[0] * value
            z1 += numbers[1] * value
            z2 += numbers[2] * value
            z3 += numbers[3] * value
            numbers = skip(numbers, TILE)
        z[plan[1]], z[plan[2]], z[plan[3]], z[plan[4]] = z0, z1, z2, z3
        plan = skip(plan, 1 + TILE + columns)
    return plan, numbers


@helper
def _rotate_one(y: Pointer, z: Pointer, tiles: int, plan: Pointer, numbers: Pointer) -> tuple:
    """As `_rotate` for a lone point, with a tile's rows as the lanes. The sums are the same."""
    for _ in range(tiles):
        columns, rows = plan[0], lanes(0.0)
        for j in range(columns):
            rows += load_half(numbers) * lane(y[plan[1 + TILE + j]], 0)
            numbers = skip(numbers, TILE)
        for k in range(TILE):
            z[plan[1 + k]] = lane(rows, k)
        plan = skip(plan, 1 + TILE + columns)
    return plan, numbers


@helper
def _blend(rule: int, count: int, values: Pointer, distances: Pointer, weights: Pointer) -> Lanes:
    """The weighted mean of the values. `distances` has each d², and `weights` d² / (2 dim σ²)."""
    largest = total = mean = lanes(0.0)
    for c in range(count):
        weight = exp(-weights[c])
        if rule == Blend.CEC2014:
            weight = where(distances[c] > 0.0, weight / sqrt(distances[c]), 1e99)
        weights[c] = weight
        largest = where(weight > largest, weight, largest)
    damping = lanes(1.0)
    if rule == Blend.CEC2005:
        fifth = largest * largest * largest * largest * largest
        damping = 1.0 - fifth * fifth
    # Very small weights are lifted, exactly, so that their products keep their precision.
    lift = where(largest < 1e-100, 2.0**400, 1.0)
    for c in range(count):
        weight = where(weights[c] < largest, weights[c] * damping, weights[c])
        weight = where(largest > 0.0, weight * lift, 1.0)
        total += weight
        mean += weight * values[c]
    return mean / total


@in_place_kernel
def evaluate(points: Array, packed_plan: Array, packed_numbers: Array, result: Array) -> float:
    """Write the values to `result`, which is quicker than making an array. Return the first."""
    header = pointer(packed_plan)
    dim, longest, rule, rounded, count = header[0], header[1], header[2], header[3], header[4]
    size = points.shape[0]
    if points.shape[1] != dim:
        raise ValueError("the points do not have the function's dimension")
    memory = allocate(8 * WIDTH * (2 * dim + longest + 3 * count + WIDTH))
    if not memory:
        raise MemoryError
    x = lanes_pointer(memory)
    y, rotated, values = skip(x, dim), skip(x, 2 * dim), skip(x, 2 * dim + longest)
    distances, weights = skip(values, count), skip(values, 2 * count)
    for first in range(0, size, WIDTH):
        plan, numbers = skip(header, 5), skip(pointer(packed_numbers), 1)

        filled = min(WIDTH, size - first)
        if filled > 1:
            load_columns(x, points, first, filled)
        else:
            for i in range(dim):
                x[i] = lanes(points[first, i])
        if rounded:
            for i in range(dim):
                x[i] = round_to_halves(x[i], x[i] - numbers[3 + i])

        for c in range(count):
            tiles, terms = plan[0], plan[1]
            factor, bias, spread = numbers[0], numbers[1], numbers[2]
            distance = total = lanes(0.0)
            for i in range(dim):
                gap = x[i] - numbers[3 + i]
                y[i] = gap
                distance += gap * gap
            plan, numbers = skip(plan, 2), skip(numbers, 3 + dim)
            if filled > 1:
                plan, numbers = _rotate(y, rotated, tiles, plan, numbers)
            else:
                plan, numbers = _rotate_one(y, rotated, tiles, plan, numbers)
            z = rotated if tiles else y
            for _ in range(terms):
                length = plan[1]
                if plan[2]:
                    for i in range(length):
                        z[i] = round_to_halves(z[i], z[i])
                total += _call_basic(plan[0], z, length, numbers)
                z, numbers, plan = skip(z, length), skip(numbers, plan[3]), skip(plan, 4)
            values[c], distances[c], weights[c] = factor * total + bias, distance, spread * distance

        value = values[0]
        if rule != Blend.SINGLE:
            value = _blend(rule, count, values, distances, weights)
        # Some functions ignore a coordinate or level off, yet NaN and inf must come through.
        value = where(distances[0] < np.inf, value + packed_numbers[0], distances[0])
        for k in range(filled):
            result[first + k] = lane(value, k)
    release(memory)
    return result[0] if size else np.nan
