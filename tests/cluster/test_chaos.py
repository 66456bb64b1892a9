"""Many faults at random, on three nodes. ``OPTRIAL_CHAOS_SEED`` picks other faults.

The seed fixes the faults and the run counts at which they come, but not what each process is doing
then. The faults that must repeat exactly are those of the scheduler's simulated clusters.
"""

import os
import random
import shutil
import time
from contextlib import suppress
from functools import partial

import psutil

from tests.cluster.cluster import PROBE, events
from tests.cluster.lab import HEAD
from tests.pipeline.harness import assert_once_in_mlflow, results
from tests.pipeline.tracking.servers import wait_until

RUNS = 20_000
STUDY = (
    *("algorithms=[{id:probe.py:Probe,seconds:0.004}]", "problems=probe.py:bowl", "budget=5"),
    *(f"seeds={RUNS}", "report.enabled=false"),
)
NODES = ("w1", "w2", "w3")
FAULTS = (
    *["kill a worker", "freeze a worker", "cut a node off"] * 3,
    *["kill an agent", "freeze an agent", "restart the driver"] * 2,
    *["freeze a worker as it starts", "freeze an agent as it starts"] * 2,
    "lose a node's power",
)


def test_a_study_in_chaos_equals_a_serial_one(lab):
    chance = random.Random(int(os.environ.get("OPTRIAL_CHAOS_SEED", 1)))
    head = lab.host("head")
    head.start_head()
    for name in NODES:
        lab.host(name).join()
    shutil.copy(PROBE, head.work)
    words = (
        *STUDY,
        f"cluster.address={HEAD}",
        "cluster.node_timeout=5",
        "time_limit=5",
        "out=chaos",
    )
    driver, ended_on_lost_disks = head.study(*words), 0

    def ended():
        return ended_on_lost_disks + sum(len(events(lab.host(name), "end")) for name in NODES)

    def find(actor, names):
        """The first of these nodes with such an actor, and that actor."""
        found = [(lab.host(n), p) for n in names for p in lab.host(n).processes(f"ray::{actor}")]
        return found[0] if found else None

    def successor(host, title):
        """Kill the actor and catch the next, unless that was the node's last chance."""
        for old in (known := set(host.processes(title))):
            with suppress(psutil.NoSuchProcess):
                old.kill()
        new = set()

        def settled():
            new.update(set(host.processes(title)) - known)
            return new or f"Leaving out node {host.name}" in driver.output

        wait_until(settled, pause=0.002)
        return next(iter(new), None)

    faults = chance.sample(FAULTS, len(FAULTS))
    moments = sorted(chance.randrange(100, RUNS * 3 // 4) for _ in faults)
    try:
        for moment, fault in zip(moments, faults, strict=True):
            actor = "Agent" if "agent" in fault else "Worker"
            order, delay = chance.sample(NODES, len(NODES)), chance.random()
            driver.wait_for(lambda moment=moment: ended() >= moment)
            host, process = driver.wait_for(partial(find, actor, order))
            print(f"after {ended()} runs: {fault} ({host.name})")
            if fault.endswith("as it starts"):
                process = successor(host, f"ray::{actor}") or process
                time.sleep(delay**3 * (2 if actor == "Worker" else 0.2))
            with suppress(psutil.NoSuchProcess):
                if fault.startswith("kill"):
                    process.kill()
                elif fault.startswith("freeze"):
                    process.suspend()  # and never thawed
            if fault == "cut a node off":
                host.unplug()
                time.sleep(1 + 6 * delay)
                host.plug_in()
            elif fault == "lose a node's power":
                ended_on_lost_disks += len(events(host, "end"))
                host.power_off()
                lab.host(host.name).join()
            elif fault == "restart the driver":
                for process in head.processes("out=chaos"):
                    process.kill()
                driver.process.wait()
                print(driver.output)
                driver = head.study(*words)
        driver.finish()
    finally:
        print(driver.output)
        driver.__exit__()

    with head.study(*STUDY, "cluster=serial", "tracking=off", "out=serial", HURRY="1") as serial:
        serial.finish()
    assert results(head.work / "chaos") == results(head.work / "serial")
    assert len(assert_once_in_mlflow(head.work / "chaos").runs) == RUNS
