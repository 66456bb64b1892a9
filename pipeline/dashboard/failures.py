"""A study's failed runs, grouped by their cause."""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

from optcore.wording import listed
from pipeline.failure_text import cause_pattern, failure_cause, telling_lines
from pipeline.tracking.records.single_run import read_labels, run_tag
from pipeline.tracking.stored_study import StoredStudy
from stats.store.schema import OK

_MOST_NAMES = 4


class FailureGroup(NamedTuple):
    """The runs that failed in one way. The cause, title, tag and traceback are the first one's."""

    runs: int
    algorithms: str
    problems: str
    cause: str
    title: str
    tag: str
    traceback: str


def failure_groups(study: StoredStudy) -> list[FailureGroup]:
    """The groups, largest first."""
    failed = study.rows(study.index[study.index["status"] != OK], ["key", "seed", "dim", "failure"])
    pattern = cache(lambda failure: cause_pattern(failure_cause(failure)))
    by_cause = defaultdict(list)
    for row in failed.to_pylist():
        by_cause[pattern(row["failure"])].append(row)
    labels, groups = read_labels(study.manifest, study.colours), []
    for rows in sorted(by_cause.values(), key=len, reverse=True):
        first, cells = rows[0], [labels[row["key"]] for row in rows]
        title = f"{cells[0].algorithm} on {cells[0].problem} (D = {first['dim']})"
        groups.append(
            FailureGroup(
                runs=len(rows),
                algorithms=listed(dict.fromkeys(cell.algorithm for cell in cells), _MOST_NAMES),
                problems=listed(dict.fromkeys(cell.problem for cell in cells), _MOST_NAMES),
                cause=failure_cause(first["failure"]),
                title=f"{title}, seed {first['seed']}",
                tag=run_tag(first["key"], first["seed"]),
                traceback="\n".join(telling_lines(first["failure"] or "")),
            )
        )
    return groups
