"""What an evaluation costs from Octave and from C++, for code that does little else.

Times are the CPU time of both processes, less that of a short run, so without start-up. Octave is
compared with release 0.2, which is taken from git unless its folder is given.

python -m tests.benchmarks.languages [FOLDER]
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import optcore

RELEASE, DIM, ROUNDS = "033afb5", 30, int(os.environ.get("ROUNDS", 2))
ROOT = Path(__file__).parents[2]

OCTAVE = """\
function loop(fobj, lb, ub, MaxFEs)
  x = lb + rand({size}, numel(lb)) .* (ub - lb);
  for k = 1:MaxFEs, fobj(x); end
"""
CPP = """\
#include <random>
#include <vector>
#include "optrial.h"

void optrial_search(const optrial_run *run) {
    std::mt19937 engine(run->seed);
    std::uniform_real_distribution<double> share;
    std::vector<double> points(1024 * run->dim);
    for (size_t i = 0; i < points.size(); i++) {
        int j = i % run->dim;
        points[i] = run->lower[j] + share(engine) * (run->upper[j] - run->lower[j]);
    }
    double value;
    for (long k = 0;; k++) optrial_evaluate(&points[k % 1024 * run->dim], 1, &value);
}
"""


def cpu_seconds():
    both = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in both)


def per_point(problem, algorithm, budget):
    """Microseconds. The first runs make the trial and load the kernels."""

    def timed(evaluations):
        start = cpu_seconds()
        optcore.minimize(problem, algorithm, evaluations)
        return cpu_seconds() - start

    short = budget // 20
    if not getattr(algorithm, "is_warm", False):
        timed(short)
        algorithm.check(problem, budget)
        algorithm.is_warm = True
    return 1e6 * (timed(budget) - timed(short)) / (budget - short)


def octave(folder):
    problem = optcore.get_problem("cec2017/f5", DIM)
    times = []
    for size, budget in ((1, 8000), (100, 80_000)):
        file = Path(folder, f"loop{size}.m")
        file.write_text(OCTAVE.format(size=size))
        times.append(per_point(problem, optcore.get_algorithm(file, maximises=False), budget))
    return times


def compare_octave(folder, release):
    if not release:
        archive = subprocess.check_output(["git", "archive", RELEASE, "optcore"], cwd=ROOT)
        subprocess.run(["tar", "x", "-C", folder], input=archive, check=True)
    sides = [release or folder, ROOT]

    def measured(side):
        command = [sys.executable, "-P", __file__, "--octave", folder]
        environment = os.environ | {"PYTHONPATH": str(side)}
        return json.loads(subprocess.check_output(command, env=environment))

    old, new = np.min([list(map(measured, sides)) for _ in range(ROUNDS)], axis=0)
    print("| Octave | 0.2, µs a point | Now | Ratio |\n|---|--:|--:|--:|")
    for name, before, now in zip(("Point by point", "Batches of 100"), old, new, strict=True):
        print(f"| {name} | {before:.1f} | {now:.1f} | {before / now:.1f} |", flush=True)


def compare_cpp(folder):
    import minionpy

    from optcore.problems import suite_ids
    from tests.benchmarks.functions import seconds, uniform

    file = Path(folder, "loop.cpp")
    file.write_text(CPP)
    algorithm, ids = optcore.get_algorithm(file, maximises=False), suite_ids("cec2017")
    ours, theirs = np.empty((2, len(ids)))
    for i, id in enumerate(ids):
        problem = optcore.get_problem(id, DIM)
        peer = minionpy.CEC2017Functions(int(id.split("/f")[1]), DIM)
        ours[i] = per_point(problem, algorithm, 100_000)
        theirs[i] = 1e6 * seconds(partial(peer, uniform(1, DIM).tolist()))
    ratios = theirs / ours
    print(
        "\n| C++, median µs | minionpy, median µs | Median ratio | Lowest ratio |"
        "\n|--:|--:|--:|--:|"
    )
    print(
        f"| {np.median(ours):.2f} | {np.median(theirs):.2f} | {np.median(ratios):.1f} "
        f"| {ratios.min():.1f} ({ids[ratios.argmin()].split('/')[1]}) |"
    )


if __name__ == "__main__":
    if sys.argv[1:2] == ["--octave"]:
        print(json.dumps(octave(sys.argv[2])))
    else:
        with tempfile.TemporaryDirectory() as temporary:
            compare_octave(temporary, *sys.argv[1:] or [None])
            compare_cpp(temporary)
