"""The section of the suites' scores."""

from stats.analysis.steps import analyse
from stats.dataset import ProblemInfo
from stats.report.content import Text, leaves
from stats.report.sections.suite_scores import suite_scores
from stats.report.table import ReportTable
from stats.report.view import View
from tests.stats.datasets import dataset, traced

_FAILED = {"status": "failed"}


def _blocks(data):
    return list(leaves(suite_scores(View(analyse(data))).blocks))


def _tables(data):
    return {block.name: block for block in _blocks(data) if isinstance(block, ReportTable)}


def _values(table):
    return [[cell.value for cell in row] for row in table.cells()]


def _suite(results, dim=10):
    return dataset(results, infos=[ProblemInfo(label, dim, measure="error") for label in results])


def test_the_u_score_of_cec2022_is_given_both_ways_and_without_printed_means():
    printed = {"value": 0.5, "printed": True}
    results = {"cec2022/f9": {"A": [229.28438] * 2, "B": [229.284] * 2, "Paper": [printed]}}
    data = _suite(results)
    table = _tables(data)["u_score"]
    assert _values(table) == [["B", 1, 4, 2], ["A", 2, 0, 2]]
    assert "1 of the 24 problems and 2 runs in place of 30" in table.notes[-1]
    assert any("EA4eig" in sentence for sentence in analyse(data).conclusion)


def test_unequal_run_counts_are_explained():
    (text,) = _blocks(dataset({"p": {"A": [1, 2], "B": [1, 2, 3]}}))
    assert text == Text(
        "There is no U-score: on no problem do all algorithms have equally many runs."
    )


def test_an_algorithm_whose_runs_all_failed_on_a_problem_scores_nothing_there():
    def tables(first, second):
        results = {first: {"A": [0, 0], "B": [_FAILED] * 2}, second: {"A": [3, 3], "B": [0, 3]}}
        return _tables(_suite(results))

    found = tables("cec2019/f4", "cec2019/f5")
    assert _values(found["cec2019_score"])[-1] == ["Score", 10, 10]
    assert _values(found["u_score"]) == [["A", 1, 5], ["B", 2, 3]]
    rates = _values(tables("cec2006/g01", "cec2006/g02")["cec2006_rates"])
    assert [row[2:4] for row in rates] == [[1, 1], [0, 0], [1, 0], [1, 0.5]]


def test_the_errors_at_the_checkpoints_are_exported():
    runs = [[(1, 90), (316, 8), (317, 2), (200_000, 1)], [(1, 70), (200, 50), (400, 0)]]
    data = traced(ProblemInfo("cec2022/f1", 10, measure="error"), {"A": runs}, 200_000)
    table = _tables(data)["cec2022_checkpoints_d10_200000"]
    assert table.header[3:6] == ["200", "316", "502"]
    assert [row[2:6] for row in _values(table)] == [
        ["best", 50, 8, 0],
        ["median", 70, 29, 1],
        ["worst", 90, 50, 2],
    ]
