"""The wall time of whole commands on two workers.

Each runs once to compile its kernels, and then the least of three times counts.
"""

import subprocess
import sys
import tempfile
from collections import Counter

import psutil

from tests.benchmarks.study import command
from tests.benchmarks.watching import processor_seconds

ROUNDS = 3
STUDIES = {
    "60 short runs, with MLflow and the report": (
        "algorithms=[de,jade,lshade]",
        "problems=[cec2017/f1,cec2017/f5,cec2017/f11,cec2017/f21]",
        *("dims=[10]", "seeds=5", "budget=50000"),
    ),
    "580 runs of DE on CEC 2017 at D = 30, without either": (
        *("+sweep=cec2017", "algorithms=[de]", "seeds=20"),
        *("tracking=off", "report.enabled=false"),
    ),
}
ROLES = {"-m pipeline ": "Driver", "pipeline.tracking": "Tracker", "ray::Worker": "Workers"}


def measure(words):
    with tempfile.TemporaryDirectory() as folder:
        return command(folder, *words, "cluster.workers=2")[0]


def profile(words):
    """Processor seconds by role, which two cores can at best halve."""
    seconds = Counter()
    with tempfile.TemporaryDirectory() as folder:
        line = [sys.executable, "-m", "pipeline", *words, "cluster.workers=2"]
        driver = psutil.Popen(line, cwd=folder, stdout=subprocess.DEVNULL)
        for name, used in processor_seconds(driver):
            seconds[next((ROLES[sign] for sign in ROLES if sign in name), "The rest of Ray")] += (
                used
            )
    return seconds


def main():
    print("| Study | Seconds |\n|---|--:|")
    for name, words in STUDIES.items():
        measure((*words, "seeds=1"))
        print(f"| {name} | {min(measure(words) for _ in range(ROUNDS)):.1f} |", flush=True)
    print("\n| Process of the small study | Processor seconds |\n|---|--:|")
    turns = [profile(next(iter(STUDIES.values()))) for _ in range(ROUNDS)]
    for role, seconds in min(turns, key=Counter.total).most_common():
        print(f"| {role} | {seconds:.1f} |")


if __name__ == "__main__":
    main()
