"""The CEC suites: agreement with minionpy's C++, their details, their noise and their data."""

import importlib.util
import shutil
import sys

import numpy as np
import pytest

import optcore
from optcore.problems import (
    cec2014,
    cec2017,
    cec2019,
    cec2020,
    cec2022,
    in_suite,
    problem_dims,
    problem_ids,
    suite_ids,
)
from optcore.problems.functions import data
from optcore.problems.functions.packing import pack


@pytest.mark.parametrize(
    "suite", ["cec2022", "cec2020_early", "cec2019", "cec2017", "cec2014"]
)  # minionpy has the early edition of CEC 2020
def test_values_match_minionpy_near_and_far(suite):
    minionpy = pytest.importorskip("minionpy")
    rng = np.random.default_rng(0)
    ids = [id for id in problem_ids() if id.startswith(f"{suite}/")]
    for id, dim in [(each, dim) for each in ids for dim in problem_dims(each)]:
        problem, number = optcore.get_problem(id, dim), int(id.partition("/f")[2])
        near = problem.details.optimum_x + np.logspace(-7, 1, 9)[:, None] * rng.normal(
            size=(9, dim)
        )
        # The reach grows until the weights of every composition have underflowed.
        reach = np.concatenate([np.full(10, 100), np.geomspace(100, 5000, 20)])
        points = np.vstack([near, reach[:, None] * rng.uniform(-1, 1, (30, dim))])
        expected = getattr(minionpy, f"CEC{suite[3:7]}Functions")(number, dim)(points.tolist())
        # Beside its optimum HappyCat takes the fourth root of a difference that mostly cancels.
        assert problem.evaluate(points).f == pytest.approx(expected, rel=1e-10, abs=1e-9), problem


@pytest.mark.parametrize(
    "suite", ["cec2022", "cec2020", "cec2020_early", "cec2019", "cec2017", "cec2014", "cec2005"]
)
def test_the_stated_optimum_is_inside_the_box_and_counts_as_solved(suite):
    for id in suite_ids(suite):
        for dim in problem_dims(id):
            problem = optcore.get_problem(id, dim)
            best = problem.details.optimum_x
            assert np.all((problem.lower <= best) & (best <= problem.upper)), problem
            assert problem.error(problem.evaluate(best).f[0]) == 0, problem


def test_f2_exists_but_is_not_in_the_2017_suite():
    assert suite_ids("cec2017") == [f"cec2017/f{k}" for k in range(1, 31) if k != 2]
    assert optcore.get_problem("cec2017/f2", 10).optimum == 200


@pytest.mark.parametrize(
    ("suite", "sizes"),
    [
        ("cec2017", {"unimodal": 2, "multimodal": 7, "hybrid": 10, "composition": 10}),
        ("cec2014", {"unimodal": 3, "multimodal": 13, "hybrid": 6, "composition": 8}),
        ("cec2005", {"unimodal": 5, "multimodal": 7, "expanded": 2, "composition": 11}),
    ],
)
def test_groups_are_the_organisers(suite, sizes):
    groups = [optcore.get_problem(id, 10).details.group for id in suite_ids(suite)]
    assert groups == [group for group, size in sizes.items() for _ in range(size)]


@pytest.mark.parametrize(("suite", "bias"), [("cec2017", 0), ("cec2014", 200), ("cec2005", 900)])
def test_centred_marks_the_functions_with_a_component_at_the_origin(suite, bias):
    for id in suite_ids(suite):
        problem = optcore.get_problem(id, 10)
        error = problem.error(problem.evaluate(np.zeros(10)).f[0])
        assert problem.details.centred == (error == pytest.approx(bias)), id


@pytest.mark.parametrize(("number", "start"), [(7, (0, 600)), (25, (2, 5))])
def test_unbounded_functions_start_away_from_their_optimum(number, start):
    details = optcore.get_problem(f"cec2005/f{number}", 10).details
    assert details.start == start
    assert np.min(details.optimum_x) < start[0]


@pytest.mark.parametrize(("number", "level"), [(4, 0.4), (17, 0.2)])
def test_noise_multiplies_the_error(number, level):
    problem = optcore.get_problem(f"cec2005/f{number}", 10)
    points = np.random.default_rng(0).uniform(-5, 5, (20, 10))
    exact = problem.evaluate(points).f - problem.optimum
    noisy = problem.evaluate(points, np.random.default_rng(1)).f - problem.optimum
    draws = np.random.default_rng(1).standard_normal(20)
    assert noisy == pytest.approx(exact * (1 + level * np.abs(draws)), rel=1e-12)


@pytest.mark.parametrize("number", [24, 25])
def test_noise_multiplies_only_the_sphere_of_the_last_composition(number):
    dim = 10
    shifts = data.read_table(2005, "data_hybrid_func4", 10, dim)
    matrix = data.read_table(2005, "hybrid_func4_M_D10", 10 * dim, dim)[-dim:]
    x = shifts[-1] + 0.5
    weights = np.exp(-np.sum((x - shifts) ** 2, axis=1) / (2 * dim * 2**2))
    weights[weights < weights.max()] *= 1 - weights.max() ** 10
    sphere = (
        2000 * np.sum(((x - shifts[-1]) @ matrix) ** 2) / np.sum((np.full(dim, 5) @ matrix) ** 2)
    )
    draw = np.random.default_rng(1).standard_normal()

    problem = optcore.get_problem(f"cec2005/f{number}", dim)
    (added,) = problem.evaluate(x, np.random.default_rng(1)).f - problem.evaluate(x).f
    assert added == pytest.approx(0.1 * abs(draw) * sphere * weights[-1] / weights.sum())


def test_cec2005_without_its_extra_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "opfunu", None)
    with pytest.raises(optcore.ConfigError, match="pip install opfunu"):
        optcore.get_problem("cec2005/f1", 10)


@pytest.mark.skipif(not importlib.util.find_spec("minionpy"), reason="needs both sources")
@pytest.mark.parametrize("module", [cec2022, cec2020, cec2019, cec2017, cec2014])
def test_opfunu_gives_the_same_data_where_minionpy_is_absent(module, monkeypatch):
    suite = module.FUNCTIONS
    cases = [
        (k, dim) for k in suite.functions for dim in suite.suite.members[k - 1].dims if dim <= 20
    ]

    def tables():
        return [np.concatenate(pack(suite.recipe(*case))) for case in cases]

    usual = tables()
    monkeypatch.setitem(sys.modules, "minionpy", None)
    assert "opfunu" in data.data_folder(suite.year).parts
    np.testing.assert_equal(tables(), usual)


@pytest.mark.parametrize("content", [None, "1 2 3", "a " * 100])
def test_a_missing_or_damaged_data_file_is_named(content, tmp_path, monkeypatch):
    monkeypatch.setattr(data, "data_folder", lambda year: tmp_path)
    if content:
        (tmp_path / "shift_data_1.txt").write_text(content)
    with pytest.raises(optcore.ConfigError, match=r"shift_data_1\.txt is missing or damaged"):
        optcore.get_problem("cec2017/f1", 10)


@pytest.mark.parametrize(
    ("id", "name"), [("cec2017/f1", "shift_data_1"), ("cec2005/f1", "data_sphere")]
)
def test_one_changed_number_fails_the_checksum_but_other_line_ends_do_not(
    id, name, tmp_path, monkeypatch
):
    path = tmp_path / f"{name}.txt"
    shutil.copy(data.data_folder(int(id[3:7])) / path.name, path)
    monkeypatch.setattr(data, "data_folder", lambda year: tmp_path)
    numbers = np.loadtxt(path, ndmin=2)
    np.savetxt(path, numbers, "%.17g", delimiter="\t", newline="\r\n")
    assert optcore.get_problem(id, 10).details.optimum_x.tolist() == numbers[0, :10].tolist()
    numbers[0, 9] += 1e-9
    np.savetxt(path, numbers)
    with pytest.raises(optcore.ConfigError, match=rf"{name}\.txt fails its checksum.*pip install"):
        optcore.get_problem(id, 10)


def test_the_editions_of_cec2020_differ_in_f4_and_in_the_cuts_of_f6():
    differing = set()
    names = [f"f{number}" for number in range(1, 11)]
    for name in names:
        for dim in problem_dims(f"cec2020_early/{name}"):
            x = np.linspace(-90, 80, dim)
            editions = (
                optcore.get_problem(f"{s}/{name}", dim) for s in ("cec2020", "cec2020_early")
            )
            if len({problem.evaluate(x).f[0] for problem in editions}) > 1:
                differing.add((name, dim))
    assert differing == {("f4", 5), ("f4", 10), ("f4", 15), ("f4", 20), ("f6", 5), ("f6", 15)}
    assert [n for n in names if not in_suite(f"cec2020/{n}", 5)] == ["f6", "f7"]


def test_a_trace_has_its_suites_checkpoints_beside_the_usual_ones():
    result = optcore.minimize(optcore.get_problem("cec2022/f9", 20), "random_search", 8000)
    assert {1, 10, 66, 400, 1325, 4394, 80, 240, 7200} <= set(result.trace.evaluations)


def test_a_cec2019_run_goes_on_to_ten_digits():
    result = optcore.minimize(optcore.get_problem("cec2019/f6"), "lshade", 200_000)
    assert result.error == 0
    assert result.f - 1 < 1e-9 <= result.trace.best[-2] - 1 < 1e-8
