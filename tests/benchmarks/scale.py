"""How busy a large cluster's workers are kept, in a simulation.

    python -m tests.benchmarks.scale

The driver, the scheduler and the store are the real ones, and their processor time is charged as
it is used. The price of a call and its latency are first measured on a real Ray. Runs are as large
as CEC 2017's at D = 30, and take 0.12 s on average. Failing nodes lose power, without a word, at
random times.
"""

import asyncio
import os
import random
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import psutil

from pipeline.execution.messages.gateway import GatewaySettings
from pipeline.execution.node.process_tree import kill_process_tree, mark
from pipeline.execution.ray.start import connect
from pipeline.store.writer import RunWriter, lock_study
from stats.store.parts import list_parts
from stats.store.standing import standing_runs
from tests.benchmarks.driver import STUDY
from tests.benchmarks.watching import watch
from tests.pipeline.execution.simulation import NO_VALUES, Host, Prices, Simulation, cell

RUN_SECONDS, CELLS, TRACE_ROWS, DIM = 0.12, 290, 60, 30
RUNS_A_CORE = 200


def call_prices(folder):
    """A call's processor time in the caller, and half its round trip, with a report's payload."""
    connect(GatewaySettings(None, 1, {"CPU": 1}, 30, 600, folder, b""))
    import ray

    class Echo:
        def report(self):
            return bytes(64_000)

    async def calls(actor, count):
        for _ in range(count):
            await actor.report.remote()

    actor = ray.remote(Echo).options(max_concurrency=3).remote()
    asyncio.run(calls(actor, 100))
    wall, processor = time.perf_counter(), time.process_time()
    asyncio.run(calls(actor, 2000))
    prices = (time.process_time() - processor) / 2000, (time.perf_counter() - wall) / 4000
    kill_process_tree(psutil.Process(), mark("benchmark", os.getpid()))
    return prices


def between_runs(runs=20_000):
    """What a real worker loses between two runs, from the rate of tiny ones."""
    with tempfile.TemporaryDirectory() as folder:
        watch(*STUDY, "dims=2", f"seeds={runs}", "cluster.workers=1", f"out={folder}")
        stored = (
            standing_runs(list_parts(Path(folder)), ["seconds"]).to_pandas().sort_values("finished")
        )
    later = stored[runs // 10 :]
    return (later.finished.max() - later.finished.min() - later.seconds.sum()) / len(later)


def busy_share(cores, a_node, failing, prices, run_seconds=RUN_SECONDS):
    chance, rng = random.Random(1), np.random.default_rng(1)
    runs = RUNS_A_CORE * cores
    means = {str(i): run_seconds * (0.5 + i / (CELLS - 1)) for i in range(CELLS)}
    missing = {cell("a", name): list(range(i, runs, CELLS)) for i, name in enumerate(means)}
    steps = np.arange(TRACE_ROWS).tobytes()

    def outcome():
        traces = {
            f"trace_{n}": rng.random(TRACE_ROWS).tobytes()
            for n in ("best", "mean_fitness", "diversity")
        }
        scalars = dict.fromkeys(("best", "error", "optimum", "violation"), chance.random())
        counts = dict.fromkeys(
            ("evaluations", "last_improvement", "outside_box", "failed_evaluations"), 1
        )
        rest = {"x": rng.random(DIM).tobytes(), "trace_evaluations": steps, "feasible": True}
        return NO_VALUES._replace(
            **traces, **scalars, **counts, **rest, trace_violation=bytes(8 * TRACE_ROWS)
        )

    def behave(_host, problem, _seed):
        return means[problem] * chance.uniform(0.8, 1.2), "ok"

    hosts = [Host(f"n{i}", a_node) for i in range(cores // a_node)]
    simulation = Simulation(hosts, behave, prices, outcome)
    for host in chance.sample(hosts, round(failing * len(hosts))):
        simulation.at(chance.uniform(0, RUNS_A_CORE * run_seconds), simulation.power_off, host)
    with tempfile.TemporaryDirectory() as name, lock_study(folder := Path(name)):
        with RunWriter(folder) as writer:
            simulation.study(missing, writer=writer)
        seconds = standing_runs(list_parts(folder), ["seconds"])["seconds"].to_numpy()
    assert len(seconds) == runs
    return runs, simulation.now, seconds.sum() / (cores * simulation.now)


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn")) as apart,
    ):
        call, latency = apart.submit(call_prices, folder).result()
    prices = Prices(call, latency, between_runs(), timed=True)
    print(
        f"Measured on Ray: a call {1e3 * call:.2f} ms, its way {1e3 * latency:.2f} ms, "
        f"between two runs {1e3 * prices.between_runs:.2f} ms.\n"
    )
    print("| Cores | Nodes | Failing | Runs | Seconds a run | Seconds in all | Busy |")
    print("| ---: " * 7 + "|")
    for cores, a_node, failing, seconds in [
        *((1000, 10, failing, RUN_SECONDS) for failing in (0, 0.01)),
        *((10_000, 50, failing, RUN_SECONDS) for failing in (0, 0.01)),
        (10_000, 50, 0, 1.0),
    ]:
        runs, took, busy = busy_share(cores, a_node, failing, prices, seconds)
        print(
            f"| {cores:,} | {cores // a_node} | {failing:.0%} | {runs:,} | {seconds} "
            f"| {took:.1f} | {busy:.1%} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
