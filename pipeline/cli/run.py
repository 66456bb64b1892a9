"""Running a study from the command line."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from pipeline.cli.console import complain, say, warn
from pipeline.cli.lost_output import tolerating_lost_output
from pipeline.cli.printer import Printer
from pipeline.cli.run_help import TUNING_USAGE, usage
from pipeline.cli.shell import own_command
from pipeline.config.compose import compose_study
from pipeline.config.overrides import TUNES, parse_overrides
from pipeline.config.shard import Shard
from pipeline.credentials import redact
from pipeline.interrupts import Interrupted, Interrupts
from pipeline.plan.prepare import prepare
from pipeline.quick_import import importing_quickly
from pipeline.reproduction.resuming import resumed_study, split_folder
from pipeline.user_code.loader import Loader


def run_or_explain(
    overrides: Sequence[str], config_dir: str | None, help: bool, tunes: bool = False
) -> int:
    """Run the study, or print the help if none is named. Return the exit code."""
    with Interrupts() as interrupts, tolerating_lost_output(), ExitStack() as stack:
        try:
            return _run(overrides, config_dir, help, tunes, interrupts, stack)
        except Interrupted as interruption:
            words = [_shown(word) for word in overrides]
            if config_dir:
                words += ["--config-dir", config_dir]
            warn(
                f"Stopped by {interruption}. Finished runs are saved; to resume, run the same "
                f"command again:\n  {own_command('tune' if tunes else 'run', *words)}"
            )
            return interruption.exit_code


def _run(
    overrides: Sequence[str],
    config_dir: str | None,
    help: bool,
    tunes: bool,
    interrupts: Interrupts,
    stack: ExitStack,
) -> int:
    with interrupts.allowed():
        for word in overrides:
            word.encode()  # bytes that the locale could not decode cannot be stored as text
        folder, words = split_folder(overrides)
        arguments = parse_overrides(words, config_dir)
        if tunes:
            arguments.set(TUNES, True)
        if help or not (folder or arguments.names_a_study):
            if not help:
                compose_study(arguments)  # a misspelt key deserves its error, not the help
            say(TUNING_USAGE if tunes else usage(arguments.user_conf))
            return 0
        if folder:
            study = stack.enter_context(resumed_study(folder, arguments))
        else:
            study = prepare(arguments, Loader({}))

        with importing_quickly():  # only now, so that a mistake is answered quickly
            from pipeline.study import StudyCommand

    ending = StudyCommand(study, Printer(), interrupts).run()
    if study.options.shard and not study.options.dry_run:
        say(_how_to_merge(study.options.shard, study.options.out))
    if ending.trouble:
        complain(f"{ending.trouble} Run the same command to try again.")
    return 1 if ending.trouble else 0


def _how_to_merge(shard: Shard, folder: Path) -> str:
    whole = Path(str(folder.parent).removesuffix("-shards"))
    if shard.folder_beside(whole) == folder:
        command = own_command("merge", str(folder.parent), "--out", str(whole))
    else:
        command = own_command("merge", "SHARD...", "--out", "STUDY")
    return f"Shard {shard} has ended. When all have, join them for the report:\n  {command}"


def _shown(word: str) -> str:
    key, equals, value = word.partition("=")
    return key + equals + redact(value)
