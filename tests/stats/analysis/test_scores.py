"""The CEC 2017 score, the centre-bias audit and grids of settings."""

from pytest import approx

from stats.analysis.steps import analyse
from stats.dataset import AlgorithmInfo, ProblemInfo
from tests.stats.datasets import dataset


def errors(results, dims=None):
    infos = [ProblemInfo(label, (dims or {}).get(label, 10), measure="error") for label in results]
    return analyse(dataset(results, infos=infos))


def test_cec_score_weighs_dimensions_and_leaves_out_f2():
    results = {
        "cec2017/f1": {"a": [1, 3], "b": [10]},
        "cec2017/f2": {"a": [1e9], "b": [0]},
        "cec2017/f3": {"a": [2], "b": [1]},
        "cec2014/f1": {"a": [1e9], "b": [0]},
    }
    score = errors(results, {"cec2017/f3": 100}).cec2017_score
    a, b = score.scores.values()
    assert (a.se, b.se, a.sr, b.sr) == approx((1.0, 1.4, 0.9, 0.6))
    assert (a.score, b.score) == approx((50 + 50 * 0.6 / 0.9, 50 / 1.4 + 50))
    assert (score.problems, score.dims, score.complete) == (2, [10, 100], False)


def test_cec_score_with_no_error_at_all():
    scores = errors({"cec2017/f1": {"a": [0], "b": [1]}}).cec2017_score.scores
    assert (scores["a"].score, scores["b"].score) == (100, 25)


def test_the_error_points_of_the_cec_2017_entries_are_those_that_the_organisers_announced():
    # The sums over the functions of the mean errors in the entrants' own result files.
    sums = {
        "EBOwithCMAR": [2834.88, 7372.38, 628335.25, 39627.7],
        "jSO": [2952.36, 7624.65, 612635.06, 54469.57],
        "MM_OED": [59353.72, 9047.18, 676240.41, 34070.9],
        "DES": [157321.49, 7312.35, 668846.78, 16250.7],
        "PPSO": [13307.24, 123623.8, 1606469.0, 5293299.69],
    }
    dims = {"cec2017/f1": 10, "cec2017/f3": 30, "cec2017/f4": 50, "cec2017/f5": 100}
    results = {label: {a: [row[i]] for a, row in sums.items()} for i, label in enumerate(dims)}
    scores = errors(results, dims).cec2017_score.scores
    announced = {"EBOwithCMAR": 50, "jSO": 49.689, "MM_OED": 45.956, "DES": 45.935, "PPSO": 3.925}
    assert {name: s.error_score for name, s in scores.items()} == approx(announced, abs=5e-4)


def test_bias_audit_floors_zero_errors_and_flags_above_ten():
    analysis = errors(
        {
            "sphere": {"biased": [0], "fair": [1e-90], "edge": [1]},
            "sphere_shifted": {"biased": [1e-2], "fair": [1e-20], "edge": [10]},
            "ackley": {"biased": [2], "fair": [4], "edge": [1]},
            "ackley_shifted": {"biased": [2], "fair": [1], "edge": [10]},
            "unpaired": {"biased": [1], "fair": [1], "edge": [1]},
        }
    )
    audit = analysis.bias_audit.algorithms
    means = {name: bias.geometric_mean for name, bias in audit.items()}
    assert means == approx({"biased": 1e3, "fair": 0.5, "edge": 10})
    assert [name for name, bias in audit.items() if bias.flagged] == ["biased"]
    assert (
        "flags biased" in analysis.findings[-1] and "clears edge and fair" in analysis.findings[-1]
    )


def test_a_grid_is_ranked_among_itself():
    infos = [AlgorithmInfo(f"de {cr}", "de", "de", {"cr": cr, "f": 0.5}) for cr in (0.1, 0.9)]
    results = {p: {"de 0.1": [3], "de 0.9": [2], "pso": [1]} for p in "pq"}
    (grid,) = analyse(dataset(results, algorithms=(*infos, AlgorithmInfo("pso")))).sensitivity
    assert (grid.family, grid.settings) == ("de", ["cr"])
    assert [(p.settings, p.mean_rank) for p in grid.points] == [({"cr": 0.1}, 2), ({"cr": 0.9}, 1)]
