"""Putting into words why a worker is gone."""

import re
import signal

from pipeline.execution.messages import Lost, Outcome, failed

_OVERDUE, _CRASHED = "TimeLimitExceeded", "WorkerCrashed"
_FATAL = {
    "Segmentation fault": "SIGSEGV",
    "Aborted": "SIGABRT",
    "Bus error": "SIGBUS",
    "Floating": "SIGFPE",
    "Illegal instruction": "SIGILL",
}


def post_mortem(lost: Lost, overdue: str | None) -> tuple[Outcome, int]:
    """The failure to store, and how many such deaths show that the task itself is to blame.

    A death without a word may be anyone's doing, so it takes one more.
    """
    if overdue:
        cause = f"{_OVERDUE}: {overdue}"
    else:
        cause = f"{_CRASHED}: the run's process {fate(lost.last_words, lost.ailment)}"
    deaths = 2 if overdue or _fatal_error(lost.last_words) else 3
    return failed(f"{lost.last_words}\n{cause}", lost.seconds), deaths


def kind_of(outcome: Outcome) -> str:
    """Whether a failed task passed its limit, lost its process or raised an error."""
    cause = outcome["failure"].splitlines()[-1]
    return next((kind for kind in (_OVERDUE, _CRASHED) if f"{kind}:" in cause), "Exception")


def fate(last_words: str, ailment: str | None) -> str:
    """What became of a process, as the end of a sentence."""
    if fatal := _fatal_error(last_words):
        names = (name for words, name in _FATAL.items() if fatal.startswith(words))
        number = getattr(signal, next(names, ""), None)
        return f"was ended by signal {number:d} ({fatal})" if number else f"was ended by {fatal}"
    return ailment or "exited or was killed, perhaps for lack of memory"


def _fatal_error(last_words: str) -> str | None:
    found = re.search(r"^(?:Fatal Python error|Windows fatal exception): (.*)", last_words, re.M)
    return found[1] if found else None
