"""Result against setting, with one line for each combination of a grid's other settings."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from stats.analysis.across_problems.sensitivity import GridPoint, SettingGrid
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.samples import in_order
from stats.report.figures.canvas import Canvas, widest
from stats.report.figures.scale import Scale, drawable
from stats.report.figures.styles import Style, shorten, styles_in_turn


class _Lines:
    """The grid's points as lines along one setting, whose values are evenly spaced in order."""

    def __init__(self, grid: SettingGrid, setting: str) -> None:
        values = [point.settings[setting] for point in grid.points]
        numeric = all(isinstance(value, int | float) for value in values)
        self._setting = setting
        ordered = map(str, sorted(values)) if numeric else in_order(map(str, values))
        self._ticks = list(dict.fromkeys(ordered))
        self.points: dict[str, list[GridPoint]] = {}
        for point in sorted(grid.points, key=self.position):
            others = (f"{name} = {v}" for name, v in point.settings.items() if name != setting)
            self.points.setdefault(", ".join(others), []).append(point)
        self.styles: Mapping[str, Style] = styles_in_turn(in_order(self.points))
        self.legend = list(self.styles.values()) if len(self.points) > 1 else []

    def position(self, point: GridPoint) -> int:
        return self._ticks.index(str(point.settings[self._setting]))

    def label(self, axes: Axes, width: float) -> None:
        labels = [shorten(tick, 16) for tick in self._ticks]
        every = int((widest(labels) + 0.05) * len(labels) / width) + 1
        axes.set_xticks(range(len(labels))[::every], labels[::every])
        axes.set(xlim=(-0.3, len(labels) - 0.7), xlabel=shorten(self._setting))
        axes.grid(axis="y")


def rank_by_setting(canvas: Canvas, grid: SettingGrid, setting: str) -> None:
    lines = _Lines(grid, setting)
    axes = canvas.plot(4.2, 2.3, left=0.65, legend=lines.legend)
    for name, points in lines.points.items():
        ranks: list[Any] = [point.mean_rank for point in points]
        axes.plot(list(map(lines.position, points)), ranks, **lines.styles[name].line())
    axes.set(ylim=(len(grid.points) + 0.2, 0.8), ylabel="Mean rank in the grid (1 is best)")
    lines.label(axes, 4.2)


def result_by_setting(
    canvas: Canvas, grid: SettingGrid, setting: str, problems: Sequence[tuple[ProblemResult, str]]
) -> None:
    """Draw the median and quartiles in a panel for each (problem, axis label)."""
    lines = _Lines(grid, setting)
    for axes, (result, label) in zip(
        canvas.panels(len(problems), lines.legend), problems, strict=True
    ):
        quartiles = {point.algorithm: _quartiles(result, point.algorithm) for point in grid.points}
        scale = Scale(list(quartiles.values()), errors=result.measure == "error")
        for name, points in lines.points.items():
            x, style = list(map(lines.position, points)), lines.styles[name]
            low, median, high = scale([quartiles[point.algorithm] for point in points]).T
            axes.fill_between(x, low, high, color=style.colour, alpha=0.15, linewidth=0)
            axes.plot(x, median, **style.line())
        axes.set_title(shorten(result.title, 32), loc="right")
        scale.label(axes.yaxis, label + (", feasible runs" if "infeasible" in result.flags else ""))
        lines.label(axes, 1.9)


def _quartiles(result: ProblemResult, algorithm: str) -> list[float]:
    sample = result.runs.samples.get(algorithm)
    if sample is None or not len(sample.counted):
        return [np.nan] * 3
    return np.quantile(drawable(sample.counted), [0.25, 0.5, 0.75]).tolist()
