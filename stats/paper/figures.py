"""The figures of ranks, convergence, final results and scalability."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from optcore.wording import counted
from stats.analysis.numerics import Floats
from stats.analysis.per_problem.comparison import ProblemResult
from stats.errors import InputError
from stats.paper.material import Material
from stats.paper.panels import Panels
from stats.paper.tables import ranked
from stats.report.figures import curves, distributions
from stats.report.figures.line_plot import Line, LinePlot
from stats.report.figures.ranks import rank_diagram
from stats.report.figures.scale import Scale
from stats.report.sections.ranking import diagram_caption
from stats.report.view import quantity

_MOST_BANDS = 5


def ranks(material: Material) -> Panels:
    view = ranked(material)
    decision = view.analysis.decision
    if len(decision.common) < 2:
        raise InputError("a rank diagram needs two problems or more that all algorithms have run")
    diagram = rank_diagram(decision, view.styles)
    title = f"Mean rank of a run on {counted(len(decision.common), 'problem')}{material.scope}"
    return Panels([diagram], title, [diagram_caption(decision, diagram)], decision.common)


def convergence(material: Material) -> Panels:
    view = material.view
    bands = material.exhibit.options.get("bands", len(view.algorithms) <= _MOST_BANDS)
    if not isinstance(bands, bool):
        raise InputError(f"bands must be true or false, not {bands}")
    results = [result for result in view.problems if result.curves]
    if not results:
        raise InputError("these results have no convergence curves, only final values")
    plots, notes = [], []
    for result in results:
        plot = curves.convergence(result, material.styles(result), quantity(result))
        name = material.problem_name(result)
        notes += [f"{name}, {line.style.label}: {line.note}." for line in plot.lines if line.note]
        lines = [replace(line, note="") for line in plot.lines]
        lines = lines if bands else [replace(line, low=None, high=None) for line in lines]
        x = replace(plot.x, label=plot.x.label.replace(" (", "\n("))
        plots.append(replace(plot, lines=tuple(lines), x=x, title=name))
    traced = {label for result in results for label in result.curves}
    if lacking := [label for label in view.algorithms if label not in traced]:
        notes.append(f"There are no curves for {view.listed(lacking)}.")
    notes += material.lacking(results, "curves")
    what = f"Each line is the median of {material.runs} runs' best value so far"
    what += ", and its band lies between the quartiles." if bands else "."
    return Panels(plots, f"Convergence{material.scope}", [what, *notes], results)


def box(material: Material) -> Panels:
    view = material.view
    results = [result for result in view.problems if material.styles(result)]
    if not view.repeated or not results:
        raise InputError("box plots need several runs of an algorithm on a problem")
    plots = [
        replace(
            distributions.boxes(result, material.styles(result), quantity(result)),
            title=material.problem_name(result),
        )
        for result in results
    ]
    notes = [
        "A box spans the quartiles, and its whiskers reach the last run within 1.5 times that span."
    ]
    drawn = {label for result in results for label in material.styles(result)}
    if lacking := [label for label in view.algorithms if label not in drawn]:
        notes.append(f"The runs of {view.listed(lacking)} are not known.")
    notes += material.lacking(results, "runs")
    return Panels(plots, f"Results of {material.runs} runs{material.scope}", notes, results)


def scalability(material: Material) -> Panels:
    """Plot each problem's result against the dimension, and last the time of a run."""
    by_label: dict[str, dict[int, ProblemResult]] = {}
    for result in material.view.problems:
        if result.dim:
            by_label.setdefault(result.problem, {})[result.dim] = result
    series = [own for own in by_label.values() if len(own) > 1]
    if not series:
        raise InputError("scalability needs a problem that was run at two dimensions or more")
    plots = []
    for own in series:
        first = next(iter(own.values()))
        medians = _by_dim(material, sorted(own), lambda a, dim, own=own: _median(own[dim], a))  # type: ignore[misc]
        title = material.problem_name(first, with_dim=False)
        plots.append(_against_dims(material, sorted(own), medians, quantity(first), title, first))
    notes = [f"Each point is the median of {material.runs} runs."]
    dims = sorted(set.intersection(*map(set, series)))
    times = _by_dim(material, dims, lambda a, dim: _seconds([own[dim] for own in series], a))
    if len(dims) > 1 and times:
        plots.append(_against_dims(material, dims, times, "Seconds a run", "Time", None))
        notes.append("The last panel has the mean wall time of a run on these problems.")
    results = [result for own in series for result in own.values()]
    if any(s.counted < s.runs for result in results for s in result.summary.values()):
        notes.append("Infeasible runs, and those with an infinite value, are left out.")
    notes += material.lacking(results, "other dimensions")
    return Panels(plots, f"Results against the dimension{material.scope}", notes, results)


def _median(result: ProblemResult, label: str) -> float | None:
    return result.summary[label].median if label in result.summary else None


def _seconds(results: Sequence[ProblemResult], label: str) -> float | None:
    times = [r.summary[label].seconds if label in r.summary else None for r in results]
    return None if None in times else float(np.mean(np.array(times)))


def _by_dim(
    material: Material, dims: Sequence[int], value: Callable[[str, int], float | None]
) -> dict[str, Floats]:
    """Return the values at these dimensions of each algorithm that has any."""
    values = {a: np.array([value(a, dim) for dim in dims], float) for a in material.view.algorithms}
    return {label: own for label, own in values.items() if np.isfinite(own).any()}


def _against_dims(
    material: Material,
    dims: Sequence[int],
    values: dict[str, Floats],
    label: str,
    title: str,
    result: ProblemResult | None,
) -> LinePlot:
    places = np.arange(len(dims), dtype=float)
    lines = tuple(Line(material.view.styles[name], places, own) for name, own in values.items())
    x = Scale("Dimension", 0, len(dims) - 1, kind="names", names=tuple(map(str, dims)))
    errors = result is not None and result.measure == "error"
    return LinePlot(lines, x, Scale.fit(label, np.ravel([*values.values()]), errors=errors), title)
