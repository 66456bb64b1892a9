"""Speed of the CEC functions beside minionpy's C++, on one thread.

Both sides go through their public calls, on the same uniform points in the box. minionpy gets
lists, which it reads faster than arrays. Each time is the best of several short rounds of CPU time.
"""

import time
from dataclasses import replace
from functools import partial

import minionpy
import numpy as np
from threadpoolctl import threadpool_limits

import optcore
from optcore.problems import cec2017, suite_ids
from optcore.problems.functions.kernel import evaluate
from optcore.problems.functions.packing import pack
from optcore.problems.functions.recipe import Component, Recipe, Term

_OLDER = ((10, 100), (30, 100), (100, 100), (30, 20), (30, 1))
CASES = {2022: ((10, 100), (20, 100), (20, 20), (20, 1)), 2017: _OLDER, 2014: _OLDER}  # D, batch


def seconds(call, rounds=5, length=0.002):
    """The CPU time of one call."""
    call()
    start = time.process_time()
    call()
    repeats = 1 + int(length / max(time.process_time() - start, 1e-6))
    times = []
    for _ in range(rounds):
        start = time.process_time()
        for _ in range(repeats):
            call()
        times.append((time.process_time() - start) / repeats)
    return min(times)


def uniform(batch, dim):
    return np.random.default_rng(0).uniform(-100, 100, (batch, dim))


def compare_with_minionpy(years=(2017, 2014)):
    print("| Suite | D | Batch | optrial, ns a point | minionpy, ns | Ratio | Lowest ratio |")
    print("|---|---|---|---|---|---|---|")
    for year in years:
        ids = suite_ids(f"cec{year}")
        for dim, batch in CASES[year]:
            points = uniform(batch, dim)
            ours, theirs = np.empty((2, len(ids)))
            for i, id in enumerate(ids):
                peer = getattr(minionpy, f"CEC{year}Functions")(int(id.split("/f")[1]), dim)
                ours[i] = seconds(partial(optcore.get_problem(id, dim).evaluate, points))
                theirs[i] = seconds(partial(peer, points.tolist()))
            worst = np.argmin(theirs / ours)
            print(
                f"| CEC {year} | {dim} | {batch} | {1e9 * ours.mean() / batch:.0f}"
                f" | {1e9 * theirs.mean() / batch:.0f} | {theirs.sum() / ours.sum():.1f}"
                f" | {theirs[worst] / ours[worst]:.1f} ({ids[worst].split('/')[1]}) |"
            )


def kernel_seconds(recipe, points):
    return seconds(partial(evaluate, points, *pack(recipe), np.empty(len(points))), rounds=9)


def stripped(recipe, rotate):
    """The recipe with no basic functions, and without its rotations unless they are asked for.

    The matrices stay as terms whose function reads two coordinates and takes next to no time.
    """

    def strip(component):
        terms = tuple(Term("goldstein_price", term.matrix) for term in component.terms)
        return replace(component, terms=terms if rotate else ())

    return replace(recipe, components=tuple(map(strip, recipe.components)))


def where_the_time_goes(dim=30, batch=100):
    """Times the suite with more and more of each recipe left out."""
    points = uniform(batch, dim)
    stages = []
    for name in (id.partition("/")[2] for id in suite_ids("cec2017")):
        recipe = cec2017.FUNCTIONS.recipe(int(name[1:]), dim)
        bare = stripped(recipe, rotate=False)
        stages.append(
            [
                seconds(partial(optcore.get_problem(f"cec2017/{name}", dim).evaluate, points), 9),
                kernel_seconds(recipe, points),
                kernel_seconds(stripped(recipe, rotate=True), points),
                kernel_seconds(bare, points),
                kernel_seconds(bare, points[:0]),
                0.0,
            ]
        )
    python, basic, rotation, rest, call = -np.diff(np.mean(stages, axis=0))
    parts = {
        "Basic functions": basic,
        "Rotation": rotation,
        "Loading, shifts and composition weights": rest,
        "Python and the call into the kernel": python + call,
    }
    print(f"| CEC 2017, D = {dim}, batch {batch} | ns a point | Share |\n|---|---|---|")
    for label, part in parts.items():
        print(f"| {label} | {1e9 * part / batch:.1f} | {part / sum(parts.values()):.0%} |")


def rotation_against_peak(batch=96):
    """The peak is the best rate of NumPy's BLAS on large matrices, sampled between the rows."""
    large = uniform(768, 768)
    peak, rows = 0.0, []
    for dim in (30, 100):
        points = uniform(batch, dim)
        for label, matrix in {
            "F5": cec2017.FUNCTIONS.recipe(5, dim).components[0].terms[0].matrix,
            "Dense": uniform(dim, dim),
        }.items():
            recipe = Recipe((Component(np.zeros(dim), (Term("step", matrix),)),))
            with_it, without = (kernel_seconds(stripped(recipe, r), points) for r in (True, False))
            each = (with_it - without) / batch
            blas = seconds(partial(np.matmul, points, matrix)) / batch
            rows.append((f"{label}, D = {dim}", each, blas, 2 * np.count_nonzero(matrix) / each))
            peak = max(peak, 2 * len(large) ** 3 / seconds(partial(np.matmul, large, large), 10))
    print(
        "| Rotation | ns a point | As a BLAS product, ns | GFLOP/s on non-zeros"
        f" | Share of the peak of {peak / 1e9:.0f} GFLOP/s |\n|---|---|---|---|---|"
    )
    for label, each, blas, rate in rows:
        print(
            f"| {label} | {1e9 * each:.1f} | {1e9 * blas:.1f} | {rate / 1e9:.0f}"
            f" | {rate / peak:.0%} |"
        )


def main() -> None:
    with threadpool_limits(1):
        for table in (compare_with_minionpy, where_the_time_goes, rotation_against_peak):
            table()
            print()


if __name__ == "__main__":
    main()
