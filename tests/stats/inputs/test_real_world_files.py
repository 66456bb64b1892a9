"""The pairs of files in which the CEC 2020 real-world competition took its results."""

import numpy as np
import pytest

from stats.errors import InputError
from stats.inputs import read_inputs

OBJECTIVE = np.linspace([9, 8, 1], [2, 3, 1.5], 10)
VIOLATION = np.linspace([1, 0, 2], [0, 0, 0.25], 10)


def write(folder, files):
    for name, numbers in files.items():
        np.savetxt(folder / name, numbers)
    return folder


@pytest.mark.parametrize(
    ("pattern", "algorithm"),
    [("My_DE_RC08_{}.txt", "My_DE"), ("A_RC8__{}.txt", "A"), ("A_RC08_{}-wbC.txt", "A-wbC")],
)
def test_a_pair_gives_results_violations_and_curves(tmp_path, pattern, algorithm):
    data = read_inputs(
        write(tmp_path, {pattern.format("F"): OBJECTIVE, pattern.format("CV"): VIOLATION})
    )
    runs = data.runs[["algorithm", "problem", "dim", "value", "feasible", "violation", "budget"]]
    assert runs.to_numpy().tolist() == [
        [algorithm, "cec2020rw/f8", 2, value, violation == 0, violation, 100_000]
        for value, violation in ((2, 0), (3, 0), (1.5, 0.25))
    ]
    tenths = np.arange(1, 11) * 10_000
    assert (data.traces.at(data.runs["trace"], tenths) == OBJECTIVE.T).all()
    assert (data.traces.at(data.runs["trace"], tenths, "violation") == VIOLATION.T).all()


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({}, "has no file CV beside it"),
        ({"A_RC08_CV.txt": VIOLATION[:, :2]}, "has 3 runs, but"),
        ({"A_RC08_CV.txt": VIOLATION[1:]}, "has 9 rows"),
        ({"A_RC08_CV.txt": -VIOLATION}, "negative number"),
        ({"A_RC8_F.txt": OBJECTIVE}, "name the same results"),
        ({"A_RC08_CV.txt": VIOLATION, "A_RC58_F.txt": OBJECTIVE}, "RC01 to RC57"),
    ],
)
def test_a_fault_is_named(tmp_path, more, message):
    with pytest.raises(InputError, match=message):
        read_inputs(write(tmp_path, {"A_RC08_F.txt": OBJECTIVE} | more))


def test_names_without_rc_count_if_they_are_numbered_from_one(tmp_path):
    write(tmp_path, {"ES12_F.txt": OBJECTIVE, "ES12_CV.txt": VIOLATION})
    with pytest.raises(InputError, match="no header"):
        read_inputs(tmp_path)
    data = read_inputs(write(tmp_path, {"ES1_F.txt": OBJECTIVE, "ES1_CV.txt": VIOLATION}))
    assert [problem.label for problem in data.problems] == ["cec2020rw/f1", "cec2020rw/f12"]
    assert set(data.runs["algorithm"]) == {"ES"}
