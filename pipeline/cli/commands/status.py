"""``optrial status``: say how far a study has come, from any terminal."""

import json
from argparse import ArgumentParser, Namespace

from optcore.wording import counted, duration

_RUNS_SHOWN = 20


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("study", nargs="?", metavar="STUDY", help="a study's folder; by default the latest one")
    add("--json", action="store_true", help="print it as JSON, for scripts")


def run(options: Namespace) -> int:
    from pipeline.cli.console import say
    from pipeline.cli.find_study import find_study
    from pipeline.cli.progress import stalled_lines
    from pipeline.status import read_status

    folder = find_study(options.study, "status")
    status = read_status(folder)
    if options.json:
        print(json.dumps(status.as_json()))
        return 0
    counts = f"{status.done:,} of {counted(status.planned, 'run')} done, {status.failed:,} failed"
    if status.seconds_left is not None:
        counts += f", about {duration(status.seconds_left)} left"
    say(f"{folder}: {status.state}; {counts}")
    working = sorted((r for r in status.running if not r.stalled_for), key=lambda r: -r.seconds)
    lines = [f"{run}: on {run.host} for {duration(run.seconds)}" for run in working[:_RUNS_SHOWN]]
    if others := len(working) - len(lines):
        lines.append(f"and {counted(others, 'more run')}")
    for line in lines + stalled_lines([run for run in status.running if run.stalled_for]):
        say(f"  {line}")
    return 0
