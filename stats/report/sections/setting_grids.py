"""Result against setting, for grids."""

from collections.abc import Iterator, Sequence
from functools import partial

from stats.analysis.across_problems.sensitivity import SettingGrid
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.wording.names import printed_name
from stats.report.content import Block, Chart, Fold, Section
from stats.report.figures.plot import Plot
from stats.report.figures.setting_effects import rank_by_setting, result_by_setting
from stats.report.table import ReportTable, number
from stats.report.view import View, quantity

_PANELS = 9


def setting_grids(view: View) -> Section:
    return Section(
        "Settings", [b for grid in view.analysis.sensitivity for b in _blocks(view, grid)]
    )


def _blocks(view: View, grid: SettingGrid) -> Iterator[Block]:
    ranked = grid.points[0].mean_rank is not None
    first = grid.points[0].algorithm
    family = grid.family
    if view.names[first] != first:
        id, space, fixed = family.partition(" ")
        family = printed_name(id) + space + fixed
    for setting in grid.settings:
        name, title = f"setting {grid.family} {setting}", f"{family}: effect of {setting}"
        if ranked and len(grid.problems) > 1:
            yield Chart(
                name,
                title,
                "Mean rank of a run among the grid's variants, on the problems that all ran.",
                partial(rank_by_setting, grid, setting, view.styles),
                grid.problems,
            )
        batches = [grid.problems[i : i + _PANELS] for i in range(0, len(grid.problems), _PANELS)]
        charts = [
            Chart(
                f"{name} results {index}",
                title,
                "Median final result, with the band between the quartiles.",
                partial(_panels, view, grid, setting, batch),
                batch,
                detail=True,
            )
            for index, batch in enumerate(batches, start=1)
        ]
        if charts:
            yield Fold(f"{title} on each problem", charts, open=len(grid.problems) <= 3)
    if ranked:
        table = ReportTable(
            f"settings {grid.family}",
            f"{family}: ranking of the grid",
            ["Variant", *grid.settings, "Mean rank of a run", "Mean rank by mean result"],
            [
                [
                    point.algorithm,
                    *map(str, point.settings.values()),
                    number(point.run_rank, ".2f"),
                    number(point.mean_rank, ".2f"),
                ]
                for point in sorted(grid.points, key=lambda point: point.run_rank or 0)
            ],
            ["Picking the best setting on the same problems flatters it against untuned rivals."],
            grid.problems,
        )
        yield Fold(table.title, [table], f"first: {view.listed(grid.first, 3)}")


def _panels(
    view: View, grid: SettingGrid, setting: str, problems: Sequence[ProblemResult]
) -> list[Plot]:
    return [result_by_setting(grid, setting, view.styles, r, quantity(r)) for r in problems]
