"""Curves over the evaluations: one problem's convergence and population, and anytime results."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from stats.analysis.anytime.over_budget import BudgetCurves
from stats.analysis.anytime.running_time import profile
from stats.analysis.numerics import Floats
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.scores.runtime_distribution import RuntimeDistribution
from stats.report.figures.line_plot import SKIPPED_SHARES, Line, LinePlot, focus
from stats.report.figures.scale import Scale
from stats.report.figures.styles import Style

_PIXEL = 0.001  # of the evaluations; earlier points cannot be told apart


def convergence(result: ProblemResult, styles: Mapping[str, Style], label: str) -> LinePlot:
    """Plot the median best value so far, between its quartiles, of the algorithms in `styles`."""
    lines = []
    for name in _traced(result, styles):
        low, median, high = result.curves[name].quartiles
        summary, note = result.summary[name], ""
        if not np.isfinite(median).any():
            lack = "feasible" if summary.feasible < summary.runs else "finite"
            note = f"no line: {summary.counted} of {summary.runs} {lack}"
        lines.append(_line(result, name, styles[name], median, (low, high), note))
    x = _evaluations(lines)
    mark = result.optimum if result.measure == "best" else None
    y = focus(label, lines, x.end, errors=result.measure == "error", mark=mark)
    return LinePlot(tuple(lines), x, y, focused=True)


def population(
    result: ProblemResult,
    styles: Mapping[str, Style],
    field: Literal["diversity", "mean_fitness"],
    label: str,
) -> LinePlot:
    """Plot the median over runs of a measure of the population."""
    curves = {name: getattr(result.curves[name], field) for name in _traced(result, styles)}
    lines = [_line(result, n, styles[n], y) for n, y in curves.items() if np.isfinite(y).any()]
    x = _evaluations(lines)
    if field == "mean_fitness":
        y = focus(label, lines, x.end, errors=result.measure == "error")
    else:
        y = Scale.fit(label, np.concatenate([line.y for line in lines]), errors=True)
    return LinePlot(tuple(lines), x, y, focused=field == "mean_fitness")


def _traced(result: ProblemResult, styles: Mapping[str, Style]) -> list[str]:
    return [name for name in result.places if name in styles and name in result.curves]


def _line(
    result: ProblemResult,
    name: str,
    style: Style,
    y: Floats,
    band: tuple[Floats, Floats] | None = None,
    note: str = "",
) -> Line:
    """Return an algorithm's curve, without the first points that could not be told apart."""
    counts = result.curves[name].evaluations.astype(float)
    start = max(int(np.searchsorted(counts, _PIXEL * _last_change(counts, y))) - 1, 0)
    low, high = (band[0][start:], band[1][start:]) if band else (None, None)
    return Line(style, counts[start:], y[start:], low, high, note)


def _last_change(x: Floats, y: Floats) -> float:
    """Return the count from which a curve holds its final value."""
    moving = np.flatnonzero(y != y[-1])
    return float(x[min(moving[-1] + 1, len(x) - 1)] if len(moving) else x[0])


def _evaluations(lines: Sequence[Line]) -> Scale:
    """Show the whole budget, unless every curve and band is flat after half of it."""
    budget = max(float(line.x[-1]) for line in lines)
    rows = ((line.x, y) for line in lines for y in (line.y, line.low, line.high) if y is not None)
    settled = max(_last_change(x, y) for x, y in rows)
    end = 1.25 * settled if SKIPPED_SHARES[0] * budget < settled < budget / 2 else budget
    label = "Evaluations" if end == budget else f"Evaluations (flat from here to {budget:,.0f})"
    return Scale(label, 0, 1.02 * end, margin=0, control="evaluations", kind="counts")


def ecdf(curves: BudgetCurves, styles: Mapping[str, Style]) -> LinePlot:
    top = 1.05 * max(map(max, curves.values.values())) or 1.0
    return _over_budget(curves, styles, Scale("Share of targets reached", 0, top, margin=0))


def ranks_by_budget(curves: BudgetCurves, styles: Mapping[str, Style]) -> LinePlot:
    return _over_budget(curves, styles, rank_scale("Mean rank by mean result", len(curves.values)))


def rank_scale(label: str, algorithms: int) -> Scale:
    """Return an upright axis of ranks, with the best at the top."""
    return Scale(label, algorithms + 0.2, 0.8, margin=0, kind="ranks")


def _over_budget(curves: BudgetCurves, styles: Mapping[str, Style], y: Scale) -> LinePlot:
    lines = {styles[name]: (curves.shares, values) for name, values in curves.values.items()}
    return _over_log_axis(lines, "Share of the budget", "shares", y)


def profiles(cost: Floats, styles: Sequence[Style], label: str) -> LinePlot:
    """Plot the share of problems (rows) that each algorithm (column) solves within a cost."""
    finite = cost[np.isfinite(cost)]
    lines = {}
    speed = np.log(np.minimum(cost, finite.max())).sum(axis=0)  # orders lines that end alike
    for column in np.argsort(speed, kind="stable"):
        style, own = styles[column], cost[:, column]
        limits = np.unique([finite.min(), *own[np.isfinite(own)], 1.3 * finite.max()])
        shares = profile(own[:, None], limits)[0]
        lines[style] = np.repeat(limits, 2)[1:], np.repeat(shares, 2)[:-1]
    return _over_log_axis(lines, label, "counts", Scale("Share of problems", 0, 1, margin=0.02))


def runtime_distribution(found: RuntimeDistribution, styles: Mapping[str, Style]) -> LinePlot:
    """Plot BBOB's runtime distribution."""
    lines = {styles[name]: (found.evaluations_per_dim, own) for name, own in found.shares.items()}
    y = Scale("Share of targets reached", 0, 1.02, margin=0)
    return _over_log_axis(lines, "Evaluations ÷ D", "counts", y)


def _over_log_axis(
    curves: Mapping[Style, tuple[ArrayLike, ArrayLike]],
    label: str,
    kind: Literal["counts", "shares"],
    y: Scale,
) -> LinePlot:
    """Plot each (x, y), with the legend in the order in which the lines end, from the top."""
    lines = [Line(style, *np.array(points, dtype=float)) for style, points in curves.items()]
    lines.sort(key=lambda line: (y.start - y.end) * line.y[-1])
    start, end = min(line.x[0] for line in lines), max(line.x[-1] for line in lines)
    x = Scale(label, start, 1.03 * end, True, margin=0, control="evaluations", kind=kind)
    return LinePlot(tuple(lines), x, y)
