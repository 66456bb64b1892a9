"""A subset of the results, and new names, need no new study."""

from dataclasses import replace

import pandas as pd
import pytest

from pipeline.store.manifest import write_manifest
from stats import InputError, analyse_inputs
from stats.cli import main
from stats.inputs import read_inputs
from stats.store.manifest import read_manifest
from tests.stats.inputs.studies import BEARING, F5, write_study
from tests.stats.inputs.test_readings import means

TABLE = "problem,dim,a,b,cx,cy\np,10,1,2,3,4\np,30,5,6,7,8\nq,10,9,8,7,6\n"


@pytest.mark.parametrize(
    ("selection", "study"),
    [
        ({"algorithms": "de"}, {"algorithms": ["de"]}),
        ({"problems": ["cec2017"]}, {"problems": [F5]}),
    ],
)
def test_a_subset_of_a_study_is_the_smaller_study(tmp_path, selection, study):
    subset = read_inputs(write_study(tmp_path / "whole"), **selection)
    smaller = read_inputs(write_study(tmp_path / "part", **study))
    pd.testing.assert_frame_equal(*(data.runs.drop(columns="trace") for data in (subset, smaller)))
    for fact in ("algorithms", "problems", "cells"):
        assert getattr(subset, fact) == getattr(smaller, fact)
    curves = [data.traces.at(data.runs["trace"], [10, 400]).tolist() for data in (subset, smaller)]
    assert curves[0] == curves[1]


def test_selections_combine_and_take_patterns_and_either_name(read):
    data = read(TABLE, algorithms="a,c*", problems="Ball", dims=[30], rename="a=Mine,p=Ball")
    assert means(data) == {"Mine on Ball/30": 5, "cx on Ball/30": 7, "cy on Ball/30": 8}


def test_a_new_name_keeps_two_versions_of_an_algorithm_apart(tmp_path, save):
    study = write_study(tmp_path / "study")
    data = read_inputs(study, rename={"de": "DE", BEARING["label"]: "Bearing"})
    assert {algorithm for algorithm, _ in data.cells} == {"DE", "jade"}
    assert [problem.maximize for problem in data.problems if problem.label == "Bearing"] == [True]


def test_the_command_reports_on_the_subset(tmp_path, capsys):
    study, out = write_study(tmp_path / "study"), tmp_path / "out"
    flags = ["--problems", "cec2017/f5", "--dims", "10", "--rename", "de=Classic"]
    assert main([str(study), *flags, "--algorithms", "de,jade", "--out", str(out)]) == 0
    numbers = (out / "stats.json").read_text()
    assert "Classic" in numbers and BEARING["label"] not in numbers


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithms": "aa"}, "--algorithms: the inputs have no 'aa'; the nearest is 'a'"),
        ({"dims": 20}, "--dims: the inputs have no '20'"),
        ({"rename": "z=y"}, "--rename: the inputs have no 'z'"),
        ({"rename": "a"}, "OLD=NEW"),
        ({"rename": "a=b"}, "duplicate"),
        ({"problems": "q", "dims": 30}, "at once"),
    ],
)
def test_a_selection_that_cannot_be_met_is_refused(read, options, message):
    with pytest.raises(InputError, match=message):
        read(TABLE, **options)


def test_dims_keeps_a_table_that_takes_its_dimension_from_a_study(tmp_path, save):
    inputs = [write_study(tmp_path / "study"), save("algorithm,problem,error\nx,cec2017/f5,3\n")]
    whole, subset = read_inputs(inputs), read_inputs(inputs, dims=10)
    assert means(subset) == means(whole) and means(subset)["x on cec2017/f5/10"] == 3
    assert subset.caveats == whole.caveats


def test_dims_does_not_settle_the_dimension_of_a_table_that_states_none(save):
    inputs = [save(TABLE), save("algorithm,problem,value\nx,p,3\n", "other.csv")]
    with pytest.raises(InputError, match="p has no dim here, and has 10 and 30 elsewhere"):
        read_inputs(inputs, dims=30)
    assert means(read_inputs(inputs, dims=30, algorithms="a")) == {"a on p/30": 5}


def test_a_renamed_algorithm_is_still_compared_with_its_tuned_version(tmp_path):
    study = write_study(tmp_path / "study", algorithms=["de", "de tuned"])
    search = {"runs": 9, "tried": 3, "held_out": True, "problems": {}, "settings": []}
    manifest = read_manifest(study)
    manifest["algorithms"][1]["tuned"] = {"untuned": "de", **search}
    write_manifest(study, manifest)
    (before,), (after,) = (analyse_inputs(study, rename=new).tuning for new in (None, "de=Plain"))
    assert before.problems == 2
    assert after == replace(before, untuned="Plain")


def test_printed_figures_follow_a_renamed_algorithm_and_problem(tmp_path):
    table = {
        "name": "Table 1",
        "statistics": ["mean"],
        "figures": {name: {F5["label"]: "510.0"} for name in ("de", "jade")},
        "notes": [{"algorithms": "de", "problems": [F5["label"]], "remark": "Another box."}],
    }
    report = {"control": None, "alpha": 0.05, "published": {"paper": "A paper", "tables": [table]}}
    study = write_study(tmp_path / "study", report=report)
    before, after = (
        analyse_inputs(study, rename=new).published.figures
        for new in (None, {"de": "Plain", F5["label"]: "Rastrigin"})
    )
    assert [(f.algorithm, f.problem) for f in after] == [
        ("Plain", "Rastrigin"),
        ("jade", "Rastrigin"),
    ]
    assert [f.ours for f in after] == [f.ours for f in before] and after[0].runs == 4
    assert ["Another box." in f.remarks for f in after] == [True, False]
