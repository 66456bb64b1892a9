import json
import shutil
from pathlib import Path

import pytest

from optcore import ConfigError, get_algorithm, minimize
from optcore.cli import main
from tests.optcore.algorithms.foreign.problems import cube
from tests.optcore.algorithms.foreign.test_octave import needs_octave, write

PYTHON = """\
import numpy as np

def cost(x):
    return x @ x

def stroll({objective}lb, ub, laps, pace):
    best = np.random.uniform(lb, ub)
    for t in range(laps):
        cloud = best + pace * 1e-5 ** (t / laps) * (ub - lb) * np.random.randn(20, len(lb))
        best = min(cloud, key=cost)

stroll(None)
"""
BODY = """\
best = floor_ + rand(1, many) .* (roof - floor_);
for t = 1:laps
  X = best + 0.3 * 1e-5 ^ (t / laps) * (roof - floor_) .* randn(20, many);
  [~, k] = min(height(X)); best = X(k, :);
end
"""
ENTRY = """\
#include <cstdio>
#include <random>
#include "cec17_test_func.cpp"
int GNVars, MaxFEval, NFEval;
std::mt19937 engine(2024);
void search() {
    std::normal_distribution<double> normal;
    double x[100] = {0}, y[100], best = 1e300, value, step = 50;
    for (NFEval = 0; NFEval < MaxFEval; NFEval++) {
        for (int j = 0; j < GNVars; j++) y[j] = fmin(100, fmax(-100, x[j] + step * normal(engine)));
        cec17_test_func(y, &value, GNVars, 1, 1);
        step *= value < best ? 1.5 : 0.9;
        if (value < best) for (int j = 0; best = value, j < GNVars; j++) x[j] = y[j];
    }
}
int main() {
    GNVars = 30; MaxFEval = 300000;
    for (int run = 0; run < 25; run++) {
        search();
    }
}
"""
R = """\
stroll <- function(fn, lower, upper, max.iter, pace = 0.3) {
  best <- runif(length(lower), lower, upper)
  for (t in 1:max.iter) {
    cloud <- best + pace * 1e-5^(t / max.iter) * (upper - lower) * matrix(rnorm(20 * length(best)), length(best))
    best <- cloud[, which.min(apply(cloud, 2, fn))]
  }
}
"""  # noqa: E501
BENCHMARK = "void cec17_test_func(double *x, double *f, int d, int n, int k) { *f = 0; }"


def needs(program):
    return [pytest.mark.slow, pytest.mark.skipif(not shutil.which(program), reason=program)]


@pytest.mark.parametrize(
    ("sources", "answers"),
    [
        ({"my-stroll.py": PYTHON.format(objective="cost, ")}, ["iterations", "0.3"]),
        pytest.param(
            {"stroll.m": f"function stroll(height, floor_, roof, many, laps)\n{BODY}"},
            ["objective", "lower", "upper", "dim", "iterations"],
            marks=[needs_octave, pytest.mark.slow],
        ),
        pytest.param(
            {"stroll.m": f"clear; height = @sum; floor_=0; roof=1; many=2; laps=9;\n{BODY}"},
            ["height", "floor_", "roof", "many", "laps"],
            marks=[needs_octave, pytest.mark.slow],
        ),
        pytest.param(
            {"entry.cpp": ENTRY, "cec17_test_func.cpp": BENCHMARK}, ["search()"], marks=needs("c++")
        ),
        pytest.param({"stroll.R": R}, ["budget / 20"], marks=needs("Rscript")),
    ],
    ids=["Python", "a MATLAB function", "a MATLAB script", "C++", "R"],
)
def test_a_completed_wrapper_runs_the_untouched_file(tmp_path, capsys, sources, answers):
    file = write(tmp_path, sources)
    wrapper = file.with_stem("wrapper")
    id = f"program:{wrapper}" if file.suffix == ".R" else wrapper
    assert main(["wrap", str(file), "--out", str(wrapper)]) == 0
    assert "Replace FILL_IN in line" in capsys.readouterr().out
    with pytest.raises(ConfigError, match="still has FILL_IN"):
        get_algorithm(id)
    text = wrapper.read_text()
    assert text.count("FILL_IN") == len(answers), text
    for answer in answers:
        text = text.replace("FILL_IN", answer, 1)
    wrapper.write_text(text)
    first, other = (minimize(cube(3), id, 1000, seed) for seed in (1, 2))
    assert first.f != other.f and first.f < 1e-7 and first.evaluations == 1000
    assert file.read_text() == sources[file.name]


@pytest.mark.parametrize(
    ("file", "out", "message"),
    [
        ("a.py", "a.py", "will not replace a.py"),
        ("a.py", "w.m", "must end in .py"),
        ("gone.py", "w.py", "no file gone.py"),
        ("a.jl", "w.jl", "program:PATH"),
    ],
)
def test_wrap_replaces_nothing_and_says_why(tmp_path, monkeypatch, capsys, file, out, message):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, {"a.py": PYTHON.format(objective="cost, ")})
    assert main(["wrap", file, "--out", out]) == 2
    assert message in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["a.py"]


def test_minimize_takes_files_and_notebooks_with_their_neighbours(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = "def visit(f, lb, ub):\n    from helper import SHARE\n    f(lb + SHARE * (ub - lb))\n"
    cells = ["%matplotlib inline\n!pip install nothing", "1 / 0", code, "visit(None, 0, 1)"]
    notebook = json.dumps({"cells": [{"cell_type": "code", "source": cell} for cell in cells]})
    for folder, share in (("a", 0.25), ("b", 0.75)):
        details = "def details(F):\n    return F\n"
        texts = {"x.py": details + code, "x.ipynb": notebook, "helper.py": f"SHARE = {share}"}
        write(tmp_path, {f"{folder}/{name}": text for name, text in texts.items()})
        for id in ("x.py", "x.py:visit", "x.ipynb:visit"):
            assert minimize(cube(1), Path(folder, id), 5).x == [200 * share - 100]
    with pytest.raises(ConfigError, match="the nearest is 'visit'"):
        get_algorithm("a/x.py:vist")
