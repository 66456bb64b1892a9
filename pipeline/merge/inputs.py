"""The study folders that are to be merged."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from optcore.errors import ConfigError
from optcore.wording import one_line
from pipeline.config.shard import Shard, read_shard
from pipeline.plan.outline import CellOutline, stored_outline
from stats.errors import reading
from stats.store import StoreError
from stats.store.manifest import MANIFEST, has_manifest, read_manifest


class Input(NamedTuple):
    """A study folder, and what its manifest says."""

    folder: Path
    manifest: dict[str, Any]
    cells: list[CellOutline]
    shard: Shard | None


def find_folders(names: Iterable[str | Path], out: Path) -> list[Path]:
    """The studies that are named, or that lie directly in a named folder and are not `out`."""
    found: dict[Path, Path] = {}
    for path in (Path(name).expanduser() for name in names):
        if has_manifest(path):
            studies = [path]
        elif not os.path.lexists(path):
            raise ConfigError(f"{path} does not exist")
        else:
            with reading(path):
                inside = sorted(path.iterdir()) if path.is_dir() else []
            studies = [each for each in inside if has_manifest(each) and each.resolve() != out]
        if not studies:
            raise ConfigError(f"{path} is neither a study, with a {MANIFEST}, nor a folder of them")
        for study in studies:
            found.setdefault(study.resolve(), study)
    return list(found.values())


def read_input(folder: Path) -> Input:
    manifest = read_manifest(folder)
    try:
        for key in ("name", "config", "algorithms", "problems", "report"):
            manifest[key]
        return Input(folder, manifest, stored_outline(manifest), read_shard(manifest.get("shard")))
    except (KeyError, TypeError, ConfigError) as error:
        raise StoreError(
            f"{folder / MANIFEST} is damaged: missing or malformed {one_line(error)}"
        ) from error
