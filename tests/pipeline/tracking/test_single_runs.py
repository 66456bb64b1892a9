import csv
import html
import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import optcore
from pipeline.tracking.records.record import clip, markdown
from pipeline.tracking.records.single_run import RunLabels, run_record
from tests.pipeline.tracking.studies import TRACEBACK, failed_row, row

CELL = RunLabels("JADE", "cec2017/f1", {"optimum": 100.0}, "red")
OFFICIAL = [100, 200, 300, 500, *range(1000, 10_001, 1000)]


def test_curves_pass_through_the_official_checkpoints_and_end_in_the_result():
    metrics = run_record(row(3), CELL).metrics
    assert dict(metrics["best"]) == {n: 100 + 3e4 / n for n in (1, 10, *OFFICIAL)}
    assert dict(metrics["error"]) == pytest.approx({n: 3e4 / n for n in (1, 10, *OFFICIAL)})
    assert "violation" not in metrics


def test_a_run_that_stopped_early_holds_its_result_to_the_budget():
    error = dict(run_record(row(1, evaluations=4321, error=0.0), CELL).metrics["error"])
    assert [error[n] for n in (4321, 5000, 10_000)] == [0, 0, 0]
    assert error[1000] == 10


def test_the_error_curve_of_a_real_maximisation_covers_only_feasible_points():
    problem = optcore.Problem(
        lambda x: x[0],
        [0, 0],
        [1, 1],
        lambda x: [x[0] - 0.5, x[1] - 0.001],
        maximize=True,
        optimum=0.5,
    )
    result = optcore.minimize(problem, "de", budget=2000, seed=1)
    trace = {f"trace_{name}": values.tolist() for name, values in vars(result.trace).items()}
    stored = row(1, budget=2000, best=result.f, error=result.error, **trace)
    metrics = run_record(
        stored, RunLabels("de", "mine", {"optimum": 0.5, "maximize": True}, "red")
    ).metrics
    feasible = {step for step, violation in metrics["violation"] if violation == 0}
    assert 1 not in feasible and 2000 in feasible
    best = dict(metrics["best"])
    assert best.keys() == feasible
    assert dict(metrics["error"]) == {step: 0.5 - best[step] for step in feasible}


def test_artifacts_hold_the_point_and_the_trace_at_full_precision():
    stored = row(7, violation=math.inf)
    files = run_record(stored, CELL).files
    point = json.loads(files["best.json"], parse_constant=pytest.fail)
    assert (point["x"], point["best"], point["violation"]) == (stored["x"], stored["best"], "inf")
    table = list(csv.DictReader(files["trace.csv"].decode().splitlines()))
    assert [float(line["best"]) for line in table] == stored["trace_best"]
    assert [int(line["evaluations"]) for line in table] == stored["trace_evaluations"]


def test_settings_never_replace_the_runs_own_parameters():
    settings = json.dumps({"seed": 9, "mutation": "best/1", "../w[0]": [1, None]})
    handler = json.dumps({"name": "static", "k": 10.0})
    params = run_record(row(1, settings=settings, constraint_handler=handler), CELL).params
    assert (params["seed"], params["setting.seed"], params["mutation"]) == ("1", "9", "best/1")
    assert params["___w_0_"] == "[1, null]"
    assert (params["constraint_handler"], params["constraint_handler.k"]) == ("static", "10.0")


def test_a_run_says_where_it_ran_and_what_the_audit_counted():
    counts = {"outside_box": 3, "failed_evaluations": 0, "iterations": 7}
    tags = {"host": "node-1", "cpu": "Xeon", "rounding": "a1", "value_changed": "It gives 5."}
    record = run_record(row(1, **counts, **tags, g=[-1.0, math.nan]), CELL)
    assert record.tags == tags | {"mlflow.runColor": "red"}
    assert {name: record.metrics[name][0][1] for name in counts} == counts
    assert json.loads(record.files["best.json"])["g"] == [-1.0, "nan"]
    older = run_record(row(1), CELL)
    assert len(older.tags) == 1 and not counts.keys() & older.metrics.keys()


def test_errors_are_measured_from_the_runs_own_optimum_at_its_suites_checkpoints():
    labels = RunLabels(
        "jade", "bbob/f1", {"optimum": None, "protocol": {"checkpoints": [0.5, 1]}}, "red"
    )
    error = dict(run_record(row(1, optimum=90.0, error=11.0), labels).metrics["error"])
    assert error == {n: 10 + 1e4 / n for n in (1, 10, 100, 1000, 5000, 10_000)}


def test_a_failed_run_carries_its_traceback():
    record = run_record(failed_row(1), CELL)
    assert (record.status, record.metrics) == ("FAILED", {})
    assert record.files == {"traceback.txt": f"{TRACEBACK}\n".encode()}
    assert record.tags["failure"] == "ValueError: <b>no</b>"


def test_a_failure_is_described_by_the_users_whole_message_and_then_their_frames():
    own = '  File "/site/optcore/run.py", line 9, in run\n    search()\n'
    failure = TRACEBACK.replace("last):\n", f"last):\n{own}") + "\nsecond line"
    tags = run_record(failed_row(1, failure=failure), CELL).tags
    assert tags["failure"] == "ValueError: <b>no</b> second line"
    note = tags["mlflow.note.content"]
    assert (
        note.startswith(f"    {tags['failure']}\n") and "mine.py" in note and "optcore" not in note
    )


@given(st.text(), st.integers(1, 300))
def test_a_name_fits_mlflow_and_keeps_its_seed(label, repeats):
    name = run_record(
        row(2**62, feasible=False), RunLabels(label * repeats, label * repeats, {}, "red")
    ).name
    assert len(name) <= 250 and name.endswith(f" D2 seed {2**62}") and "\0" not in name


@given(st.text(st.characters(codec="utf-8", exclude_characters="\0")), st.integers(2, 40))
def test_clipping_changes_only_what_is_too_long(text, length):
    assert len(clip(text, length)) == min(len(text), length)
    assert len(text) > length or clip(text, length) == text


@given(st.text("ab1 <>&|*_`[]()#!\\:/\n", max_size=100))
def test_markdown_shows_a_label_as_it_is(label):
    assert html.unescape(markdown(label)) == " ".join(label.split())
    assert not set(markdown(label)) & set("<>|*_`[]\\\n")
