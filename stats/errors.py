"""The errors that bad or unclear input raises."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple


class InputError(ValueError):
    """Results or options that cannot be analysed. The message's first line names the cause."""


class Question(InputError):
    """A reader's doubt. Each choice holds options, or roles of `columns`, that would settle it.

    Each of the `steps` settles only the table or the results, and together they cover all cases.
    """

    def __init__(self, cause: str, choices: Sequence[Mapping[str, Any]] = ()) -> None:
        super().__init__(cause)
        self.choices = choices
        self.steps: Iterable[dict[str, str]] = ()


class OfferedReading(NamedTuple):
    """One way to read unclear input: in a few words, and as keywords of `analyse_inputs`."""

    words: str
    options: Mapping[str, Any]


class UnclearInputError(InputError):
    """Input that could be read in several ways. Each answer reads, or says that it asks further."""

    def __init__(self, cause: str, answers: Sequence[OfferedReading]) -> None:
        super().__init__(cause, answers)
        self.cause, self.answers = cause, answers

    def __str__(self) -> str:
        lines = [self.cause]
        for answer in self.answers:
            keywords = ", ".join(f"{name}={value!r}" for name, value in answer.options.items())
            lines += [f"  {answer.words}:", f"    {keywords}"]
        return "\n".join(lines)


class UnreadableError(InputError):
    """The system refuses to read a file or folder, which says nothing about what it holds."""


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn the system's errors into `UnreadableError`. Arrow's, about content, have no number."""
    try:
        yield
    except OSError as error:
        if not error.errno:
            raise
        raise UnreadableError(
            f"{path} is unreadable ({os.strerror(error.errno)}); get access to it and try again"
        ) from error
