"""`optrial export STUDY --to iohprofiler --out DIR`: write a study for another tool."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from optcore.cli.parser import refuse
from optcore.wording import counted
from stats.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("study", type=Path, metavar="STUDY", help="a study folder")
    parser.add_argument("--to", choices=["iohprofiler"], default="iohprofiler", help="the format")
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="folder to write")


def run(options: Namespace) -> int:
    from stats.iohprofiler_export import export_study

    try:
        runs, notes = export_study(options.study, options.out)
    except (InputError, OSError) as error:
        return refuse(error)
    for note in notes:
        print(f"note: {note}", file=sys.stderr)
    print(
        f"Wrote {counted(runs, 'run')} to {options.out}. For IOHanalyzer, upload it as a zip file."
    )
    return 0
