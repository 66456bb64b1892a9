"""`optrial export STUDY --to iohprofiler --out DIR`: write a study for another tool."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from optcore.wording import counted
from stats.errors import InputError


def main(argv: Sequence[str] | None = None, prog: str = "optrial export") -> int:
    """Run the command and return its exit code: 0, or 2 for bad input."""
    parser = argparse.ArgumentParser(
        prog=prog, description="Write a study's runs for IOHanalyzer and iohinspector."
    )
    parser.add_argument("study", type=Path, metavar="STUDY", help="a study folder")
    parser.add_argument("--to", choices=["iohprofiler"], default="iohprofiler", help="the format")
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="folder to write")
    options = parser.parse_args(argv)

    from stats.iohprofiler_export import export_study

    try:
        runs, notes = export_study(options.study, options.out)
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    for note in notes:
        print(f"note: {note}", file=sys.stderr)
    print(
        f"Wrote {counted(runs, 'run')} to {options.out}. For IOHanalyzer, upload it as a zip file."
    )
    return 0
