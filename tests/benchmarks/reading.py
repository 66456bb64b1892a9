"""The time and memory that reading takes, at the usual size of a table and at ten times it.

The usual size is 10 algorithms, 29 problems and 51 runs. Takes about a minute.
"""

import logging
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd

from stats.inputs import read_inputs
from tests.stats.inputs import test_layouts as layouts

LAYOUTS = {
    "a row for each run": layouts.long,
    "a column for each algorithm": layouts.algorithm_columns,
    "a workbook": layouts.sheet_per_dimension,
    "EvoloPy": layouts.evolopy,
    "MATLAB": layouts.mat_matrices,
    "LaTeX": layouts.latex,
    "IOHprofiler": layouts.iohprofiler,
}


def results(problems: int, runs: int) -> pd.DataFrame:
    names = [f"{chr(97 + k)}PSO" for k in range(10)], [f"F{k + 1}" for k in range(problems)]
    index = pd.MultiIndex.from_product(
        [*names, [30], range(1, runs + 1)], names=[*layouts.KEYS, "run"]
    )
    rng = np.random.default_rng(1)
    scales = 10.0 ** rng.integers(-3, 6, problems)[index.codes[1]]
    return index.to_frame(index=False).assign(value=rng.uniform(1, 9, len(index)) * scales)


def cost(write, runs: pd.DataFrame) -> tuple[float, float]:
    """Return the CPU seconds and the peak megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        write(runs, Path(folder))
        start = time.process_time()
        read_inputs(folder, columns=layouts.STATED.get(write))
        seconds = time.process_time() - start
        tracemalloc.start()
        read_inputs(folder, columns=layouts.STATED.get(write))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    return seconds, peak / 1e6


def main() -> None:
    logging.getLogger("stats").setLevel(logging.ERROR)
    print(
        "| Layout | Seconds | At 10x | Ratio | MB | At 10x | Ratio |\n|---|--:|--:|--:|--:|--:|--:|"
    )
    for name, write in LAYOUTS.items():
        cost(write, results(4, 6))  # loads the libraries
        larger = results(290, 51) if write is layouts.latex else results(29, 510)
        pairs = zip(cost(write, results(29, 51)), cost(write, larger), strict=True)
        cells = (f"{one:.2f} | {ten:.2f} | {ten / one:.1f}" for one, ten in pairs)
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
