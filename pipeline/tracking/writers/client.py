"""Writing runs through MLflow's public client, which works with every store."""

import getpass
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.request import url2pathname

from pipeline.credentials import redact
from pipeline.errors import StudyError
from pipeline.store.report import REPORT
from pipeline.tracking.connection import Connection, Experiment
from pipeline.tracking.records.record import (
    DIGEST_TAG,
    FAILURE_TAG,
    FILES_TAG,
    KILLED,
    NAME_TAG,
    NO_DIGEST,
    NOTE_TAG,
    RUN_TAG,
    RUNNING,
    SUMMARY,
    TRACEBACK,
    LoggedRun,
    RunRecord,
    milliseconds,
)

if TYPE_CHECKING:
    from mlflow.entities import Run

_THREADS = 4


def all_tags(record: RunRecord) -> dict[str, str]:
    """A record's tags, with its name and those that fill MLflow's User and Source columns."""
    user = "unknown"
    with suppress(KeyError, OSError, ImportError):  # a container's user may have no name
        user = getpass.getuser()
    source = {"mlflow.user": user, "mlflow.source.name": "optrial", "mlflow.source.type": "LOCAL"}
    own = {NAME_TAG: record.name, RUN_TAG: record.tag, DIGEST_TAG: str(record.digest)}
    return source | record.tags | own


def update_time(record: RunRecord) -> int:
    """A time for a changed metric, later than its first even if a worker's clock is fast."""
    return max(milliseconds(time.time()), record.start + 1)


class ClientWriter:
    """Writes the runs of one experiment, and calls `tick` as it makes progress.

    A run gets its tag in the call that creates it and its final status in the last call, and all
    in between can be repeated. So a run that was cut short is recognised, and can be completed.
    One that is to stay running gets its digest last instead.
    """

    batch = 20  # records to a call of `add`, `update` or `supersede`

    def __init__(
        self,
        connection: Connection,
        experiment: Experiment,
        scratch: Path,
        tick: Callable[[], None],
    ) -> None:
        self.connection, self.id, self.tick = connection, experiment.id, tick
        self._scratch, self._location = scratch, experiment.artifact_location
        self.fault = Exception()  # why a run last had to go without its files

    def search(self, tag: str = "", status: str = "") -> Iterator[LoggedRun]:
        """Our runs, or those with a tag or a status, without any that someone else has added."""
        query, token = "", None
        if tag or status:
            query = f"tags.`{RUN_TAG}` = '{tag}'" if tag else f"attributes.status = '{status}'"
        while token != "":
            page = self.connection.client.search_runs(
                [self.id], query, max_results=500, page_token=token
            )
            for info, tags in ((run.info, run.data.tags) for run in page):
                if RUN_TAG in tags:
                    state = info.run_id, info.run_name, info.status, info.end_time
                    yield LoggedRun(
                        tags[RUN_TAG], tags.get(DIGEST_TAG, ""), *state, FILES_TAG in tags
                    )
            token = page.token or ""

    def add(self, new: Sequence[RunRecord]) -> Iterator[LoggedRun]:
        """Log runs that are not in MLflow yet, and yield each once it is whole."""
        client = self.connection.client

        def log(record: RunRecord) -> LoggedRun:
            tags = all_tags(record)
            if record.status == RUNNING:
                tags[DIGEST_TAG] = NO_DIGEST
            return self._fill(client.create_run(self.id, record.start, tags, record.name), record)

        with ThreadPoolExecutor(_THREADS) as pool:
            yield from pool.map(log, new)

    def update(self, changed: Sequence[tuple[LoggedRun, RunRecord]]) -> None:
        """Give runs the names, tags and changing metrics of their new records."""

        def log(logged: LoggedRun, record: RunRecord) -> None:
            metrics = {name: record.metrics[name] for name in record.changing}
            self._log_batch(logged.run_id, all_tags(record), metrics, update_time(record))

        with ThreadPoolExecutor(_THREADS) as pool:
            list(pool.map(log, *zip(*changed, strict=True)))

    def supersede(self, runs: Sequence[LoggedRun]) -> None:
        """Mark runs and move them to the deleted runs, where none must seem to be running."""
        client = self.connection.client

        def remove(logged: LoggedRun) -> None:
            self._log_batch(logged.run_id, logged.superseded_tags(), {}, 0)
            if logged.status == RUNNING:
                client.set_terminated(logged.run_id, KILLED)
            client.delete_run(logged.run_id)

        with ThreadPoolExecutor(_THREADS) as pool:
            list(pool.map(remove, runs))

    def redo(self, logged: LoggedRun, record: RunRecord) -> LoggedRun:
        """Turn a run into `record`, whose parameters and metrics must not contradict it."""
        client = self.connection.client
        client.update_run(logged.run_id, RUNNING)
        run = client.get_run(logged.run_id)
        failure = (NOTE_TAG, FAILURE_TAG) if FAILURE_TAG in run.data.tags else ()
        for name in (*failure, FILES_TAG):
            if name in run.data.tags and name not in record.tags:
                client.delete_tag(logged.run_id, name)
        filled = self._fill(run, record, again=True)
        if record.changing:
            self.update([(filled, record)])
        return filled

    def _fill(self, run: "Run", record: RunRecord, again: bool = False) -> LoggedRun:
        run_id, start = run.info.run_id, run.info.start_time  # fixed, so a repeat adds no rows
        tags = all_tags(record) if again or record.status == RUNNING else {}
        self._log_batch(run_id, tags, record.metrics, start, record.params)
        if record.status == RUNNING:
            return record.logged_as(run_id, lacks_files=False)
        if lacks_files := not self._store_files(run.info.artifact_uri, record, again):
            self.connection.client.set_tag(run_id, FILES_TAG, "missing")
        self.connection.client.set_terminated(run_id, record.status, record.end)
        return record.logged_as(run_id, lacks_files)

    def _log_batch(
        self,
        run_id: str,
        tags: dict[str, str],
        metrics: dict[str, list[tuple[int, float]]],
        time: int,
        params: dict[str, str] | None = None,
    ) -> None:
        from mlflow.entities import Metric, Param, RunTag

        self.connection.client.log_batch(
            run_id,
            [Metric(name, y, time, x) for name, curve in metrics.items() for x, y in curve],
            [Param(*item) for item in (params or {}).items()],
            [RunTag(*item) for item in tags.items()],
        )

    def _store_files(self, uri: str, record: RunRecord, again: bool = False) -> bool:
        """Store a run's files, and return whether that worked. A fault must hold up no run."""
        try:
            if self.connection.uri.startswith("sqlite:") and not uri.startswith("file:"):
                # The file may have come from someone else, and the address would get our login.
                raise StudyError(f"only the database names {redact(uri)}, so it is not contacted")
            if uri.startswith("file:///") and not again:
                _write_files(Path(url2pathname(uri.removeprefix("file://"))), record)
                return True
            from pipeline.tracking.internals import client

            store = client.artifacts(uri, tracking_uri=self.connection.uri)
            if again:
                for entry in store.list_artifacts():
                    if entry.path in (TRACEBACK, REPORT):
                        store.delete_artifacts(entry.path)
            with tempfile.TemporaryDirectory(dir=self._scratch) as staged:
                _write_files(Path(staged), record)
                for name in record.files:
                    store.log_artifact(str(Path(staged, name)), name.rpartition("/")[0] or None)
                    if record.tag == SUMMARY:
                        self.tick()
        except Exception as error:
            self.fault = error
            return False
        return True


def _write_files(folder: Path, record: RunRecord) -> None:
    for parent in {(folder / name).parent for name in record.files}:
        parent.mkdir(parents=True, exist_ok=True)
    for name, content in record.files.items():
        (folder / name).write_bytes(content)
