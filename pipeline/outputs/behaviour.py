"""The key ``report.behaviour``: the runs that are replayed for a study's report."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from optcore.behaviour import Behaviour
from optcore.errors import ConfigError, unknown
from optcore.wording import one_line
from pipeline.config.value_checks import refuse_other_keys
from pipeline.plan.cells import Cell, Plan
from pipeline.reproduction.behaviour import (
    calls_of_replay,
    check_model_calls,
    choose_run,
    replay_behaviours,
)
from pipeline.reproduction.kept_study import KeptStudy
from stats.behaviour_keys import KEYS, BehaviourKeys, ReplayedRuns
from stats.name_patterns import matching, split_names

_SELECTION = ("algorithms", "problems", "dims")
_PERMISSION = "report.behaviour.model_calls="


class ReportBehaviour:
    """The cells of a plan that the key asks for. Making it refuses what could not be drawn."""

    def __init__(self, given: Mapping[str, Any], plan: Plan) -> None:
        try:
            refuse_other_keys("key", given, (*_SELECTION, *KEYS))
            self._keys = keys = BehaviourKeys.read(given)
            self._cells = cells = _selected(plan.cells, given)
            if keys.seed is not None and not all(keys.seed in cell.seeds for cell in cells):
                raise ConfigError(f"the study has no run with seed {keys.seed}")
            own = [cell for cell in cells if cell.spec.problem.in_python]
            calls = [calls_of_replay(cell.spec.budget, cell.problem.facts, keys) for cell in own]
            check_model_calls(calls, keys, _PERMISSION)
        except ConfigError as error:
            raise ConfigError(f"report.behaviour: {error}") from error

    def replayed(self, folder: Path, warn: Callable[[str], None]) -> ReplayedRuns:
        """Replay a run of each cell. One that is refused costs the report only its own figures."""
        study, found = KeptStudy(folder), dict[str, Behaviour | str]()
        kept = {(cell.algorithm, cell.problem, cell.dim): cell for cell in study.cells}
        for planned in self._cells:
            cell = kept[planned.algorithm.label, planned.problem.label, planned.problem.dim]
            try:
                run = choose_run([(study, cell)], self._keys.seed)
                # This command runs the study, and so its code.
                (found[cell.key],) = replay_behaviours([run], self._keys, _agree, _PERMISSION)
            except ConfigError as error:
                found[cell.key] = one_line(error)
                warn(f"report.behaviour: {one_line(error)}")
        return ReplayedRuns(self._keys, found)


def _agree(study: Path, code: Sequence[str]) -> None:
    pass


def _selected(cells: Sequence[Cell], given: Mapping[str, Any]) -> list[Cell]:
    labels = {cell: (cell.algorithm.label, cell.problem.label, cell.problem.dim) for cell in cells}
    for place, key in enumerate(_SELECTION):
        present, wanted = list(dict.fromkeys(own[place] for own in labels.values())), set[Any]()
        names = given.get(key)
        for name in split_names(names if isinstance(names, list | None) else str(names)):
            if not (found := matching(name, present)):
                raise unknown(key.removesuffix("s"), name, present)
            wanted.update(found)
        labels = {cell: own for cell, own in labels.items() if not wanted or own[place] in wanted}
    return list(labels)
