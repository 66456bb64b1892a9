import numpy as np
import pytest

from stats import InputError
from stats.inputs import read_inputs
from tests.stats.inputs.studies import BEARING, F5, add_part, stored_run, write_study


def test_benchmarks_are_compared_by_error_and_designs_by_objective(tmp_path):
    data = read_inputs([write_study(tmp_path)])
    assert [a.label for a in data.algorithms] == ["jade", "de"]
    for (problem, runs), facts, measure in zip(
        data.by_problem(), (F5, BEARING), ("error", "best"), strict=True
    ):
        expected = [stored_run(a, facts, s)[measure] for a in ("jade", "de") for s in (1, 2, 3, 4)]
        assert (problem.measure, problem.maximize) == (measure, facts is BEARING)
        assert runs["value"].tolist() == expected
        curves = data.traces.at(runs["trace"], [5, 399, 1000])
        assert np.isnan(curves[:, 0]).all()
        assert np.abs(curves[:, 1] - expected) == pytest.approx(50)
        assert curves[:, 2].tolist() == expected
    assert data.traces.mean_fitness is None and data.traces.violation is None
    assert data.traces.at([0], [10], "diversity") == 0.3
    assert data.cells["de", ("cec2017/f5", 10)].settings == {"population": 50}


def test_failed_and_missing_runs_stay_visible_and_other_runs_stay_out(tmp_path):
    def failed(seed, finished):
        run = {name: stored_run("de", F5, seed)[name] for name in ("key", "seed")}
        return run | {"status": "failed", "finished": finished}

    rows = [stored_run("de", F5, 1), failed(2, 5.0), stored_run("pso", F5, 1)]
    write_study(tmp_path, ["de"], [F5], [1, 2, 3], rows=rows)
    add_part(tmp_path, [failed(1, 9.0), failed(2, 3.0), stored_run("de", F5, 7)])
    runs = read_inputs([tmp_path]).runs
    assert runs["status"].tolist() == ["ok", "failed", "missing"]
    assert runs["value"].isna().tolist() == [False, True, True]
    assert runs["trace"].tolist() == [0, -1, -1]


def test_two_labels_may_share_their_runs(tmp_path):
    write_study(tmp_path, ["de", "twin"], [F5], [1], rows=[stored_run("de", F5, 1)])
    manifest = tmp_path / "study.yaml"
    manifest.write_text(manifest.read_text().replace("twin cec2017", "de cec2017"))
    data = read_inputs([tmp_path])
    error = stored_run("de", F5, 1)["error"]
    assert data.traces.at(data.runs["trace"], [1000]).ravel().tolist() == [error, error]


@pytest.mark.parametrize(("problem", "worst"), [(F5, np.inf), (BEARING, -np.inf)])
def test_an_undefined_objective_is_the_worst_value(tmp_path, problem, worst):
    run = stored_run("de", problem, 1, best=np.nan, error=None, trace_best=[np.nan, np.nan])
    data = read_inputs([write_study(tmp_path, ["de"], [problem], [1], rows=[run])])
    assert data.runs["value"][0] == data.traces.value[-1] == worst


@pytest.mark.parametrize(
    ("file", "damage", "message"),
    [
        ("study.yaml", lambda b: b.replace(b"version: 3", b"version: 4"), "version 4, newer"),
        ("study.yaml", lambda b: b"", "no format_version"),
        ("study.yaml", lambda b: b.replace(b"cells:", b"sells:"), "damaged.*cells"),
        ("study.yaml", lambda b: b + b"]", "study.yaml is damaged"),
        ("runs/0000.parquet", lambda b: b[:-20], r"0000\.parquet is damaged"),
        ("runs/0000.parquet", lambda b: b[:30] + bytes(30) + b[60:], r"0000\.parquet is damaged"),
        ("designs.json", lambda b: b[:-1], r"designs\.json is damaged"),
    ],
)
def test_damage_is_named(tmp_path, file, damage, message):
    path = write_study(tmp_path, designs=[]) / file
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(InputError, match=message) as refusal:
        read_inputs([tmp_path])
    assert "\n" not in str(refusal.value)


def test_a_study_keeps_its_sense_under_maximize(tmp_path):
    data = read_inputs([write_study(tmp_path)], maximize=True)
    assert [problem.maximize for problem in data.problems] == [False, True]
    assert "still minimised" in data.caveats[0]


@pytest.mark.parametrize("name", ["study/runs.csv", "copy.csv"])
def test_the_runs_table_reads_like_its_study(tmp_path, name):
    study = read_inputs([write_study(tmp_path / "study", ["de", "jade"])])
    columns = "algorithm problem dim seed status best error feasible violation evaluations"
    study.runs.rename(columns={"run": "seed"})[columns.split()].to_csv(tmp_path / name, index=False)
    table = read_inputs([tmp_path / name])
    assert table.runs["value"].equals(study.runs["value"])
    assert [p.maximize for p in table.problems] == [False, True]
