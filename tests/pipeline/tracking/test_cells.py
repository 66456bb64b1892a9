"""The experiment of cells: one run for each algorithm, problem and dimension."""

import csv
import json
import re
import statistics

import pytest

from pipeline.errors import StudyError
from pipeline.store.manifest import write_manifest
from pipeline.tracking.records import cell as cell_records
from stats.analysis.steps import analyse
from stats.inputs import read_inputs
from stats.store.manifest import read_manifest
from tests.pipeline.tracking.studies import (
    Logged,
    add_part,
    failed_row,
    finished,
    infeasible_row,
    key_of,
    make_study,
    many_problems,
    row,
    sync,
    syncing,
)

NUMBERS = "runs", "mean", "rank"
BOTH = {"jade": "jade", "de": "de"}


def cells(study, *names):
    """Some metrics of each cell, by algorithm."""
    runs = sync(study, cells=True).runs
    found = {run.data.params["algorithm"]: tuple(map(run.data.metrics.get, names)) for run in runs}
    assert len(found) == len(runs)
    return found


def test_a_cell_has_its_settings_summary_rank_median_curve_and_traces(root):
    rows = [row(4), row(1), row(2)]
    logged = sync(make_study(root / "study", rows), cells=True)
    (cell,) = logged.runs
    assert (logged.experiment.name, cell.info.run_name) == (
        "study (cells)",
        "jade on cec2017/f1 D2",
    )
    assert cell.data.params["population"] == "100" and "seed" not in cell.data.params
    expected = {
        "best": 1,
        "median": 2,
        "worst": 4,
        "mean": 7 / 3,
        "std": statistics.stdev([1, 2, 4]),
    }
    expected |= {"rank": 1, "runs": 3, "failed": 0, "missing": 0}
    assert {name: cell.data.metrics[name] for name in expected} == pytest.approx(expected)
    curve = {count: 2e4 / count for count in rows[0]["trace_evaluations"]}
    assert dict(logged.curve(cell, "median_error")) == pytest.approx(curve)
    table = csv.DictReader(logged.files(cell)["traces.csv"].splitlines())
    assert [(int(line["seed"]), float(line["best"])) for line in table] == [
        (seed, best) for seed in (1, 2, 4) for best in row(seed)["trace_best"]
    ]


def test_cells_follow_a_study_that_is_extended_relabelled_and_cut_down(root):
    study = make_study(root / "study", [row(3)])
    assert cells(study, "rank", "mean") == {"jade": (1, 3)}
    make_study(study, [row(1), row(1, "de", error=0.5), row(3, "de", error=1.5)], BOTH)
    assert cells(study, "rank", "mean") == {"jade": (2, 2), "de": (1, 1)}
    ids = {run.info.run_id for run in Logged(study, cells=True).runs}
    assert {run.info.run_id for run in sync(study, cells=True).runs} == ids
    make_study(study, labels={"jade": "Ours", "de": "de"}, seeds=[1])
    assert cells(study, "rank", "mean") == {"Ours": (2, 1), "de": (1, 0.5)}
    make_study(study, labels={"jade": "Ours"})
    assert cells(study, "rank", "mean") == {"Ours": (1, 2)}


def test_failed_and_missing_runs_are_counted_until_a_retry_succeeds(root):
    rows = [row(1), failed_row(2), failed_row(1, key=key_of("de"))]
    study = make_study(root / "study", rows, BOTH)
    names = "runs", "failed", "missing", "mean"
    assert cells(study, *names) == {"jade": (1, 1, 0, 1), "de": (0, 1, 1, None)}
    runs = Logged(study, cells=True).runs
    assert sorted(run.info.status for run in runs) == ["FAILED", "KILLED"]
    assert {run.data.tags["failure"] for run in runs} == {"ValueError: <b>no</b>"}
    add_part(study, [row(2), row(1, "de"), row(2, "de")])
    assert cells(study, *names, "rank") == dict.fromkeys(BOTH, (2, 0, 0, 1.5, 1.5))


def test_a_study_in_which_all_failed_and_cells_that_share_their_runs(root):
    assert cells(make_study(root / "failed", [failed_row(1)]), "failed") == {"jade": (1,)}
    study = make_study(root / "twins", [row(1)])
    manifest = read_manifest(study)
    manifest["algorithms"].append({"label": "twin"})
    manifest["cells"].append(manifest["cells"][0] | {"algorithm": "twin"})
    write_manifest(study, manifest)
    assert cells(study, "rank", "runs") == {"jade": (1.5, 1), "twin": (1.5, 1)}


def check_a_cell_follows_its_running_study(study, uri=None):
    def cells():
        runs = Logged(study, uri, cells=True).runs
        return {run.data.params["algorithm"]: run for run in runs}

    def shown(run):
        return run.info.status, run.info.run_name.split()[:2], *map(run.data.metrics.get, NUMBERS)

    rows = [row(3), *(row(seed, "de", error=2.5) for seed in (1, 2, 3))]
    follower = syncing(make_study(study, rows, BOTH), uri)
    follower.update()
    first = cells()
    assert shown(first["jade"]) == ("RUNNING", ["[2", "missing"], 1, 3, 2)
    assert shown(first["de"]) == ("FINISHED", ["de", "on"], 3, 2.5, 1)

    add_part(study, [row(1)])
    follower.update(stop=lambda: True)  # the cells come before the single runs
    assert len(Logged(study, uri).runs) == 4
    second = cells()
    assert shown(second["jade"]) == ("RUNNING", ["[1", "missing"], 2, 2, 1)
    assert shown(second["de"]) == ("FINISHED", ["de", "on"], 3, 2.5, 2)
    assert all(first[name].info.run_id == second[name].info.run_id for name in BOTH)
    assert Logged(study, uri).description().startswith("**Running: 5 of 6 runs done**")

    follower.update(last=True)
    assert shown(cells()["jade"]) == ("KILLED", ["[1", "missing"], 2, 2, 1)
    assert Logged(study, uri).description().startswith("**Stopped: 5 of 6 runs done**")
    add_part(study, [row(2)])
    logged = sync(study, uri, cells=True)
    assert shown(cells()["jade"]) == ("FINISHED", ["jade", "on"], 3, 2, 1)
    assert logged.curve(cells()["jade"], "median_error")[-1] == (10_000, 2)
    assert len(logged.runs) == len(logged.superseded()) == 2


def test_a_cell_appears_with_its_first_run_and_follows_the_study(root):
    check_a_cell_follows_its_running_study(root / "study")


def test_a_cell_with_infeasible_runs_does_not_look_like_a_record(root):
    rows = [row(1), infeasible_row(2), infeasible_row(3)]
    rows += [row(seed, "de", error=9.0) for seed in (1, 2, 3)]
    study = make_study(root / "study", rows, BOTH)
    assert cells(study, "rank", "mean", "infeasible") == {"jade": (2, 1, 2), "de": (1, 9, 0)}
    (cell,) = (run for run in Logged(study, cells=True).runs if run.info.status != "FINISHED")
    assert cell.info.run_name == "[2 infeasible of 3] jade on cec2017/f1 D2"
    assert cell.data.params["measure"] == "error"
    table = "| 1 | 1 |\n| 2 | infeasible |\n| 3 | infeasible |\n"
    assert cell.data.tags["mlflow.note.content"].endswith(table)


def test_a_fault_in_the_statistics_is_reported_and_keeps_no_single_run_out(root, monkeypatch):
    monkeypatch.setattr(cell_records, "_report_numbers", lambda dataset: 1 / 0)
    with pytest.raises(StudyError, match="cannot be summarised"):
        sync(make_study(root / "study", [row(1)]))
    assert Logged(root / "study").statuses() == finished([1])


MODELS = """
import optcore

hill = optcore.Problem(lambda x: -x[0] ** 2, [-1, -1], [1, 1], maximize=True)
slit = optcore.Problem(lambda x: x[0], [0, 0], [1, 1], lambda x: [x[1] - 0.02])


class Crashy(optcore.Algorithm):
    def search(self, evaluator, rng):
        if rng.random() < 0.5:
            raise RuntimeError("out of luck")
        while True:
            evaluator(evaluator.sample(10, rng))
"""


def test_every_number_is_the_reports_however_the_study_is_read(project, command, root, monkeypatch):
    monkeypatch.setattr(cell_records, "_EXCERPT_RUNS", 20)
    (project / "models.py").write_text(MODELS)
    study = root / "study"
    command(
        "algorithms=random_search,de,models.py:Crashy",
        "problems=classic/sphere,models.py:hill,models.py:slit",
        *("dims=2,3", "seeds=4", "budget=60", f"out={study}"),
        code=1,  # some runs fail
    )
    analysis = analyse(read_inputs([study]))
    logged = sync(study, detail="cells", cells=True)
    assert not Logged(study).runs
    found = {
        tuple(map(run.data.params.get, ("algorithm", "problem", "dim"))): run for run in logged.runs
    }
    assert len(found) == 3 * 4
    assert 0 < sum(run.data.metrics["failed"] for run in logged.runs) < 16
    for problem in json.loads(json.dumps(analysis.to_dict()))["problems"]:
        for name, rank in problem["ranks"].items():
            metrics = found[name, problem["problem"], str(problem["dim"])].data.metrics
            summary = problem["summary"].get(name, {})
            assert metrics["rank"] == rank
            for key in ("best", "median", "mean", "std", "feasibility_rate"):
                assert metrics.get(key) == summary.get(key)


def test_each_problems_view_finds_its_cells_alone_whatever_its_label(root):
    labels = ["f10", "f3", "Schwefel's 1.2", "Schwefel's 2.22", 'z \\ "odd" `x` = %', "zz" * 4000]
    logged = sync(many_problems(root / "study", labels), cells=True)

    def found(key):
        view = json.loads(
            json.loads(logged.experiment.tags[f"mlflow.sharedViewState.{key}"])["state"]
        )
        experiments, order = [logged.experiment.experiment_id], [view["orderByKey"]]
        runs = logged.client.search_runs(experiments, view.get("searchFilter", ""), order_by=order)
        return [run.data.params["problem"][:99] for run in runs]

    in_order = [label[:99] for label in (labels[1], labels[0], *labels[2:])]
    table, *problems = re.findall(r"viewStateShareKey=(\w+)", logged.description())
    assert found(table) == in_order
    assert list(map(found, problems)) == [[label] for label in in_order]
