"""``optrial run``: run or resume a study."""

from argparse import ArgumentParser, Namespace

from pipeline.quick_import import importing_quickly


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("overrides", nargs="*", metavar="KEY=VALUE")
    add("--config-dir", metavar="DIR", help="the folder of your own Hydra groups")
    add("-h", "--help", action="store_true", help="show the keys and the sweeps")


def run(options: Namespace) -> int:
    with importing_quickly():
        from pipeline.cli.run import run_or_explain

    return run_or_explain(options.overrides, options.config_dir, options.help)
