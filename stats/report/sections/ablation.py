"""Each component's effect, on all problems and by function group."""

from collections.abc import Mapping

from stats.analysis.across_problems.ablation import AblatedComponent, ComponentEffect
from stats.report.content import Chart, Section
from stats.report.figures.effect_grid import CAPTION, effect_grid
from stats.report.table import Mark, ReportTable, TableCell, number, p_value
from stats.report.view import View

_MARKS = {"helps": (Mark("+", "helps"),), "harms": (Mark("−", "harms"),), "none": ()}


def ablation(view: View) -> Section | None:
    if not view.analysis.ablation_effects:
        return None
    chart = Chart(
        "ablation",
        "Effect of each component",
        CAPTION,
        lambda: effect_grid(_components(view), _groups(view), view.names),
    )
    return Section("Ablation", [chart, ablation_table(view)])


def ablation_table(
    view: View, *, by_group: bool = True, names: Mapping[str, str] | None = None
) -> ReportTable:
    """Return a row for each component and group. `names` are the user's for the components."""
    alpha, groups = view.analysis.alpha, _groups(view) if by_group else [None]
    keys = ["Algorithm", "Component", "Problems"][: 3 if len(groups) > 1 else 2]
    rows: list[list[TableCell | str]] = []
    for own in _components(view):
        for group in groups:
            removed, alone = own.on("removed", group), own.on("alone", group)
            if group is None or removed or alone:
                key = own.algorithm, (names or {}).get(own.component, own.component), group or "all"
                rows.append([*key[: len(keys)], *_cells(removed, alpha), *_cells(alone, alpha)])
    header = [
        name
        for contrast in ("Removed", "Alone")
        for name in (f"{contrast}: A12", f"{contrast}: interval", f"{contrast}: p")
    ]
    note = (
        "A12 is the chance that a run with the component beats one without it, averaged over the "
        "problems. Removed sets the whole algorithm against itself without the component. Alone "
        "sets the variant with only that component against the one with none. The "
        f"{100 * (1 - alpha):g}% intervals are not adjusted. The p values, from a permutation test "
        "on the runs, are adjusted by Holm's method over all comparisons of an algorithm, "
        "including any by function group."
    )
    title = "Effect of each component"
    return ReportTable(
        "ablation", title, [*keys, *header], rows, [note], keys=len(keys), grouped=True
    )


def _components(view: View) -> list[AblatedComponent]:
    order = {label: place for place, label in enumerate(view.algorithms)}
    return sorted(view.analysis.ablation, key=lambda own: order.get(own.algorithm, len(order)))


def _groups(view: View) -> list[str | None]:
    """Return None for all problems, and then the tested groups in the order of the problems."""
    tested = {effect.group for effect in view.analysis.ablation_effects}
    groups = (result.info.group for result in view.problems if result.info.group in tested)
    return list(dict.fromkeys([None, *groups]))


def _cells(effect: ComponentEffect | None, alpha: float) -> list[TableCell]:
    if effect is None:
        return [number(None)] * 3
    shade = 0.0 if effect.effect == "none" else 2 * effect.mean_a12 - 1
    a12 = number(effect.mean_a12, ".2f")._replace(marks=_MARKS[effect.effect], shade=shade)
    interval = "[{:.2f}, {:.2f}]".format(*effect.interval)
    return [
        a12,
        TableCell(interval, interval.replace(" ", "\xa0")),
        p_value(effect.p_adjusted, alpha),
    ]
