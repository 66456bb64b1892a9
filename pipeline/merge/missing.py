"""Naming the runs that a merged study lacks."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from optcore.wording import counted, ranges
from pipeline.config.shard import Shard
from pipeline.outputs.runs_csv import StoredRuns
from pipeline.plan.outline import CellOutline
from pipeline.plan.partition import partition

_MOST_LINES = 20


def missing_runs(cells: Sequence[CellOutline], rows: StoredRuns) -> dict[str, set[int]]:
    """By key, the planned seeds that have no result that counts."""
    seeds = rows.table["seed"].to_numpy()
    missing: dict[str, set[int]] = {}
    for cell, own in zip(cells, rows.of_cell, strict=True):
        if len(own) < len(cell.seeds):
            missing.setdefault(cell.key, set()).update(set(cell.seeds) - set(seeds[own].tolist()))
    return missing


def describe_missing(
    cells: Sequence[CellOutline], missing: Mapping[str, set[int]], shards: Mapping[Shard, Path]
) -> str:
    """Lines that name the runs and, if the study was cut in one way only, their shards."""
    lines = []
    for cell in cells:
        if seeds := missing.get(cell.key, set()).intersection(cell.seeds):
            lines.append(f"  {cell}: seed{'s' if len(seeds) > 1 else ''} {ranges(seeds)}")
    count = sum(map(len, missing.values()))
    lines = [f"{counted(count, 'run')} {'is' if count == 1 else 'are'} missing:", *_cut(lines)]
    if len(totals := {shard.total for shard in shards}) == 1:
        (total,) = totals
        runs = partition(cells, total)
        owed = Counter(Shard(n, total) for key, seed, n in runs if seed in missing.get(key, ()))
        places = [
            f"  shard={shard}: {counted(owed[shard], 'run')} ({shards.get(shard, 'not given')})"
            for shard in sorted(owed)
        ]
        lines += ["They belong to:", *_cut(places)]
        if len(places) > _MOST_LINES:
            lines.append(f"  in all, shards {ranges((shard.number for shard in owed), total)}")
    return "\n".join(lines)


def _cut(lines: list[str]) -> list[str]:
    if len(lines) <= _MOST_LINES:
        return lines
    return [*lines[:_MOST_LINES], f"  and {len(lines) - _MOST_LINES:,} more such lines"]
