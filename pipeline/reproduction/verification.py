"""Checking a study's stored runs against its own sources."""

import csv
import random
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from optcore.errors import ConfigError
from optcore.wording import counted, not_a_formula, one_line, with_type
from pipeline.credentials import redact
from pipeline.reproduction.comparison import (
    Agreement,
    Row,
    arithmetic_differences,
    check_point,
    check_record,
    compare_run,
    is_one_sided,
)
from pipeline.reproduction.consent import foreign_code
from pipeline.reproduction.kept_study import KeptCell, KeptStudy
from pipeline.reproduction.replay import Replay, replaying
from pipeline.store.study_files import TABLE
from stats.errors import reading
from stats.store.schema import OK

_RECORD = (
    *("key", "seed", "best", "error", "feasible", "violation", "evaluations", "x", "packages"),
    *("trace_best", "trace_evaluations"),
)
_IN_TABLE = ("best", "error", "violation", "evaluations")


@dataclass
class CheckOutcome:
    """What the check of one study has found.

    Attributes:
        differences: A sentence for each stored result that is not reproduced.
        obstacles: Each reason for which something could not be checked.
        points: The number of best points that were evaluated again.
        arithmetic: Why equal digits could not be asked for, if they could not.
    """

    differences: list[str] = field(default_factory=list)
    obstacles: dict[str, None] = field(default_factory=dict)
    points: int = 0
    agreements: Counter[Agreement] = field(default_factory=Counter)
    arithmetic: dict[str, None] = field(default_factory=dict)


class Verification:
    """The check of one study. Making it draws the sample, and runs none of the study's code.

    Attributes:
        checkable: The successful runs, apart from those that the study itself marks as changed.
        sample: Those of them that are to be recomputed.
    """

    def __init__(self, study: KeptStudy, size: int) -> None:
        self.study = study
        runs = study.runs
        repeatable = pc.equal(runs["value_changed"].fill_null(""), "")
        self.checkable = runs.filter(pc.and_(pc.equal(runs["status"], OK), repeatable))
        self.sample = self.checkable.take(pa.array(self._draw(size), pa.int64()))
        self._found = CheckOutcome()

    @property
    def foreign_code(self) -> list[str]:
        """The names of all that it would run and that is not part of optrial."""
        return foreign_code(self.study, self.study.cells)

    def run(self, data: Sequence[Path], progress: Callable[[str], None]) -> CheckOutcome:
        """Check every record and best point, and recompute the sample."""
        found = self._found
        found.differences += self._table_differences()
        if not len(self.checkable):
            found.obstacles["the study has no successful run"] = None
        with replaying(self.study, data) as replay:
            for table in self.study.tables(_RECORD, self.checkable):
                by_key = defaultdict(list)
                for row in table.to_pylist():
                    by_key[row["key"]].append(row)
                for key, rows in by_key.items():
                    with self._noting_obstacles(self.study.by_key[key]):
                        self._check_records(replay, self.study.by_key[key], rows)
            for table in self.study.tables(runs=self.sample):
                for row in table.to_pylist():
                    cell = self.study.by_key[row["key"]]
                    with self._noting_obstacles(cell):
                        outcome = self._recompute(replay, cell, row)
                        progress(f"{cell.describe(row['seed'])}: {outcome}")
        better, worse = found.agreements[Agreement.BETTER], found.agreements[Agreement.WORSE]
        if is_one_sided(better, worse):
            found.differences.append(
                f"of the runs that took another path, {better} ended better and {worse} worse than "
                "is stored, which rounding does not explain"
            )
        return found

    def _draw(self, size: int) -> list[int]:
        """Draw runs at random: of each algorithm first, then of each problem, then of each cell."""
        chance = random.Random()
        cells = [self.study.by_key[key] for key in self.checkable["key"].to_pylist()]
        order = chance.sample(range(len(cells)), len(cells))
        drawn: dict[int, None] = {}
        for name in ("algorithm", "problem", "key"):
            seen = {getattr(cells[place], name) for place in drawn}
            for place in order:
                if (value := getattr(cells[place], name)) not in seen:
                    seen.add(value)
                    drawn[place] = None
        return list(drawn | dict.fromkeys(order))[:size]

    def _check_records(self, replay: Replay, cell: KeptCell, rows: list[Row]) -> None:
        sound = []
        for row in rows:
            if not self._note(cell, row, check_record(row, cell.budget)):
                sound.append(row)
        with replay.problem(cell) as problem:
            if problem.noisy or (problem.functions and not self.study.settings.values["verify"]):
                return
            for row in sound:
                self._note(cell, row, check_point(row, problem))
                self._found.points += 1

    def _recompute(self, replay: Replay, cell: KeptCell, row: Row) -> str:
        with replay.loaded(cell) as (problem, algorithm):
            causes = arithmetic_differences(row) + self.study.other_programs(cell, algorithm)
        outcome = compare_run(row, replay.run(cell, row["seed"]), problem.sign, exact=not causes)
        if isinstance(outcome, str):
            self._note(cell, row, outcome)
            return "differs"
        self._found.agreements[outcome] += 1
        if outcome is not Agreement.IDENTICAL:
            self._found.arithmetic |= dict.fromkeys(causes)
        return outcome.value

    def _note(self, cell: KeptCell, row: Row, difference: str | None) -> bool:
        if difference:
            self._found.differences.append(f"{cell.describe(row['seed'])}: {difference}")
        return bool(difference)

    @contextmanager
    def _noting_obstacles(self, cell: KeptCell) -> Iterator[None]:
        try:
            yield
        except ConfigError as error:
            self._found.obstacles[redact(one_line(error))] = None
        except (Exception, SystemExit) as error:  # of the study's own code
            cause = f"{cell.algorithm} on {cell.problem} fails here: {with_type(error)}"
            self._found.obstacles[redact(cause)] = None

    def _table_differences(self) -> Iterator[str]:
        """Compare ``runs.csv``, which is what a reader opens, with the stored runs."""
        path, study = self.study.folder / TABLE, self.study
        if not path.is_file():
            return
        keys = {
            (not_a_formula(c.algorithm), not_a_formula(c.problem), str(c.dim)): c.key
            for c in study.cells
        }
        columns = study.runs.select(["key", "seed", "status", *_IN_TABLE]).to_pydict().values()
        stored = {(key, str(seed)): rest for key, seed, *rest in zip(*columns, strict=True)}
        wrong = []
        with reading(path), path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
            for number, line in enumerate(csv.DictReader(file), 2):
                key = keys.get(
                    (line.get("algorithm", ""), line.get("problem", ""), line.get("dim", ""))
                )
                values = stored.get((key, line.get("seed", "")), [])
                written = ["" if value is None else str(value) for value in values]
                if written != [line.get(name) for name in ("status", *_IN_TABLE)]:
                    wrong.append(number)
        if wrong:
            yield (
                f"{TABLE} differs from the stored runs in {counted(len(wrong), 'line')}, first in "
                f"line {wrong[0]}"
            )
