"""A worker on a Ray node, which takes its tasks from the node's agent."""

import faulthandler
import os
import pickle
import threading
from dataclasses import dataclass
from pathlib import Path
from queue import SimpleQueue
from typing import IO, Any

from pipeline.channel import Address
from pipeline.execution.messages.worker import (
    ClockPaused,
    RunMessage,
    RunReply,
    StillEvaluating,
    Task,
    WorkerStarted,
)
from pipeline.execution.node.agent import CODE, JOB
from pipeline.execution.node.process_monitor import fault_log_file, worker_mark
from pipeline.execution.node.worker_output import flush_output, redirect_output
from pipeline.execution.worker.requirements import Requirements, shortfall
from pipeline.execution.worker.tasks import WorkerOptions, working
from pipeline.user_code.bundle import Bundle
from pipeline.user_code.loader import Loader
from pipeline.user_code.surroundings import Surroundings


@dataclass(frozen=True)
class Job:
    """What each node is sent once. On the driver's own machine there are no `requirements`."""

    options: WorkerOptions
    bundles: dict[str, Bundle]
    requirements: Requirements | None
    surroundings: Surroundings


def serve(agent: Address, folder: str) -> str:
    """Compute tasks until dismissed. Return why this node is unfit for the job, if it is."""
    os.environ.update(worker_mark(folder, os.getpid()))
    with fault_log_file(folder, os.getpid()).open("ab", buffering=0) as fault_log:
        faulthandler.enable(fault_log)
        try:
            return _serve(agent, folder, fault_log)
        finally:
            faulthandler.disable()


def _serve(agent: Address, folder: str, fault_log: IO[bytes]) -> str:
    redirect_output(folder)
    job: Job = pickle.loads(Path(folder, JOB).read_bytes())
    job.surroundings.enter(Path(folder, CODE))
    loader = Loader(job.bundles, Path(folder, CODE))
    if job.requirements and (reason := shortfall(job.requirements, loader)):
        return reason
    link = _AgentLink(agent)
    with working(job.options, loader, link, fault_log) as worker:
        link.channel.send(WorkerStarted(os.getpid(), worker.machine))
        for message in iter(link.inbox.get, None):
            if isinstance(message, Task):  # else a reply that came too late for its task
                result = worker.compute(message)
                flush_output()
                link.channel.send(result)
    return ""


class _AgentLink:
    """A `DriverLink` that goes through the node's agent."""

    def __init__(self, agent: Address) -> None:
        self.inbox: SimpleQueue[Any] = SimpleQueue()
        self.channel = agent.connect()
        self.channel.listen(self.inbox.put)
        self._sending = threading.Lock()

    def send(self, message: RunMessage | ClockPaused) -> None:
        with self._sending:
            self.channel.send(message)

    def beat(self) -> None:
        self.send(StillEvaluating())

    def receive(self, wait: bool) -> RunReply | None:
        if not wait and self.inbox.empty():
            return None
        if (message := self.inbox.get()) is None:
            self.inbox.put(None)
            raise SystemExit("the study has left this node")
        return message

    def pause(self, paused: bool) -> None:
        self.send(ClockPaused(paused))
