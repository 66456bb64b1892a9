"""A plot of one line for each algorithm, each perhaps with a band."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D

from stats.analysis.numerics import Floats
from stats.report.figures.plot import MUTED, PlotFrame, add_line
from stats.report.figures.scale import Scale
from stats.report.figures.styles import Style

SKIPPED_SHARES = (0.01, 0.025, 0.05, 0.1, 0.25)
"""The shares of the evaluations that an axis may leave out at the start of the curves."""

FINALS_SHARE = 0.4
"""The share of an axis over which the curves' final values are to be spread."""

_LOG_RATIO = 4  # low, since a linear axis would crowd the best curves at its foot


@dataclass(frozen=True)
class Line:
    """Points, with a gap where `y` is not finite, and a band from `low` to `high`.

    `note` follows the name in the legend. If each point is an algorithm's, `of` has their names.
    """

    style: Style
    x: Floats
    y: Floats
    low: Floats | None = None
    high: Floats | None = None
    note: str = ""
    of: tuple[str, ...] = ()


@dataclass(frozen=True)
class LinePlot:
    """Lines in the order of their legend, the first drawn on top.

    `focused` says that `y` was fitted by `focus`, which the page then does for the curves shown.
    """

    lines: tuple[Line, ...]
    x: Scale
    y: Scale
    title: str = ""
    focused: bool = False

    @property
    def legend(self) -> list[Style]:
        return [
            line.style._replace(label=f"{line.style.label} ({line.note})")
            if line.note
            else line.style
            for line in self.lines
            if line.style.label
        ]

    def frame(self) -> PlotFrame:
        return PlotFrame(3.5, 2.5)

    def draw(self, axes: Axes) -> None:
        self.x.apply(axes.xaxis)
        self.y.apply(axes.yaxis)
        axes.grid(True, axis="y")
        if self.title:
            axes.set_title(self.title, loc="right")
        if self.y.mark is not None:
            rule = Line2D([0, 1], self.y([self.y.mark] * 2), color=MUTED, lw=0.7, ls="dotted")
            rule.set_transform(axes.get_yaxis_transform())
            axes.add_line(rule)
        bands = [
            (outline, line.style.colour) for line in self.lines for outline in self._band(line)
        ]
        if bands:
            outlines, colours = zip(*reversed(bands), strict=True)
            shade = 0.15 if len(self.lines) <= 10 else 0.06
            shapes = PolyCollection(outlines, facecolors=colours, alpha=shade, linewidths=0)
            axes.add_collection(shapes, autolim=False)
        for index, line in reversed(list(enumerate(self.lines))):
            add_line(axes, self._line(line, index))

    def _band(self, line: Line) -> list[Floats]:
        """Return an outline for each stretch on which both edges are known."""
        if line.low is None or line.high is None:
            return []
        x, low, high = self.x(line.x), self._heights(line.low), self._heights(line.high)
        known = np.flatnonzero(np.isfinite(low + high))
        return [
            np.hstack([(x[at], low[at]), (x[at[::-1]], high[at[::-1]])]).T
            for at in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1)
            if len(at) > 1
        ]

    def _heights(self, values: Floats) -> Floats:
        """Return positions, none so far out of sight that a viewer's arithmetic would fail."""
        low, high = sorted(self.y.limits())
        reach = min(1e3 * (high - low), 1e300)
        return self.y(values).clip(low - reach, high + reach)

    def _line(self, line: Line, index: int) -> Line2D:
        """Stagger the markers of curves, so that lines which coincide can all be seen."""
        x, y = self.x(line.x), self._heights(line.y)
        if self.x.kind == "names":
            return Line2D(x, y, **line.style.line())
        length = min(x[-1], self.x.limits()[1]) - x[0]
        marked = x[0] + length * (np.arange(4) + (0.95 - 0.382 * index) % 1) / 4
        places = np.searchsorted(x, marked)
        x, y = np.insert((x, y), places, (marked, np.interp(marked, x, y)), axis=1)
        drawn = np.concatenate([[False], np.isfinite(y), [False]])
        alone = drawn[1:-1] & ~drawn[:-2] & ~drawn[2:]  # a point with no neighbour makes no line
        alone[places + np.arange(4)] = True
        return Line2D(x, y, markevery=alone, **line.style.line())


def focus(
    label: str, lines: Sequence[Line], end: float, *, errors: bool, mark: float | None = None
) -> Scale:
    """Fit an axis to the part of the curves that tells them apart.

    The first evaluations dwarf the rest. So the axis holds every curve's final value, and what the
    median curve does after the start. As little of the start is left out as spreads the final
    values over FINALS_SHARE of the axis. `templates/plots.js` follows the same rule.
    """
    known = [(line.x[ok], line.y[ok]) for line in lines if (ok := np.isfinite(line.y)).any()]
    if not known:
        return Scale.fit(label, [], errors=errors, mark=mark)
    finals = np.array([y[-1] for _, y in known])
    for share in SKIPPED_SHARES:
        rests = [y[min(np.searchsorted(x, share * end), len(x) - 1) :] for x, y in known]
        extents = [(y.min(), y.max(), y[y > 0].min(initial=np.inf)) for y in rests]
        typical = np.sort(extents, axis=0)[len(rests) // 2]
        scale = Scale.fit(label, [*finals, *typical], errors=errors, mark=mark, ratio=_LOG_RATIO)
        low, high = scale.limits()
        if not (spread := np.ptp(scale(finals))) or spread >= FINALS_SHARE * (high - low):
            break
    return scale
