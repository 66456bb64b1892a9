"""Asking on the terminal whether a study's code may run."""

import sys
from collections.abc import Sequence
from pathlib import Path

from optcore.errors import ConfigError
from optcore.wording import listed, printable


def ask_to_run(reason: str) -> None:
    """Return if the user agrees. Without a terminal, refuse with the reason and name --yes."""
    if not (sys.stdin and sys.stdin.isatty()):
        raise ConfigError(f"{reason}; if you trust it, add --yes")
    print("Run that code? [y/N] ", end="", file=sys.stderr, flush=True)
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise ConfigError("nothing was run")


class TerminalConsent:
    """A `Consent` that asks once about each piece of code, or with `yes` not at all."""

    def __init__(self, yes: bool) -> None:
        self._yes = yes
        self._given: set[tuple[Path, str]] = set()

    def __call__(self, study: Path, code: Sequence[str]) -> None:
        asked = {(study, name) for name in code}
        if not (self._yes or asked <= self._given):
            line = f"This runs the code of {study}, with your rights: {listed(code)}"
            print(printable(line), file=sys.stderr)
            ask_to_run(f"it runs the code in {study}, which is a copy or came from elsewhere")
            self._given |= asked
