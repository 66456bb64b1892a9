"""What one experiment holds, and so writing each record to it exactly once."""

import sqlite3
from collections.abc import Iterable, Sequence

from pipeline.errors import StudyError
from pipeline.tracking.errors import explain
from pipeline.tracking.records.record import (
    FAILED,
    FINISHED,
    RUN_TAG,
    RUNNING,
    LoggedRun,
    RunRecord,
)
from pipeline.tracking.writers.client import ClientWriter

_ABSENT = LoggedRun("", None, "", "", None, False)


class LoggedRuns:
    """The runs that one experiment holds, by their tags.

    They are listed from MLflow once, so no record of what was logged can go stale between commands.
    A call that raises may still have taken effect, so its runs are uncertain and looked up again.
    A server that comes and goes thus costs little, however large the study.
    """

    def __init__(self, writer: ClientWriter) -> None:
        self.writer = writer
        self.needs_files = False  # whether a run without its files counts as missing
        self._uncertain: set[str] = set()
        self._table = sqlite3.connect("", check_same_thread=False)  # nameless, and spills to disk
        self._table.execute("CREATE TABLE logged (tag PRIMARY KEY, digest, id, status, end, lacks)")

    def list_all(self) -> None:
        self._table.execute("DELETE FROM logged")
        self._note(self.writer.listing())
        self._uncertain.clear()

    def look_up(self, *tags: str) -> None:
        """Ask about these tags, which hold none of a user's text, and about the uncertain ones."""
        self._uncertain.update(tags)
        if len(self._uncertain) > 2 * ClientWriter.batch:
            self.list_all()
        for tag in list(self._uncertain):
            self._table.execute("DELETE FROM logged WHERE tag = ?", [tag])
            self._note(self.writer.search(f"tags.`{RUN_TAG}` = '{tag}'"))
            self._uncertain.discard(tag)

    def get(self, tag: str) -> LoggedRun:
        found = self._table.execute("SELECT * FROM logged WHERE tag = ?", [tag]).fetchone()
        return LoggedRun(*found) if found else _ABSENT

    def where(self, condition: str) -> list[LoggedRun]:
        return list(
            map(LoggedRun._make, self._table.execute(f"SELECT * FROM logged WHERE {condition}"))
        )

    def holds(self, tag: str, **expected: object) -> bool:
        logged = self.get(tag)
        whole = logged.status in (FINISHED, FAILED) and not (
            self.needs_files and logged.lacks_files
        )
        return whole and all(getattr(logged, name) == value for name, value in expected.items())

    def write(self, records: Sequence[RunRecord]) -> None:
        """Log records. A logged run is reused, unless its parameters or metrics would be wrong."""
        new = []
        for record in records:
            logged = self.get(record.tag)
            blank = logged.status != FINISHED or logged.end == record.end  # of any other result
            if logged.run_id and (not record.params or (blank and logged.digest == record.digest)):
                self._uncertain.add(record.tag)
                self._done(self.writer.redo(logged, record))
                continue
            if logged.run_id:
                self.discard(logged)
            new.append(record)
        for first in range(0, len(new), self.writer.batch):
            batch = new[first : first + self.writer.batch]
            self._uncertain.update(record.tag for record in batch)
            for logged in self.writer.add(batch):
                self._done(logged)

    def discard(self, logged: LoggedRun) -> None:
        self._uncertain.add(logged.tag)
        self.writer.discard(logged)
        self._table.execute(
            "DELETE FROM logged WHERE tag = ? AND id = ?", [logged.tag, logged.run_id]
        )
        self._uncertain.remove(logged.tag)
        self.writer.tick()

    def discard_unfinished(self) -> None:
        """Discard the runs that are left running: of a late request, or a row that has gone."""
        for logged in list(self.writer.search(f"attributes.status = '{RUNNING}'")):
            self.discard(logged)

    def _done(self, logged: LoggedRun) -> None:
        self._keep(logged)
        self._uncertain.remove(logged.tag)
        if self.needs_files and logged.lacks_files:
            raise StudyError(f"runs are there without their files, as {explain(self.writer.fault)}")

    def _keep(self, logged: LoggedRun) -> None:
        self._table.execute("REPLACE INTO logged VALUES (?, ?, ?, ?, ?, ?)", logged)
        self.writer.tick()

    def _note(self, runs: Iterable[LoggedRun]) -> None:
        """Take in listed runs. Of two for one record, one that is whole is kept."""
        spare = {}
        for run in runs:
            if (known := self.get(run.tag)).run_id not in ("", run.run_id):
                loser, run = sorted((run, known), key=lambda r: (r.status == FINISHED, r.end or 0))
                spare[loser.run_id] = loser
            self._keep(run)
        for loser in spare.values():  # only now, or the pages of the listing would shift
            if self.get(loser.tag).run_id != loser.run_id:
                self.discard(loser)
