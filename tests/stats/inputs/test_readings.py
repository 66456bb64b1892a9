"""Every input says how it was read, and what well-known names establish needs no option."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io

from stats import InputError, limits
from stats.cli import main
from stats.inputs import read_inputs
from tests.stats.inputs.studies import F5, write_study
from tests.stats.inputs.test_tables import workbook


def means(data):
    """Return {"algorithm on problem": mean}."""
    table = data.runs.dropna(subset="value")
    dims = table["dim"].map(lambda dim: f"/{dim:.0f}", na_action="ignore").astype(object).fillna("")
    return (
        table["value"]
        .groupby(table["algorithm"] + " on " + table["problem"] + dims)
        .mean()
        .to_dict()
    )


def test_the_reading_names_each_source_and_what_was_left_out(read):
    (reading,) = read("host,solver,fid,ndim,rep,final_error\nx,a,1,5,1,2\nx,a,1,5,2,3\n").readings
    assert reading.roles == {
        "algorithm": "column 'solver'",
        "problem": "column 'fid'",
        "dim": "column 'ndim'",
        "run": "column 'rep'",
        "result": "column 'final_error'",
        "sense": "lower is better",
        "--columns": "algorithm=solver,problem=fid,dim=ndim,run=rep,value=final_error,ignore=host,"
        "better=lower",
    }
    assert reading.left_out == ("column 'host'",)


def test_the_command_prints_the_reading_first(save, tmp_path, capsys):
    assert main([str(save("Function,GA,Rank\nF1,1.5,1\n")), "--out", str(tmp_path / "out")]) == 0
    printed = capsys.readouterr()
    assert "problem    column 'Function'" in printed.out
    assert "holding no results: column 'Rank'" in printed.err


BOTH = {"GA on F1": 1, "DE on F1": 2}
ORDINARY = {
    "a log of pairs": (
        "Function: F1\nalgorithm = GA | run = 1 | error = 0\nalgorithm = GA | run = 2 | error = 2\n"
        "algorithm = DE | run = 1 | error = 2\n",
        BOTH,
    ),
    "a log with headings": (
        "== Sphere ==\nRun 1: 1.5\nTime: 3 s\nRun 2: 2.5\nTime: 4 s\n"
        "== Levy ==\nRun 1: 7\nTime: 2 s\n",
        {"mine on Sphere": 2, "mine on Levy": 7},
    ),
    "a mean beside its gap": (
        "problem,algorithm,best,mean,mean_gap\np,a,10,11,1\np,b,10,13,3\n",
        {"a on p": 1, "b on p": 3},
    ),
    "the steps of numbered runs": (
        "problem,run,error\n" + "".join(f"p,{r},{r + 12 - k}\n" for r in (1, 2) for k in range(12)),
        {"mine on p": 2.5},
    ),
    "routes": ("TestName,Length,Via\np,1,A->BA\nq,2,DE->C\n", {"mine on p": 1, "mine on q": 2}),
    "a log printed by R": (
        '[1] "func=1 D=10 --> Best: 1 Mean: 2.5"\n[1] "func=2 D=10 --> Best: 3 Mean: 4.5"\n',
        {"mine on 1/10": 2.5, "mine on 2/10": 4.5},
    ),
    "a summary in colour": ("Function,GA,DE\nF1,1,2\n\x1b[1mMean rank\x1b[0m,1,2\n", BOTH),
    "colons": ("Function:GA:DE\nF1:1:2\n", BOTH),
    "statistics in Spanish": ("Método,Función,Mejor,Media,Peor\na,p,1,2,3\n", {"a on p": 2}),
    "the id of a solution": ("Method,Instance,AvgCost,BestSolutionID\na,p,2,63\n", {"a on p": 2}),
    "algorithms spelt out": (
        "problem,Time,GreyWolfOptimizer,KrillHerd\np,9,1,2\n",
        {"GreyWolfOptimizer on p": 1, "KrillHerd on p": 2},
    ),
    "pandas index": (",func,A,B\n0,7,1,2\n", {"A on 7": 1, "B on 7": 2}),
    "transposed": (",F1\nGA,1\nDE,2\n", BOTH),
    "transposed with a mean": ("Method,F1,F2,Mean\nx,1,3,2\n", {"x on F1": 1, "x on F2": 3}),
    "corner names the header": ("Algorithm,GA,DE\nF1,1,2\n", BOTH),
    "counts": ("Dataset,Classes,GA,DE,No.\nF1,3,1,2,1\n", BOTH),
    "optimum": ("Function,f(x*),GA,DE\nF1,0,1,2\n", BOTH),
    "sizes": ("Problem,N,M,D,de\np,100,3,7,1.5\n", {"de on p/7": 1.5}),
    "a word on the problem": (
        "Function,Type,Mean\np,easy,1\nq,hard,2\n",
        {"mine on p": 1, "mine on q": 2},
    ),
    "the function Step": (
        "Method,Sphere,Step,Levy\nx,1,2,3\n",
        {"x on Sphere": 1, "x on Step": 2, "x on Levy": 3},
    ),
    "winner": ("Function,Best,GA,DE\nF1,GA,1,2\n", BOTH),
    "tests above and below": (",GA,DE\nWins,1,0\nF1,1,2\nWilcoxon p,0.1,\n+/=/-,,1/0/1\n", BOTH),
    "ranks below": ("problem,GA,DE\nF1,1,2\nAverage rank,1,2\nWins,2,0\nLosses,0,2\n", BOTH),
    "summaries among the runs": (
        "problem,run,GA,DE\nF1,1,0,2\nF1,2,2,2\nF1,Mean,9,9\nF1,Std. dev.,1.4,0\n,Best,0,2\n",
        BOTH,
    ),
    "names like summaries": (
        "problem,A*,F\nmin cut,1,2\n",
        {"A* on min cut": 1, "F on min cut": 2},
    ),
    "instances": ("alg,fid,iid,error\na,3,1,1\na,3,2,2\n", {"a on 3": 1.5}),
    "variants": (
        "algorithm,variant,problem,seed,best\nde,u,p,1,1\nde,u,p,2,2\nde,v,p,3,5\nde,v,p,4,6\n",
        {"de u on p": 1.5, "de v on p": 5.5},
    ),
    "a setting of each algorithm": (
        "algorithm,u,problem,run,best\na,0.5,p,1,1\na,0.5,p,2,2\n",
        {"a on p": 1.5},
    ),
    "best known": ("method,instance,best,result\na,p,1,4\nb,p,1,5\n", {"a on p": 4, "b on p": 5}),
    "mean before best": ("alg,func,Best,Avg,SD,Iterations,seed\na,p,1,2,1,9,4\n", {"a on p": 2}),
    "long names": (
        "Benchmark,Algorithm,Mean of Fitness,Standard Deviation of Fitness\nF1,a,2,1\n",
        {"a on F1": 2},
    ),
    "population mean": ("alg,func,run,best,mean\na,p,1,1,7\na,p,2,2,8\n", {"a on p": 1.5}),
    "ranks in brackets": ("problem,A,B\np,0.7 (2),0.6 (1)\n", {"A on p": 0.7, "B on p": 0.6}),
    "powers": ("problem,A,B\np,2.5×10−3 †,1.5E + 02\n", {"A on p": 0.0025, "B on p": 150}),
    "percent and dash": ("problem,GA,B\np,95.5%,–\n", {"GA on p": 95.5}),
    "signs": ("Function,GA,DE,\nF1,1,2,+\n", BOTH),
    "a remark beside": ("Function,GA,DE,,\nF1,1,2,,Population 40\n", BOTH),
    "tables side by side": ("Function,GA,,Function,DE\nF1,1,,F1,2\n", BOTH),
    "centred names": (
        ",,A,,,B,\nFunction,Best,Mean,Std,Best,Mean,Std\np,1,2,3,4,5,6\n",
        {"A on p": 2, "B on p": 5},
    ),
    "problems over statistics": (
        "Method,F1,,F2,\n,Ave,Std,Ave,Std\nx,1,2,3,4\n",
        {"x on F1": 1, "x on F2": 3},
    ),
    "statistics in rows": ("problem,,GA,DE\nF1,mean,1,2\n,std,2,3\n", BOTH),
    "ranks beside": ("problem,GA,GA rank,DE,DE rank\nF1,1,7,2,8\n", BOTH),
    "deviations below": ("problem,GA,DE\nF1,1,2\n,(0.1),(0.2)\n", BOTH),
    "sections": (
        "Method,Mean,Std\nSphere,,\nx,1,2\nAckley,,\nx,3,4\n",
        {"x on Sphere": 1, "x on Ackley": 3},
    ),
    "headings": (
        "## Problem: sphere\n|Method|Mean|\n|-|-|\n|x|1|\n\n"
        "## Problem: my_bowl\n|Method|Mean|\n|x|3|\n",
        {"x on sphere": 1, "x on my_bowl": 3},
    ),
    "the problem in each corner": (
        "Iris,GA\nMean,1\nStd,2\nEcoli,GA\nMean,3\nStd,4\n",
        {"GA on Iris": 1, "GA on Ecoli": 3},
    ),
    "a title over each dimension": (
        "Test on 30-dimensional functions,\nFunction,GA\nF1,1\n,\nThe same in 50 dimensions,\n"
        "Function,GA\nF1,2\n",
        {"GA on F1/30": 1, "GA on F1/50": 2},
    ),
    "row names of R": ('"GA" "DE"\n"F1" 1 2\n', BOTH),
}


@pytest.mark.parametrize("kind", ORDINARY)
def test_an_ordinary_table_needs_no_option_and_its_printed_layout_states_it(save, kind):
    content, expected = ORDINARY[kind]
    data = read_inputs(path := save(content, "mine.csv"))
    assert means(data) == pytest.approx(expected)
    if kind != "tables side by side":  # each has a layout of its own
        stated = read_inputs(path, columns=data.readings[0].roles["--columns"])
        pd.testing.assert_frame_equal(stated.runs, data.runs)


@pytest.mark.parametrize(
    ("content", "name", "higher"),
    [
        ("model,dataset,accuracy\na,p,0.9\n", "a.csv", True),
        ("algorithm,problem,metric,value\na,p,HV,1\n", "a.csv", True),
        ("Hypervolume over 25 runs\nproblem,GA,DE\np,1,2\n", "a.csv", True),
        ("problem,GA,DE\np,1,2\n", "accuracy.csv", True),
        ("problem,GA,DE\np,1,2\nHigher is better\n", "a.csv", True),
        ("model,dataset,error\na,p,0.1\n", "accuracy.csv", False),
    ],
)
def test_the_sense_follows_the_names_unless_it_is_stated(save, content, name, higher):
    path = save(content, name)
    assert read_inputs(path).problems[0].maximize == higher
    assert read_inputs(path, maximize=True).problems[0].maximize
    assert not read_inputs(path, minimize=True).problems[0].maximize


def test_names_of_both_senses_are_asked_about(read):
    with pytest.raises(InputError, match="higher or lower"):
        read("HV and IGD\nproblem,GA,DE\np,1,2\n")


def test_a_hidden_sheet_is_named_and_can_be_asked_for(save, caplog):
    path = save(workbook(**{f"D{d}": [["problem", "GA"], ["p", d]] for d in (10, 30)}), "a.xlsx")
    book = openpyxl.load_workbook(path)
    book["D30"].sheet_state = "hidden"
    book.save(path)
    assert means(read_inputs(path)) == {"GA on p": 10}
    assert "sheet D30 is hidden" in caplog.text
    assert means(read_inputs(path, columns="table=D10+D30")) == {"GA on p/10": 10, "GA on p/30": 30}


def test_a_run_that_stalls_is_still_a_curve(save, tmp_path):
    for name, moving in (("GWO", 1), ("PSO", 11)):
        steps = np.maximum(np.arange(moving, moving - 12, -1), 0)[:, None] + [1.0, 5, 3]
        scipy.io.savemat(tmp_path / f"{name}_F3.mat", {"curves": steps})
    assert means(read_inputs(tmp_path)) == {"GWO on F3": 3, "PSO on F3": 3}


def test_jmetals_folder_gives_the_indicator_that_is_chosen(save, tmp_path):
    for name, text in (("HV", "1\n5\n3\n"), ("EP", "4\n9\n2\n"), ("FUN0.csv", "1,2\n")):
        save(text, f"data/Mine/Bowl/{name}")
    with pytest.raises(InputError, match="ep and hv"):
        read_inputs(tmp_path / "data")
    data = read_inputs(tmp_path / "data", columns="value=HV")
    assert (means(data), data.problems[0].maximize) == ({"Mine on Bowl": 3}, True)


def test_stated_columns_come_before_names_and_may_hold_a_plus(read):
    content = "algorithm,problem,x+y,who,error\na,p,1,b,2\n"
    assert means(read(content, columns={"algorithm": "WHO", "value": "x+y", "dim": "30"})) == {
        "b on p/30": 1
    }


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("value=typo", "value=typo: the tables have nothing"),
        ("colour=x", "the roles are"),
        ("run", "ROLE=NAME"),
    ],
)
def test_a_wrong_option_is_refused(read, columns, message):
    with pytest.raises(InputError, match=message):
        read("algorithm,problem,error\na,p,1\n", columns=columns)


def test_medians_in_place_of_means_are_a_caveat(read):
    assert "medians were compared" in read("algorithm,problem,median,iqr\na,p,1,2\n").caveats[0]


def test_a_dimension_in_a_name_is_used_only_where_it_matters(save, tmp_path):
    table = save("problem,jSO\ncec2017/f5,6\n", "table_D30.csv")
    assert read_inputs(table).problems[0].dim is None
    data = read_inputs([table, write_study(tmp_path / "study", problems=[F5])])
    assert [problem.dim for problem in data.problems] == [10, 30]
    assert data.readings[0].roles["dim"] == "the file's name (30)"


def test_a_folder_gives_its_runs_and_names_the_other_files(save, tmp_path):
    for name in ("GA", "DE"):
        save("Function,Run1,Run2\nF1,1,2\n", f"all/{name}_results.csv")
        save("Function,Run1,Run2\nF1,50,60\n", f"all/{name}_time.csv")
    save("Function,GA,DE\nF1,1.5,1.5\n", "all/overview.csv")
    data = read_inputs(tmp_path / "all")
    assert means(data) == {"DE on F1": 1.5, "GA on F1": 1.5}
    assert data.readings[0].left_out == ("DE_time.csv and GA_time.csv", "overview.csv")
    save("Function,Run1,Run2\nF1,1,oops\nF2,1,2\n", "all/PSO_results.csv")
    with pytest.raises(InputError, match=r"PSO_results\.csv, row 2: 'oops'"):
        read_inputs(tmp_path / "all")


def test_a_dataframe_may_have_levels():
    runs = pd.DataFrame({"algorithm": [*"aabb"], "problem": "p", "best": [1, 3, 5, 9]})
    table = runs.groupby(["problem", "algorithm"])["best"].agg(["mean", "std"]).unstack()
    assert read_inputs(table).runs["printed_std"].tolist() == pytest.approx([2**0.5, 8**0.5])


@pytest.mark.parametrize("name", ["a.tex", "a.json", "a.mat"])
def test_the_limit_on_cells_holds_in_every_format(save, monkeypatch, name):
    path = save(
        "problem & a & b \\\\ p & 1 & 2" if name == "a.tex" else '{"a": [1, 2, 3, 4]}', name
    )
    if name == "a.mat":
        scipy.io.savemat(path, {"x": np.zeros((50, 50))}, do_compression=True)
    monkeypatch.setitem(limits.LIMITS, "cells", 2)
    with pytest.raises(InputError, match="cells, but the limit is 2"):
        read_inputs(path)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.mat", b"MATLAB 5.0 MAT-file, cut short", "damaged or is not a MAT-file"),
        ("a.mat", b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", "damaged or is not a MAT-file"),
        ("a.json", b'[{"a": 1},', "not valid JSON"),
        ("a.csv.gz", b"\x1f\x8b\x08", "unpack it"),
        ("a.xls", b"\xd0\xcf\x11\xe0", "save it as XLSX"),
        ("a.xlsx", b"PK\x03\x04 cut short", "is not an XLSX"),
    ],
)
def test_a_file_that_cannot_be_opened_is_named(save, name, content, message):
    with pytest.raises(InputError, match=message):
        read_inputs(save(content, name))


def test_the_last_step_is_that_of_the_highest_number_wherever_it_stands(read):
    data = read("Optimizer,objfname,Iter1,Iter10,Iter2\nPSO,F1,9,1,5\nPSO,F1,8,2,6\n")
    assert means(data) == {"PSO on F1": 1.5}


@pytest.mark.parametrize("other", ["pso", "PSO.", "ＰＳＯ"])
def test_a_name_that_is_all_but_another_is_pointed_out(read, other):
    data = read(f"algorithm,problem,run,error\nPSO,F1,1,2\nPSO,F1,2,3\n{other},F1,3,4\n")
    assert any("treated as different" in caveat for caveat in data.caveats)


def test_rows_stated_to_be_steps_give_the_end_of_every_run(read):
    rows = ["a,p,1,9", "a,p,2,8", "a,p,1,1", "a,p,2,3", "b,p,1,7", "b,p,1,5", "b,p,1,", "b,q,1,4"]
    data = read("\n".join(["algorithm,problem,run,best", *rows]), columns="progress=rows")
    assert means(data) == {"a on p": 2, "b on p": 5, "b on q": 4}
    data = read(",GA,DE\n0,9,8\n1,2,3\n", columns="progress=rows")
    assert means(data) == {"GA on results": 2, "DE on results": 3}


SORTED = ["0", "0", *map(str, range(1, 29))]


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        (f"problem,{','.join(map(str, range(1, 31)))}\np,{','.join(SORTED)}\n", "run=header"),
        ("\n".join(["error", *SORTED]), "run=rows"),
    ],
    ids=["columns", "rows"],
)
def test_numbers_in_order_may_be_runs_or_steps(read, content, columns):
    with pytest.raises(InputError, match=columns):
        read(content)
    data = read(content, columns=columns)
    assert (len(data.runs), data.caveats) == (30, ())


def test_a_number_before_the_mark_of_a_dimension_is_not_the_dimension(save):
    for function in (1, 2):
        path = save("4\n1\n3\n", f"GA/f-{function}-D-10.txt")
        save("4\n1\n3\n", f"GA/f-{function}-D-30.txt")
    assert set(read_inputs(path.parent).runs["dim"]) == {10, 30}


def test_a_table_named_for_curves_gives_their_last_values(save):
    path = save(",F1,F2\n0,9.5,8.5\n1,4.5,6.5\n2,1.5,2.5\n", "GA_convergence.csv")
    assert means(read_inputs(path)) == {"GA on F1": 1.5, "GA on F2": 2.5}


def test_an_empty_json_file_in_a_folder_is_not_passed_over(save):
    save('[{"problem": "p", "error": 1}]', "runs/GA.json")
    with pytest.raises(InputError, match="json is not valid JSON"):
        read_inputs(save("", "runs/DE.json").parent)
