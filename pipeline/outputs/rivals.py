"""The key ``report.rivals``: other inputs of `stats` that a study's report includes."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import stats.api
from optcore.errors import ConfigError
from optcore.wording import listed
from stats.input_names import is_published


def locate_rivals(report: Mapping[str, Any], folders: Sequence[Path]) -> list[str]:
    """Return the rivals as inputs, looking for each path in these folders."""
    return [
        name if is_published(name) else _located(name, folders) for name in report.get("rivals", ())
    ]


def check_rivals(folder: Path, manifest: dict[str, Any], rivals: Sequence[str]) -> None:
    """Raise ConfigError now if the planned runs could not be compared with these rivals."""
    try:
        stats.api.check_beside_plan(folder, manifest, rivals)
    except stats.InputError as error:
        raise ConfigError(f"report.rivals: {error}") from error


def _located(name: str, folders: Sequence[Path]) -> str:
    places = dict.fromkeys((folder / Path(name).expanduser()).resolve() for folder in folders)
    found = [str(place) for place in places if place.exists()]
    if not found:
        raise ConfigError(f"report.rivals: there is no {' or '.join(map(str, places))}")
    if len(found) > 1:
        raise ConfigError(f"report.rivals: {name} may be {listed(found)}; give its whole path")
    return found[0]
