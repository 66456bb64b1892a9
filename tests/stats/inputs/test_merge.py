import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stats import InputError
from stats.analysis.steps import analyse
from stats.cli import main
from stats.inputs import read_inputs
from tests.stats.inputs.studies import BEARING, F5, stored_run, write_study
from tests.stats.inputs.test_cec import text

RUNS = "algorithm,problem,run,value\na,p,1,1\na,p,2,2"
HALVES = {
    "seeds": ({"seeds": [3, 4]}, {"seeds": [1, 2]}),
    "algorithms": ({"algorithms": ["jade"]}, {"algorithms": ["de"]}),
    "problems": ({"problems": [F5]}, {"problems": [BEARING]}),
}


@pytest.mark.parametrize("split", HALVES)
def test_two_halves_of_a_study_read_as_the_whole(tmp_path, split):
    whole = read_inputs([write_study(tmp_path / "whole")])
    both = read_inputs([write_study(tmp_path / str(i), **h) for i, h in enumerate(HALVES[split])])
    pd.testing.assert_frame_equal(both.runs.drop(columns="trace"), whole.runs.drop(columns="trace"))
    curves = [data.traces.at(data.runs["trace"], [10, 400]).tolist() for data in (both, whole)]
    assert curves[0] == curves[1]
    for fact in ("name", "algorithms", "problems", "cells", "packages", "options", "caveats"):
        assert getattr(both, fact) == getattr(whole, fact)


ROWS = [f"{a},f{p},{r},{p * r}.5\n" for a in "ba" for p in (10, 2) for r in (10, 9)]


@settings(max_examples=10)
@given(rows=st.permutations(ROWS), cut=st.integers(1, len(ROWS) - 1))
def test_the_order_and_division_of_rows_leave_no_mark(tmp_path_factory, rows, cut):
    folder = tmp_path_factory.mktemp("rows")
    for name, part in (("1", rows[:cut]), ("2", rows[cut:])):
        (folder / name).write_text("algorithm,problem,run,error\n" + "".join(part))
    runs = read_inputs([folder / "1", folder / "2"]).runs
    assert runs[["problem", "algorithm", "run", "value"]].to_numpy().tolist() == [
        [f"f{p}", a, str(r), p * r + 0.5] for p in (2, 10) for a in "ab" for r in (9, 10)
    ]


def test_studies_may_overlap_and_complete_each_other(tmp_path):
    first = write_study(tmp_path / "a", ["de"], [F5], [1, 2], rows=[stored_run("de", F5, 1)])
    second = write_study(tmp_path / "b", ["de"], [F5], [1, 2])
    for paths in ([first, second], [second, first]):
        data = read_inputs(paths)
        assert data.runs["status"].tolist() == ["ok", "ok"]
        assert "(1) are counted once" in data.joining_caveats[0]


def test_the_better_of_two_designs_is_kept(tmp_path):
    def half(seed, objective):
        design = {"objective": objective, "feasible": True, "violation": 0.0}
        entry = {"algorithm": "de", "problem": BEARING["label"], "dim": 10, "seed": seed}
        return write_study(tmp_path / str(seed), seeds=[seed], designs=[entry | {"design": design}])

    (entry,) = read_inputs([half(1, 880.0), half(2, 890.0)]).designs
    assert entry["seed"] == 2


@pytest.mark.parametrize(
    ("other", "message"),
    [
        ({"seeds": [5], "budget": 2000}, "differs between .* in its budget"),
        ({"algorithms": ["pso"], "problems": [F5 | {"optimum": 0.0}]}, "not the same problem"),
        ({"rows": [stored_run("de", F5, 1, best=777.0)]}, "run 1 of de .* is a duplicate"),
    ],
)
def test_studies_that_disagree_are_not_pooled(tmp_path, other, message):
    with pytest.raises(InputError, match=message):
        read_inputs([write_study(tmp_path / "a"), write_study(tmp_path / "b", **other)])


def test_errors_and_objective_values_line_up_with_a_study(tmp_path, save):
    inputs = [
        save("algorithm,problem,best\nx,CEC2017_F5,503\nx,design/bearing,897\n", "best.csv"),
        save("algorithm,problem,dim,error\ny,F05,10,4\ny,design/bearing,10,4\n", "error.csv"),
        save("algorithm,problem,value\nz,cec2017/f5,6\n", "bare.csv"),
        save(text(), "entries/jSO_5_10.txt").parent,
        write_study(tmp_path / "study"),
    ]
    data = read_inputs(inputs, cec_suite="cec2017")
    first = data.runs[data.runs["run"] == "1"].set_index(["problem", "algorithm"])["value"]
    assert first["cec2017/f5"][["x", "y", "z", "jSO"]].tolist() == [3, 4, 6, 1.5]
    assert first["design/bearing"][["x", "y"]].tolist() == [897, 896]
    assert "Runs of x, z state no dimension" in data.caveats[0]
    assert "values of z were read as errors" in data.caveats[1]
    traced = data.runs[data.runs["trace"] >= 0]
    assert data.traces.at(traced["trace"], [10**6]).ravel().tolist() == traced["value"].tolist()


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ("algorithm,problem,best\na,p,1", "algorithm,problem,error\nb,p,1", "same column"),
        ("algorithm,problem,best,error\na,p,3,1", "problem,GA\np,2", "same column"),
        ("algorithm,problem,run,value\nGA,p,7,1", "problem,GA\np,1", "duplicate"),
        ("problem,GA\np,1", "problem,GA\np,1", "duplicate"),
        (RUNS, "algorithm,problem,value\na,p,5\nb,p,3", r"b\.csv, row 2: .* no run number"),
    ],
)
def test_tables_that_cannot_be_lined_up_are_refused(save, first, second, message):
    with pytest.raises(InputError, match=message):
        read_inputs([save(first, "a.csv"), save(second, "b.csv")])


def test_an_empty_cell_of_means_leaves_room_for_the_runs(save):
    data = read_inputs([save(RUNS, "runs.csv"), save("problem,a,b\np,,3\nq,4,", "means.csv")])
    assert data.runs["value"].tolist() == pytest.approx([1, 2, 3, 4, np.nan], nan_ok=True)


def test_stats_json_has_the_caveats_of_the_reading_however_it_was_split(tmp_path, save):
    def numbers(*paths):
        return analyse(read_inputs(paths)).to_dict()

    study, copy = write_study(tmp_path / "study"), write_study(tmp_path / "copy")
    whole = numbers(study, save("problem,GA,ga\ncec2017/f5,6,1e-9"))
    halves = save("problem,GA\ncec2017/f5,6", "1.csv"), save("problem,ga\ncec2017/f5,1e-9", "2.csv")
    assert numbers(*halves, study, copy) == whole
    for words in ("no dimension", "read as errors", "set to 0", "letter case"):
        assert words in " ".join(whole["caveats"])
    assert "counted once" in analyse(read_inputs([study, copy])).conclusion[-1]


def test_values_that_may_or_may_not_include_the_optimum_are_refused(tmp_path, save):
    with pytest.raises(InputError, match="cannot tell whether the values for cec2017/f5"):
        read_inputs([write_study(tmp_path / "study"), save("problem,GA\ncec2017/f5,506\n")])


def test_an_input_given_twice_is_refused(tmp_path):
    with pytest.raises(InputError, match="given twice"):
        read_inputs([write_study(tmp_path), tmp_path / "study.yaml"])


def test_the_command_gives_halves_the_statistics_of_the_whole(tmp_path, capsys):
    whole = write_study(tmp_path / "whole", problems=[F5])
    halves = [write_study(tmp_path / name, [name], [F5]) for name in ("de", "jade")]
    assert main([str(whole), "--out", str(tmp_path / "one")]) == 0
    assert main([*map(str, halves), "--out", str(tmp_path / "two")]) == 0
    one, two = (json.loads((tmp_path / n / "stats.json").read_text()) for n in ("one", "two"))
    assert one == two
    assert one["problems"][0]["summary"]["de"]["runs"] == 4
    assert str(tmp_path / "two" / "index.html") in capsys.readouterr().out


def test_the_command_answers_bad_input_with_one_line(tmp_path):
    command = [sys.executable, "-m", "stats", "absent.csv", "--out", "report"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (2, "error: absent.csv does not exist\n")
    assert not (tmp_path / "report").exists()
