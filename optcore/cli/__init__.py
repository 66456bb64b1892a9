"""The parser of the command line, and the commands that need only optcore."""

from collections.abc import Sequence

from optcore.cli.parser import Command, dispatch, refuse
from optcore.errors import ConfigError

COMMANDS = {
    "list": Command(
        "optcore.cli.commands.list",
        "show algorithms with their settings, constraint handlers and problems",
    ),
    "check": Command(
        "optcore.cli.commands.check", "recompute a design and say whether it is feasible"
    ),
    "wrap": Command(
        "optcore.cli.commands.wrap",
        "write a wrapper for an algorithm that cannot be called as it is",
    ),
}


def main(words: Sequence[str]) -> int:
    """Run a command as `python -m optcore` does, and return its exit code."""
    try:
        return dispatch(COMMANDS, words)
    except ConfigError as error:
        return refuse(error)
