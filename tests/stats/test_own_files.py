"""optrial replaces, moves and deletes only what it wrote."""

import itertools
import os
import tempfile
from contextlib import suppress
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import stats
from stats.own_files import ForeignFileError, OwnFiles
from stats.report_files import check_report_folder, report_files

NAMES = st.sampled_from(["a", "b", "in/c", "in/d"])
RESULTS = "algorithm,problem,run,error\n" + "".join(
    f"{a},f1,{run},{run + len(a)}\n" for a in ("de", "pso") for run in range(3)
)


class Killed(BaseException):
    pass


def visible(folder):
    paths = (path for path in folder.rglob("[!.]*") if path.is_file())
    found = {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
    return {name: content for name, content in found.items() if name[0] != "."}


def put(folder, name, text):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text)


def rewrite(folder, names, content=b"ours"):
    with OwnFiles(folder, "test").rewriting() as write:
        for name in names:
            write(name, content)


def killed_at(step):
    """Stop the work at that rename or deletion."""
    steps = itertools.count()

    def counting(usual):
        def call(*arguments, **options):
            if next(steps) >= step:
                raise Killed
            return usual(*arguments, **options)

        return call

    return mock.patch.multiple(Path, replace=counting(Path.replace), unlink=counting(Path.unlink))


@given(
    st.lists(
        st.tuples(st.sampled_from(["user", "write", "move"]), st.sets(NAMES), st.integers(0, 20)),
        max_size=8,
    )
)
def test_whatever_is_edited_or_killed_the_users_files_stay_and_ours_are_known(actions):
    with tempfile.TemporaryDirectory() as name:
        top, users = Path(name), {}
        here, there = top / "here", top / "there"
        for number, (action, names, step) in enumerate(actions):
            if action == "user":
                for each in (f"{'there' if step % 3 == 0 else 'here'}/{n}" for n in names):
                    put(top, each, f"mine {number}")
                    users[each] = f"mine {number}".encode()
                continue
            with suppress(Killed, ForeignFileError), killed_at(step):
                if action == "write":
                    rewrite(here, sorted(names), f"ours {number}".encode())
                else:
                    OwnFiles(here, "test").move_to(OwnFiles(there, "test"))
            assert users.items() <= visible(top).items()
        for folder in here, there:
            OwnFiles(folder, "test").clear()
        assert {n: text for n, text in visible(top).items() if "/." not in n} == users


@pytest.mark.parametrize("step", range(12))
def test_a_move_that_was_killed_is_completed(tmp_path, step):
    here, there = tmp_path / "here", tmp_path / "there"
    rewrite(there, ["a", "old"], b"older")
    rewrite(here, ["a", "b", "in/c"])
    for patch in killed_at(step), killed_at(1000):
        with suppress(Killed), patch:
            if (files := OwnFiles(here, "test")).names():
                files.move_to(OwnFiles(there, "test"))
    assert visible(there) == dict.fromkeys(["a", "b", "in/c"], b"ours") and not visible(here)


@pytest.mark.parametrize("target", ["kept", "nowhere"])
def test_a_link_is_the_users_even_to_a_file_of_ours(tmp_path, target):
    rewrite(tmp_path, ["a"])
    (tmp_path / "a").rename(tmp_path / "kept")
    (tmp_path / "a").symlink_to(target)
    with pytest.raises(ForeignFileError, match=f"{tmp_path / 'a'}, which"):
        rewrite(tmp_path, ["a"], b"new")
    rewrite(tmp_path, ["b"])
    assert (tmp_path / "a").is_symlink() and (tmp_path / "kept").read_bytes() == b"ours"


def test_a_record_cannot_claim_a_file_outside_its_folder(tmp_path):
    rewrite(tmp_path / "out", ["a"])
    (tmp_path / "out/a").rename(tmp_path / "a")
    record = tmp_path / "out/.optrial-test.sha256"
    line = record.read_text()
    record.write_text(line.replace("  a", "  ../a") + line.replace("  a", f"  {tmp_path / 'a'}"))
    rewrite(tmp_path / "out", ["b"])
    assert (tmp_path / "a").exists()


@pytest.mark.parametrize(
    "name", ["methods.txt", "tables/summary.csv", "tables/results.tex", "figures"]
)
def test_a_report_is_refused_whole_and_names_the_users_file(tmp_path, name):
    put(tmp_path, "runs.csv", RESULTS)
    put(tmp_path / "paper", name, "mine")
    with pytest.raises(stats.InputError, match=f"will not replace {tmp_path / 'paper' / name},"):
        stats.analyse_inputs(tmp_path / "runs.csv", tmp_path / "paper")
    assert [path for path in (tmp_path / "paper").rglob("*") if path.is_file()] == [
        tmp_path / "paper" / name
    ]


def test_a_report_is_rewritten_around_the_users_files_and_never_over_its_input(tmp_path):
    put(tmp_path, "tables/raw.csv", RESULTS)
    for _ in range(2):
        stats.analyse_inputs(tmp_path / "tables/raw.csv", tmp_path)
    before = visible(tmp_path)
    assert before["tables/raw.csv"] == RESULTS.encode()
    for given_as_input in "tables/results.csv", "tables":
        with pytest.raises(stats.InputError, match="which is an input"):
            stats.analyse_inputs([tmp_path / given_as_input], tmp_path)
    assert visible(tmp_path) == before


def test_a_report_of_an_earlier_release_is_known_by_its_listing(tmp_path):
    names = ["stats.json", "methods.txt", "tables/old.tex", "index.html"]
    for name in [*names, "tables/mine.tex"]:
        put(tmp_path, name, name)
    put(tmp_path, ".contents", "".join(f"{name}\n" for name in names))
    check_report_folder(tmp_path)
    assert report_files(tmp_path).names() == [".contents", *names]
    a_day_later = (tmp_path / ".contents").stat().st_mtime + 86_400
    os.utime(tmp_path / "tables/old.tex", (a_day_later, a_day_later))
    with pytest.raises(ForeignFileError, match=r"old\.tex"):
        check_report_folder(tmp_path)
