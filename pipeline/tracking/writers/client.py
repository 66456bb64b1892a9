"""Writing runs through MLflow's public client, which works with every store."""

import getpass
import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from urllib.request import url2pathname

from mlflow import MlflowClient
from mlflow.entities import Experiment, Metric, Param, Run, RunTag

from pipeline.credentials import redact
from pipeline.errors import StudyError
from pipeline.tracking import internals
from pipeline.tracking.records.record import (
    DIGEST_TAG,
    FAILURE_TAG,
    FILES_TAG,
    NOTE_TAG,
    REPORT,
    RUN_TAG,
    RUNNING,
    SUMMARY,
    TRACEBACK,
    LoggedRun,
    RunRecord,
)


def all_tags(record: RunRecord) -> dict[str, str]:
    """A record's tags, with those that fill the dashboard's User and Source columns."""
    user = "unknown"
    with suppress(KeyError, OSError, ImportError):  # a container's user may have no name
        user = getpass.getuser()
    source = {"mlflow.user": user, "mlflow.source.name": "optrial", "mlflow.source.type": "LOCAL"}
    return source | record.tags | {RUN_TAG: record.tag, DIGEST_TAG: record.digest}


class ClientWriter:
    """Writes the runs of one experiment, and calls `tick` as it makes progress.

    A run gets its tag in the call that creates it and its final status in the last call, and all
    in between can be repeated. So a run that was cut short is recognised, and can be completed.
    """

    batch = 20  # records to a call of `add`

    def __init__(
        self, mlflow: MlflowClient, experiment: Experiment, scratch: Path, tick: Callable[[], None]
    ) -> None:
        self.mlflow, self.id, self.tick = mlflow, experiment.experiment_id, tick
        self._scratch, self._location = scratch, experiment.artifact_location
        self.fault = Exception()  # why a run last had to go without its files

    def listing(self) -> Iterator[LoggedRun]:
        return self.search("")

    def search(self, query: str) -> Iterator[LoggedRun]:
        """Our runs that match a query, without any that someone else has put there."""
        token = None
        while token != "":
            page = self.mlflow.search_runs([self.id], query, max_results=500, page_token=token)
            for info, tags in ((run.info, run.data.tags) for run in page):
                if RUN_TAG in tags:
                    state = info.run_id, info.status, info.end_time, FILES_TAG in tags
                    yield LoggedRun(tags[RUN_TAG], tags.get(DIGEST_TAG), *state)
            token = page.token or ""

    def add(self, new: Sequence[RunRecord]) -> Iterator[LoggedRun]:
        """Log runs that are not in MLflow yet, and yield each once it is whole."""

        def log(record: RunRecord) -> LoggedRun:
            run = self.mlflow.create_run(self.id, record.start, all_tags(record), record.name)
            return self._fill(run, record)

        with ThreadPoolExecutor(4) as pool:
            yield from pool.map(log, new)

    def redo(self, logged: LoggedRun, record: RunRecord) -> LoggedRun:
        """Turn a run into `record`, whose parameters and metrics must not contradict it."""
        self.mlflow.update_run(logged.run_id, RUNNING)
        run = self.mlflow.get_run(logged.run_id)
        failure = (NOTE_TAG, FAILURE_TAG) if FAILURE_TAG in run.data.tags else ()
        for name in (*failure, FILES_TAG):
            if name in run.data.tags and name not in record.tags:
                self.mlflow.delete_tag(logged.run_id, name)
        return self._fill(run, record, again=True)

    def discard(self, logged: LoggedRun) -> None:
        """Move a run to MLflow's deleted runs, where it must not seem to be running either."""
        if logged.status == RUNNING:
            self.mlflow.set_terminated(logged.run_id, "KILLED")
        self.mlflow.delete_run(logged.run_id)

    def _fill(self, run: Run, record: RunRecord, again: bool = False) -> LoggedRun:
        run_id, time = run.info.run_id, run.info.start_time  # fixed, so a repeat adds no rows
        curves = record.metrics.items()
        metrics = [Metric(name, value, time, step) for name, at in curves for step, value in at]
        tags = [RunTag(*item) for item in all_tags(record).items()] if again else []
        self.mlflow.log_batch(run_id, metrics, [Param(*p) for p in record.params.items()], tags)
        if lacks_files := not self._store_files(run.info.artifact_uri, record, again):
            self.mlflow.set_tag(run_id, FILES_TAG, "missing")
        self.mlflow.set_terminated(run_id, record.status, record.end)
        return LoggedRun(record.tag, record.digest, run_id, record.status, record.end, lacks_files)

    def _store_files(self, uri: str, record: RunRecord, again: bool = False) -> bool:
        """Store a run's files, and return whether that worked. A fault must hold up no run."""
        try:
            if self.mlflow.tracking_uri.startswith("sqlite:") and not uri.startswith("file:"):
                # The file may have come from someone else, and the address would get our login.
                raise StudyError(f"only the database names {redact(uri)}, so it is not contacted")
            if uri.startswith("file:///") and not again:
                _write_files(Path(url2pathname(uri.removeprefix("file://"))), record)
                return True
            store = internals.artifacts(uri, tracking_uri=self.mlflow.tracking_uri)
            for entry in store.list_artifacts() if again else ():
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
