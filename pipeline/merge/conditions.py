"""Which runs count in a merged study.

A run must count in its own folder, and must hold up beside the others: all have used the same
files, and none was made side by side with others on a model that any input found to collide.
"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from optcore.errors import ConfigError
from pipeline.merge.copying import RunFiles
from pipeline.store.inventory import StoredRow, table_rows
from pipeline.validity.collisions import algorithm_name, judge_changed_values, problem_name
from stats.store.conditions import Conditions, read_conditions
from stats.store.dependencies import Dependencies, Dependency, changed, decode
from stats.store.standing import Checks, read_checks

_Place = tuple[str, str]  # a cell's key, and a round


class Users(NamedTuple):
    """The names under which a cell's problem and its algorithm may be known to collide."""

    problem: str
    algorithm: str


class Findings(NamedTuple):
    """What one folder knows of the runs of users' code that the plan asks for.

    Attributes:
        rows: Those runs, whether they count or not.
        users: By key.
    """

    folder: Path
    rows: list[StoredRow]
    users: dict[str, Users]
    conditions: Conditions
    checks: Checks

    def counting(self) -> list[StoredRow]:
        void, current = self.conditions.void, self.conditions.current
        rows = (row for row in self.rows if _place(row) not in void)
        return [row for row in rows if not changed(_used(row), current)]


def read_findings(files: RunFiles, manifest: Mapping[str, Any]) -> Findings:
    folder = files.folder
    ids = {(problem["label"], problem["dim"]): problem["id"] for problem in manifest["problems"]}
    problems = {cell["key"]: ids[cell["problem"], cell["dim"]] for cell in manifest["cells"]}
    planned = pa.array(list(problems), pa.string())
    names = ["key", "problem_revision", "algorithm_id", "revision"]
    rows: list[StoredRow] = []
    users: dict[str, Users] = {}
    for table in files.tables():
        table = table.filter(
            pc.and_(table["dependencies"].is_valid(), pc.is_in(table["key"], planned))
        )
        for cell in table.group_by(names).aggregate([]).to_pylist():
            users[cell["key"]] = Users(
                problem_name(problems[cell["key"]], cell["problem_revision"]),
                algorithm_name(cell["algorithm_id"], cell["revision"].rpartition("+")[2]),
            )
        rows += table_rows(None, table, users)
    return Findings(folder, rows, users, read_conditions(folder), read_checks(folder))


def merge_findings(inputs: Sequence[Findings], earlier: Findings) -> tuple[Conditions, Checks]:
    """The conditions and the checks of the merged study; `ConfigError` if the inputs clash.

    `earlier` is what the merged study's own folder holds already, which yields to the inputs.
    """
    merged, checks = Conditions(), Checks()
    users: dict[str, Users] = {}
    for each in (earlier, *inputs):
        merged.current |= each.conditions.current
        merged.assumed |= each.conditions.assumed
        merged.outputs |= each.conditions.outputs
        merged.colliding |= each.conditions.colliding
        checks |= each.checks
        users |= each.users
    merged.current |= _agreed_states(inputs, merged.outputs)
    for file in merged.outputs:
        merged.current.pop(file, None)

    rows = list({_identity(row): row for each in (earlier, *inputs) for row in each.rows}.values())
    vouched_for = {_place(row) for each in inputs for row in each.counting()}
    merged.void = (earlier.conditions.void - vouched_for).union(
        *(i.conditions.void for i in inputs)
    )
    # The runs of a round rest on what any of them has used.
    outdated = {row.round for row in rows if changed(_used(row), merged.current)}
    merged.void |= {_place(row) for row in rows if row.round in outdated} - vouched_for
    unchanged = [row for row in rows if not changed(_used(row), merged.current)]
    merged.void |= _disturbed(unchanged, users, merged.colliding)
    return merged, checks


def _agreed_states(inputs: Sequence[Findings], outputs: set[Dependency]) -> Dependencies:
    """The state of all that the inputs' counting runs have used, which must be one."""
    states: Dependencies = {}
    first_user: dict[Dependency, Path] = {}
    for each in inputs:
        texts = {row.dependencies for row in each.counting() if row.dependencies}
        for used in (each.conditions.assumed, *map(decode, texts)):
            for dependency in used.keys() - outputs:
                first_user.setdefault(dependency, each.folder)
                if states.setdefault(dependency, used[dependency]) != used[dependency]:
                    raise ConfigError(
                        f"the runs in {first_user[dependency]} and in {each.folder} have used "
                        f"different versions of {dependency}. Run them all again as things are "
                        "now, which computes only the outdated runs"
                    )
    return states


def _disturbed(
    rows: Iterable[StoredRow], users: Mapping[str, Users], colliding: set[str]
) -> set[_Place]:
    """The rows that were made beside others, of code that collides or may do so."""
    rows = sorted(rows, key=lambda row: row.finished)
    solo = judge_changed_values(rows, {key: names.problem for key, names in users.items()})
    suspects = colliding | solo.colliding | solo.untried.keys()
    return {_place(row) for row in rows if not row.alone and suspects.intersection(users[row.key])}


def _identity(row: StoredRow) -> tuple[str, int, str | None, float]:
    """What is equal in the copies of a row that several folders hold."""
    return row.key, row.seed, row.round, row.finished


def _place(row: StoredRow) -> _Place:
    return row.key, row.round or ""


def _used(row: StoredRow) -> Dependencies:
    return decode(row.dependencies) if row.dependencies else {}
