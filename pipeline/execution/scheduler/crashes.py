"""Classifying the end of a worker's process, and putting it into words."""

import re
import signal

from pipeline.execution.messages.agent import WorkerExit
from pipeline.execution.results import Failure, FailureKind, make_failure

_OUT_OF_MEMORY = (
    "OutOfMemory: the run needs more memory than its node has, even with no other run beside it"
)
_FATAL = {
    "Segmentation fault": "SIGSEGV",
    "Aborted": "SIGABRT",
    "Bus error": "SIGBUS",
    "Floating": "SIGFPE",
    "Illegal instruction": "SIGILL",
}


def classify(exit: WorkerExit, overdue: str | None) -> tuple[Failure, int]:
    """The failure to store, and how many such exits show that the task itself is to blame.

    An exit that leaves no trace may be anyone's doing, so it takes one more.
    """
    if overdue:
        kind, cause = FailureKind.TIME_LIMIT, f"TimeLimitExceeded: {overdue}"
    elif exit.out_of_memory:
        kind, cause = FailureKind.MEMORY, _OUT_OF_MEMORY
    else:
        kind, cause = FailureKind.CRASH, f"WorkerCrashed: the run's process {describe_exit(exit)}"
    needed = 2 if overdue or _fatal_error(exit.fault_log) else 3
    return make_failure(kind, f"{exit.fault_log}\n{cause}"), needed


def describe_exit(exit: WorkerExit) -> str:
    """What became of a process, as the end of a sentence."""
    if fatal := _fatal_error(exit.fault_log):
        names = (name for words, name in _FATAL.items() if fatal.startswith(words))
        number = getattr(signal, next(names, ""), None)
        return f"was ended by signal {number:d} ({fatal})" if number else f"was ended by {fatal}"
    return exit.reason or "exited or was killed, perhaps for lack of memory"


def _fatal_error(fault_log: str) -> str | None:
    found = re.search(r"^(?:Fatal Python error|Windows fatal exception): (.*)", fault_log, re.M)
    return found[1] if found else None
