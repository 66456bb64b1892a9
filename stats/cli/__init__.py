"""The commands that need only the statistics stage; `optcore.cli.parser` says what each holds."""

from collections.abc import Sequence

from optcore.cli.parser import Command, dispatch, refuse
from optcore.errors import ConfigError

COMMANDS = {
    "stats": Command("stats.cli.analyse", "compare anyone's results, and write a report"),
    "export": Command("stats.cli.export", "write a study's runs for IOHanalyzer and iohinspector"),
}


def main(words: Sequence[str]) -> int:
    """Run `optrial stats` as `python -m stats` does, and return its exit code."""
    try:
        return dispatch(COMMANDS, ["stats", *words])
    except ConfigError as error:
        return refuse(error)
