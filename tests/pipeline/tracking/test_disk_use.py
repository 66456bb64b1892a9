"""What the plan says that tracking will take, against what it does take."""

import os
import shutil

import pytest

from pipeline.tracking import disk_use
from tests.pipeline.tracking.studies import syncing

SMALL = "algorithms=de", "problems=cec2017/f5", "dims=10", "budget=100000", "tracking.enabled=true"


@pytest.mark.parametrize("detail", ["runs", "cells"])
def test_the_estimate_is_near_what_a_real_study_takes(command, root, detail):
    def taken():
        paths = [root / "mlflow.db", *root.glob("mlartifacts/**/*")]
        return sum(4096 * -(-max(path.stat().st_size, 1) // 4096) for path in paths), len(paths)

    command(*SMALL[:-1], "seeds=40", f"out={root / 'study'}")
    before = taken()
    syncing(root / "study", detail=detail).update(last=True)
    size, files = (after - earlier for after, earlier in zip(taken(), before, strict=True))
    expected = disk_use.estimate([(10, 40)], detail)
    assert size == pytest.approx(expected.size, rel=0.25)
    assert files == expected.files + 2  # the experiments' folders


def test_the_plan_says_what_tracking_takes_and_where(command, project):
    out = command(*SMALL, "seeds=1000", "dry_run=true").out
    assert f"  tracking    about 31 MB and 4,003 files in {project / 'studies'}\n" in out
    out = command(*SMALL, "seeds=10", "dry_run=true", "tracking.uri=http://127.0.0.1:1").out
    assert "43 files on the server\n" in out
    assert "  tracking  " not in command(*SMALL[:-1], "seeds=10", "dry_run=true").out


def test_a_study_whose_tracking_does_not_fit_is_refused_before_it_runs(
    command, project, monkeypatch
):
    disk = shutil.disk_usage(project)
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "disk_usage", lambda _: disk._replace(free=20_000_000))
        error = command(*SMALL, "seeds=1000", code=2).err
        assert "room for 20 MB; use tracking.detail=cells" in error
        command(*SMALL, "seeds=1000", "tracking.detail=cells", "dry_run=true")
    limits = os.statvfs_result((*os.statvfs(project)[:5], 9000, 100, 100, 0, 255))
    monkeypatch.setattr(os, "statvfs", lambda _: limits)
    assert "room for 100 more files" in command(*SMALL, "seeds=1000", code=2).err
    assert not list(project.glob("studies/*/study.yaml"))
