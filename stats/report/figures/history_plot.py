"""A run's search history: where its points lie in two variables, over the landscape."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D

from stats.analysis.numerics import Floats
from stats.report.figures.plot import INK, PlotFrame, add_line
from stats.report.figures.scale import Scale, drawable
from stats.report.figures.styles import Style

_SHADES = 8
_CONTOURS = (0.02, 0.08, 0.2, 0.4, 0.6, 0.8)  # the shares of the grid that are better than each
_CONTOUR, _INFEASIBLE = "#b9c1ca", "#e6e9ed"


@dataclass(frozen=True)
class HistoryPlot:
    """Points (n, 2) in the order of their evaluation, from pale to dark, and the `best` as a star.

    `landscape` holds values to minimise on an even grid from end to end of the axes, and
    `infeasible` is 1 where they are so.
    """

    style: Style
    points: Floats
    best: Floats
    x: Scale
    y: Scale
    title: str = ""
    landscape: Floats | None = None
    infeasible: Floats | None = None

    @property
    def legend(self) -> list[Style]:
        return [self.style]

    def frame(self) -> PlotFrame:
        return PlotFrame(2.5, 2.5)

    def draw(self, axes: Axes) -> None:
        if self.landscape is not None:
            self._background(axes, self.landscape)
        self.x.apply(axes.xaxis)
        self.y.apply(axes.yaxis)
        if self.title:
            axes.set_title(self.title, loc="right")
        colour = np.array(to_rgb(self.style.colour))
        for part, points in enumerate(np.array_split(self.points, _SHADES)):
            tone = 1.1 * part / (_SHADES - 1) - 0.6  # towards white below 0, and black above
            shade = colour + abs(tone) * ((tone < 0) - colour)
            add_line(axes, Line2D(*points.T, ls="", marker="o", ms=1.9, color=tuple(shade)))
        star = Line2D(*self.best[:, None], ls="", marker="*", ms=8, mfc="white", mec=INK, mew=0.6)
        axes.add_artist(star).set_clip_on(False)

    def _background(self, axes: Axes, values: Floats) -> None:
        grid = [np.linspace(scale.start, scale.end, len(values)) for scale in (self.x, self.y)]
        if self.infeasible is not None and self.infeasible.any():
            axes.contourf(*grid, self.infeasible, [0.5, 1.5], colors=_INFEASIBLE, zorder=0)
        heights = np.ma.masked_array(drawable(values), ~np.isfinite(values))
        if heights.count() and heights.min() < heights.max():
            levels = np.unique(np.quantile(heights.compressed(), _CONTOURS))
            axes.contour(
                *grid,
                heights,
                levels,
                colors=_CONTOUR,
                linewidths=0.4,
                linestyles="solid",
                zorder=1,
            )
