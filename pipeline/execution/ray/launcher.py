"""Starting the gateway and ending it, with an answer in good time if Ray cannot be had."""

import os
import pickle
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import closing, contextmanager, suppress
from itertools import count
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread

import psutil

from optcore.wording import one_line
from pipeline.channel import Channel, Door
from pipeline.children import child_environment, module_command
from pipeline.config.cluster import Cluster, host_and_port
from pipeline.credentials import redact
from pipeline.errors import StudyError
from pipeline.events import Listener
from pipeline.execution.messages import Broken, Launch, News, Roster, Staffing
from pipeline.execution.node.process_tree import end_offspring, mark
from pipeline.execution.ray.logs import complaint
from pipeline.execution.ray.start import ray_folder
from pipeline.execution.worker.main import Job
from pipeline.interrupts import Interrupts
from stats.own_files import OwnFiles

_STARTS = 3
_KNOCK_SECONDS = 5.0
_LOOK_SECONDS = 0.1
_LEAVE_SECONDS = 15.0
_LOGS = "ray-logs"


def check_reachable(address: str) -> None:
    """Knock on the port: Ray by itself would retry for minutes."""
    if address == "auto":
        return
    host, port = host_and_port(address)
    answer: Future[None] = Future()

    def knock() -> None:  # in a thread, because looking a name up has no time limit
        try:
            socket.create_connection((host, port)).close()
            answer.set_result(None)
        except (OSError, UnicodeError) as error:
            answer.set_exception(error)

    Thread(target=knock, daemon=True).start()
    try:
        answer.result(_KNOCK_SECONDS)
    except (OSError, UnicodeError) as error:
        cause = one_line(error) if answer.done() else f"no answer in {_KNOCK_SECONDS:g} s"
        raise StudyError(
            f"cannot reach the Ray cluster at {host}:{port} ({cause}); "
            "check that `ray start --head` is running there"
        ) from error


@contextmanager
def launched(
    job: Job,
    cluster: Cluster,
    study: Path,
    listener: Listener,
    interrupts: Interrupts,
    meanwhile: Callable[[], None],
) -> Iterator["GatewayProcess"]:
    """A gateway that has Ray up. A private Ray gets several tries, as busy machines need."""
    for start in range(1, _STARTS + 1):
        with closing(GatewayProcess(job, cluster)) as gateway:
            patience = cluster.node_timeout if cluster.address else cluster.setup_timeout
            if (cause := gateway.wait_for_ray(patience, interrupts, meanwhile)) is None:
                yield gateway
                return
            if cluster.address and start < _STARTS and _client_server_died(cluster.address, cause):
                listener.warning("Ray's client server did not start; trying again.")
                continue
            if cluster.address:
                raise StudyError(
                    f"cannot join the Ray cluster at {redact(cluster.address)}: {cause}. The "
                    "command needs the cluster's versions of Ray and Python, and must run on one "
                    "of its nodes unless the address starts with ray://"
                )
            logs = gateway.keep_logs(study)
        cause += _load()
        if start < _STARTS:
            listener.warning(f"Ray did not start ({cause}); trying again.")
    raise StudyError(
        f"Ray did not start in {_STARTS} tries ({cause}). Its logs are in {logs}; "
        "cluster=serial runs without it"
    )


class GatewayProcess:
    """Whichever of the driver and the gateway outlives the other clears up after both."""

    def __init__(self, job: Job, cluster: Cluster) -> None:
        try:
            self._folder = Path(tempfile.mkdtemp(prefix="optrial-"))
        except OSError as error:
            raise StudyError(
                f"Ray needs a temporary folder ({one_line(error)}); set TMPDIR to one"
            ) from error
        self._mark = mark("gateway", self._folder)
        self._door = Door()
        self._channel: Channel | None = None
        self._inbox: SimpleQueue[News | None] = SimpleQueue()
        self._early: list[News] = []
        self._launch = Launch(
            *(cluster.address, cluster.workers, cluster.threads),
            *(cluster.node_timeout, cluster.setup_timeout),
            folder=str(self._folder),
            job=pickle.dumps(job),
        )
        with (self._folder / "gateway.log").open("wb") as log:
            self._process = psutil.Popen(
                module_command("pipeline.execution.ray.gateway"),
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                env=child_environment() | self._mark,
                # Ctrl-C is for the driver alone, which then ends the rest in order.
                process_group=0,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        with suppress(OSError), self._process.stdin as pipe:
            pickle.dump(self._door.address, pipe)

    def wait_for_ray(
        self, seconds: float, interrupts: Interrupts, meanwhile: Callable[[], None]
    ) -> str | None:
        """Return why Ray is not up after so many seconds, or None as soon as it is."""
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            interrupts.check()
            if self._channel:
                self._early = self.news(_LOOK_SECONDS)
                for item in self._early:
                    if isinstance(item, Broken | Roster):
                        return item.reason if isinstance(item, Broken) else None
            elif channel := self._door.admit(_LOOK_SECONDS):
                self._channel = channel
                channel.listen(self._inbox.put)
                channel.post(self._launch)
                meanwhile()
                deadline = time.monotonic() + seconds
            elif self._process.poll() is not None:
                return self._last_words()
        return f"no answer in {seconds:g} s"

    def news(self, seconds: float) -> list[News]:
        news, self._early = self._early, []
        with suppress(Empty):
            while True:
                item = self._inbox.get(timeout=0 if news else seconds)
                news.append(item or Broken(f"lost contact with Ray: {self._last_words()}"))
        return news

    def send(self, message: Staffing | dict[str, bytes]) -> None:
        assert self._channel
        self._channel.post(message)

    def keep_logs(self, study: Path) -> Path:
        """Copy Ray's logs to a folder in the study that holds nothing of the user's."""
        for number in count(1):
            files = OwnFiles(study / (_LOGS if number == 1 else f"{_LOGS}-{number}"), "logs")
            with suppress(OSError):
                files.clear()
            if not os.path.lexists(files.folder):
                break
        logs = ray_folder(self._folder).glob("session_2*/logs/*.*")
        with suppress(OSError), files.rewriting() as write:
            for log in (self._folder / "gateway.log", *filter(Path.is_file, logs)):
                write(log.name, log.read_bytes())
        return files.folder

    def close(self) -> None:
        self._door.close()
        if self._channel:
            self._channel.close()
            with suppress(psutil.TimeoutExpired):
                self._process.wait(_LEAVE_SECONDS)
        end_offspring(self._process, self._mark)
        self._process.wait()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _last_words(self) -> str:
        return complaint([self._folder / "gateway.log"]) or "its process has ended"


def _client_server_died(address: str, cause: str) -> bool:
    """The head forks a server for each ray:// client, and gRPC's threads sometimes crash it."""
    return address.startswith("ray://") and (
        cause.startswith("no answer") or "Starting Ray client server failed" in cause
    )


def _load() -> str:
    waiting, cores = psutil.getloadavg()[0], os.cpu_count() or 1
    busy = f"; the machine is busy, with a load of {waiting:.0f} on {cores} cores"
    return busy if waiting > 2 * cores else ""
