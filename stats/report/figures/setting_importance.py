"""Which of an algorithm's settings mattered in its tuning."""

from stats.analysis.across_problems.tuning import TuningResult
from stats.report.figures.row_plot import Row, RowPlot
from stats.report.figures.scale import Scale
from stats.report.figures.styles import Style, shorten

CAPTION = (
    "The share of the variance in a run's rank within the search that each setting accounts for "
    "over its range, alone or with others, as the tuner's model estimates it. The rest is due to "
    "chance and to differences between problems."
)


def setting_importance(result: TuningResult, style: Style, most: float) -> RowPlot:
    """Plot the settings with the most important first, on an axis that reaches `most`."""
    rows = (
        Row(style._replace(label=shorten(s.name, 24)), interval=(0, s.importance, s.importance))
        for s in sorted(result.settings, key=lambda setting: -setting.importance)
    )
    scale = Scale("Share of variance", 0, max(most, 0.1))
    return RowPlot(tuple(rows), scale, title=style.label)
