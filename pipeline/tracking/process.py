"""The tracker's process: ``python -m pipeline.tracking.process``.

Standard input brings the study and the URI, and later the word to finish. Standard output takes
news as JSON lines: ``work`` (a count that grows with progress), ``busy`` (with work of its own),
``waiting`` (single runs to go), ``page``, ``error`` (null once it has passed) and ``complete``.

Every write to MLflow can be repeated or abandoned, so the process has no clean shutdown: it exits
the moment its driver is gone.
"""

import json
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Event, Thread
from time import monotonic, sleep

from filelock import BaseFileLock, FileLock

from pipeline.errors import StudyError
from pipeline.quick_import import importing_quickly
from pipeline.tracking.errors import explain
from pipeline.tracking.location import FROM_URI, LOGIN, STATE, Location, locate

_POLL_SECONDS = 1.0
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
    """A killed driver's tracker may outlive it by a moment, and two must never write at once."""
    return FileLock(folder / STATE / "lock", thread_local=False)


def follow(folder: Path, location: Location, detail: str, finishing: Event, tell: Callable) -> None:
    """Keep MLflow in step with the folder until the driver has finished."""
    with importing_quickly():
        from pipeline.tracking.sync import Mirror

    mirror = Mirror(folder, location, detail, tell)

    def attempt(last: bool) -> bool:
        """Whether there is nothing to try again."""
        turn = monotonic() + _TURN
        try:
            mirror.update(last, lambda: not last and (finishing.is_set() or monotonic() > turn))
        except Exception as error:
            tell(error=explain(error), busy=False)
            return isinstance(error, StudyError)
        tell(error=None, complete=last)
        return True

    while not finishing.is_set():
        attempt(last=False)
        finishing.wait(_POLL_SECONDS)
    mirror.tries = 0  # a server that was there earlier may be restarting; all else gets two
    while not attempt(last=True) and mirror.tries < (_TRIES if mirror.may_return else 2):
        sleep(_POLL_SECONDS)


def main() -> None:
    orders, output = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # on Windows a waiting read can block imports
    os.dup2(2, 1)  # what libraries print must not pass for news
    (folder, uri, detail, driver), finishing = json.loads(orders.readline()), Event()

    def tell(**news: object) -> None:
        output.write(f"{json.dumps(news)}\n".encode())

    def listen() -> None:
        for _ in orders:
            finishing.set()
        os._exit(1)

    def watch() -> None:  # the pipe outlives the driver if a fork of the driver has inherited it
        while os.getppid() == driver:
            sleep(0.2)
        os._exit(1)

    for job in (listen, watch) if hasattr(os, "fork") else (listen,):
        Thread(target=job, daemon=True).start()
    try:
        configure(location := locate(uri, Path(folder)))
        with suppress(AttributeError, OSError):
            os.nice(5)
        with tracking_lock(Path(folder)):
            follow(Path(folder), location, detail, finishing, tell)
    except Exception as error:
        tell(error=explain(error))
    os._exit(0)  # Python's own shutdown would wait for the thread that listens


if __name__ == "__main__":
    main()
