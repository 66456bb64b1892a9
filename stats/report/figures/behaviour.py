"""The plots of replayed runs on one problem, and the sentences that explain them."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

import numpy as np

from optcore.behaviour import Behaviour
from stats.analysis.numerics import Floats
from stats.analysis.per_problem.comparison import ProblemResult
from stats.report.figures.history_plot import HistoryPlot
from stats.report.figures.line_plot import Line, LinePlot, focus
from stats.report.figures.plot import MUTED
from stats.report.figures.scale import Scale
from stats.report.figures.styles import Style

Runs = Mapping[Style, Behaviour]

_EXPLOITATION = Style("Exploitation", MUTED, "", (3.0, 1.5))
_MEANINGS = {
    "history": "A search history has the evaluated points, at most 1,000 from all through the run, "
    "from pale to dark, and the result as a star.",
    "trajectory": "A trajectory follows the best point of each generation.",
    "diversity": "Diversity is a generation's mean distance from its median in each variable, as a "
    "share of the range (Hussain et al. 2019).",
    "exploration": "Exploration is the diversity as a percentage of the run's greatest, and "
    "exploitation the rest (Morales-Castañeda et al. 2020).",
    "average": "An average is that of a generation's points.",
}


def histories(runs: Runs) -> list[HistoryPlot]:
    """Return the search history of each run, titled with its algorithm if there are several."""
    plots = []
    for style, run in runs.items():
        x, y = (_range(run, i) for i in range(2))
        points, best, landscape = run.history, run.best_point, run.landscape
        if run.variables[0] == run.variables[1]:  # the problem has no other
            points = np.column_stack([run.history_evaluations, points[:, 0]])
            x, best, landscape = _evaluations([run]), np.array([points[-1, 0], best[0]]), None
        if landscape is not None and run.maximize:
            landscape = -landscape
        name = style.label if len(runs) > 1 else "Search history"
        plots.append(HistoryPlot(style, points, best, x, y, name, landscape, run.infeasible))
    return plots


def curve(panel: str, runs: Runs, result: ProblemResult) -> LinePlot:
    """Return a panel other than the history, with a line for each run."""
    lines = [Line(s, run.evaluations, _values(panel, run, result)) for s, run in runs.items()]
    x, first = _evaluations(runs.values()), next(iter(runs.values()))
    if panel == "trajectory":
        y = _range(first, 0)
    elif panel == "diversity":
        y = Scale.fit("Share of the range", np.concatenate([line.y for line in lines]), errors=True)
    elif panel == "exploration":
        y = Scale("Percent", 0, 100, margin=0.02)
        if len(runs) == 1:
            lines.append(Line(_EXPLOITATION, first.evaluations, first.exploitation))
    else:
        errors = result.measure == "error"
        label = (
            f"{'Average' if panel == 'average' else 'Best'} {'error' if errors else 'objective'}"
        )
        y = focus(label, lines, x.end, errors=errors)
    return LinePlot(tuple(lines), x, replace(y, control=None), panel.capitalize())


def meanings(panels: Iterable[str], runs: Collection[Behaviour]) -> list[str]:
    """Return what a caption has to say of these panels."""
    sentences = []
    for panel in (panel for panel in panels if panel in _MEANINGS):
        sentences.append(_MEANINGS[panel])
        if panel == "history" and any(run.landscape is not None for run in runs):
            grey = any(run.infeasible is not None and run.infeasible.any() for run in runs)
            sentences.append(
                "Its contours are those of the plane through that result"
                + (", which is grey where infeasible." if grey else ".")
            )
    return sentences


def _values(panel: str, run: Behaviour, result: ProblemResult) -> Floats:
    if panel == "trajectory":
        return run.trajectory[:, 0]
    if panel in ("diversity", "exploration"):
        return run.diversity if panel == "diversity" else run.exploration
    values = run.average if panel == "average" else run.best
    if result.measure != "error" or run.optimum is None:
        return values
    return run.optimum - values if run.maximize else values - run.optimum


def _range(run: Behaviour, variable: int) -> Scale:
    low, high = run.box[:, variable].tolist()
    return Scale(run.variables[variable], low, high, margin=0.02)


def _evaluations(runs: Iterable[Behaviour]) -> Scale:
    end = max(float(max(run.evaluations[-1], run.history_evaluations[-1])) for run in runs)
    return Scale("Evaluations", 0, 1.02 * end, margin=0, control="evaluations", kind="counts")
