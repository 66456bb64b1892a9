"""How many runs a second one driver passes from Ray to the store, and in how much memory.

    python -m tests.benchmarks.driver [RUNS[/CELLS] ...]

Each study is the real command on the embedded Ray, with runs of ten evaluations, by default in
ten cells, and without tracking or the report. The last column divides by the processor time of the
driver and its gateway together, from start to end.
"""

import sys
import tempfile
from pathlib import Path

from stats.store.parts import list_parts
from stats.store.standing import standing_runs
from tests.benchmarks.watching import watch

STUDY = ("algorithms=random_search", "problems=classic/sphere", "budget=10")


def measure(runs, cells=10):
    """Run one study and return its row of the table."""
    with tempfile.TemporaryDirectory() as folder:
        dims = ",".join(map(str, range(2, 2 + cells)))
        used = watch(*STUDY, f"dims={dims}", f"seeds={runs // cells}", f"out={folder}")
        if (stored := len(standing_runs(list_parts(Path(folder)), []))) != runs:
            raise SystemExit(f"only {stored} of {runs} runs were stored")
    return (
        f"| {runs:,} | {cells} | {used.seconds:.1f} "
        f"| {used.driver_mb:.0f} | {used.gateway_mb:.0f} | {used.together_mb:.0f} "
        f"| {used.driver_cpu:.1f} + {used.gateway_cpu:.1f} "
        f"| {runs / (used.driver_cpu + used.gateway_cpu):,.0f} |"
    )


def main(sizes):
    measure(10)  # compiles the kernels
    print(
        "| Runs | Cells | Seconds | Peak MB, driver | Gateway | Both at once "
        "| CPU s, driver + gateway | Runs per CPU s |\n" + "| ---: " * 8 + "|"
    )
    for size in sizes:
        print(measure(*map(int, size.split("/"))), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or ("10000", "1000000", "1000000/1"))
