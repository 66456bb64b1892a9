"""Curves over the evaluations: one problem's convergence and population, and anytime results."""

import math
from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter, MaxNLocator
from numpy.typing import ArrayLike

from stats.analysis.anytime.over_budget import BudgetCurves
from stats.analysis.anytime.running_time import profile
from stats.analysis.numerics import Floats
from stats.analysis.per_problem.comparison import ProblemResult
from stats.report.figures.canvas import MUTED, Canvas
from stats.report.figures.plot_data import PlotData, axis
from stats.report.figures.scale import Scale, evaluation_ticks
from stats.report.figures.styles import Style

_SETTLED = 0.05
"""A linear axis is fitted to the curves after this share of the budget; the start dwarfs them."""


def convergence(
    canvas: Canvas, result: ProblemResult, styles: Mapping[str, Style], label: str
) -> None:
    curves = {name: curve.quartiles for name, curve in result.curves.items()}
    axes, scale = _over_evaluations(
        canvas, result, styles, curves, label, result.measure == "error"
    )
    if result.measure == "best" and result.optimum is not None and not scale.logarithmic:
        axes.axhline(result.optimum, color=MUTED, linewidth=0.7, linestyle="dotted")
    if result.measure == "best" and canvas.data:
        canvas.data.record["y"]["mark"] = result.optimum


def population(
    canvas: Canvas,
    result: ProblemResult,
    styles: Mapping[str, Style],
    field: Literal["diversity", "mean_fitness"],
    label: str,
) -> None:
    curves = {name: getattr(curve, field)[None] for name, curve in result.curves.items()}
    errors = field == "diversity" or result.measure == "error"
    recorded = {name: curve for name, curve in curves.items() if np.isfinite(curve).any()}
    _over_evaluations(canvas, result, styles, recorded, label, errors)


def _over_evaluations(
    canvas: Canvas,
    result: ProblemResult,
    styles: Mapping[str, Style],
    curves: Mapping[str, Floats],
    label: str,
    errors: bool,
) -> tuple[Axes, Scale]:
    """Draw each curve's middle row as a line, and the band between its outer rows."""
    names = sorted(curves, key=result.ranks.__getitem__)
    counts = {name: result.curves[name].evaluations for name in names}
    end = max(evaluations[-1] for evaluations in counts.values())

    def after(share: float) -> Floats:
        return np.concatenate([curves[n][:, counts[n] >= share * end].ravel() for n in names])

    visible = after(0.002 if errors else _SETTLED)
    if not np.isfinite(visible).any():
        visible = after(0)
    scale = Scale(visible, errors=errors)
    axes = canvas.plot(legend=[styles[name] for name in names])
    canvas.data = PlotData(
        axis("Evaluations", "evaluations"),
        axis(label, "values", log=scale.logarithmic, errors=errors, settled=_SETTLED),
        centres=[curves[name][len(curves[name]) // 2, -1] for name in names],
    )
    starts = {n: max(np.searchsorted(counts[n], 0.001 * end) - 1, 0) for n in names}  # one pixel
    for name, start in starts.items():
        rows = curves[name][:, start:]
        band = {"low": rows[0], "high": rows[-1]} if len(rows) > 1 else {}
        canvas.data.add(styles[name], x=counts[name][start:], y=rows[len(rows) // 2], **band)
    for index, (name, start) in reversed(list(enumerate(starts.items()))):
        x, y = counts[name][start:], scale(curves[name][:, start:])
        if len(y) > 1:
            shade = 0.16 if len(names) <= 10 else 0.08
            axes.fill_between(x, y[0], y[-1], color=styles[name].colour, alpha=shade, linewidth=0)
        _line(axes, x, y[len(y) // 2], styles[name], index)
    axes.set_xlim(0, 1.02 * end)
    _fit(axes, scale(visible if scale.logarithmic else after(_SETTLED)))
    scale.label(axes.yaxis, label)
    evaluation_ticks(axes.xaxis)
    axes.grid(axis="y")
    return axes, scale


def _fit(axes: Axes, positions: Floats) -> None:
    positions = positions[np.isfinite(positions)]
    if len(positions) and np.ptp(positions) > 1e-12 * np.abs(positions).max():
        margin = 0.05 * np.ptp(positions)
        axes.set_ylim(positions.min() - margin, positions.max() + margin)


def _line(axes: Axes, x: ArrayLike, y: ArrayLike, style: Style, index: int) -> None:
    """Draw one line. Stagger the markers, so that lines which coincide can all be seen."""
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    marked = x[0] + np.ptp(x) * (np.arange(4) + (0.95 - 0.382 * index) % 1) / 4
    places = np.searchsorted(x, marked)
    points, heights = np.insert(x, places, marked), np.insert(y, places, np.interp(marked, x, y))
    drawn = np.pad(np.isfinite(heights), 1)
    alone = drawn[1:-1] & ~drawn[:-2] & ~drawn[2:]  # a point with no neighbour makes no line
    axes.plot(points, heights, markevery=np.isin(points, marked) | alone, **style.line())


def ecdf(canvas: Canvas, curves: BudgetCurves, styles: Mapping[str, Style]) -> None:
    top = 1.05 * max(map(max, curves.values.values())) or 1.0
    _over_budget(canvas, curves, styles, "Share of targets reached", (0, top))


def ranks_by_budget(canvas: Canvas, curves: BudgetCurves, styles: Mapping[str, Style]) -> None:
    ends = len(curves.values) + 0.2, 0.8
    axes = _over_budget(canvas, curves, styles, "Mean rank (1 is best)", ends)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))


def _over_budget(
    canvas: Canvas,
    curves: BudgetCurves,
    styles: Mapping[str, Style],
    label: str,
    ends: tuple[float, float],
) -> Axes:
    lines = {styles[name]: (curves.shares, values) for name, values in curves.values.items()}
    axes = over_log_axis(canvas, lines, "Share of the budget", label, ends)
    ticks = [
        share for share in (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1) if share >= curves.shares[0]
    ]
    axes.set_xticks(np.log10(ticks), [f"{100 * share:g}%" for share in ticks])
    return axes


def profiles(canvas: Canvas, cost: Floats, styles: Sequence[Style], label: str) -> None:
    """Draw the share of problems (rows) that each algorithm (column) solves within a cost."""
    finite = cost[np.isfinite(cost)]
    lines = {}
    speed = np.log(np.minimum(cost, finite.max())).sum(axis=0)  # orders lines that end alike
    for column in np.argsort(speed, kind="stable"):
        style, own = styles[column], cost[:, column]
        limits = np.unique([finite.min(), *own[np.isfinite(own)], 1.3 * finite.max()])
        shares = profile(own[:, None], limits)[0]
        lines[style] = np.repeat(limits, 2)[1:], np.repeat(shares, 2)[:-1]
    axes = over_log_axis(canvas, lines, label, "Share of problems", (-0.02, 1.02))
    low, high = np.log10([finite.min(), 1.3 * finite.max()])
    factors = (1,) if high - low > 3 else (1, 3) if high - low > 1.5 else (1, 1.5, 2, 3, 5, 7)
    ticks = [f * 10.0**e for e in range(math.floor(low), math.ceil(high)) for f in factors]
    ticks = [tick for tick in ticks if low <= math.log10(tick) <= high] or [10**low]
    axes.set_xticks(
        np.log10(ticks),
        [EngFormatter(sep="")(float(f"{t:.3g}")) if t >= 1 else f"{t:.2g}" for t in ticks],
    )


def over_log_axis(
    canvas: Canvas,
    lines: Mapping[Style, tuple[ArrayLike, ArrayLike]],
    x_label: str,
    y_label: str,
    ends: tuple[float, float],
) -> Axes:
    """Draw each (x, y) over log10(x), between these ends of the y axis. The caller sets x ticks.

    The legend is in the order in which the lines end, from the top.
    """
    way = 1 if ends[0] > ends[1] else -1
    order = sorted(lines, key=lambda style: way * np.ravel(lines[style][1])[-1])
    axes = canvas.plot(3.7, 2.8, left=0.65, legend=order)
    canvas.data = PlotData(axis(x_label, "evaluations", log=True), axis(y_label, range=ends))
    for style in order:
        canvas.data.add(style, x=lines[style][0], y=lines[style][1])
    for index, style in reversed(list(enumerate(order))):
        _line(axes, np.log10(lines[style][0]), lines[style][1], style, index)
    axes.margins(x=0.01)
    axes.set(xlabel=x_label, ylabel=y_label, ylim=ends)
    axes.grid()
    return axes
