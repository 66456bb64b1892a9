"""`optrial check`: recompute a design. The exit code is 0 for an infeasible one too."""

import re
from argparse import ArgumentParser, Namespace

_EXAMPLES = """\
examples:
  optrial check design/spring 0.0526768 0.380935 10
  optrial check frame/8 W14X38 W16X31 W8X28 W14X22 W10X33 W16X36 W16X31 W14X26"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser._negative_number_matcher = re.compile(r"-[\d.]")  # or -1e-3 would be an option
    add = parser.add_argument
    add("problem", metavar="PROBLEM", help="a problem's id, or a YAML or JSON structure file")
    add(
        "values",
        nargs="*",
        default=[],
        metavar="VALUE",
        help="numbers or shape names as a paper prints them, in order or as NAME=VALUE",
    )
    add("--all", action="store_true", help="show every constraint, however many there are")


def run(options: Namespace) -> int:
    from optcore.cli.check import report

    print(report(options.problem, options.values, every_constraint=options.all))
    return 0
