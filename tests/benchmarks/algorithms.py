"""Speed of whole runs over CEC 2017 at D = 30, on one thread, beside minionpy and mealpy.

Every run makes all its 300,000 evaluations: our stop at an error of 1e-8 is switched off, as the
peers have none. minionpy's engine includes the withdrawn F2, so ours does too. mealpy is too slow
for that budget, and gets 5,000 evaluations a function; times are compared per evaluation.
"""

import contextlib
import dataclasses
import os
import subprocess
import sys
import time
from pathlib import Path

import minionpy
from threadpoolctl import threadpool_limits

import optcore

BUDGET = 300_000
# All but the twenty rivals in plain NumPy, and annealing, which is in `evaluator`.
COMPILED = [
    "lshade",
    "jade",
    "shade",
    "jso",
    "sade",
    "de",
    "pso",
    "hpsode",
    "pgs_pso",
    "mhde",
    "pso_grg",
    "pgp",
    "jadegbo",
    "abc",
    "aoa",
    "bat",
    "cbo",
    "cuckoo",
    "cultural",
    "firefly",
    "firefly_yarpiz",
    "gbo",
    "gwo",
    "hho",
    "mfo",
    "random_search",
    "sca",
    "tlbo",
    "woa",
    "lshade_spacma",
    "cmaes",
    "lsrtde",
    "colshade",
]
MEALPY = Path(os.environ.get("MEALPY_PYTHON", Path(sys.prefix, "mealpy", "bin", "python")))


def ours():
    """Seconds an evaluation. The algorithms take turns, so that a busy spell hits them alike."""
    seconds = dict.fromkeys(COMPILED, 0.0)
    for number in range(1, 31):
        problem = optcore.get_problem(f"cec2017/f{number}", 30)
        problem.details = dataclasses.replace(problem.details, stop_error=None)
        for algorithm in seconds:
            if number == 1:
                optcore.minimize(problem, algorithm, BUDGET // 10)  # loads the kernels
            start = time.process_time()
            result = optcore.minimize(problem, algorithm, BUDGET)
            seconds[algorithm] += (time.process_time() - start) / result.evaluations / 30
    return seconds


@contextlib.contextmanager
def silenced():
    """Hide what C++ prints."""
    sys.stdout.flush()
    saved = os.dup(1)
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    try:
        yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)


def minionpy_lshade():
    start = time.process_time()
    with silenced():
        minionpy.benchmark("cec", 1, 30, "LSHADE", 0, 2017, BUDGET, 1, 8, False)
    return (time.process_time() - start) / (30 * BUDGET)


def mealpy_jade():
    script = Path(__file__).with_name("mealpy_jade.py")
    one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    printed = subprocess.check_output([MEALPY, "-I", script, "5000"], env=one_thread, text=True)
    seconds, evaluations = map(float, printed.split()[-2:])
    return seconds / evaluations


def main():
    with threadpool_limits(1):
        seconds = ours()
        peers = {"lshade": ("minionpy's C++", minionpy_lshade())}
    if MEALPY.exists():
        peers["jade"] = ("mealpy with opfunu", mealpy_jade())
    else:
        print("mealpy is left out: use `make benchmark`, or name its Python in MEALPY_PYTHON.\n")
    print("| Algorithm | ns an evaluation | Relative to L-SHADE | Peer | Peer, ns | Ratio |")
    print("|---|---|---|---|---|---|")
    for algorithm, each in seconds.items():
        row = f"| {algorithm} | {1e9 * each:.0f} | {each / seconds['lshade']:.2f} |"
        if algorithm in peers:
            name, theirs = peers[algorithm]
            print(f"{row} {name} | {1e9 * theirs:,.0f} | {theirs / each:.1f} |")
        else:
            print(f"{row} | | |")


if __name__ == "__main__":
    main()
