"""Finding the study that a command is about."""

import os
from pathlib import Path

from optcore.errors import ConfigError
from stats.errors import reading
from stats.store.manifest import MANIFEST, has_manifest


def find_study(name: str | None, command: str = "dashboard") -> Path:
    """The study of that folder or name, or else the one in it that was run last."""
    for place in (Path(name).expanduser(), Path("studies", name)) if name else (Path(),):
        place = place.parent if place.name == MANIFEST else place
        if has_manifest(place):
            return place.resolve()
        inside = [each for parent in (place, place / "studies") for each in _folders_in(parent)]
        if found := [each / MANIFEST for each in inside if os.path.isfile(each / MANIFEST)]:
            return max(found, key=os.path.getmtime).parent.resolve()
    raise ConfigError(
        f"there is no study in {name or 'this folder or in studies'}; "
        f"name its folder, as in: optrial {command} studies/quick"
    )


def _folders_in(folder: Path) -> list[Path]:
    with reading(folder):
        return list(folder.iterdir()) if folder.is_dir() else []
