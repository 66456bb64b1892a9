"""A tuning's ranges and choices, its gains, and the settings that mattered."""

import json
from functools import partial
from typing import Any

from stats.report.content import Chart, Section
from stats.report.figures.plot import Plot
from stats.report.figures.setting_importance import CAPTION, setting_importance
from stats.report.figures.styles import algorithm_styles
from stats.report.table import ReportTable, TableCell, count, number, p_value
from stats.report.view import View


def tuning(view: View) -> Section | None:
    if not view.analysis.tuning:
        return None
    plots = partial(importance_plots, view)
    chart = Chart("tuning importance", "Which settings mattered", CAPTION, plots)
    return Section("Tuning", [gain_table(view), tuning_table(view), chart])


def tuning_table(view: View) -> ReportTable:
    results = view.analysis.tuning
    rows = [
        [result.untuned, s.name, s.range, _value(s.default), _value(s.chosen)]
        for result in results
        for s in result.settings
    ]
    derived = any(s.default is None for result in results for s in result.settings)
    return ReportTable(
        "tuning",
        "Ranges searched and settings chosen",
        ["Algorithm", "Setting", "Range", "Default", "Chosen"],
        rows,
        ["A dash stands for a value that the algorithm works out itself."] if derived else [],
        keys=2,
        grouped=True,
    )


def gain_table(view: View) -> ReportTable:
    results = view.analysis.tuning
    rows: list[list[TableCell | str]] = [
        [
            result.untuned,
            count(result.runs),
            count(result.tried),
            number(result.mean_a12, ".2f"),
            "defaults kept" if result.kept_defaults else f"{result.ahead} of {result.problems}",
            p_value(result.p_adjusted, view.analysis.alpha),
        ]
        for result in results
    ]
    where = "held-out problems" if all(r.held_out for r in results) else "fresh seeds"
    return ReportTable(
        "tuning gain",
        f"Gain from tuning, on {where}",
        ["Algorithm", "Runs", "Settings tried", "Mean A12", "Problems ahead", "Adjusted p"],
        rows,
        [
            "Mean A12 is the chance that a tuned run beats one with the defaults. The p value is "
            "that of the verdict on this pair, adjusted for all pairs in the study."
        ],
    )


def importance_plots(view: View) -> list[Plot]:
    """Return a panel for each algorithm, all on one scale."""
    results = view.analysis.tuning
    styles = algorithm_styles({r.untuned: r.untuned for r in results}) | view.styles
    most = max(setting.importance for result in results for setting in result.settings)
    return [setting_importance(result, styles[result.untuned], most) for result in results]


def _value(value: Any) -> TableCell | str:
    if value is None or type(value) in (int, float):
        return number(value, "d" if type(value) is int else ".6g")
    return value if isinstance(value, str) else json.dumps(value)
