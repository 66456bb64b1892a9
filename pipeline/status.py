"""How far a study has come, as any process can tell from its folder."""

from collections import defaultdict
from pathlib import Path
from typing import Any, Literal, NamedTuple

import pyarrow as pa

from pipeline.config.shard import read_shard
from pipeline.plan.outline import stored_outline
from pipeline.plan.partition import seeds_to_compute
from pipeline.store.activity import RunInProgress, read_activity
from pipeline.store.journal import list_journals, read_journal
from stats.store.conditions import read_conditions
from stats.store.manifest import read_manifest, search_seeds
from stats.store.parts import list_parts, read_part
from stats.store.schema import OK


class StudyStatus(NamedTuple):
    """The state of a study, and its runs that count. A shard has only its own planned.

    Attributes:
        state: It has "finished" when no command is running and each planned run has a result.
        done: The planned runs that have succeeded.
        failed: The planned runs that have only failed so far.
        seconds_left: An estimate for the runs being computed, if one can be given.
    """

    state: Literal["running", "stopped", "finished"]
    planned: int
    done: int
    failed: int
    running: list[RunInProgress]
    seconds_left: float | None

    def as_json(self) -> dict[str, Any]:
        """What `optrial status --json` prints."""
        shown = ("algorithm", "problem", "dim", "seed", "host", "seconds")
        return {
            "state": self.state,
            "planned": self.planned,
            "done": self.done,
            "failed": self.failed,
            "running": [{name: getattr(run, name) for name in shown} for run in self.running],
        }


def read_status(folder: Path) -> StudyStatus:
    """The status of the study in a folder. It takes no lock, and changes nothing."""
    activity = read_activity(folder)
    manifest = read_manifest(folder)
    seeds = seeds_to_compute(stored_outline(manifest), read_shard(manifest.get("shard")))
    succeeded, tried = _stored_seeds(folder)
    planned = sum(map(len, seeds.values()))
    done = sum(len(seeds[key] & succeeded[key]) for key in seeds)
    failed = sum(len(seeds[key] & tried[key]) for key in seeds) - done
    if searched := search_seeds(manifest):  # in which a failed run is a result like any other
        planned += manifest["search"]["runs"]
        made = sum(seed in searched for own in tried.values() for seed in own)
        done += min(made, manifest["search"]["runs"])
    if activity:
        return StudyStatus("running", planned, done, failed, *activity)
    if done + failed < planned:
        return StudyStatus("stopped", planned, done, failed, [], None)
    return StudyStatus("finished", planned, done, failed, [], None)


def _stored_seeds(folder: Path) -> tuple[dict[str, set[int]], dict[str, set[int]]]:
    """By key, the seeds that have succeeded, and those that have any result that counts."""
    conditions = read_conditions(folder)
    columns = list(dict.fromkeys(["key", "seed", "status", *conditions.columns]))
    # The journals come first, since each may become a part at any moment.
    tables: list[pa.Table] = [read_journal(path).select(columns) for path in list_journals(folder)]
    tables += [read_part(path, columns) for path in list_parts(folder)]
    succeeded: dict[str, set[int]] = defaultdict(set)
    tried: dict[str, set[int]] = defaultdict(set)
    for table in tables:
        groups = conditions.counting(table).group_by(["key", "status"])
        for group in groups.aggregate([("seed", "list")]).to_pylist():
            tried[group["key"]].update(group["seed_list"])
            if group["status"] == OK:
                succeeded[group["key"]].update(group["seed_list"])
    return succeeded, tried
