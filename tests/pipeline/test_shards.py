"""Cutting a study into shards, and ranges of seeds."""

import random
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optcore.errors import ConfigError
from optcore.wording import ranges
from pipeline.plan.outline import CellOutline
from pipeline.plan.partition import partition
from pipeline.status import read_status
from tests.pipeline.harness import MINE, Driver, stored, table, write

SIZES = st.tuples(
    st.integers(1, 100), st.integers(1, 10**6), st.sets(st.integers(0, 20), min_size=1)
)


def runs_of(folder):
    return {(row["algorithm"], row["problem"], row["seed"]) for row in stored(folder)}


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(SIZES, min_size=1, max_size=8), st.integers(1, 12))
def test_each_run_has_one_shard_and_the_shards_weigh_about_the_same(sizes, total):
    cells = [
        CellOutline(f"k{n}", f"a{n}", "p", dim, budget, sorted(seeds))
        for n, (dim, budget, seeds) in enumerate(sizes)
    ]
    runs = list(partition(cells, total))
    assert sorted(run[:2] for run in runs) == [(c.key, seed) for c in cells for seed in c.seeds]
    weights = {cell.key: cell.budget * cell.dim for cell in cells}
    loads = Counter(dict.fromkeys(range(1, total + 1), 0))
    for key, _, number in runs:
        loads[number] += weights[key]
    assert len(loads) == total
    assert max(loads.values()) - min(loads.values()) <= max(weights.values())
    random.Random(0).shuffle(cells)
    assert list(partition(cells, total)) == runs


def test_cells_that_differ_only_in_labels_share_their_runs():
    cells = [CellOutline("k", "a", "p", 2, 9, [1, 2]), CellOutline("k", "b", "p", 2, 9, [2, 3])]
    assert list(partition(cells, 2)) == [("k", 1, 1), ("k", 2, 2), ("k", 3, 1)]


def test_neither_stored_runs_nor_edited_code_move_a_run(command, project):
    command(*MINE, "seeds=7", "shard=2/3", "out=fresh")
    command(*MINE, "seeds=2", "out=used")
    command(*MINE, "seeds=7", "shard=2/3", "out=used")
    (project / "walk.py").write_text((project / "walk.py").read_text() + "# edited\n")
    command(*MINE, "seeds=7", "shard=2/3", "out=edited")
    seeds = {
        name: {run[2] for run in runs_of(project / name)} for name in ("fresh", "used", "edited")
    }
    assert seeds == {"fresh": {2, 5}, "used": {1, 2, 5}, "edited": {2, 5}}


def test_a_shard_has_its_own_folder_and_status_and_no_report(command, project):
    out = command(*MINE, "seeds=20", "shard=3/10", "report.enabled=true").out
    folder = project / "studies/study-shards/03-of-10"
    assert "3/10, of a study of 20 runs" in out
    assert f"merge {folder.parent} --out {project / 'studies/study'}" in out
    assert read_status(folder)[:4] == ("finished", 2, 2, 0)
    assert [row["seed"] for row in table(folder)] == ["3", "13"]
    assert not (folder / "report").exists()


def test_shards_of_a_sweep_with_a_folder_lie_beside_it(command, project):
    write(project, {"s.yaml": "out: results/mine"})
    command("+sweep=s.yaml", *MINE, "seeds=2", "shard=1/2")
    assert len(stored(project / "results/mine-shards/1-of-2")) == 1


@pytest.mark.parametrize("shard", ["0/10", "11/10", "3", "3/0", "/10", "1/2/3", "-1/2", "1.5/2"])
def test_a_shard_that_does_not_exist_is_refused(command, project, shard):
    assert "shard" in command(*MINE, f"shard={shard}", code=2).err
    assert not (project / "studies").exists()


@pytest.mark.parametrize(
    ("word", "seeds"),
    [
        ("11..13", (11, 12, 13)),
        ("7..7", (7,)),
        ("0..1,5,8..9", (0, 1, 5, 8, 9)),
        ("[1..2]", (1, 2)),
    ],
)
def test_a_range_of_seeds_has_both_ends(plan, project, word, seeds):
    assert plan(*MINE, f"seeds={word}").cells[0].seeds == seeds
    write(project, {"s.yaml": f"seeds: [{word.strip('[]')}]"})
    assert plan("+sweep=s.yaml", *MINE).cells[0].seeds == seeds


@pytest.mark.parametrize(
    ("word", "message"),
    [
        *((word, "written as 11..20") for word in ("20..11", "11-20", "1...5", "1..", "..5")),
        ("1..5,3", "seed 3 is repeated"),
        ("1..99999999999", "beyond the limit"),
    ],
)
def test_a_wrong_range_of_seeds_is_refused(plan, word, message):
    with pytest.raises(ConfigError, match=message):
        plan(*MINE, f"seeds={word}")


def test_seeds_are_named_by_their_ranges():
    assert ranges([8, 1, 2, 3, 11, 12]) == "1..3, 8 and 11..12"
    assert ranges([1, 3, 5, 6], most=2) == "1, 3 and 2 more"


#: The first call waits for the other shard, so that the two surely overlap.
SOLVER = """
    import os, time
    from pathlib import Path

    import optcore

    def cost(x):
        Path(f"job-{os.getpid()}").touch()
        while len(list(Path().glob("job-*"))) < 2:
            time.sleep(0.01)
        Path(f"next-{os.getpid()}").write_text(repr(float(x[0])))
        os.replace(f"next-{os.getpid()}", "input.txt")
        time.sleep(0.003)
        return float(Path("input.txt").read_text()) ** 2

    problem = optcore.Problem(cost, [-5], [5], name="solver")
"""


@pytest.mark.slow
def test_shards_whose_model_shares_a_file_take_turns(command, project):
    write(project, {"solver.py": SOLVER})
    words = ("algorithms=de", "problems=solver.py:problem", "seeds=4", "budget=150")
    quiet = (*words, "cluster=serial", "tracking=off", "report.enabled=false")
    with Driver(project, *quiet, "shard=1/2") as one, Driver(project, *quiet, "shard=2/2") as two:
        assert "one at a time" in one.finish() and "one at a time" in two.finish()
    with Driver(project, "merge", "studies/study-shards", "--out", "merged") as merge:
        merge.finish()
    command(*words, "out=serial")
    merged, serial = ([row["best"] for row in table(project / n)] for n in ("merged", "serial"))
    assert merged == serial and len(merged) == 4
