"""`optrial list`: look up algorithms, constraint handlers and problems."""

from argparse import ArgumentParser, Namespace

_EXAMPLES = """\
examples:
  optrial list
  optrial list mealpy
  optrial list jade design/spring"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument(
        "filters",
        nargs="*",
        metavar="FILTER",
        help="algorithms, handlers, problems, a suite, a library such as mealpy, an id or part of "
        "one; a problem's id or a structure file shows its variables and best known design",
    )


def run(options: Namespace) -> int:
    from optcore.cli.listing import report

    print(report(options.filters))
    return 0
