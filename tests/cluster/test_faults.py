"""One fault at a time, on a head without cores and two nodes with one each."""

import json
import re
import shutil
from pathlib import Path

import pytest

from tests.cluster.cluster import PROBE, QUIET, STUDY, events
from tests.cluster.lab import ADDRESSES, HEAD
from tests.pipeline.harness import stored, write
from tests.pipeline.tracking.servers import wait_until


def install(host, version, stiffness):
    metadata = f"Metadata-Version: 2.1\nName: steel\nVersion: {version}\n"
    files = {"steel-1.dist-info/METADATA": metadata, "steel-1.dist-info/top_level.txt": "steel"}
    write(host.disk / "site", files | {"steel.py": f"STIFFNESS = {stiffness}"})


def test_files_reach_each_node_once_and_are_removed(cluster):
    (cluster.head.work / "mesh.bin").write_bytes(bytes(2**22))
    problems = "problems=[{id:probe.py:bowl,files:[mesh.bin]}]"
    cluster.hold_both()
    with cluster.study(problems) as driver:
        driver.wait_for(cluster.both_started)
        for host in (cluster.w1, cluster.w2):
            assert len(list(host.disk.rglob("mesh.bin"))) == 1
        cluster.release()
        driver.finish()
    assert {row["host"] for row in stored(cluster.folder)} == {"w1", "w2"}
    assert all(row["cpu"] for row in stored(cluster.folder))
    for host in (cluster.w1, cluster.w2):
        assert not list(host.disk.glob("optrial*"))
        wait_until(
            lambda host=host: not host.processes("ray::Worker") + host.processes("ray::Agent")
        )
    cluster.assert_as_serial(problems)


def test_a_node_on_which_runs_fail_is_named_and_left_out(cluster):
    (cluster.w2.work / "broken").touch()
    (cluster.w1.work / "hold").touch()
    with cluster.study("seeds=30") as driver:
        driver.wait_for(lambda: len(events(cluster.w2, "start")) > 20)
        cluster.release(cluster.w1)
        assert "Leaving out node w2" in driver.finish()
    cluster.assert_as_serial("seeds=30")


@pytest.mark.parametrize(
    ("version", "complaint"),
    [("1.0", "steel is 1.0 there but 2.0 on the driver"), ("2.0", "the source of steel differs")],
)
def test_a_node_with_another_package_computes_nothing(cluster, version, complaint):
    install(cluster.head, "2.0", 100)
    install(cluster.w1, "2.0", 100)
    install(cluster.w2, version, 90)
    source = "import optcore, steel\nbeam = optcore.Problem(lambda x: steel.STIFFNESS, [0], [1])"
    write(cluster.head.work, {"beam.py": source})
    (cluster.w1.work / "hold").touch()
    with cluster.study("problems=beam.py") as driver:
        driver.wait_for(lambda: complaint in driver.output)
        cluster.release(cluster.w1)
        assert "Leaving out node w2" in driver.finish()
    assert [row["best"] for row in stored(cluster.folder)] == [100] * 12


def test_a_frozen_worker_is_ended_at_the_time_limit(cluster):
    (cluster.w2.work / "hold").touch()
    words = ("seeds=60", "algorithm.Probe.seconds=0.3")
    with cluster.study(*words, "time_limit=5") as driver:
        driver.wait_for(lambda: events(cluster.w2, "start"))
        (worker,) = cluster.w2.processes("ray::Worker")
        worker.suspend()
        cluster.release(cluster.w2)
        assert "A worker was stuck on node w2" in driver.finish()
    assert not worker.is_running()
    assert [row["status"] for row in stored(cluster.folder)] == ["ok"] * 60


def test_runs_go_on_while_the_head_is_paused(cluster):
    cluster.hold_both()
    with cluster.study() as driver:
        driver.wait_for(cluster.both_started)
        (head,) = cluster.head.processes("gcs/gcs_server")
        head.suspend()
        try:
            cluster.release(cluster.w1)
            driver.wait_for(lambda: len(events(cluster.w1, "end")) >= 11)
        finally:
            head.resume()
        cluster.release(cluster.w2)
        driver.finish()
    cluster.assert_as_serial()


def test_a_head_that_stays_silent_stops_the_study_in_one_line(cluster):
    cluster.hold_both()
    with cluster.study("cluster.head_timeout=10") as driver:
        driver.wait_for(cluster.both_started)
        (head,) = cluster.head.processes("gcs/gcs_server")
        head.suspend()
        try:
            assert "cluster.head_timeout" in driver.finish(1).splitlines()[-1]
        finally:
            head.resume()


def test_a_node_that_is_cut_off_stalls_nobody_and_comes_back(cluster):
    cluster.hold_both()
    words = ("seeds=80", "algorithm.Probe.seconds=0.2")
    with cluster.study(*words, "cluster.node_timeout=8") as driver:
        driver.wait_for(cluster.both_started)
        cluster.w2.unplug()
        cluster.release()
        driver.wait_for(lambda: "No word from node w2" in driver.output)
        assert len(events(cluster.w1, "end")) > 3
        (cluster.w1.work / "hold").touch()
        cluster.w2.plug_in()
        driver.wait_for(lambda: len(events(cluster.w2, "end")) > 3)
        cluster.release(cluster.w1)
        driver.finish()
    assert sorted(row["seed"] for row in stored(cluster.folder)) == list(range(1, 81))


def test_the_autoscaler_is_asked_for_more_until_the_driver_and_its_gateway_are_killed(cluster):
    def status():
        return cluster.head.run("ray", "status", f"--address={HEAD}")

    cluster.hold_both()
    with cluster.study("seeds=5000") as driver:
        asked = r"{'CPU': 1.0}: \d{3,}\+ pending"
        driver.wait_for(lambda: cluster.both_started() and re.search(asked, status()))
        processes = cluster.head.processes("seeds=5000") + cluster.head.processes("ray.gateway")
        assert len(processes) == 2
        for process in processes:
            process.suspend()
        for process in processes:
            process.kill()
        wait_until(lambda: "{'CPU': 1.0}" not in status())


def test_a_killed_driver_leaves_no_files_on_the_nodes(cluster):
    cluster.hold_both()
    with cluster.study("seeds=5001") as driver:
        driver.wait_for(cluster.both_started)
        (process,) = cluster.head.processes("seeds=5001")
        process.kill()
        wait_until(lambda: not cluster.head.processes("ray.gateway"))
    for host in (cluster.w1, cluster.w2):
        assert not list(host.disk.glob("optrial*"))


def test_a_second_study_gets_its_share_and_nobody_s_worker_restarts(cluster):
    words = ("algorithm.Probe.seconds=0.2", "seeds=100000")
    with cluster.study(*words) as first:
        first.wait_for(cluster.both_started)
        with cluster.study("algorithm.Probe.seconds=0.2", "seeds=20", "out=second") as second:
            second.finish()
        assert first.process.poll() is None
    workers = [set(events(host, "start")) for host in (cluster.w1, cluster.w2)]
    assert sum(map(len, workers)) <= 4 and min(map(len, workers)) == 1


def test_a_laptop_drives_the_cluster(cluster):
    pytest.importorskip("grpc")
    laptop = cluster.lab.host("laptop")
    shutil.copy(PROBE, laptop.work)
    address = f"cluster.address=ray://{ADDRESSES['head']}:10001"
    with laptop.study(*STUDY, *QUIET, address, "out=here") as driver:
        driver.finish()
    cluster.folder = laptop.work / "here"
    assert {row["host"] for row in stored(cluster.folder)} <= {"w1", "w2"}
    cluster.assert_as_serial()


def test_a_laptop_joins_again_when_ray_s_server_for_it_dies_as_it_starts(cluster):
    pytest.importorskip("grpc")
    laptop, server = cluster.lab.host("laptop"), "--mode=specific-server"
    shutil.copy(PROBE, laptop.work)
    earlier = set(cluster.head.processes(server))
    words = (f"cluster.address=ray://{ADDRESSES['head']}:10001", "cluster.node_timeout=15")
    with laptop.study(*STUDY, *QUIET, *words, "out=again") as driver:
        wait_until(lambda: set(cluster.head.processes(server)) - earlier, pause=0.002).pop().kill()
        assert "client server did not start; trying again" in driver.finish()
    assert len(stored(laptop.work / "again")) == 12


def test_a_node_that_rounds_differently_enters_the_audit(cluster):
    if "fma" not in Path("/proc/cpuinfo").read_text():
        pytest.skip("this CPU has no fused multiply-add to do without")
    cluster.retire(cluster.w2)
    cluster.w2 = cluster.node("w2", NUMBA_CPU_NAME="generic")
    cluster.hold_both()
    with cluster.study("report.enabled=true") as driver:
        driver.wait_for(cluster.both_started)
        cluster.release()
        assert "round differently" in driver.finish()
    cluster.retire(cluster.w2)
    audit = json.loads((cluster.folder / "report/stats.json").read_text())["audit"]
    assert "mixed_machines" in [entry["kind"] for entry in audit]


def test_a_node_short_of_memory_is_left_out(cluster):
    cluster.retire(cluster.w2)
    cluster.w2 = cluster.node("w2", RAY_memory_usage_threshold="0.001")
    (cluster.w1.work / "hold").touch()
    with cluster.study() as driver:
        driver.wait_for(lambda: "Leaving out node w2" in driver.output)
        cluster.release(cluster.w1)
        assert "short of memory" in driver.finish()
    cluster.retire(cluster.w2)
    cluster.assert_as_serial()


def test_a_slow_run_goes_on_elsewhere_when_its_node_loses_power(cluster):
    words = ("algorithms=de", "problems=probe.py:slow", "seeds=1", "budget=150")
    with cluster.study(*words, "cluster.spread=false", "cluster.node_timeout=8") as driver:
        hosts = (cluster.w1, cluster.w2)
        busy = driver.wait_for(lambda: [h for h in hosts if len(events(h, "call")) > 100])[0]
        busy.power_off()
        assert "Going on from the logged evaluations" in driver.finish()
    assert sum(len(events(host, "call")) for host in hosts) < 150 + 30
    cluster.assert_as_serial(*words)


def test_a_relative_path_means_the_drivers_file_on_every_node(cluster):
    source = """
        import os, numpy, optcore

        def cost(x):
            return float(numpy.loadtxt("load.txt")) + float(os.environ["OFFSET"])

        beam = optcore.Problem(cost, [0], [1])
    """
    write(cluster.head.work, {"beam.py": source, "load.txt": "1"})
    write(cluster.w2.work, {"load.txt": "100"})
    words = ("algorithms=de", "problems=beam.py", "budget=5", "seeds=12", f"out={cluster.name}")
    with cluster.head.study(*words, *QUIET, f"cluster.address={HEAD}", OFFSET="0.5") as driver:
        driver.finish()
    assert [row["best"] for row in stored(cluster.folder)] == [1.5] * 12
