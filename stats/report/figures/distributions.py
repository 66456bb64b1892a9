"""The final results on one problem: box plots, histograms and multiple-comparison intervals.

Each has a row for every algorithm in `styles`, in that order.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from stats.analysis.per_problem.anova import Tukey
from stats.analysis.per_problem.comparison import ProblemResult
from stats.report.figures.row_plot import Row, RowPlot
from stats.report.figures.scale import Scale, drawable
from stats.report.figures.styles import Style

_WHISKER = 1.5  # interquartile ranges


def boxes(result: ProblemResult, styles: Mapping[str, Style], label: str) -> RowPlot:
    rows = []
    for name, style in styles.items():
        values, box, outliers = drawable(result.runs.samples[name].counted), [], []
        if len(values):
            first, median, third = np.quantile(values, [0.25, 0.5, 0.75]).tolist()
            reach = _WHISKER * (third - first)
            inside = (first - reach <= values) & (values <= third + reach)
            whiskers = values[inside].min(initial=first), values[inside].max(initial=third)
            box = [float(whiskers[0]), first, median, third, float(whiskers[1])]
            outliers = np.unique(values[~inside]).tolist()
        rows.append(Row(style, _left_out(result, name), box=box, dots=outliers))
    return RowPlot(tuple(rows), _value_scale(result, styles, label))


def histograms(result: ProblemResult, styles: Mapping[str, Style], label: str) -> RowPlot:
    rows = (
        Row(style, _left_out(result, name), values=result.runs.samples[name].counted.tolist())
        for name, style in styles.items()
    )
    return RowPlot(tuple(rows), _value_scale(result, styles, label))


def mean_intervals(result: ProblemResult, styles: Mapping[str, Style], reference: str) -> RowPlot:
    """Plot each mean minus the reference's: the fitting interval thick, and the other below it."""
    kinds = [_against(result.tukey, reference), _against(result.games_howell, reference)]
    fitting, other = kinds[::-1] if result.unequal_variances else kinds
    rows = []
    for name, style in styles.items():
        below = other.get(name, [])
        thick = [0.0] * 3 if name == reference else fitting.get(name, below[1:2] * 3)
        rows.append(Row(style, _left_out(result, name), interval=thick, thin=below[::2]))
    better = "higher" if result.maximize else "lower"
    label = f"Mean minus that of {styles[reference].label} ({better} is better)"
    ends = [end for row in rows for end in (*row.interval, *row.thin)]
    return RowPlot(tuple(rows), Scale(label, min(ends), max(ends), mark=0))


def _against(pairs: Sequence[Tukey], reference: str) -> dict[str, list[float]]:
    """Return the low end, middle and high end of each mean minus the reference's."""
    intervals = {}
    for pair in pairs:
        if reference in (pair.a, pair.b) and pair.low is not None:
            name, sign = (pair.a, 1) if pair.b == reference else (pair.b, -1)
            ends = sign * drawable([pair.low, pair.difference, pair.high])
            intervals[name] = np.sort(ends).tolist()
    return intervals


def _left_out(result: ProblemResult, algorithm: str) -> str:
    summary, sample = result.summary[algorithm], result.runs.samples[algorithm]
    lost = sample.made - summary.counted
    causes = {sample.failed: "failed", summary.runs - summary.feasible: "infeasible"}
    return f"{lost} of {sample.made} {causes.get(lost, 'left out')}" if lost else ""


def _value_scale(result: ProblemResult, styles: Mapping[str, Style], label: str) -> Scale:
    values = np.concatenate([result.runs.samples[name].counted for name in styles])
    return Scale.fit(label, values, errors=result.measure == "error")
