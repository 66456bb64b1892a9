"""`optrial stats`: analyse results from anywhere and write the report."""

import logging
import shlex
import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import stats
from optcore.cli.parser import BAD_INPUT, refuse
from optcore.suites import SUITES
from stats.errors import UnclearInputError
from stats.report_files import FIGURES, PAGE

_INPUTS = """\
An INPUT is one of these; several are analysed together:
  a study folder
  a table         runs or means, in CSV, TSV, XLSX, LaTeX, Markdown, JSON or .mat
  a folder        of such tables, or of the logs of IOHprofiler or COCO
  CEC results     a folder of files named like jSO_5_30.txt, or the files themselves
  published:SUITE the entries of cec2017, cec2024, cec2020, cec2022 or cec2020rw; /ENTRY for one

How each input was read is printed first. Where that is unclear, commands are offered to choose
from. --columns states the layout of tables: algorithm, problem, dim, run and progress each take
columns (A+B), header, rows, title, sheet, file or folder, and value takes the columns of results.
ignore=NAME leaves a column out, skip=LABEL a row, and table=NAME chooses sheets or files.
"""
_QUIET_SECONDS = 5.0


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = _INPUTS
    add = parser.add_argument
    add("inputs", nargs="+", type=Path, metavar="INPUT", help="results to read, see below")
    add("--out", required=True, type=Path, metavar="DIR", help="folder for the report")
    add("--maximize", action="store_true", help="higher values in tables are better")
    add("--minimize", action="store_true", help="lower values are better, even for accuracy")
    add("--algorithms", metavar="NAME,...", help="analyse only these algorithms")
    add("--problems", metavar="NAME,...", help="analyse only these problems or suites")
    add("--dims", metavar="N,...", help="analyse only these dimensions")
    add("--rename", metavar="OLD=NEW,...", help="new names of algorithms or problems")
    add("--control", metavar="NAME", help="algorithm to compare with (default: the best ranked)")
    add("--alpha", type=float, help="significance level (default: 0.05)")
    add(
        "--signs",
        choices=["none", "control", "all_pairs"],
        help="what signs and counts are adjusted for (default: control if named, else all_pairs)",
    )
    add(
        "--figures",
        choices=FIGURES,
        help="figures to draw; summary leaves out those of single problems (default: all)",
    )
    add("--pdf", action="store_true", default=None, help="also write each figure as PDF")
    add(
        "--columns",
        action="append",
        metavar="ROLE=NAME,...",
        help="the layout of tables, as in problem=fid,value=loss",
    )
    add("--values", choices=["errors", "objectives"], help="what values are that do not say")
    add("--runs", type=int, metavar="N", help="runs behind printed means, for Welch's t test")
    add(
        "--cec-suite",
        choices=[name for name, suite in SUITES.items() if suite.result_rows],
        help="suite of CEC result files (default: by their rows), and of problems named like F5",
    )
    add(
        "--cec-order",
        choices=["function-dim", "dim-function"],
        help="order of the numbers in CEC file names that could be read either way",
    )
    add("--encoding", metavar="NAME", help="code page of non-Unicode files, such as cp1250 or gbk")


class _Printer(logging.Handler):
    """Prints the readings as output, and the notes beside it."""

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno > logging.INFO:
            print(f"note: {record.getMessage()}", file=sys.stderr)
        else:
            print(record.getMessage(), end="\n\n", flush=True)


@contextmanager
def printing(least: int = logging.INFO) -> Iterator[None]:
    """Print what the package logs, from this level."""
    log, printer = logging.getLogger("stats"), _Printer()
    level = log.level
    log.addHandler(printer)
    log.setLevel(least)
    try:
        yield
    finally:
        log.removeHandler(printer)
        log.setLevel(level)


class _Progress:
    """Says how far a long analysis or report has come, in a line every few seconds."""

    def __init__(self) -> None:
        self._last = time.monotonic()

    def __call__(self, what: str, done: int, total: int) -> None:
        if time.monotonic() - self._last >= _QUIET_SECONDS:
            self._last = time.monotonic()
            print(f"{done:,} of {total:,} {what}", file=sys.stderr, flush=True)


def _command(options: Mapping[str, Any]) -> str:
    """Return the command line that has these options."""
    inputs = (f"./{path}" if str(path).startswith("-") else str(path) for path in options["inputs"])
    words = ["optrial", "stats", *inputs]
    for name, value in options.items():
        flag = f"--{name.replace('_', '-')}"
        if value is True:
            words.append(flag)
        elif name != "inputs" and value is not None and value is not False:
            words += [f"{flag}={value}"] if str(value).startswith("-") else [flag, str(value)]
    return shlex.join(words)


def _ask(error: UnclearInputError, options: Mapping[str, Any]) -> Mapping[str, Any] | None:
    """Print the readings to choose from, and on a terminal return the options of the one chosen."""
    readings = {str(n): {**options, **a.options} for n, a in enumerate(error.answers, start=1)}
    print(f"error: {error.cause}", file=sys.stderr)
    for (number, own), answer in zip(readings.items(), error.answers, strict=True):
        print(f"\n  {number}. {answer.words}\n     {_command(own)}", file=sys.stderr)
    if error.more:
        readings["0"] = {**options, **error.more}
        print(f"\n  0. For more choices: {_command(readings['0'])}", file=sys.stderr)
    if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
        return None
    print(
        "\nType the number of your choice, or Enter to stop: ",
        end="",
        file=sys.stderr,
        flush=True,
    )
    return readings.get(sys.stdin.readline().strip())


def run(arguments: Namespace) -> int:
    options = vars(arguments)
    options["columns"] = options["columns"] and ",".join(options["columns"])
    try:
        with printing():
            while True:
                try:
                    analysis = stats.analyse_inputs(**options, progress=_Progress())
                    break
                except UnclearInputError as error:
                    if not (options := dict(_ask(error, options) or {})):
                        return BAD_INPUT
    except BrokenPipeError:
        raise
    except (stats.InputError, OSError) as error:
        return refuse(error)
    print(analysis)
    print(f"\nReport: {options['out'] / PAGE}")
    return 0
