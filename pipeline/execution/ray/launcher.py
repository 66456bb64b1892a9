"""Starting the gateway and ending it, with an answer in good time if Ray cannot be had."""

import os
import pickle
import shutil
import socket
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import ExitStack, suppress
from itertools import count
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread

import psutil

from optcore.wording import one_line
from pipeline.child_process import Child
from pipeline.config.cluster import Cluster, host_and_port
from pipeline.credentials import redact
from pipeline.errors import StudyError
from pipeline.events import Listener
from pipeline.execution.messages.gateway import (
    ClusterState,
    GatewayFailed,
    GatewayMessage,
    GatewaySettings,
    PickledCommands,
    WorkerDemand,
)
from pipeline.execution.node.process_tree import kill_process_tree, mark
from pipeline.execution.ray.logs import first_error
from pipeline.execution.ray.start import ray_folder
from pipeline.execution.worker.main import Job
from pipeline.interrupts import Interrupts
from stats.own_files import OwnFiles

_STARTS = 3
_PROBE_SECONDS = 5.0
_POLL_SECONDS = 0.1
_LEAVE_SECONDS = 15.0
_LOGS = "ray-logs"


def check_reachable(address: str) -> None:
    """Raise `StudyError` unless the head's port is open. Ray would retry for minutes."""
    if address == "auto":
        return
    host, port = host_and_port(address)
    answer: Future[None] = Future()

    def probe() -> None:  # in a thread, because looking a name up has no time limit
        try:
            socket.create_connection((host, port)).close()
            answer.set_result(None)
        except (OSError, UnicodeError) as error:
            answer.set_exception(error)

    Thread(target=probe, daemon=True).start()
    try:
        answer.result(_PROBE_SECONDS)
    except (OSError, UnicodeError) as error:
        cause = one_line(error) if answer.done() else f"no answer in {_PROBE_SECONDS:g} s"
        raise StudyError(
            f"cannot reach the Ray cluster at {host}:{port} ({cause}); "
            "check that `ray start --head` is running there"
        ) from error


def start_gateway(
    job: Job,
    cluster: Cluster,
    study: Path,
    listener: Listener,
    interrupts: Interrupts,
    meanwhile: Callable[[], None],
) -> "GatewayProcess":
    """A gateway that has Ray up. A private Ray gets several tries, as busy machines need."""
    for start in range(1, _STARTS + 1):
        with ExitStack() as unless_it_is_up:
            gateway = GatewayProcess(job, cluster)
            unless_it_is_up.callback(gateway.close)
            patience = cluster.node_timeout if cluster.address else cluster.setup_timeout
            if (cause := gateway.wait_for_ray(patience, interrupts, meanwhile)) is None:
                unless_it_is_up.pop_all()
                return gateway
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
    """The driver's handle on the gateway. Whichever outlives the other clears up after both."""

    def __init__(self, job: Job, cluster: Cluster) -> None:
        try:
            self._folder = Path(tempfile.mkdtemp(prefix="optrial-"))
        except OSError as error:
            raise StudyError(
                f"Ray needs a temporary folder ({one_line(error)}); set TMPDIR to one"
            ) from error
        self._mark = mark("gateway", self._folder)
        self._inbox: SimpleQueue[GatewayMessage | None] = SimpleQueue()
        self._early: list[GatewayMessage] = []
        with (self._folder / "gateway.log").open("wb") as log:
            self._child = Child("pipeline.execution.ray.gateway", self._inbox.put, log, self._mark)
        self._child.post(
            GatewaySettings(
                address=cluster.address,
                workers=cluster.workers,
                needs=cluster.needs,
                node_timeout=cluster.node_timeout,
                setup_timeout=cluster.setup_timeout,
                folder=str(self._folder),
                job=pickle.dumps(job),
            )
        )

    def wait_for_ray(
        self, seconds: float, interrupts: Interrupts, meanwhile: Callable[[], None]
    ) -> str | None:
        """Return why Ray is not up after so many seconds, or None as soon as it is."""
        meanwhile()
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            interrupts.check()
            self._early = self.receive(_POLL_SECONDS)
            for item in self._early:
                if isinstance(item, GatewayFailed | ClusterState):
                    return item.reason if isinstance(item, GatewayFailed) else None
            if not self._child.has_connected and self._child.process.poll() is not None:
                return self._exit_reason()
        return f"no answer in {seconds:g} s"

    def receive(self, seconds: float) -> list[GatewayMessage]:
        messages, self._early = self._early, []
        with suppress(Empty):
            while True:
                item = self._inbox.get(timeout=0 if messages else seconds)
                messages.append(
                    item or GatewayFailed(f"lost contact with Ray: {self._exit_reason()}")
                )
        return messages

    def send(self, message: WorkerDemand | PickledCommands) -> None:
        self._child.post(message)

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
        process = self._child.process
        self._child.disconnect()
        if self._child.has_connected:
            with suppress(psutil.TimeoutExpired):
                process.wait(_LEAVE_SECONDS)
        kill_process_tree(process, self._mark)
        process.wait()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _exit_reason(self) -> str:
        return first_error([self._folder / "gateway.log"]) or "its process has ended"


def _client_server_died(address: str, cause: str) -> bool:
    """Whether the server that the head forks for a ray:// client has crashed, as gRPC's may."""
    return address.startswith("ray://") and (
        cause.startswith("no answer") or "Starting Ray client server failed" in cause
    )


def _load() -> str:
    waiting, cores = psutil.getloadavg()[0], os.cpu_count() or 1
    busy = f"; the machine is busy, with a load of {waiting:.0f} on {cores} cores"
    return busy if waiting > 2 * cores else ""
