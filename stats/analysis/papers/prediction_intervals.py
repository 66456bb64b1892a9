"""Where a statistic of another set of runs should fall, if both sets come from one algorithm.

Each interval allows for the sampling error of both sets: our `values`, and the `other_runs` runs
behind a printed figure. It misses that figure with a probability of about `alpha`.
"""

import math
from functools import lru_cache
from typing import Literal

import numpy as np
from scipy import stats

from stats.analysis.numerics import Floats

Interval = tuple[float, float]

_TAIL_GAPS = 5
# That of an exponential distribution. Results are skewed, and a small sample's own kurtosis is
# so far too low that an interval built on it misses one skewed study in five.
_LEAST_KURTOSIS = 9.0
_SKEWED_SHAPES = (0.5, 1.0, 1.5)  # the standard deviations of the logarithms of skewed results
_RULED_OUT = 0.01  # a shape is, if fewer of its samples are as symmetric as ours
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
    runs, mean = len(values), float(values.mean())
    ours = spread(values) if runs > 1 else 0.0
    their_freedom = 0 if other_std is None else other_runs - 1
    freedom = runs - 1 + their_freedom
    std = math.hypot(
        ours * math.sqrt((runs - 1) / freedom),
        (other_std or 0.0) * math.sqrt(their_freedom / freedom),
    )
    error = std * math.sqrt(1 / runs + 1 / other_runs)
    half = float(stats.t.isf(alpha / 2, freedom)) * error
    return mean - half, mean + half


def std_interval(values: Floats, other_runs: int, alpha: float) -> Interval:
    """The F interval, widened for heavy tails by the degrees of freedom of Shoemaker (2003)."""
    std = spread(values)
    if not std:
        return 0.0, 0.0
    kurtosis = max(_LEAST_KURTOSIS, float(np.mean(((values - values.mean()) / std) ** 4)))
    theirs, ours = (2 * n / (kurtosis - (n - 3) / (n - 1)) for n in (other_runs, len(values)))
    low, high = std * np.sqrt(stats.f.ppf([alpha / 2, 1 - alpha / 2], theirs, ours))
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
    below = stats.betabinom.cdf(np.arange(runs), runs, rank, other_runs + 1 - rank)
    if below[0] <= risk:
        return float(ordered[np.flatnonzero(below <= risk)[-1]])
    # In an exponential tail, i times the i-th gap is an independent draw of the tail's scale.
    gaps = np.diff(ordered[: _TAIL_GAPS + 1])
    total = float(gaps @ np.arange(1, len(gaps) + 1))
    # Go out until the number of other runs expected beyond is too small to put that rank there.
    expected = other_runs / (runs + 1)
    return float(ordered[0] - total * ((expected / (rank * risk)) ** (1 / len(gaps)) - 1))


def skewed_interval(losses: Floats, statistic: Fragile, other_runs: int, alpha: float) -> Interval:
    """The interval if the runs have a long tail of high values, of which ours show too little.

    It covers each shifted lognormal shape that the skewness of our runs does not rule out. For one
    shape, the statistic's distance from our mean, in units of our spread, has a distribution that
    depends on no shift or scale. That is simulated.
    """
    mean, std = float(losses.mean()), spread(losses)
    centre = 0.0 if statistic == "std" else mean
    if not std:
        return centre, centre
    skewness = float(np.mean(((losses - mean) / std) ** 3))
    ends = [{"mean": 0.0, "std": 1.0, "worst": float(losses.max() - mean) / std}[statistic]]
    for shape in _SKEWED_SHAPES:
        least_skewness, limits = _simulated(shape, len(losses), other_runs, alpha)
        if skewness >= least_skewness:
            ends += limits[statistic]
    return centre + std * min(ends), centre + std * max(ends)


@lru_cache(maxsize=256)
def _simulated(
    shape: float, runs: int, other_runs: int, alpha: float
) -> tuple[float, dict[str, list[float]]]:
    """Return the least plausible skewness of our runs, and each statistic's limits."""
    rng = np.random.default_rng(0)
    ours, theirs = (rng.lognormal(0, shape, (_DRAWS, min(n, 1000))) for n in (runs, other_runs))
    mean, std = ours.mean(axis=1), ours.std(axis=1, ddof=1)
    skewness = (((ours - mean[:, None]) / std[:, None]) ** 3).mean(axis=1)
    distances = {
        "mean": theirs.mean(axis=1) - mean,
        "worst": theirs.max(axis=1) - mean,
        "std": theirs.std(axis=1, ddof=1),
    }
    levels = [alpha / 2, 1 - alpha / 2]
    limits = {name: np.quantile(own / std, levels).tolist() for name, own in distances.items()}
    return float(np.quantile(skewness, _RULED_OUT)), limits
