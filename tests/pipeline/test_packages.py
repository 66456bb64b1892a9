"""``optrial pack``, ``optrial verify`` and `replay_run`."""

import hashlib
import io
import json
import os
import platform
import shutil
import sys
import zipfile
from pathlib import Path
from unittest import mock

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import yaml

import optcore
import pipeline
from pipeline.cli import main
from tests.pipeline.conftest import Answer
from tests.pipeline.harness import MINE, Driver, results, snapshot, stored, table, write
from tests.pipeline.test_sources import FIT, FIXTURES, STUDY, edit_steps

BUILT_IN = ("algorithms=de,pso", "problems=classic/rastrigin,design/spring", "dims=4", "budget=600")
IN_PYTHON = {"cluster": "serial", "tracking": False, "report": False}


@pytest.fixture
def optrial(project, capsys):
    def run(*words, code=0):
        with mock.patch.dict(os.environ):
            answer = Answer(main(list(map(str, words))), *capsys.readouterr())
        assert answer.code == code, answer
        return answer

    return run


@pytest.fixture
def send(optrial, project, tmp_path, monkeypatch):
    """Pack some studies, and go on as a reader who has nothing but the package."""

    def pack_and_leave(*studies):
        optrial("pack", *(studies or [STUDY]), "--out", tmp_path / "reader/paper.zip")
        monkeypatch.chdir(tmp_path / "reader")
        shutil.rmtree(project)
        with zipfile.ZipFile("paper.zip") as zipped:
            return {name: zipped.read(name) for name in zipped.namelist()}

    return pack_and_leave


def rewrite(study, change, every=False):
    """Change the first stored row, or every one, and remove the table that would tell."""
    for part in (study / "runs").glob("*.parquet"):
        old = pq.read_table(part)
        rows = old.to_pylist()
        for row in rows if every else rows[:1]:
            change(row)
        pq.write_table(pa.Table.from_pylist(rows, old.schema), part)
    (study / "runs.csv").unlink(missing_ok=True)


def improve(row):
    row["best"] = row["trace_best"][-1] = row["best"] * 0.999
    row["error"] = row["error"] and row["best"]


def test_a_package_verifies_with_the_original_gone(command, optrial, send):
    command(*MINE, "seeds=2")
    edit_steps(0.1)
    command(str(STUDY), "algorithms=Walk,Walk@previous,de")
    steps, expected = Path("steps.py").read_bytes(), table(STUDY)
    files = send()
    assert files["study/sources/project/steps.py"] == steps
    assert f"numpy=={np.__version__}\n" in files["study/requirements.txt"].decode()
    assert "budget: 40" in files["study/sweep.yaml"].decode()
    assert "`Walk@previous`" in files["README.md"].decode()
    out = optrial("verify", "paper.zip", "--yes").out
    assert "6 best points evaluated again" in out
    assert "6 runs recomputed: the same in every digit" in out
    assert os.listdir() == ["paper.zip"]

    shutil.unpack_archive("paper.zip")
    assert table(Path("study")) == expected
    assert "2 runs recomputed" in optrial("verify", ".", "--yes", "--sample", "2").out
    assert "0 done, 6 to run" in command("study", "out=again").out
    assert results(Path("again")) == results(Path("study"))
    assert "6 done" in command("again").out


CLOUD = """
import numpy as np

def cloud(fobj, lb, ub, dim, max_evals, reach):
    best, least = np.random.uniform(lb, ub, dim), np.inf
    for n in range(max_evals):
        step = reach * (ub - lb) * (1 - n / max_evals) ** 4 * np.random.randn(dim)
        if (value := fobj(x := np.clip(best + step, lb, ub))) < least:
            best, least = x, value
"""


def test_a_package_has_the_driver_whose_call_gave_a_setting(command, optrial, send):
    Path("lib").mkdir()
    Path("lib/cloud.py").write_text(CLOUD)
    Path("demo.py").write_text("from lib.cloud import cloud\ncloud(abs, 0, 1, 5, 50, 0.25)\n")
    command("algorithms=lib/cloud.py", "problems=classic/sphere", "dims=3", "seeds=2", "budget=400")
    assert "study/sources/project/demo.py" in send()
    assert "2 runs recomputed: the same" in optrial("verify", "paper.zip", "--yes").out


@pytest.mark.parametrize("checksums", ["kept", "made anew"])
def test_a_package_fails_if_one_stored_result_is_changed(command, optrial, send, checksums):
    command(*BUILT_IN, "seeds=10")
    send()
    shutil.unpack_archive("paper.zip", "changed")
    rewrite(Path("changed/study"), improve)
    if checksums == "made anew":
        files = snapshot(Path("changed/study")).items()
        lines = (f"{hashlib.sha256(c).hexdigest()}  {p.relative_to('changed')}\n" for p, c in files)
        Path("changed/SHA256SUMS").write_text("".join(lines))
    shutil.make_archive("changed", "zip", base_dir="changed")
    complaint = "has changed since" if checksums == "kept" else "does not give the stored result"
    assert complaint in optrial("verify", "changed.zip", "--sample", "1", code=1).err
    assert "Verified." in optrial("verify", "paper.zip", "--sample", "1").out


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda row: row.update(best=np.nextafter(row["best"], 0)), "its trace ends with"),
        (lambda row: row.update(error=0.0), "the stored error is 0.0"),
        (lambda row: row.update(evaluations=10), "contradict"),
        (lambda row: row.update(seed=3 - row["seed"]), "but the run gives"),
        (lambda row: row["trace_best"].__setitem__(2, 1.0), "another trace_best"),
    ],
)
def test_each_kind_of_change_to_a_study_is_found(command, optrial, change, complaint):
    command("algorithms=de", "problems=classic/rastrigin", "dims=4", "budget=300", "seeds=2")
    rewrite(STUDY, change, every=True)
    assert complaint in optrial("verify", STUDY, code=1).err


def test_a_changed_table_is_found(command, optrial):
    command(*BUILT_IN, "seeds=1")
    path = STUDY / "runs.csv"
    path.write_text(path.read_text().replace(table(STUDY)[1]["best"], "0.5", 1))
    assert "first in line 3" in optrial("verify", STUDY, code=1).err


@pytest.mark.slow
def test_runs_of_another_cpu_may_take_another_path_but_not_always_to_one_side(command, optrial):
    command(
        "algorithms=de",
        "problems=classic/rastrigin",
        "dims=4",
        "budget=2000",
        "seeds=12",
        "out=long",
    )
    command("algorithms=de", "problems=classic/rastrigin", "dims=4", "budget=300", "seeds=12")
    longer = {row["seed"]: row for row in stored(Path("long"))}

    def take_the_longer_run(row, seeds):
        row["rounding"] = "other"
        if row["seed"] in seeds:
            row |= {name: longer[row["seed"]][name] for name in ("best", "error", "x")}
            row["trace_best"][-1] = row["best"]

    rewrite(STUDY, lambda row: take_the_longer_run(row, [1]), every=True)
    out = optrial("verify", STUDY).out
    assert "1 run recomputed: another path from the same start, to a worse result" in out
    assert "rounds otherwise than this CPU" in out
    rewrite(STUDY, lambda row: take_the_longer_run(row, longer), every=True)
    assert "which rounding does not explain" in optrial("verify", STUDY, code=1).err
    rewrite(STUDY, lambda row: row.update(seed=13 - row["seed"]), every=True)
    assert "the stored run starts at" in optrial("verify", STUDY, code=1).err


@pytest.mark.slow
@pytest.mark.skipif(platform.machine() != "x86_64", reason="it names an older x86 CPU")
def test_a_study_verifies_under_arithmetic_that_really_differs(command, project, tmp_path):
    command("algorithms=cmaes,de", "problems=classic/ackley", "dims=10", "budget=3000", "seeds=3")
    older = {"NUMBA_CPU_NAME": "generic", "OPENBLAS_CORETYPE": "Nehalem"}
    older["NUMBA_CACHE_DIR"] = str(tmp_path / "cache")
    with Driver(project, "verify", str(STUDY), env=os.environ | older) as verify:
        out = verify.finish()
    assert "Verified." in out
    assert "rounds otherwise than this CPU" in out


def test_no_code_is_run_without_consent(command, optrial, send, tmp_path, monkeypatch):
    mark = tmp_path / "ran"
    Path("bowl.py").write_text(f"open({str(mark)!r}, 'w').close()\n{Path('bowl.py').read_text()}")
    command(*MINE, "seeds=1")
    mark.unlink()
    send()
    answer = optrial("verify", "paper.zip", code=2)
    assert "runs the study's own code, with your rights: bowl.py and walk.py" in answer.out
    assert "--yes" in answer.err
    for typed, code in (("\n", 2), ("y\n", 0)):
        assert not mark.exists()
        monkeypatch.setattr(sys, "stdin", terminal := io.StringIO(typed))
        monkeypatch.setattr(terminal, "isatty", lambda: True)
        assert "[y/N]" in optrial("verify", "paper.zip", code=code).err
    assert mark.exists()


def test_only_listed_data_is_packed_and_the_rest_is_named_by_hash(command, optrial, project, send):
    data = {"open/target.txt": "1.5", "closed/target.txt": "2.71828"}
    write(project, {"open/fit.py": FIT, "closed/fit.py": FIT, **data})
    entries = "{id:open/fit.py:fit,label:A,files:[target.txt]},{id:closed/fit.py:fit,label:B}"
    command("algorithms=de", f"problems={entries}", "budget=60", "seeds=2")
    files = send()
    assert files["study/sources/project/open/target.txt"] == b"1.5"
    assert b"2.71828" not in files.values()
    digest = hashlib.sha256(b"2.71828").hexdigest()[:16]
    assert f"`closed/target.txt`: `{digest}`" in files["README.md"].decode()
    write(Path(), {"wrong/target.txt": "2.7", "right/target.txt": "2.71828"})
    answer = optrial("verify", "paper.zip", "--yes", "--data", "wrong", code=2)
    assert "2 runs recomputed" in answer.out
    assert digest in answer.err
    assert "4 runs recomputed" in optrial("verify", "paper.zip", "--yes", "--data", "right").out


def test_a_package_has_no_secret_even_of_an_earlier_format(
    command, optrial, project, send, monkeypatch
):
    shutil.copytree(FIXTURES / "format_2", project, dirs_exist_ok=True)
    (study,) = Path("studies").glob("*/study.yaml")
    old = stored(study.parent)
    token = next(json.loads(row["settings"])["token"] for row in old if "token" in row["settings"])
    monkeypatch.setenv("HOP_TOKEN", token)
    monkeypatch.setenv("FIT_LICENCE", _licence(study))
    assert " 0 to run" in command("+sweep=sweep.yaml", f"out={study.parent}").out
    files = send(study.parent)
    shutil.unpack_archive("paper.zip")
    texts = [*files.values(), repr(stored(Path(study.parent.name))).encode()]
    for secret in (token, os.environ["FIT_LICENCE"], str(project)):
        assert not any(secret.encode() in text for text in texts)
    assert "take FIT_LICENCE and HOP_TOKEN" in optrial("verify", "paper.zip", "--yes").out
    monkeypatch.delenv("HOP_TOKEN")
    assert "HOP_TOKEN" in optrial("verify", "paper.zip", "--yes", code=2).err


def _licence(manifest):
    return yaml.safe_load(manifest.read_text())["config"]["problems"][1]["licence"]


@pytest.mark.parametrize("format", ["format_1", "format_2"])
def test_an_earlier_format_is_told_how_to_get_its_sources(optrial, project, format):
    shutil.copytree(FIXTURES / format, project, dirs_exist_ok=True)
    (study,) = (path.parent for path in Path("studies").glob("*/study.yaml"))
    before = snapshot(project)
    for words in (["run", study], ["verify", study], ["pack", study, "--out", "p.zip"]):
        assert "run the command that made it once more" in optrial(*words, code=2).err
    assert snapshot(project) == before


def test_several_studies_and_python_objects_share_a_package(command, optrial, send):
    command(*BUILT_IN, "seeds=1", "out=a/main")
    weights = np.array([1.0, 3.0])
    problem = optcore.Problem(lambda x: float(weights @ x**2), [-1, -1], [1, 1], name="weighted")
    pipeline.run_study(
        algorithms="de", problems=problem, budget=80, seeds=2, out="b/main", **IN_PYTHON
    )
    assert "`weighted`" in send("a/main", "b/main", "--object-data")["README.md"].decode()
    out = optrial("verify", "paper.zip", "--yes").out
    assert "main:\n  4 best points" in out
    assert "main-2:\n  2 best points" in out


def test_an_object_that_holds_data_is_packed_only_on_request(optrial):
    measured = np.random.default_rng(1).random(5)
    problem = optcore.Problem(lambda x: float(((measured - x[0]) ** 2).sum()), [0], [1], name="m")
    pipeline.run_study(algorithms="de", problems=problem, budget=60, seeds=1, **IN_PYTHON)
    assert "--object-data" in optrial("pack", STUDY, "--out", "p.zip", code=2).err
    assert not Path("p.zip").exists()
    optrial("pack", STUDY, "--out", "p.zip", "--object-data")
    optrial("verify", "p.zip", "--yes")


@pytest.mark.skipif(not shutil.which("octave"), reason="needs Octave")
@pytest.mark.slow
def test_matlab_sources_are_packed(command, optrial, project, send):
    search = """
        function [best, position] = hop(fobj, lb, ub, dim)
          while true
            fobj(draw(lb, ub, dim));
          end
        end
    """
    draw = "function x = draw(lb, ub, dim)\n  x = lb + rand(1, dim) .* (ub - lb);\nend\n"
    write(project, {"m/hop.m": search, "m/draw.m": draw})
    command("algorithms=m/hop.m", "problems=classic/sphere", "dims=2", "budget=30", "seeds=1")
    assert send()["study/sources/project/m/draw.m"] == draw.encode()
    assert "the same in every digit" in optrial("verify", "paper.zip", "--yes").out


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_c_sources_and_notebooks_have_previous_versions_and_are_packed(
    command, optrial, project, send
):
    search = """
        #include "optrial.h"
        #include "share.h"

        void optrial_search(const optrial_run *run) {
            double x[3], f;
            for (int n = 1;; n++) {
                x[0] = x[1] = x[2] = run->upper[0] * SHARE / n;
                optrial_evaluate(x, 1, &f);
            }
        }
    """
    cell = {"cell_type": "code", "metadata": {}, "source": Path("walk.py").read_text()}
    notebook = json.dumps({"nbformat": 4, "metadata": {}, "cells": [cell]})
    write(project, {"c/ray.c": search, "c/share.h": "#define SHARE 0.5", "walks.ipynb": notebook})
    rest = (*MINE[1:], "seeds=1")
    command("algorithms=c/ray.c,walks.ipynb:Walk", *rest)
    write(project, {"c/share.h": "#define SHARE 0.25"})
    Path("walks.ipynb").unlink()
    assert "2 done, 1 to run" in command(str(STUDY), "algorithms=ray,ray@previous,Walk").out
    files = send()
    assert files["study/sources/project/walks.ipynb"] == notebook.encode()
    assert {b"#define SHARE 0.5", b"#define SHARE 0.25"} <= set(files.values())
    assert "3 runs recomputed: the same" in optrial("verify", "paper.zip", "--yes").out


def test_a_listed_program_is_still_executable(command, optrial, project, send):
    model = """
        import subprocess, optcore

        def cost(x):
            return float(subprocess.check_output(["./solver.sh", str(abs(x[0]))]))

        p = optcore.Problem(cost, [-1], [1], name="p")
    """
    write(project, {"model.py": model, "solver.sh": '#!/bin/sh\necho "$1"\n'})
    Path("solver.sh").chmod(0o755)
    command("algorithms=walk.py", "problems={id:model.py,files:[solver.sh]}", "budget=8", "seeds=1")
    send()
    assert "the same in every digit" in optrial("verify", "paper.zip", "--yes").out


def test_a_merged_study_keeps_its_sources(command, optrial, send):
    command(*MINE, "seeds=2")
    for shard in ("1/2", "2/2"):
        command(str(STUDY), "seeds=3..6", f"shard={shard}")
    assert (
        "merge it first" in optrial("pack", f"{STUDY}-shards/1-of-2", "--out", "p.zip", code=2).err
    )
    optrial("merge", STUDY, f"{STUDY}-shards", "--out", "all/merged")
    assert "6 in all: 6 done" in command("all/merged").out
    optrial("merge", STUDY, f"{STUDY}-shards", "--out", "all/merged")
    send("all/merged")
    assert "6 runs recomputed: the same" in optrial("verify", "paper.zip", "--yes").out


def test_pack_replaces_only_its_own_package(command, optrial):
    command(*BUILT_IN, "seeds=1")
    for _ in range(2):
        optrial("pack", STUDY, "--out", "p.zip")
    with zipfile.ZipFile("p.zip", "a") as zipped:
        zipped.writestr("letter.txt", "Dear editor")
    before = Path("p.zip").read_bytes()
    assert "will not replace" in optrial("pack", STUDY, "--out", "p.zip", code=2).err
    assert Path("p.zip").read_bytes() == before


def test_bad_input_is_refused(command, optrial):
    command(*BUILT_IN, "seeds=1")
    Path("text.zip").write_text("no archive")
    shutil.make_archive("other", "zip", STUDY / "runs")
    assert "not a whole ZIP" in optrial("verify", "text.zip", code=2).err
    assert "not written by optrial pack" in optrial("verify", "other.zip", code=2).err
    assert "no file or folder" in optrial("verify", "absent.zip", code=2).err
    assert "not a study folder" in optrial("verify", "studies", code=2).err
    assert "above 0" in optrial("verify", STUDY, "--sample", "0", code=2).err
    shutil.rmtree(STUDY / "runs")
    assert "lacks 4 runs of 4" in optrial("pack", STUDY, "--out", "p.zip", code=2).err


def test_a_run_is_replayed_from_the_stored_code_and_not_the_edited_one(command):
    command(*MINE, "seeds=2")
    edit_steps(0.1)
    before, row = snapshot(STUDY), max(stored(STUDY), key=lambda row: row["seed"])
    result = pipeline.replay_run(STUDY, "Walk", "bowl", seed=2)
    assert (result.f, result.x.tolist()) == (row["best"], row["x"])
    assert snapshot(STUDY) == before
    with pytest.raises(optcore.ConfigError, match="no run of Walk on bowl"):
        pipeline.replay_run(STUDY, "Walk", "bowl", seed=3)
    with pytest.raises(optcore.ConfigError, match="unknown algorithm"):
        pipeline.replay_run(STUDY, "Wolk", "bowl", seed=1)


DOT = """
    import numpy as np
    import optcore

    data = np.random.default_rng(0).standard_normal(50_000)

    def cost(x):
        from scipy.linalg.blas import ddot

        return ddot(data - x[0], data)

    dot = optcore.Problem(cost, [-1], [1], name="dot")
"""


@pytest.mark.slow
def test_a_library_that_loads_during_a_replay_has_the_threads_of_the_run(project):
    write(project, {"dot.py": DOT})
    env = os.environ | {"OMP_NUM_THREADS": "2", "OPENBLAS_NUM_THREADS": "2"}
    study = ("algorithms=walk.py:Walk", "problems=dot.py:dot", "budget=20", "seeds=2")
    quick = ("cluster=serial", "tracking=off", "report.enabled=false")
    for words in (*study, *quick), ("verify", str(STUDY), "--yes"):
        with Driver(project, *words, env=env) as driver:
            output = driver.finish()
    assert "2 runs recomputed: the same in every digit" in output


PARTS = """
    algorithms: [{id: de, f: 0.3}, pso]
    seeds: 1
    budget: 120
    dims: 2
    parts:
      one: {problems: [classic/step]}
      two: {problems: [design/spring], algorithms: [{id: de, f: 0.7}], constraints: static}
"""


@pytest.mark.parametrize(
    "words",
    [
        ["algorithms=de"],
        ["problems=design/spring", "constraints.k=7"],
        ["parts=one", "problems={id:classic/step,dims:3,budget:110}", "dims=4", "budget=130"],
    ],
)
def test_the_packed_sweep_plans_the_study_that_ran(command, plan, project, send, words):
    write(project, {"study.yaml": PARTS})
    command("+sweep=study.yaml", *words)
    ran = plan("+sweep=study.yaml", *words).outline
    Path("packed.yaml").write_bytes(send()["study/sweep.yaml"])
    assert plan("+sweep=packed.yaml").outline == ran
