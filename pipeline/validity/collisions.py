"""Finding out that runs made side by side have corrupted each other.

There are two kinds of evidence. Two workers may be seen to pass values through the same file.
Or a run's best point gives another value when it is evaluated again; that run is then made alone,
which shows whether the other workers were the cause or the model itself.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from pipeline.plan.cells import Cell
from pipeline.store.inventory import StoredRow


def problem_of(cell: Cell) -> str:
    """A name for the cell's problem in all dimensions, which lasts until it is edited."""
    return problem_name(cell.problem.spec.id, cell.problem.revision)


def problem_name(id: str, revision: str | None) -> str:
    return f"problem {id} {revision}"


def algorithm_of(cell: Cell) -> str:
    source = cell.algorithm.spec.source
    return algorithm_name(cell.algorithm.spec.id, source.digest if source else "")


def algorithm_name(id: str, digest: str) -> str:
    return f"algorithm {id} {digest}"


def _is_named_after(path: str, worker: str) -> bool:
    """Whether a path has the worker's process id in it, and is therefore that worker's own."""
    return worker.rpartition(" ")[2] in re.findall("[0-9]+", path)


class SharedFiles:
    """The files through which the workers of one round pass values."""

    def __init__(self) -> None:
        self._workers: dict[str, set[str]] = defaultdict(set)
        self._users: dict[str, set[str]] = defaultdict(set)

    def note(self, path: str, worker: str, user: str, in_shard: bool) -> set[str]:
        """Return the problems and algorithms that use this file, if several workers do.

        The workers of other shards cannot be seen, and are taken to use it too.
        """
        self._workers[path].add(worker)
        self._users[path].add(user)
        if in_shard and not _is_named_after(path, worker):
            return self._users[path]
        return self._users[path] if len(self._workers[path]) > 1 else set()


class SoloFindings(NamedTuple):
    """What runs made alone have shown about the problems whose values changed.

    Attributes:
        colliding: Those whose values changed only beside other workers.
        unrepeatable: Those whose values change even so.
        untried: For each of the others, the rows whose value changed.
    """

    colliding: set[str]
    unrepeatable: set[str]
    untried: dict[str, list[StoredRow]]


def judge_changed_values(rows: Iterable[StoredRow], problems: Mapping[str, str]) -> SoloFindings:
    """Go through the rows, oldest first. One that does not say so was perhaps not made alone.

    `problems` names the problem of each key.
    """
    solo = SoloFindings(set(), set(), {})
    for row in rows:
        if not (row.value_changed or solo.untried):
            continue
        problem = problems[row.key]
        if not row.alone:
            if row.value_changed:
                solo.untried.setdefault(problem, []).append(row)
        elif row.value_changed:
            solo.unrepeatable.add(problem)
        elif solo.untried.pop(problem, None):
            solo.colliding.add(problem)
    for problem in solo.colliding | solo.unrepeatable:
        solo.untried.pop(problem, None)
    return solo
