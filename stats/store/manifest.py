"""``study.yaml``: the study that is asked for now, and the version of the folder's format."""

import json
import re
from pathlib import Path
from typing import Any

import yaml

from optcore.wording import with_type
from stats.errors import reading
from stats.store import StoreError

FORMAT_VERSION = 3
MANIFEST = "study.yaml"

_MANY_SEEDS = re.compile(rb"^([ -] seeds: (?:&\w+ )?)(\[[\d,\s]{10000,}+\])", re.MULTILINE)


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """The manifest's YAML loader.

    PyYAML takes hundreds of bytes for each seed, so long lists of them are read as JSON.
    """


_Loader.add_constructor("!json", lambda _, node: json.loads(node.value))


def has_manifest(folder: Path) -> bool:
    """Whether ``folder`` has a manifest; raises `UnreadableError` if that cannot be seen."""
    with reading(folder):
        try:
            (folder / MANIFEST).lstat()
        except (FileNotFoundError, NotADirectoryError):
            return False
    return True


def search_seeds(manifest: dict[str, Any]) -> range:
    """The seeds of a tuning's search, whose runs are in the folder but in none of the cells."""
    search = manifest.get("search")
    return range(search["first_seed"], search["last_seed"] + 1) if search else range(0)


def read_manifest(folder: Path) -> dict[str, Any]:
    """The study's manifest; raises `StoreError` if it is damaged or of a newer format."""
    path = folder / MANIFEST
    way_out = "move it away and run the study again, which keeps the stored runs"
    with reading(path):
        text = path.read_bytes()
    try:
        manifest = yaml.load(_MANY_SEEDS.sub(rb"\1!json '\2'", text), _Loader)
    except (ValueError, yaml.YAMLError) as error:
        raise StoreError(f"{path} is damaged ({with_type(error)}); {way_out}") from error
    version = manifest.get("format_version") if isinstance(manifest, dict) else None
    if not isinstance(version, int):
        raise StoreError(
            f"{path} has no format_version, so it is damaged or was not written by optrial; "
            f"choose another folder, or {way_out}"
        )
    if version > FORMAT_VERSION:
        raise StoreError(
            f"{folder} has format version {version}, newer than the {FORMAT_VERSION} that this "
            "optrial reads; upgrade optrial or choose another folder"
        )
    return manifest
