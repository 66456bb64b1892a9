"""The rules that bring a point back into the box. Each acts only on coordinates that are outside.

    clip     to the bound; a velocity stays as it is
    absorb   to the bound; that velocity becomes 0
    halfway  midway between the bound and where the member was
    reflect  mirrored in the bound, as often as it takes; that velocity is reversed
    redraw   anywhere between the two bounds

Under `halfway` and `redraw`, that velocity becomes the step that was really made.
"""

from typing import Literal, get_args

import numpy as np

from optcore.evaluator import Evaluator
from optcore.jit import Array, helper, in_place_kernel
from optcore.operators.random_stream import new_stream, uniforms_where
from optcore.simd.blocks import blocks
from optcore.simd.lanes import Lanes, floor, lanes, where

BoundsRule = Literal["clip", "absorb", "halfway", "reflect", "redraw"]
_CLIP, _ABSORB, _HALFWAY, _REFLECT, _REDRAW = range(5)


class Box:
    """A problem's bounds under one rule. `random` is the search's generator, or its stream.

    Only `redraw` takes numbers from it. A kernel that makes the trials can repair them as it goes,
    by passing `limits` and `rule` on to `repaired`.
    """

    def __init__(
        self, evaluator: Evaluator, rule: BoundsRule, random: np.random.Generator | Array
    ) -> None:
        self.limits = np.array([evaluator.lower, evaluator.upper])
        self.rule = get_args(BoundsRule).index(rule)
        if isinstance(random, np.random.Generator):
            random = new_stream(random) if self.rule == _REDRAW else np.zeros(1, np.uint64)
        self._stream = random

    def repair(self, trial: Array, parents: Array, velocity: Array | None = None) -> None:
        """Bring the trials into the box, in place. `parents` are where their members were."""
        if velocity is None:
            _repair(self._stream, trial, parents, self.limits, self.rule)
        else:
            _repair_moving(self._stream, trial, parents, velocity, self.limits, self.rule)


@helper
def clipped(value: Lanes, low: Lanes, high: Lanes) -> Lanes:
    """Clip coordinates. NaN, which an overflow can produce, goes to the lower bound."""
    value = where(value > low, value, low)
    return where(value < high, value, high)


@helper
def repaired(
    stream: Array, value: Lanes, parent: Lanes, low: Lanes, high: Lanes, rule: int
) -> Lanes:
    """Return the coordinates as the rule leaves them."""
    inside = clipped(value, low, high)
    if rule <= _ABSORB:
        return inside
    excess = abs(inside - value)
    if rule == _HALFWAY:
        return where(excess > 0.0, inside + 0.5 * (parent - inside), inside)
    if rule == _REFLECT:
        depth = _folded(excess, high - low)
        return clipped(where(value < low, inside + depth, inside - depth), low, high)
    outside = where(excess < 5e-324, 0.0, lanes(1.0))  # true for NaN too
    anywhere = clipped(low + uniforms_where(stream, outside) * (high - low), low, high)
    return where(outside > 0.0, anywhere, inside)


@helper
def _folded(excess: Lanes, width: Lanes) -> Lanes:
    """How far from the first bound a path of this length ends, going to and fro between the two."""
    rest = excess - 2.0 * width * floor(excess / (2.0 * width))
    return clipped(where(rest > width, 2.0 * width - rest, rest), 0.0, width)


@helper
def steered(velocity: Lanes, start: Lanes, aim: Lanes, end: Lanes, rule: int) -> Lanes:
    """Return the velocity of a move from `start` to `aim` that the rule has ended at `end`."""
    if rule == _CLIP:
        return velocity
    changed = lanes(0.0) if rule == _ABSORB else -velocity if rule == _REFLECT else end - start
    return where(abs(end - aim) > 0.0, changed, velocity)


@in_place_kernel
def _repair(stream: Array, trial: Array, parents: Array, box: Array, rule: int) -> None:
    for i in range(len(trial)):
        for j in blocks(box.shape[1]):
            trial[i, j] = repaired(stream, trial[i, j], parents[i, j], box[0, j], box[1, j], rule)


@in_place_kernel
def _repair_moving(
    stream: Array, trial: Array, parents: Array, velocity: Array, box: Array, rule: int
) -> None:
    for i in range(len(trial)):
        for j in blocks(box.shape[1]):
            start, aim = parents[i, j], trial[i, j]
            trial[i, j] = end = repaired(stream, aim, start, box[0, j], box[1, j], rule)
            velocity[i, j] = steered(velocity[i, j], start, aim, end, rule)
