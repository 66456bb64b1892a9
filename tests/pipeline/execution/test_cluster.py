"""Joining an existing cluster, whose nodes come and go."""

import pytest

from tests.pipeline.execution.nodes import Nodes
from tests.pipeline.harness import (
    EXPOSED,
    MINE,
    Driver,
    Gate,
    assert_once_in_mlflow,
    results,
    stored,
    write,
)
from tests.pipeline.tracking.servers import free_port


@pytest.fixture(scope="module")
def nodes():
    with Nodes() as cluster:
        yield cluster


@pytest.mark.slow
def test_a_study_moves_from_a_killed_node_to_one_that_joins_later(
    project, undisturbed, nodes, tmp_path
):
    expected, gate = undisturbed(12), Gate(project, free=4)
    write(tmp_path, {"old/numba-0.1.dist-info/METADATA": "Name: numba\nVersion: 0.1\n"})
    words = (*MINE, *gate.words, "seeds=12", "report.enabled=false")
    first = nodes.add()
    with Driver(project, *words, f"cluster.address={nodes.address}", env=nodes.env) as driver:
        driver.wait_for(gate.waiting)
        for name in ("walk.py", "steps.py", "bowl.py"):  # later nodes share no disk with the user
            (project / name).unlink()
        nodes.kill(first)
        unfit = nodes.add(PYTHONPATH=str(tmp_path / "old"))
        driver.wait_for(lambda: "Leaving out node" in driver.output)
        gate.open()
        last = nodes.add()
        output = driver.finish()
    nodes.kill(unfit)
    nodes.kill(last)
    assert "repeating" in output and "numba is 0.1 there" in output
    assert results(project / "studies/study") == expected
    assert_once_in_mlflow(project / "studies/study")


@pytest.mark.slow
def test_a_package_that_a_node_lacks_is_reported_before_anything_runs(project, nodes, tmp_path):
    write(tmp_path, {"site/only_on_the_driver.py": ""})
    write(project, {"steps.py": "import only_on_the_driver\nstep = None"})
    nodes.add()
    env = nodes.env | {"PYTHONPATH": str(tmp_path / "site")}
    with Driver(
        project, *MINE, f"cluster.address={nodes.address}", "tracking=off", env=env
    ) as driver:
        output = driver.finish(1)
    assert "cannot run this study: steps.py, line 1: ModuleNotFoundError" in output
    assert "only_on_the_driver" in output and "Traceback" not in output
    assert results(project / "studies/study") == []


@pytest.mark.slow
@pytest.mark.parametrize("joined", [False, True])
def test_no_other_account_can_write_to_a_workers_folders(project, nodes, joined):
    write(project, {"bowl.py": EXPOSED})
    words = (*MINE, "seeds=1", "verify=false", "tracking=off", "report.enabled=false")
    node = nodes.add()
    where = f"cluster.address={nodes.address}" if joined else "cluster.workers=1"
    with Driver(project, *words, where, env=nodes.env if joined else None) as driver:
        assert "1/1 runs" in driver.finish()
    nodes.kill(node)


def test_an_unreachable_cluster_gets_one_line(command):
    address = f"127.0.0.1:{free_port()}"
    answer = command(*MINE, "cluster=embedded", f"cluster.address={address}", code=1)
    assert f"cannot reach the Ray cluster at {address}" in answer.err
    assert answer.err.count("\n") == 1


@pytest.mark.slow
def test_a_run_that_used_a_nodes_own_module_is_no_result(project, tmp_path):
    write(tmp_path, {"here/load.py": "VALUE = 1", "there/load.py": "VALUE = 100"})
    cost = "lambda x: __import__('lo' + 'ad').VALUE"
    write(project, {"beam.py": f"import optcore\nbeam = optcore.Problem({cost}, [0], [1])"})
    words = ("algorithms=de", "problems=beam.py", "seeds=2", "budget=5", "tracking=off")
    with Nodes() as own:
        own.add(PYTHONPATH=str(tmp_path / "there"))
        env = own.env | {"PYTHONPATH": str(tmp_path / "here")}
        with Driver(project, *words, f"cluster.address={own.address}", env=env) as driver:
            assert "the module load on" in driver.finish(1)
    assert [row["status"] for row in stored(project / "studies/study")] == ["failed"] * 2
