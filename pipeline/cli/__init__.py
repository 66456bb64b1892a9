"""The ``optrial`` command, and all that the pipeline prints.

A user's own ``stats.py`` may hide our package, so nothing is imported outside `own_packages`.
"""

from collections.abc import Sequence

from pipeline.user_code.name_clashes import own_packages


def script() -> int:
    """Be the console script, and return its exit code."""
    with own_packages():
        from optcore.cli.parser import as_process, complete
        from pipeline.cli.commands import COMMANDS, run_command

        complete(COMMANDS)
        return as_process(run_command)


def main(words: Sequence[str]) -> int:
    """Run a command as ``python -m pipeline`` does: without a command's name, it is ``run``."""
    with own_packages():
        from pipeline.cli.commands import run_command

        named = bool(words) and words[0].isidentifier()
        return run_command(words if named else ["run", *words])
