"""An algorithm has one name, colour and marker, whoever else is in the study."""

import re

import pytest

from optcore.algorithms import algorithm_ids
from optcore.errors import ConfigError
from pipeline import run_study
from stats import InputError, analyse_inputs
from stats.analysis.steps import analyse
from stats.analysis.wording.names import paper_names
from stats.colours import algorithm_colours, checked_colour, look
from stats.dataset import AlgorithmInfo
from stats.report.view import View
from tests.stats.datasets import dataset


def styles(*labels):
    infos = tuple(AlgorithmInfo(label, label) for label in labels)
    return View(analyse(dataset({"p": dict.fromkeys(labels, (1, 2))}, algorithms=infos))).styles


def test_a_new_rival_changes_no_style():
    labels = ["lshade", "de", "random_search", "mine", "minion:LSRTDE"]
    before, after = styles(*labels), styles("abc", "Aardvark", *reversed(labels))
    assert before == {label: after[label] for label in labels}


def test_no_two_built_in_algorithms_share_a_colour_or_a_name():
    infos = [AlgorithmInfo(id, id) for id in algorithm_ids()]
    colours, names = algorithm_colours(infos), paper_names(infos)
    assert len(set(colours.values())) == len(set(names.values())) == len(infos)
    assert all(re.fullmatch("#[0-9a-f]{6}", colour) for colour in colours.values())
    assert names["minion:LSRTDE"] == "L-SRTDE (Minion)"
    assert not [name for name in names.values() if ":" in name or "_" in name]


@pytest.mark.parametrize(
    ("given", "colour"), [("#D55E00", "#d55e00"), ("#0a0", "#00aa00"), ("Teal", "#008080")]
)
def test_a_colour_is_given_as_in_css(given, colour):
    assert look("de", given) == look("de")._replace(colour=colour)


@pytest.mark.parametrize("given", [None, 123456, "d55e00", "red;x", ["red"]])
def test_anything_else_is_refused(given):
    with pytest.raises(InputError, match="the colour of mine must be like"):
        checked_colour(given, "mine")


def test_an_entry_sets_the_colour_at_no_cost_in_runs(tmp_path):
    def run(**entry):
        run_study(
            algorithms=[{"id": "de", **entry}], problems=["design/spring"], seeds=1, budget=60,
            cluster="serial", tracking="off", report={"enabled": False}, out=tmp_path,
        )  # fmt: skip
        return sorted((tmp_path / "runs").iterdir())

    assert run() == run(colour="teal")
    assert View(analyse_inputs([tmp_path])).styles["de"].colour == "#008080"
    with pytest.raises(ConfigError, match="without quotes"):
        run(colour=None)
