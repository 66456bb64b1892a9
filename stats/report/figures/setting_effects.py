"""Result against setting, with one line for each combination of a grid's other settings.

`styles` are those of the grid's variants, each of which is a point of a line.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from stats.analysis.across_problems.sensitivity import GridPoint, SettingGrid
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.samples import in_order
from stats.report.figures.curves import rank_scale
from stats.report.figures.line_plot import Line, LinePlot
from stats.report.figures.plot import widest
from stats.report.figures.scale import Scale, drawable
from stats.report.figures.styles import Style, shorten, styles_in_turn


def rank_by_setting(grid: SettingGrid, setting: str, styles: Mapping[str, Style]) -> LinePlot:
    lines, x = _lines(grid, setting, styles, lambda point: [point.run_rank or np.nan], 3.5)
    return LinePlot(lines, x, rank_scale("Mean rank of a run in the grid", len(grid.points)))


def result_by_setting(
    grid: SettingGrid, setting: str, styles: Mapping[str, Style], result: ProblemResult, label: str
) -> LinePlot:
    """Plot the median on one problem, between its quartiles."""

    def quartiles(point: GridPoint) -> list[float]:
        sample = result.runs.samples.get(point.algorithm)
        if sample is None or not len(sample.counted):
            return [np.nan] * 3
        return np.quantile(drawable(sample.counted), [0.5, 0.25, 0.75]).tolist()

    lines, x = _lines(grid, setting, styles, quartiles, 1.9)
    label += ", feasible runs" if "infeasible" in result.flags else ""
    y = Scale.fit(label, list(map(quartiles, grid.points)), errors=result.measure == "error")
    return LinePlot(lines, x, y, title=shorten(result.title, 32))


def _lines(
    grid: SettingGrid,
    setting: str,
    styles: Mapping[str, Style],
    heights: Callable[[GridPoint], Sequence[float]],
    width: float,
) -> tuple[tuple[Line, ...], Scale]:
    """Space the setting's values evenly, and name as many as fit into `width` inches."""
    values = [point.settings[setting] for point in grid.points]
    numeric = all(isinstance(value, int | float) for value in values)
    ticks = list(dict.fromkeys(map(str, sorted(values)) if numeric else in_order(map(str, values))))

    def position(point: GridPoint) -> int:
        return ticks.index(str(point.settings[setting]))

    members: dict[str, list[GridPoint]] = {}
    for point in sorted(grid.points, key=position):
        others = (f"{name} = {v}" for name, v in point.settings.items() if name != setting)
        members.setdefault(", ".join(others), []).append(point)
    lines = []
    for name, style in styles_in_turn(in_order(members)).items():
        points = members[name]
        x, rows = np.array(list(map(position, points)), float), np.array(list(map(heights, points)))
        low, high = rows.T[1:] if rows.shape[1] > 1 else (None, None)
        of = tuple(styles[point.algorithm].label for point in points)
        lines.append(Line(style, x, rows[:, 0], low, high, of=of))
    names = [shorten(tick, 16) for tick in ticks]
    every = int((widest(names) + 0.05) * len(names) / width) + 1
    shown = tuple("" if index % every else name for index, name in enumerate(names))
    scale = Scale(shorten(setting), -0.3, len(names) - 0.7, margin=0, kind="names", names=shown)
    return tuple(lines), scale
