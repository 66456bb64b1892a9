"""Writing ``study.yaml``."""

import io
import secrets
from pathlib import Path
from typing import Any

import yaml

from pipeline.store.files import replace_when_whole
from stats.store.manifest import FORMAT_VERSION, MANIFEST, has_manifest, read_manifest

_LONG_LIST = 2000
_STAND_IN = f"x{secrets.token_hex(16)}"


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    """The manifest's YAML writer.

    PyYAML takes 350 bytes for each seed, so long lists of them are filled in afterwards.
    """

    long_lists: list[list[int]]

    def represent_list(self, values: list[Any]) -> yaml.Node:
        if len(values) >= _LONG_LIST and all(type(value) is int for value in values):
            self.long_lists.append(values)
            values = [_STAND_IN]
        return super().represent_list(values)


_Dumper.add_representer(list, _Dumper.represent_list)


def check_format(folder: Path) -> dict[str, Any]:
    """The manifest, or nothing for a new folder; `StoreError` if this optrial cannot extend it."""
    return read_manifest(folder) if has_manifest(folder) else {}


def write_manifest(folder: Path, manifest: dict[str, Any]) -> None:
    """Replace the manifest, stamped with the format version."""
    dumper = _Dumper(
        text := io.BytesIO(),
        encoding="utf-8",
        allow_unicode=True,
        default_flow_style=None,
        sort_keys=False,
        width=100,
    )
    dumper.long_lists = []
    dumper.open()
    dumper.represent({"format_version": FORMAT_VERSION, **manifest})
    dumper.close()
    first, *pieces = text.getvalue().split(_STAND_IN.encode())
    with replace_when_whole(folder / MANIFEST) as file:
        file.write(first)
        for numbers, piece in zip(dumper.long_lists, pieces, strict=True):
            file.write(str(numbers)[1:-1].encode() + piece)
