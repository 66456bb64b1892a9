"""The one parser of the command line, which imports only the command that is named.

A command is a module with two functions, and a line in its package's `COMMANDS`:

    def add_arguments(parser: ArgumentParser) -> None: ...
    def run(options: Namespace) -> int: ...  # the exit code

`run` raises `ConfigError` for bad input. The module is also imported for its help and at each
press of Tab, so it imports slow libraries inside `run`.
"""

import gc
import os
import sys
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import NamedTuple, NoReturn

from optcore.errors import ConfigError, unknown

FAILURE, BAD_INPUT, INTERRUPTED = 1, 2, 130


class Command(NamedTuple):
    """A command's module, and its line in the help."""

    module: str
    summary: str


class _Parser(ArgumentParser):
    """A parser whose errors are one line, raised as any other bad input is."""

    def error(self, message: str) -> NoReturn:
        raise ConfigError(f"{message}; see {self.prog} --help")


def dispatch(commands: Mapping[str, Command], words: Sequence[str], examples: str = "") -> int:
    """Run the command that the first word names, and return its exit code."""
    name, *rest = words or ["--help"]
    if name in ("-V", "--version"):
        from importlib.metadata import version

        print(f"optrial {version('optrial')}")
        return 0
    if name in ("-h", "--help"):
        print(_overview(commands), examples, sep="\n")
        return 0
    if name not in commands:
        raise unknown("command", name, commands)
    _, subparsers = _parsers({name: commands[name]}, load=name)
    try:
        options = subparsers[name].parse_intermixed_args(rest)
    except SystemExit:  # it has printed the command's help
        return 0
    return import_module(commands[name].module).run(options)


def complete(commands: Mapping[str, Command]) -> None:
    """If a shell is asking for the completions of a line, give them and exit."""
    if "_ARGCOMPLETE" not in os.environ:  # spares every other call the import
        return
    import argcomplete

    name = "".join(os.environ["COMP_LINE"].split()[1:2])
    argcomplete.autocomplete(_parsers(commands, load=name)[0], always_complete_options=False)


def _overview(commands: Mapping[str, Command]) -> str:
    """Return the list of commands. Building a parser to print it would take a quarter longer."""
    lines = [f"  {name:<12}{command.summary}\n" for name, command in commands.items()]
    return f"Compare optimisation algorithms.\n\nusage: optrial COMMAND ...\n\n{''.join(lines)}"


def _parsers(
    commands: Mapping[str, Command], load: str
) -> tuple[ArgumentParser, Mapping[str, ArgumentParser]]:
    """Return the parser, and that of each command. Only the command `load` gets its arguments."""
    parser = _Parser(prog="optrial")
    subparsers = parser.add_subparsers(prog="optrial")
    for name, (module, summary) in commands.items():
        subparser = subparsers.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            formatter_class=RawDescriptionHelpFormatter,
            conflict_handler="resolve",  # a command may have a --help of its own
        )
        if name == load:
            import_module(module).add_arguments(subparser)
    return parser, subparsers.choices


def refuse(error: object) -> int:
    """Print an error about bad input, and return the exit code for it."""
    print(f"error: {error}", file=sys.stderr)
    return BAD_INPUT


def as_process(main: Callable[[Sequence[str]], int]) -> int:
    """Call `main` on this process's arguments as its only job, and return the exit code."""
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        code = main(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return INTERRUPTED
    gc.freeze()  # or Python would spend half a second on collecting as it exits
    return code
