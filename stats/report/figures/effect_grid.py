"""An ablation's effects: a row for each component, and a column for each group of problems."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from stats.analysis.across_problems.ablation import AblatedComponent, Contrast
from stats.colours import PALETTE
from stats.report.figures.plot import FAINT, MUTED, PlotFrame, add_line, widest
from stats.report.figures.styles import Style, shorten

CAPTION = (
    "The chance that a run with a component beats one without it, with its confidence interval. "
    "To the right of one half, the component helps. A filled marker is significant after Holm's "
    "adjustment, and an open one is not."
)

_STYLES: dict[Contrast, Style] = {
    "removed": Style("Removed", PALETTE[0], "o", ()),
    "alone": Style("Alone", PALETTE[1], "s", ()),
}
_OFFSETS = {"removed": -0.17, "alone": 0.17}
_PITCH = 1.25  # from one column's 0 to the next one's
_ROW, _COLUMN = 0.27, 1.3  # inches


@dataclass(frozen=True)
class EffectGrid:
    """`rows` are labels, each with its component or else as a heading. `groups` start with None."""

    rows: tuple[tuple[str, AblatedComponent | None], ...]
    groups: tuple[str | None, ...]

    @property
    def legend(self) -> list[Style]:
        return list(_STYLES.values())

    def frame(self) -> PlotFrame:
        left = 1.15 * widest(label for label, _ in self.rows) + 0.25
        return PlotFrame(max(_COLUMN * len(self.groups), 3.4), _ROW * (len(self.rows) + 1), left)

    def draw(self, axes: Axes) -> None:
        starts = [_PITCH * column for column in range(len(self.groups))]
        axes.set_xlim(-0.06, starts[-1] + 1.06)
        axes.set_ylim(len(self.rows) - 0.4, -1.3)
        axes.yaxis.set_visible(False)
        axes.spines[["left", "bottom"]].set_visible(False)
        ticks = [(start + share, f"{share:g}") for start in starts for share in (0, 0.5, 1)]
        axes.set_xticks([x for x, _ in ticks], [text for _, text in ticks])
        axes.xaxis.set_tick_params(bottom=False)
        axes.set_xlabel("Mean A12, with the component against without")
        for start, group in zip(starts, self.groups, strict=True):
            title = shorten(group.capitalize(), 20) if group else "All problems"
            axes.text(start + 0.5, -0.85, title, ha="center", va="center")
            for share, colour in (0, FAINT), (0.5, MUTED), (1, FAINT):
                ends = [-0.45, len(self.rows)]
                add_line(axes, Line2D([start + share] * 2, ends, color=colour, lw=0.6))
        beside: dict[str, Any] = {"transform": axes.get_yaxis_transform(), "va": "center_baseline"}
        for y, (label, component) in enumerate(self.rows):
            weight = "normal" if component else "bold"
            axes.text(-0.015, y, label, ha="right", weight=weight, **beside)
            if component and y % 2:
                axes.axhspan(y - 0.5, y + 0.5, color=FAINT, alpha=0.45, lw=0, zorder=0)
        for contrast in _STYLES:
            self._draw_effects(axes, contrast, starts)

    def _draw_effects(self, axes: Axes, contrast: Contrast, starts: Sequence[float]) -> None:
        style = _STYLES[contrast]
        drawn = [
            (start, row + _OFFSETS[contrast], effect)
            for row, (_, component) in enumerate(self.rows)
            for start, group in zip(starts, self.groups, strict=True)
            if component and (effect := component.on(contrast, group))
        ]
        strokes = [[(x + end, y) for end in effect.interval] for x, y, effect in drawn]
        axes.add_collection(LineCollection(strokes, colors=style.colour, linewidths=1.3), False)
        for significant, fill in (True, style.colour), (False, "white"):
            own = [(x + e.mean_a12, y) for x, y, e in drawn if (e.effect != "none") == significant]
            look = {**style.line(), "linestyle": "none", "mfc": fill, "mew": 0.9, "ms": 4}
            add_line(axes, Line2D([x for x, _ in own], [y for _, y in own], zorder=3, **look))


def effect_grid(
    components: Sequence[AblatedComponent], groups: Sequence[str | None], names: Mapping[str, str]
) -> EffectGrid:
    """Return the components in this order, under the names of their algorithms."""
    rows: list[tuple[str, AblatedComponent | None]] = []
    for label, members in groupby(components, lambda component: component.algorithm):
        rows.append((shorten(names.get(label, label)), None))
        rows += [(shorten(component.component), component) for component in members]
    return EffectGrid(tuple(rows), tuple(groups))
