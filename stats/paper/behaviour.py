"""The figure of how the algorithms searched, from replays of stored runs."""

from dataclasses import asdict, replace
from decimal import Decimal
from typing import Any

from optcore.behaviour import Behaviour
from optcore.errors import ConfigError
from optcore.wording import listed, span
from stats.analysis.per_problem.comparison import ProblemResult
from stats.behaviour_keys import BehaviourKeys
from stats.errors import InputError
from stats.paper.material import Material
from stats.paper.panels import Gap, Panels, columns_for
from stats.report.figures.behaviour import curve, histories, meanings
from stats.report.figures.plot import Plot

_LEAST_WIDTH = 1.5  # inches
_MOST_SEEDS = 18  # in a caption

_Replays = list[tuple[ProblemResult, dict[str, Behaviour]]]


def behaviour(material: Material) -> Panels:
    """Give each problem its own rows of panels: a history for each algorithm, and shared curves."""
    exhibit, styles = material.exhibit, material.view.styles
    try:
        given = {k: float(v) if isinstance(v, Decimal) else v for k, v in exhibit.options.items()}
        keys = BehaviourKeys.read(given)
        replays = _replays(material, keys)
    except ConfigError as error:
        raise InputError(str(error)) from error
    groups = {}
    for result, own in replays:
        name, runs = material.problem_name(result), {styles[a]: run for a, run in own.items()}
        groups[result.info.key] = group = list[Plot]()
        for panel in keys.panels:
            group += histories(runs) if panel == "history" else [curve(panel, runs, result)]
        for label, run in own.items():
            material.numbers[label, name, "seed"] = str(run.seed)
            material.numbers[label, name, "exploration"] = f"{run.mean_exploration:.1f}"
            material.numbers[label, name, "exploitation"] = f"{100 - run.mean_exploration:.1f}"
    most, results = max(map(len, groups.values())), [result for result, _ in replays]
    usual = columns_for(most if most > 1 else len(groups), exhibit.area, _LEAST_WIDTH)
    columns = exhibit.count("columns", usual, most=8)
    plots, headings = list[Plot](), {}
    for result in results:
        if most > 1:
            plots += [Gap()] * (-len(plots) % columns)
        headings[len(plots)] = material.problem_name(result)
        plots += groups[result.info.key]
    title, notes = f"Search behaviour{material.scope}", _notes(material, keys, replays)
    return Panels(plots, title, notes, results, columns, headings)


def _replays(material: Material, keys: BehaviourKeys) -> _Replays:
    """Return the runs by problem and algorithm, from the last build if it had the same ones."""
    cells, runs = material.dataset.cells, material.dataset.runs
    wanted = [
        (result, [a for a in material.view.on(result) if (a, result.info.key) in cells])
        for result in material.view.problems
    ]
    cell_keys = [cells[a, result.info.key].key for result, labels in wanted for a in labels]
    if not cell_keys:
        raise InputError("behaviour is drawn by replaying runs, so it needs a study folder")
    panels = tuple({"history"}.intersection(keys.panels))  # only its contours cost anything
    asked = asdict(replace(keys, panels=panels, model_calls=0))
    stored = runs[["run", "best", "violation", "evaluations", "point"]].astype(str).to_numpy()

    def replay() -> list[dict[str, Any]]:
        found = material.code.behaviours(material.exhibit.studies, cell_keys, keys)
        return [run.to_dict() for run in found]

    plain = iter(material.replayed([cell_keys, asked, stored.tolist()], replay))
    return [
        (result, {label: Behaviour.from_dict(next(plain)) for label in labels})
        for result, labels in wanted
        if labels
    ]


def _notes(material: Material, keys: BehaviourKeys, replays: _Replays) -> list[str]:
    view = material.view
    runs = [run for _, own in replays for run in own.values()]
    sizes = {
        label: span(found)
        for label in view.algorithms
        if (found := [own[label].generation for _, own in replays if label in own])
    }
    which = f"run with seed {keys.seed}"
    if keys.seed is None:
        seeds = "; ".join(
            ", ".join(str(run.seed) for run in own.values())
            + (f" on {material.problem_name(result)}" if len(replays) > 1 else "")
            for result, own in replays
        )
        which = f"median run of {material.runs}"
        if len(runs) <= _MOST_SEEDS:
            which += f" (seeds {seeds})" if len(runs) > 1 else f" (seed {seeds})"
    whose = "the" if len(sizes) == 1 else "each algorithm's"
    notes = [f"The panels show {whose} {which}."]
    if not {"history", "convergence"}.issuperset(keys.panels):
        each = listed(f"{size} for {view.names[label]}" for label, size in sizes.items())
        alike = set(sizes.values())
        notes.append(
            f"A generation is {alike.pop()} consecutive evaluated points."
            if len(alike) == 1
            else f"A generation is a number of consecutive evaluated points: {each}."
        )
    notes += meanings(keys.panels, runs)
    if lacking := [label for label in view.algorithms if label not in sizes]:
        notes.append(f"There are no runs to replay for {view.listed(lacking)}.")
    return notes + material.lacking([result for result, _ in replays], "runs to replay")
