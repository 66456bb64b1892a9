"""What one experiment holds, and so writing each record to it exactly once."""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from pipeline.errors import StudyError
from pipeline.tracking.errors import explain
from pipeline.tracking.records.record import NO_DIGEST, RUNNING, SUMMARY, LoggedRun, RunRecord
from pipeline.tracking.writers.client import ClientWriter

_ABSENT = LoggedRun("", "", "", "", "", None, False)

Item = TypeVar("Item")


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
        self._table.execute(
            "CREATE TABLE logged (tag PRIMARY KEY, digest, id, name, status, end, lacks_files)"
        )

    def list_all(self) -> None:
        self._table.execute("DELETE FROM logged")
        self._take_in(self.writer.search())
        self._uncertain.clear()

    def look_up(self, *tags: str) -> None:
        """Ask about these tags, which hold none of a user's text, and about the uncertain ones."""
        self._uncertain.update(tags)
        if len(self._uncertain) > 2 * ClientWriter.batch:
            self.list_all()
        for tag in list(self._uncertain):
            self._table.execute("DELETE FROM logged WHERE tag = ?", [tag])
            self._take_in(self.writer.search(tag=tag))
            self._uncertain.discard(tag)

    def get(self, tag: str) -> LoggedRun:
        found = self._table.execute("SELECT * FROM logged WHERE tag = ?", [tag]).fetchone()
        return LoggedRun(*found) if found else _ABSENT

    def other_than(self, tags: Iterable[str]) -> list[LoggedRun]:
        """The runs that have none of these tags."""
        self._table.execute("CREATE TABLE IF NOT EXISTS wanted (tag)")
        self._table.execute("DELETE FROM wanted")
        self._table.executemany("INSERT INTO wanted VALUES (?)", ([tag] for tag in tags))
        found = self._table.execute("SELECT * FROM logged WHERE tag NOT IN wanted")
        return list(map(LoggedRun._make, found))

    def has_other_than(self, tag: str) -> bool:
        return bool(self._table.execute("SELECT 1 FROM logged WHERE tag != ?", [tag]).fetchone())

    def any_lacks_files(self) -> bool:
        return bool(self._table.execute("SELECT 1 FROM logged WHERE lacks_files").fetchone())

    def holds(self, tag: str, status: str, **expected: object) -> bool:
        """Whether the run is there whole, with these values of a `LoggedRun`."""
        logged = self.get(tag)
        if logged.status != status or (self.needs_files and logged.lacks_files):
            return False
        return all(getattr(logged, name) == value for name, value in expected.items())

    def write(self, records: Sequence[RunRecord]) -> None:
        """Log records. A logged run is kept, unless it has something that cannot be changed."""
        new, changed, outdated = [], [], []
        for record in records:
            logged = self.get(record.tag)
            if not logged.run_id:
                new.append(record)
            elif logged.is_outdated(record.digest, record.end):
                outdated.append(logged)
                new.append(record)
            elif self.holds(record.tag, record.status) and record.tag != SUMMARY:
                changed.append((logged, record))
            else:
                self._uncertain.add(record.tag)
                self._done(self.writer.redo(logged, record))
        self.supersede(outdated)
        for pairs in self._batches(changed):
            self._uncertain.update(record.tag for _, record in pairs)
            self.writer.update(pairs)
            for logged, record in pairs:
                self._done(logged._replace(digest=str(record.digest), name=record.name))
        for batch in self._batches(new):
            self._uncertain.update(record.tag for record in batch)
            for logged in self.writer.add(batch):
                self._done(logged)

    def supersede(self, runs: Sequence[LoggedRun]) -> None:
        """Mark runs as superseded, and move them to MLflow's deleted runs."""
        for batch in self._batches(runs):
            self._uncertain.update(logged.tag for logged in batch)
            self.writer.supersede(batch)
            for logged in batch:
                self._table.execute(
                    "DELETE FROM logged WHERE tag = ? AND id = ?", [logged.tag, logged.run_id]
                )
                self._uncertain.discard(logged.tag)
                self.writer.tick()

    def supersede_unfinished(self) -> None:
        """Supersede the runs that are left running: of a late request, or a row that has gone."""
        self.supersede(list(self.writer.search(status=RUNNING)))

    def _batches(self, items: Sequence[Item]) -> Iterator[Sequence[Item]]:
        for first in range(0, len(items), self.writer.batch):
            yield items[first : first + self.writer.batch]

    def _done(self, logged: LoggedRun) -> None:
        self._keep(logged)
        self._uncertain.remove(logged.tag)
        if self.needs_files and logged.lacks_files:
            raise StudyError(f"runs are there without their files, as {explain(self.writer.fault)}")

    def _keep(self, logged: LoggedRun) -> None:
        self._table.execute("REPLACE INTO logged VALUES (?, ?, ?, ?, ?, ?, ?)", logged)
        self.writer.tick()

    def _take_in(self, runs: Iterable[LoggedRun]) -> None:
        """Note listed runs. Of two for one record, the later of those that are whole is kept."""
        spare = {}
        for run in runs:
            if (known := self.get(run.tag)).run_id not in ("", run.run_id):
                loser, run = sorted((run, known), key=_merit)
                spare[loser.run_id] = loser
            self._keep(run)
        # Only now, or the pages of the listing would shift.
        self.supersede([run for run in spare.values() if self.get(run.tag).run_id != run.run_id])


def _merit(run: LoggedRun) -> tuple[bool, bool, int]:
    return run.digest != NO_DIGEST, run.status != RUNNING, run.end or 0
