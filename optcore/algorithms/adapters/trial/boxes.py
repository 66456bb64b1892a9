"""Finding the range that code assumes for its variables, from where it searches."""

import math

import numpy as np

from optcore.algorithms.adapters.spec import Convention
from optcore.algorithms.adapters.trial.landscapes import Box
from optcore.algorithms.adapters.trial.subject import Subject
from optcore.jit import Array

WIDE_BOX = (-7919.0, 7919.0)
"""Wider than any that code assumes, so that the bowl is a slope which leads out of its range."""

_COORDINATES = 200
_MOST_SEEDS = 20
_UNIFORM = 0.12  # the greatest distance between distribution functions that passes as none


def box_searched(subject: Subject, convention: Convention) -> Box | None:
    """Return the range to which the code holds its points, or over which it scatters its first.

    The convention has the wide box. None means that neither shows.
    """
    runs = [subject.run(convention, upturned=upturned) for upturned in (False, True)]
    everything = np.concatenate([run.points.ravel() for run in runs])
    everything = everything[np.isfinite(everything)]
    if not len(everything):
        return None
    low, high = float(everything.min()), float(everything.max())
    if low < high and all(_is_written_out(side, everything) for side in (low, high)):
        return low, high
    # The points before the first that depends on a value are a sample of where it starts.
    shared = min(len(run.points) for run in runs)
    differs = (runs[0].points[:shared] != runs[1].points[:shared]).any(axis=1)
    count = max(1, min(int(differs.argmax()) if differs.any() else shared, 50))
    seeds = range(1, 1 + min(math.ceil(_COORDINATES / (count * subject.dim)), _MOST_SEEDS))
    for first in dict.fromkeys((count, min(count, 10), 1)):
        starts = [subject.run(convention, seed).points[:first].ravel() for seed in seeds]
        if box := _uniform_range(np.concatenate(starts)):
            assumed = subject.setup.spec.assumed_box
            is_narrower = assumed and assumed[0] <= box[0] and box[1] <= assumed[1]
            leaves_it = low < box[0] or box[1] < high
            return assumed if is_narrower and leaves_it else box
    return None


def _is_written_out(side: float, coordinates: Array) -> bool:
    return float(f"{side:.5g}") == side and int((coordinates == side).sum()) > 2


def _uniform_range(sample: Array) -> Box | None:
    """The roundest range that the sample fills evenly, if there is one."""
    sample = np.sort(sample[np.isfinite(sample)])
    if len(sample) < _MOST_SEEDS or sample[0] == sample[-1]:
        return None
    slack = (sample[-1] - sample[0]) * 9 / len(sample)
    box = -_round_above(-sample[0], slack) + 0.0, _round_above(sample[-1], slack)
    if WIDE_BOX[0] <= sample[0] < WIDE_BOX[0] + slack and 0 <= WIDE_BOX[1] - sample[-1] < slack:
        box = WIDE_BOX
    shares = (sample - box[0]) / (box[1] - box[0])
    distance = np.abs(shares - (np.arange(len(sample)) + 0.5) / len(sample)).max()
    return box if distance < max(_UNIFORM, 1.7 / math.sqrt(len(sample))) else None


def _round_above(value: float, slack: float) -> float:
    """The number with the fewest digits between a value and that plus `slack`."""
    unit = 10.0 ** math.ceil(math.log10(abs(value) + slack))
    while True:
        for step in (unit, unit / 2):
            if (rounded := math.ceil(value / step) * step) <= value + slack:
                return float(f"{rounded:.12g}")
        unit /= 10
