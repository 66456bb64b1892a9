"""The cost of the report for a full CEC 2017 study, and at ten times its runs.

The study folders hold simulated runs with traces of real length, and `python -m stats` reads,
analyses and draws each in a process of its own. The cost of computing such a study is estimated
from one real run of each algorithm on every third function. The smaller study is also timed with
fewer figures, with unchanged ones, and as release 0.2.0 reports it, which is taken from the
history in git. Takes about five minutes.
"""

import compileall
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

ALGORITHMS = (
    "hpsode",
    "pgs_pso",
    "mhde",
    "pso_grg",
    "pgp",
    "jadegbo",
    "pso",
    "de",
    "jade",
    "lshade",
)
PROBLEMS, RUNS, DIM, BUDGET = 29, 51, 30, 300_000
ROOT = Path(__file__).parents[2]
RELEASE = "033afb5"  # 0.2.0


def seconds_per_run() -> float:
    from threadpoolctl import threadpool_limits

    import optcore

    problems = [optcore.get_problem(f"cec2017/f{k}", dim=DIM) for k in range(3, 31, 3)]
    for algorithm in ALGORITHMS:  # loads the kernels
        optcore.minimize(problems[0], algorithm, budget=5000, seed=1)
    with threadpool_limits(1):
        start = time.process_time()
        for problem in problems:
            for algorithm in ALGORITHMS:
                optcore.minimize(problem, algorithm, budget=BUDGET, seed=1)
        return (time.process_time() - start) / (len(problems) * len(ALGORITHMS))


def write_study(folder: Path, runs: int) -> None:
    import numpy as np
    import pyarrow as pa

    from pipeline.store.manifest import write_manifest
    from pipeline.store.parts import write_part
    from stats.store.schema import SCHEMA
    from tests.stats.datasets import cec_like

    data = cec_like(ALGORITHMS, PROBLEMS, runs, budget=BUDGET)
    traces = data.traces
    (folder / "runs").mkdir(parents=True)
    for index, (info, rows) in enumerate(data.by_problem()):
        points, lengths = traces.points(rows["trace"])
        columns = {
            "key": rows["algorithm"] + info.label,
            "seed": rows["run"].astype(int),
            "best": rows["value"] + info.optimum,
            **{name: rows[name] for name in ("status", "error", "feasible", "violation")},
            **{name: rows[name].astype(int) for name in ("evaluations", "last_improvement")},
        }
        flat = {
            "trace_evaluations": traces.evaluations[points],
            "trace_best": traces.value[points] + info.optimum,
            "trace_violation": np.zeros(len(points)),
            "trace_mean_fitness": traces.mean_fitness[points] + info.optimum,
            "trace_diversity": traces.diversity[points],
        }
        offsets = np.r_[0, np.cumsum(lengths)].astype(np.int32)
        columns |= {
            name: pa.ListArray.from_arrays(offsets, values) for name, values in flat.items()
        }
        arrays = [columns.get(field.name, pa.nulls(len(rows), field.type)) for field in SCHEMA]
        write_part(folder / "runs" / f"{index}.parquet", pa.table(arrays, schema=SCHEMA))
    facts = ("label", "dim", "optimum", "group", "stop_error")
    cell = {"dim": DIM, "budget": BUDGET, "seeds": list(range(1, runs + 1))}
    manifest = {
        "algorithms": [{"label": name} for name in ALGORITHMS],
        "problems": [{fact: getattr(info, fact) for fact in facts} for info in data.problems],
        "cells": [
            {"key": name + info.label, "algorithm": name, "problem": info.label, **cell}
            for info in data.problems
            for name in ALGORITHMS
        ],
    }
    write_manifest(folder, manifest)
    written = folder / "study.yaml"  # in a format that release 0.2.0 reads too
    written.write_text(re.sub(r"format_version: \d+", "format_version: 2", written.read_text()))


def report_cost(
    folder: Path, *options: str, code: Path = ROOT, fresh: bool = True
) -> tuple[float, float]:
    """Return the CPU seconds and peak megabytes of the whole command, imports included."""
    if fresh:
        shutil.rmtree(folder / "report", ignore_errors=True)
    command = [
        sys.executable,
        "-m",
        "stats",
        str(folder),
        "--out",
        str(folder / "report"),
        *options,
    ]
    process = subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, cwd=code
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{' '.join(command)} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )


def against_the_release(folder: Path, release: Path, tries: int = 2) -> None:
    """Print the least of some tries, which take turns so that a busy machine slows all alike."""
    release.mkdir()
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
    subprocess.run(["tar", "-x"], cwd=release, input=archive.stdout, check=True)
    for code in release, ROOT:
        compileall.compile_dir(code / "stats", quiet=1)  # as installing does
    ways = {
        "Release 0.2.0": lambda: report_cost(folder, code=release),
        "All figures": lambda: report_cost(folder),
        "All figures, unchanged": lambda: report_cost(folder, fresh=False),
        "`--figures summary`": lambda: report_cost(folder, "--figures", "summary"),
        "`--figures none`": lambda: report_cost(folder, "--figures", "none"),
    }
    rounds = [[way()[0] for way in ways.values()] for _ in range(tries)]
    least = list(map(min, zip(*rounds, strict=True)))
    print("\n| Report | CPU s | Share of 0.2.0's |\n| --- | ---: | ---: |")
    for name, seconds in zip(ways, least, strict=True):
        print(f"| {name} | {seconds:.1f} | {seconds / least[0]:.0%} |")


def main() -> None:
    print("| Runs | Report, CPU s | Peak memory, MB | Computing on two cores, s | Report's share |")
    print("| ---: | ---: | ---: | ---: | ---: |")
    # A child's peak memory starts from its parent's, so this process has to stay small.
    with (
        ProcessPoolExecutor(1, get_context("spawn")) as helper,
        tempfile.TemporaryDirectory() as root,
    ):
        per_run = helper.submit(seconds_per_run).result()
        for runs in RUNS, 10 * RUNS:
            folder = Path(root, str(runs))
            helper.submit(write_study, folder, runs).result()
            seconds, megabytes = report_cost(folder)
            total = runs * PROBLEMS * len(ALGORITHMS)
            computing = total * per_run / 2
            print(
                f"| {total:,} | {seconds:.1f} | {megabytes:.0f} | {computing:,.0f} "
                f"| {seconds / computing:.1%} |"
            )
        against_the_release(Path(root, str(RUNS)), Path(root, "release"))


if __name__ == "__main__":
    main()
