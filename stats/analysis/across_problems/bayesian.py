"""The Bayesian signed-rank test (Benavoli et al. 2017), which can find two algorithms alike."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from stats.analysis.across_problems.verdict import Verdict
from stats.analysis.numerics import Floats

ROPE = 0.06
"""The largest lead of no practical account: A12 = 0.56 is the usual mark of a small effect."""

_DRAWS, _FEWEST_DRAWS = 50_000, 2_000
_WORK = 500_000_000  # draws times comparisons, about a second
_CHUNK = 100_000  # weights in hand at once, so that they stay in the processor's cache
_ON_BOUNDARY = 1e-12

Weights = NDArray[np.float32]


@dataclass(frozen=True)
class Bayesian:
    """How often each of the three outcomes is the most probable; None with no shared problem."""

    a: str
    b: str
    a_better: float | None = None
    equivalent: float | None = None
    b_better: float | None = None


def bayesian(verdicts: Sequence[Verdict]) -> list[Bayesian]:
    """Test each verdict's pair, on the same leads."""
    by_size = defaultdict(list)
    for pair in verdicts:
        if pair.leads:
            by_size[len(pair.leads)].append(pair)
    draws = draws_for(verdicts)
    found: dict[tuple[str, str], list[float]] = {}
    for pairs in by_size.values():
        rows = posterior(np.array([pair.leads for pair in pairs]), ROPE, draws).tolist()
        found |= {(pair.a, pair.b): row for pair, row in zip(pairs, rows, strict=True)}
    return [Bayesian(pair.a, pair.b, *found.get((pair.a, pair.b), ())) for pair in verdicts]


def draws_for(verdicts: Sequence[Verdict]) -> int:
    """Return the number of draws, which falls only in a study of over 10,000 comparisons."""
    comparisons = sum(len(pair.leads) for pair in verdicts)
    return min(_DRAWS, max(_FEWEST_DRAWS, _WORK // max(comparisons, 1) // 1000 * 1000))


def posterior(differences: Floats, rope: float, draws: int = _DRAWS) -> Floats:
    """Return (a better, equivalent, b better) for each row of differences.

    The problems' weights are exchangeable, so all rows share one set of draws, given to their
    differences in sorted order. The partners that lift a difference beyond the rope are then a
    suffix, and the sum over all pairs of problems costs one pass.
    """
    distinct, row_of = np.unique(np.sort(differences, axis=1), axis=0, return_inverse=True)
    size = distinct.shape[1]
    sides = [(_partners(row, rope), _partners(-row[::-1], rope)) for row in distinct]
    rng = np.random.default_rng(0)
    largest = np.zeros((len(distinct), 3))
    chunk = max(_CHUNK // size, 100)
    for start in range(0, draws, chunk):
        count = min(chunk, draws - start)
        weights = rng.standard_exponential((size, count), dtype=np.float32)
        prior = rng.standard_gamma(0.5, count, dtype=np.float32)
        total = (weights.sum(axis=0) + prior) ** 2
        orders = [(order, _suffix_sums(order)) for order in (weights, weights[::-1])]
        for tally, (above, below) in zip(largest, sides, strict=True):
            a, b = _mass(*orders[0], prior, above), _mass(*orders[1], prior, below)
            alike = total - a - b > np.maximum(a, b)
            a_first, level = np.count_nonzero(~alike & (a > b)), np.count_nonzero(alike)
            tally += a_first, level, count - a_first - level
    return largest[row_of.ravel()] / draws


def _partners(ascending: Floats, rope: float) -> list[NDArray[np.intp]]:
    """Return where the partners beyond the rope start, for each difference and the prior's zero.

    A partner on the boundary counts half, so if there is one the starts come with and without it.
    """
    needed = 2 * rope - np.append(ascending, 0.0)
    wide, narrow = (np.searchsorted(ascending, needed + e) for e in (-_ON_BOUNDARY, _ON_BOUNDARY))
    return [wide] if np.array_equal(wide, narrow) else [wide, narrow]


def _suffix_sums(weights: Weights) -> Weights:
    sums = np.zeros((len(weights) + 1, weights.shape[1]), dtype=np.float32)
    for row in reversed(range(len(weights))):
        np.add(sums[row + 1], weights[row], out=sums[row])
    return sums


def _mass(
    weights: Weights, sums: Weights, prior: Weights, starts: list[NDArray[np.intp]]
) -> Weights:
    """Sum the products of weights over the ordered pairs beyond the rope, for each draw."""
    masses = [
        np.einsum("ij,ij->j", weights, sums[first[:-1]]) + 2 * prior * sums[first[-1]]
        for first in starts
    ]
    return (masses[0] + masses[-1]) / 2
