"""``optrial dashboard``: watch a study and browse its results."""

from argparse import ArgumentParser, Namespace

from pipeline.quick_import import importing_quickly


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("study", nargs="?", metavar="STUDY", help="a study's folder; by default the latest one")
    add("--port", type=int, metavar="N", help="by default, or with 0, a free one")
    add("--uri", help="the MLflow server or database to contact, as in tracking.uri")


def run(options: Namespace) -> int:
    with importing_quickly():
        from pipeline.cli.dashboard import open_dashboard

    open_dashboard(options.study, options.port, options.uri)
    return 0
