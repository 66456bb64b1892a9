"""The final results on one problem: box plots, histograms and multiple-comparison intervals."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import boxplot_stats
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba

from stats.analysis.numerics import Floats
from stats.analysis.per_problem.anova import Tukey
from stats.analysis.per_problem.comparison import ProblemResult
from stats.report.figures.canvas import ALERT, MUTED, Canvas, widest
from stats.report.figures.plot_data import PlotData, axis
from stats.report.figures.scale import Scale, drawable, plain_ticks
from stats.report.figures.styles import Style

_BINS = 30
_BOX = ("whislo", "q1", "med", "q3", "whishi")
_MOST_VALUES = 200  # of one algorithm, that the page carries for drawing again


def boxes(canvas: Canvas, result: ProblemResult, styles: Mapping[str, Style], label: str) -> None:
    axes, scale, data = _value_rows(canvas, result, styles, label)
    for y, (name, style) in enumerate(styles.items()):
        values = result.runs.samples[name].counted
        if not len(values):
            data.add(style, _left_out(result, name))
            continue
        (box,) = boxplot_stats(drawable(values))
        marks, outliers = [box[k] for k in _BOX], np.unique(box["fliers"])
        data.add(style, _left_out(result, name), box=marks, dots=_thinned(outliers))
        low, q1, median, q3, high = scale(marks)
        outline = [(q1, y - 0.32), (q3, y - 0.32), (q3, y + 0.32), (q1, y + 0.32)]
        _shapes(axes, [outline], style)
        x = [low, q1, np.nan, q3, high]
        axes.plot(x, [y] * 5, color=style.colour, linewidth=0.8)
        axes.plot([median] * 2, [y - 0.28, y + 0.28], color=style.colour, linewidth=1.8)
        if len(outliers):
            dots = scale(outliers), np.full(len(outliers), y)
            axes.plot(*dots, style.marker, color=style.colour, markersize=3, alpha=0.7)


def histograms(
    canvas: Canvas, result: ProblemResult, styles: Mapping[str, Style], label: str
) -> None:
    """Draw a histogram in each row, on shared bins, each scaled to its own tallest bar."""
    axes, scale, data = _value_rows(canvas, result, styles, label)
    for name, style in styles.items():
        data.add(style, _left_out(result, name), values=_thinned(result.runs.samples[name].counted))
    positions = [scale(result.runs.samples[name].counted) for name in styles]
    low, high = axes.get_xlim()
    edges = np.linspace(low, high, _BINS + 1)
    for y, (style, values) in enumerate(zip(styles.values(), positions, strict=True)):
        counts = np.histogram(values, edges)[0]
        tops = y + 0.4 - 0.85 * counts / max(counts.max(), 1)
        bars = [
            [(left, y + 0.4), (left, top), (right, top), (right, y + 0.4)]
            for left, right, top, count in zip(edges, edges[1:], tops, counts, strict=False)
            if count
        ]
        _shapes(axes, bars, style)
    floors = [[(low, y + 0.4), (high, y + 0.4)] for y in range(len(styles))]
    axes.add_collection(LineCollection(floors, colors=MUTED, linewidths=0.3), autolim=False)


def mean_intervals(
    canvas: Canvas, result: ProblemResult, styles: Mapping[str, Style], reference: str
) -> None:
    """Draw each mean minus the reference's: the fitting interval thick, and the other below it."""
    kinds = [_against(result.tukey, reference), _against(result.games_howell, reference)]
    fitting, other = kinds[::-1] if result.unequal_variances else kinds
    axes = _rows(canvas, result, styles)
    axes.axvline(0, color=MUTED, linewidth=0.8, linestyle="dashed")
    better = "higher" if result.maximize else "lower"
    label = f"Mean minus that of {styles[reference].label} ({better} is better)"
    canvas.data, thin = PlotData(axis(label, mark=0)), []
    for y, (name, style) in enumerate(styles.items()):
        below = other.get(name, [])
        thick = [0.0] * 3 if name == reference else fitting.get(name, below[1:2] * 3)
        canvas.data.add(style, _left_out(result, name), interval=thick, thin=below[::2])
        if thick:
            interval(axes, thick, y, style, width=2)
        if below:
            thin += [(below[0], y + 0.3), (below[2], y + 0.3), (np.nan, np.nan)]
    axes.plot(*np.reshape(thin, (-1, 2)).T, color=MUTED, linewidth=0.6)
    axes.set_xlabel(label)
    plain_ticks(axes.xaxis)


def _against(pairs: Sequence[Tukey], reference: str) -> dict[str, list[float]]:
    """Return the low end, middle and high end of each mean minus the reference's."""
    intervals = {}
    for pair in pairs:
        if reference in (pair.a, pair.b) and pair.low is not None:
            name, sign = (pair.a, 1) if pair.b == reference else (pair.b, -1)
            ends = sign * drawable([pair.low, pair.difference, pair.high])
            intervals[name] = np.sort(ends).tolist()
    return intervals


def interval(
    axes: Axes, low_middle_high: Sequence[float], y: float, style: Style, width: float = 1.3
) -> None:
    line = {**style.line(), "linestyle": "solid", "markevery": [1], "markersize": 5.5}
    axes.plot(low_middle_high, [y] * 3, linewidth=width, **line)


def _rows(canvas: Canvas, result: ProblemResult, styles: Mapping[str, Style]) -> Axes:
    """Return a row for each algorithm, saying beside it how many runs are not drawn."""
    left_out = {y: text for y, name in enumerate(styles) if (text := _left_out(result, name))}
    axes = canvas.rows(list(styles.values()), right=max(0.35, widest(left_out.values()) + 0.1))
    for y, text in left_out.items():
        where = axes.get_yaxis_transform()
        axes.text(1.02, y, text, transform=where, va="center_baseline", color=ALERT, size=7)
    return axes


def _left_out(result: ProblemResult, algorithm: str) -> str:
    summary, sample = result.summary[algorithm], result.runs.samples[algorithm]
    lost = sample.made - summary.counted
    causes = {sample.failed: "failed", summary.runs - summary.feasible: "infeasible"}
    return f"{lost} of {sample.made} {causes.get(lost, 'left out')}" if lost else ""


def _value_rows(
    canvas: Canvas, result: ProblemResult, styles: Mapping[str, Style], label: str
) -> tuple[Axes, Scale, PlotData]:
    axes = _rows(canvas, result, styles)
    values = np.concatenate([result.runs.samples[name].counted for name in styles])
    scale = Scale(values, errors=result.measure == "error")
    low, high = scale([values.min(), values.max()])
    margin = 0.04 * (high - low) or 0.05 * abs(high) or 1.0
    margin = max(margin, 1e-12 * abs(high))  # an axis cannot resolve less
    axes.set_xlim(low - margin, high + margin)
    scale.label(axes.xaxis, label)
    own = axis(label, "values", log=scale.logarithmic, errors=result.measure == "error")
    centres = [m for name in styles if (m := result.summary[name].median) is not None]
    canvas.data = PlotData(own, centres=[values.min(), values.max(), *centres])
    return axes, scale, canvas.data


def _thinned(ordered: Floats) -> Floats:
    """Keep evenly spaced order statistics, the extremes among them."""
    kept = np.linspace(0, len(ordered) - 1, min(len(ordered), _MOST_VALUES))
    return ordered[kept.round().astype(int)]


def _shapes(axes: Axes, outlines: Sequence[Sequence[tuple[float, float]]], style: Style) -> None:
    fill = to_rgba(style.colour, 0.3)
    shapes = PolyCollection(outlines, facecolors=fill, edgecolors=style.colour, linewidths=0.7)
    axes.add_collection(shapes, autolim=False)
