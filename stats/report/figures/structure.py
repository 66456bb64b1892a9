"""A truss or frame, with each member's size as its width, and the limits that it is held to."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize

from stats.analysis.numerics import Floats
from stats.report.figures.canvas import ALERT, INK, MUTED, Canvas, widest
from stats.report.figures.styles import shorten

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


def structure(canvas: Canvas, drawing: Mapping[str, Any], checks: Checks) -> None:
    nodes = projected(np.array(drawing["nodes"], dtype=float))
    members = nodes[np.array(drawing["members"], dtype=int)]
    size = np.abs(np.nan_to_num(np.array(drawing["size"], dtype=float)))
    lines = [] if checks.members else ["Member strength is not checked"]
    if checks.movement:
        lines.append(f"{shorten(checks.movement, 50)}: {checks.ratio:.1%} of its limit")
    axes, _ = plot_around(canvas, nodes, (5.0, 6.0), lines, right=1.3 if checks.members else 0.2)
    width, height = axes.get_position().size * canvas.figure.get_size_inches()

    thickest = float(np.clip(45 / np.sqrt(len(members)), 1.6, 5))
    widths = 0.5 + thickest * np.sqrt(size / (size.max() or 1))
    mark_supports(axes, drawing, nodes)
    ring = ALERT if checks.ratio > 1 else INK
    axes.plot(*nodes[checks.nodes].T, "o", color=ring, fillstyle="none", mew=1.2, markersize=11)
    if checks.members is None:
        axes.add_collection(
            LineCollection(list(members), colors=MUTED, linewidths=widths, capstyle="round")
        )
        return

    utilisation = np.nan_to_num(np.array(drawing["utilisation"], dtype=float), nan=np.inf)
    order = np.argsort(utilisation)
    coloured = LineCollection(
        list(members[order]),
        array=np.minimum(utilisation[order], 2),
        cmap=ListedColormap(colormaps["viridis"](np.linspace(0.88, 0.1, 40))).with_extremes(
            over=_OVERLOADED
        ),
        norm=Normalize(0, 1 + 1e-9),
        linewidths=widths[order],
        capstyle="round",
    )
    axes.add_collection(coloured)
    bar_height = min(2.0, 0.9 * height) / height
    bar = axes.inset_axes((1 + 0.3 / width, (1 - bar_height) / 2, 0.12 / width, bar_height))
    colours = canvas.figure.colorbar(coloured, cax=bar, extend="max")
    colours.set_label(f"{checks.members.title()} ratio (red: over the limit)")
    for band in bar.collections:
        band.set_edgecolor("face")  # or viewers show seams between the colours
    colours.outline.set_visible(False)


def plot_around(
    canvas: Canvas,
    points: Floats,
    largest: tuple[float, float],
    lines: Sequence[str] = (),
    right: float = 0.2,
) -> tuple[Axes, float]:
    """Return bare axes that show the points undistorted, above lines of text, and inches a unit."""
    extent = np.ptp(points, axis=0)
    extent = extent + 0.12 * extent.max()
    width, height = np.maximum(extent * min(largest / extent), [2.0, 1.6])
    right = max(right, widest(lines) + 0.1 - width)
    axes = canvas.plot(width, height, left=0.2, right=right, bottom=0.15 + 0.15 * len(lines))
    text = "\n".join(line[0].upper() + line[1:] for line in lines)
    axes.text(0, 0, text, transform=axes.transAxes, va="top", linespacing=1.4)
    axes.set_axis_off()
    centre, reach = (points.min(axis=0) + points.max(axis=0)) / 2, max(extent / [width, height]) / 2
    axes.set_xlim(centre[0] - reach * width, centre[0] + reach * width)
    axes.set_ylim(centre[1] - reach * height, centre[1] + reach * height)
    return axes, 0.5 / reach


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
