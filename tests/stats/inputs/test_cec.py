import numpy as np
import pandas as pd
import pytest
import scipy.io

import optcore
from stats import InputError
from stats.inputs import read_inputs

ERRORS = np.arange(14.0, 0, -1)[:, None] * [1.5, 2.5, 0.25] + [0, 0, 1e-9 - 0.25]
LATER = np.arange(16.0, 0, -1)[:, None] * [1.5, 2.5, 0.25]
FES = [1000 * share for share in (1, 2, 3, 5, *range(10, 101, 10))]


def text(rows=ERRORS, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


FORMS = {
    "spaces": text(),
    "padded": "".join("".join(f"{x:26.16e}" for x in row) + "\r\n" for row in ERRORS),
    "commas": text(separator=","),
    "trailing tabs": text(separator="\t").replace("\n", "\t\n"),
    "decimal commas": text().replace(".", ","),
    "semicolons": text(separator=";").replace(".", ","),
    "title": "Errors on F5\n\n" + text(),
    "labels": "name, Run 1, Run 2, Run 3\n"
    + text([[f"Error at FEs = {n}", *row] for n, row in zip(FES, ERRORS, strict=True)], " , "),
    "numbered runs": "1 2 3\n" + text(),
    "evaluation column": text(np.column_stack([FES, ERRORS])),
    "transposed": text(ERRORS.T),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_layout_gives_the_final_errors_and_the_checkpoints(save, form):
    data = read_inputs([save(FORMS[form], "entry/MM_OED_5_10.txt").parent])
    assert (data.algorithms[0].label, data.problems[0].key) == ("MM_OED", ("cec2017/f5", 10))
    assert data.runs["value"].tolist() == [1.5, 2.5, 0]
    assert data.runs["best"].tolist() == [501.5, 502.5, 500]
    assert data.runs["budget"].tolist() == [100_000] * 3
    assert data.traces.at(data.runs["trace"], FES)[:2].tolist() == ERRORS.T[:2].tolist()


@pytest.mark.parametrize(
    ("names", "order", "expected"),
    [
        (["a_10_5"], None, [(5, 10)]),
        (["a_10_10"], None, [(10, 10)]),
        (["a_20_10"], None, [(20, 10)]),
        (["a_30_10", "a_1_10"], None, [(1, 10), (30, 10)]),
        (["a_30_10", "a_30_1"], None, [(1, 30), (10, 30)]),
        (["a_30_10"], "function-dim", [(30, 10)]),
        (["a_30_10", "b_1_10"], "dim-function", [(1, 10), (10, 30)]),
        (["a_D30_F10"], None, [(10, 30)]),
        (["a_f30_10D"], None, [(30, 10)]),
    ],
)
def test_the_order_in_a_name_comes_from_the_algorithms_own_files(save, names, order, expected):
    data = read_inputs([save(text(), f"{name}.dat") for name in names], cec_order=order)
    assert [p.key for p in data.problems] == [(f"cec2017/f{f}", d) for f, d in expected]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a_30_10.txt": text(), "b_1_10.txt": text()}, "a_30_10.txt.*ambiguous.*--cec-order"),
        ({"a_5_10.txt": text(), "a_10_6.txt": text()}, "ambiguous"),
        ({"a_F31_D10.txt": text()}, "no F31"),
        ({"a_5_10.txt": text(), "a_5_10.dat": text()}, "duplicate"),
        ({"a_5_10.txt": text(ERRORS[:-1]), "a_6_10.txt": text()}, "13 rows"),
        ({"a_5_10.txt": text().rpartition(" ")[0]}, "row 14: column 3 is empty"),
        ({"a_5_10.txt": text().replace("\n1.5", "\noops")}, "row 14: 'oops' under column 1"),
        ({"a_5_10.txt": text(ERRORS[::-1])}, "often rise"),
        ({"a_5_10.txt": "", "a_6_10.txt": text()}, "no rows of numbers"),
        ({"CEC2013/a_5_10.txt": text()}, "says cec2013"),
        ({"CEC2017/a_5_10.txt": text(LATER)}, "16 rows are those of cec2020"),
        ({"a_5_10.txt": text([*LATER, LATER[-1]])}, "last row is not the evaluations"),
        ({f"a_{f}_50.txt": text() for f in range(1, 30)}, "revised"),
        ({"notes.txt": "none"}, "found no table"),
    ],
)
def test_unclear_files_are_refused(tmp_path, save, files, message):
    for name, content in files.items():
        save(content, name)
    with pytest.raises(InputError, match=message):
        read_inputs([tmp_path])


@pytest.mark.parametrize("transposed", [False, True])
def test_a_file_of_2022_gives_errors_and_the_evaluations_used(save, transposed):
    errors = LATER.copy()
    errors[11:, 2] = 1e-8
    rows = np.vstack([errors, [200_000, 200_000, 21_000]])
    data = read_inputs(save(text(rows.T if transposed else rows), "a_12_10.txt"))
    assert data.problems[0].key == ("cec2022/f12", 10)
    assert data.runs["value"].tolist() == [1.5, 2.5, 0]
    assert data.runs["evaluations"].tolist() == [200_000, 200_000, 21_000]
    curves = data.traces.at(data.runs["trace"], [200, 20_999, 21_000, 200_000])
    assert curves.tolist() == [[24, 9, 9, 1.5], [40, 15, 15, 2.5], [4, 1.5, 0, 0]]


@pytest.mark.parametrize(
    ("folder", "rows", "stated", "label", "budget"),
    [
        ("entry", LATER, None, "cec2020/f2", 1_000_000),
        ("entry", LATER, "cec2020_early", "cec2020_early/f2", 1_000_000),
        ("CEC-2022", LATER, None, "cec2022/f2", 200_000),
        ("cec14", ERRORS, None, "cec2014/f2", 100_000),
    ],
)
def test_the_suite_is_told_by_the_rows_and_the_path(save, folder, rows, stated, label, budget):
    data = read_inputs(save(text(rows), f"{folder}/a_2_10.txt"), cec_suite=stated)
    assert (data.problems[0].label, data.runs["budget"][0]) == (label, budget)
    assert any("were taken as CEC" in caveat for caveat in data.caveats) == (stated is None)


def test_cec2017real_appends_its_runs_and_names_the_algorithm_in_the_folder(save):
    rows = [[5, 10, n // 1000, e] for run in ERRORS.T for n, e in zip(FES, run, strict=True)]
    content = "funcid,dim,milestone,error\n" + text(rows + rows[:3], ",")
    data = read_inputs(save(content, "results_my_ga/results_5_10.txt").parent)
    assert set(data.runs["algorithm"]) == {"my_ga"}
    assert data.runs["value"].tolist() == [1.5, 2.5, 0]
    assert "ended before the last milestone" in data.caveats[0]


def test_a_mat_file_is_read_beside_its_other_variables(tmp_path):
    scipy.io.savemat(tmp_path / "a_5_10.mat", {"errors": ERRORS, "runtime": [1, 2, 3], "D": 10})
    assert read_inputs(tmp_path).runs["value"].tolist() == [1.5, 2.5, 0]


def test_function_values_are_asked_about_and_an_entry_of_errors_is_left_as_it_is(tmp_path, save):
    for function in (3, 4, 5, 6):
        save(text(ERRORS + 100 * function), f"a_{function}_10.txt")
        save(text(), f"b_{function}_10.txt")
    with pytest.raises(InputError, match=r"no result of a .* may hold function values"):
        read_inputs([tmp_path])
    runs = read_inputs([tmp_path], values="objectives").runs
    assert runs["value"].tolist() == pytest.approx([1.5, 2.5, 0] * 8)


def test_the_bits_in_a_name_of_2021_belong_to_the_problem(tmp_path, save):
    for name in ("a_(000)", "a_(111)", "b_(000)"):
        save(text(LATER), f"{name}_1_10.txt")
    data = read_inputs(tmp_path)
    assert [a.label for a in data.algorithms] == ["a", "b"]
    assert [p.label for p in data.problems] == ["cec2021/f1 (000)", "cec2021/f1 (111)"]


@pytest.mark.parametrize(("steps", "counts"), [(1000, []), (1000, [[9000, 8000, 700]]), (1001, [])])
def test_a_file_of_2024_has_a_thousand_checkpoints_and_perhaps_the_evaluations(save, steps, counts):
    rows = [*np.arange(steps, 0, -1)[:, None] * [1.5, 2.5, 0.25], *counts]
    data = read_inputs(save(text(rows), "a_F3_D30.txt"))
    assert data.runs["value"].tolist() == [1.5, 2.5, 0.25]
    assert data.runs["evaluations"].dropna().tolist() == (counts[0] if counts else [])
    assert data.traces.at([0], [300, 299_700]).tolist() == [[1500, 3]]


def test_a_table_is_a_table_whatever_its_name(save):
    data = read_inputs([save("problem,GA\np,1\n", "results_1_10.csv")])
    assert data.problems[0].label == "p"


@pytest.mark.parametrize("suite", ["cec2017", "cec2014"])
def test_the_facts_of_each_function_are_those_of_optcore(tmp_path, save, suite):
    for function in range(1, 31):
        save(text(), f"a_{function}_10.txt")
    for problem in read_inputs([tmp_path], cec_suite=suite).problems:
        own = optcore.get_problem(problem.label, dim=10)
        assert problem.optimum == own.optimum
        for fact in ("group", "centred", "stop_error"):
            assert getattr(problem, fact) == getattr(own.details, fact)


def test_the_entrants_files_give_their_published_statistics(reference):
    data = read_inputs([reference / "cec/result_files"])
    published = pd.read_csv(reference / "cec/published_results.csv")
    published["problem"] = "cec2017/f" + published["function"].astype(str)
    keys, statistics = ["algorithm", "problem", "dim"], ["mean", "std", "median", "min", "max"]
    ours = data.runs.groupby(keys)["value"].agg(["size", *statistics])
    assert ours["size"].tolist() == [51] * 21
    ours = ours.drop("MOS-SOCO2011")
    theirs = published.set_index(keys).loc[ours.index, ["mean", "std", "median", "best", "worst"]]
    np.testing.assert_allclose(ours[statistics], theirs, rtol=5e-6, atol=1e-12)


def test_a_table_among_result_files_is_asked_about_unless_it_is_known_to_hold_none(save):
    folder = save(text(), "entries/jSO_5_10.txt").parent
    save("D,T0,T1\n10,0.1,0.5\n", "entries/complexity.csv")
    assert read_inputs(folder).readings[0].left_out == ("complexity.csv",)
    save("problem & mine \\\\ F5 & 1", "entries/mine.tex")
    with pytest.raises(InputError, match=r"mine\.tex is not a CEC result file") as question:
        read_inputs(folder)
    readings = [read_inputs(folder, **answer.options) for answer in question.value.answers]
    assert [len(data.algorithms) for data in readings] == [1, 2]
    assert "without complexity.csv and mine.tex" in question.value.answers[0].words


@pytest.mark.parametrize(
    ("row", "lost"), [("{0},,{0},{0}", True), ("{0},{0},{0},", False), ("{0},,{0},,{0}", False)]
)
def test_an_empty_column_is_named_unless_it_comes_from_the_separators(save, caplog, row, lost):
    rows = (row.format(error + 0.5) for error in range(14, 0, -1))
    data = read_inputs(save("\n".join(rows), "A_5_10.csv"))
    assert data.runs["value"].tolist() == [1.5] * 3
    assert ("column 2 of" in caplog.text) == ("lost run" in " ".join(data.caveats)) == lost
