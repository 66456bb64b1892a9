"""What one experiment holds, and so writing each record to it exactly once."""

import sqlite3
from collections.abc import Iterable, Sequence

from pipeline.errors import StudyError
from pipeline.tracking.errors import explain
from pipeline.tracking.records.record import FAILED, FINISHED, RUN_TAG, RUNNING, Held, Record
from pipeline.tracking.writers.client import ClientWriter

_ABSENT = Held("", None, "", "", None, False)


class Ledger:
    """MLflow alone says what it holds: no note of what was logged outlives us, to go stale.

    The runs are listed once. A call that raises may still have taken effect, so its runs are in
    doubt and looked up again: a server that comes and goes costs little however large the study.
    """

    def __init__(self, writer: ClientWriter) -> None:
        self.writer = writer
        self.needs_files = False  # whether a run without its files counts as missing
        self._doubts: set[str] = set()
        self._table = sqlite3.connect("", check_same_thread=False)  # nameless, and spills to disk
        self._table.execute("CREATE TABLE held (tag PRIMARY KEY, digest, id, status, end, lacks)")

    def list_all(self) -> None:
        self._table.execute("DELETE FROM held")
        self._note(self.writer.listing())
        self._doubts.clear()

    def look_up(self, *tags: str) -> None:
        """Ask about these tags, which hold none of a user's text, and about those in doubt."""
        self._doubts.update(tags)
        if len(self._doubts) > 2 * ClientWriter.batch:
            self.list_all()
        for tag in list(self._doubts):
            self._table.execute("DELETE FROM held WHERE tag = ?", [tag])
            self._note(self.writer.search(f"tags.`{RUN_TAG}` = '{tag}'"))
            self._doubts.discard(tag)

    def get(self, tag: str) -> Held:
        found = self._table.execute("SELECT * FROM held WHERE tag = ?", [tag]).fetchone()
        return Held(*found) if found else _ABSENT

    def where(self, condition: str) -> list[Held]:
        return list(map(Held._make, self._table.execute(f"SELECT * FROM held WHERE {condition}")))

    def holds(self, tag: str, **expected: object) -> bool:
        held = self.get(tag)
        whole = held.status in (FINISHED, FAILED) and not (self.needs_files and held.lacks_files)
        return whole and all(getattr(held, name) == value for name, value in expected.items())

    def write(self, records: Sequence[Record]) -> None:
        """A run stays the same run, unless it has parameters or metrics that would be wrong."""
        new = []
        for record in records:
            held = self.get(record.tag)
            blank = held.status != FINISHED or held.end == record.end  # of any other result
            if held.run_id and (not record.params or (blank and held.digest == record.digest)):
                self._doubts.add(record.tag)
                self._done(self.writer.redo(held, record))
                continue
            if held.run_id:
                self.discard(held)
            new.append(record)
        for first in range(0, len(new), self.writer.batch):
            batch = new[first : first + self.writer.batch]
            self._doubts.update(record.tag for record in batch)
            for held in self.writer.add(batch):
                self._done(held)

    def discard(self, held: Held) -> None:
        self._doubts.add(held.tag)
        self.writer.discard(held)
        self._table.execute("DELETE FROM held WHERE tag = ? AND id = ?", [held.tag, held.run_id])
        self._doubts.remove(held.tag)
        self.writer.tick()

    def discard_unfinished(self) -> None:
        """Once all is written, these come from a late request, or their row has left the folder."""
        for held in list(self.writer.search(f"attributes.status = '{RUNNING}'")):
            self.discard(held)

    def _done(self, held: Held) -> None:
        self._keep(held)
        self._doubts.remove(held.tag)
        if self.needs_files and held.lacks_files:
            raise StudyError(f"runs are there without their files, as {explain(self.writer.fault)}")

    def _keep(self, held: Held) -> None:
        self._table.execute("REPLACE INTO held VALUES (?, ?, ?, ?, ?, ?)", held)
        self.writer.tick()

    def _note(self, runs: Iterable[Held]) -> None:
        """Of two runs for one record, one that is whole is kept."""
        spare = {}
        for run in runs:
            if (known := self.get(run.tag)).run_id not in ("", run.run_id):
                loser, run = sorted((run, known), key=lambda r: (r.status == FINISHED, r.end or 0))
                spare[loser.run_id] = loser
            self._keep(run)
        for loser in spare.values():  # only now, or the pages of the listing would shift
            if self.get(loser.tag).run_id != loser.run_id:
                self.discard(loser)
