"""Where a statistic of another set of runs should fall, if both sets come from one algorithm.

Each interval allows for the sampling error of both sets: our `values`, and the `other_runs` runs
behind a printed figure. It misses that figure with a probability of about `alpha`.
"""

import math
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from scipy import special, stats

from stats.analysis.numerics import Floats

Interval = tuple[float, float]

_TAIL_GAPS = 5
# That of an exponential distribution. Results are skewed, and a small sample's own kurtosis is
# so far too low that an interval built on it misses one skewed study in five.
_LEAST_KURTOSIS = 9.0
# The standard deviations of the logarithms of skewed results. At 4, thirty runs span seven decades.
_SKEWED_SHAPES = (0.5, 1.0, 1.5, 2.0, 3.0, 4.0)
# A shape is ruled out if a smaller share of its samples has a median as high in its range as ours.
_RULED_OUT = 0.01
_DRAWS = 4000

Fragile = Literal["mean", "std", "worst"]
"""The statistics that one rare bad run can move far."""


def spread(values: Floats) -> float:
    """The sample standard deviation, also of values whose squares would underflow."""
    scale = float(np.abs(values).max())
    return scale * float(np.std(values / scale, ddof=1)) if scale else 0.0


def mean_interval(
    values: Floats, other_runs: int, other_std: float | None, alpha: float
) -> Interval:
    """The means that Student's test does not tell from ours.

    One algorithm has one variance, so the two are pooled. Welch's interval would grow with our own
    spread, until a few skewed runs reproduced any mean.
    """
    error, freedom = _pooled_error(values, other_runs, other_std)
    mean, half = float(values.mean()), -float(special.stdtrit(freedom, alpha / 2)) * error
    return mean - half, mean + half


def _pooled_error(values: Floats, other_runs: int, other_std: float | None) -> tuple[float, int]:
    """Return the standard error of the difference of the means, and its degrees of freedom."""
    runs = len(values)
    ours = spread(values) if runs > 1 else 0.0
    their_freedom = 0 if other_std is None else other_runs - 1
    freedom = runs - 1 + their_freedom
    std = math.hypot(
        ours * math.sqrt((runs - 1) / freedom),
        (other_std or 0.0) * math.sqrt(their_freedom / freedom),
    )
    return std * math.sqrt(1 / runs + 1 / other_runs), freedom


def std_interval(values: Floats, other_runs: int, alpha: float) -> Interval:
    """The F interval, widened for heavy tails by the degrees of freedom of Shoemaker (2003)."""
    std = spread(values)
    if not std:
        return 0.0, 0.0
    kurtosis = max(_LEAST_KURTOSIS, float(np.mean(((values - values.mean()) / std) ** 4)))
    theirs, ours = (2 * n / (kurtosis - (n - 3) / (n - 1)) for n in (other_runs, len(values)))
    low, high = std * np.sqrt(special.fdtri(theirs, ours, [alpha / 2, 1 - alpha / 2]))
    return float(low), float(high)


def order_interval(values: Floats, rank: float, other_runs: int, alpha: float) -> Interval:
    """The interval for the `rank`-th lowest of the other runs.

    The number of our values below it is beta-binomial, whatever their distribution. Where that
    leaves more than alpha / 2 beyond our extreme value, the tail is taken as exponential.
    """
    ordered = np.sort(values)
    low = _lower_limit(ordered, rank, other_runs, alpha / 2)
    return low, -_lower_limit(-ordered[::-1], other_runs + 1 - rank, other_runs, alpha / 2)


def _lower_limit(ordered: Floats, rank: float, other_runs: int, risk: float) -> float:
    runs = len(ordered)
    below = _at_most_below(runs, rank, other_runs)
    if below[0] <= risk:
        return float(ordered[np.flatnonzero(below <= risk)[-1]])
    # In an exponential tail, i times the i-th gap is an independent draw of the tail's scale.
    gaps = np.diff(ordered[: _TAIL_GAPS + 1])
    total = float(gaps @ np.arange(1, len(gaps) + 1))
    # Go out until the number of other runs expected beyond is too small to put that rank there.
    expected = other_runs / (runs + 1)
    return float(ordered[0] - total * ((expected / (rank * risk)) ** (1 / len(gaps)) - 1))


@lru_cache(maxsize=256)
def _at_most_below(runs: int, rank: float, other_runs: int) -> Floats:
    """Return the chances that at most 0, 1, ... of our runs are below that rank of the others."""
    return np.cumsum(stats.betabinom.pmf(np.arange(runs), runs, rank, other_runs + 1 - rank))


def skewed_interval(losses: Floats, statistic: Fragile, other_runs: int, alpha: float) -> Interval:
    """The interval if the runs have a long tail of high values, of which ours show too little.

    It covers each shifted lognormal shape that our runs do not rule out, so it keeps its level for
    all of them, but for the chance of ruling out the true one. For one shape, the statistic's
    distance from our mean, in units of our spread, has a distribution that depends on no shift or
    scale. That is simulated.
    """
    mean, std = float(losses.mean()), spread(losses)
    centre = 0.0 if statistic == "std" else mean
    if not std:
        return centre, centre
    ends = [{"mean": 0.0, "std": 1.0, "worst": float(losses.max() - mean) / std}[statistic]]
    for shape in _plausible_shapes(losses, other_runs, alpha):
        ends += shape.limits[statistic]
    return centre + std * min(ends), centre + std * max(ends)


def skewed_mean_interval(
    losses: Floats, other_runs: int, other_std: float, alpha: float
) -> Interval:
    """`mean_interval`, with the largest critical value of the shapes that our runs leave open.

    If the one very bad run of both sets is among our few, Student's test takes it for a shift.
    """
    shapes = _plausible_shapes(losses, other_runs, alpha)
    critical = max((shape.critical_t for shape in shapes), default=0.0)
    mean, half = float(losses.mean()), critical * _pooled_error(losses, other_runs, other_std)[0]
    return mean - half, mean + half


class _Shape(NamedTuple):
    """What two sets of runs from one lognormal distribution give.

    Attributes:
        highest_median: The highest plausible place of our median in our range, from 0 to 1.
        critical_t: The size that Student's statistic exceeds with a probability of alpha.
        limits: Each statistic's interval, in units of our spread. It needs two runs of ours.
    """

    highest_median: float
    critical_t: float
    limits: dict[str, list[float]]


def _plausible_shapes(losses: Floats, other_runs: int, alpha: float) -> list[_Shape]:
    """Return the shapes that our runs leave open: the longer a tail, the lower the median lies."""
    shapes = [_simulated(shape, len(losses), other_runs, alpha) for shape in _SKEWED_SHAPES]
    if len(losses) < 3 or not np.ptp(losses):
        return shapes
    place = _median_place(losses)
    return [shape for shape in shapes if place <= shape.highest_median]


def _median_place(values: Floats) -> Floats:
    return (np.median(values, axis=-1) - values.min(axis=-1)) / np.ptp(values, axis=-1)


@lru_cache(maxsize=256)
def _simulated(shape: float, runs: int, other_runs: int, alpha: float) -> _Shape:
    rng = np.random.default_rng(0)
    n, m = min(runs, 1000), min(other_runs, 1000)
    ours, theirs = (rng.lognormal(0, shape, (_DRAWS, size)) for size in (n, m))
    mean = ours.mean(axis=1)
    gap, their_variance = theirs.mean(axis=1) - mean, theirs.var(axis=1)
    pooled = (n * ours.var(axis=1) + m * their_variance) / max(n + m - 2, 1)
    with np.errstate(divide="ignore", invalid="ignore"):  # one run has no spread
        critical_t = np.quantile(np.abs(gap) / np.sqrt(pooled * (1 / n + 1 / m)), 1 - alpha)
    if n == 1:
        return _Shape(1.0, float(critical_t), {})
    distances = {
        "mean": gap,
        "worst": theirs.max(axis=1) - mean,
        "std": np.sqrt(their_variance * m / max(m - 1, 1)),
    }
    std, levels = ours.std(axis=1, ddof=1), [alpha / 2, 1 - alpha / 2]
    limits = {name: np.quantile(own / std, levels).tolist() for name, own in distances.items()}
    highest_median = np.quantile(_median_place(ours), 1 - _RULED_OUT)
    return _Shape(float(highest_median), float(critical_t), limits)
