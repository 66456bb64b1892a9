"""Runs that corrupt each other through a shared file are made again, one at a time."""

import pytest

from pipeline.user_code.dependencies.file_usage import FileUsage
from pipeline.user_code.places import Places
from tests.pipeline.harness import Driver, stored, table, write

#: The first call waits until a second worker has come, so that the two surely overlap.
MODEL = """
    import os, time
    from pathlib import Path

    import numpy as np

    import optcore


    def meet():
        Path(f"worker-{{os.getpid()}}").touch()
        while len(list(Path().glob("worker-*"))) < 2:
            time.sleep(0.01)


    def in_python(x):
        meet()
        np.savetxt(f"in.{{os.getpid()}}", x)
        os.replace(f"in.{{os.getpid()}}", {shared!r})
        time.sleep(0.003)
        return float(np.loadtxt({shared!r}) ** 2)


    def in_compiled_code(x):
        "The value is wrong if another living worker has used the file too."
        meet()
        others = [int(path.name[7:]) for path in Path().glob("worker-*")]
        crowded = sum(os.path.exists(f"/proc/{{pid}}") for pid in others) > 1
        return x[0] ** 2 + crowded * time.time() % 1


    def logging(x):
        meet()
        Path("progress.txt").write_text(str(x))
        with open("calls.log", "a") as log:
            log.write(".")
        return x[0] ** 2


    def drifting(x):
        meet()
        return x[0] ** 2 + time.time() % 1


    def problem(model, noisy=False):
        return optcore.Problem(globals()[model], [-5], [5], name=model, noisy=noisy)
"""
STUDY = ("algorithms=random_search", "seeds=4", "budget=30", "cluster.workers=2", "tracking=off")


def study(project, model, *more, shared="input.txt"):
    write(project, {"model.py": MODEL.format(shared=shared)})
    problems = f"problems=[{{id:model.py:problem,model:{model}}},classic/sphere]"
    with Driver(project, *STUDY, problems, "dims=2", "report.enabled=false", *more) as driver:
        return driver.finish()


def standing(project, model):
    """The stored rows that runs.csv has."""
    folder = project / "studies/study"
    bests = {(int(r["seed"]), float(r["best"])) for r in table(folder) if r["problem"] == model}
    rows = {(row["seed"], row["best"]): row for row in stored(folder)}
    return [rows[best] for best in bests]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "more"),
    [("in_python", ()), ("in_python", ("verify=false",)), ("in_compiled_code", ())],
)
def test_a_study_whose_workers_collide_ends_with_right_values(project, tmp_path, model, more):
    output = study(project, model, *more, shared=str(tmp_path / "input.txt"))
    rows = standing(project, model)
    assert len(rows) == 4 and all(row["alone"] for row in rows)
    assert [row["best"] for row in rows] == [row["x"][0] ** 2 for row in rows]
    assert "one at a time" in output
    others = [row for row in stored(project / "studies/study") if row["problem"] != model]
    assert len(others) == 4

    output = study(project, model, *more, "seeds=5", shared=str(tmp_path / "input.txt"))
    assert "8 done, 2 to run" in output and "made again" not in output
    assert all(row["alone"] for row in standing(project, model))


@pytest.mark.slow
def test_workers_that_only_write_to_shared_files_stay_side_by_side(project):
    assert "again" not in study(project, "logging")
    assert [row["alone"] for row in stored(project / "studies/study")] == [False] * 8


@pytest.mark.slow
def test_a_model_that_does_not_repeat_itself_even_alone_is_tried_alone_once(project):
    output = study(project, "drifting")
    assert "noisy=True" in output and "one at a time" not in output
    rows = standing(project, "drifting")
    assert len(rows) == 4 and all(row["value_changed"] for row in rows)
    assert sum(row["alone"] for row in stored(project / "studies/study")) == 1


@pytest.mark.parametrize(
    ("uses", "carries_values"),
    [
        ([("write", "a"), ("read", "a")] * 2, True),
        ([("write", "a"), ("launch", ".")] * 2, True),
        ([("write", "a"), ("launch", "job"), ("hand over", "a")] * 2, True),
        ([("unseen", "a"), ("read", "a")] * 3, True),
        ([("write", "a"), ("launch", "job")] * 3, False),
        ([("write", "a"), ("read", "a"), ("read", "a")], False),
        ([("alter", "a"), ("unseen", "a"), ("read", "a")] * 3, True),
        ([("append", "a"), ("launch", "."), ("read", "a")] * 3, False),
        ([("private", "job"), *[("write", "job/a"), ("read", "job/a")] * 3], False),
    ],
)
def test_which_files_carry_values(tmp_path, uses, carries_values):
    usage = FileUsage(Places([tmp_path]), tmp_path)
    for count, (use, name) in enumerate(uses):
        if use in ("write", "append", "unseen"):
            write(tmp_path, {name: "." * (count + 1)})
        if use != "unseen":
            usage.note(use, name, str(tmp_path))
    usage.settle()
    assert bool(usage.exchanged()) == carries_values and usage.data() == {}


def test_data_that_was_edited_while_a_solver_ran_is_data_in_the_next_run(tmp_path):
    write(tmp_path, {"deck": "1"})
    usage, found = FileUsage(Places([tmp_path]), tmp_path), []
    for edited in (True, False):
        usage.begin_period()
        usage.note("read", "deck", str(tmp_path))
        usage.note("launch", ".", str(tmp_path))
        if edited:
            write(tmp_path, {"deck": "22"})
        usage.settle()
        found.append(list(usage.data()))
    assert found == [[], [(tmp_path / "deck", True)]]
