"""A study leaves the user's files alone, and keeps no report that is out of date."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from unittest import mock

import pytest

import pipeline
from pipeline.cli import main
from stats.report_files import report_files
from tests.pipeline.harness import MINE, Driver, Gate, snapshot, table, write

REPORTED = (*MINE, "seeds=2", "report.enabled=true")
SCALED = """
    import os, optcore

    bowl = optcore.Problem(lambda x: float(x @ x) + float(os.environ["SHIFT"]), [0] * 2, [1] * 2)
"""


@pytest.fixture
def study(project):
    return project / "studies/study"


@pytest.fixture
def quick_report():
    """A report of one page. These tests are about its place, and drawing takes seconds."""

    def page(view, files, write, *_):
        write("index.html", repr(view.analysis.ranking()).encode())

    with mock.patch("stats.report.writer._write", page):
        yield


@pytest.mark.parametrize(
    "name",
    [
        *("runs.csv", "designs.json", "checks.json", ".lock", ".tracking/id"),
        *("report/index.html", "report/tables/ranks.tex", "report"),
    ],
)
def test_a_file_of_the_users_is_named_before_anything_is_written(command, study, name):
    write(study, {name: "[]"})
    before = snapshot(study), sorted(study.rglob("*"))
    error = command(*REPORTED, code=2).err
    assert f" {study / name.removesuffix('/id')}," in error
    assert (snapshot(study), sorted(study.rglob("*"))) == before


def test_python_gets_the_same_refusal(study):
    write(study, {"runs.csv": "mine"})
    with pytest.raises(pipeline.StudyError, match=r"will not replace .*runs\.csv"):
        pipeline.run_study(algorithms="walk.py", problems="bowl.py", cluster="serial", budget=9)


@pytest.mark.parametrize("name", ["runs.csv", "report/index.html"])
def test_a_file_of_ours_that_was_edited_is_the_users(command, study, quick_report, name):
    command(*REPORTED)
    with (study / name).open("a") as file:
        file.write("my remark")
    before = snapshot(study)
    assert str(study / name) in command(*REPORTED, "seeds=3", code=2).err
    assert snapshot(study) == before
    (study / name).unlink()
    command(*REPORTED, "seeds=3")


def test_a_table_that_is_edited_while_the_study_runs_is_kept(command, study):
    command(*MINE, "seeds=1")
    with mock.patch("pipeline.study.write_manifest", lambda *_: write(study, {"runs.csv": "mine"})):
        assert "the current table is in runs.new.csv" in command(*MINE, "seeds=1").err
    assert (study / "runs.csv").read_text() == "mine"
    (study / "runs.csv").unlink()
    command(*MINE, "seeds=1")
    assert len(table(study)) == 1 and not (study / "runs.new.csv").exists()


def test_what_the_user_adds_to_a_study_stays_where_it_is(command, study, quick_report):
    command(*REPORTED)
    names = ["report/thesis.tex", "report/tables/mine.tex", "report.outdated/notes", "runs.new.csv"]
    names += [".runs.csv.tmp", "runs/.my.journal", "evaluations/my.log"]
    write(study, dict.fromkeys(names, "mine"))
    command(*MINE, "seeds=3")
    assert (study / "report.outdated/index.html").exists()
    command(*REPORTED)
    assert not (study / "report.outdated/index.html").exists()
    assert {(study / name).read_text() for name in names} == {"mine"}


def test_an_export_replaces_only_an_earlier_one(command, study, project, capsys):
    command(*MINE, "seeds=1")
    earlier = ["gone/IOHprofiler_f1.json", "gone/data_f1/IOHprofiler_f1_DIM2.dat"]
    files = dict.fromkeys([*earlier, "gone/data_f1/notes.txt"], "text")
    write(project / "out", files | {".optrial-export": "gone"})
    for _ in range(2):
        assert main(["export", str(study), "--out", "out"]) == 0
    assert [path.name for path in snapshot(project / "out/gone")] == ["notes.txt"]
    (edited,) = (project / "out").glob("*/*.json")
    edited.write_text("mine")
    assert main(["export", str(study), "--out", "out"]) == 2
    assert edited.name in capsys.readouterr().err and edited.read_text() == "mine"


@pytest.mark.parametrize(
    "change", ["report.alpha=0.001", "seeds=1", "algorithms=[{id:walk.py,label:B}]", "name=other"]
)
def test_a_changed_study_moves_its_report_aside(command, study, quick_report, change):
    command(*REPORTED)
    page = (study / "report/index.html").read_bytes()
    assert command(*MINE, "seeds=2", "fail_fast=true").err == ""
    assert "report.outdated" in command(*MINE, "seeds=2", f"out={study}", change).err
    assert not (study / "report").exists()
    assert (study / "report.outdated/index.html").read_bytes() == page


def test_parts_that_are_copied_in_outdate_the_report(command, study, project, quick_report):
    command(*REPORTED)
    command(*MINE, "seeds=2", "out=other")
    shutil.copytree(project / "other/runs", study / "runs", dirs_exist_ok=True)
    assert "report.outdated" in command(*MINE, "seeds=2").err


def test_a_report_with_other_options_is_not_the_studys(command, study, quick_report):
    command(*REPORTED)
    assert main(["stats", str(study), "--out", str(study / "report"), "--alpha", "0.2"]) == 0
    assert "report.outdated" in command(*MINE, "seeds=2").err


def test_a_check_outdates_the_report_only_if_it_finds_a_change(
    command, study, project, quick_report, monkeypatch
):
    write(project, {"bowl.py": SCALED})
    monkeypatch.setenv("SHIFT", "0")
    command(*REPORTED)
    assert command(*MINE, "seeds=2").err == ""
    monkeypatch.setenv("SHIFT", "1")
    assert "report.outdated" in command(*MINE, "seeds=2").err


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_study_keeps_no_report_or_designs_of_another(
    command, study, project, quick_report, number
):
    gate = Gate(project, free=1)
    command(*REPORTED)
    assert json.loads((study / "designs.json").read_text())
    with Driver(project, *MINE, *gate.words, "cluster=serial", "tracking=off") as driver:
        driver.wait_for(gate.waiting)
        driver.process.send_signal(number)
        driver.process.wait()
        assert number == signal.SIGKILL or "report.outdated" in driver.output
    assert not (study / "report").exists() and not (study / "designs.json").exists()
    assert (study / "runs.csv").exists() == (number == signal.SIGTERM)  # which writes it anew
    assert report_files(study / "report.outdated").owns("index.html")


def test_what_cannot_be_read_is_called_unreadable_by_every_command(command, study, project):
    command(*MINE, "seeds=2")
    command(*MINE, "seeds=2")
    write(study, {"runs/.20260101T000000000000-abcd.journal": ""})
    script = """if True:
        import contextlib, io, os, sys, pipeline
        from pathlib import Path
        from pipeline.cli import main

        study = Path("studies/study")
        run = [*sys.argv[1:], "seeds=2", "dry_run=true"]
        readers = [["stats", str(study), "--out", "a"], ["export", str(study), "--out", "b"]]
        for name in ("", "study.yaml", "checks.json", "runs", "runs/*.parquet", "runs/.*.journal"):
            (path,) = study.glob(name) if name else [study]
            mode = path.stat().st_mode
            path.chmod(0)
            for words in [run, ["dashboard", str(study)], *([] if "journal" in name else readers)]:
                with contextlib.redirect_stderr(io.StringIO()) as error:
                    assert main(words), (name, words)
                print(error.getvalue().strip(), file=sys.stderr)
            path.chmod(mode)
    """
    plain = []
    if os.getuid() == 0:
        if not shutil.which("setpriv"):
            pytest.skip("root needs setpriv to be refused a file")
        plain = ["setpriv", "--bounding-set=-dac_override,-dac_read_search", "--inh-caps=-all"]
    words = [*plain, sys.executable, "-c", script, *MINE]
    done = subprocess.run(words, capture_output=True, text=True, timeout=120)
    lines = done.stderr.splitlines()
    assert done.returncode == 0 and len(lines) == 22, done.stderr
    assert all(re.search("(is unreadable|cannot read).*Permission denied", line) for line in lines)


@pytest.mark.parametrize("word", ["+sweep=named.yaml", "out=é", "export"])
def test_a_name_that_the_locale_cannot_hold_is_refused_in_one_line(command, project, word):
    write(
        project, {"named.yaml": "name: Étude", "labelled.yaml": "algorithms: [{id: de, label: É}]"}
    )
    words = [*MINE, word, "dry_run=true"]
    if word == "export":
        command("+sweep=labelled.yaml", "problems=bowl.py", "seeds=1", "budget=9", "out=s")
        words = ["export", "s", "--out", "out"]
    env = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    with Driver(project, *words, env=env) as driver:
        (line,) = driver.finish(2).splitlines()
    assert "ascii" in line and "PYTHONUTF8=1" in line
