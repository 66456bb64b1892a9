"""The tracker's logic on the embedded store, in this process."""

import json
import math
import ntpath
import os
import shutil
import sqlite3
from collections import defaultdict
from contextlib import closing
from unittest import mock

import pyarrow as pa
import pytest
from mlflow import MlflowClient
from mlflow.entities import ViewType

from pipeline.store.journal import Journal, new_name, seal
from pipeline.store.report import write_conditions
from pipeline.tracking import stored_study
from pipeline.tracking.errors import explain
from pipeline.tracking.internals import tables as known_tables
from pipeline.tracking.location import locate
from pipeline.tracking.writers.sql import SqlWriter
from stats.colours import algorithm_colours
from stats.inputs import read_inputs
from stats.store.conditions import Conditions
from stats.store.schema import SCHEMA
from tests.pipeline.tracking.studies import (
    ODD_LABELS,
    TRACEBACK,
    Logged,
    add_part,
    failed_row,
    finished,
    infeasible_row,
    key_of,
    make_study,
    odd_study,
    row,
    sync,
    syncing,
    write_report,
)


def colours_of(study):
    return algorithm_colours(read_inputs([study]).algorithms)


def experiments(logged):
    """Their names, each of which has one of cells."""
    names = {experiment.name for experiment in logged.client.search_experiments()} - {"Default"}
    studies = {name for name in names if not name.endswith(" (cells)")}
    assert names - studies == {f"{name} (cells)" for name in studies}
    return studies


def test_a_run_has_a_name_parameters_metrics_a_curve_and_artifacts(root):
    logged = sync(make_study(root / "study", [row(2)], {"jade": "JADE small"}))
    (run,) = logged.runs
    assert logged.experiment.name == "study"
    assert run.info.run_name == "JADE small on cec2017/f1 D2 seed 2"
    assert run.info.end_time - run.info.start_time == 250
    expected = {"algorithm": "JADE small", "dim": "2", "budget": "10000", "population": "100"}
    assert run.data.params.items() >= expected.items()
    assert run.data.metrics.items() >= {"best": 102, "error": 2, "evaluations": 10_000}.items()
    assert logged.curve(run, "error")[2:5] == [
        (100, 200),
        (200, 100),
        (300, pytest.approx(200 / 3)),
    ]
    assert set(logged.files(run)) == {"best.json", "trace.csv"}


def test_the_bulk_path_writes_the_same_rows_as_the_public_client(root, monkeypatch):
    def contents(logged):
        runs = {}
        with closing(sqlite3.connect(root / "mlflow.db")) as db:
            for run in logged.runs:
                run_id = run.info.run_id
                folder = f"{logged.experiment.artifact_location}/{run_id}"
                own = {run_id: "id", f"{folder}/artifacts": "uri"}
                read = run.to_dictionary()
                for name in ("run_id", "artifact_uri", "experiment_id"):
                    read["info"].pop(name)
                tables = [
                    sorted(repr([own.get(value, value) for value in line]) for line in lines)
                    for table, columns in known_tables.COLUMNS.items()
                    for wanted in [",".join(set(columns.split(", ")) - {"experiment_id"})]
                    for lines in [
                        db.execute(f"SELECT {wanted} FROM {table} WHERE run_uuid=?", [run_id])
                    ]
                ]
                curves = {name: logged.curve(run, name) for name in sorted(run.data.metrics)}
                data = [sorted(part.items()) for part in read["data"].values()]
                runs[run.data.tags["optrial.run"]] = (
                    read["info"], repr(data), repr(curves), tables, logged.files(run)
                )  # fmt: skip
        return runs

    fast = contents(sync(odd_study(root / "fast")))
    monkeypatch.setitem(known_tables.COLUMNS, "tags", "gone")  # as if MLflow's tables had changed
    monkeypatch.setattr(SqlWriter, "add", None)
    plain = sync(odd_study(root / "plain"))
    monkeypatch.undo()
    assert fast == contents(plain)
    assert len(fast) == len(ODD_LABELS) + 3


def test_labels_stay_text_and_undefined_values_are_kept(root):
    logged = sync(odd_study(root / "it's `odd` 100%"))
    assert logged.experiment.name == "it's `odd` 100%"
    assert {run.data.params["algorithm"] for run in logged.runs} >= set(ODD_LABELS[:-2])
    best = {run.data.params["seed"]: run.data.metrics.get("best") for run in logged.runs}
    assert math.isnan(best["2"]) and best["3"] < -1e308


def test_a_rerun_adds_only_what_is_new(root):
    study = make_study(root / "study", [row(1), row(2)])
    before = {run.info.run_id for run in sync(study).runs}
    logged = sync(make_study(study, [row(3), row(1)]))
    assert logged.statuses() == finished([1, 2, 3]) and not logged.superseded()
    assert before < {run.info.run_id for run in logged.runs}


@pytest.mark.parametrize("detail", ["runs", "cells"])
def test_a_changed_study_shows_nothing_outdated_even_before_its_first_new_run(root, detail):
    study = make_study(root / "study", [row(1), failed_row(2)])
    write_report(study, {"jade": 1.0})
    assert sync(study).description().startswith("**Finished: 1 of 2 runs done, 1 failed** · [Open")
    shutil.rmtree(study / "report")
    syncing(make_study(study, labels={"other setting": "jade"}), detail=detail).update()
    singles, cells = Logged(study), Logged(study, cells=True)
    assert not singles.runs + singles.summaries + cells.runs
    assert (len(singles.superseded()), len(cells.superseded())) == (3, 1)
    assert cells.description().startswith("**Running: 0 of 2 runs done** · [Single runs]")
    assert sync(make_study(study)).statuses() == {(1, "FINISHED"): 1, (2, "FAILED"): 1}


def test_runs_of_code_that_has_changed_are_superseded_in_mid_study(root):
    study = make_study(root / "study", [row(1, round="a"), row(2, round="b")])
    follower = syncing(study)
    follower.update()
    write_conditions(study, Conditions(void={(key_of("jade"), "a")}))
    follower.update()
    assert Logged(study).statuses() == finished([2])
    assert [run.data.metrics["mean"] for run in Logged(study, cells=True).runs] == [2]


def test_runs_are_logged_from_the_journal_and_not_again_from_its_part(root):
    study = make_study(root / "study", seeds=[1, 2, 3])
    follower, journal = syncing(study), Journal(study, new_name())
    for seed in 1, 2:
        journal.append(pa.RecordBatch.from_pylist([row(seed)], SCHEMA))
        journal.flush()
        follower.update()
        assert Logged(study).statuses() == finished(range(1, seed + 1))
    journal.append(pa.RecordBatch.from_pylist([row(3)], SCHEMA))
    journal.flush()
    journal.close()
    seal(journal.path)
    follower.update(last=True)
    assert Logged(study).statuses() == finished([1, 2, 3]) and not Logged(study).superseded()


def test_runs_and_cells_have_the_reports_colours_and_keep_their_ids_when_those_change(root):
    study = make_study(root / "study", [row(1), row(1, "de")], {"jade": "jade", "de": "de"})
    before = {run.info.run_id for run in sync(study).runs}
    for run in Logged(study).runs + Logged(study, cells=True).runs:
        assert run.data.tags["mlflow.runColor"] == colours_of(study)[run.data.params["algorithm"]]
    with mock.patch.object(stored_study, "algorithm_colours", lambda _: defaultdict(lambda: "red")):
        runs = sync(study).runs + Logged(study, cells=True).runs
    assert {run.data.tags["mlflow.runColor"] for run in runs} == {"red"}
    assert before < {run.info.run_id for run in runs}


def test_an_infeasible_run_is_named_so_and_sorts_behind_every_result(root):
    logged = sync(make_study(root / "study", [row(1), infeasible_row(2), row(3)]))
    for metric in "best", "error":
        experiments, order = [logged.experiment.experiment_id], [f"metrics.{metric}"]
        runs = logged.client.search_runs(experiments, order_by=order)
        assert [run.data.params["seed"] for run in runs] == ["1", "3", "2"]
    assert runs[2].info.run_name.startswith("[infeasible] jade")
    assert runs[2].data.metrics["infeasible_objective"] == 50


def test_parts_are_picked_up_as_they_arrive_and_a_damaged_one_is_passed_over(root):
    study = make_study(root / "study", seeds=range(1, 301))
    follower = syncing(study)
    follower.update()
    (study / "runs" / "bad.parquet").write_text("not parquet")
    add_part(study, map(row, range(1, 301)))
    follower.update()
    assert Logged(study).statuses() == finished(range(1, 301))


def test_what_the_user_keeps_beside_the_report_is_not_logged(root):
    study = make_study(root / "study", [row(1)])
    write_report(study, {"jade": 1.0})
    (study / "report/thesis.tex").write_text("private")
    logged = sync(study)
    files = logged.files(logged.summaries[0])
    assert "report/index.html" in files and "report/thesis.tex" not in files


def test_a_retry_supersedes_the_failed_run(root):
    study = make_study(root / "study", [failed_row(1)])
    logged = sync(study)
    (first,) = logged.runs
    assert first.info.status == "FAILED"
    assert logged.files(first) == {"traceback.txt": TRACEBACK + "\n"}

    add_part(study, [failed_row(1, failure="MemoryError", finished=1.8e9)])
    assert [run.data.tags["failure"] for run in sync(study).runs] == ["MemoryError"]

    add_part(study, [row(1, finished=1.9e9), failed_row(1, finished=2e9)])
    logged = sync(study)
    (run,) = logged.runs
    assert run.info.status == "FINISHED"
    assert [each.info.status for each in logged.superseded()] == ["FAILED"] * 2
    assert not {"failure", "mlflow.note.content"} & set(run.data.tags)
    assert set(logged.files(run)) == {"best.json", "trace.csv"}
    assert run.data.metrics["best"] == 101


def test_a_new_label_replaces_the_runs_of_the_old_one(root):
    sync(make_study(root / "study", [row(1)]))
    logged = sync(make_study(root / "study", labels={"jade": "Ours"}))
    assert [run.data.params["algorithm"] for run in logged.runs] == ["Ours"]


def test_the_one_summary_run_carries_the_latest_report(root):
    study = make_study(root / "study", [row(1)])
    write_report(study, {"a": 1.0}, "old.svg")
    logged = sync(study)
    logged.client.set_experiment_tag(logged.experiment.experiment_id, "mlflow.note.content", "Mine")
    write_report(study, {"<b>|": 1.75, "a": 1.25}, "new.svg")
    sync(study)
    again = sync(study)
    (summary,) = again.summaries
    assert summary.info.status == "FINISHED" and summary.info.run_id in again.description()
    assert [run.info.run_id for run in again.superseded()] == [logged.summaries[0].info.run_id]
    files = again.files(summary)
    assert set(files) == {
        "study.yaml",
        "report/index.html",
        "report/stats.json",
        "report/figures/new.svg",
    }
    assert files["report/index.html"] == "<p>2 algorithms</p>"
    note = summary.data.tags["mlflow.note.content"]
    assert note.endswith("| a | 1.25 | 1.50 |\n| &#60;b&#62;&#124; | 1.75 | 1.50 |\n")
    assert "Mine" in again.experiment.tags["mlflow.note.content"]


def test_deleted_runs_come_back_and_other_peoples_runs_are_left_alone(root):
    study = make_study(root / "study", [row(1), row(2)])
    logged = sync(study)
    logged.client.delete_run(logged.runs[0].info.run_id)
    logged.client.create_run(logged.experiment.experiment_id)
    assert sync(study).statuses() == {**finished([1, 2]), (-1, "RUNNING"): 1}


def test_a_deleted_experiment_comes_back_without_the_runs_that_were_replaced(root):
    sync(make_study(root / "study", [row(1)]))
    logged = sync(make_study(root / "study", labels={"jade": "Ours"}))
    logged.client.delete_experiment(logged.experiment.experiment_id)
    assert [run.data.params["algorithm"] for run in sync(root / "study").runs] == ["Ours"]


def test_a_database_deleted_in_mid_study_is_rebuilt(root):
    study = make_study(root / "study", [row(1)], seeds=[1, 2])
    follower = syncing(study)
    follower.update()
    (root / "mlflow.db").unlink()
    add_part(study, [row(2)])
    with pytest.raises(Exception, match="no such table"):
        follower.update()
    follower.update()
    assert Logged(study).statuses() == finished([1, 2])


@pytest.mark.parametrize("experiment_deleted", [False, True])
def test_a_study_begun_afresh_gets_the_name_and_the_earlier_runs_are_kept(root, experiment_deleted):
    old = sync(make_study(root / "study", [row(1), row(2)]))
    if experiment_deleted:
        old.client.delete_experiment(old.experiment.experiment_id)
    shutil.rmtree(root / "study")
    new = sync(make_study(root / "study", [row(1)]))
    assert (new.experiment.name, new.statuses()) == ("study", finished([1]))
    earlier = old.client.get_experiment(old.experiment.experiment_id)
    assert earlier.name.startswith("study (earlier")
    assert earlier.lifecycle_stage == ("deleted" if experiment_deleted else "active")
    assert len(old.client.search_runs([earlier.experiment_id], "", ViewType.ALL)) == 2


def test_a_renamed_study_keeps_its_experiment_and_a_copy_gets_its_own(root):
    first = sync(make_study(root / "a", [row(1)]))
    moved = sync((root / "a").rename(root / "b"))
    assert moved.experiment.experiment_id == first.experiment.experiment_id
    copy = sync(make_study(shutil.copytree(root / "b", root / "c"), [row(2)]))
    assert (sync(root / "b").statuses(), copy.statuses()) == (finished([1]), finished([1, 2]))
    assert experiments(copy) == {"b", "c"}


def test_artifacts_are_found_after_the_store_has_moved_with_its_studies(root):
    sync(make_study(root / "a", [row(1)]))
    sync(make_study(root / "b", [row(1)]))
    moved = root.rename(root.with_name("50% off? #1 é%41"))
    assert experiments(sync(make_study(moved / "a", [row(2)]))) == {"a", "b"}
    for logged in (Logged(moved / "a"), Logged(moved / "b")):
        assert all(len(logged.files(run)) == 2 for run in logged.runs)
    assert not root.exists()


def test_a_store_that_cannot_be_used_is_explained_and_left_as_it_is(root):
    study, file = make_study(root / "study", [row(1)]), root / "mlflow.db"
    with closing(sqlite3.connect(file)) as connection, connection:
        connection.execute("UPDATE alembic_version SET version_num = 'another'")
    with closing(sqlite3.connect(root / "other.db")) as connection:
        connection.execute("CREATE TABLE samples (name)")
    for content, cause in [
        ((root / "other.db").read_bytes(), "another program made it"),
        (file.read_bytes(), "another version of MLflow"),
        (b"my notes " * 100, "it is damaged or no database; move it"),
    ]:
        file.write_bytes(content)
        with pytest.raises(Exception) as raised:
            sync(study)
        assert cause in explain(raised.value)
        assert file.read_bytes() == content


def test_runs_that_the_first_release_logged_are_not_logged_again(root):
    study = make_study(root / "study", [row(1)])
    (study / ".tracking").mkdir()
    (study / ".tracking" / "id").write_text("0123456789abcdef\n")
    client = MlflowClient(locate(None, study).uri)
    tags = {"optrial.study": "0123456789abcdef", "optrial.folder": "study"}
    tags["mlflow.note.content"] = "[Open the report](#/experiments/1) · [Results](#/)\nMine"
    experiment = client.create_experiment("study", (root / "files").as_uri(), tags)
    released = []
    for tags in (
        {"optrial.run": f"{key_of('jade')}/1", "optrial.labels": "8ad6a20a"},
        {"optrial.run": "summary", "optrial.report": "0123"},
    ):
        released.append(client.create_run(experiment, tags=tags).info.run_id)
        client.set_terminated(released[-1], "FINISHED", 1_700_000_001_000)
    write_report(study, {"jade": 1.0})

    logged = sync(study)
    every = client.search_runs([experiment], "", ViewType.ALL)
    assert len(every) == 3 and [run.info.run_id for run in logged.superseded()] == released[1:]
    assert [(run.info.run_id, run.data.tags["mlflow.runColor"]) for run in logged.runs] == [
        (released[0], colours_of(study)["jade"])
    ]
    assert "report/index.html" in logged.files(logged.summaries[0])
    assert logged.experiment.tags["mlflow.note.content"].splitlines()[1:] == ["Mine"]
    assert len(Logged(study, cells=True).runs) == 1


def test_a_finding_of_a_later_check_reaches_its_run(root):
    study = make_study(root / "study", [row(1), row(2, value_changed="")])
    follower = syncing(study)
    follower.update()
    finding = {"key": key_of("jade"), "seed": 1, "value_changed": "It gives 5, not 101."}
    (study / "checks.json").write_text(json.dumps([finding]))
    follower.update()
    found = [
        (run.data.params["seed"], run.data.tags.get("value_changed")) for run in Logged(study).runs
    ]
    assert sorted(found) == [("1", "It gives 5, not 101."), ("2", None)]


def test_a_run_that_was_computed_again_replaces_the_earlier_result(root):
    sync(make_study(root / "study", [row(1)]))
    logged = sync(make_study(root / "study", [row(1, best=500.0, finished=1.8e9)]))
    assert [run.data.metrics["best"] for run in logged.runs] == [500]


def test_a_study_on_another_drive_than_its_store_is_logged(root, monkeypatch):
    def relpath(path, start=None):
        return ntpath.relpath("D:/study", "C:/studies") if start == root else real(path, start)

    real = os.path.relpath
    monkeypatch.setattr(os.path, "relpath", relpath)
    assert sync(make_study(root / "study", [row(1)])).statuses() == finished([1])
