"""Faults that nobody reports, on every node at once, and with no time limit to end them."""

import pytest

from tests.cluster.cluster import events
from tests.pipeline.harness import stored

IMPATIENT = "cluster.node_timeout=3"


def test_frozen_workers_are_replaced(cluster):
    cluster.hold_both()
    with cluster.study(IMPATIENT) as driver:
        driver.wait_for(cluster.both_started)
        for host in (cluster.w1, cluster.w2):
            host.catch("ray::Worker").suspend()
        cluster.release()
        assert "A worker was stuck" in driver.finish()
    cluster.assert_as_serial()


def test_workers_that_freeze_as_they_import_are_replaced(cluster):
    for host in (cluster.w1, cluster.w2):
        (host.work / "freeze-on-import").touch()
    with cluster.study(IMPATIENT) as driver:
        assert "its process was frozen for cluster.node_timeout=3" in driver.finish()
    assert [row["status"] for row in stored(cluster.folder)] == ["ok"] * 12


@pytest.mark.parametrize("module", ["worker.main", "node.agent"])
def test_actors_that_freeze_as_ray_starts_them_are_replaced(cluster, module):
    hosts = (cluster.w1, cluster.w2)
    for host in hosts:
        (host.work / f"freeze-at-pipeline.execution.{module}").touch()
    cluster.hold_both()
    with cluster.study(IMPATIENT) as driver:
        driver.wait_for(cluster.both_started)
        assert all((host.work / "frozen").exists() for host in hosts)
        cluster.release()
        driver.finish()
    assert [row["status"] for row in stored(cluster.folder)] == ["ok"] * 12


def test_workers_that_crash_as_they_import_stop_the_study_with_the_cause(cluster):
    for host in (cluster.w1, cluster.w2):
        (host.work / "crash-on-import").touch()
    with cluster.study() as driver:
        error = driver.finish(1).splitlines()[-1]
    assert "its workers do not start (its process was ended by signal 11" in error


def test_a_frozen_agent_leaves_neither_files_nor_solvers_behind(cluster):
    cluster.hold_both()
    (cluster.w2.work / "solver").touch()
    with cluster.study(IMPATIENT) as driver:
        driver.wait_for(cluster.both_started)
        assert cluster.w2.processes("sleep 1234")
        (agent := cluster.w2.catch("ray::Agent")).suspend()
        driver.wait_for(lambda: len(events(cluster.w2, "start")) > 1 and not agent.is_running())
        cluster.release()
        driver.finish()
    assert not list(cluster.w2.disk.glob("optrial*")) and not cluster.w2.processes("sleep 1234")
