"""The six trusses with frequency limits, against reference values and a plain dense solver."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import eigh

import optcore
from optcore.problems import suite_ids
from optcore.problems.structures.sizing.general_truss import FrequencyLimit

IDS = suite_ids("truss_frequency")
BEST = dict(zip(IDS, [524.4508, 359.7779, 193.1344, 324.2209, 8707.2432, 2156.4875], strict=True))


def frequencies(model, points, count):
    """The lowest frequencies, read from limits of 1 Hz."""
    limits = [FrequencyLimit(mode + 1, 1.0) for mode in range(count)]
    return 1 - replace(model, frequency_limits=limits).analyse(np.array(points, ndmin=2), None)[1]


def matrices(model, x):
    """K and M of the free degrees of freedom, assembled bar by bar."""
    truss, drawn = model.truss, model.drawing(np.array(x))
    nodes = np.array(drawn["nodes"])
    axes = nodes.shape[1]
    k = np.zeros((nodes.size, nodes.size))
    m = np.diag(np.repeat([model.node_masses.get(i, 0.0) for i in range(len(nodes))], axes))
    for (i, j), area in zip(drawn["members"], drawn["size"], strict=True):
        span = nodes[j] - nodes[i]
        length, dofs = (
            np.linalg.norm(span),
            np.r_[i * axes : i * axes + axes, j * axes : j * axes + axes],
        )
        at = np.ix_(dofs, dofs)
        k[at] += (
            truss.modulus * area / length**3 * np.kron([[1, -1], [-1, 1]], np.outer(span, span))
        )
        m[at] += truss.density * area * length / 6 * np.kron([[2, 1], [1, 2]], np.eye(axes))
    free = ~truss.skeleton.fixed.ravel()
    return k[np.ix_(free, free)], m[np.ix_(free, free)]


@pytest.fixture
def facts(reference, id):
    return json.loads((reference / "applications/trusses.json").read_bytes())[id]


@pytest.mark.parametrize("id", IDS)
def test_every_reference_value_matches(facts, id):
    problem = optcore.get_problem(id)
    assert (problem.lower.tolist(), problem.upper.tolist()) == (facts["lower"], facts["upper"])
    for point in [*facts["points"], facts["best_known"]]:
        (f,), (g,) = problem.evaluate(point["x"])
        found = [
            limit["min"] * (1 - value) if "min" in limit else limit["max"] * (1 + value)
            for limit, value in zip(facts["limits"], g, strict=True)
        ]
        assert f == pytest.approx(point["f"], rel=1e-10)
        assert found == pytest.approx(point["frequencies"], rel=1e-8)
        assert (g <= 0).all() == point["feasible"]


@pytest.mark.parametrize("id", IDS)
def test_published_designs_give_back_their_masses_and_frequencies(facts, id):
    problem = optcore.get_problem(id)
    designs = [design for design in facts["published"] if design["model"] == "standard"]
    assert len(designs) >= 2
    for design in designs:
        printed = design["printed_frequencies"]
        assert problem.evaluate(design["x"]).f == pytest.approx(design["printed_mass"], rel=1e-4)
        found = frequencies(problem.model, design["x"], len(printed))[0]
        assert found == pytest.approx(printed, rel=7e-4)


@pytest.mark.parametrize("id", IDS)
def test_the_best_known_design_is_feasible_and_at_a_limit(id):
    problem = optcore.get_problem(id)
    design = problem.describe(problem.details.optimum_x)
    assert design["objective"] == problem.optimum == pytest.approx(BEST[id], abs=5e-5)
    assert -1e-7 < max(design["constraints"].values()) <= 0


@pytest.mark.parametrize("id", IDS)
def test_frequencies_are_lapacks_repeated_ones_included_whatever_the_batch(id):
    problem = optcore.get_problem(id)
    points = np.random.default_rng(1).uniform(problem.lower, problem.upper, (11, problem.dim))
    points[0] = problem.details.optimum_x
    found = frequencies(problem.model, points, 8)
    for row in (0, 10):
        roots = eigh(*matrices(problem.model, points[row]), eigvals_only=True)[:8]
        assert found[row] == pytest.approx(np.sqrt(roots) / (2 * np.pi), rel=1e-9)
        alone, together = problem.evaluate(points[row]), problem.evaluate(points)
        assert (alone.f[0], *alone.g[0]) == (together.f[row], *together.g[row])


def test_a_drawn_mode_solves_the_eigenproblem():
    problem = optcore.get_problem("truss_frequency/37")
    x = problem.details.optimum_x
    k, m = matrices(problem.model, x)
    modes = problem.describe(x)["drawing"]["modes"]
    assert [mode["frequency"] for mode in modes] == pytest.approx([20, 40, 60])
    for mode in modes:
        shape = np.array(mode["shape"])[~problem.model.truss.skeleton.fixed]
        root = (2 * np.pi * mode["frequency"]) ** 2
        assert shape @ k @ shape / (shape @ m @ shape) == pytest.approx(root, rel=1e-3)


def test_a_flat_apex_has_no_first_frequency_and_a_bar_without_length_no_value():
    problem = optcore.get_problem("truss_frequency/52")
    flat, collapsed = [5, 2, 5, 4, 4] + [2e-4] * 8, [6, 3, 5, 3, 5] + [2e-4] * 8
    (first, second), undefined = problem.evaluate([flat, collapsed]).g
    assert first == pytest.approx(-1, abs=1e-5)
    assert np.isfinite(second)
    assert np.isnan(undefined).all()
    assert not problem.describe(collapsed)["feasible"]
