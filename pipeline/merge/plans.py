"""The one plan that the inputs share, and the manifest of the merged study."""

import copy
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from optcore.errors import ConfigError
from optcore.wording import listed, ranges
from pipeline.config.shard import Shard
from pipeline.merge.inputs import Input
from pipeline.plan.outline import CellOutline
from stats.store.provenance import unrecorded_versions

_PARTS_OF_A_KEY = {"budget": "budget", "settings": "settings", "constraint_handler": "constraints"}


class SharedPlan:
    """The plan of the inputs so far. Shards must agree in all; whole studies may differ in seeds.

    Only the first input is kept, since a thousand shards each hold the whole plan.

    Attributes:
        shards: The folder of each shard.
    """

    def __init__(self, first: Input) -> None:
        self.shards: dict[Shard, Path] = {}
        self._first, self._first_shard = first, first if first.shard else None
        self._seeds = {cell.place: cell.seeds for cell in first.cells}
        self._reported = False
        self._earlier_versions: list[dict[str, str]] = []
        self.add(first)

    @property
    def cells(self) -> list[CellOutline]:
        return [cell._replace(seeds=self._seeds[cell.place]) for cell in self._first.cells]

    def add(self, other: Input) -> None:
        """Take in an input, or raise `ConfigError` if it is of another plan."""
        _refuse(self._first, other, _differences(self._first, other))
        if other.shard:
            self._first_shard = self._first_shard or other
            _refuse(self._first_shard, other, _other_seeds(self._first_shard, other))
            self.shards[other.shard] = other.folder
        for cell in other.cells:
            if cell.seeds != self._seeds[cell.place]:
                self._seeds[cell.place] = sorted({*self._seeds[cell.place], *cell.seeds})
        self._reported |= other.manifest["config"]["report"]["enabled"]
        self._earlier_versions.append(unrecorded_versions(other.manifest))

    def manifest(self, out: Path, earlier: dict[str, Any]) -> dict[str, Any]:
        """The content of ``study.yaml`` for `out`, which takes the place of the `earlier` one."""
        content = dict(self._first.manifest)
        for key in ("format_version", "shard", "earlier_packages"):
            content.pop(key, None)
        config = content["config"] = copy.deepcopy(content["config"])
        config |= {"out": str(out), "shard": None}
        config["report"]["enabled"] = self._reported
        if (cells := self.cells) != self._first.cells:
            pairs = zip(content["cells"], cells, strict=True)
            content["cells"] = [entry | {"seeds": list(cell.seeds)} for entry, cell in pairs]
            _state_seeds(config, content["cells"])
        if versions := _joined([*self._earlier_versions, unrecorded_versions(earlier)]):
            content["earlier_packages"] = versions
        return content


def _refuse(first: Input, other: Input, differences: Iterator[str]) -> None:
    if difference := next(differences, None):
        raise ConfigError(
            f"{first.folder} and {other.folder} are of different plans: {difference}. Run one of "
            "them again as the other was run, or compare them with optrial stats"
        )


def _differences(first: Input, other: Input) -> Iterator[str]:
    """What keeps two inputs apart. No setting's value is shown, since it may be a secret."""
    ours, theirs = _entries(first), _entries(other)
    for owner, rest in ((first, theirs), (other, ours)):
        yield from (f"only {owner.folder} has {c}" for c in owner.cells if c.place not in rest)
    for cell in first.cells:
        one, two = ours[cell.place], theirs[cell.place]
        if one["key"] != two["key"]:
            names = [word for name, word in _PARTS_OF_A_KEY.items() if one[name] != two[name]]
            cause = listed(names) or "code, its files or the version of optrial"
            yield f"{cell} differs in its {cause}"
    one, two = first.manifest["report"], other.manifest["report"]
    yield from (f"report.{key} differs" for key in one if one[key] != two.get(key, one[key]))


def _other_seeds(first: Input, other: Input) -> Iterator[str]:
    theirs = _entries(other)
    for cell in first.cells:
        if cell.seeds != (seeds := theirs[cell.place]["seeds"]):
            yield f"{cell} has seeds {ranges(cell.seeds)} in one and {ranges(seeds)} in the other"


def _entries(study: Input) -> dict[tuple[str, str, int], dict[str, Any]]:
    return dict(zip((cell.place for cell in study.cells), study.manifest["cells"], strict=True))


def _state_seeds(config: dict[str, Any], cells: list[dict[str, Any]]) -> None:
    """Make the configuration and each of its parts ask for the seeds that their cells have."""
    for name, keys in [(None, config), *(config.get("parts") or {}).items()]:
        seeds = [set(cell["seeds"]) for cell in cells if name in (None, cell["part"])]
        if seeds and isinstance(keys, dict):
            keys["seeds"] = sorted(set.intersection(*seeds))


def _joined(versions: Iterable[dict[str, str]]) -> dict[str, str]:
    found: dict[str, set[str]] = {}
    for each in versions:
        for name, version in each.items():
            found.setdefault(name, set()).update(version.split(" and "))
    return {name: " and ".join(sorted(each)) for name, each in found.items()}
