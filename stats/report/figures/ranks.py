"""Plots of the mean ranks, and of the centre-bias audit."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy
from scipy import optimize

from stats.analysis.across_problems.bias import BiasAudit
from stats.analysis.across_problems.friedman import Friedman
from stats.analysis.across_problems.verdict import Decision
from stats.analysis.numerics import Floats
from stats.report.figures.plot import INK, MUTED, ROW, PlotFrame, widest
from stats.report.figures.row_plot import Row, RowPlot
from stats.report.figures.scale import Scale
from stats.report.figures.styles import Style

_MOST_BARS = 60
_FIRST_BAR, _BAR_STEP = 1.15, 0.5  # in rows below the axis


@dataclass(frozen=True)
class RankDiagram:
    """Demšar's (2006) diagram, with the deciding test's bars.

    `styles` and `ranks` are in order of rank. A bar has the positions in that order of a group in
    which no two differ. Every tie is in some bar, but for the `undrawn` ones of a huge study.
    """

    styles: tuple[Style, ...]
    ranks: tuple[float, ...]
    bars: tuple[tuple[int, ...], ...]
    undrawn: int = 0

    @property
    def legend(self) -> list[Style]:
        return []

    def frame(self) -> PlotFrame:
        labels, half = self._labels(), math.ceil(len(self.ranks) / 2)
        width = min(max(3.2, 0.26 * len(labels)), 9.0)
        sides = widest(labels[:half]) + 0.2, widest(labels[half:]) + 0.2
        return PlotFrame(width, ROW * (self._first_row() + half + 0.9), *sides, bottom=0.05)

    def columns(self) -> Floats:
        """Return where the lines run down: at their ranks, but moved apart so that none hides."""
        count = len(self.ranks)
        steps = (count - 1) * min(0.035, 0.6 / count) * np.arange(count)
        return optimize.isotonic_regression(np.array(self.ranks) - steps).x + steps

    def draw(self, axes: Axes) -> None:
        """Draw the diagram, with ranks along x and one unit of y for each row."""
        count, columns, first_row = len(self.ranks), self.columns(), self._first_row()
        figure = cast(Figure, axes.figure)
        half, pad = math.ceil(count / 2), 0.04 * (count - 1)
        edges = min(1, columns[0]) - pad, max(count, columns[-1]) + pad
        axes.set(xlim=edges, ylim=(first_row + half - 0.4, -1.3))
        axes.set_axis_off()
        axes.plot([1, count], [0, 0], color=INK, linewidth=0.8)
        ticks = range(1, count + 1, math.ceil(count / 20))
        axes.vlines(ticks, -0.25, 0, color=INK, linewidth=0.8)
        for tick in ticks[:: 1 if count <= 12 else 2]:
            axes.text(tick, -0.45, str(tick), ha="center")
        for index, (style, label) in enumerate(zip(self.styles, self._labels(), strict=True)):
            left = index < half
            y, edge = first_row + (index if left else count - 1 - index), edges[0 if left else 1]
            x = [self.ranks[index], columns[index], columns[index], edge]
            line = {**style.line(), "linestyle": "solid", "linewidth": 1, "markevery": [3]}
            axes.plot(x, [0, 0.7, y, y], **line, markersize=5.5, clip_on=False)
            side = "right" if left else "left"
            beside = offset_copy(axes.transData, figure, -6 if left else 6, units="points")
            axes.text(edge, y, label, ha=side, va="center_baseline", transform=beside)
        for level, bar in enumerate(self.bars):
            self._draw_bar(axes, bar, columns, _FIRST_BAR + _BAR_STEP * level)

    def _draw_bar(self, axes: Axes, bar: Sequence[int], columns: Floats, y: float) -> None:
        """Put a dot on each member's line. Where the bar passes others, it is only dotted."""
        for first, second in pairwise(bar):
            passing = {"color": MUTED, "linewidth": 0.8, "linestyle": "dotted"}
            look = {"color": INK, "linewidth": 2} if second == first + 1 else passing
            axes.plot(columns[[first, second]], [y, y], **look)  # type: ignore[arg-type]
        dots = columns[list(bar)], [y] * len(bar)
        axes.plot(*dots, "o", color=INK, markersize=4.6, gid="bar-" + "-".join(map(str, bar)))

    def _labels(self) -> list[str]:
        return [f"{s.label} ({rank:.2f})" for s, rank in zip(self.styles, self.ranks, strict=True)]

    def _first_row(self) -> float:
        return _FIRST_BAR + _BAR_STEP * len(self.bars) + 0.3


def rank_diagram(decision: Decision, styles: Mapping[str, Style]) -> RankDiagram:
    names = list(decision.ranks)
    tied = np.array([[decision.winners.get((a, b), a) is None for b in names] for a in names])
    bars, undrawn = _groups(tied)
    ranks = tuple(decision.ranks.values())
    return RankDiagram(tuple(styles[name] for name in names), ranks, tuple(sorted(bars)), undrawn)


def _groups(tied: np.ndarray) -> tuple[list[tuple[int, ...]], int]:
    """Cover the tied pairs with groups in which all are tied, and count the pairs left over.

    The longest stretches of neighbours come first. Significance is not transitive, so some ties
    may lie in no stretch, and each of those grows into a group with gaps.
    """
    count = len(tied)
    groups: list[tuple[int, ...]] = []
    last = 0
    for first in range(count):
        last = max(last, first)
        while last + 1 < count and tied[last + 1, first : last + 1].all():
            last += 1
        if last > first and (not groups or last > groups[-1][-1]):
            groups.append(tuple(range(first, last + 1)))
    uncovered = np.triu(tied, 1)
    for group in groups:
        uncovered[np.ix_(group, group)] = False
    while uncovered.any() and len(groups) < _MOST_BARS:
        members = np.argwhere(uncovered)[0].tolist()
        for other in range(count):
            adds = uncovered[other, members].any() or uncovered[members, other].any()
            if adds and tied[other, members].all():
                members.append(other)
        groups.append(tuple(sorted(members)))
        uncovered[np.ix_(members, members)] = False
    return groups, int(uncovered.sum())


def mean_ranks(friedman: Friedman, styles: Mapping[str, Style]) -> RowPlot:
    rows = []
    for name, rank in friedman.ranking():
        low, high = friedman.intervals[name]
        rows.append(Row(styles[name], interval=(low, rank, high)))
    label = "Mean rank by mean result (1 is best)"
    return RowPlot(tuple(rows), Scale(label, 0.8, len(rows) + 0.2, margin=0, kind="ranks"))


def bias(audit: BiasAudit, styles: Mapping[str, Style]) -> RowPlot:
    audited = sorted(audit.algorithms.items(), key=lambda entry: entry[1].geometric_mean)
    rows = tuple(
        Row(styles[name], dots=[e.ratio for e in own.ratios], interval=[own.geometric_mean] * 3)
        for name, own in audited
    )
    ratios = [0.1, 10 * audit.threshold, *(ratio for row in rows for ratio in row.dots)]
    scale = Scale.fit("Mean error when shifted / mean error when not", ratios, errors=True, mark=1)
    return RowPlot(rows, replace(scale, control=None), limit=audit.threshold)
