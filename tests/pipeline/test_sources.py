"""A study keeps its sources and settings: ``optrial run FOLDER`` and ``FILE@previous``."""

import json
import os
import shutil
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from omegaconf import OmegaConf

import optcore
import pipeline
from pipeline.config.overrides import parse_overrides
from pipeline.reproduction.resuming import resumed_study
from pipeline.secret_values import resolvable
from pipeline.sources.copies import restored_bytes, store_copy
from pipeline.sources.origin import is_own
from tests.pipeline.harness import MINE, STEPS, Driver, results, snapshot, stored, table, write

STUDY = Path("studies/study")
FIXTURES = Path(__file__).parent / "fixtures"

FIT = """
    from pathlib import Path
    import optcore

    target = float((Path(__file__).parent / "target.txt").read_text())

    def fit(token="", url=""):
        return optcore.Problem(lambda x: (x[0] - target) ** 2 + len(token), [-9], [9], name="fit")
"""


def edit_steps(size):
    write(Path(), {"steps.py": STEPS.replace("0.5", str(size))})


def best_by_label(study=STUDY):
    found = {}
    for row in table(study):
        found.setdefault(row["algorithm"], []).append(row["best"])
    return found


def test_a_study_of_built_in_parts_is_resumed_and_extended_from_anywhere(
    command, project, tmp_path, monkeypatch
):
    command("algorithms=de,{id:pso,label:Swarm}", "problems=design/spring", "budget=200", "seeds=2")
    monkeypatch.chdir(tmp_path)
    assert "4 in all: 4 done, 0 to run" in command(str(project / STUDY)).out
    extended = command(str(project / STUDY), "algorithms=Swarm,jade", "seeds=3")
    assert "6 in all: 2 done, 4 to run" in extended.out
    assert "6 in all: 6 done" in command(str(project / STUDY)).out
    assert not (tmp_path / "studies").exists()


@pytest.mark.slow
def test_the_parts_presets_and_overrides_of_a_sweep_outlive_its_files(command, project):
    sweep = """
        algorithms: [small, {id: ../walk.py:Walk, size: [2, 3]}]
        seeds: 2
        parts:
          one: {problems: [mine], budget: 60}
          two: {problems: [classic/sphere], dims: [2], budget: {2: 80}}
          three: {problems: [classic/step], dims: [2], budget: 50}
    """
    files = {"sweeps/s.yaml": sweep, "conf/suite/mine.yaml": "problems: [bowl.py]"}
    write(project, files | {"conf/algorithm/small.yaml": "{id: de, population: 8}"})
    command("+sweep=sweeps/s.yaml", "parts=one,two", "algorithm.small.population=6")
    before = table(project / "studies/s")
    write(project, {"sweeps/s.yaml": "seeds: 9"})
    assert "s.yaml has changed since the study ran" in command("studies/s").err
    shutil.rmtree("conf")
    shutil.rmtree("sweeps")
    assert "12 in all: 12 done" in command("studies/s").out
    assert table(project / "studies/s") == before
    assert "6 in all: 0 done" in command("studies/s", "parts=three").out


def test_live_files_are_used_and_the_plan_names_a_changed_one(command):
    command(*MINE, "seeds=2")
    edit_steps(0.1)
    out = command(str(STUDY)).out
    assert "live files  steps.py (changed), walk.py and bowl.py" in out
    assert "0 done, 2 to run" in out
    assert "study's copies" not in out
    assert "2 done" in command(*MINE, "seeds=2").out


def test_only_the_files_that_are_gone_come_from_the_study(command, project, undisturbed):
    expected = undisturbed(3)
    command(*MINE, "seeds=2")
    Path("steps.py").unlink()
    out = command(str(STUDY), "seeds=3").out
    assert "live files  walk.py and bowl.py" in out
    assert "stored      steps.py, from the study's copies" in out
    assert "2 done, 1 to run" in out
    assert results(STUDY) == expected
    assert not Path("steps.py").exists()

    Path("walk.py").unlink()
    edit_steps(0.1)
    out = command(str(STUDY)).out
    assert "steps.py (changed)" in out
    assert "stored      walk.py" in out
    assert "0 done, 3 to run" in out


def test_a_study_is_extended_with_its_whole_project_gone(
    command, project, tmp_path, monkeypatch, undisturbed
):
    expected = undisturbed(3)
    command(f"algorithms={project / 'walk.py'}:Walk", *MINE[1:], "seeds=2")
    shutil.move(STUDY, tmp_path / "kept")
    monkeypatch.chdir(tmp_path)
    shutil.rmtree(project)
    for _ in range(2):
        assert "live files" not in command("kept", "seeds=3").out
    assert results(tmp_path / "kept") == expected


@pytest.mark.slow
def test_workers_run_the_stored_copies(command, project, undisturbed):
    expected = undisturbed(3)
    command(*MINE, "seeds=1")
    for name in ("walk.py", "steps.py", "bowl.py"):
        Path(name).unlink()
    with Driver(project, str(STUDY), "seeds=3", "cluster=embedded", "cluster.workers=1") as driver:
        assert "in this process" not in driver.finish()
    assert results(STUDY) == expected


def test_a_copied_project_uses_its_own_files(command, project, tmp_path):
    command(*MINE, "seeds=1")
    shutil.copytree(project, tmp_path / "copy")
    edit_steps(0.1)
    out = command(str(tmp_path / "copy" / STUDY)).out
    assert f"in {tmp_path / 'copy'}" in out
    assert "1 done" in out


def test_restored_code_reads_the_live_data_beside_it(command, project):
    write(project, {"model/fit.py": FIT, "model/target.txt": "3.125"})
    command("algorithms=de", "problems=model/fit.py:fit", "budget=100", "seeds=1")
    assert not any(content == b"3.125" for content in snapshot(STUDY).values())
    Path("model/fit.py").unlink()
    assert "1 done, 1 to run" in command(str(STUDY), "seeds=2").out
    write(project, {"model/target.txt": "4"})
    assert "2 because target.txt has changed" in command(str(STUDY)).out


@pytest.mark.parametrize("way", ["beside", "working folder", "import path"])
@pytest.mark.slow
def test_modules_from_outside_the_bundle_are_kept(command, project, monkeypatch, way):
    lines = {
        "beside": "sys.path.append(os.path.join(os.path.dirname(__file__), 'lib'))",
        "working folder": "sys.path.append('lib')",
        "import path": "",
    }
    model = f"""
        import os, sys, optcore
        {lines[way]}

        def cost(x):
            from far_away import shift
            return float(x @ x) + shift

        p = optcore.Problem(cost, [-1], [1], name="p")
    """
    write(project, {"model.py": model, "lib/far_away.py": "shift = 7.0"})
    with monkeypatch.context() as patch:
        if way == "import path":
            patch.syspath_prepend(project / "lib")
        command("algorithms=de", "problems=model.py", "budget=60", "seeds=1")
    shutil.rmtree("lib")
    out = command(str(STUDY), "seeds=2").out
    assert "stored      lib/far_away.py" in out
    assert "1 done, 1 to run" in out
    assert all(7 <= row["best"] < 8 for row in stored(STUDY))
    assert pipeline.replay_run(STUDY, "de", "p", 2).f == float(table(STUDY)[1]["best"])


def test_the_previous_version_costs_no_run(command):
    command(*MINE, "seeds=3")
    first = best_by_label()["Walk"]
    edit_steps(0.1)
    command(*MINE, "seeds=3")
    second = best_by_label()["Walk"]
    for _ in range(2):
        out = command("algorithms=walk.py:Walk,walk.py:Walk@previous", *MINE[1:], "seeds=3").out
        assert "6 in all: 6 done, 0 to run" in out
        assert best_by_label() == {"Walk": second, "Walk@previous": first}
    assert first != second

    edit_steps(0.2)
    assert "3 done, 3 to run" in command(str(STUDY)).out
    assert best_by_label()["Walk@previous"] == second


def test_the_previous_version_is_extended_with_its_own_code_and_settings(command, tmp_path):
    entry = "algorithms={id:walk.py,label:W,size:7}"
    command(entry, *MINE[1:], "seeds=3", f"out={tmp_path / 'whole'}")
    command(entry, *MINE[1:], "seeds=2")
    edit_steps(0.1)
    assert "2 done, 4 to run" in command(str(STUDY), "algorithms=W,W@previous", "seeds=3").out
    assert best_by_label()["W@previous"] == best_by_label(tmp_path / "whole")["W"]
    Path("walk.py").unlink()
    assert "6 done" in command(str(STUDY)).out


def test_a_version_that_never_worked_is_not_the_previous_one(command):
    command(*MINE, "seeds=1")
    first = best_by_label()["Walk"]
    edit_steps("undefined")
    command(*MINE, "seeds=1", code=1)
    edit_steps(0.1)
    assert "1 done" in command("algorithms=walk.py:Walk@previous", *MINE[1:], "seeds=1").out
    assert best_by_label() == {"Walk@previous": first}


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["algorithms=walk.py:Walk@previous"], "keeps no other version of walk.py"),
        (["algorithms=de@previous"], "there is no file de"),
        (["problems=bowl.py@previous"], "only an algorithm"),
        (["+sweep=quick"], "+sweep=quick out="),
    ],
)
def test_what_a_folder_cannot_give_is_refused(command, words, complaint):
    command(*MINE, "seeds=1")
    assert complaint in command(str(STUDY), *words, code=2).err


def test_python_objects_are_kept(command, project):
    shift = 2.5
    problem = optcore.Problem(lambda x: float(x @ x) + shift, [-1, -1], [1, 1], name="shifted")
    keys = {"algorithms": "de", "problems": problem, "budget": 80, "cluster": "serial"}
    keys |= {"tracking": False, "report": False}
    pipeline.run_study(seeds=1, **keys)
    out = command(str(STUDY), "seeds=2").out
    assert "stored      the object shifted" in out
    assert "1 done, 1 to run" in out
    assert results(STUDY) == results(pipeline.run_study(seeds=2, out="whole", **keys).folder)


def test_a_value_from_the_environment_is_taken_from_there_again(command, project, monkeypatch):
    monkeypatch.setenv("FIT_WORD", "hunter2-sesame")
    write(project, {"fit.py": f"{FIT}\n    # hunter2-sesame", "target.txt": "3"})
    entry = "problems={id:fit.py:fit,token:${oc.env:FIT_WORD}}"
    command("algorithms=de", entry, "budget=60", "seeds=1")
    Path("fit.py").unlink()
    assert "1 done, 1 to run" in command(str(STUDY), "seeds=2").out
    assert all(row["best"] >= len("hunter2-sesame") for row in stored(STUDY))
    assert not any(b"sesame" in content for content in snapshot(STUDY).values())
    monkeypatch.delenv("FIT_WORD")
    assert "FIT_WORD" in command(str(STUDY), code=2).err


def test_a_password_in_a_setting_must_be_given_again(command):
    url = "postgresql://me:sesame@db.invalid/x"
    walk = Path("walk.py").read_text().replace("free: int = 0", "free: int = 0\n    db: str = ''")
    Path("walk.py").write_text(walk)
    command(f"algorithms={{id:walk.py,db:'{url}'}}", *MINE[1:], "seeds=1")
    assert not any(b"sesame" in content for content in snapshot(STUDY).values())
    assert "credentials of postgresql://db.invalid/x" in command(str(STUDY), code=2).err
    assert "1 done" in command(str(STUDY), f"algorithm.walk.db='{url}'").out


@pytest.mark.parametrize(
    ("line", "is_kept"),
    [
        ("DB = 'postgresql://me:sesame@db.invalid/x'", False),
        ("DB = 'https://db.invalid/x?token=sesame'", False),
        ("DB = 'postgresql://{user}:{password}@db.invalid:5432/x?key=%s'", True),
        ("# See http://db.invalid:80/x, or ask me@db.invalid.", True),
    ],
)
def test_a_file_with_a_password_is_not_copied(command, line, is_kept):
    Path("steps.py").write_text(f"{line}\n{Path('steps.py').read_text()}")
    assert ("keeps no copy of steps.py" in command(*MINE, "seeds=1").err) != is_kept
    assert not any(b"sesame" in content for content in snapshot(STUDY).values())
    assert "1 done" in command(str(STUDY)).out
    Path("steps.py").unlink()
    assert ("holds a password" in command(str(STUDY), code=0 if is_kept else 2).err) != is_kept


def test_an_address_that_only_the_folder_names_is_not_used(command, project):
    command(*MINE, "seeds=1")
    index = STUDY / "sources/index.json"
    text = index.read_text().replace("uri: null", "uri: 'http://server.invalid:5000'")
    text = text.replace("address: null", "address: 'head.invalid:6379'")
    index.write_text(text.replace("serial: true", "serial: false"))

    with resumed_study(project / STUDY, parse_overrides([])) as study:
        assert (study.options.tracking_uri, study.options.cluster.address) == (None, None)
        assert "cluster.address=head.invalid:6379" in study.plan.notes[0]
    with resumed_study(
        project / STUDY, parse_overrides(["cluster.address=mine.invalid:1"])
    ) as study:
        assert study.options.cluster.address == "mine.invalid:1"


def test_a_users_own_sources_folder_is_left_alone(command, project):
    write(project, {"out/sources/notes.txt": "mine", "other/sources/index.json": "[1]"})
    command(*MINE, "seeds=1", "out=out")
    assert Path("out/sources/notes.txt").read_text() == "mine"
    assert "will not replace" in command(*MINE, "seeds=1", "out=other", code=2).err
    assert Path("other/sources/index.json").read_text() == "[1]"


def test_a_changed_copy_is_not_run(command):
    command(*MINE, "seeds=1")
    steps = Path("steps.py").read_bytes()
    (copy,) = (path for path, content in snapshot(STUDY).items() if content == steps)
    copy.write_bytes(steps.replace(b"0.5", b"0.6"))
    Path("steps.py").unlink()
    assert "copy of steps.py, is missing or has changed" in command(str(STUDY), code=2).err


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.text("a$\\{}: ", max_size=12))
def test_any_text_in_a_setting_comes_back_as_it_was(text):
    assert OmegaConf.to_container(OmegaConf.create(resolvable([text])), resolve=True) == [text]


def test_a_token_is_cut_out_of_a_copy_and_put_back(tmp_path, monkeypatch):
    monkeypatch.setenv("SOME_TOKEN", "abcdefgh1")
    content = b"abcdefgh1 ${oc.env:SOME_TOKEN} \xff abcdefgh1abcdefgh1"
    file = store_copy(tmp_path, content)
    assert not any(b"abcdefgh1" in copy for copy in snapshot(tmp_path).values())
    assert restored_bytes(tmp_path, "f", file) == content
    monkeypatch.setenv("SOME_TOKEN", "another-one")
    with pytest.raises(optcore.ConfigError, match="SOME_TOKEN"):
        restored_bytes(tmp_path, "f", file)


def test_a_label_keeps_its_entry_through_every_command(command, project):
    sweep = "algorithms: [{id: de, f: 0.3}, {id: walk.py:Walk, size: 2}, pso]"
    write(project, {"study.yaml": sweep})
    command("+sweep=study.yaml", "algorithms=de,Walk", *MINE[1:], "seeds=1")
    assert "2 done, 0 to run" in command(str(STUDY), "algorithms=Walk,de").out
    assert "1 done, 0 to run" in command(str(STUDY), "algorithms=de").out


@pytest.mark.parametrize("order", [1, -1])
def test_a_setting_of_the_constraint_handler_is_resumed(command, order):
    handler = ["constraints=static", "constraints.k=7"][::order]
    command("algorithms=walk.py:Walk", "problems=bowl.py:bowl", "budget=40", "seeds=1", *handler)
    assert "1 done, 0 to run" in command(str(STUDY)).out
    assert "0 done, 1 to run" in command(str(STUDY), "constraints=feasibility").out
    handlers = [json.loads(row["constraint_handler"]) for row in stored(STUDY)]
    assert {handler["name"]: handler.get("k") for handler in handlers} == {
        "static": 7,
        "feasibility": None,
    }


def test_a_study_is_known_as_ones_own_on_a_system_without_user_ids(command, monkeypatch):
    command(*MINE, "seeds=1")
    monkeypatch.delattr(os, "getuid")
    assert is_own(STUDY)
