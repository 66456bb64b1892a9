"""``optrial tune``: search each algorithm's settings, and measure the gain."""

from argparse import Namespace

from pipeline.cli.commands.run import add_arguments
from pipeline.quick_import import importing_quickly

__all__ = ["add_arguments", "run"]


def run(options: Namespace) -> int:
    with importing_quickly():
        from pipeline.cli.run import run_or_explain

    return run_or_explain(options.overrides, options.config_dir, options.help, tunes=True)
