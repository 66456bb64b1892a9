"""One-way ANOVA on one problem, with its assumption checks and Tukey-Kramer intervals."""

import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations
from typing import Any

import numpy as np
from scipy import stats

from stats.analysis import numerics
from stats.analysis.numerics import Floats
from stats.analysis.p_values import studentized_range_critical, studentized_range_tail
from stats.analysis.per_problem.rank_tests import winner
from stats.analysis.samples import Sample


@dataclass(frozen=True)
class Anova:
    """The F test; None where it is undefined.

    `normality_p` is Shapiro-Wilk's on the residuals and `equal_variance_p` is Brown-Forsythe's.
    """

    F: float | None = None
    p: float | None = None
    df_between: int | None = None
    df_within: int | None = None
    normality_p: float | None = None
    equal_variance_p: float | None = None
    assumptions_hold: bool | None = None


@dataclass(frozen=True)
class Tukey:
    """The mean of `a` minus the mean of `b`, with its simultaneous interval.

    Unless `all_runs`, failed, infeasible or infinite runs were left out, and no winner is named.
    """

    a: str
    b: str
    difference: float | None
    low: float | None
    high: float | None
    p: float | None
    winner: str | None
    all_runs: bool


def anova_tukey(
    samples: Mapping[str, Sample], maximize: bool, alpha: float
) -> tuple[Anova, list[Tukey]]:
    """Compare the means of the counted runs. The list covers every pair, defined or not."""
    groups = {name: s.counted for name, s in samples.items() if len(s.counted)}
    means = {name: numerics.mean(values) for name, values in groups.items()}
    gaps = {(a, b): float(means[a] - means[b]) for a, b in combinations(groups, 2)}
    anova, deviation = _anova(list(groups.values()), list(means.values()), alpha)
    tests = {}
    if anova.df_within:
        shape = len(groups), anova.df_within
        sizes = np.array([(len(groups[a]), len(groups[b])) for a, b in gaps])
        errors = deviation * np.sqrt((1 / sizes).mean(axis=1))
        with np.errstate(over="ignore"):
            p = studentized_range_tail(np.abs(list(gaps.values())) / errors, *shape)
            reaches = studentized_range_critical(alpha, *shape) * errors
        tests = dict(zip(gaps, zip(reaches.tolist(), p.tolist(), strict=True), strict=True))
    whole = {name for name, values in groups.items() if len(values) == samples[name].made}
    pairs = []
    for a, b in combinations(samples, 2):
        all_runs = a in whole and b in whole
        if (a, b) in tests:
            gap, (reach, tail) = gaps[a, b], tests[a, b]
            best = winner(a, b, (gap > 0) == maximize, all_runs and tail < alpha)
            pairs.append(Tukey(a, b, gap, gap - reach, gap + reach, tail, best, all_runs))
        else:
            pairs.append(Tukey(a, b, gaps.get((a, b)), None, None, None, None, all_runs))
    return anova, pairs


def _anova(groups: list[Floats], means: list[Decimal], alpha: float) -> tuple[Anova, float]:
    """Return the test and the pooled standard deviation.

    Each group is centred on its own: a spread of 1e-20 would not survive a shift by another's 200.
    """
    centred = [numerics.standardise(group) for group in groups]
    scale = max((own for unit, own in centred if unit.any()), default=0.0)
    if len(groups) < 2 or not scale:
        return Anova(), 0.0
    groups = [(unit - unit.mean()) * (own / scale) if unit.any() else unit for unit, own in centred]
    residuals = np.concatenate(groups)
    df_between, df_within = len(groups) - 1, len(residuals) - len(groups)
    within = float((residuals**2).sum()) / df_within
    offsets = [
        (len(g), (m - means[0]) / Decimal(scale)) for g, m in zip(groups, means, strict=True)
    ]
    grand = sum((size * offset for size, offset in offsets), Decimal(0)) / len(residuals)
    f = float(sum(size * (offset - grand) ** 2 for size, offset in offsets)) / df_between / within
    deviation = math.sqrt(within) * scale
    if math.isinf(f) or not deviation:  # the spread is nothing beside the gaps between the means
        return Anova(), 0.0
    p = float(stats.f.sf(f, df_between, df_within))
    normality = _p_value(stats.shapiro, residuals / np.abs(residuals).max())
    spread = [group for group in groups if len(group) > 2]  # two runs are equally far from a median
    variance = _p_value(stats.levene, *spread) if len(spread) > 1 else None
    checks = [check for check in (normality, variance) if check is not None]
    hold = False if min(checks, default=1) < alpha else (len(checks) == 2 or None)
    return Anova(f, p, df_between, df_within, normality, variance, hold), deviation


def _p_value(test: Callable[..., Any], *groups: Floats) -> float | None:
    """Run a SciPy test, turning a degenerate outcome into None instead of a warning."""
    with warnings.catch_warnings(action="ignore"):
        statistic, p = test(*groups)
    return float(p) if np.isfinite([statistic, p]).all() else None
