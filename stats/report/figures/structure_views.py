"""Further views of a truss or frame: its numbering, and its first modes of vibration."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from stats.analysis.numerics import Floats
from stats.report.figures.plot import INK, MUTED, PlotFrame
from stats.report.figures.structure import frame_around, mark_supports, projected, show_whole
from stats.report.figures.styles import Style, shorten

MOST_NUMBERED = 250
"""With more members than this, the numbers could not be read."""

_MEMBER, _AT_REST = "#1f5fa8", "#b8c0ca"
_ALONG = np.array([0.5, 0.4, 0.6, 0.3, 0.7, 0.22, 0.78])  # where a member's number may stand
_CLEAR = 0.2  # inches from one number to the next
_SWING = 0.08  # the largest movement in a mode, as a share of the structure's size


def can_be_numbered(drawing: Mapping[str, Any]) -> bool:
    return "node_names" in drawing and len(drawing["members"]) <= MOST_NUMBERED


@dataclass(frozen=True)
class Numbering:
    """The nodes and members, with the names that the constraints use."""

    drawing: Mapping[str, Any]

    @property
    def legend(self) -> list[Style]:
        return []

    def frame(self) -> PlotFrame:
        many = len(self.drawing["members"]) > 30
        return frame_around(self._nodes(), (7.0, 9.0) if many else (5.0, 5.0))

    def draw(self, axes: Axes) -> None:
        drawing, nodes = self.drawing, self._nodes()
        members = nodes[np.array(drawing["members"], dtype=int)]
        scale = show_whole(axes, nodes)
        axes.add_collection(LineCollection(list(members), colors=_AT_REST, linewidths=0.8))
        mark_supports(axes, drawing, nodes, size=14)
        size = 7 if len(members) <= 80 else 5.5
        style: dict[str, Any] = {"ha": "center", "va": "center_baseline", "size": size}
        places = _clear_places(members * scale, nodes * scale) / scale
        for (x, y), name in zip(places, drawing["member_names"], strict=True):
            box = {"boxstyle": "square,pad=0.05", "facecolor": "white", "linewidth": 0}
            axes.text(x, y, shorten(name, 12), color=_MEMBER, bbox=box, **style)
        for (x, y), name in zip(nodes, drawing["node_names"], strict=True):
            box = {
                "boxstyle": "round,pad=0.2",
                "facecolor": "white",
                "edgecolor": INK,
                "linewidth": 0.5,
            }
            axes.text(x, y, shorten(name, 12), bbox=box, **style)

    def _nodes(self) -> Floats:
        points = np.array(self.drawing["nodes"], dtype=float)
        return points[:, :2] if _is_clear_in_plan(points) else projected(points)


def _is_clear_in_plan(points: Floats) -> bool:
    """Say whether a space structure is low, like a dome, and has no node above another."""
    extent = np.ptp(points, axis=0)
    places = np.unique((points[:, :2] / extent.max()).round(2), axis=0)
    return len(extent) == 3 and extent[2] < 0.7 * extent[:2].min() and len(places) == len(points)


def _clear_places(members: Floats, nodes: Floats) -> Floats:
    """Return a point on each member, as near its middle as other numbers allow, in inches."""
    taken = nodes
    for start, end in members:
        options = start + _ALONG[:, None] * (end - start)
        room = np.linalg.norm(options[:, None] - taken, axis=2).min(axis=1)
        taken = np.vstack([taken, options[np.minimum(room, _CLEAR).argmax()]])
    return taken[len(nodes) :]


@dataclass(frozen=True)
class Modes:
    """Each mode over the structure at rest: side by side, or for a long one in a column."""

    drawing: Mapping[str, Any]

    @property
    def legend(self) -> list[Style]:
        return []

    def frame(self) -> PlotFrame:
        return frame_around(self._layout()[-1].reshape(-1, 2), (7, 6))

    def draw(self, axes: Axes) -> None:
        drawing, (rest, moved, boxes) = self.drawing, self._layout()
        ends = np.array(drawing["members"], dtype=int)
        show_whole(axes, boxes.reshape(-1, 2))
        for index, (mode, (low, high)) in enumerate(zip(drawing["modes"], boxes, strict=True)):
            shift = low - boxes[0, 0]
            for shown, colour in ((rest, _AT_REST), (moved[index], _MEMBER)):
                lines = list((shown + shift)[ends])
                axes.add_collection(LineCollection(lines, colors=colour, linewidths=0.8))
            mark_supports(axes, drawing, rest + shift, size=5)
            x, y = low + (high - low) * [0.5, 0.9]
            label = f"Mode {index + 1}: {mode['frequency']:.5g} Hz"
            axes.text(x, y, label, ha="center", va="bottom", color=MUTED)

    def _layout(self) -> tuple[Floats, list[Floats], Floats]:
        """Return the nodes at rest and in each mode, and two corners of each mode's place."""
        points = np.array(self.drawing["nodes"], dtype=float)
        swing, rest = _SWING * np.ptp(points, axis=0).max(), projected(points)
        moved = [projected(points + swing * np.array(m["shape"])) for m in self.drawing["modes"]]
        every = np.vstack([rest, *moved])
        low, extent = every.min(axis=0), np.ptp(every, axis=0)
        is_long = extent[0] > 1.6 * extent[1]
        step = np.array([0, -1.3 * extent[1]] if is_long else [1.15 * extent.max(), 0])
        corners = np.array([low, low + extent * [1, 1.15]])
        return rest, moved, np.array([corners + index * step for index in range(len(moved))])
