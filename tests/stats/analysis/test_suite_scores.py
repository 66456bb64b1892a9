"""The U-score, and the measures of CEC 2020, 2019, 2006 and BBOB."""

import itertools
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import stats
from stats.analysis.steps import analyse
from stats.dataset import ProblemInfo
from tests.stats.datasets import dataset, infeasible, traced

_FAILED = {"status": "failed"}


def _errors(label="p", dim=10):
    return ProblemInfo(label, dim, measure="error")


def _run(error, evaluations):
    return {"value": float(error), "evaluations": evaluations}


def _analysis(info, runs):
    return analyse(dataset({info.label: runs}, infos=[info]))


_RUNS = st.tuples(
    st.sampled_from(["solved", "feasible", "infeasible", "failed"]),
    st.integers(1, 3),
    st.integers(1, 3),
)


@given(st.lists(st.tuples(_RUNS, _RUNS, _RUNS), min_size=1, max_size=4))
def test_the_u_score_counts_the_pairs_of_runs_won(seeds):
    def row(kind, size, used):
        return {
            "solved": _run(size * 1e-9, used),
            "feasible": _run(size, used),
            "infeasible": infeasible(-used, size),
            "failed": _FAILED,
        }[kind]

    def badness(kind, size, used):
        return {"solved": (0, used), "feasible": (1, size), "infeasible": (2, size)}.get(kind, (3,))

    runs = {name: [("feasible", 2, 1), *own] for name, *own in zip("ABC", *seeds, strict=True)}
    expected = dict.fromkeys(runs, 0.0)
    for a, b in itertools.permutations(runs, 2):
        for mine, theirs in itertools.product(runs[a], runs[b]):
            expected[a] += (badness(*mine) < badness(*theirs)) + (
                badness(*mine) == badness(*theirs)
            ) / 2
    rows = {name: [row(*run) for run in own] for name, own in runs.items()}
    assert _analysis(_errors(), rows).to_dict()["u_score"] == expected


def test_the_u_score_takes_the_first_hit_of_a_run_that_goes_on():
    histories = {
        "early": [[(10, 1e-8), (100, 1e-9)]],
        "deep": [[(10, 1.0), (50, 1e-20), (100, 1e-30)]],
    }
    assert analyse(traced(_errors(), histories, 100)).u_score == {"deep": 0, "early": 1}


def test_only_cec2022_parts_equal_errors_by_the_evaluations_used():
    runs = {"A": [_run(5, 100)], "B": [_run(5, 200)]}
    assert _analysis(_errors(), runs).u_score == {"A": 0.5, "B": 0.5}
    assert _analysis(_errors("cec2022/f1"), runs).u_score == {"A": 1, "B": 0}


def test_solved_runs_tie_where_one_does_not_say_when():
    analysis = _analysis(_errors(), {"A": [_run(0, 10), 1], "B": [0, 2]})
    assert analysis.u_score == {"A": 2.5, "B": 1.5}
    assert analysis.scores.u.untimed == 1


def test_the_u_score_follows_the_sense_and_leaves_out_unequal_counts():
    results = {"p": {"A": [3, 4], "B": [1, 2]}, "q": {"A": [1], "B": [5, 6, 7]}}
    analysis = analyse(dataset(results, maximize=True))
    assert (analysis.u_score, analysis.scores.u.left_out) == ({"A": 4, "B": 0}, 1)
    assert analyse(dataset({"q": results["q"]})).u_score is None


def test_the_u_score_of_the_worked_example(reference):
    case = json.loads((reference / "stats" / "more.json").read_bytes())["u_score"][0]
    histories = {
        name: [list(zip(case["evaluations"], run, strict=True)) for run in runs]
        for name, runs in case["errors"].items()
    }
    assert analyse(traced(_errors(), histories, 1000)).u_score == case["expected"]["scores"]


@pytest.mark.slow
def test_the_entries_of_cec2022_get_their_official_scores(reference):
    official = pd.read_csv(reference / "suites" / "rankings.csv").query("suite == 'cec2022'")
    official = official.set_index("algorithm")
    analysis = stats.analyse_inputs([reference / "suites" / "cec2022_runs.csv"])
    assert analysis.u_score == official["score"].to_dict()
    assert pd.Series(analysis.u_score).rank(ascending=False).to_dict() == official["rank"].to_dict()
    u = analysis.scores.u
    assert u.by_dim == {10: official["part1"].to_dict(), 20: official["part2"].to_dict()}
    assert u.rounded["S-LSHADE-DP"] > u.rounded["NL-SHADE-RSP-MID"]  # third and fourth swap
    assert analysis.scores.entrants["cec2022"].departures() is None
    assert all(
        any(word in text for text in analysis.scores.caveats) for word in ("EA4eig", "rounded")
    )


def test_the_cec2020_score_scales_the_best_errors_and_omits_f6_at_dim_5():
    infos = [_errors("cec2020/f1", 5), _errors("cec2020/f2", 20), _errors("cec2020/f6", 5)]
    results = {
        "cec2020/f1": {"A": [1, 9], "B": [4, 4]},
        "cec2020/f2": {"A": [30, 30], "B": [15, 99]},
        "cec2020/f6": {"A": [0, 0], "B": [7, 7]},
    }
    score = analyse(dataset(results, infos=infos)).cec2020_score
    assert (score.problems, score.complete) == (2, False)
    a, b = score.scores.values()
    assert (a.se, a.sr, b.se, b.sr) == pytest.approx((0.425, 0.6, 0.3, 0.9))
    assert (a.score, b.score) == pytest.approx((50 * 0.3 / 0.425 + 50, 50 + 50 * 0.6 / 0.9))


def test_the_score_of_the_three_published_entries_of_cec2020(reference):
    analysis = stats.analyse_inputs([reference / "suites" / "cec2020_runs.csv"])
    score = analysis.cec2020_score
    assert score.complete
    # From a separate calculation. Among these three alone, only SR gives the official order.
    sums = {name: (round(s.se, 4), round(s.sr, 2)) for name, s in score.scores.items()}
    assert sums == {"IMODE": (4.8921, 18.25), "AGSK": (5.2412, 19.95), "j2020": (2.0013, 20.6)}
    assert any("cec2020_early" in text for text in analysis.scores.caveats)


def test_cec2019_counts_the_digits_of_the_better_half():
    runs = {"A": [0, 0.05, 0.5, 9], "B": [1, 1e-9, _FAILED, _FAILED], "C": [0.99, *[_FAILED] * 3]}
    analysis = _analysis(_errors("cec2019/f4"), runs)
    assert analysis.cec2019_score.scores == {"A": (10 + 2) / 2, "B": (9 + 0) / 2, "C": 1 / 2}
    assert any("no limit on evaluations" in text for text in analysis.scores.caveats)


def test_cec2006_succeeds_at_the_first_feasible_point_within_1e_4():
    info = ProblemInfo("cec2006/g06", 2, optimum=-6961.8, constrained=True)
    histories = {
        "A": [
            [(10, -7000, 3), (200, -6961.79995), (1000, -6961.8)],
            [(10, -6961), (600, -6961.79999), (1000, -6961.79999)],
            [(10, -6961), (1000, -6961.7998)],
            [(10, -7000, 3), (1000, -6961.8, 1)],
        ]
    }
    analysis = analyse(traced(info, histories, 1000))
    (rates,) = analysis.cec2006_rates
    assert (rates.feasible_rate, rates.success_rate, rates.success_performance) == (0.75, 0.5, 800)
    assert analysis.problems[0].attainment["A"].success_rate[-1] == 0.5
    assert analysis.scores.entrants["cec2006"].departures() == (
        "These are not the official CEC 2006 conditions: 1 of the 24 problems, 4 runs in place of "
        "25 and a budget of 1,000 evaluations."
    )
    (at,) = analysis.scores.checkpoint_errors
    assert at.evaluations == [10, 100, 1000]
    assert at.errors[0] == pytest.approx([0.8, 0.8, 0])
    assert np.isinf(at.errors[2]).all()


def test_cec2006_rates_come_from_a_table_of_results_and_errors(tmp_path):
    path = tmp_path / "runs.csv"
    path.write_text(
        "algorithm,problem,dim,seed,best,error,feasible\n"
        "A,cec2006/g11,2,1,0.7499,0,True\nA,cec2006/g11,2,2,0.8,0.0501,True\n"
        "A,cec2006/g11,2,3,0.1,,False\nA,cec2006/g11,2,4,0.2,,False\n"
    )
    (rates,) = stats.analyse_inputs([path]).cec2006_rates
    assert (rates.feasible_rate, rates.success_rate, rates.success_performance) == (0.5, 0.25, None)


def test_the_runtime_distribution_counts_51_targets_against_evaluations_per_dim():
    histories = {
        "A": [[(2, 1e3), (20, 0.9), (200, 0)], [(2, 50), (2000, 50)]],
        "B": [[(2, 1e3), (2000, 1e3)], [(2, 0)]],
    }
    info = ProblemInfo("bbob/f1", 2, measure="error", group="separable")
    (found,) = analyse(traced(info, histories, 2000)).bbob_runtimes
    at = [found.evaluations_per_dim.index(count) for count in (1, 10, 100, 1000)]
    assert [102 * found.shares["A"][i] for i in at] == pytest.approx([2, 13, 53, 53])
    assert found.shares["B"] == [0.5] * len(found.evaluations_per_dim)
    assert found.by_group == {"separable": {"A": pytest.approx(53 / 102), "B": 0.5}}
