"""The outcomes of a search's runs, as the study folder has them."""

import math
from collections.abc import Iterable
from pathlib import Path

from pipeline.plan.cells import Run
from pipeline.tuning.racing import RunScore
from stats.store.parts import list_parts
from stats.store.schema import OK
from stats.store.standing import standing_runs

_COLUMNS = ("best", "error", "feasible", "violation")

_Result = tuple[float | None, float | None, bool, float | None]


class StoredScores:
    """The successful runs that count, and the runs that have failed in this command.

    A failure from an earlier command is no outcome, so that run is tried again as in any study.

    Attributes:
        results: By key and seed, the best value, the error, feasibility and the violation.
        failed: The keys and seeds of the failures.
    """

    def __init__(self, folder: Path, seeds: range) -> None:
        self._folder, self._seeds = folder, seeds
        self.results: dict[tuple[str, int], _Result] = {}
        self.failed: set[tuple[str, int]] = set()
        self._parts: set[Path] = set()
        self.read_new()

    def read_new(self) -> None:
        """Take in the parts that have been written since the last reading."""
        parts = [part for part in list_parts(self._folder) if part not in self._parts]
        self._parts.update(parts)
        table = standing_runs(parts, _COLUMNS).select(["key", "seed", "status", *_COLUMNS])
        for key, seed, status, *result in zip(*table.to_pydict().values(), strict=True):
            if status == OK and seed in self._seeds:
                self.results[key, seed] = tuple(result)

    def read_again(self) -> bool:
        """Read the whole folder, and return whether any outcome that was known has changed."""
        earlier, self.results, self._parts = self.results, {}, set()
        self.read_new()
        recovered = self.failed & self.results.keys()
        self.failed -= recovered
        changed = (repr(self.results.get(run)) != repr(old) for run, old in earlier.items())
        return bool(recovered) or any(changed)

    def note_attempts(self, runs: Iterable[Run]) -> None:
        """Record that these runs have been made, so that those without a result have failed."""
        self.failed |= {(run.cell.key, run.seed) for run in runs} - self.results.keys()

    def __contains__(self, run: Run) -> bool:
        place = run.cell.key, run.seed
        return place in self.results or place in self.failed

    def score(self, run: Run) -> RunScore:
        """Return what orders runs as the report does: infeasible ones last, by violation."""
        if (result := self.results.get((run.cell.key, run.seed))) is None:
            return None
        best, error, feasible, violation = result
        if not feasible:
            return _or_worst(violation or None), 0.0
        facts = run.cell.problem.facts
        if error is not None:  # the optimum may differ from seed to seed
            return 0.0, 0.0 if abs(error) < (facts["stop_error"] or 0) else _or_worst(error)
        return 0.0, _or_worst(-best if best is not None and facts["maximize"] else best)


def _or_worst(value: float | None) -> float:
    return math.inf if value is None or math.isnan(value) else value
