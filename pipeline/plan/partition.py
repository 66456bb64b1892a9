"""Cutting a study's runs into shards."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator

from pipeline.config.shard import Shard
from pipeline.plan.outline import CellOutline


def partition(cells: Iterable[CellOutline], total: int) -> Iterator[tuple[str, int, int]]:
    """Yield the key and the seed of each distinct run, and the number of its shard.

    A run weighs budget x dimension. From the heaviest down, each goes to the shard that has least
    so far (Graham 1969), so two shards differ by at most one run's weight. Runs of equal weight go
    by their labels, which spreads each algorithm evenly. Neither the order in which a sweep lists
    things nor an edit to the user's code moves a run.
    """
    loads = [(0, number) for number in range(1, total + 1)]
    given: dict[str, list[int]] = defaultdict(list)  # cells that differ only in labels share runs
    for cell in sorted(cells, key=lambda cell: (-cell.budget * cell.dim, cell.place)):
        seeds = sorted(set(cell.seeds).difference(given[cell.key]))
        given[cell.key] += seeds
        for seed in seeds:
            load, number = loads[0]
            heapq.heapreplace(loads, (load + cell.budget * cell.dim, number))
            yield cell.key, seed, number


def seeds_to_compute(cells: Iterable[CellOutline], shard: Shard | None) -> dict[str, set[int]]:
    """By key, the seeds of one shard, or of the whole study."""
    seeds: dict[str, set[int]] = defaultdict(set)
    if shard is None:
        for cell in cells:
            seeds[cell.key].update(cell.seeds)
    else:
        for key, seed, number in partition(cells, shard.total):
            if number == shard.number:
                seeds[key].add(seed)
    return dict(seeds)
