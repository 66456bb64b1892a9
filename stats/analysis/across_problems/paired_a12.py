"""The mean A12 of two algorithms over some problems, with a test and an interval from the runs.

Variants of one algorithm draw the same random numbers under a seed, so their runs come in pairs.
A12 less one half is a sum of the pairs' differences in rank. If the variants do not differ, each
difference is as likely to have the other sign, so the test is exact on any number of problems.
"""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from stats.analysis.across_problems.verdict import pratt_p
from stats.analysis.numerics import Floats

_LARGEST_VARIANCE = 0.25  # of a number from 0 to 1


class PairedRuns(NamedTuple):
    """Two algorithms' runs on one problem, with an item for each seed.

    Attributes:
        streams: What the pair's random numbers came from. Problems may share it.
        gaps: The rank of the second one's run among all runs, less that of the first one's.
        influence: How far the pair's own share of wins is from the mean of those shares.
    """

    streams: Sequence[Hashable]
    gaps: Floats
    influence: Floats

    @classmethod
    def of(cls, streams: Sequence[Hashable], first: Floats, second: Floats) -> "PairedRuns":
        """Pair two arrays of results or places, in which lower is better."""
        both = np.concatenate([first, second])
        gaps = _better(both, than=second) - _better(both, than=first)
        shares = (_better(first, than=second) - _better(second, than=first)) / len(first)
        return cls(streams, gaps, shares - shares.mean())

    @property
    def lead(self) -> float:
        """The first one's A12 less one half."""
        return float(self.gaps.sum()) / (2 * len(self.gaps) ** 2)


class MeanA12(NamedTuple):
    """The chance that a run of the first algorithm beats one of the second on these problems.

    `least_p` is the p value if the first had won in every pair that is independent of the others.
    """

    value: float
    interval: tuple[float, float]
    p: float
    least_p: float


def mean_a12(problems: Sequence[PairedRuns], alpha: float) -> MeanA12:
    """Weigh the problems equally. Pairs with the same random numbers count as one observation."""
    numbers: dict[Hashable, int] = {}
    stream = [numbers.setdefault(own, len(numbers)) for runs in problems for own in runs.streams]
    counts = [len(runs.gaps) for runs in problems]
    size = np.repeat(counts, counts)
    value = 0.5 + math.fsum(runs.lead for runs in problems) / len(problems)

    # Rounding to the halves that ranks come in keeps the test exact, and changes nothing if every
    # problem has as many runs.
    gaps = np.concatenate([runs.gaps for runs in problems]) * (size.max() / size) ** 2
    gaps = np.bincount(stream, np.round(2 * gaps) / 2)
    p = pratt_p(np.abs(gaps[gaps != 0]), float(gaps.sum()))

    # DeLong et al. (1988). A lone pair shows nothing of its variance, so it gets the largest.
    influence = np.concatenate([runs.influence for runs in problems])
    terms = np.where(
        size > 1, influence / np.sqrt(np.maximum(size * (size - 1), 1)), _LARGEST_VARIANCE**0.5
    )
    error = float(np.linalg.norm(np.bincount(stream, terms))) / len(problems)
    freedom = len(numbers) - len({runs.streams[0] for runs in problems})
    margin = error * float(special.stdtrit(freedom or math.inf, 1 - alpha / 2))
    # Runs that all agree have no variance, but this share of further ones might still go otherwise.
    unseen = 1 - (alpha / 2) ** (1 / len(numbers))
    low, high = math.hypot(margin, unseen * value), math.hypot(margin, unseen * (1 - value))
    interval = max(value - low, 0.0), min(value + high, 1.0)
    return MeanA12(value, interval, p, min(1.0, 2.0 ** (1 - len(numbers))))


def _better(runs: Floats, than: Floats) -> Floats:
    """Count the runs that are better than each of these values, with a tie as one half."""
    ordered = np.sort(runs)
    return (ordered.searchsorted(than, "left") + ordered.searchsorted(than, "right")) / 2
