"""A worker on a Ray node, which takes its tasks from the node's steward."""

import faulthandler
import os
import pickle
from dataclasses import dataclass
from pathlib import Path
from queue import SimpleQueue
from typing import IO, Any

from pipeline.channel import Address
from pipeline.execution.messages import Hello, Paused, Remark, Reply, Task
from pipeline.execution.node.agent import CODE, JOB
from pipeline.execution.node.process_monitor import last_words_file, worker_mark
from pipeline.execution.worker.requirements import Requirements, shortfall
from pipeline.execution.worker.worker import Terms, working
from pipeline.user_code.bundle import Bundle
from pipeline.user_code.loader import Loader
from pipeline.user_code.surroundings import Surroundings


@dataclass(frozen=True)
class Job:
    """What each node is sent once. On the driver's own machine there are no ``requirements``."""

    terms: Terms
    bundles: dict[str, Bundle]
    requirements: Requirements | None
    surroundings: Surroundings


def serve(steward: Address, folder: str) -> str:
    """Compute tasks until dismissed. Return why this node is unfit for the job, if it is."""
    os.environ.update(worker_mark(folder, os.getpid()))
    with last_words_file(folder, os.getpid()).open("ab", buffering=0) as last_words:
        faulthandler.enable(last_words)
        try:
            return _serve(steward, folder, last_words)
        finally:
            faulthandler.disable()


def _serve(steward: Address, folder: str, last_words: IO[bytes]) -> str:
    job: Job = pickle.loads(Path(folder, JOB).read_bytes())
    job.surroundings.enter(Path(folder, CODE))
    loader = Loader(job.bundles, Path(folder, CODE))
    if job.requirements and (reason := shortfall(job.requirements, loader)):
        return reason
    link = _Link(steward)
    with working(job.terms, loader, link, last_words) as worker:
        link.channel.send(Hello(os.getpid(), worker.machine))
        for message in iter(link.inbox.get, None):
            if isinstance(message, Task):  # else a reply that came too late for its task
                link.channel.send(worker.compute(message))
    return ""


class _Link:
    def __init__(self, steward: Address) -> None:
        self.inbox: SimpleQueue[Any] = SimpleQueue()
        self.channel = steward.connect()
        self.channel.listen(self.inbox.put)

    def say(self, remark: Remark) -> None:
        self.channel.send(remark)

    def reply(self, wait: bool) -> Reply | None:
        if not wait and self.inbox.empty():
            return None
        if (message := self.inbox.get()) is None:
            self.inbox.put(None)
            raise SystemExit("the study has left this node")
        return message

    def pause(self, paused: bool) -> None:
        self.channel.send(Paused(paused))
