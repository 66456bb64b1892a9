"""A plot of one row for each algorithm: a box, a histogram, an interval or dots."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D

from stats.report.figures.plot import ALERT, MUTED, ROW, PlotFrame, add_line, widest
from stats.report.figures.scale import Scale
from stats.report.figures.styles import Style

BINS = 30

_Points = list[tuple[float, float]]


@dataclass(frozen=True)
class Row:
    """What is drawn beside an algorithm's name.

    Attributes:
        note: A warning to the right of the row.
        box: The lower whisker, the three quartiles and the upper whisker.
        dots: Single values.
        values: Those of a histogram, which is scaled to its own tallest bar.
        interval: The low end, the estimate and the high end.
        thin: The ends of a second interval, drawn below.
    """

    style: Style
    note: str = ""
    box: Sequence[float] = ()
    dots: Sequence[float] = ()
    values: Sequence[float] = ()
    interval: Sequence[float] = ()
    thin: Sequence[float] = ()


@dataclass(frozen=True)
class RowPlot:
    """Rows from the top, at y = 0, 1, ... `limit` is a value to rule in the colour of a warning."""

    rows: tuple[Row, ...]
    x: Scale
    title: str = ""
    limit: float | None = None

    @property
    def legend(self) -> list[Style]:
        return []

    def frame(self) -> PlotFrame:
        left = widest(row.style.label for row in self.rows) + 0.25
        right = max(0.35, widest(row.note for row in self.rows) + 0.1)
        return PlotFrame(max(3.4, 5.0 - left), max(ROW * len(self.rows), 0.8), left, right)

    def draw(self, axes: Axes) -> None:
        self.x.apply(axes.xaxis)
        axes.set_ylim(len(self.rows) - 0.4, -0.6)
        axes.yaxis.set_visible(False)
        axes.spines["left"].set_visible(False)
        axes.xaxis.set_tick_params(gridOn=True, bottom=False)
        if self.title:
            axes.set_title(self.title, loc="right")
        for value, colour in (self.x.mark, MUTED), (self.limit, ALERT):
            if value is not None:
                ends = [-1, len(self.rows)]
                axes.add_line(Line2D(self.x([value] * 2), ends, color=colour, lw=0.8, ls="dashed"))
        beside: dict[str, Any] = {"transform": axes.get_yaxis_transform(), "va": "center_baseline"}
        for y, row in enumerate(self.rows):
            axes.text(-0.015, y, row.style.label, ha="right", **beside)
            if row.note:
                axes.text(1.02, y, row.note, color=ALERT, size="small", **beside)
        self._draw_shapes(axes)
        self._draw_strokes(axes)
        for y, row in enumerate(self.rows):
            for values, size, alpha in (row.dots, 3, 0.6), (row.interval[1:2], 5.5, 1):
                if len(values):
                    look = {**row.style.line(), "linestyle": "none", "alpha": alpha, "ms": size}
                    add_line(axes, Line2D(self.x(values), [y] * len(values), zorder=3, **look))

    def _draw_shapes(self, axes: Axes) -> None:
        shapes: list[tuple[_Points, str]] = []
        edges = np.linspace(*self.x.limits(), BINS + 1)
        for y, row in enumerate(self.rows):
            if row.box:
                _, first, _, third, _ = self.x(row.box)
                shapes.append((_rectangle(first, third, y - 0.32, y + 0.32), row.style.colour))
            if row.values:
                counts = np.histogram(self.x(row.values), edges)[0]
                tops = y + 0.4 - 0.85 * counts / max(counts.max(), 1)
                bars = (
                    _rectangle(edges[i], edges[i + 1], tops[i], y + 0.4)
                    for i in counts.nonzero()[0]
                )
                shapes.append(([corner for bar in bars for corner in bar], row.style.colour))
        if shapes:
            outlines, colours = zip(*shapes, strict=True)
            fills = [to_rgba(colour, 0.3) for colour in colours]
            drawn = PolyCollection(outlines, facecolors=fills, edgecolors=colours, linewidths=0.7)
            axes.add_collection(drawn, autolim=False)

    def _draw_strokes(self, axes: Axes) -> None:
        strokes: list[tuple[_Points, str, float]] = []
        for y, row in enumerate(self.rows):
            colour = row.style.colour
            if row.box:
                low, first, median, third, high = self.x(row.box)
                strokes += [
                    ([(a, y), (b, y)], colour, 0.8) for a, b in ((low, first), (third, high))
                ]
                strokes.append(([(median, y - 0.32), (median, y + 0.32)], colour, 1.8))
            if row.values:
                strokes.append(([(x, y + 0.4) for x in self.x.limits()], MUTED, 0.3))
            if row.interval:
                strokes.append(([(x, y) for x in self.x(row.interval)], colour, 2))
            if row.thin:
                strokes.append(([(x, y + 0.3) for x in self.x(row.thin)], MUTED, 0.6))
        if strokes:
            paths, colours, widths = zip(*strokes, strict=True)
            axes.add_collection(LineCollection(paths, colors=colours, linewidths=widths), False)


def _rectangle(left: float, right: float, top: float, bottom: float) -> _Points:
    return [(left, bottom), (left, top), (right, top), (right, bottom)]
