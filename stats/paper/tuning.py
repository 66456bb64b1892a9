"""The table of a tuning, and the figure of how much each setting matters."""

from dataclasses import replace

from stats.errors import InputError
from stats.paper.material import Material
from stats.paper.panels import Panels
from stats.report.figures.setting_effects import rank_by_setting
from stats.report.figures.setting_importance import CAPTION
from stats.report.sections.tuning import gain_table, importance_plots, tuning_table
from stats.report.table import ReportTable
from stats.report.tuning_methods import tuning_methods


def tuning(material: Material) -> list[ReportTable]:
    view = material.view
    if not view.analysis.tuning:
        raise InputError("these results hold no tuning; name the folder that optrial tune wrote")
    for result in view.analysis.tuning:
        if result.mean_a12 is not None:
            material.numbers[result.untuned, "a12"] = f"{result.mean_a12:.2f}"
    if material.exhibit.choice("show", ("settings", "gain")) == "gain":
        return [gain_table(view)]
    table = tuning_table(view)
    return [replace(table, notes=[*tuning_methods(view.analysis), *table.notes])]


def sensitivity(material: Material) -> Panels:
    """Return a panel for each tuned algorithm, or else for each setting of a grid."""
    view = material.view
    if view.analysis.tuning:
        return Panels(importance_plots(view), "Which settings mattered in the tuning", [CAPTION])
    grids = [grid for grid in view.analysis.sensitivity if grid.points[0].run_rank is not None]
    if not grids:
        raise InputError("these results hold neither a tuning nor a grid of settings")
    plots = [
        replace(rank_by_setting(grid, setting, view.styles), title=grid.family)
        for grid in grids
        for setting in grid.settings
    ]
    note = "Each point is the mean rank of a run among the variants of its grid."
    return Panels(plots, f"Effect of the settings{material.scope}", [note], grids[0].problems)
