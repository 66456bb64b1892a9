"""Stored runs of a user's problem are checked when the study is resumed."""

import json

import pytest

from stats.store.parts import list_parts
from stats.store.standing import standing_runs
from tests.pipeline.harness import snapshot, stored, table, write

#: Its data comes from where no dependency is recorded, as a solver's does.
FIT = """
    import os

    import optcore


    def misfit(x):
        with open("calls", "a") as calls:
            calls.write(".")
        target, least = map(float, os.environ["DATA"].split())
        return (x[0] - target) ** 2, [least - x[0]]


    problem = optcore.Problem(misfit, [-5], [5], constraints=True, name="fit")
"""
STUDY = ("algorithms=de", "problems=fit.py", "budget=200", "seeds=3")


@pytest.fixture
def sitting(project, command, monkeypatch):
    """Run the study on this data, and return what it said and the model's calls."""
    write(project, {"fit.py": FIT})

    def run(data, *words):
        write(project, {"calls": ""})
        monkeypatch.setenv("DATA", data)
        return command(*STUDY, *words).err, len((project / "calls").read_text())

    return run


def test_one_call_checks_a_problem_that_has_not_changed(sitting):
    assert sitting("1 0") == ("", 3 * 201)
    assert sitting("1 0") == ("", 1)
    assert sitting("1 0", "seeds=4") == ("", 1 + 201)
    assert sitting("4 0", "seeds=4", "verify=false") == ("", 0)


def test_changed_data_has_the_runs_made_again_until_it_is_put_back(sitting, project):
    study = project / "studies/study"
    sitting("1 0")
    parts, rows = snapshot(study / "runs"), table(study)

    assert sitting("4 3", "seeds=4", "report.enabled=true") == ("", 3 + 4 * 201)
    sitting("4 3", "seeds=4", "out=new")
    assert [row["best"] for row in table(study)] == [row["best"] for row in table(project / "new")]
    assert json.loads((study / "report/stats.json").read_text())["audit"] == []
    assert parts.items() <= snapshot(study / "runs").items()

    assert sitting("1 0", "seeds=4")[1] == 7 + 201
    assert table(study)[:3] == rows and float(table(study)[3]["best"]) < 0.1


def test_one_differing_run_voids_those_that_were_made_with_it(sitting, project):
    write(project, {"fit.py": FIT.replace("[least - x[0]]", "[least * (x[0] > target) - 1]")})
    sitting("1 0", "seeds=8", "verify=false")
    assert {row["x"][0] > 1 for row in stored(project / "studies/study")} == {True, False}
    sitting("1 2", "seeds=8")
    seeds = sorted(row["seed"] for row in stored(project / "studies/study"))
    assert seeds == sorted([*range(1, 9)] * 2)


def test_a_best_design_is_that_of_the_runs_that_count(sitting, project):
    sitting("1 0")
    sitting("4 3")
    (entry,) = json.loads((project / "studies/study/designs.json").read_text())
    design = entry["design"]
    (x,), (g,) = design["variables"].values(), design["constraints"].values()
    assert x == pytest.approx(4, abs=0.3) and g == 3 - x


def test_a_noisy_run_keeps_its_constraints_though_its_check_evaluates_nothing(sitting, project):
    write(project, {"fit.py": FIT.replace('name="fit"', "noisy=True")})
    sitting("1 0")
    assert sitting("1 0") == ("", 0)
    study = project / "studies/study"
    constraints = standing_runs(list_parts(study), ["g"])["g"].to_pylist()
    assert constraints == [row["g"] for row in stored(study)] and all(constraints)


def test_runs_that_were_never_checked_are_all_checked_once(sitting):
    assert sitting("1 0", "verify=false")[1] in (600, 601)  # designs.json may need one more
    assert sitting("1 0") == ("", 3)
    assert sitting("1 0") == ("", 1)


def test_a_model_that_cannot_run_now_leaves_the_stored_runs_standing(sitting, project):
    sitting("1 0")
    rows = table(project / "studies/study")
    assert "were not checked: ValueError" in sitting("no licence")[0]
    assert table(project / "studies/study") == rows


def test_a_model_that_skips_its_failures_is_not_taken_to_have_changed(sitting, project):
    write(project, {"fit.py": FIT.replace('name="fit"', 'on_error="skip"')})
    sitting("1 0")
    rows = table(project / "studies/study")
    assert "were not checked" in sitting("no licence")[0]
    assert table(project / "studies/study") == rows
