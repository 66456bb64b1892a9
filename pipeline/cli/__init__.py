"""The ``optrial`` command, and all that the pipeline prints."""

import sys
from collections.abc import Sequence

import optcore.cli
import stats.cli
from optcore.cli.parser import FAILURE, Command, as_process, complete, dispatch, refuse
from optcore.errors import ConfigError
from pipeline.credentials import redact
from pipeline.errors import StudyError, unencodable
from pipeline.namesakes import own_packages
from stats.errors import InputError

#: Every command, in the order of the help. `optcore.cli.parser` says what a command's module holds.
COMMANDS = {
    "run": Command("pipeline.cli.commands.run", "run or resume a study, from a sweep to a report"),
    "dashboard": Command("pipeline.cli.commands.dashboard", "browse a study in MLflow"),
    **stats.cli.COMMANDS,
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


def script() -> int:
    """Run the console script, and return its exit code."""
    with own_packages():
        complete(COMMANDS)
        return as_process(_optrial)


def main(words: Sequence[str]) -> int:
    """Run a command as ``python -m pipeline`` does: without a command's name, it is ``run``."""
    named = bool(words) and words[0].isidentifier()
    with own_packages():
        return _optrial(words if named else ["run", *words])


def _optrial(words: Sequence[str]) -> int:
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
