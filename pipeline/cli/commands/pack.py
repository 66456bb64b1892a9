"""``optrial pack``: write studies as a supplement for a paper."""

from argparse import ArgumentParser, Namespace

from pipeline.quick_import import importing_quickly


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("studies", nargs="+", metavar="STUDY", help="a study's folder")
    add("--out", required=True, metavar="FILE.zip", help="the package to write")
    add(
        "--object-data",
        action="store_true",
        help="also pack Python objects, with all the data that they refer to",
    )


def run(options: Namespace) -> int:
    with importing_quickly():
        from pipeline.cli.packages import pack

    return pack(options.studies, options.out, options.object_data)
