"""What the driver, the gateway, the stewards and the workers tell each other.

The gateway and the stewards import little besides this, so whatever needs optcore to be
understood passes through them as bytes.
"""

from typing import Any, NamedTuple

from stats.store.dependencies import Dependency

#: The result of a task. It has ``seconds``, and a ``failure`` that is None after a success.
#: It may have ``used``, which is a `Used` if the task had a user's code in it.
Outcome = dict[str, Any]

_LONGEST_TRACEBACK = 20_000


def failed(explanation: str, seconds: float) -> Outcome:
    """The outcome of a failed task. The last line of ``explanation`` names the cause."""
    storable = explanation.encode(errors="backslashreplace").decode().strip()
    if len(storable) > _LONGEST_TRACEBACK:
        half = _LONGEST_TRACEBACK // 2
        storable = f"{storable[:half]} [...] {storable[-half:]}"
    return {"seconds": seconds, "failure": storable}


class Used(NamedTuple):
    """What the users' code of a task has used so far in one worker.

    Attributes:
        dependencies: As JSON.
        rewritten: The files that it has read and then changed.
        exchanged: The files that it passes values through, each with whether the problem does so.
    """

    worker: str
    dependencies: str
    rewritten: list[Dependency]
    exchanged: list[tuple[bool, str]]


# Tasks, from the driver to a worker. An id is never used twice, even for the same work.


class RunTask(NamedTuple):
    """``workroot`` names the temporary folder that the run's ``workdir`` would be in."""

    id: int
    recipe: bytes
    seed: int
    workroot: str
    logged: bool


class CheckTask(NamedTuple):
    """Evaluate a stored run's best point once more."""

    id: int
    recipe: bytes
    seed: int
    claim: dict[str, Any]


class PointTask(NamedTuple):
    """Make one evaluation of another worker's run."""

    id: int
    recipe: bytes
    seed: int
    workroot: str
    number: int
    point: bytes


Task = RunTask | CheckTask | PointTask


# Remarks, from a slow run to the driver, and the driver's replies.


class Evaluated(NamedTuple):
    """New entries for the run's log. ``seconds`` is the time of one evaluation, and ``helpers``
    the number of workers that its batches could occupy besides its own."""

    entries: bytes
    evaluations: int
    best: float | None
    seconds: float
    helpers: int
    used: Used | None = None


class LogWanted(NamedTuple):
    position: int


class LogChunk(NamedTuple):
    entries: bytes
    next_position: int | None


class LogUseless(NamedTuple):
    reason: str


class MaySpread(NamedTuple):
    """There are idle workers, so the run should offer its points."""


class Offer(NamedTuple):
    """Points by evaluation number. For each, the driver sends an `Answer`."""

    points: dict[int, bytes]


class Answer(NamedTuple):
    """An offered point's log entry. Without one, the run evaluates it and then says `Free`."""

    number: int
    entry: bytes | None


class Free(NamedTuple):
    """The run's own worker can take another of its points."""


Remark = Evaluated | LogWanted | LogUseless | Offer | Free
Reply = LogChunk | MaySpread | Answer


# Orders, from the driver to a steward: a task to queue, or one of these.


class Stop(NamedTuple):
    """Take the task out of the queue, or kill the worker that has it."""

    task: int
    overdue: bool = False


class Recall(NamedTuple):
    """Return the tasks that have not started."""


class Tell(NamedTuple):
    task: int
    reply: Reply


Order = Task | Stop | Recall | Tell


# From a worker to its steward, besides outcomes and remarks.


class Hello(NamedTuple):
    process: int
    machine: dict[str, str]


class Paused(NamedTuple):
    """The task's clock has stopped for importing or compiling, or runs again."""

    paused: bool


# Reports, from a steward to the driver.


class Ended(NamedTuple):
    task: int
    outcome: Outcome


class Lost(NamedTuple):
    """The task's worker died or was killed.

    ``last_words`` is Python's dying traceback, if any, and ``ailment`` what made the steward end
    the worker of its own accord, if it did.
    """

    task: int
    seconds: float
    last_words: str
    ailment: str | None = None


class Returned(NamedTuple):
    task: int


class Said(NamedTuple):
    task: int
    remark: Remark


Event = Ended | Lost | Returned | Said


class Report(NamedTuple):
    """``running`` gives each started task's seconds on its clock, and off it."""

    workers: int
    machine: dict[str, str]
    running: dict[int, tuple[float, float]]
    events: list[Event]


# From the driver to the gateway, besides each node's orders.


class Launch(NamedTuple):
    """The first message. ``folder`` is a temporary one, and ``job`` what each node is sent."""

    address: str | None
    workers: int | None
    threads: int
    node_timeout: float
    setup_timeout: float
    folder: str
    job: bytes


class Staffing(NamedTuple):
    """The workers to keep, the backlog to tell the autoscaler of, and the nodes to stay off."""

    workers: int
    backlog: int
    left_out: frozenset[str]
    report_seconds: float


# From the gateway to the driver.


class Roster(NamedTuple):
    """The living nodes that offer cores: by id, the name and the workers that there is room for.

    ``hired`` has the nodes with a worker, which may still be starting, and None if Ray has yet to
    place one.
    """

    nodes: dict[str, tuple[str, int]]
    hired: set[str | None]


class NodeReport(NamedTuple):
    node: str
    report: bytes


class NodeTrouble(NamedTuple):
    """A worker has ended in an error there, or, if ``tasks_lost``, the steward has gone.

    ``starting_for`` is given for a worker that had not yet started: the seconds since its hiring.
    """

    node: str
    reason: str
    tasks_lost: bool
    starting_for: float | None = None


class Unfit(NamedTuple):
    node: str
    reason: str


class Printed(NamedTuple):
    """What users' code printed on a worker."""

    text: str


class Broken(NamedTuple):
    """The gateway cannot go on."""

    reason: str


News = Roster | NodeReport | NodeTrouble | Unfit | Printed | Broken
