"""The tables that the report writes read back with their means and their sense."""

import numpy as np
import pandas as pd
import pytest

import stats
from stats.errors import UnclearInputError
from stats.inputs import read_inputs
from tests.stats.inputs.test_readings import means


@pytest.fixture(scope="module", params=[False, True], ids=["minimised", "maximised"])
def report(request, tmp_path_factory):
    """The folder of a report's tables, the means of its runs, and their sense."""
    index = pd.MultiIndex.from_product(
        [["jade", "mine", "GWO"], ["u", "v", "w"], range(8)], names=["algorithm", "problem", "run"]
    )
    values = np.random.default_rng(0).uniform(1, 2, len(index)) * 3.0 ** index.codes[0] * 200
    runs, out = index.to_frame(index=False).assign(value=values), tmp_path_factory.mktemp("report")
    stats.analyse_inputs([runs], out, maximize=request.param, figures="none")
    right = runs["value"].groupby(runs["algorithm"] + " on " + runs["problem"]).mean()
    return out / "tables", right.to_dict(), request.param


@pytest.mark.parametrize("name", ["results.tex", "summary.tex", "summary.csv"])
def test_a_table_that_shows_its_sense_reads_unasked(report, name):
    folder, right, maximize = report
    data = read_inputs(folder / name)
    assert means(data) == pytest.approx(right, rel=5e-3)
    assert {problem.maximize for problem in data.problems} == {maximize}


@pytest.mark.parametrize("name", ["results.csv", "tables.xlsx"])
def test_the_others_have_their_reading_among_the_first_offers(report, name):
    folder, right, maximize = report
    with pytest.raises(UnclearInputError) as refusal:
        read_inputs(folder / name)
    offers = [answer for answer in refusal.value.answers if "ask further" not in answer.words]
    found = [read_inputs(folder / name, **answer.options) for answer in offers]
    assert (pytest.approx(right), maximize) in [(means(d), d.problems[0].maximize) for d in found]
