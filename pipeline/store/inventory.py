"""What a study folder already holds."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa

from pipeline.store.journal import list_journals, read_journal
from stats.store.parts import list_parts, read_part
from stats.store.schema import OK


def finished_runs(folder: Path) -> dict[str, dict[int, float]]:
    """The seconds that each successful run took, by cell key and seed. Changes nothing on disk.

    Every column is read, so that damage comes to light now and not after hours of computing.
    """
    finished: dict[str, dict[int, float]] = defaultdict(dict)
    for table in _tables(folder):
        columns = (table[name].to_pylist() for name in ("key", "seed", "status", "seconds"))
        for key, seed, status, seconds in zip(*columns, strict=True):
            if status == OK:
                finished[key][seed] = seconds
    pa.default_memory_pool().release_unused()
    return dict(finished)


def _tables(folder: Path) -> Iterator[pa.Table]:
    for journal in list_journals(folder):
        yield read_journal(journal)
    for part in list_parts(folder):
        yield read_part(part)
