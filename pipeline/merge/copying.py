"""Copying the stored runs of one study into another."""

import filecmp
import shutil
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa

from pipeline.store.files import replace_when_whole
from pipeline.store.journal import list_journals, read_journal, store_rows
from stats.errors import reading
from stats.own_files import refuse_foreign
from stats.store.parts import RUNS, list_parts, read_part


class RunFiles:
    """The parts of a study and the rows of its journals, as they were at one moment."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        # The journals come first, since each may become a part at any moment.
        self.journals = {path: read_journal(path) for path in list_journals(folder)}
        self.parts = list_parts(folder)

    def tables(self) -> Iterator[pa.Table]:
        """All the rows. Every column is read, so that damage shows before anything is written."""
        yield from self.journals.values()
        yield from map(read_part, self.parts)

    def check_place(self, out: Path) -> None:
        """Raise `ForeignFileError` if `out` has another file under the name of a part."""
        with reading(out):
            taken = [
                (part, copy) for part in self.parts if (copy := out / RUNS / part.name).exists()
            ]
            refuse_foreign(copy for part, copy in taken if not filecmp.cmp(part, copy, False))

    def copy_to(self, out: Path) -> None:
        for part in self.parts:
            if not (copy := out / RUNS / part.name).exists():
                with reading(part), part.open("rb") as source, replace_when_whole(copy) as file:
                    shutil.copyfileobj(source, file)
        for journal, rows in self.journals.items():
            store_rows(out, journal, rows)
