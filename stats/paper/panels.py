"""A figure of panels with one legend, drawn at its size in print, on as many pages as it needs."""

import io
import math
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text

from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.wording.caveats import problem_notes
from stats.paper.formulas import formula_text
from stats.report.figures.canvas import SETTINGS
from stats.report.figures.fonts import fallbacks
from stats.report.figures.plot import FONT_SIZE, Plot, PlotFrame, widest
from stats.report.figures.row_plot import RowPlot
from stats.report.figures.styles import Style
from stats.report.latex_text import escape, split_at
from stats.report.table_layout import PrintArea

_POINTS_PER_INCH = 72.27
_PNG_DPI = 300
_PANEL_WIDTH = 1.9  # inches, the least unless the exhibit asks for more columns
_LEGEND_ROW, _LEGEND_KEY = 0.17, 0.55
_BOX_ROW, _AROUND_BOXES = 0.135, 0.62


@dataclass(frozen=True)
class Panels:
    """Plots to set side by side. `notes` follow the title in the caption.

    `columns` is given if the plots are arranged for so many in a row. `headings` stand above
    some plots' own titles, by the plots' places.
    """

    plots: Sequence[Plot]
    title: str
    notes: Sequence[str] = ()
    problems: Sequence[ProblemResult] = ()
    columns: int | None = None
    headings: Mapping[int, str] = field(default_factory=dict)

    def caption(self, title: str | None) -> str:
        title = title or self.title
        title += "" if title.endswith((".", "?", "!")) else "."
        return " ".join([title, *self.notes, *problem_notes(self.problems)])


@dataclass(frozen=True)
class Gap:
    """A `Plot` that leaves its place empty."""

    legend: tuple[Style, ...] = ()

    def frame(self) -> PlotFrame:
        return PlotFrame(0, 0)

    def draw(self, axes: Axes) -> None:
        axes.set_axis_off()


class FigurePage(NamedTuple):
    """One page's files, its width in points, and the characters that no installed font has."""

    pdf: bytes
    png: bytes
    width: float
    lacking: set[str]


def figure_pages(
    panels: Panels, caption: str, area: PrintArea, columns: int | None, order: Sequence[Style]
) -> Iterator[FigurePage]:
    """Draw the panels in so many columns, or as many as suit. The legend is in this `order`."""
    plots, width = panels.plots, area.width / _POINTS_PER_INCH
    columns = columns or panels.columns
    if columns is None:
        most = max(int((width - _names_width(plots) + 0.1) / _usual_width(plots)), 1)
        columns = math.ceil(len(plots) / math.ceil(len(plots) / most))
    columns = min(columns, len(plots))
    if len(plots) == 1:  # a lone plot is not blown up
        frame = plots[0].frame()
        width = min(width, frame.left + frame.width + frame.right + 0.4)
    entries = list(dict.fromkeys(entry for plot in plots for entry in plot.legend))
    entries.sort(key=lambda entry: order.index(entry) if entry in order else len(order))
    across = _legend_columns(entries, width)
    legend_rows = math.ceil(len(entries) / across)
    legend = _LEGEND_ROW * legend_rows + 0.1 if entries else 0.0
    room = (area.height - area.caption_height(caption)) / _POINTS_PER_INCH - legend
    height = min(max(_height(plot, width / columns) for plot in plots), max(room, 1.5))
    rows = math.ceil(len(plots) / columns)
    pages = math.ceil(rows / max(int(room / (0.9 * height)), 1))
    rows = math.ceil(rows / pages)
    height = min(height, max(room, 1.5) / rows)
    for start in range(0, len(plots), rows * columns):
        own = plots[start : start + rows * columns]
        with style.context(SETTINGS, after_reset=True), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
            size = width, math.ceil(len(own) / columns) * height + legend
            figure = Figure(size, layout="constrained")
            _draw(figure, own, columns)
            for place, axes in enumerate(figure.axes, start):
                if heading := panels.headings.get(place):
                    axes.set_title(
                        f"{heading}\n", loc="left", pad=3, weight="bold", linespacing=1.4
                    )
            if entries:
                _legend(figure, entries, across)
            page = _saved(figure, area.formulas)
        yield page


def columns_for(count: int, area: PrintArea, least_width: float) -> int:
    """Return the columns that spread so many panels evenly over the fewest rows."""
    most = max(int(area.width / _POINTS_PER_INCH / least_width), 1)
    return math.ceil(count / math.ceil(count / most))


def _legend_columns(entries: Sequence[Style], width: float) -> int:
    """Return the number of columns that gives the fewest rows within this width."""
    labels = [entry.label for entry in entries]
    for rows in range(1, len(labels)):
        across = math.ceil(len(labels) / rows)
        if sum(widest(labels[i::across]) + _LEGEND_KEY for i in range(across)) <= width:
            return across
    return 1


def _names_width(plots: Sequence[Plot]) -> float:
    return max((plot.frame().left for plot in plots if isinstance(plot, RowPlot)), default=0.0)


def _usual_width(plots: Sequence[Plot]) -> float:
    rows = [plot for plot in plots if isinstance(plot, RowPlot)]
    return max((1.3 + plot.frame().right for plot in rows), default=_PANEL_WIDTH)


def _height(plot: Plot, width: float) -> float:
    """Return a panel's height with its labels. Curves take a shape, and rows what they need."""
    if isinstance(plot, RowPlot):
        return max(_BOX_ROW * len(plot.rows), 0.6) + _AROUND_BOXES
    frame = plot.frame()
    return min(max(0.8 * width, 1.6), 2.8) if plot.legend else frame.height + frame.bottom


def _draw(figure: Figure, plots: Sequence[Plot], columns: int) -> None:
    """Draw the grid. Names and axis labels that repeat a neighbour's are left out."""
    grid = figure.add_gridspec(math.ceil(len(plots) / columns), columns)
    drawn: list[Axes] = []
    for index, plot in enumerate(plots):
        axes = figure.add_subplot(grid[index])
        plot.draw(axes)
        title = axes.get_title("right")
        axes.set_title("", loc="right")
        axes.set_title(title, pad=3)
        drawn.append(axes)
    labels = [(axes.get_xlabel(), axes.get_ylabel()) for axes in drawn]
    for index, (plot, axes) in enumerate(zip(plots, drawn, strict=True)):
        if index + columns < len(plots) and labels[index + columns][0] == labels[index][0]:
            axes.set_xlabel("")
        if index % columns and labels[index - 1][1] == labels[index][1]:
            axes.set_ylabel("")
        if index % columns and _row_names(plot) == _row_names(plots[index - 1]):
            for text in (text for text in axes.texts if text.get_text() in _row_names(plot)):
                text.set_visible(False)


def _row_names(plot: Plot) -> list[str]:
    return [row.style.label for row in plot.rows] if isinstance(plot, RowPlot) else []


def _legend(figure: Figure, entries: Sequence[Style], across: int) -> None:
    """Matplotlib fills a legend by columns, and this one reads by rows."""
    entries = [entry for column in range(across) for entry in entries[column::across]]
    legend = figure.legend(
        [Line2D([], [], **entry.line()) for entry in entries],
        ["?"] * len(entries),  # it would leave out a name that starts with an underscore
        loc="outside upper center",
        ncols=across,
        frameon=False,
        borderpad=0,
        columnspacing=1.2,
        handlelength=2.6,
        handletextpad=0.5,
        labelspacing=0.35,
    )
    for text, entry in zip(legend.get_texts(), entries, strict=True):
        text.set_text(entry.label)


def _saved(figure: Figure, formulas: Collection[str]) -> FigurePage:
    texts = [text for text in figure.findobj(Text) if text.get_text()]
    for text in texts:
        _typeset(text, formulas)
    families, lacking = fallbacks("".join(text.get_text() for text in texts))
    if len(families) > 1:
        for text in texts:
            text.set_fontfamily(families)
    figure.get_layout_engine().execute(figure)  # type: ignore[union-attr]
    figure.set_layout_engine(None)
    for axes in figure.axes:
        _thin_ticks(axes)
    pdf, png = io.BytesIO(), io.BytesIO()
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    figure.savefig(png, format="png", dpi=_PNG_DPI)
    width = figure.get_figwidth() * _POINTS_PER_INCH
    return FigurePage(pdf.getvalue(), png.getvalue(), width, lacking)


def _thin_ticks(axes: Axes) -> None:
    """Label only every second or third tick, where the labels of neighbours would touch."""
    size = axes.get_position().size * axes.figure.get_size_inches()  # type: ignore[union-attr]
    for axis, inches in zip((axes.xaxis, axes.yaxis), size, strict=True):
        ticks = axis.get_majorticklocs()
        order = np.argsort(ticks)
        places = inches * ticks[order] / np.ptp(axis.get_view_interval())
        extents = np.full(len(ticks), 0.8 * FONT_SIZE / 72)
        if axis is axes.xaxis:
            labels = axis.get_major_formatter().format_ticks(list(ticks))
            extents = np.array([widest([labels[i]]) for i in order])
        step = 1
        while any(
            np.diff(places[::step]) < (extents[::step][1:] + extents[::step][:-1]) / 2 + 0.03
        ):
            step += 1
        marks = axis.get_major_ticks()
        for position, index in enumerate(order):
            marks[index].label1.set_visible(position % step == 0)


def _typeset(text: Text, formulas: Collection[str]) -> None:
    """Set the declared formulas as mathematics, or where Matplotlib cannot, as plain characters."""
    pieces = split_at(formulas, text.get_text())
    if len(pieces) == 1:
        return
    source = "".join(piece if piece in formulas else piece.replace("$", r"\$") for piece in pieces)
    try:
        MathTextParser("path").parse(source)
    except ValueError:
        text.set_text("".join(formula_text(p) if p in formulas else p for p in pieces))
    else:
        text.set(text=source, parse_math=True)


def figure_floats(
    label: str, files: dict[str, float], caption: str, area: PrintArea, *, wide: bool
) -> str:
    """Return a float for each file, given its width, all under one number.

    A file is looked for beside the .tex file too, so the paper may input that from another folder.
    """
    environment, lines = "figure*" if wide else "figure", []
    for index, (file, width) in enumerate(files.items()):
        lines += [
            rf"\begin{{{environment}}}[tp]",
            r"\providecommand{\CurrentFilePath}{}\edef\here{\CurrentFilePath}",
            rf"\IfFileExists{{\here/{file}}}{{\graphicspath{{{{\here/}}}}}}{{}}",
            r"\centering",
            rf"\includegraphics[width=\ifdim\linewidth<{width:.1f}pt\linewidth"
            rf"\else{width:.1f}pt\fi]{{{file}}}",
            r"\addtocounter{figure}{-1}\caption{Continued.}"
            if index
            else rf"\caption{{{escape(caption, area.formulas)}}}\label{{fig:{label}}}",
            rf"\end{{{environment}}}",
        ]
    return "\n".join(lines)
