"""Ray's memory monitor goes by the whole machine, so this test must run by itself."""

import os

import psutil
import pytest

from tests.pipeline.harness import Driver, table, write

MODEL = """
    import time, optcore

    def small(x):
        return float(x @ x)

    def large(x):
        mesh = []
        for _ in range(40):
            mesh.append(b"x" * 10**8)
            time.sleep(0.02)
        time.sleep(30)
        return 0.0

    rest = optcore.Problem(small, [0, 0], [1, 1], name="rest")
    hog = optcore.Problem(large, [0, 0], [1, 1], name="hog")
"""
SWEEP = """
    algorithms: [random_search]
    budget: 1
    parts:
      hog: {problems: ["model.py:hog"], seeds: 1}
      rest: {problems: ["model.py:rest"], seeds: 5}
"""


@pytest.mark.skipif(psutil.virtual_memory().available < 8e9, reason="it needs 8 GB of memory")
def test_a_run_that_ray_kills_for_memory_fails_by_name_and_the_node_is_not_blamed(tmp_path):
    write(tmp_path, {"model.py": MODEL, "s.yaml": SWEEP})
    memory = psutil.virtual_memory()
    threshold = (memory.total - memory.available + 2.5e9) / memory.total
    env = os.environ | {"RAY_memory_usage_threshold": str(threshold)}
    words = ("+sweep=s.yaml", "tracking=off", "report.enabled=false", "cluster.workers=2", "out=s")
    with Driver(tmp_path, *words, env=env) as driver:
        output = driver.finish(1)
    assert "on hog (dim 2), seed 1: OutOfMemory" in output and "Leaving out" not in output
    assert sorted(row["status"] for row in table(tmp_path / "s")) == ["failed"] + ["ok"] * 5
