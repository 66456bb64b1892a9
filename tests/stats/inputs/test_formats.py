"""Nested JSON, MATLAB's files and LaTeX, as programs write them."""

import json

import h5py
import numpy as np
import pytest
import scipy.io

from stats.inputs import read_inputs
from tests.stats.inputs.test_readings import means

MEANS = {"GWO on F1": 2, "PSO on F1": 5}
RUNS = {"GWO": [1.0, 3.5, 1.5], "PSO": [4.0, 8.0, 3.0]}


@pytest.mark.parametrize(
    "tree",
    [
        {"F1": RUNS},
        {"F1": {"GWO": 2, "PSO": 5}},
        {"runs": 20, "names": ["GWO"], "results": {"F1": {"GWO": {"mean": 2}, "PSO": {"mean": 5}}}},
        {name: {"F1": {"errors": own, "history": [9, 8]}} for name, own in RUNS.items()},
        {"algorithm": ["GWO", "PSO"], "problem": ["F1", "F1"], "best": [2, 5]},
        {"problem": {"0": "F1"}, "GWO": {"0": 2}, "PSO": {"0": 5}},
        [
            {
                "algorithm": name,
                "problem": "F1",
                "runs": [{"seed": i, "best": y} for i, y in enumerate(own)],
            }
            for name, own in RUNS.items()
        ],
    ],
)
def test_json_is_read_however_it_is_nested(save, tree):
    assert means(read_inputs(save(json.dumps(tree), "a.json"))) == MEANS


@pytest.mark.parametrize("form", ["cells", "cells by rows", "structure", "variables"])
def test_matlab_pairs_names_with_their_runs(tmp_path, form):
    cells = np.empty((2, 2), dtype=object)
    cells[0], cells[1, 0], cells[1, 1] = list(RUNS), *map(np.array, RUNS.values())
    variables = {
        "cells": {"out": cells},
        "cells by rows": {"out": cells.T},
        "structure": {"s": RUNS},
    }
    scipy.io.savemat(tmp_path / "F1.mat", variables.get(form, RUNS))
    assert means(read_inputs(tmp_path / "F1.mat")) == MEANS


def test_a_mat_file_of_version_7_3_is_read_with_its_axes_as_matlab_has_them(tmp_path):
    path = tmp_path / "GWO.mat"
    with h5py.File(path, "w", userblock_size=512) as file:
        stored = file.create_dataset("errors", data=np.array([[1.0, 2, 6], [4, 5, 9]]).T)
        stored.attrs["MATLAB_class"] = np.bytes_("double")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    data = read_inputs(path, columns="problem=rows,run=header,value=errors")
    assert means(data) == {"GWO on F1": 3, "GWO on F2": 6}


@pytest.mark.parametrize(
    "cell",
    [
        r"${2.70e\makebox[0.1cm]{-}03(3.0e\makebox[0.1cm]{-}04)+}$",
        r"\cellcolor{gray95}$2.70e-03_{ 3.0e-04}$",
        r"\textbf{0.0027} $\pm$ 0.0003$^\dagger$",
        r"$\mathbf{2.7 \times 10^{-3}}$ (\textcolor{red}{3e-4})",
        r"\multicolumn{1}{c|}{\makecell{0.0027 \\ (0.0003)}}",
    ],
)
def test_a_latex_cell_gives_its_mean_and_deviation(save, cell):
    rows = r"\toprule & GWO & my\_DE \\ \cmidrule(lr){2-3} \multirow{2}{*}{$f_{12}$}"
    rows += f" & {cell} & 1"
    data = read_inputs(save(rf"\begin{{tabular}}{{l|rr}}{rows}\\ \end{{tabular}}", "a.tex"))
    assert means(data) == {"GWO on f12": 0.0027, "my_DE on f12": 1}
    assert data.runs["printed_std"][0] == 0.0003


@pytest.mark.parametrize("separator", ["\t", " ", ": ", ","])
def test_a_list_of_names_and_values_is_its_files_algorithms(save, tmp_path, separator):
    save(f"f1{separator}2.5\nf2{separator}4\n", "GWO.txt")
    assert means(read_inputs(tmp_path)) == {"GWO on f1": 2.5, "GWO on f2": 4}


def test_a_list_without_quotation_marks_is_one_cell(read):
    data = read("algorithm,problem,x,error\nDE(0.5, 0.9),p,{1.5,2,3},4\nGA,p,[7, 8],5\n")
    assert dict(data.runs[["algorithm", "value"]].values) == {"DE(0.5,0.9)": 4, "GA": 5}


def test_two_means_may_have_one_deviation(read):
    data = read("function,best_mean,best_std,error_mean\nF1,101,0.5,1\nF2,203,0.5,3\n")
    assert data.runs["value"].tolist() == [1, 3]


def test_a_minus_after_a_typeset_number_is_a_mark(save):
    path = save("Function & GA & DE \\\\\nF1 & 1.5 & 2.5$^-$ \\\\\n", "paper.tex")
    assert sorted(read_inputs(path).runs["value"]) == [1.5, 2.5]


def test_a_header_of_commas_outweighs_semicolons_in_the_cells(read):
    rows = "".join(f"GA,p,{run},5;3;4,{run}.5\n" for run in range(1, 5))
    data = read("algorithm,problem,run,route,error\n" + rows)
    assert data.runs["value"].tolist() == [1.5, 2.5, 3.5, 4.5]


def test_a_latex_comment_may_touch_the_end_of_a_row(save):
    rows = ["Function & GA & DE\\\\%", r"F1 & 1 & 2\\% F9 & 7 & 8\\", r"F2 & 3 & 4\\ % 5\% better"]
    data = read_inputs(save("\n".join([r"\begin{tabular}{lrr}", *rows, r"\end{tabular}"]), "a.tex"))
    assert means(data) == {"GA on F1": 1, "DE on F1": 2, "GA on F2": 3, "DE on F2": 4}


def test_the_last_digit_of_a_percentage_is_on_the_scale_of_its_value(read):
    table = "algorithm,dataset,mean accuracy\nSVM,iris,95.2%\nkNN,iris,0.913\n"
    runs = read(table, columns="percent=hundredths").runs
    assert sorted(runs["value"]) == pytest.approx([0.913, 0.952])
    assert list(runs["printed_step"]) == pytest.approx([0.001, 0.001])


def test_a_linked_subfolder_is_read_once(save, tmp_path):
    save("function,error\nF1,1\n", "results/GA/final.csv")
    save("function,error\nF1,2\n", "scratch/DE/final.csv")
    for name, target in {"DE": "../scratch/DE", "A": "GA", "GA/up": "..", "home": ".."}.items():
        (tmp_path / "results" / name).symlink_to(target)
    save("function,error\nF1,3\n", "elsewhere/PSO/final.csv")
    assert means(read_inputs(tmp_path / "results")) == {"GA on F1": 1, "DE on F1": 2}
