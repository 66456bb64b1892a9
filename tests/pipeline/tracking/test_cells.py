"""The companion experiment: one run for each algorithm, problem and dimension."""

import csv
import json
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
    key_of,
    make_study,
    mirror_of,
    row,
    sync,
)

BOTH = {"jade": "jade", "de": "de"}


def cells(study, *names):
    """Some metrics of each cell, by algorithm."""
    runs = sync(study, companion=True).runs
    found = {run.data.params["algorithm"]: tuple(map(run.data.metrics.get, names)) for run in runs}
    assert len(found) == len(runs)
    return found


def test_a_cell_has_its_settings_summary_rank_median_curve_and_traces(root):
    rows = [row(4), row(1), row(2)]
    logged = sync(make_study(root / "study", rows), companion=True)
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
    ids = {run.info.run_id for run in Logged(study, companion=True).runs}
    assert {run.info.run_id for run in sync(study, companion=True).runs} == ids
    make_study(study, labels={"jade": "Ours", "de": "de"}, seeds=[1])
    assert cells(study, "rank", "mean") == {"Ours": (2, 1), "de": (1, 0.5)}
    make_study(study, labels={"jade": "Ours"})
    assert cells(study, "rank", "mean") == {"Ours": (1, 2)}


def test_failed_and_missing_runs_are_counted_until_a_retry_succeeds(root):
    rows = [row(1), failed_row(2), failed_row(1, key=key_of("de"))]
    study = make_study(root / "study", rows, BOTH)
    names = "runs", "failed", "missing", "mean"
    assert cells(study, *names) == {"jade": (1, 1, 0, 1), "de": (0, 1, 1, None)}
    runs = Logged(study, companion=True).runs
    assert sorted(run.info.status for run in runs) == ["FAILED", "FINISHED"]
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


def test_a_problem_is_logged_once_it_is_whole_and_before_its_single_runs(root):
    study = make_study(root / "study", [row(1)], seeds=[1, 2])
    mirror = mirror_of(study)
    mirror.update()
    assert not Logged(study, companion=True).runs
    add_part(study, [row(2)])
    mirror.update(stop=lambda: True)
    assert [run.data.metrics["runs"] for run in Logged(study, companion=True).runs] == [2]
    assert Logged(study).statuses() == finished([1])
    mirror.update()
    assert Logged(study).statuses() == finished([1, 2])


def test_a_fault_in_the_statistics_is_reported_and_keeps_no_single_run_out(root, monkeypatch):
    monkeypatch.setattr(cell_records, "_report_numbers", lambda folder: 1 / 0)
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
    logged = sync(study, detail="cells", companion=True)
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


def test_each_problems_view_finds_its_cells_and_seeds_whatever_its_label(root):
    labels = ["f1", "f10", 'it\'s \\ "odd" and `x` = %', "β <b>]", "long" * 2000]
    rows = [row(1, key=f"{number}") for number in range(len(labels))]
    study = make_study(root / "study", rows)
    manifest = read_manifest(study)
    manifest["problems"] = [manifest["problems"][0] | {"label": label} for label in labels]
    manifest["cells"] = [
        manifest["cells"][0] | {"problem": label, "key": f"{number}"}
        for number, label in enumerate(labels)
    ]
    write_manifest(study, manifest)
    logged = sync(study, companion=True)
    both = [logged.experiment.experiment_id, Logged(study).experiment.experiment_id]
    assert logged.experiment.tags["mlflow.note.content"].count("compare-experiments") == len(labels)
    singles = Logged(study).experiment.tags
    for number, label in enumerate(labels):
        name = f"mlflow.sharedViewState.p{number}"
        assert singles[name] == logged.experiment.tags[name]  # the page may look in either
        view = json.loads(singles[name])
        runs = logged.client.search_runs(both, json.loads(view["state"])["searchFilter"])
        assert [run.data.params["problem"][:99] for run in runs] == [label[:99]] * 2
