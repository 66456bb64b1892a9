"""What a tuning costs beside its runs: python -m tests.benchmarks.tuning [overhead] [busy]

`overhead` compares the processor time of a serial tuning with that of its runs, which take about
10 ms. `busy` gives the real search, driver and scheduler 100 simulated workers.
"""

import math
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import numpy as np

import pipeline
from pipeline.config.cluster import Cluster
from pipeline.config.overrides import parse_overrides
from pipeline.execution.collector import ResultCollector
from pipeline.execution.ray.executor import RayExecutor
from pipeline.execution.serial import SerialExecutor
from pipeline.execution.worker import tasks
from pipeline.interrupts import Interrupts
from pipeline.plan.prepare import prepare
from pipeline.store.writer import RunWriter, lock_study
from pipeline.study import StudyCommand
from pipeline.tuning.design import TuningDesign
from pipeline.tuning.search import Search
from pipeline.user_code.loader import Loader
from pipeline.validity.rounds import Round
from tests.pipeline.execution.simulation import NO_VALUES, Host, Prices, Simulation

ALGORITHMS = "hpsode,pgs_pso,mhde,pso_grg,jadegbo,lshade"


def overhead(folder):
    spent = {"run_trial": [], "_search": [], "compute": []}

    def timed(owner, name):
        function = getattr(owner, name)

        def call(*arguments, **keywords):
            started = time.process_time()
            try:
                return function(*arguments, **keywords)
            finally:
                spent[name].append(time.process_time() - started)

        return mock.patch.object(owner, name, call)

    keys = {"algorithms": "pso", "problems": "cec2014", "dims": 10, "budget": 20_000, "seeds": 1}
    keys |= {"cluster": "serial", "tracking": False, "report": False, "progress": False}
    pipeline.run_study(**keys, out=folder / "warm")  # loads the kernels
    with (
        timed(tasks, "run_trial"),
        timed(StudyCommand, "_search"),
        timed(SerialExecutor, "compute"),
    ):
        pipeline.tune(**keys, out=folder / "tuning")
    runs, (whole,) = sum(spent["run_trial"][:1000]), spent["_search"]
    batches = sum(spent["compute"][:-1])  # the last is the test
    storing, own = batches - runs, whole - batches
    print(f"1,000 runs of {runs:.1f} ms, and {storing:.2f} ms to hand out and store each")
    print(f"the search's own work: {own:.2f} ms a run")
    print(f"with runs of 10 ms that is {own / (10 + storing + own):.0%} of the time")


def busy(folder, seconds=2.0):
    """Runs take `seconds` on average. Problems differ tenfold, and runs on one by a factor."""
    words = [f"algorithms={ALGORITHMS}", "problems=cec2014", "dims=10", f"out={folder}"]
    study = prepare(
        parse_overrides([*words, "tuning.enabled=true", "tuning.runs=5000"]), Loader({})
    )
    design, rng = TuningDesign(study), np.random.default_rng(1)
    problems = sorted({cell.problem.spec.id for cell in study.plan.cells})
    costs = np.geomspace(1, 10, len(problems))
    cost = dict(zip(problems, rng.permutation(costs * seconds / costs.mean()), strict=True))
    worked = []

    def behave(host, problem, seed):
        return cost[problem] * math.exp(0.3 * rng.standard_normal()), "ok"

    hosts = [Host(f"node{n}", 10) for n in range(10)]
    simulation = Simulation(
        hosts,
        behave,
        Prices(timed=True),
        lambda: NO_VALUES._replace(best=rng.random(), feasible=True),
    )
    record = simulation.record
    cluster = Cluster(address="simulated")
    executor = RayExecutor(simulation, cluster, None, record, Interrupts(), lambda: simulation.now)

    def step(state, costs, check, asked):
        with RunWriter(folder) as writer:
            round = Round(state, state.missing, set(), False, True, set(), record.notice)
            batch = ResultCollector(folder, round, costs, writer, record)
            batch.progress.later = design.runs - asked
            executor.compute(batch)
            batch.close()
        worked.append(batch.progress.status().work_done)

    with lock_study(folder):
        Search(study, design, step).run()
    share = sum(worked) / (100 * simulation.now)
    print(f"{design.runs:,} runs of {sum(worked) / design.runs:.1f} s in {len(worked)} steps")
    print(f"100 workers were busy for {share:.0%} of {simulation.now:.0f} s")


if __name__ == "__main__":
    for name in sys.argv[1:] or ("overhead", "busy"):
        with tempfile.TemporaryDirectory() as scratch:
            {"overhead": overhead, "busy": busy}[name](Path(scratch))
