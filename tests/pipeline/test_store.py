import errno
import os
import shutil
import tempfile
import tracemalloc
from pathlib import Path
from unittest import mock

import numpy as np
import pyarrow as pa
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.store import writer
from pipeline.store.inventory import read_inventory
from pipeline.store.journal import Journal, list_journals, read_journal, seal
from pipeline.store.manifest import write_manifest
from pipeline.store.parts import write_part
from pipeline.store.records import append_record
from pipeline.store.writer import RunWriter, lock_study
from stats.store import StoreError
from stats.store.manifest import FORMAT_VERSION, read_manifest
from stats.store.parts import list_parts
from stats.store.schema import FIRST_SCHEMA, SCHEMA
from tests.pipeline.harness import MINE, results, snapshot, stored, table

FORMAT_1 = Path(__file__).parent / "fixtures" / "format_1"


def row(seed):
    return {
        "key": "k",
        "seed": seed,
        "status": "ok",
        "seconds": 1.0,
        "x": np.array([seed / 3]).tobytes(),
    }


def write_journal(folder, seeds):
    """Return its path, and its size after each record."""
    (folder / "runs").mkdir()
    journal, sizes = Journal(folder, "part"), []
    for seed in seeds:
        journal.append(pa.RecordBatch.from_pylist([row(seed) | {"x": None}], SCHEMA))
        journal.flush()
        sizes.append(journal.path.stat().st_size)
    journal.close()
    return journal.path, sizes


@given(st.floats(0, 1), st.sampled_from([b"", bytes(5000), b"\xff" * 5000]))
def test_a_journal_cut_anywhere_gives_back_its_whole_records(share, debris):
    with tempfile.TemporaryDirectory() as folder:
        path, sizes = write_journal(Path(folder), range(4))
        whole = path.read_bytes()
        cut = whole[: round(share * len(whole))] + debris
        path.write_bytes(cut)
        intact = sum(cut[:size] == whole[:size] for size in sizes)
        assert read_journal(path)["seed"].to_pylist() == list(range(intact))


def test_a_kill_between_writing_a_part_and_removing_its_journal_duplicates_nothing(tmp_path):
    path, _ = write_journal(tmp_path, [1, 2])
    content = path.read_bytes()
    assert read_inventory(tmp_path).finished == {"k": {1: 1.0, 2: 1.0}}
    seal(path)
    path.write_bytes(content)
    with RunWriter(tmp_path):
        assert [row["seed"] for row in stored(tmp_path)] == [1, 2] and not path.exists()


@given(st.integers(1, 4), st.booleans())
def test_a_copy_of_an_open_journal_never_makes_another_part_of_the_same_name(kept, part_copied):
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as two:
        original, copy = Path(one), Path(two)
        path, sizes = write_journal(original, range(4))
        shutil.copytree(original, copy, dirs_exist_ok=True)
        os.truncate(copy / "runs" / path.name, sizes[kept - 1])
        seal(path)
        if part_copied:
            shutil.copytree(original, copy, dirs_exist_ok=True)
        with RunWriter(copy):
            assert [row["seed"] for row in stored(copy)] == list(range(4 if part_copied else kept))
        before = snapshot(original)
        shutil.copytree(copy, original, dirs_exist_ok=True)
        assert before.items() <= snapshot(original).items()


def test_a_journal_that_an_earlier_release_had_sealed_is_not_stored_again(tmp_path):
    path, _ = write_journal(tmp_path, [1, 2])
    write_part(tmp_path / "runs/part.parquet", read_journal(path))
    with RunWriter(tmp_path):
        assert [row["seed"] for row in stored(tmp_path)] == [1, 2] and not path.exists()


def test_a_journal_that_a_killed_driver_of_format_1_left_is_recovered(tmp_path):
    (tmp_path / "runs").mkdir()
    batch = pa.RecordBatch.from_pylist([row(1) | {"x": [0.5]}], FIRST_SCHEMA)
    with (tmp_path / "runs/.old.journal").open("wb", buffering=0) as file:
        append_record(file, batch.serialize().to_pybytes())
    with RunWriter(tmp_path):
        assert [(row["x"], row["host"]) for row in stored(tmp_path)] == [([0.5], None)]


def test_every_name_is_on_the_disk_before_anything_relies_on_it(project, command, monkeypatch):
    """A power cut forgets whatever a folder's last sync did not cover."""
    durable, sync, unlink = set(), os.fsync, Path.unlink

    def noting(descriptor):
        path = Path(os.readlink(f"/proc/self/fd/{descriptor}"))
        durable.update(path.iterdir() if path.is_dir() else ())
        sync(descriptor)

    def checking(path, **options):
        if path.suffix == ".journal":
            assert {path, *list_parts(path.parent.parent)} <= durable
        unlink(path, **options)

    monkeypatch.setattr(os, "fsync", noting)
    monkeypatch.setattr(Path, "unlink", checking)
    command(*MINE, "seeds=2")
    study = project / "studies/study"
    assert {
        study.parent,
        study,
        study / "runs",
        study / "study.yaml",
        *list_parts(study),
    } <= durable


def test_an_hour_of_results_makes_few_parts_and_is_safe_throughout(tmp_path):
    with mock.patch.object(writer.time, "monotonic") as now, lock_study(tmp_path):
        now.return_value = 1.0
        with RunWriter(tmp_path) as runs:
            for second in range(1, 3601, 4):
                now.return_value = float(second)
                runs.add([row(second)])
                runs.flush()
            assert len(read_inventory(tmp_path).finished["k"]) == 900
    assert 30 < len(list_parts(tmp_path)) < 60 and len(stored(tmp_path)) == 900


def test_a_full_disk_stops_the_study_and_loses_nothing(project, command, undisturbed):
    study = project / "studies/study"
    command(*MINE, "seeds=2")
    full = OSError(errno.ENOSPC, "full")
    with mock.patch("pyarrow.parquet.write_table", side_effect=full):
        answer = command(*MINE, "seeds=5", code=1)
    assert "No space left on device" in answer.err and answer.err.count("\n") == 1
    assert len(stored(study)) == 2 and len(list_journals(study)) == 1
    assert "5 done, 0 to run" in command(*MINE, "seeds=5").out
    assert results(study) == undisturbed(5)


@pytest.mark.parametrize("damage", ["truncated", "one byte changed"])
def test_a_damaged_part_is_named_and_left_alone(project, command, undisturbed, damage):
    study = project / "studies/study"
    command(*MINE, "seeds=20")
    command(*MINE, "seeds=22")
    part = list_parts(study)[0]
    content = bytearray(part.read_bytes())
    content[len(content) // 3] ^= 1
    part.write_bytes(content[:100] if damage == "truncated" else content)
    before = snapshot(study)
    assert f"{part} is damaged" in command(*MINE, "seeds=22", code=1).err
    assert snapshot(study) == before
    part.unlink()
    command(*MINE, "seeds=22")
    assert results(study) == undisturbed(22)


@pytest.mark.parametrize(
    ("manifest", "message"),
    [("format_version: 4", "upgrade optrial"), ("seeds: 3", "was not written by optrial")],
)
def test_a_folder_of_another_format_is_refused_untouched(project, command, manifest, message):
    (project / "study.yaml").write_text(manifest)
    before = snapshot(project), sorted(project.iterdir())
    assert message in command(*MINE, "out=.", code=1).err
    assert (snapshot(project), sorted(project.iterdir())) == before


@given(st.lists(st.sampled_from([0, 3, 1999, 2000, 4000]), max_size=3), st.integers(0, 2**62))
@settings(max_examples=10)
def test_a_manifest_with_many_seeds_is_plain_yaml(counts, first):
    seeds = {count: list(range(first, first + count)) for count in counts}  # equal ones are shared
    content = {"config": {"seeds": [0.5] * 2000}, "cells": [{"seeds": seeds[n]} for n in counts]}
    content["cells"] += [{"seeds": [True] * 2000, "algorithm": "\n  seeds: [1, 2]"}]
    expected = {"format_version": FORMAT_VERSION, **content}
    with tempfile.TemporaryDirectory() as name:
        write_manifest(folder := Path(name), content)
        path = folder / "study.yaml"
        assert read_manifest(folder) == yaml.load(path.read_text(), yaml.CSafeLoader) == expected
        wrapped = yaml.dump(expected, Dumper=yaml.CSafeDumper, default_flow_style=None)
        path.write_text(wrapped)
        assert read_manifest(folder) == expected


def test_a_manifest_with_many_seeds_is_written_and_read_in_little_memory(tmp_path):
    content = {"cells": [{"seeds": list(range(100_000))}]}
    tracemalloc.start()
    try:
        write_manifest(tmp_path, content)
        assert read_manifest(tmp_path)["cells"] == content["cells"]
        assert tracemalloc.get_traced_memory()[1] < 100 * 100_000
    finally:
        tracemalloc.stop()


def test_damage_among_many_seeds_is_reported(tmp_path):
    write_manifest(tmp_path, {"cells": [{"seeds": list(range(5000))}]})
    path = tmp_path / "study.yaml"
    path.write_text(path.read_text().replace("4321,", ","))
    with pytest.raises(StoreError, match=r"study\.yaml is damaged"):
        read_manifest(tmp_path)


def test_a_format_1_study_is_opened_and_extended(project, command, monkeypatch):
    """The fixture is never regenerated: if this fails, users' stored studies have been orphaned."""
    folder = shutil.copytree(FORMAT_1, project / "old")
    monkeypatch.chdir(folder)
    study = folder / "studies" / "sweep"
    parts, rows = snapshot(study / "runs"), table(study)

    answer = command("+sweep=sweep.yaml", "seeds=4", "report.enabled=true")

    # The six runs of the constrained problem are made again, since its fitness has changed.
    assert "16 in all: 6 done, 10 to run" in answer.out
    assert parts.items() <= snapshot(study / "runs").items()
    now = [row for row in table(study) if row["seed"] != "4"]
    assert now[:6] == rows[:6] and [row["best"] for row in now] == [row["best"] for row in rows]
    assert [row["status"] for row in table(study)] == ["ok"] * 16
    assert "Guess size=5" in (study / "report" / "index.html").read_text()
