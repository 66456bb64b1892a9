"""Figures of the mean ranks, and of the centre-bias audit."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator

from stats.analysis.across_problems.bias import BiasAudit
from stats.analysis.across_problems.friedman import Friedman
from stats.analysis.across_problems.verdict import Decision
from stats.report.figures.canvas import ALERT, INK, MUTED, ROW, Canvas, widest
from stats.report.figures.distributions import interval
from stats.report.figures.scale import Scale
from stats.report.figures.styles import Style

_MOST_PAIRS = 12


class Ties(NamedTuple):
    """The pairs that the deciding test cannot tell apart, by their places in the ranking.

    Each of the `bars` is a longest stretch in which no two differ. Significance is not transitive,
    so some ties may lie in no bar: those are the `pairs`, and beyond a few, the `undrawn`.
    """

    bars: list[tuple[int, int]]
    pairs: list[tuple[int, int]]
    undrawn: int

    @classmethod
    def of(cls, decision: Decision) -> "Ties":
        names = decision.order
        tied = np.array([[not decision.winners.get((a, b)) for b in names] for a in names])
        bars: list[tuple[int, int]] = []
        last = 0
        for first in range(len(names)):
            last = max(last, first)
            while last + 1 < len(names) and tied[last + 1, first : last + 1].all():
                last += 1
            if last > first and (not bars or last > bars[-1][1]):
                bars.append((first, last))
        for first, last in bars:
            tied[first : last + 1, first : last + 1] = False
        pairs = [(a, b) for a, b in np.argwhere(np.triu(tied, 1)).tolist()]
        return cls(bars, pairs[:_MOST_PAIRS], len(pairs[_MOST_PAIRS:]))


def verdict_diagram(
    canvas: Canvas, ranks: Mapping[str, float], ties: Ties, styles: Mapping[str, Style]
) -> None:
    """Draw Demšar's (2006) diagram with the deciding test's bars. One unit down is one row."""
    k, places = len(ranks), list(ranks.values())
    on_left = math.ceil(k / 2)
    first_row = 1.0 + 0.4 * (len(ties.bars) + len(ties.pairs))
    labels = [f"{styles[name].label} ({rank:.2f})" for name, rank in ranks.items()]
    top, bottom = -1.3, first_row + on_left - 0.4
    axes = canvas.plot(
        3.8 if k <= 10 else 5.2,
        ROW * (bottom - top),
        left=widest(labels[:on_left]) + 0.2,
        right=widest(labels[on_left:]) + 0.2,
        bottom=0.05,
    )
    pad = 0.04 * (k - 1)
    axes.set(xlim=(1 - pad, k + pad), ylim=(bottom, top))
    axes.set_axis_off()
    axes.plot([1, k], [0, 0], color=INK, linewidth=0.8)
    ticks = range(1, k + 1, math.ceil(k / 20))
    axes.vlines(ticks, -0.25, 0, color=INK, linewidth=0.8)
    for tick in ticks:
        axes.text(tick, -0.45, str(tick), ha="center")
    for index, (name, rank, label) in enumerate(zip(ranks, places, labels, strict=True)):
        left = index < on_left
        y = first_row + (index if left else k - 1 - index)
        edge, style = 1 - pad if left else k + pad, styles[name]
        line = {**style.line(), "linestyle": "solid", "linewidth": 1, "markevery": [0]}
        axes.plot([rank, rank, edge], [0, y, y], **line, markersize=5.5)
        axes.text(
            edge + (-pad if left else pad) / 4,
            y,
            label,
            ha="right" if left else "left",
            va="center_baseline",
        )
    for level, (first, last) in enumerate(ties.bars):
        x = [places[first] - pad / 5, places[last] + pad / 5]
        axes.plot(x, [0.6 + 0.4 * level] * 2, color=INK, linewidth=2.6, solid_capstyle="round")
    for level, (first, last) in enumerate(ties.pairs, start=len(ties.bars)):
        x = [places[first], places[last]]
        axes.plot(x, [0.6 + 0.4 * level] * 2, "o:", color=INK, linewidth=1, markersize=3.5)


def mean_ranks(canvas: Canvas, friedman: Friedman, styles: Mapping[str, Style]) -> None:
    ranking = friedman.ranking()
    axes = canvas.rows([styles[name] for name, _ in ranking])
    for y, (name, rank) in enumerate(ranking):
        low, high = friedman.intervals[name]
        interval(axes, [low, rank, high], y, styles[name])
    axes.set(xlim=(0.8, len(ranking) + 0.2), xlabel="Mean rank (1 is best)")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))


def bias(canvas: Canvas, audit: BiasAudit, styles: Mapping[str, Style]) -> None:
    names = sorted(audit.algorithms, key=lambda name: audit.algorithms[name].geometric_mean)
    axes = canvas.rows([styles[name] for name in names])
    ratios = [[entry.ratio for entry in audit.algorithms[name].ratios] for name in names]
    scale = Scale(np.concatenate([*ratios, [0.1, 10 * audit.threshold]]), errors=True)
    for y, (name, values) in enumerate(zip(names, ratios, strict=True)):
        style, mean = styles[name], audit.algorithms[name].geometric_mean
        axes.plot(
            scale(values), [y] * len(values), "o", color=style.colour, alpha=0.3, markersize=3
        )
        axes.plot(scale(mean), y, style.marker, color=style.colour, markersize=7.5)
    axes.axvline(0, color=MUTED, linewidth=0.8)
    axes.axvline(math.log10(audit.threshold), color=ALERT, linewidth=0.9, linestyle="dashed")
    scale.label(axes.xaxis, "Mean error when shifted / mean error when not")
