"""The result of a task, as a worker returns it."""

from enum import Enum, auto
from typing import NamedTuple

from stats.store.dependencies import Dependency

_LONGEST_TEXT = 20_000


class FailureKind(Enum):
    """How a task failed. A failure is confirmed only by another of the same kind."""

    ERROR = auto()
    TIME_LIMIT = auto()
    CRASH = auto()
    MEMORY = auto()


class Failure(NamedTuple):
    """Why a task gave no value.

    Attributes:
        text: A traceback or the like, which ends with the cause.
        resumable: The run has logged its evaluations, and another attempt would go on from them.
    """

    kind: FailureKind
    text: str
    resumable: bool = False


class Machine(NamedTuple):
    """The machine that computed a task. Machines of one `rounding` give the same digits."""

    host: str
    cpu: str
    rounding: str


class RunValues(NamedTuple):
    """What a run has found, by the store's columns. An array is held as its bytes."""

    best: float
    error: float | None
    optimum: float | None
    feasible: bool
    violation: float
    evaluations: int
    last_improvement: int
    outside_box: int
    failed_evaluations: int
    iterations: int | None
    value_changed: str | None
    first_population_only: bool | None
    x: bytes
    g: bytes | None
    trace_evaluations: bytes
    trace_best: bytes
    trace_violation: bytes
    trace_mean_fitness: bytes
    trace_diversity: bytes


class CheckValues(NamedTuple):
    """What a stored best point gives now. `value_changed` says in words how that differs."""

    f: float
    g: list[float] | None
    value_changed: str


class PointValues(NamedTuple):
    """One evaluation for another worker's run, as an entry of that run's log."""

    entry: bytes


class CodeUsage(NamedTuple):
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


class TaskResult(NamedTuple):
    """How one attempt at a task ended. `used` is None unless it ran a user's code."""

    outcome: RunValues | CheckValues | PointValues | Failure
    seconds: float
    machine: Machine
    used: CodeUsage | None = None

    @property
    def failure(self) -> Failure | None:
        return self.outcome if isinstance(self.outcome, Failure) else None


def make_failure(kind: FailureKind, text: str, resumable: bool = False) -> Failure:
    """A failure whose text can be stored: it is valid Unicode, and of limited length."""
    text = text.encode(errors="backslashreplace").decode().strip()
    if len(text) > _LONGEST_TEXT:
        half = _LONGEST_TEXT // 2
        text = f"{text[:half]} [...] {text[-half:]}"
    return Failure(kind, text, resumable)
