"""A real MLflow server dies under the real command, and comes back."""

import threading

import pytest

from tests.pipeline.harness import MINE, Driver, Gate, assert_once_in_mlflow, results
from tests.pipeline.tracking.servers import wait_until


@pytest.mark.slow
def test_a_server_stopped_and_restarted_in_mid_study_ends_with_every_run_once(
    project, command, undisturbed, server, proxy
):
    gate, study = Gate(project, free=6), project / "outage"
    command(*MINE, *gate.words, "seeds=6", f"out={study}")  # for the tracker to start on
    once = threading.Lock()

    def kill_server_when_a_run_is_nearly_whole(method, path):
        if path.endswith("runs/update") and once.acquire(blocking=False):
            server.stop()

    proxy.fault = kill_server_when_a_run_is_nearly_whole
    uri = proxy.uri.replace("//", "//ann:s3cret@")
    words = (*MINE, *gate.words, "seeds=12", f"out={study}", f"tracking.uri={uri}")
    with Driver(project, *words, "cluster=serial") as driver:
        try:
            driver.wait_for(lambda: "Cannot log to the MLflow server" in driver.output)
            assert len(results(study)) == 6
        finally:
            # The server restarts out of reach, so that its slow start uses up no patience.
            proxy.fault = lambda method, path: 503
            server.stop()
            server.start()
        gate.open()
        wait_until((study / "report" / "index.html").exists)
        proxy.fault = lambda method, path: None
        output = driver.finish()
    assert "Could not log" not in output

    assert results(study) == undisturbed(12)
    logged = assert_once_in_mlflow(study, server.uri)
    assert [run.info.status for run in logged.summaries] == ["FINISHED"]
    assert all(set(logged.files(run)) == {"best.json", "trace.csv"} for run in logged.runs)
    assert f"Dashboard: {proxy.uri}/#/experiments/" in output
    for file in filter(lambda path: path.is_file(), project.rglob("*")):  # the output too
        assert b"s3cret" not in file.read_bytes(), file
