"""What a table's numbers mean: sense, feasibility, and the facts of built-in problems."""

import pytest

from stats import InputError
from stats.analysis.steps import analyse
from stats.inputs import read_inputs
from tests.stats.inputs.studies import write_study

BOTH = "algorithm,problem,run,best,error,feasible\n"


@pytest.mark.parametrize("column", ["best", "error", "value"])
@pytest.mark.parametrize("maximize", [False, True])
def test_an_infeasible_run_without_a_result_counts_as_infeasible(read, column, maximize):
    rows = "A,p,1,10,true\nA,p,2,11,true\nB,p,1,9,true\nB,p,2,12,true\nB,p,3,,false\n"
    analysis = analyse(read(f"algorithm,problem,run,{column},feasible\n{rows}", maximize=maximize))
    assert analysis.ranking() == [("A", 1), ("B", 2)]
    summary = analysis.problems[0].summary["B"]
    assert (summary.runs, summary.feasible, summary.mean) == (3, 2, 10.5)


def test_a_constant_sum_of_best_and_error_means_maximised_and_is_told(read):
    data = read(BOTH + "A,p,1,10,0,\nB,p,1,8,2,\nB,p,2,30,20,false\n")
    assert data.problems[0].maximize
    assert "On p: higher is taken as better" in data.caveats[0]


@pytest.mark.parametrize(
    ("rows", "measure"),
    [
        ("A,p,1,10,1,\nB,p,1,9,2,false\nB,p,2,5,6,false\n", "best"),
        ("A,p,1,10,1,\nB,p,1,8,7,\nB,p,2,,,false\n", "error"),
    ],
)
def test_neither_infeasible_runs_nor_a_falling_error_alone_mean_maximised(read, rows, measure):
    (problem,) = read(BOTH + rows).problems
    assert (problem.maximize, problem.measure) == (False, measure)


def test_runs_that_may_have_passed_a_rounded_minimum_are_refused(read):
    rows = "A,camel,1,-1.0316284,2.84e-5,\nB,camel,1,-1.03161,1e-5,\n"
    with pytest.raises(InputError, match=r"camel: .* minimised with a rounded optimum"):
        read(BOTH + rows)
    assert read(BOTH + rows, maximize=True).problems[0].maximize
    assert read(BOTH + rows.replace("camel", "design/rolling_bearing")).problems[0].maximize


@pytest.mark.parametrize(("column", "solved"), [("error", 0), ("value", 0), ("best", 500)], ids=str)
def test_the_cec_stopping_rule_holds_with_or_without_other_inputs(tmp_path, save, column, solved):
    rows = f"a,cec2017/f5,{solved + 1e-10}\nb,cec2017/f5,{solved}\na,p,1e-10\nb,p,0\n"
    table = save(f"algorithm,problem,{column}\n{rows}")
    for paths in ([table], [table, write_study(tmp_path / "study")]):
        data = read_inputs(paths)
        values = data.runs.set_index(["problem", "algorithm"])["value"]
        assert values["cec2017/f5", "a"] == values["cec2017/f5", "b"]
        assert values["p", "a"] == 1e-10
        assert "On cec2017/f5: errors below 1e-8 were set to 0" in " ".join(data.caveats)


def test_a_table_keeps_the_groups_and_caveats_of_built_in_problems(read):
    problems = ["CEC2017_F1", "cec2017/f3", "cec2017/f11", "classic/sphere", "dam/morrow_point"]
    analysis = analyse(read("problem,a,b\n" + "".join(f"{name},1,2\n" for name in problems)))
    assert [part.name for part in analysis.breakdowns] == ["unimodal"]
    assert any(c.startswith("dam/morrow_point: A stand-in") for c in analysis.caveats)
    assert any(c.startswith("On classic/sphere") and "origin" in c for c in analysis.caveats)


@pytest.mark.parametrize(
    "content",
    [
        "problem,Group,GA\np,easy,1\nq,2,1\n",
        "algorithm,problem,group,error\nGA,p,easy,1\nGA,q,2,1\n",
    ],
)
def test_a_group_column_names_the_groups(read, content):
    data = read(content)
    assert [problem.group for problem in data.problems] == ["easy", "2"]
    assert [a.label for a in data.algorithms] == ["GA"]
