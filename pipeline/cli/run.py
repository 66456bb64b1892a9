"""``optrial run``."""

from collections.abc import Sequence

from pipeline.cli.console import complain, say, warn
from pipeline.cli.printer import Printer
from pipeline.cli.shell import own_command
from pipeline.cli.usage import usage
from pipeline.config.arguments import parse_arguments
from pipeline.config.compose import compose_study
from pipeline.credentials import redact
from pipeline.importing import importing_quickly
from pipeline.interrupts import Interrupted, Interrupts
from pipeline.plan.prepare import prepare
from pipeline.user_code.loader import Loader


def main(words: Sequence[str]) -> int:
    """Run the study and return the exit code."""
    with Interrupts() as interrupts:
        try:
            return _run(words, interrupts)
        except Interrupted as interruption:
            warn(
                f"Stopped by {interruption}. Finished runs are saved; to resume, run the same "
                f"command again:\n  {own_command('run', *map(_shown, words))}"
            )
            return interruption.exit_code


def _run(words: Sequence[str], interrupts: Interrupts) -> int:
    with interrupts.allowed():
        for word in words:
            word.encode()  # bytes that the locale could not decode cannot be stored as text
        arguments = parse_arguments(words)
        if arguments.help or not arguments.names_a_study:
            if not arguments.help:
                compose_study(arguments)  # a misspelt key deserves its error, not the help
            say(usage(arguments.user_conf))
            return 0
        study = prepare(arguments, Loader({}))

        with importing_quickly():  # only now, so that a mistake is answered quickly
            from pipeline.study import StudyCommand

    ending = StudyCommand(study, Printer(), interrupts).run()
    if ending.trouble:
        complain(f"{ending.trouble} Run the same command to try again.")
    return 1 if ending.trouble else 0


def _shown(word: str) -> str:
    key, equals, value = word.partition("=")
    return key + equals + redact(value)
