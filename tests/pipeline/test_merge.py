"""Merged shards are the study that one command would have made."""

import json
import shutil

import pytest
import yaml

import stats
from pipeline.cli import main
from pipeline.status import read_status
from tests.pipeline.conftest import Answer
from tests.pipeline.harness import MINE, Driver, Gate, snapshot, stored, table, write

SHARDS = "studies/study-shards"
SMALL = ("algorithms=de,pso", "problems=classic/sphere", "dims=2", "budget=200", "seeds=4")

DATA = """
    from pathlib import Path

    import optcore

    def cost(x):
        return float(x @ x) + float(Path("offset.txt").read_text())

    problem = optcore.Problem(cost, [-5], [5], name="data")
"""
ON_DATA = ("algorithms=random_search", "problems=data.py:problem", "budget=10", "seeds=4")


@pytest.fixture
def merge(project, capsys):
    def run(*folders, out="merged", code=0):
        answer = Answer(main(["merge", *folders, "--out", out]), *capsys.readouterr())
        assert answer.code == code, answer
        return answer

    return run


def shards(command, words, total, numbers=None):
    for number in numbers or range(1, total + 1):
        command(*words, f"shard={number}/{total}")


def outcome(study):
    """What must not depend on how a study was computed."""
    rows = [{k: v for k, v in row.items() if k != "seconds"} for row in table(study)]
    manifest = yaml.safe_load((study / "study.yaml").read_text())
    designs = json.loads((study / "designs.json").read_text())
    return rows, designs, {k: v for k, v in manifest.items() if k != "config"}


@pytest.mark.slow
def test_ten_shards_equal_the_serial_study_also_after_a_kill(command, merge, project):
    gate = Gate(project, free=1)
    words = (
        *("algorithms=[walk.py:Walk,de]", "problems=[bowl.py:bowl,design/spring,classic/sphere]"),
        *("dims=2,5", "budget=200", "seeds=5", *gate.words),
    )
    quiet = ("cluster=serial", "tracking=off", "report.enabled=false")
    with Driver(project, *words, *quiet, "shard=3/10") as killed:
        killed.wait_for(gate.waiting)
    gate.open()
    shards(command, words, 10, [1, 2, *range(4, 11)])
    err = merge(SHARDS, code=1).err
    assert "missing" in err and "shard=3/10" in err and err.count("shard=") == 2

    shards(command, words, 10, [3])
    before = snapshot(project / SHARDS)
    assert "Merged 40 runs from 10 folders" in merge(SHARDS).out
    assert snapshot(project / SHARDS) == before
    command(*words, "out=serial")
    merged, serial = project / "merged", project / "serial"
    assert outcome(merged) == outcome(serial) and len(outcome(merged)[1]) == 4
    columns = ("key", "seed", "x", "g", "trace_best", "trace_diversity")
    rows = [{repr([row[c] for c in columns]) for row in stored(s)} for s in (merged, serial)]
    assert rows[0] == rows[1]
    one, two = (stats.analyse_inputs([study], out=None) for study in (merged, serial))
    assert one.conclusion == two.conclusion and one.ranking() == two.ranking()

    count = len(stored(merged))
    command(*words, "out=merged")
    assert len(stored(merged)) == count and read_status(merged)[:3] == ("finished", 40, 40)


def test_missing_runs_and_their_shards_are_named(command, merge, project):
    shards(command, (*SMALL, "report.enabled=true"), 4, [1, 3, 4])
    err = merge(SHARDS, code=1).err
    assert "2 runs are missing:\n  de on classic/sphere (dim 2): seed 2\n" in err
    assert "shard=2/4: 2 runs (not given)" in err
    assert len(table(project / "merged")) == 6 and not (project / "merged/report").exists()


@pytest.mark.slow
def test_the_merged_study_has_a_report_only_while_it_is_whole(command, merge, project):
    words = (*SMALL, "report.enabled=true")
    shards(command, words, 2)
    assert "Report:" in merge(SHARDS).out
    found = json.loads((project / "merged/report/stats.json").read_text())
    assert [each["runs"] for each in found["problems"][0]["summary"].values()] == [4, 4]
    command(*words, "budget=300", "shard=1/2")
    assert "report.outdated" in merge(f"{SHARDS}/1-of-2", code=1).err
    assert not (project / "merged/report/index.html").exists()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("budget=300", "de on classic/sphere (dim 2) differs in its budget"),
        ("algorithm.pso.population=7", "pso on classic/sphere (dim 2) differs in its settings"),
        ("seeds=6", "has seeds 1..4 in one and 1..6 in the other"),
        ("dims=2,3", "2-of-2 has de on classic/sphere (dim 3)"),
        ("report.alpha=0.01", "report.alpha differs"),
    ],
)
def test_shards_of_different_plans_are_refused(command, merge, project, change, message):
    command(*SMALL, "shard=1/2")
    key = change.partition("=")[0] + "="
    command(*(word for word in SMALL if not word.startswith(key)), change, "shard=2/2")
    err = merge(SHARDS, code=2).err
    assert "different plans" in err and message in err
    assert not (project / "merged").exists()


def test_shards_of_edited_code_are_refused(command, merge, project):
    command(*MINE, "seeds=2", "shard=1/2")
    (project / "steps.py").write_text((project / "steps.py").read_text().replace("0.5", "0.4"))
    command(*MINE, "seeds=2", "shard=2/2")
    assert "differs in its code" in merge(SHARDS, code=2).err


def test_runs_on_two_versions_of_a_data_file_are_never_mixed(command, merge, project):
    write(project, {"data.py": DATA, "offset.txt": "100"})
    shards(command, ON_DATA, 2)
    merge(SHARDS)
    write(project, {"offset.txt": "200"})
    shards(command, ON_DATA, 2, [2])
    before = snapshot(project / "merged")
    assert "different versions of offset.txt" in merge(SHARDS, code=2).err
    assert snapshot(project / "merged") == before

    assert "2 runs are missing" in merge(f"{SHARDS}/2-of-2", code=1).err  # the old do not fill in
    shards(command, ON_DATA, 2, [1])
    merge(SHARDS)
    assert [float(row["best"]) // 100 for row in table(project / "merged")] == [2] * 4

    write(project, {"offset.txt": "100"})
    shards(command, ON_DATA, 2)
    (project / "data.py").rename(project / "elsewhere.py")
    merge(SHARDS)
    (project / "elsewhere.py").rename(project / "data.py")
    command(*ON_DATA, "out=serial")
    assert outcome(project / "merged") == outcome(project / "serial")


#: If the folder `crowded` exists, a second evaluation differs once, as if a job had interfered.
SOMETIMES_DISTURBED = """
    import os

    import optcore

    seen = set()

    def cost(x):
        if x[0] in seen and os.path.isdir("crowded"):
            os.rmdir("crowded")
            return -1.0
        seen.add(x[0])
        return float(x @ x)

    problem = optcore.Problem(cost, [-5], [5], name="data")
"""


def test_a_collision_in_one_shard_outdates_the_runs_of_the_others(command, merge, project):
    write(project, {"data.py": SOMETIMES_DISTURBED})
    command(*ON_DATA, "shard=1/2")
    (project / "crowded").mkdir()
    assert "one at a time" in command(*ON_DATA, "shard=2/2").out
    err = merge(SHARDS, code=1).err
    assert "seeds 1 and 3" in err and "1-of-2 do not count" in err
    assert "Running 2 runs" in command(*ON_DATA, "out=merged").out
    merge(SHARDS)
    command(*ON_DATA, "out=serial")
    assert outcome(project / "merged") == outcome(project / "serial")


def test_the_journal_of_a_killed_shard_is_merged_and_left_alone(command, merge, project):
    gate = Gate(project, free=2)
    words = (*MINE, "seeds=3", *gate.words, "cluster=serial", "tracking=off", "shard=1/1")
    folder = project / SHARDS / "1-of-1"
    with Driver(project, *words) as killed:
        killed.wait_for(lambda: gate.waiting() and read_status(folder).done)
    before, done = snapshot(folder), read_status(folder).done
    assert f"Merged {done} run" in merge(SHARDS, code=1).out
    assert snapshot(folder) == before


def test_studies_with_other_seeds_are_joined_and_copied_ones_counted(
    command, merge, project, capsys
):
    command(*SMALL[:-1], "seeds=1..5", "out=job1")
    command(*SMALL[:-1], "seeds=6..10", "out=job2")
    for job in ("job1", "job2"):
        shutil.copytree(project / job, project / "all", dirs_exist_ok=True)
    (reading,) = stats.analyse_inputs([project / "all"], out=None).dataset.readings
    assert "does not ask for 10 stored runs" in reading.notes[0] and "1..5" in reading.notes[0]

    merge("job1", "job2", out="job1")
    command(*SMALL[:-1], "seeds=10", "out=serial")
    assert outcome(project / "job1") == outcome(project / "serial")
    config = yaml.safe_load((project / "job1/study.yaml").read_text())["config"]
    assert config["seeds"] == list(range(1, 11))

    command("algorithms=de", *SMALL[1:], "out=serial")
    (reading,) = stats.analyse_inputs([project / "serial"], out=None).dataset.readings
    assert reading.left_out == (
        "6 stored runs with other seeds",
        "10 stored runs of other algorithms, problems or settings",
    )


def test_shards_without_runs_and_a_merged_study_among_them_do_no_harm(command, merge, project):
    shards(command, (*MINE, "seeds=2"), 3)
    for _ in range(2):
        assert "Merged 2 runs from 3 folders" in merge(SHARDS, out=f"{SHARDS}/all").out
    assert len(stored(project / SHARDS / "all")) == 2


def test_failed_runs_are_counted(command, merge, project):
    write(project, {"data.py": DATA})
    for shard in ("1/2", "2/2"):
        command(*ON_DATA, f"shard={shard}", code=1)
    assert "4 failed runs" in merge(SHARDS, code=1).err


def test_a_secret_reaches_no_merged_file(command, merge, project, monkeypatch):
    monkeypatch.setenv("LOG_TOKEN", secret := str(project / "hunter2hunter2"))
    (project / "hunter2hunter2").mkdir()
    shards(command, (*MINE, "seeds=2", "algorithm.Walk.log=${oc.env:LOG_TOKEN}"), 2)
    merge(SHARDS)
    assert len(list((project / secret).iterdir())) == 2
    assert not [p for p, text in snapshot(project / "merged").items() if b"hunter2" in text]
    assert "hunter2" not in repr(stored(project / "merged"))


def test_wrong_folders_are_refused_before_anything_is_written(command, merge, project):
    shards(command, SMALL, 2)
    write(project, {"mine/runs.csv": "my own table", "empty/notes.txt": ""})
    part = next((project / SHARDS / "1-of-2/runs").glob("*.parquet"))
    write(project, {f"clash/runs/{part.name}": "mine"})
    before = snapshot(project)
    assert "nowhere does not exist" in merge("nowhere", code=2).err
    assert "neither a study" in merge("empty", code=2).err
    assert "is a file" in merge(SHARDS, out="walk.py", code=2).err
    assert "itself a shard" in merge(SHARDS, out=f"{SHARDS}/1-of-2", code=2).err
    assert "runs.csv, which optrial did not write" in merge(SHARDS, out="mine", code=2).err
    assert f"{part.name}, which optrial did not write" in merge(SHARDS, out="clash", code=2).err
    assert snapshot(project) == before
    part.write_bytes(part.read_bytes()[:-20])
    assert f"{part.name} is damaged" in merge(SHARDS, code=1).err
    assert not (project / "merged").exists()
