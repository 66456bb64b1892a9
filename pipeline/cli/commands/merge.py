"""``optrial merge``: join the shards of a study."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from pipeline.quick_import import importing_quickly

_EXAMPLE = """\
example:
  optrial run +sweep=cec2017 shard=3/10      and likewise the nine others
  optrial merge studies/cec2017-shards --out studies/cec2017

It also joins studies that differ only in their seeds. The inputs are left as they are."""


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = _EXAMPLE
    add = parser.add_argument
    add("studies", nargs="+", metavar="STUDY", help="a study's folder, or a folder of them")
    add("--out", required=True, type=Path, metavar="DIR", help="the merged study's folder")


def run(options: Namespace) -> int:
    with importing_quickly():
        from pipeline.cli.console import complain
        from pipeline.cli.printer import Printer
        from pipeline.merge.study import merge_studies

    if trouble := merge_studies(options.studies, options.out, Printer()):
        complain(trouble)
    return 1 if trouble else 0
