"""How the algorithms searched, in the runs that were replayed for the report."""

from collections.abc import Iterator, Sequence
from functools import partial

from optcore.behaviour import Behaviour
from stats.analysis.per_problem.comparison import ProblemResult
from stats.report.content import Block, Chart, Fold, Section, Text
from stats.report.figures.behaviour import Runs, curve, histories, meanings
from stats.report.figures.plot import Plot
from stats.report.table import ReportTable, TableCell, count, number
from stats.report.view import View


def behaviour(view: View) -> Section | None:
    if view.replayed is None:
        return None
    keys, cells = view.replayed.keys, view.analysis.dataset.cells
    refusals, folds = dict[str, None](), list[Block]()
    rows: list[list[TableCell | str]] = []
    for result in view.problems:
        runs = {}
        for label in view.algorithms:
            cell = cells.get((label, result.info.key))
            run = view.replayed.by_key.get(cell.key) if cell else None
            if isinstance(run, Behaviour):
                runs[view.styles[label]] = run
                numbers = number(run.seed, "d"), count(run.generation)
                shares = (run.mean_exploration, 100 - run.mean_exploration)
                rows.append(
                    [*view.key(result), label, *numbers, *(number(s, ".1f") for s in shares)]
                )
            elif run:
                refusals[f"Not drawn: {run}"] = None
        if runs:
            charts = list(_charts(runs, result, keys.panels))
            folds.append(Fold(result.title, charts, open=not folds))
    which = "median run" if keys.seed is None else f"run with seed {keys.seed}"
    table = ReportTable(
        "behaviour",
        "Mean exploration and exploitation of the replayed runs",
        [*view.key_header, "Algorithm", "Seed", "Generation", "Exploration %", "Exploitation %"],
        rows,
        [
            f"Each algorithm's {which} was replayed, and gave the stored result in every digit. "
            "A generation is so many consecutive evaluated points."
        ],
        keys=len(view.key_header) + 1,
    )
    warnings = [Text(refusal, warning=True) for refusal in refusals]
    return Section("Behaviour", [*warnings, *([table] if rows else []), *folds])


def _charts(runs: Runs, result: ProblemResult, panels: Sequence[str]) -> Iterator[Chart]:
    def plots(shown: Sequence[str]) -> list[Plot]:
        if "history" in shown:
            return [*histories(runs)]
        return [curve(panel, runs, result) for panel in shown]

    seeds = ", ".join(f"{style.label} {run.seed}" for style, run in runs.items())
    for name, shown in (
        ("Search history", [panel for panel in panels if panel == "history"]),
        ("Behaviour", [panel for panel in panels if panel != "history"]),
    ):
        if shown:
            caption = " ".join([*meanings(shown, runs.values()), f"Seeds: {seeds}."])
            title = f"{name} on {result.title}"
            yield Chart(
                f"{name} {result.title}",
                title,
                caption,
                partial(plots, shown),
                [result],
                detail=True,
            )
