"""What all plots have in common."""

import unicodedata
import warnings
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple, Protocol

from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path

from stats.report.figures.fonts import OWN_FAMILY
from stats.report.figures.styles import Style

INK, MUTED, FAINT, ALERT = "#1f2933", "#5f6b7a", "#e4e8ed", "#b3261e"
FONT_SIZE = 8
ROW = 0.2
"""The height in inches of one algorithm's row."""


class PlotFrame(NamedTuple):
    """The size of a plot's axes, and the room that its labels need around them, in inches."""

    width: float
    height: float
    left: float = 0.8
    right: float = 0.3
    bottom: float = 0.5


class Plot(Protocol):
    """A frozen dataclass that holds all that it draws, so equal plots make equal pictures."""

    @property
    def legend(self) -> Sequence[Style]:
        """The entries of its legend, which the caller draws, so that panels can share one."""

    def frame(self) -> PlotFrame:
        """Return the size that suits it, with text of FONT_SIZE."""

    def draw(self, axes: Axes) -> None:
        """Draw on these axes, of any size, in Matplotlib's current settings."""


def add_line(axes: Axes, line: Line2D) -> None:
    """Add a line to axes whose limits are fixed, so that its extent need not be measured."""
    axes.add_artist(line)
    line.set_clip_box(axes.bbox)


def widest(labels: Iterable[str]) -> float:
    """Return the width of the widest label in inches."""
    return max(map(_width, labels), default=0.0)


@lru_cache(maxsize=1024)
def _width(text: str) -> float:
    font = FontProperties(family=OWN_FAMILY, size=FONT_SIZE)
    narrow = "".join(c for c in text if unicodedata.east_asian_width(c) not in "WF")
    with warnings.catch_warnings(action="ignore"):  # of glyphs that another font will supply
        points = text_to_path.get_text_width_height_descent(narrow, font, ismath=False)[0]
    return (points + FONT_SIZE * (len(text) - len(narrow))) / 72
