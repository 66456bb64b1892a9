"""Users' problems in a study: arguments, suites, keys, and the files that show their results."""

import json
import pathlib
import shutil
from pathlib import Path

import pytest

from optcore import ConfigError
from tests.pipeline.harness import stored, table, write

FAMILY = """
    import optcore


    def bowl(dim, centre=0, weights=(1,)):
        return optcore.Problem(
            lambda x: sum(weights) * ((x - centre) ** 2).sum(), [-5] * dim, 5, name="bowl"
        )


    def named(instance):
        return optcore.Problem(sum, [0], [instance], name=f"line{instance}")


    def pair(dim, top=1):
        return (optcore.Problem(sum, [low] * dim, top) for low in (-1, -2))


    listed = [named(1), named(2)]
    keyed = {"near": optcore.Problem(sum, [0], [1]), "far": optcore.Problem(sum, [8], [9])}
    empty, mixed = [], [named(1), 3]
"""

COUNTED = """
    import optcore


    def analyse(x):
        with open("calls", "a") as calls:
            calls.write(".")
        return x[0] * x[1], [3 - x[0]]


    names = {"lower": [1, 1], "upper": [5, 5], "variables": ["width", "depth"]}
    free = optcore.Problem(lambda x: analyse(x)[0], name="free", **names)
    held = optcore.Problem(analyse, **names, constraints=True, constraint_names=["g"], name="held")
"""


@pytest.fixture
def planned(project, plan):
    """The key of each of the problems that these entries stand for, by label."""
    write(project, {"family.py": FAMILY})

    def keys(*entries):
        write(
            project,
            {"s.yaml": f"{{algorithms: [de], dims: [2], problems: [{', '.join(entries)}]}}"},
        )
        return {cell.problem.label: cell.key for cell in plan("+sweep=s.yaml").cells}

    return keys


@pytest.mark.parametrize(
    ("entries", "labels"),
    [
        (["{id: family.py:named, instance: [1, 2]}"], ["line1", "line2"]),
        (
            ["{id: family.py:bowl, centre: [1, 2], weights: [[1, 2]]}"],
            ["bowl centre=1", "bowl centre=2"],
        ),
        (["family.py:bowl", "{id: family.py:bowl, centre: 3}"], ["bowl", "bowl centre=3"]),
        (["{id: family.py:named, instance: [1, 2], label: L}"], ["L instance=1", "L instance=2"]),
        (["family.py:listed", "family.py:keyed"], ["line1", "line2", "near", "far"]),
        (
            ["{id: family.py:pair, top: [1, 2], label: P}"],
            ["P top=1 1", "P top=1 2", "P top=2 1", "P top=2 2"],
        ),
    ],
)
def test_grids_and_suites_give_problems_with_their_own_labels_and_keys(planned, entries, labels):
    keys = planned(*entries)
    assert list(keys) == labels and len(set(keys.values())) == len(labels)


def test_a_wider_grid_keeps_the_runs_of_a_narrower_one(planned):
    (key,) = planned("{id: family.py:bowl, centre: 2}").values()
    assert planned("{id: family.py:bowl, centre: [1, 2]}")["bowl centre=2"] == key


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("{id: family.py:bowl, center: 1}", "nearest is 'centre'"),
        ("family.py:named", "missing a required argument: 'instance'"),
        ("{id: family.py:listed, instance: 1}", "takes no arguments"),
        ("{id: family.py:bowl, centre: []}", "is empty"),
        ("{id: family.py:bowl, dim: 3}", "as dims"),
        ("{id: classic/sphere, instance: 1}", "unknown problem key"),
        ("family.py:empty", "gives no problems"),
        ("family.py:mixed", "gives 3, not an optcore.Problem"),
    ],
)
def test_a_mistake_in_an_entry_is_named(planned, entry, message):
    with pytest.raises(ConfigError, match=message):
        planned(entry)


def test_each_run_gets_its_own_arguments_and_member(project, command):
    write(project, {"family.py": FAMILY})
    entries = "problems=[{id:family.py:bowl,centre:[1,2]},family.py:keyed]"
    command(
        "algorithms=[de]",
        "algorithm.de.population=15",
        entries,
        "dims=[1]",
        "seeds=1",
        "budget=600",
    )
    found = {row["problem"]: row["x"][0] for row in stored(project / "studies/study")}
    expected = {"bowl centre=1": 1, "bowl centre=2": 2, "near": 0, "far": 8}
    assert found == pytest.approx(expected, abs=0.01)


def test_a_librarys_problem_class_takes_arguments_too(project, command):
    pytest.importorskip("pymoo")
    write(project, {"theirs.py": "from pymoo.problems.single import Sphere"})
    command("algorithms=[de]", "problems=[{id:theirs.py:Sphere,n_var:3}]", "seeds=1", "budget=9")
    (row,) = stored(project / "studies/study")
    assert (row["problem"], row["dim"], row["error"]) == ("Sphere", 3, row["best"])


def test_only_problems_whose_runs_differ_from_version_0_1_have_another_revision(project, plan):
    source = """
        import optcore

        plain = optcore.Problem(sum, [0], [3], name="a")
        whole = optcore.Problem(sum, [0], [3], integers=[0], name="b")
        built_in = optcore.get_problem("design/speed_reducer")
    """
    write(project, {"m.py": source})
    cells = plan("algorithms=[de]", "problems=[m.py:plain,m.py:whole,m.py:built_in]").cells
    assert [cell.problem.revision.count("+") for cell in cells] == [1, 2, 1]


def test_best_points_are_shown_by_name_with_no_call_of_the_model(project, command):
    write(project, {"m.py": COUNTED})
    words = ("algorithms=[de]", "problems=[m.py:free,m.py:held]", "seeds=2", "budget=20")
    command(*words, "verify=false")
    assert len((project / "calls").read_text()) == 2 * 2 * 20
    study = project / "studies/study"
    free, held = json.loads((study / "designs.json").read_text())
    for entry in (free, held):
        runs = [row for row in stored(study) if row["problem"] == entry["problem"]]
        best = min(runs, key=lambda row: row["best"])
        assert entry["design"]["variables"] == dict(zip(["width", "depth"], best["x"], strict=True))
        assert (entry["seed"], entry["design"]["objective"]) == (best["seed"], best["best"])
    assert free["design"]["constraints"] == {}
    assert held["design"]["constraints"] == {"g": 3 - held["design"]["variables"]["width"]}


def test_runs_stored_without_their_constraints_get_them_from_one_analysis(
    tmp_path, command, monkeypatch
):
    shutil.copytree(Path(__file__).parent / "fixtures/format_1", tmp_path / "old")
    monkeypatch.chdir(tmp_path / "old")
    # Such runs still count under a penalty. The fixture has only those of the feasibility rules.
    monkeypatch.setattr("pipeline.plan.build.as_searched", lambda benchmark, *_: benchmark)
    designs = tmp_path / "old/studies/sweep/designs.json"
    assert "0 to run" in command("+sweep=sweep.yaml", "verify=false").out
    first = json.loads(designs.read_text())
    for entry in (entry for entry in first if entry["problem"] == "fenced"):
        a, b = entry["design"]["variables"].values()
        assert entry["design"]["constraints"]["g1"] == pytest.approx(a * a + b * b - 1)
    monkeypatch.setattr("pipeline.outputs.designs_json.recheck", pytest.fail)
    command("+sweep=sweep.yaml", "verify=false")
    assert json.loads(designs.read_text()) == first and len(first) == 4


def test_a_table_that_a_spreadsheet_holds_open_does_not_fail_the_study(
    project, command, monkeypatch
):
    words = ("algorithms=[de]", "problems=[bowl.py]", "budget=9")
    study, replace = project / "studies/study", pathlib.Path.replace
    command(*words, "seeds=1")

    def as_on_windows(path, target):
        if target.name == "runs.csv":
            raise PermissionError(13, "Access is denied")
        return replace(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(pathlib.Path, "replace", as_on_windows)
        assert "runs.new.csv" in command(*words, "seeds=2").err
    assert len(table(study)) == 1 and (study / "runs.new.csv").read_text().count("\n") == 3
    command(*words, "seeds=2")
    assert len(table(study)) == 2 and not (study / "runs.new.csv").exists()
