"""Result against setting, for grids."""

from collections.abc import Iterator
from functools import partial

from optcore.algorithm_catalogue import NATIVE_IDS, paper_name
from stats.analysis.across_problems.sensitivity import SettingGrid
from stats.report.content import Block, Chart, Fold, ReportTable, Section, number
from stats.report.figures.setting_effects import rank_by_setting, result_by_setting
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
    if family in NATIVE_IDS and view.names[first] != first:
        family = paper_name(family)
    for setting in grid.settings:
        name, title = f"setting {grid.family} {setting}", f"{family}: effect of {setting}"
        if ranked and len(grid.problems) > 1:
            yield Chart(
                name,
                title,
                "Mean rank among the grid's variants, on the problems that all of them ran.",
                partial(rank_by_setting, grid=grid, setting=setting),
                grid.problems,
            )
        batches = [grid.problems[i : i + _PANELS] for i in range(0, len(grid.problems), _PANELS)]
        charts = [
            Chart(
                f"{name} results {index}",
                title,
                "Median final result, with the band between the quartiles.",
                partial(
                    result_by_setting,
                    grid=grid,
                    setting=setting,
                    problems=[(result, quantity(result)) for result in batch],
                ),
                batch,
            )
            for index, batch in enumerate(batches, start=1)
        ]
        if charts:
            yield Fold(f"{title} on each problem", charts, open=len(grid.problems) <= 3)
    if ranked:
        table = ReportTable(
            f"settings {grid.family}",
            f"{family}: ranking of the grid",
            ["Variant", *grid.settings, "Mean rank"],
            [
                [
                    point.algorithm,
                    *map(str, point.settings.values()),
                    number(point.mean_rank, ".2f"),
                ]
                for point in sorted(grid.points, key=lambda point: point.mean_rank or 0)
            ],
            ["Picking the best setting on the same problems flatters it against untuned rivals."],
            grid.problems,
        )
        yield Fold(table.title, [table], f"first: {view.names[str(table.rows[0][0])]}")
