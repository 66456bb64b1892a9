"""The commands of ``optrial``, one module each; `optcore.cli.parser` says what it holds."""

import sys
from collections.abc import Sequence

import optcore.cli
import stats.cli
from optcore.cli.parser import FAILURE, Command, dispatch, refuse
from optcore.errors import ConfigError
from pipeline.credentials import redact
from pipeline.errors import StudyError, unencodable
from stats.errors import InputError

COMMANDS = {
    "run": Command("pipeline.cli.commands.run", "run or resume a study, from a sweep to a report"),
    "tune": Command(
        "pipeline.cli.commands.tune", "tune each algorithm alike, and measure the gain"
    ),
    "merge": Command("pipeline.cli.commands.merge", "join the shards of a study, and report on it"),
    "status": Command("pipeline.cli.commands.status", "say how far a study has come"),
    "dashboard": Command("pipeline.cli.commands.dashboard", "watch and browse a study"),
    "paper": Command("pipeline.cli.commands.paper", "write the tables and figures of a paper"),
    **stats.cli.COMMANDS,
    "pack": Command("pipeline.cli.commands.pack", "write studies as a supplement for a paper"),
    "verify": Command("pipeline.cli.commands.verify", "recompute the runs of a package or a study"),
    **optcore.cli.COMMANDS,
    "completion": Command(
        "pipeline.cli.commands.completion", "print the script that makes Tab complete commands"
    ),
}

_EXAMPLES = """\
examples:
  optrial run +sweep=quick
  optrial run +sweep=cec2017 algorithms=mine.py:Mine,lshade dims=10,30 seeds=5
  optrial stats results.xlsx --out report

Each command explains itself, as in: optrial run --help"""


def run_command(words: Sequence[str]) -> int:
    """Run the command that the first word names, and return its exit code."""
    try:
        return dispatch(COMMANDS, words, _EXAMPLES)
    except UnicodeEncodeError as error:
        return refuse(unencodable(error))
    except (ConfigError, StudyError, InputError) as error:
        from stats.own_files import ForeignFileError

        message = redact(" ".join(str(error).splitlines()))
        if isinstance(error, ConfigError | ForeignFileError):
            return refuse(message)
        print(f"error: {message}", file=sys.stderr)
        return FAILURE
