"""What optcore and stats each have for themselves, since neither imports the other, is the same."""

import pytest

import optcore
from optcore import errors
from optcore.cli import layout
from optcore.trace import official_checkpoints
from stats import InputError, words
from stats.analysis import analyse
from stats.inputs import read_inputs
from stats.suites import SUITES


@pytest.mark.parametrize("count", [0, 1, 2, 12_345])
def test_plurals(count):
    assert layout.counted(count, "run") == words.counted(count, "run")


@pytest.mark.parametrize("typed", ["LSHADE", "l-shade", "jad", "Jade_2"])
def test_the_nearest_name(tmp_path, typed):
    names = ["lshade", "JADE", "shade", "de"]
    path = tmp_path / "means.csv"
    path.write_text(f"problem,{','.join(names)}\np,1,2,3,4\n")
    nearest = str(errors.unknown("algorithm", typed, names)).split("'")[3]
    with pytest.raises(InputError, match=f"'{nearest}'"):
        analyse(read_inputs(path), control=typed)


@pytest.mark.parametrize("suite", ["cec2014", "cec2017", "cec2020", "cec2022"])
@pytest.mark.parametrize("budget", [7, 12_345, 200_000, 10_000_000])
def test_checkpoints(suite, budget):
    protocol = optcore.get_problem(f"{suite}/f1", dim=10).details.protocol
    ours = SUITES[suite].checkpoints(10, budget)
    assert official_checkpoints(budget, protocol) == sorted(set(ours))
