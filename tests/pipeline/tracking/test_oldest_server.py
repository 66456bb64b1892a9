"""The oldest MLflow server that optrial supports. `make test-oldest-mlflow` installs it."""

import json
import os

import pytest
import requests

from tests.pipeline.tracking.servers import MlflowServer
from tests.pipeline.tracking.studies import (
    Logged,
    failed_row,
    finished,
    make_study,
    many_problems,
    row,
    sync,
    write_report,
)
from tests.pipeline.tracking.test_cells import check_a_cell_follows_its_running_study
from tests.pipeline.tracking.test_server import check_two_studies_of_one_name


@pytest.fixture(scope="module")
def uri(tmp_path_factory):
    if not (program := os.environ.get("OPTRIAL_OLD_MLFLOW")):
        pytest.skip("OPTRIAL_OLD_MLFLOW does not name an older mlflow command")
    with MlflowServer(tmp_path_factory.mktemp("old"), program=program) as server:
        yield server.uri


def test_odd_labels_and_values_arrive(tmp_path, uri):
    check_two_studies_of_one_name(tmp_path, uri)


def test_a_cell_follows_its_running_study(tmp_path, uri):
    check_a_cell_follows_its_running_study(tmp_path / "running", uri)


def test_more_problems_than_a_description_can_link_to(tmp_path, uri):
    study = many_problems(tmp_path / "many", [f"cec2017/f{number}" for number in range(70)])
    assert len(sync(study, uri).runs) == len(Logged(study, uri, cells=True).runs) == 70
    description = Logged(study, uri, cells=True).description()
    assert 4800 < len(description) <= 5000
    assert ("/runs?" in description) == requests.get(f"{uri}/version").text.startswith("3.")


def test_long_settings_a_retry_and_a_report_that_is_written_again(tmp_path, uri):
    settings = json.dumps({"weights": list(range(2000))})
    study = make_study(tmp_path / "changing", [row(1, settings=settings), failed_row(2)])
    sync(study, uri)
    write_report(make_study(study, [row(2, finished=1.8e9)]), {"jade": 1.0}, "old.svg")
    sync(study, uri)
    write_report(study, {"jade": 1.0}, "new.svg")
    logged = sync(study, uri)
    assert logged.statuses() == finished([1, 2]) and len(logged.superseded()) == 1
    assert [name for name in logged.files(*logged.summaries) if "svg" in name] == [
        "report/figures/new.svg"
    ]
