"""A figure laid out in inches from the size of its labels.

A report has hundreds of figures. Matplotlib's layout engines, legends and mathtext would each draw
or measure every one of them again, so margins are worked out here once.
"""

import io
import re
import textwrap
import unicodedata
import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from optcore.wording import printable
from stats.report.figures.fonts import OWN_FAMILY, fallbacks
from stats.report.figures.plot_data import PlotData
from stats.report.figures.styles import Style, shorten

INK, MUTED, FAINT, ALERT = "#1f2933", "#5f6b7a", "#e4e8ed", "#b3261e"
ROW = 0.2
"""The height in inches of one algorithm's row."""

_FONT_SIZE = 8
_SETTINGS = {
    **dict.fromkeys(["font.size", "axes.labelsize", "axes.titlesize"], _FONT_SIZE),
    **dict.fromkeys(["text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor"], INK),
    **dict.fromkeys(["axes.edgecolor", "xtick.color", "ytick.color"], MUTED),
    **dict.fromkeys(["axes.linewidth", "xtick.major.width", "ytick.major.width"], 0.6),
    **dict.fromkeys(["axes.spines.top", "axes.spines.right"], False),
    "font.sans-serif": [OWN_FAMILY, "Verdana", "Arial"],
    "axes.axisbelow": True,
    "axes.titley": 1.0,
    "grid.color": FAINT,
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.3,
    "lines.markersize": 5,
    "lines.markeredgewidth": 0,
    "text.parse_math": False,  # a dollar sign in a name is a dollar sign
    "svg.fonttype": "none",
    "svg.hashsalt": "optrial",
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
}
_UNDATED = {
    "svg": dict.fromkeys(["Date", "Creator", "Format", "Type"]),
    "pdf": {"CreationDate": None},
}


class Canvas:
    """A figure with a title above and notes below. Call one of plot, rows or panels, once.

    A figure that sets `data` can be drawn again on the page.
    """

    def __init__(self, title: str, notes: Sequence[str]) -> None:
        self.figure = Figure(dpi=72)
        self._title, self._notes = shorten(title, 80), notes
        self.notes_height = 0.0
        self.data: PlotData | None = None

    def plot(
        self,
        width: float = 3.5,
        height: float = 2.5,
        *,
        left: float = 0.8,
        right: float = 0.3,
        bottom: float = 0.5,
        legend: Sequence[Style] = (),
    ) -> Axes:
        """Return axes of this size in inches, with the legend to their right."""
        height = max(height, 0.165 * len(legend))
        floor = self._size(left + width + max(right, _legend_width(legend)), bottom + height)
        self._legend(legend, left + width, floor + bottom + height)
        return self.axes(left, floor + bottom, width, height, left - 0.2, 0.27)

    def rows(self, styles: Sequence[Style], row: float = ROW, right: float = 0.35) -> Axes:
        """Return axes with a labelled row for each algorithm, at y = 0, 1, ... from the top."""
        left = widest(entry.label for entry in styles) + 0.25
        axes = self.plot(max(3.4, 5.0 - left), max(row * len(styles), 0.8), left=left, right=right)
        axes.set(ylim=(len(styles) - 0.4, -0.6), yticks=[])
        axes.spines["left"].set_visible(False)
        axes.grid(axis="x")
        for y, entry in enumerate(styles):
            where = axes.get_yaxis_transform()
            axes.text(-0.015, y, entry.label, transform=where, ha="right", va="center_baseline")
        return axes

    def panels(self, count: int, legend: Sequence[Style] = ()) -> list[Axes]:
        """Return small axes, three to a row."""
        columns, rows = min(count, 3), -(-count // 3)
        width, height = 2.9, 2.35
        total = max(rows * height, 0.165 * len(legend) + 0.3)
        top = self._size(columns * width + _legend_width(legend), total) + total
        self._legend(legend, columns * width - 0.15, top - 0.25)
        return [
            self.axes(
                i % 3 * width + 0.85, top - (i // 3 + 1) * height + 0.55, 1.9, 1.55, 0.65, 0.27
            )
            for i in range(count)
        ]

    def axes(
        self, x: float, y: float, width: float, height: float, y_label: float, x_label: float
    ) -> Axes:
        """Add axes at a place in inches, with their labels this far outside them."""
        across, up = self.figure.get_size_inches()
        axes = self.figure.add_axes((x / across, y / up, width / across, height / up))
        axes.yaxis.set_label_coords(-y_label / width, 0.5)
        axes.xaxis.set_label_coords(0.5, -x_label / height)
        return axes

    def _size(self, width: float, height: float) -> float:
        """Make room for content of this size, and return the height at which it starts."""
        width = max(width, 1.3 * widest([self._title]) + 0.2)
        wrap = int(width * 18)
        lines = [line for note in self._notes for line in textwrap.wrap(printable(note), wrap)]
        floor = self.notes_height = 0.125 * len(lines) + 0.08 if lines else 0.0
        self.figure.set_size_inches(width, floor + height + 0.38)
        self._text(0.08, floor + height + 0.2, self._title, size=9, weight="bold")
        for index, line in enumerate(reversed(lines)):
            self._text(0.08, 0.08 + 0.125 * index, line, size=6.5, color=MUTED, gid=f"note{index}")
        return floor

    def _legend(self, styles: Sequence[Style], x: float, top: float) -> None:
        for index, entry in enumerate(styles):
            y = top - 0.08 - 0.165 * index
            xs, where = [x + 0.18, x + 0.35, x + 0.52], self.figure.dpi_scale_trans
            line = Line2D(xs, [y] * 3, markevery=[1], transform=where, **entry.line())
            self.figure.add_artist(line)
            self._text(x + 0.58, y - 0.04, entry.label)

    def _text(self, x: float, y: float, text: str, **style: object) -> None:
        self.figure.text(x, y, text, style, transform=self.figure.dpi_scale_trans)


def _legend_width(styles: Sequence[Style]) -> float:
    return widest(entry.label for entry in styles) + 0.7 if styles else 0.0


def widest(labels: Iterable[str]) -> float:
    """Return the width of the widest label in inches."""
    return max(map(_width, labels), default=0.0)


@lru_cache(maxsize=1024)
def _width(text: str) -> float:
    font = FontProperties(family=OWN_FAMILY, size=_FONT_SIZE)
    narrow = "".join(c for c in text if unicodedata.east_asian_width(c) not in "WF")
    with warnings.catch_warnings(action="ignore"):  # of glyphs that another font will supply
        points = text_to_path.get_text_width_height_descent(narrow, font, ismath=False)[0]
    return (points + _FONT_SIZE * (len(text) - len(narrow))) / 72


class Rendered(NamedTuple):
    """A figure's files by format, its size in inches, and the characters that its PDF lacks."""

    files: dict[str, bytes]
    width: float
    height: float
    notes_height: float
    lacking: set[str]
    data: PlotData | None

    def without_notes(self) -> bytes:
        """Return the SVG for a page that states the notes itself."""
        return re.sub(rb'<g id="note\d+">.*?</g>', b"", self.files["svg"], flags=re.DOTALL)


def render(draw: Callable[[Canvas], None], title: str, notes: Sequence[str], pdf: bool) -> Rendered:
    """Draw a figure as SVG, and if asked as PDF, whatever the user's Matplotlib style."""
    with style.context(_SETTINGS, after_reset=True), warnings.catch_warnings():
        # The SVG's viewer finds a font, and what the PDF lacks is returned.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        canvas = Canvas(title, notes)
        draw(canvas)
        files, lacking = {"svg": _compact(_saved(canvas.figure, "svg"))}, set[str]()
        if pdf:
            families, lacking = fallbacks(files["svg"].decode())
            for text in canvas.figure.findobj(Text) if len(families) > 1 else ():
                text.set_fontfamily(families)
                text.set_fontweight("normal")  # few such fonts have a bold face
            files["pdf"] = _saved(canvas.figure, "pdf")
    width, height = canvas.figure.get_size_inches()
    return Rendered(files, width, height, canvas.notes_height, lacking, canvas.data)


def _saved(figure: Figure, extension: str) -> bytes:
    data = io.BytesIO()
    figure.savefig(data, format=extension, metadata=_UNDATED[extension])
    return data.getvalue()


def _compact(svg: bytes) -> bytes:
    """Halve an SVG by cutting its coordinates to a hundredth of a point, and its indentation."""

    def cut(attribute: re.Match[bytes]) -> bytes:
        return re.sub(rb"(?<=\.\d\d)\d+|\n", b"", attribute[0])

    return re.sub(rb">\n +<", b"><", re.sub(rb'<path d="[^"]*"', cut, svg))
