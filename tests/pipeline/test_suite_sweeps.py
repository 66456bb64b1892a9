"""The sweeps of the suites, from the command to their scores."""

import json

import numpy as np
import pytest

import optcore
import stats

# For each sweep a dimension, the key of its score, and words of one of its caveats.
_SWEEPS = {
    "cec2022": (10, "u_score", "EA4eig"),
    "cec2020": (5, "cec2020_score", "two editions"),
    "cec2020_early": (5, "cec2020_early_score", "at the origin"),
    "cec2019": (10, "cec2019_score", "x = 0 solves"),
    "cec2006": (10, "cec2006_rates", "No feasible point is known"),
    "cec2020rw": (10, "cec2020rw_score", "No feasible point exists"),
    "bbob": (2, "bbob_runtimes", "no restarts"),
}


@pytest.mark.parametrize(
    ("sweep", "problems", "budgets"),
    [
        ("cec2022", 24, {200_000, 1_000_000}),
        ("cec2020", 38, {50_000, 1_000_000, 3_000_000, 10_000_000}),
        ("cec2020_early", 38, {50_000, 1_000_000, 3_000_000, 10_000_000}),
        ("cec2006", 24, {500_000}),
        ("cec2020rw", 57, {100_000, 200_000, 400_000, 800_000, 1_000_000}),
        ("truss_frequency", 6, {20_000}),
        ("cec2020_large", 30, {300_000, 500_000, 1_000_000}),
        ("yao", 23, {50_000}),
        ("pv", 3, {50_000}),
    ],
)
def test_a_sweep_plans_the_competition(plan, sweep, problems, budgets):
    cells = plan(f"+sweep={sweep}", "algorithms=de").cells
    assert (len(cells), {cell.spec.budget for cell in cells}) == (problems, budgets)


def test_a_dimension_keeps_its_own_budget(plan):
    cells = plan("+sweep=cec2022", "algorithms=de", "dims=20").cells
    assert [cell.spec.budget for cell in cells] == [1_000_000] * 12


def _first_hits(seed):
    """Repeat a run on a plain function that notes every error, and find the 51 targets there."""
    instance, errors = optcore.get_problem(f"bbob/f1/i{seed}", 2), []

    def error(x):
        errors.append(instance.evaluate(x).f[0] - instance.optimum)
        return errors[-1]

    twin = optcore.Problem(error, instance.lower, instance.upper, name=instance.name)
    optcore.minimize(twin, "de", 4000, seed)
    return [1 + np.argmax(np.array(errors) <= target) for target in np.logspace(2, -8, 51)]


def test_bbob_is_measured_from_each_instances_own_optimum(command):
    pytest.importorskip("cocoex")
    command("algorithms=de", "problems=bbob/f1", "dims=2", "seeds=[2,71]", "budget=4000", "out=s")
    analysis = stats.analyse_inputs(["s"])
    (result,), (found,) = analysis.problems, analysis.bbob_runtimes
    assert (result.measure, result.optimum, result.summary["de"].worst) == ("error", None, 0)

    expected = [*_first_hits(2), *_first_hits(71)]
    assert sorted(result.attainment["de"].hits.ravel()) == sorted(expected)
    assert found.shares["de"] == pytest.approx(
        [np.mean(np.array(expected) / 2 <= count) for count in found.evaluations_per_dim]
    )


@pytest.mark.slow
@pytest.mark.parametrize("sweep", _SWEEPS)
def test_a_sweep_runs_to_its_score(command, project, sweep):
    if sweep == "bbob":
        pytest.importorskip("cocoex")
    dim, score, caveat = _SWEEPS[sweep]
    words = ("algorithms=de,pso", "seeds=2", "budget=300", "report.enabled=true", "out=s")
    command(f"+sweep={sweep}", *words, f"dims={dim}")
    (results,) = (project / "s").rglob("stats.json")
    assert json.loads(results.read_bytes())[score]
    page = results.with_name("index.html").read_text(encoding="utf-8")
    assert caveat in page
