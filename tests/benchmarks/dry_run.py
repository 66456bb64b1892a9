"""How near the estimate of `dry_run` comes to the measured time, on the five papers' sweeps.

python -m tests.benchmarks.dry_run [--every N] [SWEEP ...]

The measured time is that of one seed of each cell, times the cell's seeds. With `--every N`, only
every Nth cell on a CEC function is run, and counts N times; the default of 7 takes a few minutes.
"""

import argparse
import sys
import time

import threadpoolctl

import optcore
from pipeline.config.overrides import parse_overrides
from pipeline.cost_estimate import estimate
from pipeline.execution.costs import Costs
from pipeline.plan.prepare import prepare
from pipeline.user_code.loader import Loader

SWEEPS = ("salgotra2024", "shahrouzi2026", "varaee2021", "ravan2026", "zraqou2026")


def measured(missing, loader, every):
    seconds, loaded = 0.0, set()
    by_algorithm = sorted(missing, key=lambda cell: cell.algorithm.label)
    for index, cell in enumerate(by_algorithm):
        spec, runs = cell.spec, len(missing[cell])
        weight = every if spec.problem.id.startswith("cec") else 1
        if index % weight:
            continue
        problem, algorithm = loader.problem(spec.problem), loader.algorithm(spec.algorithm)
        if spec.algorithm.id not in loaded:
            loaded.add(spec.algorithm.id)
            optcore.minimize(optcore.get_problem("design/spring"), algorithm, 5000)
        started = time.perf_counter()
        optcore.minimize(problem, algorithm, spec.budget, constraint_handler=spec.handler)
        seconds += (time.perf_counter() - started) * runs * weight
    return seconds


def main(arguments=()):
    parser = argparse.ArgumentParser()
    parser.add_argument("sweeps", nargs="*", default=SWEEPS)
    parser.add_argument("--every", type=int, default=7)
    options = parser.parse_args(arguments)
    print("| Sweep | Estimate, s | Measured, s | Ratio | Time to estimate, s |")
    print("| --- | --: | --: | --: | --: |")
    for sweep in options.sweeps:
        study = prepare(parse_overrides([f"+sweep={sweep}"]), Loader({}))
        missing = study.plan.missing({})
        started = time.perf_counter()
        guess, _ = estimate(missing, Costs(), study.loader)
        took = time.perf_counter() - started
        with threadpoolctl.threadpool_limits(1):
            truth = measured(missing, study.loader, options.every)
        print(
            f"| {sweep} | {guess:,.0f} | {truth:,.0f} | {guess / truth:.2f} | {took:.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    main(sys.argv[1:])
