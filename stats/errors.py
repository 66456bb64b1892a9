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
    """Input that could be read in several ways. Each answer reads, or says that it asks further.

    If there are more answers than these, `more` holds the options that ask for the next ones.
    """

    def __init__(
        self, cause: str, answers: Sequence[OfferedReading], more: Mapping[str, Any] | None = None
    ) -> None:
        super().__init__(cause, answers, more)
        self.cause, self.answers, self.more = cause, answers, more

    @property
    def choices(self) -> list[OfferedReading]:
        """The answers, followed by the request for more if there are any."""
        more = [OfferedReading("for more choices", self.more)] if self.more else []
        return [*self.answers, *more]

    def __str__(self) -> str:
        lines = [self.cause]
        for answer in self.choices:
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
