"""Result against setting, for algorithms that a study expanded into a grid."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from stats.analysis.across_problems.breakdowns import algorithms_on
from stats.analysis.across_problems.friedman import rank_matrix, ranked_on
from stats.analysis.across_problems.verdict import ranks_of_runs
from stats.analysis.json_data import NOT_IN_JSON
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.per_problem.run_ranks import in_first_place, placed
from stats.analysis.samples import in_order
from stats.dataset import AlgorithmInfo, Dataset


@dataclass(frozen=True)
class GridPoint:
    """One variant of an algorithm in a grid of settings.

    `run_rank` is the mean rank of a run and `mean_rank` that by mean result. Both are among the
    grid's points, on the problems that all of them ran.
    """

    algorithm: str
    settings: Mapping[str, Any]
    mean_rank: float | None
    run_rank: float | None


@dataclass(frozen=True)
class SettingGrid:
    """The variants of one algorithm, and those in `first` place among them.

    `settings` names the settings that take several values.
    """

    family: str
    settings: list[str]
    points: list[GridPoint]
    first: list[str]
    problems: list[ProblemResult] = field(metadata=NOT_IN_JSON)


def grids(problems: Sequence[ProblemResult], dataset: Dataset) -> list[SettingGrid]:
    """Return one grid for each family and set of varied settings."""
    infos = {info.label: info for info in dataset.algorithms}
    families: dict[tuple[str, tuple[str, ...]], list[AlgorithmInfo]] = defaultdict(list)
    for label in algorithms_on(problems):
        info = infos[label]
        if info.varied:
            families[info.family or label, tuple(in_order(info.varied))].append(info)
    found = []
    for (family, names), members in families.items():
        settings = [name for name in names if len({str(m.varied[name]) for m in members}) > 1]
        if not settings:
            continue
        labels = [member.label for member in members]
        shared = ranked_on(problems, labels)
        ranks = (
            rank_matrix(shared, labels).mean(axis=0).tolist() if shared else [None] * len(labels)
        )
        of_runs = ranks_of_runs(shared, labels)
        points = [
            GridPoint(
                member.label,
                {name: member.varied[name] for name in settings},
                mean_rank,
                of_runs.get(member.label),
            )
            for member, mean_rank in zip(members, ranks, strict=True)
        ]
        first = in_first_place(placed(of_runs, {n for result in shared for n in result.feasible}))
        varied_on = [result for result in problems if len(result.summary.keys() & labels) > 1]
        found.append(SettingGrid(family, settings, points, first, varied_on))
    return found
