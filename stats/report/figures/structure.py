"""A truss or frame, with each member's size as its width, and the limits that it is held to."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize

from stats.analysis.numerics import Floats
from stats.report.figures.plot import ALERT, INK, MUTED, PlotFrame, widest
from stats.report.figures.styles import Style, shorten

_OVERLOADED = "#f03b00"
_TURN, _TILT = np.radians(28), np.radians(16)


class Checks(NamedTuple):
    """What a design is checked for, read from the names of its constraints.

    `members` is "strength", "stress", or None if they are not checked. `movement` is the limit on
    movement that is nearest to being broken, `ratio` its share in use, and `nodes` where it acts.
    Where members are not checked, a drawing's utilisation only repeats that ratio, and is not used.
    """

    members: str | None
    movement: str | None
    ratio: float
    nodes: list[int]

    @classmethod
    def of(cls, design: Mapping[str, Any]) -> "Checks":
        members, movements = None, {}
        for name, value in design["constraints"].items():
            if found := re.match("(strength|stress) of member", name):
                members = found[1]
            elif not name.startswith("frequency "):
                movements[name] = math.inf if value is None or math.isnan(value) else value + 1
        name = max(movements, key=movements.__getitem__, default=None)
        if name is None:
            return cls(members, None, 0.0, [])
        places = design["drawing"].get("movements", [])
        nodes = [m["nodes"] for m in places if m["name"] in (name, name.rpartition(", case ")[0])]
        return cls(members, name, movements[name], nodes[0] if nodes else [])

    @property
    def caption(self) -> str:
        colour = {
            "strength": "Colour shows the share of a member's strength in use.",
            "stress": "Colour shows a member's stress as a share of its limit.",
            None: "The members' strength is not checked in this problem.",
        }[self.members]
        return f"{colour} Rings mark the tightest limit on movement." if self.nodes else colour


@dataclass(frozen=True)
class StructurePlot:
    """The `drawing` of a stored design."""

    drawing: Mapping[str, Any]
    checks: Checks

    @property
    def legend(self) -> list[Style]:
        return []

    def frame(self) -> PlotFrame:
        nodes = projected(np.array(self.drawing["nodes"], dtype=float))
        return frame_around(nodes, (5.0, 6.0), self._remarks(), 1.3 if self.checks.members else 0.2)

    def draw(self, axes: Axes) -> None:
        drawing, checks = self.drawing, self.checks
        nodes = projected(np.array(drawing["nodes"], dtype=float))
        members = nodes[np.array(drawing["members"], dtype=int)]
        axes.text(
            0, 0, "\n".join(self._remarks()), transform=axes.transAxes, va="top", linespacing=1.4
        )
        show_whole(axes, nodes)
        size = np.abs(np.nan_to_num(np.array(drawing["size"], dtype=float)))
        thickest = float(np.clip(45 / np.sqrt(len(members)), 1.6, 5))
        widths = 0.5 + thickest * np.sqrt(size / (size.max() or 1))
        mark_supports(axes, drawing, nodes)
        ring = ALERT if checks.ratio > 1 else INK
        axes.plot(*nodes[checks.nodes].T, "o", color=ring, fillstyle="none", mew=1.2, markersize=11)
        if checks.members is None:
            plain = LineCollection(list(members), colors=MUTED, linewidths=widths, capstyle="round")
            axes.add_collection(plain)
        else:
            self._draw_ratios(axes, members, widths)

    def _draw_ratios(self, axes: Axes, members: Floats, widths: Floats) -> None:
        utilisation = np.nan_to_num(np.array(self.drawing["utilisation"], dtype=float), nan=np.inf)
        order = np.argsort(utilisation)
        shades = ListedColormap(colormaps["viridis"](np.linspace(0.88, 0.1, 40)))
        coloured = LineCollection(
            list(members[order]),
            array=np.minimum(utilisation[order], 2),
            cmap=shades.with_extremes(over=_OVERLOADED),
            norm=Normalize(0, 1 + 1e-9),
            linewidths=widths[order],
            capstyle="round",
        )
        axes.add_collection(coloured)
        width, height = _inches(axes)
        bar_height = min(2.0, 0.9 * height) / height
        bar = axes.inset_axes((1 + 0.3 / width, (1 - bar_height) / 2, 0.12 / width, bar_height))
        colours = axes.figure.colorbar(coloured, cax=bar, extend="max")
        colours.set_label(f"{str(self.checks.members).title()} ratio (red: over the limit)")
        for band in bar.collections:
            band.set_edgecolor("face")  # or viewers show seams between the colours
        colours.outline.set_visible(False)

    def _remarks(self) -> list[str]:
        checks = self.checks
        lines = [] if checks.members else ["Member strength is not checked"]
        if checks.movement:
            lines.append(f"{shorten(checks.movement, 50)}: {checks.ratio:.1%} of its limit")
        return [line[0].upper() + line[1:] for line in lines]


def frame_around(
    points: Floats, largest: tuple[float, float], lines: Sequence[str] = (), right: float = 0.2
) -> PlotFrame:
    """Return a frame of the points' shape, up to the `largest` size, above lines of text."""
    extent = _extent(points)
    width, height = np.maximum(extent * min(largest / extent), [2.0, 1.6])
    right = max(right, widest(lines) + 0.1 - width)
    return PlotFrame(width, height, 0.2, right, 0.15 + 0.15 * len(lines))


def show_whole(axes: Axes, points: Floats) -> float:
    """Make bare axes show the points undistorted, and return the inches to a unit."""
    inches, centre = _inches(axes), (points.min(axis=0) + points.max(axis=0)) / 2
    reach = max(_extent(points) / inches) / 2
    low, high = centre - reach * inches, centre + reach * inches
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    axes.set_axis_off()
    return 0.5 / reach


def _extent(points: Floats) -> Floats:
    extent = np.ptp(points, axis=0)
    return extent + 0.12 * extent.max()


def _inches(axes: Axes) -> Floats:
    return np.array(axes.bbox.size) / axes.figure.dpi


def mark_supports(axes: Axes, drawing: Mapping[str, Any], nodes: Floats, size: float = 8) -> None:
    supports = nodes[np.array(drawing["supports"], dtype=int)]
    axes.plot(*supports.T, "^" if drawing["kind"] == "truss" else "s", color=INK, markersize=size)


def projected(nodes: Floats) -> Floats:
    """Show a space structure from above and to one side, with z upwards."""
    if nodes.shape[1] == 2:
        return nodes
    x, y, z = nodes.T
    depth = x * np.sin(_TURN) + y * np.cos(_TURN)
    across = x * np.cos(_TURN) - y * np.sin(_TURN)
    return np.column_stack([across, z * np.cos(_TILT) + depth * np.sin(_TILT)])
