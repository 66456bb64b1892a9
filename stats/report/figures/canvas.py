"""A figure laid out in inches from the size of its labels.

A report has hundreds of figures. Matplotlib's layout engines, legends and mathtext would each draw
or measure every one of them again, so margins are worked out here once.
"""

import io
import textwrap
import warnings
from collections.abc import Hashable, Sequence
from contextlib import ExitStack
from functools import partial
from typing import NamedTuple

from matplotlib import style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text

from optcore.wording import printable
from stats.report.figures.fonts import OWN_FAMILY, fallbacks
from stats.report.figures.line_plot import LinePlot
from stats.report.figures.plot import FAINT, FONT_SIZE, INK, MUTED, Plot, widest
from stats.report.figures.row_plot import RowPlot
from stats.report.figures.styles import Style, shorten
from stats.report.figures.svg import SharedPart, SvgWriter, shared_text

SETTINGS = {
    **dict.fromkeys(["font.size", "axes.labelsize", "axes.titlesize"], FONT_SIZE),
    **dict.fromkeys(["text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor"], INK),
    **dict.fromkeys(["axes.edgecolor", "xtick.color", "ytick.color"], MUTED),
    **dict.fromkeys(["axes.linewidth", "xtick.major.width", "ytick.major.width"], 0.6),
    **dict.fromkeys(["axes.spines.top", "axes.spines.right"], False),
    "font.sans-serif": [OWN_FAMILY, "Verdana", "Arial"],
    "ytick.left": False,  # the grid marks those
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
"""Matplotlib's settings for every figure, to be used after a reset of the user's own."""


class Canvas:
    """A figure with a title above, a legend to the right and notes below."""

    def __init__(self, title: str, notes: Sequence[str], used: Figure | None = None) -> None:
        """`used` is the figure of an earlier plot of the same kind, to be drawn on again."""
        self.figure = used or Figure(dpi=72)
        self._spare = self.figure.get_axes()
        for axes in self._spare:
            if axes.get_title("right"):
                axes.set_title("", loc="right")
            for artist in (*axes.lines, *axes.collections, *axes.texts):
                artist.remove()
        self.figure.texts.clear()
        self.figure.artists.clear()
        self._title, self._notes = shorten(title, 80), notes
        self._entries: list[tuple[Style, float, float]] = []
        self._shared_axes: dict[Axis, Hashable] = {}
        self._shared_texts: list[Text] = []
        self.notes_height = 0.0

    def draw(self, plots: Sequence[Plot]) -> None:
        """Draw one plot in its own frame, or several as panels with one legend."""
        legend = list(dict.fromkeys(entry for plot in plots for entry in plot.legend))
        axes = [self._single(plots[0], legend)] if len(plots) == 1 else self._panels(plots, legend)
        for plot, own in zip(plots, axes, strict=True):
            plot.draw(own)
            if isinstance(plot, LinePlot):  # whose x axis has no grid to lie below the lines
                self._shared_axes[own.xaxis] = plot.x, *own.bbox.bounds
                self._shared_texts += [*own.yaxis.get_majorticklabels(), own.yaxis.label]
            elif isinstance(plot, RowPlot):
                ticks = own.xaxis.get_majorticklabels()
                offset = own.xaxis.get_major_formatter().get_offset()  # is placed below the ticks
                self._shared_texts += [*own.texts, *([] if offset else ticks), own.xaxis.label]

    def svg(self, writer: SvgWriter) -> bytes:
        """Return the figure as SVG, sharing its legend, axes and labels with other figures."""
        parts = [
            SharedPart(entry, partial(self._entry, entry, 0, 0), 72 * x, 72 * y)
            for entry, x, y in self._entries
        ]
        parts += [SharedPart(key, partial(_shown, axis)) for axis, key in self._shared_axes.items()]
        parts += map(shared_text, self._shared_texts)
        shared = [*self._shared_axes, *self._shared_texts]
        for artist in shared:
            artist.set_visible(False)
        svg = writer.svg(self.figure, parts)
        for artist in shared:
            artist.set_visible(True)
        return svg

    def pdf(self, families: Sequence[str]) -> bytes:
        """Return the figure as PDF, with its text in these font families."""
        for entry, x, y in self._entries:
            for artist in self._entry(entry, x, y):
                self.figure.add_artist(artist)
        for text in self.figure.findobj(Text) if len(families) > 1 else ():
            text.set_fontfamily(families)
            text.set_fontweight("normal")  # few such fonts have a bold face
        data = io.BytesIO()
        self.figure.savefig(data, format="pdf", metadata={"CreationDate": None})
        return data.getvalue()

    def _single(self, plot: Plot, legend: Sequence[Style]) -> Axes:
        width, height, left, right, bottom = plot.frame()
        height = max(height, 0.165 * len(legend))
        floor = self._size(left + width + max(right, _legend_width(legend)), bottom + height)
        self._legend(legend, left + width, floor + bottom + height)
        return self._axes(left, floor + bottom, width, height)

    def _panels(self, plots: Sequence[Plot], legend: Sequence[Style]) -> list[Axes]:
        """Return small axes, three to a row."""
        count = len(plots)
        columns, rows = min(count, 3), -(-count // 3)
        width, height = 2.9, 2.35
        total = max(rows * height, 0.165 * len(legend) + 0.3)
        top = self._size(columns * width + _legend_width(legend), total) + total
        self._legend(legend, columns * width - 0.15, top - 0.25)
        return [
            self._axes(i % 3 * width + 0.85, top - (i // 3 + 1) * height + 0.55, 1.9, 1.55)
            for i in range(count)
        ]

    def _axes(self, x: float, y: float, width: float, height: float) -> Axes:
        """Add axes at a place in inches, with their labels at a fixed distance."""
        across, up = self.figure.get_size_inches()
        place = x / across, y / up, width / across, height / up
        axes = self._spare.pop() if self._spare else self.figure.add_axes(place)
        axes.set_position(place)
        axes.patch.set_visible(False)  # white on white
        axes.yaxis.set_label_coords(-0.62 / width, 0.5)
        axes.xaxis.set_label_coords(0.5, -0.27 / height)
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
        self._entries = [(entry, x, top - 0.08 - 0.165 * i) for i, entry in enumerate(styles)]

    def _entry(self, entry: Style, x: float, y: float) -> list[Artist]:
        xs, where = [x + 0.18, x + 0.35, x + 0.52], self.figure.dpi_scale_trans
        line = Line2D(
            xs, [y] * 3, markevery=[1], transform=where, figure=self.figure, **entry.line()
        )
        return [line, Text(x + 0.58, y - 0.04, entry.label, transform=where, figure=self.figure)]

    def _text(self, x: float, y: float, text: str, **style: object) -> None:
        self.figure.text(x, y, text, style, transform=self.figure.dpi_scale_trans)


def _shown(axis: Axis) -> list[Artist]:
    axis.set_visible(True)
    return [axis]


def _legend_width(styles: Sequence[Style]) -> float:
    return widest(entry.label for entry in styles) + 0.7 if styles else 0.0


class Rendered(NamedTuple):
    """A figure's files by format, its size in inches, and the characters that its PDF lacks."""

    files: dict[str, bytes]
    width: float
    height: float
    notes_height: float
    lacking: set[str]


class Renderer(ExitStack):
    """Draws figures within a `with` block, whatever the user's Matplotlib style.

    Making axes and their ticks takes as long as all the rest, so those of the two common kinds of
    plot are used again.
    """

    def __enter__(self) -> "Renderer":
        self._used: dict[type, Figure] = {}
        self._writer = SvgWriter()
        self.enter_context(style.context(SETTINGS, after_reset=True))
        self.enter_context(warnings.catch_warnings())
        # The SVG's viewer finds a font, and what the PDF lacks is returned.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        return self

    def render(
        self, plots: Sequence[Plot], title: str, notes: Sequence[str], pdf: bool
    ) -> Rendered:
        """Draw one plot, or several as panels, as SVG and if asked as PDF."""
        kind = type(plots[0]) if len(plots) == 1 else list
        canvas = Canvas(title, notes, self._used.pop(kind, None))
        canvas.draw(plots)
        files = {"svg": canvas.svg(self._writer)}
        families, lacking = fallbacks(files["svg"].decode()) if pdf else ([OWN_FAMILY], set())
        if len(families) == 1 and kind in (LinePlot, RowPlot):
            self._used[kind] = canvas.figure
        if pdf:
            files["pdf"] = canvas.pdf(families)
        width, height = canvas.figure.get_size_inches()
        return Rendered(files, width, height, canvas.notes_height, lacking)
