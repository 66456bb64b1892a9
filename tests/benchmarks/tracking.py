"""How fast one tracker fills MLflow, and in how much memory.

    python -m tests.benchmarks.tracking [rates] [cells] [memory] [--seeds 51]

The stores are simulated: each run is one real JADE run on CEC 2017 F5 at D = 30, with its errors
scaled at random. The CEC 2017 study has the real shape, 10 algorithms x 29 problems x 51 runs.

- rates: single runs a second, and how fast a rerun finds that none is missing. The tracker's logic
  runs in this process, and the clock starts once the cells are logged.
- cells: the CEC 2017 study and its report, with tracking.detail=cells, to a server on this machine.
  The clock runs from the start of a real tracker to its end.
- memory: the peak of a real tracker on 10 x 100 x 1,000 runs of 100 evaluations, through the whole
  cells and the first 10,000 single runs.
"""

import argparse
import json
import os
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import psutil
import pyarrow as pa

import optcore
import stats
from pipeline.store.manifest import write_manifest
from pipeline.store.parts import write_part
from pipeline.tracking import Tracker
from pipeline.tracking.process import SETTINGS
from stats.store.schema import SCHEMA
from tests.pipeline.tracking.servers import MlflowServer, has_postgres, new_database, postgres
from tests.pipeline.tracking.studies import Logged, row, syncing

ALGORITHMS = 10
PARTS = ("rates", "cells", "memory")


def simulate(folder: Path, problems: int, seeds: int, budget: int = 300_000) -> Path:
    """Write a study with a part for each problem."""
    problem, jade = optcore.get_problem("cec2017/f5", dim=30), optcore.get_algorithm("jade")
    result = optcore.minimize(problem, jade, budget=budget, seed=1)
    trace = {f"trace_{name}": values.tolist() for name, values in vars(result.trace).items()}
    real = row(1, budget=budget, dim=30, settings=json.dumps(jade.settings()), x=result.x.tolist())
    real |= {"host": "node-1", "cpu": "Xeon", "rounding": "0123abcd", "outside_box": 0, **trace}
    copies = pa.Table.from_pylist([real], SCHEMA).take(np.zeros(ALGORITHMS * seeds, int))
    (folder / "runs").mkdir(parents=True)
    rng, cells = np.random.default_rng(1), []
    for number in range(problems):
        mine = [
            {"key": f"{number}-{a}", "algorithm": f"a{a}", "problem": f"simulated/f{number + 1}"}
            for a in range(ALGORITHMS)
        ]
        errors = np.outer(rng.lognormal(size=len(copies)), result.trace.best - problem.optimum)
        columns = {name: np.repeat([cell[name] for cell in mine], seeds) for name in mine[0]}
        columns |= {"seed": np.tile(np.arange(1, seeds + 1), ALGORITHMS), "error": errors[:, -1]}
        columns |= {"best": errors[:, -1] + 500, "trace_best": list(errors + 500)}
        table = pa.table({name: columns.get(name, copies[name]) for name in SCHEMA.names}, SCHEMA)
        write_part(folder / "runs" / f"{number:04}.parquet", table)
        cells += [
            cell | {"dim": 30, "budget": budget, "seeds": [*range(1, seeds + 1)]} for cell in mine
        ]
    manifest = {
        "algorithms": [{"label": f"a{a}"} for a in range(ALGORITHMS)],
        "problems": [
            {"label": c["problem"], "dim": 30, "optimum": 500} for c in cells[::ALGORITHMS]
        ],
        "cells": cells,
    }
    write_manifest(folder, manifest)
    return folder


def cpu_seconds(processes: list[psutil.Process]) -> float:
    """Of these processes and all their descendants, ended or not."""
    family = [member for head in processes for member in (head, *head.children(recursive=True))]
    try:
        return sum(sum(member.cpu_times()[:4]) for member in family)
    except psutil.NoSuchProcess:  # its time has just passed to its parent
        return cpu_seconds(processes)


def timed(action: Callable[[], None]) -> tuple[float, float, float]:
    """Wall seconds, this process's CPU seconds and its servers'."""
    servers = psutil.Process().children()
    wall, own, theirs = time.perf_counter(), time.process_time(), cpu_seconds(servers)
    action()
    return time.perf_counter() - wall, time.process_time() - own, cpu_seconds(servers) - theirs


def rate(name: str, folder: Path, uri: str | None, problems: int, seeds: int) -> None:
    runs, study = ALGORITHMS * problems * seeds, simulate(folder / name, problems, seeds)
    follower = syncing(study, uri)
    opening, _, _ = timed(lambda: follower.update(stop=lambda: True))
    wall, own, theirs = timed(follower.update)
    recheck, _, _ = timed(syncing(study, uri).update)
    server = f"{1000 * theirs / runs:.1f}" if uri else "-"
    print(
        f"| {name} | {runs:,} | {opening:.0f} | {runs / wall:,.0f} | {1000 * own / runs:.1f} "
        f"| {server} | {runs / recheck:,.0f} |",
        flush=True,
    )


def rates(folder: Path, seeds: int) -> None:
    print(
        "| MLflow store | Runs | Opening and cells, s | Runs a second | Tracker CPU, ms a run "
        "| Server CPU, ms a run | Runs checked a second on a rerun |\n| --- |" + " ---: |" * 6
    )
    rate("Embedded", folder, None, 29, seeds)
    if has_postgres():
        with postgres() as address:
            rate("PostgreSQL, directly", folder, new_database(address, "direct"), 29, seeds)
    with MlflowServer(folder) as server:
        rate("Server with SQLite", folder, server.uri, 1, min(seeds, 20))


def cells(folder: Path, seeds: int) -> None:
    study = simulate(folder / "cells", 29, seeds)
    stats.analyse_inputs([study], study / "report")
    with MlflowServer(folder) as server:
        tracker, start = Tracker(study, server.uri, detail="cells"), time.perf_counter()
        tracker.start()
        outcome, seconds = tracker.finish(), time.perf_counter() - start
        assert outcome.complete, outcome.message
        logged = len(Logged(study, server.uri, cells=True).runs)
    files = sum(path.is_file() for path in (study / "report").rglob("*"))
    print(f"\n{logged} cells of {seeds} runs and a report of {files} files: {seconds:.0f} s")


def memory(folder: Path, seeds: int) -> None:
    seeds = 1000 if seeds == 51 else seeds
    runs, tracker = 1000 * seeds, Tracker(simulate(folder / "memory", 100, seeds, budget=100))
    tracker.start()
    process, peak = psutil.Process(tracker._child.process.pid), 0
    while tracker.status.waiting is None or tracker.status.waiting > max(runs - 10_000, 0):
        assert not tracker.status.error, tracker.status
        peak = max(peak, process.memory_info().rss)
        time.sleep(0.02)
    tracker.stop()
    print(f"\nPeak memory of the tracker for {runs:,} runs: {peak / 1e6:.0f} MB")


def main(parts: Sequence[str] = PARTS[:2], seeds: int = 51) -> None:
    os.environ.update(SETTINGS)
    for part in parts:
        with tempfile.TemporaryDirectory() as scratch:
            {"rates": rates, "cells": cells, "memory": memory}[part](Path(scratch), seeds)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*", default=PARTS[:2], help=" ".join(PARTS))
    parser.add_argument("--seeds", type=int, default=51)
    main(**vars(parser.parse_args()))
