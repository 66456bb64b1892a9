"""`optrial wrap`: write a wrapper for an algorithm that cannot be called as it is."""

from argparse import ArgumentParser, Namespace

_EXAMPLES = """\
examples:
  optrial wrap swarm.py:Swarm --out run_swarm.py
  optrial wrap pso.m --out run_pso.m
  optrial wrap L-SRTDE.cpp --out lsrtde_entry.cpp"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument(
        "file", metavar="FILE", help="Python, a notebook, MATLAB, C, C++ or R; it stays untouched"
    )
    parser.add_argument(
        "--out", metavar="WRAPPER", required=True, help="a new file beside it, in its language"
    )


def run(options: Namespace) -> int:
    from optcore.algorithms.adapters.wrappers.writing import write_wrapper

    print(write_wrapper(options.file, options.out))
    return 0
