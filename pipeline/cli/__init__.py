"""The ``optrial`` command, and all that the pipeline prints. Each command imports what it needs."""

import gc
import os
import sys
from collections.abc import Sequence

from pipeline.credentials import redact
from pipeline.errors import StudyError, unencodable
from pipeline.importing import importing_quickly
from pipeline.user_code.name_clashes import own_packages

FAILURE = 1
BAD_INPUT = 2

_COMMANDS = {
    "run": "run or resume a study, from a sweep to a report",
    "stats": "write the same report for anyone's results",
    "list": "show algorithms with their settings, constraint handlers and problems",
    "check": "recompute a design and say whether it is feasible",
    "dashboard": "browse a study in MLflow",
    "export": "write a study in another tool's format",
}
_EXAMPLES = """
  optrial run +sweep=quick
  optrial run +sweep=cec2017 algorithms=mine.py:Mine,lshade dims=10,30 seeds=5
  optrial stats results.xlsx --out report

Each command explains itself, as in: optrial run --help"""


def script() -> int:
    """The console script."""
    return whole_process(sys.argv[1:] or ["--help"], overview=True)


def whole_process(words: Sequence[str], overview: bool = False) -> int:
    """Run a command as this process's only job. With ``overview``, a lone --help lists them all."""
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        with own_packages():
            code = _overview() if overview and words[0] in ("-h", "--help") else main(words)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except UnicodeEncodeError as error:
        print(f"error: {unencodable(error)}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return 130
    gc.freeze()  # or Python would spend half a second on collecting as it exits
    return code


def main(words: Sequence[str]) -> int:
    """Run a command and return its exit code. Without a command's name, it is ``run``."""
    if words and words[0] in ("-V", "--version"):
        from importlib.metadata import version

        print(f"optrial {version('optrial')}")
        return 0
    name, *rest = words if words and words[0].isidentifier() else ["run", *words]
    if name == "help":
        return main([rest[0], "--help"]) if rest and rest[0] != "help" else _overview()
    if name in ("list", "check"):
        import optcore.cli

        return optcore.cli.main(words)
    if name == "stats":
        import stats.__main__

        return stats.__main__.main(rest, prog="optrial stats")
    if name == "export":
        import stats.export

        return stats.export.main(rest, prog="optrial export")
    return _pipeline_command(name, rest)


def _overview() -> int:
    print("Compare optimisation algorithms.\n\nUsage: optrial COMMAND ...\n")
    print(*(f"  {name:<11}{summary}" for name, summary in _COMMANDS.items()), _EXAMPLES, sep="\n")
    return 0


def _pipeline_command(name: str, words: Sequence[str]) -> int:
    with importing_quickly():
        from optcore.errors import ConfigError, unknown
        from pipeline.cli.console import complain
        from stats.errors import InputError
        from stats.own_files import ForeignFileError

    try:
        if name == "run":
            with importing_quickly():
                from pipeline.cli import run

            return run.main(words)
        if name == "dashboard":
            from pipeline.cli import dashboard

            return dashboard.main(words)
        error = unknown("command", name, _COMMANDS)
        raise ConfigError(f"{error}; a sweep is run as in optrial run +sweep=quick")
    except (ConfigError, StudyError, InputError) as error:
        complain(f"error: {redact(' '.join(str(error).splitlines()))}")
        return BAD_INPUT if isinstance(error, ConfigError | ForeignFileError) else FAILURE
