"""The audit, on study folders that hold real runs."""

import numpy as np
import pytest
import yaml

import optcore
from stats.analysis.steps import analyse
from stats.inputs import read_inputs
from stats.report.methods import methods
from tests.stats.inputs.studies import BEARING, F5, stored_run, write_study

PROBLEM = {"label": "p", "id": "p", "dim": 2, "optimum": 0.0}


def bowl(x):
    return 1 + float(x @ x)


def searched(problem, streams, algorithm="random_search", budget=200):
    """Store one run for each random stream, under the seeds 1, 2, ..."""
    rows = []
    for seed, stream in enumerate(streams, start=1):
        result = optcore.minimize(problem, algorithm, budget=budget, seed=stream)
        trace = {f"trace_{name}": list(column) for name, column in vars(result.trace).items()}
        ends = {"best": result.f, "error": result.f, "x": result.x.tolist()}
        counts = {name: getattr(result, name) for name in ("evaluations", "last_improvement")}
        rows.append(stored_run("a", PROBLEM, seed, budget) | ends | counts | trace)
    return rows


def audited(folder, rows, facts=None, problem=PROBLEM, budget=200):
    write_study(folder, ["a"], [problem], range(1, len(rows) + 1), rows=rows, budget=budget)
    manifest = yaml.safe_load((folder / "study.yaml").read_text())
    manifest["algorithms"][0]["facts"] = facts or {}
    (folder / "study.yaml").write_text(yaml.safe_dump(manifest))
    return analyse(read_inputs([folder]))


def details(analysis):
    return {entry.kind: entry.detail for entry in analysis.audit}


@pytest.fixture(scope="module")
def smooth():
    return optcore.Problem(bowl, [-5, -5], [5, 5])


def test_one_run_under_every_seed(tmp_path, smooth):
    analysis = audited(tmp_path, searched(smooth, [42] * 5))
    entry = {"kind": "identical_runs", "algorithm": "a", "problem": "p", "dim": 2}
    assert analysis.to_dict()["audit"] == [entry]
    assert "identical: a on p (D = 2) (all 5 runs)" in analysis.caveats[0]


def test_copies_among_other_runs(tmp_path, smooth):
    analysis = audited(tmp_path, searched(smooth, [1, 2, 3, 4, 1, 2]))
    assert details(analysis) == {"identical_runs": "runs 1 = 5 and 2 = 6"}


def test_copies_of_a_noisy_problem_share_only_their_points(tmp_path, smooth):
    rows = searched(smooth, [1, 2, 1])
    for noise, row in enumerate(rows):
        row |= {"error": row["error"] + noise, "trace_best": np.add(row["trace_best"], noise)}
    analysis = audited(tmp_path, rows, problem=PROBLEM | {"noisy": True})
    assert details(analysis) == {"identical_runs": "runs 1 = 3"}


def test_a_method_that_is_deterministic_by_design_is_only_named(tmp_path, smooth):
    analysis = audited(tmp_path, searched(smooth, [1] * 4), {"deterministic": True})
    assert not analysis.audit and "deterministic by design" in " ".join(methods(analysis))


def test_solved_runs_may_be_identical_and_short(tmp_path, smooth):
    rows = [
        row | {"best": 0.0, "error": 0.0, "evaluations": 50} for row in searched(smooth, [1] * 4)
    ]
    assert not audited(tmp_path, rows).audit


def test_runs_that_meet_at_one_point_are_no_copies(tmp_path):
    corner = optcore.Problem(lambda x: 1 + float(x.sum()), [0, 0], [1, 1])
    rows = searched(corner, range(8), "gwo", 1500)
    assert len({tuple(row["x"]) for row in rows}) == 1
    assert not audited(tmp_path, rows, budget=1500).audit


def test_short_histories_of_a_tiny_discrete_problem_coincide_by_chance(tmp_path):
    tiny = optcore.Problem(bowl, [0, 0], [1, 1], choices={0: [0, 1], 1: [0, 1]})
    rows = searched(tiny, range(60))
    assert len({(tuple(row["trace_best"]), row["last_improvement"]) for row in rows}) < 40
    assert not audited(tmp_path, rows).audit


def test_a_start_point_that_stays_the_best_is_no_copy(tmp_path):
    same = {"best": 2.0, "error": 2.0, "x": [1.0, 0.0], "last_improvement": 3}
    same |= {"trace_evaluations": [1, 3], "trace_best": [5.0, 2.0]}
    rows = [stored_run("a", PROBLEM, seed, 200, **same) for seed in range(1, 6)]
    assert not audited(tmp_path, rows, problem=PROBLEM | {"start_points": 3}).audit


@pytest.mark.parametrize(
    ("first", "others", "kind", "detail"),
    [
        ({"evaluations": 100}, {}, "budget_unspent", "1 of 3 runs used 100 of 1,000 evaluations"),
        ({"evaluations": 950}, {}, None, ""),
        ({"outside_box": 750}, {"outside_box": 0}, "outside_box", "25% of its points"),
        ({"outside_box": 200}, {"outside_box": 0}, None, ""),
        ({"failed_evaluations": 7}, {}, "failed_evaluations", "7 of 3,000 evaluations"),
        ({"value_changed": "It gave 2."}, {}, "value_changed", "1 of 3 runs. Run 1: It gave 2"),
        ({"value_changed": ""}, {"failed_evaluations": 0}, None, ""),
        ({"rounding": "x"}, {"rounding": "y"}, "mixed_machines", "1 of 3 runs"),
        ({"rounding": "x", "host": "one"}, {"rounding": "x", "host": "two"}, None, ""),
        ({"rounding": "x"}, {}, None, ""),
    ],
)
def test_each_count_raises_its_own_alarm_and_caveat(tmp_path, first, others, kind, detail):
    rows = [stored_run("a", F5, seed, **(others if seed > 1 else first)) for seed in (1, 2, 3)]
    analysis = audited(tmp_path, rows, problem=F5, budget=1000)
    assert list(details(analysis)) == ([kind] if kind else [])
    assert not kind or detail in analysis.caveats[0]


def test_a_trace_does_not_keep_a_value_that_did_not_hold(tmp_path):
    found = {"best": 800.0, "feasible": False, "violation": 0.5, "value_changed": "It differs."}
    rows = [stored_run("a", BEARING, 1, **found)]
    data = audited(tmp_path, rows, problem=BEARING, budget=1000).dataset
    assert (data.traces.value.tolist(), data.traces.violation.tolist()) == ([800] * 2, [0.5] * 2)


def test_the_methods_state_what_was_spent_and_the_bounds_rule(tmp_path):
    rows = [stored_run("a", F5, seed, evaluations=980 + seed, iterations=19) for seed in (1, 2)]
    text = " ".join(methods(audited(tmp_path, rows, {"bounds_rule": "reflect"}, F5, 1000)))
    for words in "981 to 982 by a", "fitted to the budget: 19 for a", "was reflect (", "drops F2":
        assert words in text


@pytest.mark.parametrize(
    ("streams", "facts", "runs"),
    [([42] * 5, {}, 1), ([1, 2, 3, 4, 1, 2], {}, 4), ([1] * 4, {"deterministic": True}, 4)],
)
def test_identical_runs_count_once(tmp_path, smooth, streams, facts, runs):
    rows = searched(smooth, streams)
    summary = audited(tmp_path, rows, facts).problems[0].summary["a"]
    assert summary.runs == runs
    assert summary.mean == pytest.approx(np.mean(list({row["error"] for row in rows})))


@pytest.mark.parametrize(("facts", "named"), [({"bounds_rule": "clip"}, True), ({}, False)])
def test_a_run_of_format_2_shows_its_first_population_by_its_trace(tmp_path, smooth, facts, named):
    assert (
        bool(audited(tmp_path / "a", searched(smooth, [1], "de", 90), facts, budget=90).audit)
        == named
    )
    assert not audited(tmp_path / "b", searched(smooth, [1], "de"), facts).audit


OWN = PROBLEM | {"id": "model.py:p"}


def test_a_penalty_at_the_first_point_sets_no_scale(tmp_path):
    trace = {"trace_evaluations": [1, 2, 400], "trace_best": [1e30, 50.0, 3.0], "error": 3.0}
    trace |= {f"trace_{name}": [0.0] * 3 for name in ("violation", "mean_fitness", "diversity")}
    rows = [stored_run("a", OWN, 1, 200, **trace)]
    reached = audited(tmp_path, rows, problem=OWN).problems[0].attainment["a"]
    assert (reached.targets[0], reached.success_rate[-1]) == (50, 0)


def test_a_stored_error_of_0_does_not_hide_a_better_value_in_small_units(tmp_path):
    problem = OWN | {"optimum": 4e-12}
    ends = {"best": 1e-12, "error": 0.0, "trace_best": [9e-12, 1e-12]}
    analysis = audited(tmp_path, [stored_run("a", problem, 1, 200, **ends)], problem=problem)
    summary = analysis.problems[0].summary["a"]
    assert (summary.mean / 1e-12, summary.beyond_optimum) == (pytest.approx(-3), 1)
