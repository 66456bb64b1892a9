"""``optrial verify``: recompute the runs of a package or a study."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace

from pipeline.quick_import import importing_quickly


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("package", metavar="FILE.zip|STUDY", help="a package, packed or not, or a study's folder")
    add(
        "--sample",
        type=_size,
        default=20,
        metavar="N",
        help="the runs to recompute for each study, or all; by default 20",
    )
    add("--yes", action="store_true", help="run the package's code without asking")
    add(
        "--data",
        action="append",
        default=[],
        metavar="DIR",
        help="a folder with data that the package only names",
    )


def run(options: Namespace) -> int:
    with importing_quickly():
        from pipeline.cli.packages import verify

    return verify(options.package, options.sample, options.yes, options.data)


def _size(text: str) -> int:
    if text == "all":
        return sys.maxsize
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"must be a number above 0, or all, not {text!r}")
    return int(text)
