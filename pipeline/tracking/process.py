"""The tracker's process.

The driver sends it the study and the URI, and later the word to finish. It sends back the fields
of `TrackerStatus` as they change.

Every write to MLflow can be repeated or abandoned, so the process has no clean shutdown: it exits
the moment its driver is gone.
"""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from threading import Event, Lock, Thread
from time import monotonic, sleep
from typing import Any

from filelock import BaseFileLock, FileLock

from pipeline.child_process import connect_to_parent
from pipeline.errors import StudyError
from pipeline.quick_import import importing_quickly
from pipeline.tracking.errors import explain
from pipeline.tracking.location import FROM_URI, LOGIN, STATE, Location, locate

_POLL_SECONDS = 1.0
_REST = 10  # times as long as an update of the cells took, which leaves the cores to the runs
_LONGEST_REST = 120.0  # seconds
_TRIES = 20  # at the end, for a server that has stopped answering
_TURN = 30  # seconds; however many single runs wait, new cells get their turn this often

#: MLflow reads these on import. By default it sends telemetry and fetches a list of models.
SETTINGS = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
    # MLflow's own retries would repeat "create run" after a lost response, and so make duplicates.
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",  # saves a request per run
    "MLFLOW_ENABLE_ASYNC_LOGGING": "false",
    "MLFLOW_SQLALCHEMYSTORE_POOLCLASS": "NullPool",  # never keep writing to a deleted file
    "MLFLOW_LOGGING_LEVEL": "ERROR",
    "OPENBLAS_NUM_THREADS": "1",
}


def configure(location: Location) -> None:
    """Set up this process, before it imports MLflow."""
    if location.credentials:
        for name in (*LOGIN, "MLFLOW_TRACKING_AWS_SIGV4"):
            os.environ.pop(name, None)
        os.environ["MLFLOW_TRACKING_AUTH"] = FROM_URI
    os.environ.update(SETTINGS | location.credentials)
    for limit in ("MLFLOW_HTTP_REQUEST_TIMEOUT", "PGCONNECT_TIMEOUT"):
        os.environ.setdefault(limit, "10")


def tracking_lock(folder: Path) -> BaseFileLock:
    """The lock that lets one tracker write at a time. A killed driver's may outlive it a moment."""
    return FileLock(folder / STATE / "lock", thread_local=False)


def follow(
    folder: Path, location: Location, detail: str, finishing: Event, report: Callable[..., None]
) -> None:
    """Keep MLflow in step with the folder until the driver has finished."""
    with importing_quickly():
        from pipeline.tracking.sync import StudySync

    sync = StudySync(folder, location, detail, report)

    def attempt(last: bool) -> bool:
        """Whether there is nothing to try again."""
        turn = monotonic() + _TURN
        try:
            sync.update(last, lambda: not last and (finishing.is_set() or monotonic() > turn))
        except Exception as error:
            report(error=explain(error), busy=False)
            return isinstance(error, StudyError)
        report(error=None, complete=last)
        return True

    while not finishing.is_set():
        attempt(last=False)
        rest = 0.0 if sync.has_backlog else min(_REST * sync.summary_seconds, _LONGEST_REST)
        finishing.wait(_POLL_SECONDS + rest)
    sync.tries = 0  # a server that was there earlier may be restarting; all else gets two
    while not attempt(last=True) and sync.tries < (_TRIES if sync.may_return else 2):
        sleep(_POLL_SECONDS)


def main() -> None:
    driver, finishing = connect_to_parent(), Event()
    inbox: SimpleQueue[Any] = SimpleQueue()
    driver.listen(lambda message: os._exit(1) if message is None else inbox.put(message))
    folder, uri, detail, driver_id = inbox.get()
    sending = Lock()  # the writers report from several threads

    def report(**fields: object) -> None:
        with sending:
            driver.send(fields)

    def await_finish() -> None:
        inbox.get()
        finishing.set()

    def watch_driver() -> None:  # the channel outlives it if a fork of it has inherited that
        while os.getppid() == driver_id:
            sleep(0.2)
        os._exit(1)

    Thread(target=await_finish, daemon=True).start()
    if hasattr(os, "fork"):
        Thread(target=watch_driver, daemon=True).start()
    try:
        configure(location := locate(uri, Path(folder)))
        with suppress(AttributeError, OSError):
            os.nice(5)
        with tracking_lock(Path(folder)):
            follow(Path(folder), location, detail, finishing, report)
    except Exception as error:
        report(error=explain(error))
    os._exit(0)  # Python's own shutdown takes long with MLflow loaded


if __name__ == "__main__":
    main()
