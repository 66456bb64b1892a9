"""A head that computes too, so that Ray would rather send further work to an idle node."""

import re
import shutil

import pytest

from tests.cluster.cluster import PROBE, QUIET, STUDY
from tests.cluster.lab import HEAD
from tests.pipeline.harness import stored
from tests.pipeline.tracking.servers import wait_until


def test_a_dead_node_does_not_keep_a_laptop_from_the_autoscaler(lab):
    pytest.importorskip("grpc")
    head, node, laptop = map(lab.host, ("head", "w1", "laptop"))
    head.start_head("--num-cpus=1", "--ray-client-server-port=10001")
    node.join()
    shutil.copy(PROBE, laptop.work)

    def status():
        return head.run("ray", "status", f"--address={HEAD}")

    node.power_off()
    (head.work / "hold").touch()  # until a run is timed, the work is worth more nodes
    words = ("seeds=120", "cluster.head_timeout=15")
    address = f"cluster.address=ray://{head.address}:10001"
    with laptop.study(*STUDY, *QUIET, *words, address, "out=here") as driver:
        driver.wait_for(lambda: re.search(r"{'CPU': 1.0}: \d+\+ pending", status()))
        (head.work / "hold").unlink()
        driver.finish()
    assert len(stored(laptop.work / "here")) == 120
    wait_until(lambda: "+ pending" not in status())  # refreshed every 5 s
