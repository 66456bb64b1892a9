"""The logs that the real ioh and cocoex write, and the export of a study."""

import json

import iohinspector
import numpy as np
import pytest

from pipeline.cli import main
from stats import InputError, limits
from stats.inputs import read_inputs
from tests.stats.inputs.studies import BEARING, F5, stored_run, write_study


def log_with_ioh(folder, name="walk", seed=1, **options):
    """Log four runs on BBOB's f8, and return the best error so far at each evaluation."""
    ioh = pytest.importorskip("ioh")
    rng, curves = np.random.default_rng(seed), []
    logger = ioh.logger.Analyzer(
        root=str(folder), folder_name=f"log{seed}", algorithm_name=name, **options
    )
    for instance in (1, 2):
        problem = ioh.get_problem(8, instance, 3)
        problem.attach_logger(logger)
        for _ in range(2):
            values = [problem(point) for point in rng.uniform(-5, 5, (40, 3))]
            curves.append(np.minimum.accumulate(values) - problem.optimum.y)
            problem.reset()
    logger.close()
    return np.array(curves)


def test_the_logs_of_ioh_give_errors_and_curves(tmp_path):
    curves = log_with_ioh(tmp_path, store_positions=True)
    data = read_inputs(tmp_path)
    assert (data.problems[0].key, data.problems[0].measure) == (("bbob/f8", 3), "error")
    np.testing.assert_allclose(data.runs["value"], curves[:, -1])
    np.testing.assert_allclose(data.traces.at(data.runs["trace"], range(1, 41)), curves)


def test_logs_that_share_a_name_are_kept_apart_or_pooled_with_a_caveat(tmp_path):
    for seed, info in enumerate(["F=0.5", "F=0.9", "F=0.9"]):
        log_with_ioh(tmp_path, seed=seed, algorithm_info=info)
    data = read_inputs(tmp_path)
    assert data.runs["algorithm"].value_counts().to_dict() == {"walk (F=0.5)": 4, "walk (F=0.9)": 8}
    assert "under the name walk (F=0.9); they were pooled" in data.caveats[0]


def test_the_logs_of_coco_give_errors_in_full(tmp_path, monkeypatch):
    cocoex = pytest.importorskip("cocoex")
    monkeypatch.chdir(tmp_path)
    observer = cocoex.Observer("bbob", "result_folder: a algorithm_name: walk")
    rng, errors = np.random.default_rng(1), []
    for problem in cocoex.Suite("bbob", "instances:1-3", "dimensions:2 function_indices:3"):
        problem.observe_with(observer)
        best = min(problem(point) for point in rng.uniform(-5, 5, (60, 2)))
        errors.append(best - cocoex.BareProblem("bbob", 3, 2, problem.id_instance).best_value())
        problem.free()
    runs = read_inputs(tmp_path).runs
    assert runs[["algorithm", "problem", "run"]].to_numpy().tolist() == [
        ["walk", "bbob/f3", i] for i in "123"
    ]
    np.testing.assert_allclose(runs["value"], errors, rtol=1e-8)


@pytest.mark.parametrize("tool", ["coco", "iohprofiler"])
def test_the_reference_examples_are_read(reference, tool):
    runs = read_inputs(reference / "suites/exports" / tool).runs
    assert runs[["value", "evaluations"]].to_numpy().tolist() == [[0, 40], [0.5, 100]]


def exported(tmp_path, **options):
    study = write_study(tmp_path / "study", **options)
    assert main(["export", str(study), "--to", "iohprofiler", "--out", str(tmp_path / "out")]) == 0
    return read_inputs(study), tmp_path / "out"


def test_iohinspector_loads_an_export_and_our_reader_gives_it_back(tmp_path):
    study, out = exported(tmp_path)
    manager = iohinspector.DataManager()
    manager.add_folder(str(out))
    loaded = manager.load(monotonic=True, include_meta_data=True).to_pandas()
    keys = ["algorithm_name", "function_name", "instance"]
    last = loaded.sort_values("evaluations").groupby(keys)["raw_y"].last().to_dict()
    expected = {(r.algorithm, r.problem, int(r.run)): r.value for r in study.runs.itertuples()}
    assert last == expected

    back = read_inputs(out)
    assert {
        (r.algorithm, r.problem, int(r.run)): r.value for r in back.runs.itertuples()
    } == expected
    facts = [{p.key: (p.measure, p.maximize) for p in data.problems} for data in (back, study)]
    assert facts[0] == facts[1]


def test_an_infeasible_run_wins_nothing_in_an_export_and_comes_back_as_it_was(tmp_path, capsys):
    rows = [
        stored_run("de", BEARING, 1, best=999.0, feasible=False, violation=0.5),
        stored_run("de", BEARING, 2),
    ]
    study, out = exported(
        tmp_path, algorithms=["de"], problems=[BEARING], seeds=[1, 2, 3], rows=rows
    )
    notes = capsys.readouterr().err
    assert "left out 1 run" in notes and "1 run that found no feasible point" in notes
    (scenario,) = json.loads((out / "de/IOHprofiler_f1.json").read_text())["scenarios"]
    assert scenario["runs"][0]["best"]["y"] < -1e300
    columns = ["value", "feasible", "violation"]
    assert read_inputs(out).runs[columns].equals(study.runs[columns][:2])


def test_an_export_replaces_only_an_earlier_one(tmp_path, capsys):
    _, out = exported(tmp_path)
    (out / "notes.txt").write_text("mine")
    smaller = write_study(tmp_path / "smaller", ["de"], [F5])
    assert main(["export", str(smaller), "--out", str(out)]) == 0
    assert sorted(path.name for path in out.glob("[!.]*")) == ["de", "notes.txt"]
    assert main(["export", str(smaller), "--out", str(tmp_path / "study")]) == 2
    assert "is not empty" in capsys.readouterr().err


def test_damaged_logs_are_refused_or_lose_only_their_curves(tmp_path, monkeypatch, caplog):
    study, out = exported(tmp_path, algorithms=["de"], problems=[F5])
    next(out.rglob("*.dat")).write_text("evaluations raw_y\n1 oops\n")
    assert read_inputs(out).runs["value"].equals(study.runs["value"])
    assert "have no curves" in caplog.text
    with monkeypatch.context() as patch, pytest.raises(InputError, match="runs, but the limit"):
        patch.setitem(limits.LIMITS, "runs", 1)
        read_inputs(out)
    path = next(out.rglob("*.json"))
    path.write_text(path.read_text()[:-40])
    with pytest.raises(InputError, match=r"f5\.json is damaged"):
        read_inputs(out)


def test_a_log_keeps_its_sense_under_maximize(tmp_path, save):
    _, out = exported(tmp_path, problems=[F5])
    data = read_inputs([out, save("problem,de,jade\niris,0.9,0.8\n")], maximize=True)
    assert {p.label: p.maximize for p in data.problems} == {"cec2017/f5": False, "iris": True}
    assert "still minimised" in " ".join(data.caveats)


def test_a_table_in_a_folder_of_logs_is_named(tmp_path, save):
    _, out = exported(tmp_path)
    assert read_inputs(out).readings[0].left_out == ()
    table = save("problem,mine\ncec2017/f5,1\n", "out/mine.csv")
    (reading,) = read_inputs(out, columns="table=none").readings
    assert reading.left_out == (table.name,) and "is not a log" in reading.notes[0]


def test_values_says_what_a_log_of_bare_values_holds(tmp_path):
    ioh = pytest.importorskip("ioh")
    problem = ioh.wrap_problem(sum, "total", dimension=2, lb=0, ub=5)
    logger = ioh.logger.Analyzer(root=str(tmp_path), algorithm_name="walk")
    problem.attach_logger(logger)
    problem([1.0, 2.0])
    problem.reset()
    logger.close()
    assert read_inputs(tmp_path).problems[0].measure == "best"
    assert read_inputs(tmp_path, values="errors").problems[0].measure == "error"


def test_a_curve_of_objectives_becomes_one_of_errors_as_its_result_does(tmp_path, save):
    run = {"instance": 1, "evals": 20, "best": {"evals": 20, "y": 503.0}}
    scenario = {"dimension": 10, "path": "f5.dat", "runs": [run]}
    log = {"function_id": 5, "function_name": F5["id"], "algorithm": {"name": "walk"}}
    save(json.dumps(log | {"scenarios": [scenario]}), "log/f5.json")
    save("evaluations raw_y\n1 560\n20 503\n", "log/f5.dat")
    inputs = [write_study(tmp_path / "study", problems=[F5]), tmp_path / "log"]
    data = read_inputs(inputs, values="objectives")
    (walk,) = data.runs[data.runs["algorithm"] == "walk"].itertuples()
    assert walk.value == 3
    assert data.traces.at([walk.trace], [1, 20]).tolist() == [[60, 3]]
