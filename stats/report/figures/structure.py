"""A truss or frame, with each member's size as its width, and the limits that it is held to."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize

from stats.analysis.numerics import Floats
from stats.report.figures.plot import ALERT, INK, MUTED, Frame, widest
from stats.report.figures.styles import Style, shorten

_OVERLOADED = "#f03b00"
MOST_NUMBERED = 40
"""The names of more members than this, or of more nodes, would hide the structure."""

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

    @property
    def caption(self) -> str:
        if len(self.drawing["members"]) <= MOST_NUMBERED:
            names = "Members are named in grey, and nodes in bold."
        elif len(self.drawing["nodes"]) <= MOST_NUMBERED:
            names = "Nodes are named in bold; the members are too many to name."
        else:
            names = "The members and nodes are too many to name."
        size = "Width shows a member's size, and black markers the supports."
        return f"{size} {self.checks.caption} {names}"

    def frame(self) -> Frame:
        _, extent = self._outline()
        width, height = np.maximum(extent * min(5.0 / extent[0], 6.0 / extent[1]), [2.0, 1.6])
        lines = self._remarks()
        right = max(1.3 if self.checks.members else 0.2, widest(lines) + 0.1 - width)
        return Frame(width, height, 0.2, right, 0.15 + 0.15 * len(lines))

    def draw(self, axes: Axes) -> None:
        drawing, checks = self.drawing, self.checks
        nodes, extent = self._outline()
        members = nodes[np.array(drawing["members"], dtype=int)]
        text = "\n".join(self._remarks())
        axes.text(0, 0, text, transform=axes.transAxes, va="top", linespacing=1.4)
        axes.set_axis_off()
        inches = np.array(axes.bbox.size) / axes.figure.dpi
        centre, reach = (nodes.min(axis=0) + nodes.max(axis=0)) / 2, max(extent / inches) / 2
        low, high = centre - reach * inches, centre + reach * inches
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")

        size = np.abs(np.nan_to_num(np.array(drawing["size"], dtype=float)))
        thickest = float(np.clip(45 / np.sqrt(len(members)), 1.6, 5))
        widths = 0.5 + thickest * np.sqrt(size / (size.max() or 1))
        supports = nodes[np.array(drawing["supports"], dtype=int)]
        axes.plot(*supports.T, "^" if drawing["kind"] == "truss" else "s", color=INK, markersize=8)
        ring = ALERT if checks.ratio > 1 else INK
        axes.plot(*nodes[checks.nodes].T, "o", color=ring, fillstyle="none", mew=1.2, markersize=11)
        if checks.members is None:
            plain = LineCollection(list(members), colors=MUTED, linewidths=widths, capstyle="round")
            axes.add_collection(plain)
        else:
            self._draw_ratios(axes, members, widths, inches)
        self._draw_names(axes, nodes, members)

    def _draw_ratios(self, axes: Axes, members: Floats, widths: Floats, inches: Floats) -> None:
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
        width, height = inches
        bar_height = min(2.0, 0.9 * height) / height
        bar = axes.inset_axes((1 + 0.3 / width, (1 - bar_height) / 2, 0.12 / width, bar_height))
        colours = axes.figure.colorbar(coloured, cax=bar, extend="max")
        colours.set_label(f"{str(self.checks.members).title()} ratio (red: over the limit)")
        for band in bar.collections:
            band.set_edgecolor("face")  # or viewers show seams between the colours
        colours.outline.set_visible(False)

    def _draw_names(self, axes: Axes, nodes: Floats, members: Floats) -> None:
        """A member's name is off its middle, where diagonals cross."""
        backing = {"boxstyle": "round,pad=0.12", "facecolor": "white", "linewidth": 0, "alpha": 0.9}
        for name, (start, end) in zip(self._names("member"), members, strict=False):
            x, y = 0.64 * start + 0.36 * end
            axes.text(x, y, name, size="small", color=MUTED, ha="center", va="center", bbox=backing)
        for name, (x, y) in zip(self._names("node"), nodes, strict=False):
            axes.annotate(name, (x, y), (5, 5), textcoords="offset points", weight="bold")

    def _names(self, kind: str) -> list[str]:
        """Formats 1 and 2 stored no names, so their members and nodes are numbered in order."""
        count = len(self.drawing[f"{kind}s"])
        names = self.drawing.get(f"{kind}_names", range(1, count + 1))
        return [shorten(str(name), 12) for name in names] if count <= MOST_NUMBERED else []

    def _outline(self) -> tuple[Floats, Floats]:
        """Return the nodes in the plane, and their extent with a margin."""
        nodes = _projected(np.array(self.drawing["nodes"], dtype=float))
        extent = np.ptp(nodes, axis=0)
        return nodes, extent + 0.14 * extent.max()

    def _remarks(self) -> list[str]:
        checks = self.checks
        lines = [] if checks.members else ["Member strength is not checked"]
        if checks.movement:
            lines.append(f"{shorten(checks.movement, 50)}: {checks.ratio:.1%} of its limit")
        return [line[0].upper() + line[1:] for line in lines]


def _projected(nodes: Floats) -> Floats:
    """Show a space structure from above and to one side, with z upwards."""
    if nodes.shape[1] == 2:
        return nodes
    x, y, z = nodes.T
    depth = x * np.sin(_TURN) + y * np.cos(_TURN)
    across = x * np.cos(_TURN) - y * np.sin(_TURN)
    return np.column_stack([across, z * np.cos(_TILT) + depth * np.sin(_TILT)])
